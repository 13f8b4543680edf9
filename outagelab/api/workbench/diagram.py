"""A network as a drawing, and what one failure does to it."""

from typing import Any

from outagelab.api.networks import Network
from outagelab.network.drawing.diagram import Diagram, draw, has_coordinates
from outagelab.prediction.one_failure import FailureEffect, failure_effect
from outagelab.prediction.prepare import prepare
from outagelab.prediction.study import Study

__all__ = ["Diagram", "FailureEffect", "draw", "has_coordinates", "if_it_fails"]


def if_it_fails(network: Network, component: str, **settings: Any) -> FailureEffect:
    """Who loses supply when this component alone fails for good, and for how long."""
    return failure_effect(prepare(network, Study(**settings)), component)

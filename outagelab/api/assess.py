"""The expected reliability of a network."""

from pathlib import Path
from typing import Any

from outagelab.api.cost_tables import CostSource
from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.networks import NetworkSource
from outagelab.api.scenarios import ScenarioSource
from outagelab.api.studies import prepare_study
from outagelab.prediction.assessment import run_analytic
from outagelab.prediction.breakdown import Prediction

__all__ = ["Prediction", "assess"]


def assess(
    network: NetworkSource,
    *,
    scenario: ScenarioSource | None = None,
    costs: CostSource | None = None,
    use_fits: bool | str = False,
    db: str | Path = DEFAULT_DB,
    **settings: Any,
) -> Prediction:
    """Exact expected yearly indices for the system and its feeders, load points and components.

    `use_fits` takes the stored lifetime fits, of the only log or of the one that it names, and
    `scenario` then changes the network. `costs` adds the cost of interruptions. `settings` are
    the fields of `Study`, such as `horizon_years=10`; they beat those of the scenario.
    """
    return run_analytic(
        prepare_study(network, use_fits=use_fits, db=db, scenario=scenario, costs=costs, **settings)
    )

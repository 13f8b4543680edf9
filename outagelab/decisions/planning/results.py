"""What is asked of a plan, and what it reports."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import polars as pl

from outagelab.decisions.comparison.results import Appraisal
from outagelab.decisions.scenarios.model import Scenario
from outagelab.errors import InputError, Problem, raise_if_any
from outagelab.prediction.indices import PredictedIndices
from outagelab.prediction.study import Study
from outagelab.results import NOT_IN_JSON, Result

OBJECTIVES = {"saidi": "saidi_hours", "saifi": "saifi", "ens": "ens_kwh", "cost": "cost"}
SEARCHES = ("auto", "exhaustive", "greedy")


@dataclass(frozen=True, kw_only=True)
class Goal:
    objective: str = "saidi"
    budget: float | None = None
    devices: int | None = None
    search: str = "auto"

    def __post_init__(self) -> None:
        budget, devices = self.budget, self.devices
        checks = {
            "objective": (self.objective in OBJECTIVES, f"one of: {', '.join(OBJECTIVES)}"),
            "search": (self.search in SEARCHES, f"one of: {', '.join(SEARCHES)}"),
            "budget": (
                budget is None or (isinstance(budget, Real) and 0 < budget < math.inf),
                "an amount above 0",
            ),
            "devices": (
                devices is None or (isinstance(devices, Integral) and devices > 0),
                "1 or more",
            ),
        }
        raise_if_any(
            Problem(
                "this is not possible",
                f"Give {allowed}",
                None,
                None,
                f"--{name}",
                str(getattr(self, name)),
            )
            for name, (is_sound, allowed) in checks.items()
            if not is_sound
        )
        if budget is None and devices is None:
            raise InputError(Problem("a plan needs a limit", "Give --budget, --devices or both"))


@dataclass(frozen=True, kw_only=True)
class Plan(Result):
    """The chosen measures. `before` and `after` are what `assess` gives without and with them.

    `spend`, which the budget limits, is capital plus the present value of yearly costs. `steps`
    are in the order to build them, each with the `value` of the objective's `index` after it.
    After an exhaustive search `curve` has the best plan at each spend; otherwise it follows the
    steps. `currency` is that of the measures, or if they have no costs, of the cost table.
    """

    network: str
    objective: str
    index: str
    search: str
    candidates: int
    plans_evaluated: int
    budget: float | None
    devices: int | None
    study: Study
    currency: str | None
    spend: float | None
    capital_cost: float | None
    yearly_cost: float | None
    before: PredictedIndices
    after: PredictedIndices
    indices: pl.DataFrame
    steps: pl.DataFrame
    curve: pl.DataFrame
    appraisal: Appraisal | None
    scenario: Scenario = field(metadata=NOT_IN_JSON, repr=False)
    out: str | None = None
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"scenario": self.scenario.to_dict()}

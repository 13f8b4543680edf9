"""What `compare` returns."""

from dataclasses import dataclass

import polars as pl

from outagelab.prediction.breakdown import Prediction
from outagelab.prediction.study import Study
from outagelab.results import Result


@dataclass(frozen=True, kw_only=True)
class Appraisal(Result):
    """Whether the interruption costs saved pay for a change, in constant money.

    Capital is spent at once; benefits and yearly costs fall at the end of each year. A payback
    is None if the life is too short for it. Only a simulation has the 95% interval.
    """

    currency: str
    discount_rate: float
    life_years: int
    yearly_benefit: float
    present_benefit: float
    present_cost: float | None
    net_present_value: float | None
    net_present_value_low: float | None
    net_present_value_high: float | None
    benefit_cost_ratio: float | None
    payback_years: float | None
    discounted_payback_years: float | None
    by_year: pl.DataFrame


@dataclass(frozen=True, kw_only=True)
class Outcome(Result):
    """One scenario against the network as it is. A `change` is after minus before.

    `currency` is that of the scenario's own costs. In a simulation, `low` and `high` in `indices`
    bound the mean change with 95% confidence, and `convergence` traces it.
    """

    name: str
    description: str | None
    indices: pl.DataFrame
    feeders: pl.DataFrame
    load_points: pl.DataFrame
    changes: pl.DataFrame
    currency: str | None
    capital_cost: float | None
    yearly_cost: float | None
    appraisal: Appraisal | None
    convergence: pl.DataFrame | None
    after: Prediction


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """`before`, and `after` in each outcome, are `Simulation`s if the method is sequential."""

    network: str
    method: str
    study: Study
    currency: str | None
    scenarios: tuple[Outcome, ...]
    before: Prediction
    notes: tuple[str, ...]

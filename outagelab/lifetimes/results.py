"""What a fit gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from outagelab.lifetimes.estimation.curves import Curves
from outagelab.lifetimes.estimation.models import Model
from outagelab.lifetimes.estimation.rates import Trend
from outagelab.lifetimes.estimation.repairs import RepairFit
from outagelab.lifetimes.settings import FitSettings
from outagelab.results import NOT_IN_JSON, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class Rate:
    """Failures over exposure, whatever the age, with 95% limits. One of the two rates is set.

    `dispersion` is the variance of counts over their mean: above 1 where failures come in storms.
    """

    failures: int
    exposure: float
    failures_per_year: float | None = None
    failures_per_km_year: float | None = None
    interval: tuple[float, float]
    dispersion: float
    repair: RepairFit | None

    @property
    def for_predictions(self) -> float:
        """The rate, with half a failure standing in for none, since no asset is immortal."""
        return max(self.failures, 0.5) / self.exposure


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupFit:
    """One type of asset, or one part of a type.

    `failures` and `exposure` (asset-years, or km-years if `per_km`) are those behind `models`.
    `equipment` covers all equipment failures, of undated assets too, and `outside` has one rate
    for each other cause. Without a register these rates are those of the whole group.
    """

    id: str
    type: str | None = None
    labels: Mapping[str, str | None] = field(default_factory=dict)
    assets: int | None = None
    renewed_on_failure: bool | None = None
    per_km: bool = False
    failures: int
    exposure: float | None = None
    chosen: str | None = None
    models: Mapping[str, Model] = field(default_factory=dict)
    not_fitted: Mapping[str, str] = field(default_factory=dict)
    equipment: Rate | None = None
    outside: Mapping[str, Rate] = field(default_factory=dict)
    by_year: pl.DataFrame | None = None
    trend: Trend | None = None
    notes: tuple[str, ...] = ()
    curves: Curves | None = field(default=None, metadata=NOT_IN_JSON, repr=False)

    @property
    def model(self) -> Model | None:
        """The chosen model."""
        return self.models[self.chosen] if self.chosen else None


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Result):
    """Lifetimes fitted to a log and its register, or to the table in `file`.

    `stale` says that the log has changed since. `fleet` has each asset's age on `last_day`.
    `findings` counts the rows that could not be used as they stand; `finding_rows` lists them.
    """

    log: str | None = None
    file: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    has_register: bool = False
    stale: bool = False
    settings: FitSettings
    groups: tuple[GroupFit, ...]
    causes: pl.DataFrame | None = None
    unmatched_failures: int = 0
    unmatched_customer_share: float = 0.0
    findings: pl.DataFrame
    notes: tuple[str, ...] = ()
    finding_rows: pl.DataFrame = field(metadata=NOT_IN_JSON, repr=False)
    fleet: pl.DataFrame = field(default_factory=pl.DataFrame, metadata=NOT_IN_JSON, repr=False)

    def group(self, group_id: str) -> GroupFit:
        return {group.id: group for group in self.groups}[group_id]

"""What was seen of a group of assets: the ages at which they were watched, and failed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl


@dataclass(frozen=True, eq=False)
class Observations:
    """Windows of age (entry, exit], each weighted by its units or km, and the ages at failure.

    The log-likelihood is the sum of log hazards at the failures, less the weighted cumulative
    hazard of the windows. That one form covers censoring, left truncation and repeated failures.
    """

    entry: np.ndarray
    exit: np.ndarray
    weight: np.ndarray
    failure_ages: np.ndarray
    failure_counts: np.ndarray
    per_km: bool = False

    @classmethod
    def of(cls, lives: pl.DataFrame, *, per_km: bool = False) -> "Observations":
        """From rows of entry, exit, size and failed. Equal rows are merged, which speeds fits."""
        windows = lives.group_by("entry", "exit").agg(pl.col("size").sum()).sort("entry", "exit")
        failures = lives.filter("failed").group_by("exit").len().sort("exit")
        columns = (*windows.get_columns(), *failures.get_columns())
        entry, exit_, weight, ages, counts = (c.cast(pl.Float64).to_numpy() for c in columns)
        return cls(entry, exit_, weight, ages, counts, per_km)

    @cached_property
    def failures(self) -> int:
        return int(self.failure_counts.sum())

    @cached_property
    def exposure(self) -> float:
        """Asset-years, or km-years."""
        return self.over_windows(self.exit - self.entry)

    @cached_property
    def oldest(self) -> float:
        return float(self.exit.max(initial=0))

    # Not dot products: BLAS would wake its threads for each, which costs far more than the sum.
    def over_windows(self, values: np.ndarray) -> float:
        return float(np.sum(self.weight * values))

    def over_failures(self, values: np.ndarray) -> float:
        return float(np.sum(self.failure_counts * values))

    def power_exposure(self, shape: float) -> float:
        """The failures expected if the cumulative hazard were (age / oldest) ** shape."""
        gained = (self.exit / self.oldest) ** shape - (self.entry / self.oldest) ** shape
        return self.over_windows(gained)

    def at_risk(self, ages: np.ndarray) -> np.ndarray:
        """The units or km under observation just before each age."""
        return self._weight_below(self.entry, ages) - self._weight_below(self.exit, ages)

    def exposure_by(self, ages: np.ndarray) -> np.ndarray:
        """The exposure gathered below each age."""
        spans = (np.clip(age, self.entry, self.exit) - self.entry for age in ages)
        return np.array([self.over_windows(span) for span in spans])

    def _weight_below(self, edges: np.ndarray, ages: np.ndarray) -> np.ndarray:
        order = np.argsort(edges)
        totals = np.concatenate([[0], np.cumsum(self.weight[order])])
        return totals[np.searchsorted(edges[order], ages)]

"""Moments as years since 1970, so that an age is a difference of two numbers."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

DAY = 1 / 365.25
SECOND = DAY / 86_400

_EPOCH = date(1970, 1, 1)


def moment_of(day: date) -> float:
    return (day - _EPOCH).days * DAY


def moments_of(days: pl.Expr) -> pl.Expr:
    return days.cast(pl.Int64) * DAY


@dataclass(frozen=True)
class Window:
    """The days, both included, during which failures were recorded."""

    first_day: date
    last_day: date

    @property
    def start(self) -> float:
        return moment_of(self.first_day)

    @property
    def end(self) -> float:
        return moment_of(self.last_day) + DAY

    @property
    def holds_failure(self) -> pl.Expr:
        return pl.col("time").is_between(self.start - SECOND / 2, self.end - SECOND / 2)

    def calendar_years(self) -> tuple[np.ndarray, np.ndarray]:
        """The years that it touches, and the moments that bound its part of each."""
        years = np.arange(self.first_day.year, self.last_day.year + 1)
        new_years = [moment_of(date(year, 1, 1)) for year in years[1:]]
        return years, np.array([self.start, *new_years, self.end])

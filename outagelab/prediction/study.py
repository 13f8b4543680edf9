"""The settings of a study: what is counted, and over which years."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

import polars as pl

from outagelab.engines.model import CostTerm
from outagelab.errors import Problem, raise_if_any

MOST_HORIZON_YEARS = 200


@dataclass(frozen=True, kw_only=True)
class Study:
    """Settings that all three engines honour alike.

    horizon_years: results are means over this many years from today's ages.
    momentary_minutes: interruptions no longer than this count in MAIFI. With None, every
        permanent fault is sustained, as in the published benchmarks.
    planned: whether maintenance outages count.
    load_curves: whether the sequential engine takes each sector's load at the hour of the outage.
        The other engines give the same mean either way.
    cut_set_order: the most faults that the analytic engine lets overlap on closed loops.
    """

    horizon_years: int = 1
    momentary_minutes: float | None = None
    planned: Literal["include", "exclude"] = "include"
    load_curves: bool = False
    cut_set_order: int = 2

    def __post_init__(self) -> None:
        raise_if_any(self._problems())

    def _problems(self) -> Iterator[Problem]:
        minutes, years = self.momentary_minutes, self.horizon_years
        is_number = isinstance(minutes, int | float) and not isinstance(minutes, bool)
        for name, is_sound, allowed in (
            (
                "horizon_years",
                isinstance(years, int) and 1 <= years <= MOST_HORIZON_YEARS,
                f"a whole number from 1 to {MOST_HORIZON_YEARS}",
            ),
            (
                "momentary_minutes",
                minutes is None or (is_number and 0 <= minutes <= 1440),
                "0 to 1440",
            ),
            ("planned", self.planned in ("include", "exclude"), "include or exclude"),
            ("load_curves", isinstance(self.load_curves, bool), "true or false"),
            ("cut_set_order", self.cut_set_order in (1, 2, 3), "1, 2 or 3"),
        ):
            if not is_sound:
                value = str(getattr(self, name))
                yield Problem(
                    "this setting is not possible", f"Give {allowed}", None, None, name, value
                )


class Pricing(Protocol):
    """What interruptions cost."""

    @property
    def currency(self) -> str: ...

    def terms(self, load_points: pl.DataFrame) -> tuple[CostTerm, ...]:
        """The cost's terms, with a weight for each of these load points."""
        ...

"""The settings of a study: what is counted, and over which years."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

import polars as pl

from outagelab.engines.model import CostTerm
from outagelab.errors import Problem, raise_if_any
from outagelab.values import is_number, is_whole, not_possible, store_as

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
    power_flow: whether each transfer through a tie must pass an AC power flow.
    power_flow_load: the load at which it must.
    min_voltage_pu, max_voltage_pu: the voltages that it allows, over the nominal one.
    max_loading: the flow that it allows, over the rating.
    """

    horizon_years: int = 1
    momentary_minutes: float | None = None
    planned: Literal["include", "exclude"] = "include"
    load_curves: bool = False
    cut_set_order: int = 2
    power_flow: bool = False
    power_flow_load: Literal["peak", "average"] = "peak"
    min_voltage_pu: float = 0.9
    max_voltage_pu: float = 1.1
    max_loading: float = 1.0

    def __post_init__(self) -> None:
        raise_if_any(self._problems())
        store_as(int, self, "horizon_years", "cut_set_order")
        store_as(
            float, self, "momentary_minutes", "min_voltage_pu", "max_voltage_pu", "max_loading"
        )

    def _problems(self) -> Iterator[Problem]:
        minutes, years = self.momentary_minutes, self.horizon_years
        for name, is_sound, allowed in (
            (
                "horizon_years",
                is_whole(years, 1, MOST_HORIZON_YEARS),
                f"a whole number from 1 to {MOST_HORIZON_YEARS}",
            ),
            (
                "momentary_minutes",
                minutes is None or is_number(minutes, 0, 1440),
                "0 to 1440",
            ),
            ("planned", self.planned in ("include", "exclude"), "include or exclude"),
            ("load_curves", isinstance(self.load_curves, bool), "true or false"),
            ("cut_set_order", is_whole(self.cut_set_order, 1, 3), "1, 2 or 3"),
            ("power_flow", isinstance(self.power_flow, bool), "true or false"),
            ("power_flow_load", self.power_flow_load in ("peak", "average"), "peak or average"),
            ("min_voltage_pu", is_number(self.min_voltage_pu, 0.5, 1), "0.5 to 1"),
            ("max_voltage_pu", is_number(self.max_voltage_pu, 1, 1.5), "1 to 1.5"),
            ("max_loading", is_number(self.max_loading, 0.1, 10), "0.1 to 10; 1 is the rating"),
        ):
            if not is_sound:
                yield not_possible(name, getattr(self, name), f"Give {allowed}")


class Pricing(Protocol):
    """What interruptions cost."""

    @property
    def currency(self) -> str: ...

    def terms(self, load_points: pl.DataFrame) -> tuple[CostTerm, ...]:
        """The cost's terms, with a weight for each of these load points."""
        ...

    def notes_for(self, load_points: pl.DataFrame) -> tuple[str, ...]:
        """What was assumed to price them."""
        ...

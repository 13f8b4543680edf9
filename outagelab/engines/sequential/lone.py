"""A short cut for the faults that meet no other, which are nearly all.

What such a fault counts for is a straight line in its repair time. So a count and a total of
repair hours for each cell are enough, and its outages need never be listed.
"""

from dataclasses import replace

import numpy as np

from outagelab.engines.analytic import Expectation, measure
from outagelab.engines.model import Model
from outagelab.engines.repair import FIXED, Durations
from outagelab.engines.sequential.arrivals import Faults
from outagelab.engines.spells import ENERGY, HOURS, INTERRUPTIONS, MOMENTARIES, Spells
from outagelab.engines.sums import Sums
from outagelab.jit import borrowing_kernel, unsigned, wide
from outagelab.units import HOURS_PER_YEAR

_LINE = np.dtype(
    [
        ("interruptions", np.float64),
        ("momentaries", np.float64),
        ("hours", np.float64),
        ("hours_per_repair_hour", np.float64),
        ("kwh", np.float64),
        ("kwh_per_repair_hour", np.float64),
        ("event_hours", np.float64),
        ("waits", np.float64),  # 1 if anyone waits for the repair
    ]
)

_COUNT, _REPAIR_HOURS, _EVENT_HOURS = range(3)

_LONG_REPAIR_HOURS = 32.0  # beyond any momentary threshold


def has_straight_lines(model: Model) -> bool:
    """Load curves, costs, tolerable times and generators all need the single outages."""
    return not (model.has_extras or len(model.loads.curves) or len(model.backups.first))


class LoneFaults:
    """Counts the faults of a block that have no company."""

    def __init__(self, model: Model, spells: Spells, waits: np.ndarray) -> None:
        """`waits` marks those of the single-fault spells that last until the repair."""
        self.model, self.spells, self.waits = model, spells, waits
        self.lines = self._lines()

    def count(self, faults: Faults, has_company: np.ndarray, yearly: np.ndarray) -> np.ndarray:
        """Add the lone faults to the years, and return their totals by cell."""
        totals = np.zeros((len(self.lines), 3))
        _count(faults, has_company, self.lines, yearly, totals)
        return totals

    def sums(self, totals: np.ndarray) -> Sums:
        """The sums of all the lone faults counted, as if each cell's had the mean repair time."""
        count = totals[:, _COUNT]
        sums = self._measure(totals[:, _REPAIR_HOURS] / np.maximum(count, 1)).sums(count)
        by_mode = np.bincount(self.model.cells.mode, totals[:, _EVENT_HOURS], len(sums.failures))
        return replace(sums, event_hours=by_mode)

    def _measure(self, repair_hours: np.ndarray) -> Expectation:
        spells, cells = self.spells, self.model.cells
        hours = np.where(self.waits, repair_hours[spells.event], spells.duration.mean_hours)
        spells = replace(spells, duration=Durations.of_family(hours, FIXED))
        return measure(self.model, spells, cells.mode, cells.probability)

    def _lines(self) -> np.ndarray:
        cell_count = len(self.model.cells.mode)
        at_none, at_long, at_twice = (
            self._measure(np.full(cell_count, times * _LONG_REPAIR_HOURS)) for times in range(3)
        )
        slope = (at_twice.by_event - at_long.by_event) / _LONG_REPAIR_HOURS
        lines = np.zeros(cell_count, _LINE)
        lines["interruptions"] = at_long.by_event[:, INTERRUPTIONS]
        lines["momentaries"] = at_long.by_event[:, MOMENTARIES]
        for name, quantity in (("hours", HOURS), ("kwh", ENERGY)):
            lines[name] = at_none.by_event[:, quantity]
            lines[f"{name}_per_repair_hour"] = slope[:, quantity]
        lines["event_hours"] = at_none.event_hours
        lines["waits"][self.spells.event[self.waits]] = 1
        return lines


@borrowing_kernel
def _count(
    faults: Faults,
    has_company: np.ndarray,
    lines: np.ndarray,
    yearly: np.ndarray,
    totals: np.ndarray,
) -> None:
    for fault in range(len(faults.cell)):
        elapsed_years = faults.start_hours[fault] / HOURS_PER_YEAR
        if has_company[fault] or not 0 <= elapsed_years < len(yearly):
            continue
        year, cell = unsigned(wide(elapsed_years)), unsigned(faults.cell[fault])
        line, repair_hours = lines[cell], faults.repair_hours[fault]
        yearly[year, INTERRUPTIONS] += line.interruptions
        yearly[year, HOURS] += line.hours + line.hours_per_repair_hour * repair_hours
        yearly[year, ENERGY] += line.kwh + line.kwh_per_repair_hour * repair_hours
        yearly[year, MOMENTARIES] += line.momentaries
        totals[cell, _COUNT] += 1
        totals[cell, _REPAIR_HOURS] += repair_hours
        totals[cell, _EVENT_HOURS] += max(line.event_hours, line.waits * repair_hours)

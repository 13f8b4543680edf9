"""Finds the few faults that may meet another. Only those need their overlaps worked out."""

import numpy as np

from outagelab.engines.model import Model
from outagelab.engines.repair import CLOCK_SLACK_HOURS
from outagelab.engines.sequential.arrivals import Faults
from outagelab.engines.sequential.merging import bucket_bits
from outagelab.engines.spells import Spells
from outagelab.jit import borrowing_kernel, unsigned

_REACH = np.dtype(
    [
        ("switching_hours", np.float64),  # the last that restores anyone
        ("first_bucket", np.int16),
        ("end_bucket", np.int16),
        ("can_interact", np.bool_),
    ],
    align=True,
)


class Company:
    """Marks faults that overlap in time and in a bucket of load points, or on ties and loops."""

    def __init__(self, model: Model, cells: np.ndarray, spells: Spells, waits: np.ndarray) -> None:
        self.momentary_hours = model.momentary_hours
        bits = bucket_bits(len(model.loads.customers))
        self.bucket_count = (len(model.loads.customers) >> bits) + 1
        first, end = np.full(len(cells), self.bucket_count), np.zeros(len(cells), int)
        np.minimum.at(first, spells.event, spells.first >> bits)
        np.maximum.at(end, spells.event, ((spells.end - 1) >> bits) + 1)
        switching_hours = np.zeros(len(cells))
        np.maximum.at(switching_hours, spells.event, spells.duration.mean_hours * ~waits)
        self.reach = reach = np.zeros(len(cells), _REACH)
        reach["first_bucket"], reach["end_bucket"] = first, end
        reach["switching_hours"], reach["can_interact"] = switching_hours, cells["can_interact"]

    def __call__(self, faults: Faults) -> np.ndarray:
        # A repair within the momentary threshold is as much an exception to the short cut.
        has_company = faults.repair_hours <= self.momentary_hours + CLOCK_SLACK_HOURS
        # The last bucket is for the faults that can bar each other's way through ties and loops.
        busy_until = np.full(self.bucket_count + 1, -np.inf)
        _find_company(faults, self.reach, busy_until, np.zeros(len(busy_until), int), has_company)
        return has_company


@borrowing_kernel
def _find_company(
    faults: Faults,
    reach: np.ndarray,
    busy_until: np.ndarray,
    holder: np.ndarray,
    has_company: np.ndarray,
) -> None:
    """Mark the faults that share a bucket of load points with another at any moment."""
    count, all_end_by = len(faults.cell), -np.inf
    for fault in range(count):
        cell, start = reach[unsigned(faults.cell[fault])], faults.start_hours[fault]
        end = start + max(faults.repair_hours[fault], cell.switching_hours)
        follows_quiet = start > all_end_by
        all_end_by = max(all_end_by, end)
        if follows_quiet and end < faults.start_hours[min(fault + 1, count - 1)]:
            continue
        for bucket in range(cell.first_bucket, cell.end_bucket):
            _occupy(bucket, fault, start, end, busy_until, holder, has_company)
        if cell.can_interact:
            _occupy(len(holder) - 1, fault, start, end, busy_until, holder, has_company)


@borrowing_kernel
def _occupy(
    bucket: int,
    fault: int,
    start: float,
    end: float,
    busy_until: np.ndarray,
    holder: np.ndarray,
    has_company: np.ndarray,
) -> None:
    if busy_until[bucket] >= start:
        has_company[fault] = has_company[holder[bucket]] = True
    if end > busy_until[bucket]:
        busy_until[bucket], holder[bucket] = end, fault

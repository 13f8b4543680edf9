"""A customer who is dark already is not interrupted again: the first outage lasts longer."""

from typing import Any

import numpy as np

from outagelab.engines.sequential.outages import with_room
from outagelab.jit import borrowing_kernel

_MOST_BUCKETS = 1024
_SMALLEST_BUCKET_BITS = 3


def merge(outages: np.ndarray, count: int, has_company: np.ndarray, load_count: int) -> np.ndarray:
    """Outages in order of start become ones that no load point has two of at once.

    Those that are wholly taken up by earlier ones stay in the array, with an empty range.
    """
    bits = bucket_bits(load_count)
    dark_until = np.full((load_count >> bits) + 1, -np.inf)
    active = np.empty(len(outages), np.int64)
    done, total, active_count = 0, count, 0
    while True:
        done, total, active_count = _merge(
            outages, count, has_company, dark_until, bits, active, (done, total, active_count)
        )
        if done == count:
            return outages[:total]
        outages, active = (np.resize(array, 2 * len(array)) for array in (outages, active))


def bucket_bits(load_count: int) -> int:
    """A load point's position, shifted by this, is its bucket."""
    return max(_SMALLEST_BUCKET_BITS, (load_count // _MOST_BUCKETS).bit_length())


def interleave(outages: np.ndarray, more: np.ndarray) -> tuple[np.ndarray, int]:
    """Both in order of start, with room to spare. `outages` is sorted, and goes first in a tie."""
    count = len(outages) + len(more)
    joined = with_room(count)
    _interleave(outages, in_order_of_start(more), joined)
    return joined, count


def in_order_of_start(outages: np.ndarray) -> np.ndarray:
    return outages.take(np.argsort(outages["start_hours"], kind="stable"))


@borrowing_kernel
def _interleave(outages: np.ndarray, more: np.ndarray, joined: np.ndarray) -> None:
    taken = 0
    for position in range(len(outages)):
        while taken < len(more) and more[taken].start_hours < outages[position].start_hours:
            joined[position + taken] = more[taken]
            taken += 1
        joined[position + taken] = outages[position]
    for left in range(taken, len(more)):
        joined[len(outages) + left] = more[left]


@borrowing_kernel
def _merge(
    outages: np.ndarray,
    count: int,
    has_company: np.ndarray,
    dark_until: np.ndarray,
    bits: int,
    active: np.ndarray,
    progress: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Go on from `progress` until all is done or room runs short.

    `dark_until` says for buckets of load points when the last outage in them ends, so that most
    outages need no look at the others. `active` holds those that may not have ended.
    """
    done, total, active_count = progress
    all_end_by = -np.inf
    for earlier in active[:active_count]:
        all_end_by = max(all_end_by, outages[earlier].end_hours)
    for position in range(done, count):
        outage = outages[position]
        if not has_company[outage.fault]:
            continue
        if outage.start_hours > all_end_by:
            active_count = 0
        all_end_by = max(all_end_by, outage.end_hours)
        if _mark_dark(outage, dark_until, bits):
            active_count, overlaps = _look_around(outages, active, active_count, outage)
            if overlaps and total + 3 * active_count + 1 > len(outages):
                return position, total, active_count
            if overlaps:
                total, active_count = _absorb(outages, position, total, active, active_count)
                continue
        active[active_count] = position
        active_count += 1
    return count, total, active_count


@borrowing_kernel
def _mark_dark(outage: Any, dark_until: np.ndarray, bits: int) -> bool:
    """Note the outage in its buckets, and return whether any of them had one already."""
    was_dark = False
    for bucket in range(outage.first >> bits, ((outage.end - 1) >> bits) + 1):
        was_dark |= dark_until[bucket] >= outage.start_hours
        dark_until[bucket] = max(dark_until[bucket], outage.end_hours)
    return was_dark


@borrowing_kernel
def _look_around(
    outages: np.ndarray, active: np.ndarray, active_count: int, outage: Any
) -> tuple[int, bool]:
    """Drop the outages that have ended. Returns how many are left, and whether any meets this."""
    kept, overlaps = 0, False
    for position in active[:active_count]:
        other = outages[position]
        if other.end_hours >= outage.start_hours:
            active[kept] = position
            kept += 1
            overlaps |= (other.first < outage.end) & (outage.first < other.end)
    return kept, overlaps


@borrowing_kernel
def _absorb(
    outages: np.ndarray, position: int, total: int, active: np.ndarray, active_count: int
) -> tuple[int, int]:
    """Prolong the outages that this one meets, and keep of it only the gaps between them."""
    new, first_added = outages[position], total
    _sort_by_range(outages, active[:active_count])
    reached = new.first
    for other_position in active[:active_count]:
        other = outages[other_position]
        first, end = max(other.first, new.first), min(other.end, new.end)
        if first >= end:
            continue
        total = _add_part(outages, total, position, reached, first)
        reached = end
        if new.end_hours > other.end_hours:
            total = _add_part(outages, total, other_position, other.first, first)
            total = _add_part(outages, total, other_position, end, other.end)
            other.first, other.end, other.end_hours = first, end, new.end_hours
    total = _add_part(outages, total, position, reached, new.end)
    new.end = new.first
    for added in range(first_added, total):
        active[active_count + added - first_added] = added
    return total, active_count + total - first_added


@borrowing_kernel
def _add_part(outages: np.ndarray, total: int, whole: int, first: int, end: int) -> int:
    if end <= first:
        return total
    outages[total] = outages[whole]
    outages[total].first, outages[total].end = first, end
    return total + 1


@borrowing_kernel
def _sort_by_range(outages: np.ndarray, active: np.ndarray) -> None:
    # By insertion, because all but the latest few are still sorted from the time before.
    for unsorted in range(1, len(active)):
        moved, place = active[unsorted], unsorted
        while place > 0 and outages[active[place - 1]].first > outages[moved].first:
            active[place] = active[place - 1]
            place -= 1
        active[place] = moved

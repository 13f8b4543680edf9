"""Sorts fault times in linear time, which their even spread allows."""

import numpy as np

from outagelab.jit import borrowing_kernel, unsigned

_FULLEST_BIN = 200


def time_order(times: np.ndarray) -> np.ndarray:
    """Like `argsort`: into as many bins as there are times, then by insertion."""
    earliest, latest = times.min(initial=0), times.max(initial=1)
    bins = ((times - earliest) * (len(times) / (latest - earliest))).astype(np.int64)
    filling = np.bincount(bins, minlength=1)
    if filling.max() > _FULLEST_BIN:
        return np.argsort(times)
    order = np.empty(len(times), np.int64)
    _sort(times, bins, np.cumsum(filling), order)
    return order


@borrowing_kernel
def _sort(times: np.ndarray, bins: np.ndarray, bin_end: np.ndarray, order: np.ndarray) -> None:
    for position in range(len(times)):
        number = unsigned(bins[position])
        bin_end[number] -= 1
        order[unsigned(bin_end[number])] = position
    for unsorted in range(1, len(times)):
        moved, place = order[unsorted], unsorted
        while place > 0 and times[order[place - 1]] > times[moved]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = moved

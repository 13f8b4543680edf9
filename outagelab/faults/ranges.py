"""Sets of numbers kept as sorted, disjoint ranges: rows of first and end."""

import numpy as np

from outagelab.jit import borrowing_kernel


@borrowing_kernel
def subtract(kept: np.ndarray, removed: np.ndarray, out: np.ndarray) -> int:
    """Write the ranges of `kept` less `removed` to `out`, and return how many there are."""
    count = other = 0
    for row in range(len(kept)):
        first, end = kept[row, 0], kept[row, 1]
        while first < end:
            while other < len(removed) and removed[other, 1] <= first:
                other += 1
            overlaps = other < len(removed) and removed[other, 0] < end
            stop = removed[other, 0] if overlaps else end
            if stop > first:
                out[count, 0], out[count, 1] = first, stop
                count += 1
            first = removed[other, 1] if overlaps else end
    return count


@borrowing_kernel
def copy_ranges(ranges: np.ndarray, out: np.ndarray) -> int:
    """Copy the ranges to the start of `out`, and return how many there are."""
    for row in range(len(ranges)):
        out[row, 0], out[row, 1] = ranges[row, 0], ranges[row, 1]
    return len(ranges)


def expand(first: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every member of every range, with the number of the range that it comes from."""
    length = (end - first).astype(np.int64)
    owner = np.repeat(np.arange(len(first)), length)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(length) - length))[owner]


def running_total(values: np.ndarray) -> np.ndarray:
    """`total[end] - total[first]` is the sum of the values in a range."""
    return np.concatenate([[0], np.cumsum(values)])


def sum_over_ranges(
    first: np.ndarray, end: np.ndarray, amount: np.ndarray, count: int
) -> np.ndarray:
    """For each of so many members, the sum of the amounts of the ranges that hold it."""

    def spread(values: np.ndarray) -> np.ndarray:
        steps = np.bincount(first, values, count + 1) - np.bincount(end, values, count + 1)
        return np.cumsum(steps[:-1])

    # Rounding leaves crumbs after a range ends; a member that nothing touches must get 0.
    return np.where(spread(amount != 0) > 0, spread(amount), 0.0)

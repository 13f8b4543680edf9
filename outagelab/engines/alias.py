"""Draws from a discrete distribution in constant time (Walker's alias method, after Vose 1991)."""

import numpy as np

from outagelab.jit import borrowing_kernel, kernel, unsigned, wide

_SLOT = np.dtype([("keeps_below", np.float64), ("alias", np.int64)])


@kernel
def alias_table(weights: np.ndarray) -> np.ndarray:
    """The table for drawing positions in proportion to the weights, whose sum is positive."""
    count = len(weights)
    height = weights * (count / weights.sum())
    table = np.empty(count, _SLOT)
    low, high = [0][:0], [0][:0]
    for slot in range(count):
        table[slot].keeps_below, table[slot].alias = slot + 1.0, slot
        (low if height[slot] < 1 else high).append(slot)
    while len(low) and len(high):
        short, tall = low.pop(), high[-1]
        table[short].keeps_below, table[short].alias = short + height[short], tall
        height[tall] -= 1 - height[short]
        if height[tall] < 1:
            low.append(high.pop())
    return table


@borrowing_kernel
def pick(table: np.ndarray, uniform: float) -> int:
    """The position that a uniform number in [0, 1) stands for."""
    point = uniform * len(table)
    slot = wide(point)
    entry = table[unsigned(slot)]
    # Arithmetic, because a branch here would be mispredicted half of the time.
    return slot + (point >= entry.keeps_below) * (entry.alias - slot)

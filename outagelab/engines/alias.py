"""Draws from a discrete distribution in constant time (Walker's alias method, after Vose 1991)."""

import numpy as np

from outagelab.jit import borrowing_kernel, kernel, unsigned, wide

_SLOT = np.dtype([("keeps_below", np.float64), ("choices", np.int32, 2)])


def alias_table(weights: np.ndarray, values: np.ndarray | None = None) -> np.ndarray:
    """The table for drawing values, or positions, in proportion to weights with a positive sum."""
    table = np.empty(len(weights), _SLOT)
    keeps, alias = _pair_up(weights * (len(weights) / weights.sum()))
    positions = np.arange(len(weights))
    table["keeps_below"] = positions + keeps
    choices = np.stack([positions, alias], axis=1)
    table["choices"] = choices if values is None else values[choices]
    return table


@kernel
def _pair_up(height: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    keeps, alias = np.ones(len(height)), np.arange(len(height))
    low, high = [0][:0], [0][:0]
    for slot in range(len(height)):
        (low if height[slot] < 1 else high).append(slot)
    while len(low) and len(high):
        short, tall = low.pop(), high[-1]
        keeps[short], alias[short] = height[short], tall
        height[tall] -= 1 - height[short]
        if height[tall] < 1:
            low.append(high.pop())
    return keeps, alias


@borrowing_kernel
def pick(table: np.ndarray, uniform: float) -> int:
    """The value that a uniform number in [0, 1) stands for."""
    point = uniform * len(table)
    slot = table[unsigned(wide(point))]
    # A look-up, because a branch here would be mispredicted half of the time.
    return slot.choices[unsigned(point >= slot.keeps_below)]

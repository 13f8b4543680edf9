"""What spells on one side of a cut do to the load points on the other, for many cuts at once."""

import numpy as np

from outagelab.faults.ranges import running_total
from outagelab.jit import kernel


def across(
    first: np.ndarray,
    end: np.ndarray,
    amount: np.ndarray,
    weight: np.ndarray,
    spells: np.ndarray,
    loads: np.ndarray,
) -> np.ndarray:
    """For ranges of spells and of loads: those spells on other loads, and others on those loads."""
    by_spell = running_total(amount * (weight[end] - weight[first]))
    depth = np.cumsum(
        np.bincount(first, amount, len(weight)) - np.bincount(end, amount, len(weight))
    )
    by_load = running_total(depth[:-1] * np.diff(weight))
    asked = np.argsort(spells.ravel(), kind="stable")
    before = np.empty(spells.size)
    low, high = (np.tile(limit, 2)[asked] for limit in loads)
    before[asked] = _sweep(first, end, amount, weight, spells.ravel()[asked], low, high)
    within = np.diff(before.reshape(2, -1), axis=0)
    return np.vstack([np.diff(by_spell[spells], axis=0), np.diff(by_load[loads], axis=0)]) - within


@kernel
def _sweep(
    first: np.ndarray,
    end: np.ndarray,
    amount: np.ndarray,
    weight: np.ndarray,
    count: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> np.ndarray:
    """What the first `count` spells do to the loads from `low` to `high`, by a Fenwick tree."""
    slope, offset = np.zeros(len(weight) + 1), np.zeros(len(weight) + 1)
    sums, spell = np.zeros(len(count)), 0
    for query in range(len(count)):
        while spell < count[query]:
            for load, step in ((first[spell], amount[spell]), (end[spell], -amount[spell])):
                node = load + 1
                while node < len(slope):
                    slope[node] += step
                    offset[node] += step * weight[load]
                    node += node & -node
            spell += 1
        for load, sign in ((high[query], 1.0), (low[query], -1.0)):
            node = load + 1
            while node > 0:
                sums[query] += sign * (slope[node] * weight[load] - offset[node])
                node -= node & -node
    return sums

"""The table of what faults do, as the engines read it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

STEP = np.dtype([("first", np.int32), ("end", np.int32), ("hours", np.float64)])
"""A range of load points and when switching restores it, or UNTIL_REPAIR, or MOMENTARY."""

TIE_USE = np.dtype([("edge", np.int64), ("hours", np.float64)])

SHEDDING = np.dtype(
    [("case", np.int64), ("edge", np.int64), ("shed_kw", np.float64), ("breach", np.int64)]
)
"""Load that had to wait at a tie, an island or a source (a root's edge).

`breach` is 0 where that was full, or else the number that a check gave to the limit in the way.
"""

_RANGES = {"step": "steps", "stage": "stages", "cut": "cuts", "tie": "ties"}


class Effects(NamedTuple):
    """A case is one way in which a fault at a site plays out. It owns ranges of the other arrays.

    `stages` are the times at which switching changes anything, `cuts` the edges that protection
    opens, and `ties` the links that restoration closes.
    """

    cases: np.ndarray
    steps: np.ndarray
    stages: np.ndarray
    cuts: np.ndarray
    ties: np.ndarray
    shedding: np.ndarray


def join(parts: Sequence[Effects]) -> Effects:
    """One table with the cases of all the parts, in order."""
    if len(parts) == 1:
        return parts[0]
    joined = Effects(*map(_end_to_end, zip(*parts, strict=True)))
    case_counts = [len(part.cases) for part in parts]
    for name, array in _RANGES.items():
        shift = np.repeat(_starts(parts, array), case_counts)
        joined.cases[f"first_{name}"] += shift
        joined.cases[f"end_{name}"] += shift
    shedding_counts = [len(part.shedding) for part in parts]
    joined.shedding["case"] += np.repeat(_starts(parts, "cases"), shedding_counts)
    return joined


def keep_cases(effects: Effects, chosen: np.ndarray) -> Effects:
    """The table with only the chosen cases, in the order given."""
    position = np.full(len(effects.cases), -1)
    position[chosen] = np.arange(len(chosen))
    shedding = effects.shedding.copy()
    shedding["case"] = position[shedding["case"]]
    return effects._replace(
        cases=effects.cases.take(chosen), shedding=shedding[shedding["case"] >= 0]
    )


def records(dtype: np.dtype, flat: np.ndarray) -> np.ndarray:
    """Records from numbers listed field after field, record after record."""
    names = dtype.names or ()
    table = np.zeros(len(flat) // len(names), dtype)
    for position, name in enumerate(names):
        table[name] = flat[position :: len(names)]
    return table


def _end_to_end(arrays: Sequence[np.ndarray]) -> np.ndarray:
    # As bytes, because numpy would copy records one field at a time.
    return np.concatenate([array.view(np.uint8) for array in arrays]).view(arrays[0].dtype)


def _starts(parts: Sequence[Effects], array: str) -> np.ndarray:
    return np.cumsum([0, *(len(getattr(part, array)) for part in parts[:-1])])

"""Interruptions of ranges of load points, expected or drawn, and what is summed over them."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from outagelab.engines.repair import Durations
from outagelab.faults.ranges import running_total, sum_over_ranges

QUANTITIES = (
    "interruptions",
    "hours",
    "ens_kwh",
    "momentaries",
    "effective_interruptions",
    "effective_hours",
    "effective_ens_kwh",
    "cost",
)
"""What is summed for each load point. The last four only where the model `has_extras`."""

INTERRUPTIONS, HOURS, ENERGY, MOMENTARIES = range(4)
EFFECTIVE, COST = 4, 7
STANDARD_COUNT = 4

_PER_CUSTOMER = (INTERRUPTIONS, HOURS, MOMENTARIES, EFFECTIVE + INTERRUPTIONS, EFFECTIVE + HOURS)


@dataclass(frozen=True)
class Spells:
    """`share` is how many times a spell happens for each time that its `event` does."""

    event: np.ndarray
    mode: np.ndarray
    first: np.ndarray
    end: np.ndarray
    share: np.ndarray
    is_new: np.ndarray  # false where it only prolongs an interruption that is counted already
    is_momentary: np.ndarray
    duration: Durations

    def __len__(self) -> int:
        return len(self.event)

    def take(self, rows: np.ndarray) -> "Spells":
        arrays = {field.name: getattr(self, field.name).take(rows) for field in fields(self)}
        return replace(self, **arrays)

    def followed_by(self, other: "Spells") -> "Spells":
        def joined(one: Spells | Durations, two: Spells | Durations) -> dict[str, np.ndarray]:
            names = (field.name for field in fields(one) if field.name != "duration")
            return {name: np.append(getattr(one, name), getattr(two, name)) for name in names}

        duration = Durations(**joined(self.duration, other.duration))
        return Spells(**joined(self, other), duration=duration)


class Term(NamedTuple):
    """A spell adds its `value` times a load point's `weight` to that load point's quantity."""

    quantity: int
    value: np.ndarray
    weight: np.ndarray


def system_values(spells: Spells, term: Term, customers: np.ndarray) -> np.ndarray:
    """What each spell adds to the system's quantity, in which counts and hours go by customer."""
    total = running_total(term.weight * (customers if term.quantity in _PER_CUSTOMER else 1))
    return term.value * (total[spells.end] - total[spells.first])


def system_sums(by_load: np.ndarray, customers: np.ndarray) -> np.ndarray:
    """The load points' quantities as each one's part of the system's."""
    is_per_customer = np.isin(np.arange(by_load.shape[1]), _PER_CUSTOMER)
    return by_load * np.where(is_per_customer, customers[:, None], 1)


def load_sums(spells: Spells, term: Term, times: np.ndarray | float) -> np.ndarray:
    """Each load point's quantity when each spell happens so many times."""
    return term.weight * sum_over_ranges(
        spells.first, spells.end, term.value * times, len(term.weight)
    )

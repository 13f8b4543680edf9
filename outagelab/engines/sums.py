"""What every engine produces: sums by load point and by failure mode."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outagelab.engines.model import Model
from outagelab.engines.spells import QUANTITIES, STANDARD_COUNT


@dataclass(frozen=True)
class Sums:
    """The columns of the two tables are `QUANTITIES`; by mode they are the system's."""

    by_load: np.ndarray
    by_mode: np.ndarray
    failures: np.ndarray  # by mode
    event_hours: np.ndarray  # by mode: from each fault to its last restoration

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    def __truediv__(self, years: float) -> "Sums":
        return Sums(*(array / years for array in self))

    def __iter__(self) -> Iterator[np.ndarray]:
        return iter((self.by_load, self.by_mode, self.failures, self.event_hours))


def quantity_count(model: Model) -> int:
    return len(QUANTITIES) if model.has_extras else STANDARD_COUNT

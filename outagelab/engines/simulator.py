"""What the two simulators have in common: the outcome of a block, and the engine's duties."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from outagelab.engines.blocks import Block
from outagelab.engines.moments import Moments
from outagelab.engines.sums import Sums

OUTAGE = np.dtype(
    [
        ("start_hours", np.float64),
        ("end_hours", np.float64),
        ("first", np.int32),
        ("end", np.int32),
        ("fault", np.int32),
        ("mode", np.int32),
        ("is_momentary", np.bool_),
    ],
    align=True,
)
"""A range of load points without supply. Time and faults count from the start of the block."""


@dataclass(frozen=True)
class Sampled:
    """The outcome of one block. Each sample in `moments` is an estimate of the yearly sums."""

    block: Block
    failures: int
    moments: Moments
    totals: Any  # the engine's own; those of several blocks add up
    yearly: np.ndarray | None = None  # the system's quantities in each year
    outages: np.ndarray | None = None  # only when a log is wanted


class Simulator(Protocol):
    """An engine that is prepared once and then runs blocks, on any thread or machine."""

    smallest_block: int
    largest_block: int
    years_per_sample: float

    def __call__(self, block: Block) -> Sampled: ...

    def yearly_sums(self, totals: Any, samples: int) -> Sums:
        """The mean yearly sums, from the totals of so many samples."""
        ...

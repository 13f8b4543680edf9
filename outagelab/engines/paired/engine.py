"""Runs one block of years for every variant, and keeps the moments of their differences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outagelab.engines.blocks import Block
from outagelab.engines.moments import Moments
from outagelab.engines.paired.draws import PairedArrivals, Variant
from outagelab.engines.sequential.engine import Sequential
from outagelab.engines.simulator import Sampled


@dataclass(frozen=True)
class Contrast:
    """`moments` are of the first variant's quantities followed by another's excess over them."""

    moments: Moments
    differing: int  # the samples in which the two are not the same

    @classmethod
    def of(cls, before: np.ndarray, after: np.ndarray) -> "Contrast":
        # Running totals over the load points round differently when their order changes.
        excess = np.where(np.isclose(after, before, rtol=1e-9, atol=0), 0, after - before)
        return cls(Moments.of(np.hstack([before, excess])), int(excess.any(axis=1).sum()))

    def __add__(self, other: "Contrast") -> "Contrast":
        return Contrast(self.moments + other.moments, self.differing + other.differing)


@dataclass(frozen=True)
class PairedOutcome:
    """Each variant's own outcome, and the contrast of each later variant with the first."""

    variants: tuple[Sampled, ...]
    contrasts: tuple[Contrast, ...]


class Paired:
    """Prepared once, it runs blocks on any thread or machine. The models sum the same things."""

    def __init__(self, variants: Sequence[Variant]) -> None:
        self.engines = [Sequential(variant.model) for variant in variants]
        self.arrivals = PairedArrivals(variants)
        self.margin_hours = max(engine.margin_hours for engine in self.engines)
        self.smallest_block = min(engine.smallest_block for engine in self.engines)
        self.largest_block = min(engine.largest_block for engine in self.engines)

    def __call__(self, block: Block) -> PairedOutcome:
        draws = self.arrivals.draw(block.generator(), block.samples, self.margin_hours)
        pairs = zip(self.engines, draws, strict=True)
        outcomes = tuple(engine.live_through(own, block) for engine, own in pairs)
        before, *others = map(_by_sample, outcomes)
        return PairedOutcome(outcomes, tuple(Contrast.of(before, after) for after in others))


def _by_sample(outcome: Sampled) -> np.ndarray:
    assert outcome.yearly is not None
    return outcome.yearly.reshape(outcome.block.samples, -1, outcome.yearly.shape[1]).mean(axis=1)

"""Runs one block of years for every variant, and keeps the moments of their differences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outagelab.engines.blocks import Block
from outagelab.engines.paired.draws import PairedArrivals, Variant
from outagelab.engines.sampling import Sampled
from outagelab.engines.sequential.engine import Sequential


@dataclass(frozen=True)
class Contrast:
    """Moments of the first variant's quantities followed by another's excess over them."""

    count: int
    differing: int  # the samples in which the two are not the same
    mean: np.ndarray
    scatter: np.ndarray

    @classmethod
    def of(cls, before: np.ndarray, after: np.ndarray) -> "Contrast":
        # Running totals over the load points round differently when their order changes.
        excess = np.where(np.isclose(after, before, rtol=1e-9, atol=0), 0, after - before)
        samples = np.hstack([before, excess])
        centred = samples - samples.mean(axis=0)
        scatter = np.einsum("si,sj->ij", centred, centred)
        return cls(len(samples), int(excess.any(axis=1).sum()), samples.mean(axis=0), scatter)

    def __add__(self, other: "Contrast") -> "Contrast":
        count, gap = self.count + other.count, other.mean - self.mean
        between = np.outer(gap, gap) * (self.count * other.count / count)
        return Contrast(
            count,
            self.differing + other.differing,
            self.mean + gap * (other.count / count),
            self.scatter + other.scatter + between,
        )

    def standard_error(self, gradient: np.ndarray) -> float:
        """Of a function of the means that has this gradient. NaN for a single sample."""
        if self.count < 2:
            return np.nan
        variance = np.maximum(gradient @ self.scatter @ gradient, 0)
        return float(np.sqrt(variance / (self.count * (self.count - 1))))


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

"""Gathers the blocks of a simulation until it is long or precise enough, or is interrupted."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np

from outagelab.engines import spells as q
from outagelab.engines.moments import Moments
from outagelab.engines.simulator import Sampled

Stop = Literal["length", "precision", "interrupted"]
Point = TypeVar("Point")

_TRACE_GROWTH = 1.1

# A standard error is itself a guess until the rare, long outages have had their chance.
_FEWEST_FAILURES_FOR_PRECISION = 2000
_FEWEST_SAMPLES_FOR_PRECISION = 30


@dataclass(frozen=True)
class Gathered:
    """The blocks so far. Frozen, so that an interruption cannot leave half a block in it."""

    blocks: int
    failures: int
    moments: Moments
    totals: Any
    trace: tuple[Moments, ...] = field(repr=False)

    @classmethod
    def of(cls, first: Sampled) -> "Gathered":
        return cls(1, first.failures, first.moments, first.totals, (first.moments,))

    def __add__(self, outcome: Sampled) -> "Gathered":
        moments = self.moments + outcome.moments
        trace = thinned(self.trace, lambda point: point.count)
        totals = self.totals + outcome.totals
        failures = self.failures + outcome.failures
        return Gathered(self.blocks + 1, failures, moments, totals, (*trace, moments))

    @property
    def relative_error(self) -> float:
        """The largest standard error of SAIFI, SAIDI and ENS as a share of its estimate."""
        watched = [q.INTERRUPTIONS, q.HOURS, q.ENERGY]
        mean, error = self.moments.mean[watched], self.moments.standard_error[watched]
        return float(np.max(error[mean > 0] / mean[mean > 0])) if mean.any() else np.inf

    def is_precise(self, precision: float) -> bool:
        has_evidence = (
            self.failures >= _FEWEST_FAILURES_FOR_PRECISION
            and self.moments.count >= _FEWEST_SAMPLES_FOR_PRECISION
        )
        return has_evidence and self.relative_error <= precision


def thinned(trace: tuple[Point, ...], samples: Callable[[Point], int]) -> tuple[Point, ...]:
    """Without its last point if that is close to the one before, so that a trace stays short."""
    is_close = len(trace) > 1 and samples(trace[-1]) < samples(trace[-2]) * _TRACE_GROWTH
    return trace[:-1] if is_close else trace


def gather(
    outcomes: Generator[Sampled, None, None],
    precision: float | None,
    watch: Callable[[Sampled, Gathered], None],
) -> tuple[Gathered, Stop]:
    """Add up the outcomes, showing each to `watch`. Ctrl-C keeps the blocks that it has seen."""
    with closing(outcomes):
        first = next(outcomes)
        gathered = Gathered.of(first)
        watch(first, gathered)
        try:
            while precision is None or not gathered.is_precise(precision):
                if (outcome := next(outcomes, None)) is None:
                    return gathered, "length"
                grown = gathered + outcome
                watch(outcome, grown)
                gathered = grown
        except KeyboardInterrupt:
            return gathered, "interrupted"
    return gathered, "precision"

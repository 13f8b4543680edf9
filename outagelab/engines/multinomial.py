"""The multinomial engine (Dechgummarn, Fuangfoo and Kampeerawat 2022).

A trial draws the failed component in proportion to its rate, and how its protection and ties
fare. Both together are one cell of the model, so a trial is one draw.
"""

from dataclasses import replace

import numpy as np

from outagelab.engines.alias import alias_table, pick
from outagelab.engines.analytic import Expectation
from outagelab.engines.blocks import Block
from outagelab.engines.moments import Moments
from outagelab.engines.simulator import OUTAGE, Sampled
from outagelab.engines.sums import Sums
from outagelab.faults.ranges import expand
from outagelab.jit import borrowing_kernel, unsigned
from outagelab.units import HOURS_PER_YEAR

_DRAWS_IN_CACHE = 1 << 15


class Multinomial:
    """The overlaps on closed loops are too rare to draw, so their exact value is added."""

    def __init__(self, expectation: Expectation, *, keeps_outages: bool = False) -> None:
        self.expectation, self.keeps_outages = expectation, keeps_outages
        cell_rates = expectation.model.cell_failures_per_year
        cell_count = len(cell_rates)
        self.years_per_sample = 1 / float(cell_rates.sum())
        self.table = alias_table(cell_rates)
        self.yearly_estimates = expectation.by_event[:cell_count] / self.years_per_sample
        overlaps = expectation.by_event * expectation.events_per_year[:, None]
        self.overlap_sums = overlaps[cell_count:].sum(axis=0)
        self.smallest_block = 100
        self.largest_block = 1 << 14 if keeps_outages else max(1 << 22, 16 * cell_count)

    def __call__(self, block: Block) -> Sampled:
        rng, counts = block.generator(), np.zeros(len(self.table), np.int64)
        drawn = np.empty(min(block.samples, _DRAWS_IN_CACHE), np.int64)
        for done in range(0, block.samples, _DRAWS_IN_CACHE):
            _draw_trials(
                self.table, rng.random(min(len(drawn), block.samples - done)), drawn, counts
            )
        moments = Moments.of(self.yearly_estimates, counts)
        moments = replace(moments, mean=moments.mean + self.overlap_sums)
        outages = self._outages(drawn) if self.keeps_outages else None
        return Sampled(block, block.samples, moments, counts, outages=outages)

    def yearly_sums(self, totals: np.ndarray, samples: int) -> Sums:
        return self.expectation.sums(totals / (samples * self.years_per_sample))

    def _outages(self, cells: np.ndarray) -> np.ndarray:
        """The trials at even intervals, each with its mean durations."""
        spells = self.expectation.spells
        trial, row = expand(*np.searchsorted(spells.event, [cells, cells + 1]))
        outages = np.zeros(len(row), OUTAGE)
        outages["start_hours"] = (trial + 0.5) * self.years_per_sample * HOURS_PER_YEAR
        outages["end_hours"] = outages["start_hours"] + spells.duration.mean_hours[row]
        outages["fault"] = trial
        for name in ("first", "end", "mode", "is_momentary"):
            outages[name] = getattr(spells, name)[row]
        return outages


@borrowing_kernel
def _draw_trials(
    table: np.ndarray, uniforms: np.ndarray, drawn: np.ndarray, counts: np.ndarray
) -> None:
    for trial in range(len(uniforms)):
        cell = pick(table, uniforms[trial])
        drawn[trial] = cell
        counts[unsigned(cell)] += 1

"""Runs one block of years."""

import numpy as np

from outagelab.engines.backups import draw_backups
from outagelab.engines.blocks import Block
from outagelab.engines.model import Model
from outagelab.engines.moments import Moments
from outagelab.engines.sampling import Sampled
from outagelab.engines.sequential.arrivals import Arrivals, Draws, Faults, cell_table, settle
from outagelab.engines.sequential.clusters import joint_outages
from outagelab.engines.sequential.merging import in_order_of_start, interleave, merge
from outagelab.engines.sequential.outages import own_outages
from outagelab.engines.sequential.tally import Tally, within_years
from outagelab.engines.sums import Sums
from outagelab.units import HOURS_PER_YEAR

_FAULTS_IN_CACHE = 1 << 15
_FEWEST_FAULTS = 200
_MOST_YEARS_IN_BLOCK = 1 << 15
_REPAIRS_IN_MARGIN = 12
_BACKUP_STREAM = 1


class Sequential:
    """A sample is one pass through the horizon, each from today's ages.

    A block is simulated with a margin on either side, so that it neither starts with everything
    in order nor cuts its last outages short.
    """

    def __init__(self, model: Model, *, keeps_outages: bool = False) -> None:
        self.model, self.keeps_outages = model, keeps_outages
        self.cells, self.arrivals, self.tally = cell_table(model), Arrivals(model), Tally(model)
        self.has_links = bool(self.cells["can_interact"].any())
        self.years_per_sample = float(model.horizon_years)
        repair_hours = model.modes.repair.mean_hours
        longest_hours = repair_hours[np.isfinite(repair_hours)].max(initial=0)
        self.margin_hours = min(_REPAIRS_IN_MARGIN * longest_hours, 10 * HOURS_PER_YEAR)
        # Each block also pays for its sums by load point and mode, so those set a floor too.
        table_rows = len(repair_hours) + len(model.loads.customers)
        self.smallest_block = self._samples_for(_FEWEST_FAULTS)
        self.largest_block = self._samples_for(max(_FAULTS_IN_CACHE, table_rows))

    def __call__(self, block: Block) -> Sampled:
        draws = self.arrivals.draw(block.generator(), block.samples, self.margin_hours)
        return self.live_through(draws, block)

    def live_through(self, draws: Draws, block: Block) -> Sampled:
        """The outcome of a block with these faults. The draws are used up."""
        model, years = self.model, block.samples * self.model.horizon_years
        faults = settle(draws, self.cells, len(model.modes.failures_per_year))
        outages = self._outages(faults, block)
        sums, yearly = self.tally(outages, faults, self.cells, years)
        by_sample = yearly
        if model.horizon_years > 1:
            by_sample = yearly.reshape(block.samples, model.horizon_years, -1).mean(axis=1)
        kept = in_order_of_start(within_years(outages, years)) if self.keeps_outages else None
        return Sampled(block, int(sums.failures.sum()), Moments.of(by_sample), sums, yearly, kept)

    def yearly_sums(self, totals: Sums, samples: int) -> Sums:
        return totals / (samples * self.years_per_sample)

    def _samples_for(self, faults: int) -> int:
        per_year = max(float(self.model.modes.failures_per_year.sum()), 1e-12)
        return max(1, int(min(faults / per_year, _MOST_YEARS_IN_BLOCK) / self.years_per_sample))

    def _outages(self, faults: Faults, block: Block) -> np.ndarray:
        model, load_count = self.model, len(self.model.loads.customers)
        outages, count = own_outages(faults, self.cells, model.effects.steps)
        if self.has_links:
            joint = joint_outages(model.graph, model.effects, self.cells, faults)
            if len(joint):
                outages, count = interleave(outages[:count], joint)
        if not len(model.backups.first):
            return merge(outages, count, load_count)
        bypasses = model.modes.bypasses_backup[outages["mode"][:count]]
        changeovers, from_network = outages[:count][bypasses], outages[:count][~bypasses]
        merged = merge(from_network, len(from_network), load_count)
        merged = merged[merged["end"] > merged["first"]]
        felt = draw_backups(model.backups, merged, block.generator(_BACKUP_STREAM))
        return merge(*interleave(changeovers, felt), load_count)

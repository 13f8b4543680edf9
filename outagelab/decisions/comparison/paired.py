"""Simulates before and after on common random numbers, and puts intervals on the changes."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from outagelab.engines.blocks import plan_blocks
from outagelab.engines.model import Model
from outagelab.engines.moments import Moments
from outagelab.engines.paired.draws import Variant
from outagelab.engines.paired.engine import Contrast, Paired, PairedOutcome
from outagelab.engines.running import Gathered, gather, thinned
from outagelab.engines.simulator import Sampled
from outagelab.network.ageing import hazards_of
from outagelab.network.model import resolved_components
from outagelab.prediction.indices import ratio, system_indices
from outagelab.prediction.prepare import Prepared
from outagelab.prediction.results import Simulation
from outagelab.prediction.sampling import Sampling
from outagelab.prediction.simulation import Progress, refuse_if_nothing_fails, summarise
from outagelab.prediction.years import YearCollector

_TRACED = ("saifi", "saidi_hours", "ens_kwh", "cost")
_DERIVATIVE_STEP = 1e-4


@dataclass(frozen=True)
class Difference:
    """`uncertainty` has the columns of `differences.UNCERTAINTY` for each index."""

    uncertainty: dict[str, tuple[float, ...]]
    convergence: pl.DataFrame
    differing_samples: int


@dataclass(frozen=True)
class PairedRun:
    simulations: list[Simulation]
    differences: list[Difference]
    uncoupled_count: int


@dataclass(frozen=True)
class _Totals:
    """The blocks so far, which `gather` adds up as it would any engine's totals."""

    newest: PairedOutcome
    variants: tuple[Gathered, ...]
    trace: tuple[tuple[Contrast, ...], ...]

    @classmethod
    def of(cls, outcome: PairedOutcome) -> "_Totals":
        return cls(outcome, tuple(map(Gathered.of, outcome.variants)), (outcome.contrasts,))

    def __add__(self, block: "_Totals") -> "_Totals":
        outcome, trace = block.newest, self.trace
        variants = tuple(a + b for a, b in zip(self.variants, outcome.variants, strict=True))
        contrasts = tuple(a + b for a, b in zip(trace[-1], outcome.contrasts, strict=True))
        trace = thinned(trace, lambda point: point[0].moments.count)
        return _Totals(outcome, variants, (*trace, contrasts))


def simulate_paired(
    variants: Sequence[Prepared], sampling: Sampling, progress: Progress | None = None
) -> PairedRun:
    """The first variant is the one that the others are held against."""
    engine, samples = paired_engine(variants), sampling.samples(variants[0].study.horizon_years)
    collectors = [YearCollector(variant.model, sampling.targets) for variant in variants]

    def watch(block: Sampled, gathered: Gathered) -> None:
        for collector, outcome in zip(collectors, block.totals.newest.variants, strict=True):
            collector.add(outcome)
        if progress:
            progress(gathered.moments.count / samples)

    blocks = plan_blocks(sampling.seed, samples, engine.smallest_block, engine.largest_block)
    outcomes = sampling.run(engine, blocks)
    gathered, stop = gather(_as_one(outcomes), None, watch)
    parts = zip(variants, engine.engines, gathered.totals.variants, collectors, strict=True)
    traces = zip(*gathered.totals.trace, strict=True)
    return PairedRun(
        [
            summarise(variant, sampling, own, sums, stop, years)
            for variant, own, sums, years in parts
        ],
        [
            difference_of(variants[0].model, v.model, t)
            for v, t in zip(variants[1:], traces, strict=True)
        ],
        engine.arrivals.uncoupled_count,
    )


def paired_engine(variants: Sequence[Prepared]) -> Paired:
    """A mode is the same in two variants if its component, kind and cause are."""
    refuse_if_nothing_fails(*variants)
    names = [_mode_names(variant) for variant in variants]
    numbered = pl.concat(names).unique(maintain_order=True).with_row_index("key")
    keys = (own.join(numbered, own.columns, maintain_order="left")["key"] for own in names)
    return Paired(
        [
            Variant(
                variant.model,
                key.to_numpy().astype(np.int64),
                hazards_of(resolved_components(variant.network))[1]
                if variant.model.ageing
                else None,
            )
            for variant, key in zip(variants, keys, strict=True)
        ]
    )


def _mode_names(variant: Prepared) -> pl.DataFrame:
    ids = variant.components["id"].gather(variant.modes["component"])
    names = variant.modes.select("kind", "cause", id=ids)
    return names.with_columns(repeat=pl.int_range(pl.len()).over(names.columns))


def _as_one(outcomes: Generator[PairedOutcome, None, None]) -> Generator[Sampled, None, None]:
    with closing(outcomes):
        for outcome in outcomes:
            yield replace(outcome.variants[0], totals=_Totals.of(outcome))


def difference_of(before: Model, after: Model, trace: Sequence[Contrast]) -> Difference:
    """`trace` has the running sum of the blocks' contrasts, and ends with them all."""
    from scipy.special import stdtrit

    reach, uncertainty = stdtrit(trace[-1].moments.count - 1, 0.975), {}
    for name, change, error, percent, percent_error in _estimates(before, after, trace[-1].moments):
        ends = (change + side * error for side in (-reach, reach))
        percents = (percent + side * percent_error for side in (-reach, reach))
        uncertainty[name] = (error, *ends, *percents)
    rows = [
        (contrast.moments.count * before.horizon_years, name, change, error)
        for contrast in trace
        for name, change, error, _, _ in _estimates(before, after, contrast.moments)
        if name in _TRACED
    ]
    convergence = pl.DataFrame(rows, ["years", "index", "change", "standard_error"], orient="row")
    return Difference(uncertainty, convergence.fill_nan(None), trace[-1].differing)


def _estimates(
    before: Model, after: Model, contrast: Moments
) -> Iterator[tuple[str, float, float, float, float]]:
    """Each index's change and change in percent, with errors by the delta method."""
    old_sums, excess = np.split(contrast.mean, 2)
    old, old_slopes = _with_slopes(before, old_sums)
    new, new_slopes = _with_slopes(after, old_sums + excess)
    for name in old:
        of_new = np.tile(new_slopes[name], 2)
        of_old = np.append(old_slopes[name], np.zeros(len(excess)))
        share = float(ratio(new[name], old[name]))
        error = contrast.standard_error_of(of_new - of_old)
        percent_error = 100 * contrast.standard_error_of(ratio(of_new - share * of_old, old[name]))
        yield name, float(new[name] - old[name]), error, 100 * (share - 1), percent_error


def _with_slopes(model: Model, sums: np.ndarray) -> tuple[dict, dict]:
    """The indices and their gradients. All are linear or ratios, so a central difference does."""
    step = _DERIVATIVE_STEP * np.where(sums > 0, sums, 1)
    up, down = (system_indices(model, sums + side * np.diag(step)) for side in (1, -1))
    return system_indices(model, sums), {name: (up[name] - down[name]) / (2 * step) for name in up}

"""The numbers behind the plots: estimates that assume no model, and the models beside them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from outagelab.engines.hazards import hazards_by
from outagelab.lifetimes.estimation.models import TAILS, Model, draws_of, engine_curves
from outagelab.lifetimes.estimation.observations import Observations
from outagelab.lifetimes.estimation.rates import poisson_limits

_MOST_STEPS = 300
_CURVE_POINTS = 80
_MOST_BINS = 12


@dataclass(frozen=True, eq=False)
class Curves:
    """Frames by `age_years`. Each quantity has `_low` and `_high` columns, its 95% limits.

    `steps` has Kaplan-Meier `survival` and Nelson-Aalen `cumulative_hazard`; `bins` has the
    observed `hazard` in bands of age; `fitted` has all three for each `model`. Survival and
    cumulative hazard count from `from_age_years`, below which no asset was observed.
    """

    from_age_years: float
    steps: pl.DataFrame
    bins: pl.DataFrame
    fitted: pl.DataFrame


def curves_of(seen: Observations, models: Mapping[str, Model]) -> Curves:
    youngest = float(seen.entry.min())
    fitted = [
        _model_curves(model, youngest, seen.oldest).with_columns(model=pl.lit(name))
        for name, model in models.items()
    ]
    return Curves(youngest, step_estimates(seen), _binned_hazard(seen), pl.concat(fitted))


def step_estimates(seen: Observations) -> pl.DataFrame:
    """Kaplan-Meier and Nelson-Aalen with late entry.

    lifelines' own stop at a gap in the risk set, and cannot weight exposure alone by length.
    """
    ages, counts = seen.failure_ages, seen.failure_counts
    at_risk = seen.at_risk(ages)
    # A failure at the very age of entry is in no window, but was at risk itself.
    at_risk = np.where(at_risk > 1e-9, at_risk, counts)
    shares = counts / at_risk
    cumulative = np.cumsum(shares)
    spread = np.exp(special.ndtri(TAILS[1]) * np.sqrt(np.cumsum(shares / at_risk)) / cumulative)
    with np.errstate(divide="ignore"):
        # A km of line has no count of survivors: its chance of no failure follows from the hazard.
        log_survival = -cumulative if seen.per_km else np.cumsum(np.log1p(-np.minimum(shares, 1)))
    columns = {
        "survival": (1, np.exp(log_survival)),
        "survival_low": (1, np.exp(log_survival * spread)),
        "survival_high": (1, np.exp(log_survival / spread)),
        "cumulative_hazard": (0, cumulative),
        "cumulative_hazard_low": (0, cumulative / spread),
        "cumulative_hazard_high": (0, cumulative * spread),
    }
    kept = np.unique(np.linspace(0, len(ages), _MOST_STEPS + 1).round().astype(int))
    frame = {"age_years": [*np.append(seen.entry.min(), ages)[kept], seen.oldest]}
    for name, (first, values) in columns.items():
        frame[name] = np.concatenate([[first], values])[[*kept, -1]].tolist()
    return pl.DataFrame(frame, strict=False)


def _binned_hazard(seen: Observations) -> pl.DataFrame:
    count = int(np.clip(seen.failures**0.5, 1, _MOST_BINS))
    edges = np.linspace(seen.entry.min(), seen.oldest, count + 1)
    failures = np.histogram(seen.failure_ages, edges, weights=seen.failure_counts)[0]
    exposures = np.diff(seen.exposure_by(edges))
    rows = [
        ((start + end) / 2, start, end, failed / exposure, *poisson_limits(failed, exposure))
        for start, end, failed, exposure in zip(edges, edges[1:], failures, exposures, strict=False)
        if exposure > 1e-9 * seen.exposure
    ]
    names = ["age_years", "from_age_years", "to_age_years", "hazard", "hazard_low", "hazard_high"]
    return pl.DataFrame(rows, schema=dict.fromkeys(names, pl.Float64), orient="row")


def _model_curves(model: Model, youngest: float, oldest: float) -> pl.DataFrame:
    curves = np.concatenate([engine_curves(model.parameters), engine_curves(draws_of(model))])
    edges = np.linspace(youngest, oldest, 2 * _CURVE_POINTS + 1)
    totals = np.array([hazards_by(curves, np.full(len(curves), age)) for age in edges])
    cumulative = totals[1::2] - totals[0]
    quantities = {
        "survival": np.exp(-cumulative),
        "cumulative_hazard": cumulative,
        "hazard": np.diff(totals[::2], axis=0) / (edges[2] - edges[0]),
    }
    columns = {"age_years": edges[1::2]}
    for name, values in quantities.items():
        low, high = np.quantile(values[:, 1:], TAILS, axis=1)
        columns |= {name: values[:, 0], f"{name}_low": low, f"{name}_high": high}
    return pl.DataFrame(columns)

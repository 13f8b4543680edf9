"""What an interruption counts for: in the standard indices, the effective ones, and cost.

Durations are distributions in the analytic and multinomial engines, and fixed in the sequential.
"""

from collections.abc import Iterator

import numpy as np

from outagelab.engines import spells as q
from outagelab.engines.model import CostTerm, Model
from outagelab.engines.repair import CLOCK_SLACK_HOURS, Durations
from outagelab.engines.spells import Spells, Term

_QUADRATURE_POINTS = 48
_NORMAL_REACH = 7.0

LoadFactors = np.ndarray | None
"""For each load curve a row with its mean during each spell; None with loads at average."""


def standard_terms(model: Model, spells: Spells) -> Iterator[Term]:
    """Sustained interruptions, their hours and energy, and momentary interruptions."""
    chance, hours = _sustained(spells, *spells.duration.beyond(model.momentary_hours))
    everyone = np.ones(len(model.loads.customers))
    yield from _index_terms(model, 0, chance * spells.is_new, hours, everyone, None)
    yield Term(q.MOMENTARIES, (spells.share - chance) * spells.is_new, everyone)


def extra_terms(model: Model, spells: Spells, load_factors: LoadFactors = None) -> Iterator[Term]:
    """The effective indices and the cost, where the model asks for them."""
    if model.has_tolerance:
        yield from _effective_terms(model, spells, load_factors)
    for cost in model.costs:
        factors = load_factors if cost.follows_load else None
        yield from _by_curve(model, Term(q.COST, _price(cost, spells), cost.weight), factors)


def _sustained(
    spells: Spells, chance: np.ndarray, hours: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    share = spells.share * ~spells.is_momentary
    return chance * share, hours * share


def _index_terms(
    model: Model,
    offset: int,
    count: np.ndarray,
    hours: np.ndarray,
    members: np.ndarray,
    load_factors: LoadFactors,
) -> Iterator[Term]:
    yield Term(offset + q.INTERRUPTIONS, count, members)
    yield Term(offset + q.HOURS, hours, members)
    energy = Term(offset + q.ENERGY, hours, members * model.loads.average_kw)
    yield from _by_curve(model, energy, load_factors)


def _by_curve(model: Model, term: Term, load_factors: LoadFactors) -> Iterator[Term]:
    if load_factors is None:
        yield term
        return
    for curve, factor in enumerate(load_factors):
        if (weight := term.weight * (model.loads.curve == curve)).any():
            yield Term(term.quantity, term.value * factor, weight)


def _price(cost: CostTerm, spells: Spells) -> np.ndarray:
    total = np.zeros(len(spells))
    for knot, jump, slope in zip(cost.knots_hours, cost.jumps, cost.slopes, strict=True):
        chance, hours = spells.duration.beyond(knot)
        total += jump * chance * spells.is_new + slope * (hours - max(knot, 0) * chance)
    return total * spells.share


def _effective_terms(model: Model, spells: Spells, load_factors: LoadFactors) -> Iterator[Term]:
    """One pass for each tolerable time among the load points. A component's own one wins."""
    of_loads, of_modes = model.loads.tolerance, model.modes.tolerance
    pairs = np.stack([np.nan_to_num(of_loads.mean_hours, nan=-1), of_loads.sd_hours], axis=1)
    distinct, of_load = np.unique(pairs, axis=0, return_inverse=True)
    has_own = ~np.isnan(of_modes.mean_hours[spells.mode])
    for number, (mean_hours, sd_hours) in enumerate(distinct):
        mean = np.where(has_own, of_modes.mean_hours[spells.mode], mean_hours)
        sd = np.where(has_own, of_modes.sd_hours[spells.mode], sd_hours)
        beyond = _beyond_tolerance(spells.duration, mean, sd, model.momentary_hours)
        chance, hours = _sustained(spells, *beyond)
        members = (of_load.ravel() == number).astype(float)
        count = chance * spells.is_new
        yield from _index_terms(model, q.EFFECTIVE, count, hours, members, load_factors)


def _beyond_tolerance(
    duration: Durations, mean: np.ndarray, sd: np.ndarray, momentary_hours: float
) -> tuple[np.ndarray, np.ndarray]:
    """`Durations.beyond`, averaged over a normal limit that is never below the threshold."""
    chance, hours = duration.beyond(np.maximum(mean, momentary_hours))
    if not sd.any():
        return chance, hours
    from scipy.special import ndtr

    least = max(momentary_hours, 0)
    fixed = np.flatnonzero((sd > 0) & duration.is_fixed)
    length = duration.mean_hours[fixed]
    chance[fixed] = ndtr((length - mean[fixed]) / sd[fixed]) * (length > least + CLOCK_SLACK_HOURS)
    hours[fixed] = length * chance[fixed]
    rows = np.flatnonzero((sd > 0) & ~duration.is_fixed)
    chance[rows], hours[rows] = _integrate(duration.take(rows), mean[rows], sd[rows], least)
    return chance, hours


def _integrate(duration: Durations, mean: np.ndarray, sd: np.ndarray, least: float) -> np.ndarray:
    from scipy.special import ndtr

    lowest = np.clip((least - mean) / sd, -_NORMAL_REACH, _NORMAL_REACH)
    total = ndtr(lowest) * np.array(duration.beyond(least))
    # Quadrature must not run across the jump at the end of a fixed time.
    highest = np.clip((duration.longest_hours - mean) / sd, lowest, _NORMAL_REACH)
    half_width = (highest - lowest) / 2
    for node, weight in zip(*np.polynomial.legendre.leggauss(_QUADRATURE_POINTS), strict=True):
        z = lowest + half_width * (node + 1)
        density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        total += weight * half_width * density * np.array(duration.beyond(mean + sd * z))
    return total

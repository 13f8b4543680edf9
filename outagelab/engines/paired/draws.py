"""Draws the faults of all variants at once. A key is a failure mode that the variants share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from outagelab.engines.hazards import CURVE, WEIBULL, FailureSampler, Hazards
from outagelab.engines.model import Model
from outagelab.engines.paired.ageing import FAILURE, draw_coupled, most_hazard
from outagelab.engines.repair import LOGNORMAL
from outagelab.engines.sequential.arrivals import CellChoice, Draws, poisson_times
from outagelab.faults.table import records
from outagelab.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class Variant:
    """`keys` numbers the model's modes, and `hazards` are those of its `ageing_modes`."""

    model: Model
    keys: np.ndarray
    hazards: Hazards | None


class _Faults(NamedTuple):
    """One variant's faults. Those of several variants with the same `luck` play out alike."""

    start_hours: np.ndarray
    key: np.ndarray
    luck: np.ndarray


class PairedArrivals:
    """Each variant alone has exactly the law that it has in a simulation of its own."""

    def __init__(self, variants: Sequence[Variant]) -> None:
        self.horizon_years = variants[0].model.horizon_years
        shape = (1 + max(int(variant.keys.max(initial=0)) for variant in variants), len(variants))
        self.mode = np.full(shape, -1)
        for column, variant in enumerate(variants):
            self.mode[variant.keys, column] = np.arange(len(variant.keys))
        curves, ages, renewed, is_ageing = _hazard_table(variants, shape)
        # The age of a unit that each failure renews has no closed form in the long run.
        is_stationary = (np.isnan(ages) & renewed).any(axis=1)
        twin = _first_twins(curves, ages, renewed)
        is_coupled = is_ageing.any(axis=1) & twin.any(axis=1) & ~is_stationary
        self.coupled_keys = np.flatnonzero(is_coupled)
        self.coupled = (curves[is_coupled], ages[is_coupled], renewed[is_coupled])
        self.bound = most_hazard(*self.coupled[:2], float(self.horizon_years))
        self.rates = curves["multiplier"] * (~is_ageing & ~is_coupled[:, None])
        is_drawn = is_ageing & ~is_coupled[:, None] & (twin == np.arange(shape[1]))
        self.sampled_keys, owner = np.nonzero(is_drawn)
        self.has_sampled = twin[self.sampled_keys] == owner[:, None]
        hazards = Hazards(curves[is_drawn], ages[is_drawn], renewed[is_drawn])
        self.sampler = FailureSampler(hazards, self.horizon_years) if len(hazards) else None
        self.uncoupled_count = int((is_stationary & twin.any(axis=1)).sum())
        self.choices = [CellChoice(variant.model) for variant in variants]
        self.needs_normals = any((v.model.modes.repair.family == LOGNORMAL).any() for v in variants)

    def draw(self, rng: np.random.Generator, samples: int, margin_hours: float) -> list[Draws]:
        parts = [self._constant(rng, samples, margin_hours)]
        if self.sampler:
            parts.append(self._sampled(self.sampler, rng, samples))
        if len(self.coupled_keys):
            parts.append(self._coupled(rng, samples))
        counts = [1 + max(int(faults.luck.max(initial=0)) for faults in part) for part in parts]
        offsets = np.cumsum([0, *counts])
        uniform, exponential = rng.random(offsets[-1]), rng.standard_exponential(offsets[-1])
        draws = []
        for column, own in enumerate(zip(*parts, strict=True)):
            shifted = (f._replace(luck=f.luck + by) for f, by in zip(own, offsets, strict=False))
            start_hours, key, luck = map(np.concatenate, zip(*shifted, strict=True))
            order = np.argsort(start_hours, kind="stable")
            cell = self.choices[column](self.mode[key[order], column], uniform[luck[order]])
            repair = exponential[luck[order]]
            draws.append(Draws(start_hours[order], cell, repair, self._normal_like(repair)))
        return draws

    def _constant(self, rng: np.random.Generator, samples: int, margin: float) -> list[_Faults]:
        """Faults at each key's highest rate, of which a variant keeps its share."""
        highest = self.rates.max(axis=1)
        edges = np.cumsum(highest)
        span_hours = samples * self.horizon_years * HOURS_PER_YEAR + 2 * margin
        hours = poisson_times(rng, edges[-1] / HOURS_PER_YEAR, -margin, span_hours)
        key = np.searchsorted(edges[:-1], rng.random(len(hours)) * edges[-1], "right")
        is_kept = (rng.random(len(key)) * highest[key])[:, None] < self.rates[key]
        return _each_share(hours, key, is_kept)

    def _sampled(
        self, sampler: FailureSampler, rng: np.random.Generator, samples: int
    ) -> list[_Faults]:
        """Variants with the same hazard have the very same failures."""
        row, years = sampler.draw(samples, rng)
        return _each_share(years * HOURS_PER_YEAR, self.sampled_keys[row], self.has_sampled[row])

    def _coupled(self, rng: np.random.Generator, samples: int) -> list[_Faults]:
        flat = draw_coupled(*self.coupled, self.bound, float(self.horizon_years), samples, rng)
        failures = records(FAILURE, flat)
        luck = np.unique(failures["luck"], return_inverse=True)[1]
        faults = (failures["years"] * HOURS_PER_YEAR, self.coupled_keys[failures["row"]], luck)
        masks = (failures["variant"] == column for column in range(len(self.choices)))
        return [_Faults(*(array[mask] for array in faults)) for mask in masks]

    def _normal_like(self, exponential: np.ndarray) -> np.ndarray:
        """Normals of the same rank, so that a long repair is long under any distribution."""
        if not self.needs_normals:
            return np.zeros(0)
        from scipy.special import ndtri_exp

        return -ndtri_exp(-exponential)


def _each_share(hours: np.ndarray, key: np.ndarray, is_kept: np.ndarray) -> list[_Faults]:
    return [_Faults(hours[luck], key[luck], luck) for luck in map(np.flatnonzero, is_kept.T)]


def _hazard_table(variants: Sequence[Variant], shape: tuple[int, int]) -> tuple[np.ndarray, ...]:
    """Curve, age, renewal and ageing by key and variant. Constant is a Weibull of shape 1."""
    curves, ages = np.zeros(shape, CURVE), np.zeros(shape)
    renewed, is_ageing = np.zeros(shape, bool), np.zeros(shape, bool)
    curves["family"], curves["life_years"] = WEIBULL, np.inf
    curves["shape"] = curves["scale_years"] = 1
    for column, variant in enumerate(variants):
        curves["multiplier"][variant.keys, column] = variant.model.modes.failures_per_year
        if (hazards := variant.hazards) is not None:
            cells = variant.keys[variant.model.ageing_modes], column
            curves[cells], ages[cells] = hazards.curves, hazards.starting_ages
            renewed[cells], is_ageing[cells] = hazards.renewed_on_failure, True
    return curves, ages, renewed, is_ageing


def _first_twins(curves: np.ndarray, ages: np.ndarray, renewed: np.ndarray) -> np.ndarray:
    """For each key and variant, the first variant that has the same hazard."""
    is_same = np.ones((*curves.shape, curves.shape[1]), bool)
    for table in (curves, np.nan_to_num(ages, nan=-1), renewed):
        is_same &= table[:, :, None] == table[:, None, :]
    return is_same.argmax(axis=2)

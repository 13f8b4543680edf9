"""The fitted hazard models. Ages and scales are in years; a hazard is per unit or per km."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from outagelab.engines.hazards import BATHTUB, CURVE, WEIBULL, ages_at
from outagelab.results import NOT_IN_JSON

CONFIDENCE = 0.95
TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
FEWEST_FAILURES = 5
"""Below this, a two-parameter fit says more about chance than about the assets."""

LARGEST_SHAPE = 100.0
STORED_DRAWS = 128
_LIFE_HAZARDS = {"b10_years": -math.log(0.9), "median_years": math.log(2)}


class NotFittedError(Exception):
    """The data cannot support this model. The message says why, in words for the user."""


@dataclass(frozen=True, kw_only=True)
class Model:
    """`intervals` has the 95% limits of each parameter and life.

    B10 and median life are the ages by which a tenth and a half have had their first failure.
    `draws` holds plausible parameter values, which carry the fit's uncertainty into forecasts.
    """

    parameter_count: ClassVar[int]

    log_likelihood: float
    aic: float
    b10_years: float | None
    median_years: float | None
    intervals: Mapping[str, tuple[float | None, float | None]]
    draws: Mapping[str, list[float]] = field(metadata=NOT_IN_JSON, repr=False)

    @classmethod
    def estimated(
        cls,
        values: Mapping[str, float],
        draws: Mapping[str, np.ndarray],
        log_likelihood: float,
        *,
        fixed_parameters: int = 0,
    ) -> Self:
        """The model at `values`, with limits from the draws."""
        quantities, lives = dict(draws), {}
        for name, hazard in _LIFE_HAZARDS.items():
            quantities[name] = ages_at(cls._curves(draws), hazard)
            lives[name] = _finite(ages_at(cls._curves(values), hazard)[0])
        limits: dict[str, Any] = {name: _limits(drawn) for name, drawn in quantities.items()}
        for name in limits.keys() & {"shape", "early_shape"}:
            low, high = limits[name]
            limits[name] = (low, None if math.isclose(high, LARGEST_SHAPE) else high)
        numbers: dict[str, Any] = {name: float(value) for name, value in values.items()}
        return cls(
            log_likelihood=float(log_likelihood),
            aic=float(2 * (cls.parameter_count - fixed_parameters) - 2 * log_likelihood),
            intervals=limits,
            draws={name: drawn[:STORED_DRAWS].tolist() for name, drawn in draws.items()},
            **(numbers | lives),
        )

    @property
    def curve(self) -> np.ndarray:
        """The hazard as the engines take it: one `CURVE` record."""
        return self._curves({name: getattr(self, name) for name in self.draws})

    @property
    def drawn_curves(self) -> np.ndarray:
        return self._curves(self.draws)

    def ageing_columns(self) -> dict[str, Any]:
        """The same hazard as columns of a network's table."""
        raise NotImplementedError

    @classmethod
    def _curves(cls, values: Mapping[str, Any]) -> np.ndarray:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class ConstantModel(Model):
    parameter_count = 1

    failures_per_year: float | None = None
    failures_per_km_year: float | None = None

    def ageing_columns(self) -> dict[str, Any]:
        return {"ageing": "constant"} | {name: getattr(self, name) for name in self.draws}

    @classmethod
    def _curves(cls, values: Mapping[str, Any]) -> np.ndarray:
        return constant_curves(_rate(values))


@dataclass(frozen=True, kw_only=True)
class WeibullModel(Model):
    """The cumulative hazard is (age / scale) ** shape."""

    parameter_count = 2

    shape: float
    scale: float

    def ageing_columns(self) -> dict[str, Any]:
        return {"ageing": "weibull", "weibull_shape": self.shape, "weibull_scale_years": self.scale}

    @classmethod
    def _curves(cls, values: Mapping[str, Any]) -> np.ndarray:
        return _records(
            WEIBULL,
            shape=values["shape"],
            scale_years=values["scale"],
            early_shape=values.get("early_shape", 0),
            early_scale_years=values.get("early_scale", 0),
        )


@dataclass(frozen=True, kw_only=True)
class AdditiveWeibullModel(WeibullModel):
    """A Weibull for wear-out plus one for early life: a bathtub when `early_shape` is below 1."""

    parameter_count = 4

    early_shape: float
    early_scale: float

    def ageing_columns(self) -> dict[str, Any]:
        early = {"early_shape": self.early_shape, "early_scale_years": self.early_scale}
        return super().ageing_columns() | early | {"ageing": "additive_weibull"}


@dataclass(frozen=True, kw_only=True)
class BathtubModel(ConstantModel):
    """The base rate times the Beta(0.5, 0.5) density of the share of the expected life used."""

    parameter_count = 2

    expected_life_years: float

    def ageing_columns(self) -> dict[str, Any]:
        return super().ageing_columns() | {"ageing": "bathtub"}

    @classmethod
    def _curves(cls, values: Mapping[str, Any]) -> np.ndarray:
        return _records(BATHTUB, multiplier=_rate(values), life_years=values["expected_life_years"])


MODELS: dict[str, type[Model]] = {
    "constant": ConstantModel,
    "weibull": WeibullModel,
    "bathtub": BathtubModel,
    "additive_weibull": AdditiveWeibullModel,
}
"""Simplest first."""


def rate_name(per_km: bool) -> str:
    return "failures_per_km_year" if per_km else "failures_per_year"


def constant_curves(rates: Any) -> np.ndarray:
    return _records(WEIBULL, multiplier=rates, shape=1, scale_years=1)


def _rate(values: Mapping[str, Any]) -> Any:
    return values[rate_name("failures_per_km_year" in values)]


def _records(family: int, **columns: Any) -> np.ndarray:
    curves = np.zeros(max(np.size(column) for column in columns.values()), CURVE)
    for name, column in (
        {"family": family, "multiplier": 1, "life_years": np.inf} | columns
    ).items():
        curves[name] = column
    return curves


def _limits(drawn: np.ndarray) -> tuple[float | None, ...]:
    # An age that is never reached sorts last, so it leaves only the upper limit open.
    ordered = np.sort(drawn)
    return tuple(_finite(ordered[int(tail * len(ordered))]) for tail in TAILS)


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None

"""Cumulative hazards and their inverses, in closed form wherever one exists.

A `curve` is one record of `CURVE`. Ages are in years.
"""

import math
from typing import Any

import numpy as np

from outagelab.jit import kernel

BATHTUB, PHASED, WEIBULL = 0, 1, 2

CURVE = np.dtype(
    [
        ("family", np.int64),
        # BATHTUB and PHASED: the base failures a year. WEIBULL: a factor, such as the length.
        ("multiplier", np.float64),
        # The age of planned renewal; infinite if there is none.
        ("life_years", np.float64),
        ("break_in_years", np.float64),
        ("wear_out_years", np.float64),
        # The length of a sawtooth between those phases; zero for a flat middle.
        ("tooth_years", np.float64),
        ("shape", np.float64),
        ("scale_years", np.float64),
        # The second term of an additive Weibull; a shape of zero leaves it out.
        ("early_shape", np.float64),
        ("early_scale_years", np.float64),
    ]
)

Curve = Any

# The break-in factor max(1, 3(1-u)^2) and the wear-out factor max(1, 5u^4) meet 1 at these u.
_BREAK_IN_KNEE = 1 - 3**-0.5
_BREAK_IN_AREA_AT_KNEE = 1 - 3**-1.5
_BREAK_IN_AREA = _BREAK_IN_AREA_AT_KNEE + 1 - _BREAK_IN_KNEE
_WEAR_OUT_KNEE = 5**-0.25
_TOOTH_AREA = 5 / 6


@kernel
def cumulative(curve: Curve, age: float) -> float:
    """The integral of the hazard from new to `age`, which is at most the expected life."""
    if curve.family == BATHTUB:
        used = min(age / curve.life_years, 1.0)
        return curve.multiplier * curve.life_years * (2 / math.pi) * math.asin(math.sqrt(used))
    if curve.family == PHASED:
        return curve.multiplier * _phased_area(curve, age)
    total = (age / curve.scale_years) ** curve.shape
    if curve.early_shape > 0:
        total += (age / curve.early_scale_years) ** curve.early_shape
    return curve.multiplier * total


@kernel
def age_at(curve: Curve, hazard: float) -> float:
    """The inverse of `cumulative`."""
    area = hazard / curve.multiplier
    if curve.family == BATHTUB:
        return curve.life_years * math.sin(area / curve.life_years * (math.pi / 2)) ** 2
    if curve.family == PHASED:
        return _phased_age(curve, area)
    if curve.early_shape > 0 and area > 0:
        return _additive_age(curve, area)
    return curve.scale_years * area ** (1 / curve.shape)


@kernel
def per_life(curve: Curve) -> float:
    """The cumulative hazard of one whole life; infinite without planned renewal."""
    return cumulative(curve, curve.life_years) if curve.life_years < np.inf else np.inf


@kernel
def accumulated(curve: Curve, life_hazard: float, years: float) -> float:
    """The cumulative hazard `years` after new, through planned renewals but no failure."""
    if years < curve.life_years:
        return cumulative(curve, years)
    lives = math.floor(years / curve.life_years)
    return lives * life_hazard + cumulative(curve, max(years - lives * curve.life_years, 0.0))


@kernel
def years_at(curve: Curve, life_hazard: float, hazard: float) -> float:
    """The inverse of `accumulated`."""
    if hazard < life_hazard:
        return age_at(curve, hazard)
    lives = math.floor(hazard / life_hazard)
    return lives * curve.life_years + age_at(curve, max(hazard - lives * life_hazard, 0.0))


@kernel
def _phased_area(curve: Curve, age: float) -> float:
    break_in, wear_out = curve.break_in_years, curve.wear_out_years
    if age < break_in:
        u = age / break_in
        if u < _BREAK_IN_KNEE:
            return break_in * (1 - (1 - u) ** 3)
        return break_in * (_BREAK_IN_AREA_AT_KNEE + u - _BREAK_IN_KNEE)
    wear_out_start = curve.life_years - wear_out
    area = break_in * _BREAK_IN_AREA + _middle_area(curve, min(age, wear_out_start) - break_in)
    if age <= wear_out_start or wear_out == 0:
        return area
    u = (age - wear_out_start) / wear_out
    return area + wear_out * (u if u < _WEAR_OUT_KNEE else _WEAR_OUT_KNEE * 0.8 + u**5)


@kernel
def _phased_age(curve: Curve, area: float) -> float:
    break_in, wear_out = curve.break_in_years, curve.wear_out_years
    if area < break_in * _BREAK_IN_AREA:
        y = area / break_in
        if y < _BREAK_IN_AREA_AT_KNEE:
            return break_in * (1 - np.cbrt(1 - y))
        return break_in * (y - _BREAK_IN_AREA_AT_KNEE + _BREAK_IN_KNEE)
    area -= break_in * _BREAK_IN_AREA
    middle = _middle_area(curve, curve.life_years - wear_out - break_in)
    if area <= middle or wear_out == 0:
        return break_in + _middle_years(curve, area)
    y = (area - middle) / wear_out
    u = y if y < _WEAR_OUT_KNEE else (y - _WEAR_OUT_KNEE * 0.8) ** 0.2
    return curve.life_years - wear_out * (1 - u)


@kernel
def _middle_area(curve: Curve, years: float) -> float:
    if curve.tooth_years == 0:
        return years
    teeth = math.floor(years / curve.tooth_years)
    u = years / curve.tooth_years - teeth
    return curve.tooth_years * (teeth * _TOOTH_AREA + (4 * u + u**5) / 6)


@kernel
def _middle_years(curve: Curve, area: float) -> float:
    if curve.tooth_years == 0:
        return area
    teeth = math.floor(area / curve.tooth_years / _TOOTH_AREA)
    target = 6 * (area / curve.tooth_years - teeth * _TOOTH_AREA)
    u = min(target / 4, 1.0)
    for _ in range(5):  # Newton from above on a convex quintic: full precision by then
        u -= (4 * u + u**5 - target) / (4 + 5 * u**4)
    return curve.tooth_years * (teeth + u)


@kernel
def _additive_age(curve: Curve, area: float) -> float:
    # The log of the sum is convex in log age, so Newton from above cannot overshoot.
    target = math.log(area)
    late_at, early_at = math.log(curve.scale_years), math.log(curve.early_scale_years)
    x = min(late_at + target / curve.shape, early_at + target / curve.early_shape)
    for _ in range(50):
        late = math.exp(curve.shape * (x - late_at) - target)
        early = math.exp(curve.early_shape * (x - early_at) - target)
        step = math.log(late + early) * (late + early)
        step /= curve.shape * late + curve.early_shape * early
        x -= step
        if step < 1e-7:
            break
    return math.exp(x)

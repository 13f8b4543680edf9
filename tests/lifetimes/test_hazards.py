"""Ageing hazards against their definitions, closed forms and a plain one-by-one simulation."""

import pickle

import numpy as np
import polars as pl
import pytest
from scipy import integrate, special, stats

from outagelab.engines.hazards import FailureSampler, expected_failures, expected_renewals
from outagelab.network.ageing import AGEING_FIELDS, ageing_problems, hazards_of
from outagelab.tables.conform import conform
from outagelab.tables.fields import Field

FIELDS = (
    *AGEING_FIELDS,
    Field("length_km", "number", ""),
    Field("failures_per_year", "number", ""),
)


def components(*rows):
    return conform(pl.DataFrame(list(rows), infer_schema_length=None), FIELDS)


def hazards(*rows):
    frame = components(*rows)
    assert ageing_problems(frame, "components.csv") == []
    return hazards_of(frame)[1]


def shaped(ageing, life=20.0, rate=0.3, **more):
    return {"ageing": ageing, "expected_life_years": life, "failures_per_year": rate, **more}


def weibull(shape, scale, **more):
    return {"ageing": "weibull", "weibull_shape": shape, "weibull_scale_years": scale, **more}


def additive(**more):
    early = {"ageing": "additive_weibull", "early_shape": 0.6, "early_scale_years": 30.0}
    return weibull(4.0, 12.0) | early | more


def phased_factor(age, life, wear_out, sawtooth):
    used = age / life
    middle = 2 / 3 + 5 / 6 * ((age - 0.1 * life) % 2 / 2) ** 4 if sawtooth else 1.0
    early = np.maximum(1, 3 * (1 - used / 0.1) ** 2)
    late = np.maximum(1, 5 * ((used - 1 + wear_out) / wear_out) ** 4)
    return np.where(used < 0.1, early, np.where(used > 1 - wear_out, late, middle))


def tabulated(row):
    """Ages and cumulative hazard of one life, from the written definitions alone."""
    life = row.get("expected_life_years", 80.0)
    ages = np.linspace(0, life, 200_001)
    if "weibull" in row["ageing"]:
        total = (ages / row["weibull_scale_years"]) ** row["weibull_shape"]
        if "early_shape" in row:
            total += (ages / row["early_scale_years"]) ** row["early_shape"]
        return ages, total * row.get("length_km", 1)
    if row["ageing"] == "bathtub":
        return ages, row["failures_per_year"] * life * stats.beta.cdf(ages / life, 0.5, 0.5)
    sawtooth = row["ageing"] == "maintained_sawtooth"
    factor = phased_factor(ages, life, 0.15 if sawtooth else 0.3, sawtooth)
    return ages, row["failures_per_year"] * integrate.cumulative_trapezoid(factor, ages, initial=0)


def one_by_one(row, renewed, horizon, count, rng):
    """Failures, planned renewals and failure times of `count` components, event by event."""
    ages, total = tabulated(row)
    if "age_years" in row:
        age, clock = np.full(count, row["age_years"]), np.zeros(count)
    else:  # The long run: installed at a random moment long ago.
        age, clock = np.zeros(count), -rng.uniform(100, 100 + 2 * ages[-1], count)
    failures, renewals, times = np.zeros(count), np.zeros(count), []
    while (clock < horizon).any():
        reached = np.interp(np.interp(age, ages, total) + rng.exponential(size=count), total, ages)
        clock += reached - age
        failed, seen = reached < ages[-1], (clock >= 0) & (clock < horizon)
        failures += failed & seen
        renewals += ~failed & seen
        times.append(clock[failed & seen])
        age = np.where(failed & (not renewed), reached, 0)
    return failures, renewals, np.concatenate(times)


@pytest.mark.parametrize(
    ("ageing", "life", "ratio", "renewals"),
    [
        ("bathtub", 20, 1, 1 / 20),
        ("overloaded_skewed", 20, 1.1990, 1 / 20),
        ("overloaded_short_life", 20, 1, 1 / 16),
        ("maintained_lowered", 20, 0.8, 1 / 20),
        ("maintained_sawtooth", 24, 0.9937, 1 / 24),  # its middle is nine whole intervals
    ],
)
def test_long_run_ratios_of_the_published_shapes(ageing, life, ratio, renewals):
    rows = hazards(shaped(ageing, life, 0.01), shaped(ageing, life, 0.01, age_years=7.0))
    assert expected_failures(rows, 240) / 2.4 == pytest.approx([ratio] * 2, abs=5e-5)
    assert expected_renewals(rows, 240) == pytest.approx([240 * renewals] * 2)


CASES = {
    "bathtub across a renewal": (shaped("bathtub", age_years=17.0), False, 6),
    "skewed over a life": (shaped("overloaded_skewed", age_years=3.0), False, 21),
    "sawtooth over a life": (shaped("maintained_sawtooth", age_years=0.0), False, 21),
    "bathtub, long run, rare": (shaped("bathtub"), False, 2),
    "skewed, long run, frequent": (shaped("overloaded_skewed"), False, 8),
    "bathtub, replaced": (shaped("bathtub", 8.0, age_years=5.0, renewed_on_failure=True), True, 12),
    "weibull, replaced": (weibull(3.0, 10.0, age_years=8.0), True, 15),
    "weibull, per km": (weibull(2.0, 10.0, age_years=8.0, length_km=2.5), False, 3),
    "weibull, long run": (weibull(2.0, 10.0), True, 9),
    "weibull, planned": (weibull(2.0, 10.0, age_years=2.0, expected_life_years=6.0), True, 15),
    "weibull, planned, long run": (weibull(1.5, 8.0, expected_life_years=6.0), True, 9),
    "additive, replaced": (additive(age_years=0.0), True, 14),
}


@pytest.mark.parametrize("case", CASES)
def test_means_and_draws_agree_with_a_plain_simulation(case):
    row, renewed, horizon = CASES[case]
    count, rng = 10_000, np.random.default_rng(1)
    failures, renewals, times = one_by_one(row, renewed, horizon, count, rng)
    rows = hazards(row)
    for exact, seen in [(expected_failures, failures), (expected_renewals, renewals)]:
        error = 4 * seen.std() / count**0.5 + 1e-9
        assert exact(rows, horizon)[0] == pytest.approx(seen.mean(), abs=error)

    _, drawn = FailureSampler(rows, horizon).draw(20 * count, rng)
    counts = np.bincount((drawn // horizon).astype(int), minlength=20 * count)
    error = 4 * counts.std() / len(counts) ** 0.5
    assert counts.mean() == pytest.approx(expected_failures(rows, horizon)[0], abs=error)
    assert stats.ks_2samp(counts, failures, method="asymp").pvalue > 1e-4
    assert stats.ks_2samp(drawn % horizon, times, method="asymp").pvalue > 1e-4


def test_renewal_equation_against_closed_forms():
    exponential = hazards(weibull(1.0, 4.0, age_years=3.0), weibull(1.0, 0.001, age_years=0.0))
    assert expected_failures(exponential, 10) == pytest.approx([2.5, 10_000], rel=1e-4)
    mean, square = 10 * special.gamma(1.5), 100 * special.gamma(2)
    new, unknown = expected_failures(hazards(weibull(2, 10, age_years=0.0), weibull(2, 10)), 100)
    assert new == pytest.approx(100 / mean + square / (2 * mean**2) - 1, rel=1e-5)
    assert unknown == pytest.approx(100 / mean, rel=1e-8)


def test_each_row_of_a_mixed_fleet_gets_its_own_failures():
    idle = shaped("bathtub", rate=0.0)
    fleet = hazards(idle, *(row for row, _, _ in CASES.values()), idle)
    sampler = pickle.loads(pickle.dumps(FailureSampler(fleet, 0.5)))
    rng = np.random.default_rng(2)
    rows = np.concatenate([sampler.draw(3, rng)[0] for _ in range(10_000)])
    alone = [expected_failures(fleet.take([row]), 0.5)[0] * 30_000 for row in range(len(fleet))]
    assert (abs(np.bincount(rows, minlength=len(fleet)) - alone) <= 4.5 * np.sqrt(alone)).all()


def test_an_overdue_component_is_renewed_at_once():
    rows = hazards(shaped("bathtub", age_years=33.0), shaped("bathtub", age_years=0.0))
    overdue, new = expected_failures(rows, 2)
    assert overdue == pytest.approx(new)
    assert list(expected_renewals(rows, 2)) == [1, 0]


def test_constant_components_have_no_hazard():
    positions, none = hazards_of(components({"ageing": "constant"}, {"ageing": None}))
    assert len(positions) == len(expected_renewals(none, 1)) == 0
    assert len(FailureSampler(none, 1).draw(10, np.random.default_rng(0))[0]) == 0


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"ageing": "bathtub", "failures_per_year": 0.1}, "expected_life_years"),
        ({"ageing": "bathtub", "expected_life_years": 9.0}, "failures_per_year"),
        ({"ageing": "weibull", "weibull_shape": 2.0}, "weibull_scale_years"),
        (weibull(2.0, 9.0, length_km=1.0), "age_years"),
        (weibull(2.0, 9.0, age_years=1.0, weibull_per_km=True), "length_km"),
        (weibull(9.0, 0.1, age_years=40.0), "weibull_scale_years"),
        (shaped("overloaded_skewed", break_in_share=0.8), "wear_out_share"),
    ],
)
def test_problems_name_the_row_and_the_field(row, field):
    problems = ageing_problems(components({"ageing": "constant"}, row), "components.csv")
    assert [(problem.row, problem.field) for problem in problems] == [(3, field)]


@pytest.mark.filterwarnings("error")
def test_a_hazard_too_small_for_a_float_leaves_the_renewals_on_time():
    safe = weibull(100, 1e5, expected_life_years=20.0)
    assert expected_renewals(hazards(safe, safe | {"age_years": 7.0}), 50).tolist() == [50 / 20, 2]

"""Repair time distributions, thresholds, tolerable times and load curves."""

import math

import numpy as np
import polars as pl
import pytest
from scipy import integrate, stats

from outagelab.api.assess import assess
from outagelab.api.simulate import simulate
from outagelab.network.curves import curves_of
from tests.prediction.networks import by_id, line, load, network_of, one_line, two_feeders

MEAN_HOURS = 6.0

# Each with a mean of 6 hours. A Weibull of shape 0.5 has a standard deviation of sqrt(5) means.
REPAIRS = {
    "exponential": (None, stats.expon(scale=6)),
    "rayleigh": (None, stats.rayleigh(scale=6 / math.sqrt(math.pi / 2))),
    "weibull": (math.sqrt(5), stats.weibull_min(0.5, scale=3)),
    "lognormal": (math.sqrt(math.e - 1), stats.lognorm(1, scale=6 / math.sqrt(math.e))),
}


def assert_all_engines_give(network, expected, **study):
    exact = assess(network, **study).system
    assert {index: getattr(exact, index) for index in expected} == pytest.approx(expected, rel=1e-6)
    drawn = simulate(network, trials=10, **study).system  # with one cell, every trial is the same
    assert {index: getattr(drawn, index) for index in expected} == pytest.approx(expected, rel=1e-6)
    result = simulate(network, years=300_000, seed=5, **study)
    for index, value in expected.items():
        assert abs(getattr(result.system, index) - value) < 4 * getattr(
            result.standard_error, index
        )


@pytest.mark.parametrize("name", REPAIRS)
def test_a_threshold_splits_each_distribution_where_it_should(name):
    cv, repair = REPAIRS[name]
    network = network_of(**one_line(0.2, MEAN_HOURS, repair_distribution=name, repair_cv=cv))
    expected = {
        "saifi": 0.2 * repair.sf(4),
        "maifi": 0.2 * repair.cdf(4),
        "saidi_hours": 0.2 * repair.expect(lb=4),
    }
    assert_all_engines_give(network, expected, momentary_minutes=240)


def test_a_fixed_repair_time_never_varies():
    result = simulate(network_of(**one_line(1, 7, repair_distribution="fixed")), years=500)
    assert result.system.caidi_hours == pytest.approx(7)


def test_switching_in_exactly_the_threshold_is_momentary():
    tables = two_feeders(0.1, 10, switching_hours=0.05)
    for row in tables["devices"]:
        row["switching_hours"] = 0.05
    for row in tables["components"]:
        row["repair_distribution"] = "fixed"
    network = network_of(**tables)
    assert assess(network, momentary_minutes=3).system.saifi == pytest.approx(0.1)
    result = simulate(network, years=100_000, momentary_minutes=3)
    assert abs(result.system.saifi - 0.1) < 4 * result.standard_error.saifi


def test_a_fixed_tolerable_time_leaves_the_closed_form_shares():
    network = network_of(**one_line(0.2, MEAN_HOURS, load_point={"tolerable_hours": 3.0}))
    hours = 0.2 * MEAN_HOURS * (1 + 0.5) * math.exp(-0.5)
    expected = {
        "saifi": 0.2,
        "effective_saifi": 0.2 * math.exp(-0.5),
        "effective_saidi_hours": hours,
        "effective_ens_kwh": hours,
    }
    assert_all_engines_give(network, expected)


@pytest.mark.parametrize("name", ["exponential", "lognormal"])
def test_a_normal_tolerable_time_is_cut_at_zero(name):
    cv, repair = REPAIRS[name]
    columns = {"repair_distribution": name, "repair_cv": cv}
    network = network_of(
        **one_line(0.2, MEAN_HOURS, tolerable_hours=2.0, tolerable_sd_hours=3.0, **columns)
    )

    def mean_of(value):
        weighted = lambda d: value(d) * stats.norm.cdf(d, 2, 3) * repair.pdf(d)  # noqa: E731
        return 0.2 * integrate.quad(weighted, 0, np.inf)[0]

    expected = {"effective_saifi": mean_of(lambda _: 1), "effective_saidi_hours": mean_of(float)}
    assert_all_engines_give(network, expected)


def test_a_components_tolerable_time_beats_a_load_points_which_beats_its_sectors():
    fixed = {"repair_distribution": "fixed"}
    tables = one_line(1, 5, **fixed)
    tables["components"].append(line("Bus", "A", None, 10, 5, tolerable_hours=6.0, **fixed))
    tables["load_points"] = [
        load("own", "A", sector="homes", tolerable_hours=4.0),
        load("of_sector", "A", sector="homes"),
        load("none", "A"),
    ]
    result = assess(network_of(**tables, sectors=[{"sector": "homes", "tolerable_hours": 5.0}]))
    effective = by_id(result.load_points, "effective_failures_per_year")
    assert effective == {"own": 1, "of_sector": 0, "none": 1}


def test_rts79_has_its_published_load_factor_and_peak_hour():
    loads = pl.DataFrame({"sector": [None], "load_curve": [None]}).cast(pl.String)
    _, [curve] = curves_of(loads, network_of(**one_line(1, 1)).load_curves)
    assert curve[:8736].mean() / curve.max() == pytest.approx(0.614, abs=0.0005)
    assert divmod(int(curve.argmax()), 168) == (50, 24 + 17)  # week 51, Tuesday, 17:00


def test_load_curves_change_single_outages_but_not_the_mean():
    tables = one_line(0.05, 1, repair_distribution="fixed", load_point={"sector": "pump", "kw": 10})
    curve = [{"curve": "pump", "hour": hour, "load": float(hour < 6)} for hour in range(24)]
    result = simulate(network_of(**tables, load_curves=curve), years=400_000, load_curves=True)
    assert abs(result.system.ens_kwh - 0.05 * 10) < 4 * result.standard_error.ens_kwh
    energy = result.distribution.yearly.filter(saifi=1)["ens_kwh"]
    assert energy.max() == pytest.approx(40)
    error = math.sqrt(17 / 24 * 7 / 24 / len(energy))
    assert (energy < 1e-9).mean() == pytest.approx(17 / 24, abs=4 * error)

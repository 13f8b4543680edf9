"""What both simulators promise: honest errors, repeatability, stopping, and distributions."""

import math

import numpy as np
import pytest
from scipy import stats

from outagelab.api.assess import assess
from outagelab.api.networks import load_network
from outagelab.api.simulate import simulate
from outagelab.engines.blocks import plan_blocks
from outagelab.errors import InputError
from outagelab.prediction import years as yearly_module
from outagelab.prediction.prepare import prepare
from outagelab.prediction.sampling import Sampling
from outagelab.prediction.simulation import run_simulation
from outagelab.prediction.study import Study
from tests.prediction.networks import by_id, line, network_of, one_line, random_tables

LENGTHS = [{"years": 60_000}, {"trials": 200_000}]


@pytest.fixture(scope="module")
def bus2():
    return load_network("rbts_bus2")


@pytest.mark.parametrize("length", LENGTHS)
def test_the_same_seed_gives_the_same_result_on_any_number_of_threads(bus2, length):
    one, three = (simulate(bus2, seed=7, threads=threads, **length) for threads in (1, 3))
    assert one.to_dict() == three.to_dict()
    assert simulate(bus2, seed=8, **length).system != one.system


@pytest.mark.parametrize("length", [{"years": 3000}, {"method": "multinomial", "trials": 6000}])
def test_the_intervals_cover_the_exact_value_95_times_in_100(length):
    prepared, runs = prepare(load_network("four_load_feeder"), Study()), 300
    exact = {"saifi": 1.153333, "saidi_hours": 1.795, "caidi_hours": 1.556358, "ens_kwh": 25_050}
    covered = dict.fromkeys(exact, 0)
    for seed in range(runs):
        interval = run_simulation(prepared, Sampling(seed=seed, threads=1, **length))[0].interval
        for index, value in exact.items():
            covered[index] += getattr(interval.low, index) <= value <= getattr(interval.high, index)
    fewest, most = stats.binom.interval(0.999, runs, 0.95)
    assert all(fewest <= count <= most for count in covered.values()), covered


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("length", [{"years": 100_000}, {"trials": 100_000}])
def test_the_three_engines_agree_on_random_networks(seed, length):
    network = network_of(**random_tables(seed, loops=seed % 3, rate=0.02))
    exact, result = assess(network).system, simulate(network, seed=seed, **length)
    for index in ("saifi", "saidi_hours", "caidi_hours", "ens_kwh"):
        gap = getattr(result.system, index) - getattr(exact, index)
        assert abs(gap) < 4 * getattr(result.standard_error, index)


@pytest.mark.parametrize("length", LENGTHS)
def test_the_components_and_the_trace_add_up_to_the_system(bus2, length):
    result = simulate(bus2, **length)
    for index in ("saifi", "saidi_hours", "ens_kwh"):
        assert result.components[index].sum() == pytest.approx(getattr(result.system, index))
        assert result.convergence[index][-1] == pytest.approx(getattr(result.system, index))
    assert result.components["failures_per_year"].sum() * result.years == pytest.approx(
        result.failures_simulated
    )
    assert result.convergence.height > 10
    assert result.convergence["samples"].is_sorted()


@pytest.mark.parametrize("method", ["sequential", "multinomial"])
def test_a_run_stops_soon_after_it_is_precise_enough(bus2, method):
    result = simulate(bus2, method=method, precision=0.02)
    assert result.stopped_by == "precision"
    assert 0.015 < result.standard_error.saidi_hours / result.system.saidi_hours <= 0.02


def test_a_precision_that_is_not_reached_is_reported(bus2):
    result = simulate(bus2, years=2000, precision=0.001)
    assert result.stopped_by == "length"
    assert "precision" in result.notes[0]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_gives_the_result_of_the_years_that_were_done(bus2, threads):
    shares = []

    def press_ctrl_c(share):
        shares.append(share)
        if len(shares) == 12:
            raise KeyboardInterrupt

    options = {"threads": threads, "targets": {"saifi": 0.5}}
    stopped = simulate(bus2, years=10**9, progress=press_ctrl_c, **options)
    whole = simulate(bus2, years=int(stopped.years), **options)
    assert stopped.stopped_by == "interrupted"
    assert shares == sorted(shares)
    assert stopped.system == whole.system
    assert stopped.to_dict()["distribution"] == whole.to_dict()["distribution"]


def test_blocks_cover_the_run_and_stay_small():
    blocks = list(plan_blocks(1, 1_000_003, 10, 5000))
    assert [block.first_sample for block in blocks[1:]] == [
        block.first_sample + block.samples for block in blocks[:-1]
    ]
    assert sum(block.samples for block in blocks) == 1_000_003
    assert max(block.samples for block in blocks) == 5000


def test_the_years_kept_are_bounded_but_targets_count_all(monkeypatch):
    monkeypatch.setattr(yearly_module, "MOST_YEARS_KEPT", 500)
    result = simulate(network_of(**one_line(2, 0.001)), years=50_000, targets={"saifi": 3})
    assert result.distribution.yearly.height == result.distribution.years == 500
    chance = stats.poisson.sf(3, 2)
    [(_, _, found, error)] = result.distribution.targets.rows()
    assert error == pytest.approx(math.sqrt(chance * (1 - chance) / 50_000), rel=0.05)
    assert abs(found - chance) < 4 * error


def test_yearly_interruptions_are_poisson():
    distribution = simulate(network_of(**one_line(3, 0.001)), years=100_000).distribution
    saifi = distribution.percentiles.filter(index="saifi").row(0, named=True)
    percents = (10, 25, 50, 75, 90, 95)
    assert [saifi[f"p{p}"] for p in percents] == [stats.poisson.ppf(p / 100, 3) for p in percents]
    histogram = distribution.histogram.filter(index="saifi")
    assert histogram["share"].sum() == pytest.approx(1)
    assert histogram["share"][0] == pytest.approx(math.exp(-3), abs=4 * math.sqrt(0.05 / 100_000))


def test_mean_up_and_down_times_are_those_of_the_component():
    result = simulate(network_of(**one_line(50, 100)), years=4000)
    error = 1 / math.sqrt(result.failures_simulated)
    assert by_id(result.load_points, "mean_down_hours")["A"] == pytest.approx(100, rel=4 * error)
    assert by_id(result.load_points, "mean_up_years")["A"] == pytest.approx(1 / 50, rel=4 * error)


def test_ageing_shows_year_by_year():
    weibull = {"ageing": "weibull", "weibull_shape": 3.0, "weibull_scale_years": 10.0}
    network = network_of(**one_line(0, 0.01, **weibull, age_years=10.0, renewed_on_failure=False))
    result = simulate(network, years=200_000, horizon_years=5)
    expected = np.diff((np.arange(10, 16) / 10) ** 3)
    means = result.distribution.by_year.filter(index="saifi")["mean"].to_numpy()
    assert np.all(np.abs(means - expected) < 4 * np.sqrt(expected / 40_000))
    assert assess(network, horizon_years=5).system.saifi == pytest.approx(expected.mean())


def test_a_network_without_customers_has_no_indices_but_loses_energy():
    network = network_of(**one_line(2, 3, load_point={"customers": 0}))
    for result in (assess(network), simulate(network, years=500), simulate(network, trials=50)):
        assert result.system.saifi is result.system.caidi_hours is result.system.asai is None
        assert result.system.ens_kwh > 0


def test_a_single_year_has_no_standard_error(bus2):
    assert simulate(bus2, years=1).to_dict()["standard_error"]["saifi"] is None


def test_faults_that_interrupt_nobody_give_zero():
    tables = one_line(0, 1)
    tables["components"].append(line("Adrift", "X", "Y", 1, 1))
    result = simulate(network_of(**tables), years=100)
    assert (result.system.saifi, result.system.caidi_hours) == (0, None)
    assert "No source can reach Adrift" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"years": 0}, "--years"),
        ({"years": 1.5}, "--years"),
        ({"seed": -1}, "--seed"),
        ({"threads": 10**6}, "--threads"),
        ({"precision": 5}, "such as 0.01"),
        ({"method": "multinomial", "years": 10}, "--trials"),
        ({"method": "sequential", "trials": 10}, "--years"),
        ({"targets": {"saidi": 2}}, "Did you mean"),
        ({"targets": {"cost": 2}}, "cost table"),
        ({"horizon_years": 0}, "--horizon-years"),
        ({"momentary_minutes": math.nan}, "--momentary-minutes"),
    ],
)
def test_impossible_options_are_refused(bus2, options, words):
    with pytest.raises(InputError, match=words):
        simulate(bus2, **options)

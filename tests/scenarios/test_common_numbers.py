"""Paired simulation: each side keeps its own law, and the interval covers the true change."""

import math
import pickle
from functools import reduce
from operator import add

import numpy as np
import pytest
from scipy import stats

from outagelab.api.compare import compare
from outagelab.api.studies import prepare_study
from outagelab.decisions.comparison.paired import difference_of, paired_engine, simulate_paired
from outagelab.engines.blocks import Block, plan_blocks
from outagelab.prediction.sampling import Sampling
from tests.scenarios.examples import REPAIRED_WEIBULL, WEIBULL, chain, change, scenario

A = {"id": "A"}
BRIEF = {"repair_hours": 0.01}  # so that outages never overlap, and the analytic mean is exact
BATHTUB = {"ageing": "bathtub", "expected_life_years": 4.0}
RENEWED = WEIBULL | {"weibull_per_km": False, "weibull_scale_years": 2.0}
HALVED = change("scale_rate", A, factor=0.5)


def row(result, index):
    return result.scenarios[0].indices.filter(index=index).row(0, named=True)


def test_the_interval_covers_the_true_change_95_times_in_100():
    sides = [prepare_study("rbts_bus2", scenario=name) for name in (None, "case_3")]
    before, after = (0.24821, 3.61259), (0.168739, 1.524334)
    truth = {
        "saifi": (before[0], after[0]),
        "saidi_hours": (before[1], after[1]),
        "caidi_hours": (before[1] / before[0], after[1] / after[0]),
    }
    runs, hits = 100, dict.fromkeys([*truth, "percent"], 0)
    engine, models = paired_engine(sides), [side.model for side in sides]
    for seed in range(runs):
        blocks = plan_blocks(seed, 3000, engine.smallest_block, engine.largest_block)
        contrast = reduce(add, (engine(block).contrasts[0] for block in blocks))
        found = difference_of(*models, [contrast]).uncertainty
        if seed == 0:  # a whole run gives the same, but spends far longer on its tables
            whole = simulate_paired(sides, Sampling(years=3000, seed=0, threads=1))
            np.testing.assert_equal(whole.differences[0].uncertainty, found)
        for name, (old, new) in truth.items():
            hits[name] += found[name][1] <= new - old <= found[name][2]
        hits["percent"] += (
            found["saifi"][3] <= 100 * (after[0] / before[0] - 1) <= found["saifi"][4]
        )
    assert min(hits.values()) >= stats.binom.ppf(0.001, runs, 0.95), hits


def test_thinning_gives_the_variance_of_the_faults_that_are_averted():
    result = compare(chain(BRIEF, BRIEF), scenario(change("scale_rate", factor=0.9)), years=100_000)
    saifi = row(result, "saifi")
    assert saifi["standard_error"] == pytest.approx(math.sqrt(0.05 / 100_000), rel=0.03)
    before, after = (
        side.distribution.yearly["saifi"] for side in (result.before, result.scenarios[0].after)
    )
    assert (after <= before).all()


@pytest.mark.parametrize(
    ("first", "changed"),
    [
        (REPAIRED_WEIBULL | {"age_years": 20.0}, change("renew", A)),
        (REPAIRED_WEIBULL | {"age_years": 20.0}, change("change_type", A, to="cable")),
        (RENEWED | {"age_years": 3.0}, HALVED),
        (RENEWED | {"age_years": 3.0, "expected_life_years": 1.5}, HALVED),
        (RENEWED, HALVED),
        (RENEWED, change("set_ageing", A, ageing="constant")),
        (BATHTUB, change("set_ageing", A, ageing="overloaded_skewed")),
        (BATHTUB | {"age_years": 3.5}, change("set_ageing", A, ageing="constant")),
        (BATHTUB, change("scale_rate", {"id": "B"}, factor=3)),
        ({}, change("set_ageing", A, **BATHTUB, age_years=0)),
    ],
)
def test_each_side_keeps_its_own_mean_under_ageing(first, changed):
    network, own = chain(first | BRIEF, BRIEF), scenario(changed, study={"horizon_years": 3})
    exact, sampled = compare(network, own), compare(network, own, years=90_000, threads=1)
    pairs = (exact.before, sampled.before), (exact.scenarios[0].after, sampled.scenarios[0].after)
    for truth, estimate in pairs:
        assert abs(estimate.system.saifi - truth.system.saifi) < 4 * estimate.standard_error.saifi
    gap = row(sampled, "saifi")["change"] - row(exact, "saifi")["change"]
    assert abs(gap) < 4 * row(sampled, "saifi")["standard_error"]
    assert any("drawn apart" in note for note in sampled.notes) == (first is RENEWED)


@pytest.mark.parametrize("first", [BATHTUB, RENEWED | {"age_years": 3.0}])
def test_less_hazard_never_has_more_failures(first):
    result = compare(chain(first | BRIEF, BRIEF), scenario(HALVED), years=5000)
    before, after = (
        side.distribution.yearly["saifi"] for side in (result.before, result.scenarios[0].after)
    )
    assert (after <= before).all() and (after < before).any()


def test_a_long_repair_is_long_under_either_distribution():
    other = change("set_failures", repair_distribution="lognormal", repair_cv=1)
    result = compare(chain(), scenario(other), years=20_000)
    hours = row(result, "saidi_hours")
    assert abs(hours["change"]) < 4 * hours["standard_error"]
    assert hours["standard_error"] < 0.3 * result.before.standard_error.saidi_hours


def test_more_customers_alone_change_no_index_per_customer():
    growth = scenario(change("grow_load", factor=2, customers_factor=3))
    result = compare(chain(), growth, years=2000)
    assert (row(result, "saidi_hours")["low"], row(result, "saidi_hours")["high"]) == pytest.approx(
        (0, 0), abs=1e-6
    )
    assert row(result, "ens_kwh")["percent_low"] == pytest.approx(100)


def test_a_rare_difference_is_flagged():
    result = compare(chain(), scenario(change("scale_rate", factor=0.999)), years=1000)
    assert any("too few to trust" in note for note in result.notes)


def test_threads_do_not_change_the_result(cli):
    command = ("compare", "mesh25", "tolerable_time", "no_overloads", "--years", 5000, "--json")
    one, two = (cli(*command, "--threads", threads).json for threads in (1, 2))
    assert one == two
    assert one["scenarios"][1]["convergence"][-1]["years"] == 5000


def test_the_engine_can_be_sent_to_another_process():
    names = (None, "s3_overloaded_skewed")
    engine = paired_engine([prepare_study("bathtub_feeders", scenario=name) for name in names])
    block = Block(seed=1, number=0, first_sample=0, samples=500)
    here, there = (
        engine(block),
        pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(engine))(block))),
    )
    assert here.contrasts[0].differing > 0
    np.testing.assert_array_equal(
        here.contrasts[0].moments.scatter, there.contrasts[0].moments.scatter
    )


def test_an_interrupted_run_keeps_the_same_years_on_every_side():
    def interrupt(share):
        if share > 0.3:
            raise KeyboardInterrupt

    result = compare("rbts_bus2", "case_2", years=20_000, progress=interrupt)
    after = result.scenarios[0].after
    assert result.before.stopped_by == "interrupted"
    assert result.before.years == after.years == after.distribution.years < 20_000

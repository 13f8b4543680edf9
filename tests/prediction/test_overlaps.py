"""Overlapping faults: the sequential engine, the cut sets, a plain simulator and closed forms."""

import random
from itertools import combinations

import numpy as np
import pytest
from polars.testing import assert_frame_equal

from outagelab.api.assess import assess
from outagelab.api.simulate import simulate
from outagelab.engines.blocks import Block
from outagelab.engines.sequential.arrivals import Draws
from outagelab.engines.sequential.company import Company
from outagelab.engines.sequential.engine import Sequential
from outagelab.prediction.prepare import prepare
from outagelab.prediction.study import Study
from tests.prediction import plain_simulator
from tests.prediction.brute_force import AT_ONCE, Wires
from tests.prediction.networks import (
    by_id,
    device,
    line,
    load,
    network_of,
    random_tables,
    source,
    tie,
    two_feeders,
)


def replay(tables, faults):
    """Interruptions and hours at each load point when the engine lives through these faults."""
    # The rates only drew the faults, and are too high for a network to be accepted with.
    rows = [
        row | {"failures_per_year": row["failures_per_year"] / 100} for row in tables["components"]
    ]
    prepared = prepare(network_of(**tables | {"components": rows}), Study())
    names = prepared.components["id"].gather(prepared.modes["component"]).to_list()
    draws = Draws(
        np.array([fault.start for fault in faults]),
        np.array([names.index(fault.component["id"]) for fault in faults]),
        np.array([(f.repaired - f.start) / f.component["repair_hours"] for f in faults]),
        np.zeros(0),
    )
    ours = Sequential(prepared.model)
    by_load = ours.yearly_sums(ours.live_through(draws, Block(0, 0, 0, 50)).totals, 1).by_load
    return dict(zip(prepared.layout.load_points["id"], by_load[:, :2], strict=True))


def assert_same_history(tables, hours, seed):
    faults = plain_simulator.draw_faults(tables, hours, random.Random(seed))
    ours = replay(tables, faults)
    for name, spans in plain_simulator.interruptions(tables, faults).items():
        plain = [len(spans), sum(end - start for start, end in spans)]
        assert ours[name] == pytest.approx(plain, abs=1e-5), name


@pytest.mark.parametrize("seed", range(40))
def test_the_same_faults_darken_the_same_loads_on_random_networks(seed):
    tables = random_tables(seed, loops=seed % 4, doubtful=0, islands=False, rate=400)
    for row in tables["devices"]:
        if row.get("normally_open"):
            row["switching_hours"] = 0.0
    assert_same_history(tables, 400, seed)


def test_the_same_faults_darken_the_same_loads_with_a_slow_tie():
    assert_same_history(two_feeders(150, 12, switching_hours=2.0), 8760, seed=1)


def test_agrees_with_a_plain_simulator_that_draws_its_own_faults():
    tables, years = two_feeders(60, 20, switching_hours=2.0), 30
    faults = plain_simulator.draw_faults(tables, years * 8760, random.Random(1))
    customers = {row["id"]: row["customers"] for row in tables["load_points"]}
    yearly = np.zeros((years + 1, 2))
    for name, spans in plain_simulator.interruptions(tables, faults).items():
        for start, end in spans:
            yearly[int(start // 8760)] += np.array([1, end - start]) * customers[name]
    yearly = yearly[:years] / sum(customers.values())
    network = network_of(**tables)
    ours, single = simulate(network, years=1000, seed=1), assess(network).system
    for column, index in enumerate(["saifi", "saidi_hours"]):
        plain_error = yearly[:, column].std(ddof=1) / np.sqrt(years)
        error = np.hypot(plain_error, getattr(ours.standard_error, index))
        assert abs(getattr(ours.system, index) - yearly[:, column].mean()) < 4 * error
        assert abs(getattr(single, index) - yearly[:, column].mean()) > 4 * error


def parallel_lines(rates, hours):
    names = [f"L{number}" for number in range(len(rates))]
    return {
        "components": [
            line(n, "S", "A", r, h) for n, r, h in zip(names, rates, hours, strict=True)
        ],
        "devices": [device("breaker", name, node) for name in names for node in "SA"],
        "load_points": [load("A", "A")],
        "sources": [source("S")],
    }


def assert_within_four_errors(result, saifi, saidi_hours):
    assert abs(result.system.saifi - saifi) < 4 * result.standard_error.saifi
    assert abs(result.system.saidi_hours - saidi_hours) < 4 * result.standard_error.saidi_hours


def test_parallel_lines_follow_the_markov_model():
    rates, hours = np.array([50, 80, 120]), np.array([100, 60, 40])
    all_down = np.prod(rates * hours / (8760 + rates * hours))
    result = simulate(network_of(**parallel_lines(rates, hours)), years=2000, seed=2)
    assert_within_four_errors(result, all_down * 8760 * (1 / hours).sum(), all_down * 8760)


@pytest.mark.parametrize("distribution", ["exponential", "fixed", "rayleigh"])
def test_a_customer_who_is_dark_is_not_interrupted_again(distribution):
    series = [line(n, a, b, 40, 90, repair_distribution=distribution) for n, a, b in ["1SA", "2AB"]]
    network = network_of(components=series, load_points=[load("B", "B")], sources=[source("S")])
    both_up = (8760 / (8760 + 40 * 90)) ** 2
    assert_within_four_errors(
        simulate(network, years=3000, seed=3), 80 * both_up, 8760 * (1 - both_up)
    )


def test_second_order_cut_is_the_textbook_formula():
    result = assess(network_of(**parallel_lines([2, 3], [10, 40]))).system
    assert result.saifi == pytest.approx(2 * 3 * (10 + 40) / 8760)
    assert result.caidi_hours == pytest.approx(10 * 40 / (10 + 40))


def test_third_order_cuts_count_on_request():
    network = network_of(**parallel_lines([2, 3, 4], [10, 40, 20]))
    assert assess(network).system.saifi == 0
    result = assess(network, cut_set_order=3).system
    assert result.saifi == pytest.approx(24 * (10 * 40 + 40 * 20 + 20 * 10) / 8760**2)
    assert result.saidi_hours == pytest.approx(24 * 10 * 40 * 20 / 8760**2)


def test_a_cut_that_holds_a_smaller_one_is_not_counted_again():
    tables = parallel_lines([2, 3], [10, 40])
    tables["components"].append(line("Bus", "A", None, 0.1, 5))
    network = network_of(**tables)
    assert assess(network, cut_set_order=3).system.saifi == pytest.approx(0.1 + 6 * 50 / 8760)


def test_a_tie_backs_up_a_loop():
    tables = parallel_lines([20, 30], [2, 6])
    tables["components"].append(line("Tie", "A", "T"))
    tables["devices"].append(tie("Tie", "T", switching_hours=1.0))
    tables["sources"].append(source("T"))
    network = network_of(**tables)
    exact = assess(network).system
    assert exact.caidi_hours == pytest.approx(1.5 * (1 - np.exp(-1 / 1.5)))
    simulated = simulate(network, years=20_000, seed=4)
    assert (
        abs(simulated.system.caidi_hours - exact.caidi_hours)
        < 4 * simulated.standard_error.caidi_hours
    )


def test_two_sources_that_fail_are_a_cut_set():
    sources = [source(node, failures_per_year=2.0, repair_hours=30.0) for node in "ST"]
    lines = [line("1", "S", "A"), line("2", "T", "A")]
    result = assess(network_of(components=lines, load_points=[load("A", "A")], sources=sources))
    assert result.system.saidi_hours == pytest.approx(60 * 60 / 8760)
    assert by_id(result.components, "saidi_hours")["grid_S"] == pytest.approx(30 * 60 / 8760)


@pytest.mark.parametrize("seed", range(12))
def test_cut_sets_give_what_the_plain_search_of_pairs_gives(seed):
    """With no switching, U is the sum over pairs that darken a load only together."""
    tables = random_tables(seed, loops=3, doubtful=0, islands=False)
    for row in tables["devices"]:
        row["switching_hours"] = 1000.0
        row["kind"] = "breaker" if row["kind"] == "switch" and seed % 2 else row["kind"]
    wires, hours = Wires(tables), {row["id"]: 0.0 for row in tables["load_points"]}
    out = {
        row["id"]: row["failures_per_year"] * row["repair_hours"] for row in tables["components"]
    }
    zone = {name: wires.faulted(name, wires.tripped(name, set()), AT_ONCE) for name in out}
    alone = {name: wires.supplied(zone[name], set(), AT_ONCE) for name in out}
    for one, other in combinations(out, 2):
        lost = (alone[one] & alone[other]) - wires.supplied(zone[one] | zone[other], set(), AT_ONCE)
        for row in tables["load_points"]:
            hours[row["id"]] += (row["node"] in lost) * out[one] * out[other] / 8760
    network = network_of(**tables)
    first, second = (assess(network, cut_set_order=order).load_points for order in (1, 2))
    added = second["outage_hours_per_year"] - first["outage_hours_per_year"]
    assert added.to_list() == pytest.approx(list(hours.values()), abs=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_the_short_cut_for_lone_faults_changes_nothing(seed, monkeypatch):
    tables = random_tables(seed, loops=seed % 3, rate=10)
    tables["failure_modes"] = [{"type": "line", "kind": "temporary", "failures_per_year": 2.0}]
    options = {"years": 100, "momentary_minutes": 30 if seed % 2 else None}
    quick = simulate(network_of(**tables), **options)
    monkeypatch.setattr(Company, "__call__", lambda _, faults: np.ones(len(faults.cell), bool))
    listed = simulate(network_of(**tables), **options)
    assert_frame_equal(quick.load_points, listed.load_points)
    assert_frame_equal(quick.components, listed.components)
    assert_frame_equal(quick.distribution.yearly, listed.distribution.yearly)

"""`plan` against known best plans and against trying every plan with the full engine."""

from itertools import combinations

import polars as pl
import pytest

from outagelab.api.assess import assess
from outagelab.api.compare import compare
from outagelab.api.networks import load_network
from outagelab.api.plan import plan
from tests.prediction.networks import device, line, load, network_of, source, two_feeders
from tests.scenarios.examples import REPAIRED_WEIBULL, chain, change, scenario

BEST_RECLOSERS = {
    1: ({"832-858"}, 6.06692),
    2: ({"834-860", "834-842"}, 5.47035),
    3: ({"834-860", "834-842", "816-818"}, 4.89274),
}


def measures(*rows):
    return pl.DataFrame([row | {"currency": "GBP"} for row in rows], infer_schema_length=None)


@pytest.mark.parametrize(
    ("search", "named"), [("auto", "exhaustive"), ("greedy", "greedy_with_exchanges")]
)
@pytest.mark.parametrize("count", BEST_RECLOSERS)
def test_the_best_reclosers_on_ieee34(count, search, named):
    result, (places, saidi_hours) = (
        plan("ieee34", devices=count, search=search),
        BEST_RECLOSERS[count],
    )
    assert (result.search, set(result.steps["item"])) == (named, places)
    assert result.after.saidi_hours == pytest.approx(saidi_hours, abs=5.1e-6)
    if search == "auto":
        best = [6.98161, *(hours for _, hours in BEST_RECLOSERS.values())][: count + 1]
        assert result.curve["value"].to_list() == pytest.approx(best, abs=5.1e-6)


def test_adding_to_the_best_single_recloser_misses_the_best_pair():
    result = plan("ieee34", devices=1, scenario="one_recloser")
    assert result.after.saidi_hours == pytest.approx(5.48931, abs=5.1e-6)
    assert assess("ieee34", scenario=result.scenario).system == result.after


@pytest.fixture(scope="module")
def paper():
    return compare("rbts_bus2", "case_2", costs="uk_2013").scenarios[0]


@pytest.mark.parametrize("objective", ["saidi", "saifi", "cost"])
def test_at_the_cost_of_case_2_the_plan_does_at_least_as_well(cli, paper, objective):
    assert paper.capital_cost == 10.25 * 120_000 + 3 * 25_000 + 60_000
    options = ("--objective", objective, "--costs", "uk_2013", "--out", "plan.toml", "--json")
    result = cli("plan", "rbts_bus2", "--budget", paper.capital_cost, *options).json
    index = result["index"]
    assert result["spend"] == pytest.approx(result["capital_cost"])
    assert result["spend"] <= paper.capital_cost
    assert result["after"][index] <= getattr(paper.after.system, index)
    assert result["curve"][-1]["value"] == pytest.approx(result["after"][index])
    again = cli("assess", "rbts_bus2", "--scenario", "plan.toml", "--costs", "uk_2013", "--json")
    assert again.json["system"] == result["after"]


def test_an_exhaustive_plan_is_the_best_that_the_full_engine_finds():
    network = load_network("four_load_feeder")
    lines = network.components["id"].to_list()[:3]
    options = [(3, change("add_device", {"id": name}, kind="recloser")) for name in lines[1:]]
    options += [(2, change("scale_rate", {"id": name}, factor=0.5)) for name in lines]
    options += [(4, change("scale_repair", {"id": lines}, factor=0.2))]
    best = min(
        assess(network, scenario=scenario(*(one for _, one in chosen))).system.ens_kwh
        for count in (2, 3, 4)
        for chosen in combinations(options, count)
        if 7 <= sum(cost for cost, _ in chosen) <= 9
    )
    ids = ";".join(lines)
    table = measures(
        {
            "action": "add_device",
            "kind": "recloser",
            "select_id": ";".join(lines[1:]),
            "capital_cost": 3,
        },
        {"action": "scale_rate", "factor": 0.5, "select_id": ids, "capital_cost": 2},
        {
            "action": "scale_repair",
            "factor": 0.2,
            "select_id": ids,
            "capital_cost": 4,
            "together": True,
        },
    )
    result = plan(network, budget=9, measures=table, objective="ens")
    assert result.search == "exhaustive"
    assert result.after.ens_kwh == pytest.approx(best)


def test_exchanges_find_a_tie_and_a_switch_that_do_nothing_alone():
    network = network_of(
        components=[
            line("A", "S", "N1", 1, 5),
            line("B", "N1", "N2"),
            line("C", "S", "N3", 0.01, 5),
        ],
        devices=[device("breaker", "A", "S"), device("breaker", "C", "S")],
        load_points=[load("P", "N2"), load("Q", "N3")],
        sources=[source("S")],
    )
    table = measures(
        {"action": "add_device", "kind": "switch", "capital_cost": 1},
        {"action": "add_tie", "from_node": "N3", "to_node": "N2", "capital_cost": 1},
        {"action": "scale_rate", "factor": 0.9, "capital_cost": 1},
    )
    result = plan(network, budget=2, measures=table, search="greedy")
    assert set(result.steps["item"]) == {"B", "tie-N3-N2"}
    assert result.after.saidi_hours == pytest.approx((1 + 0.05) / 2)


def test_one_large_measure_beats_a_small_one_with_a_better_ratio():
    table = measures(
        {"action": "scale_rate", "factor": 0.8, "select_id": "A", "capital_cost": 1},
        {"action": "scale_repair", "factor": 0.1, "select_id": "B", "capital_cost": 10},
    )
    assert plan(chain(), budget=10, measures=table, search="greedy").steps["item"].to_list() == [
        "B"
    ]


def test_an_exchange_puts_a_dearer_device_in_the_place_of_a_cheaper():
    table = measures(
        {"action": "add_device", "kind": "switch", "select_id": "B", "capital_cost": 1},
        {"action": "add_device", "kind": "fuse", "select_id": "B", "capital_cost": 2},
    )
    network = chain(load_points=[load("P1", "N1"), load("P2", "N2")])
    result = plan(network, budget=2, measures=table, search="greedy")
    assert result.after.saidi_hours == pytest.approx((0.8 + 2) / 2)


def test_yearly_costs_count_at_their_present_value():
    table = measures({"action": "scale_rate", "factor": 0.5, "yearly_cost_per_km": 1})
    result = plan(chain(), budget=25, measures=table, discount_rate=0, life_years=10)
    assert result.steps.select("item", "spend").rows() == [("A", 20)]
    assert (result.capital_cost, result.yearly_cost) == (0, 2)


def test_a_budget_and_a_number_of_devices_both_hold():
    table = measures(
        {"action": "automate_device", "capital_cost": 1},
        {"action": "scale_rate", "factor": 0.99, "capital_cost": 1},
    )
    result = plan(network_of(**two_feeders(1, 5)), budget=4, devices=1, measures=table)
    assert sorted(result.steps["action"]) == ["automate_device", *["scale_rate"] * 3]


def test_renewal_is_weighed_over_the_horizon_which_the_scenario_keeps():
    network = chain(*(REPAIRED_WEIBULL | {"age_years": age} for age in (5.0, 20.0)))
    table = measures({"action": "renew", "capital_cost": 1})
    result = plan(network, budget=1, measures=table, objective="saifi", horizon_years=10)
    assert result.steps.select("item", "benefit").rows() == [("B", pytest.approx(0.4))]
    assert assess(network, scenario=result.scenario).system == result.after


def test_a_plan_takes_nothing_that_does_not_help(cli):
    result = plan(chain(), devices=3)
    assert result.steps.is_empty() and result.after == result.before
    assert any("No measure" in note for note in result.notes)
    poor = cli("plan", "ieee34", "--budget", 10)
    assert poor.status == 0 and "the cheapest measure costs" in poor.err


def test_the_command_says_which_search_it_made(cli):
    assert "The search was exhaustive" in cli("plan", "ieee34", "--devices", 1).out
    shown = cli("plan", "ieee34", "--budget", 25_000, "--search", "greedy").out
    assert "greedy with exchanges" in shown and "Benefit against spend" in shown

"""Each kind of change, on a network small enough to work out by hand."""

import math

import pytest

from outagelab.api.assess import assess
from outagelab.api.compare import compare
from outagelab.api.scenarios import apply_scenario
from tests.prediction.networks import device, load, network_of, two_feeders
from tests.scenarios.examples import REPAIRED_WEIBULL, chain, change, problems_of, scenario

A, B = {"id": "A"}, {"id": "B"}
TREES = {"cause": "trees", "failures_per_year": 1.0, "repair_hours": 3.0}
OVERLOAD = {"kind": "overload", "overload_probability": 0.001, "cycle_hours": 8760 / 0.999}
OVERLOAD_HOURS = 8.76 / 0.999
AGED = REPAIRED_WEIBULL | {"age_years": 20.0}  # (21^2 - 20^2) / 100 = 0.41 failures next year
TWO_LOADS = [load("P1", "N1"), load("P2", "N2")]


def indices(network, *changes):
    system = assess(network, scenario=scenario(*changes)).system
    return pytest.approx((system.saifi, system.saidi_hours))


@pytest.mark.parametrize(
    "old",
    [
        {},
        {"first": {"failures_per_year": 7.0, "repair_hours": 1.0}},
        {"first": AGED, "failure_modes": [TREES | {"component": "A"}]},
    ],
    ids=["from its type", "its own rate", "fitted ageing and causes"],
)
def test_a_change_of_type_leaves_nothing_of_the_old_failures(old):
    assert indices(chain(**old), change("change_type", A, to="cable")) == (0.32, 0.2 + 1.2)


def test_a_change_of_type_swaps_the_types_failure_modes_whatever_came_before():
    modes = [TREES | {"type": "overhead"}, TREES | {"type": "cable", "cause": "digging"}]
    network = chain(second={"type": "cable"}, failure_modes=modes)
    changes = change("scale_rate", factor=2), change("change_type", A, to="cable")
    causes = assess(network, scenario=scenario(*changes)).causes
    assert dict(causes.select("id", "saifi").rows()) == pytest.approx(
        {"equipment": 0.02 + 0.06, "digging": 1 + 2}
    )


def test_a_type_can_be_defined_in_the_scenario():
    covered = change("add_type", type="covered", failures_per_km_year=0.05, repair_hours=2)
    assert indices(chain(), covered, change("change_type", to="covered")) == (0.25, 0.5)


@pytest.mark.parametrize(
    ("tables", "rate", "hours"),
    [
        ({}, 0.2, 0.8),
        ({"first": {"failures_per_year": 1.0}}, 1, 4),
        ({"first": AGED}, 0.41, 1.64),
        ({"first": {"ageing": "bathtub", "expected_life_years": 30.0}}, 0.2, 0.8),
        ({"failure_modes": [TREES | {"component": "A"}]}, 1.2, 3.8),
        ({"failure_modes": [OVERLOAD | {"component": "A"}]}, 1.2, 0.8 + OVERLOAD_HOURS),
    ],
    ids=["type", "own", "weibull", "bathtub", "listed", "overload cycle"],
)
def test_a_rate_is_scaled_wherever_it_comes_from(tables, rate, hours):
    halved = change("scale_rate", A, factor=0.5)
    assert indices(chain(**tables), halved, halved) == (0.3 + rate / 4, 1.2 + hours / 4)


def test_scaling_a_mode_of_the_type_spares_the_other_components_and_causes():
    network = chain(failure_modes=[TREES | {"type": "overhead"}])
    assert indices(network, change("scale_rate", A, factor=0, cause="trees")) == (1.5, 5)


def test_planned_outages_are_scaled_only_on_request():
    network = chain(failure_modes=[TREES | {"component": "A", "kind": "maintenance"}])
    assert indices(network, change("scale_rate", factor=0)) == (1, 3)
    assert indices(network, change("scale_rate", A, factor=0, failure_kind="maintenance")) == (
        0.5,
        2,
    )


def test_repair_times_are_scaled_once_each_spares_and_listed_modes_too():
    modes = [TREES | {"component": "A"}, {"component": "A", "failures_per_year": 1.0}]
    network = chain(second={"spare_kept": True, "replace_hours": 1.0}, failure_modes=modes)
    assert indices(network, change("scale_repair", factor=0.5)) == (2.5, (0.8 + 3 + 4 + 0.3) / 2)


def test_renewal_resets_the_age_and_charges_only_what_ages():
    renewal = change("renew", {"min_age_years": 10}, capital_cost_per_item=5)
    result = compare(chain(AGED, {"age_years": 50.0}), scenario(renewal, currency="EUR"))
    assert result.scenarios[0].after.system.saifi == pytest.approx(0.01 + 0.3)
    assert result.scenarios[0].capital_cost == 5
    assert any("leaves out 1 of 2" in note for note in result.notes)


def test_spares_say_which_causes_they_cannot_help():
    network = chain(failure_modes=[TREES | {"component": "A"}])
    result = assess(network, scenario=scenario(change("keep_spares", A, replace_hours=1)))
    assert result.system.saidi_hours == pytest.approx(0.2 + 3 + 1.2)
    assert any("trees" in note for note in result.notes)


def test_overload_and_maintenance_replace_what_is_listed():
    network = chain(failure_modes=[TREES | {"type": "overhead", "kind": "maintenance"}])
    overload = change("set_overload", B, overload_probability=0.001, cycle_hours=8760 / 0.999)
    maintenance = change("set_maintenance", A, outages_per_year=0.5, outage_hours=8)
    assert indices(network, overload, maintenance) == (3, 2 + 3 + 4 + OVERLOAD_HOURS)


def test_own_failures_and_ageing_can_be_set():
    own = change("set_failures", B, failures_per_year=1, repair_hours=1)
    assert indices(chain(), own, change("set_ageing", A, **AGED)) == (1.41, 2.64)


@pytest.mark.parametrize(("end", "expected"), [(None, (0.35, 1.4)), ("load", (0.5, 2))])
def test_a_device_goes_to_the_end_toward_the_source_however_the_line_is_written(end, expected):
    added = change("add_device", B, kind="fuse", end=end)
    assert indices(chain(load_points=TWO_LOADS), added) == expected


def test_devices_can_be_automated_weakened_and_removed():
    devices = [device("breaker", "A", "S"), device("fuse", "B", "N1")]
    network, fuse = chain(load_points=TWO_LOADS, devices=devices), {"kind": "fuse"}
    as_switch = change("set_device", fuse, kind="switch")
    assert indices(network, as_switch) == (0.5, (0.8 + 0.3 + 2) / 2)
    remote = change("automate_device", {"component": "B"})
    assert indices(network, as_switch, remote) == (0.5, (0.8 + 0.015 + 2) / 2)
    weak = change("set_protection", fuse, success_probability=0.5)
    assert indices(network, weak) == (0.425, (0.8 + 0.15 + 2) / 2)
    assert indices(network, change("remove_device", fuse)) == (0.5, 2)


def test_a_tie_that_is_removed_and_added_again_does_what_it_did():
    network = network_of(**two_feeders(1, 5))
    removal = change("remove_device", {"normally_open": True})
    assert indices(network, removal) == (3, (10 * 7 + 20 * 11 + 30 * 15) / 60)
    assert indices(network, removal, change("add_tie", from_node="A3", to_node="B3")) == (3, 7)


def test_an_open_point_can_be_moved_through_a_state_that_is_not_valid():
    opening = change("set_device", {"component": "LA3"}, normally_open=True)
    closing = change("set_device", {"component": "Tie"}, normally_open=False)
    result = assess(network_of(**two_feeders(1, 5)), scenario=scenario(opening, closing))
    assert result.load_points.filter(id="A3")["failures_per_year"].item() == pytest.approx(4)


def test_a_generator_leaves_the_outages_during_its_own():
    generator = change("add_generator", kind="parallel", node="N2", availability=0.9)
    assert indices(chain(), generator) == (0.05, 0.2)


@pytest.mark.parametrize("action", ["set_tolerable_time", "set_tolerable_time_by_component"])
def test_a_tolerable_time_leaves_the_exponential_tail(action):
    system = assess(chain(), scenario=scenario(change(action, tolerable_hours=4))).system
    assert system.effective_saifi == pytest.approx(0.5 / math.e)


def test_load_grows_by_sector():
    loads = [load("P1", "N1", 10, 5, sector="shops", peak_kw=8.0), load("P2", "N2", 10, 5)]
    growth = change("grow_load", {"sector": "shops"}, factor=2, customers_factor=1.5)
    grown = apply_scenario(chain(load_points=loads), scenario(growth)).load_points
    assert grown.select("customers", "average_kw", "peak_kw").rows() == [
        (15, 10, 16),
        (10, 5, None),
    ]


def test_feeders_keep_their_names_when_their_head_device_goes():
    outcome = compare(chain(), scenario(change("remove_device"))).scenarios[0]
    assert outcome.feeders["id"].unique().to_list() == ["breaker_A_S"]


def test_costs_are_for_the_whole_the_items_and_the_length():
    prices = {"capital_cost": 1, "capital_cost_per_item": 10, "capital_cost_per_km": 100}
    cable = change("change_type", to="cable", yearly_cost_per_km=2, **prices)
    outcome = compare(chain(), scenario(cable, currency="eur")).scenarios[0]
    assert (outcome.capital_cost, outcome.yearly_cost, outcome.currency) == (521, 10, "EUR")


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (change("renew"), "does not depend on age"),
        (change("keep_spares"), "no time to fit it is known: A, B"),
        (change("keep_spares", replace_hours=9), "no quicker"),
        (change("change_type", to="cabel"), "Did you mean 'cable'"),
        (change("change_type", to="overhead"), "is that already"),
        (change("scale_rate", factor=2, cause="trees"), "Use one of: equipment"),
        (change("scale_rate", {"id": ["A", "Z"]}, factor=2), "select.id 'Z'"),
        (change("scale_rate", {"min_age_years": 1}, factor=2), "No age is known"),
        (change("scale_rate", {"feeder": "F9"}, factor=2), "matches nothing"),
        (change("set_ageing", age_years=30), "no effect on the ageing"),
        (change("set_ageing", ageing="bathtub"), "expected_life_years"),
        (change("add_device", A, kind="breaker"), "has a breaker already"),
        (change("add_device", A, kind="fuse", node="N2"), "not an end of"),
        (change("automate_device", switching_hours=2), "or less already"),
        (change("automate_device", capital_cost_per_km=1), "no length"),
        (change("set_device", normally_open=True), "no path of closed devices"),
        (change("add_tie", from_node="S", to_node="N22"), "Did you mean 'N2'"),
        (change("add_generator", kind="standby", node="N1"), "has no load point"),
        (change("remove_generator"), "has no generators"),
    ],
)
def test_a_change_that_cannot_do_what_it_says_is_an_error(bad, words):
    harmless = change("grow_load", factor=2)
    problem, *_ = problems_of(apply_scenario, chain(), scenario(harmless, bad, currency="GBP"))
    assert words in str(problem)
    assert problem.field.startswith("change 2")


def test_an_id_that_the_other_conditions_rule_out_is_an_error():
    both = change("scale_rate", {"id": ["A", "B"], "type": "cable"}, factor=2)
    [problem] = problems_of(apply_scenario, chain({"type": "cable"}), scenario(both))
    assert problem.value == "B"


def test_a_rate_cannot_be_set_under_a_weibull():
    own = scenario(change("set_failures", A, failures_per_year=1))
    assert "Weibull" in problems_of(apply_scenario, chain(AGED), own)[0].cause


@pytest.mark.parametrize(
    ("idle", "words"),
    [
        (change("scale_rate", factor=1), "alters nothing"),
        (change("scale_rate", {"min_age_years": 1}, factor=2), "where none is known: B"),
    ],
)
def test_what_a_change_passes_over_is_noted(idle, words):
    notes = apply_scenario(chain({"age_years": 5.0}), scenario(idle)).notes
    assert any(words in note for note in notes)


def test_a_small_growth_in_customers_is_not_rounded_away():
    loads = [load(f"P{n}", "N2", 4) for n in range(10)] + [load("other", "N1", 7)]
    small = {"id": [f"P{n}" for n in range(10)]}
    growth = change("grow_load", small, factor=1.05, customers_factor=1.05)
    grown = apply_scenario(chain(load_points=loads), scenario(growth)).load_points
    assert grown["customers"].to_list() == [5, 5, *[4] * 8, 7]


def test_the_source_end_of_a_line_with_an_open_end_is_its_other_end():
    tie = change(
        "add_tie", id="T", from_node="N2", to_node="S", failures_per_year=1, repair_hours=3
    )
    assert indices(chain(), tie, change("add_device", {"id": "T"}, kind="fuse")) == (0.5, 2)


@pytest.mark.parametrize(
    "later",
    [change("set_ageing", A, ageing="constant"), change("set_failures", A, failures_per_year=1)],
)
def test_a_hazard_factor_is_neither_dropped_nor_kept_in_silence(later):
    network = chain({"ageing": "bathtub", "expected_life_years": 30.0, "hazard_factor": 0.5})
    assert "hazard_factor" in " ".join(apply_scenario(network, scenario(later)).notes)

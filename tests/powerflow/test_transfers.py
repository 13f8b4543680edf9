import math

import numpy as np
import pytest
from pytest import approx

from outagelab.api.compare import compare
from outagelab.api.networks import save_network
from outagelab.errors import InputError
from outagelab.powerflow.restoration import RestorationCheck
from outagelab.powerflow.solver import Solver
from outagelab.prediction.prepare import prepare
from outagelab.prediction.sampling import Sampling
from outagelab.prediction.simulation import run_simulation
from outagelab.prediction.study import Study
from tests.powerflow.feeders import (
    REPAIRED_HOURS,
    SWITCHED_HOURS,
    TIE,
    assessed,
    hours_of,
    voltage_behind,
    weak_tie,
    wire,
)
from tests.prediction.networks import device, load, network_of, random_tables, source, tie

pytest.importorskip("power_grid_model")

ALL_SWITCHED = approx({"B": SWITCHED_HOURS, "C": SWITCHED_HOURS})
B_WAITS = approx({"B": REPAIRED_HOURS, "C": SWITCHED_HOURS})


def limited(result):
    (row,) = result.limited_transfers.to_dicts()
    return row


def test_a_weak_tie_carries_the_near_section_only():
    assert voltage_behind(8, 1) > 0.9 > voltage_behind(8, 2)
    result = assessed(weak_tie())
    assert hours_of(result) == B_WAITS
    assert limited(result) == {
        "id": TIE,
        "failures_per_year": approx(0.2),
        "most_kw_waiting": 1000,
        "limit": "voltage",
        "element": "B",
        "value": approx(voltage_behind(8, 2), abs=1e-6),
    }
    assert any("1,000 kW must wait, or node B would be at 0.843 pu" in n for n in result.notes)


def test_without_the_power_flow_the_tie_carries_everything():
    assert hours_of(assessed(weak_tie(), power_flow=False)) == ALL_SWITCHED


@pytest.mark.parametrize(("margin", "expected"), [(-1e-4, ALL_SWITCHED), (1e-4, B_WAITS)])
def test_the_voltage_limit_is_sharp(margin, expected):
    result = assessed(weak_tie(), min_voltage_pu=voltage_behind(8, 2) + margin)
    assert hours_of(result) == expected


@pytest.mark.parametrize("rating", [{"rating_kva": 1600.0}, {"rating_amps": 1600 / 11 / 3**0.5}])
def test_a_rating_limits_the_transfer(rating):
    result = assessed(weak_tie(0.0, **rating))
    assert hours_of(result) == B_WAITS
    row = limited(result)
    assert (row["limit"], row["element"], row["value"]) == ("thermal", "Tie", approx(1.25))
    assert hours_of(assessed(weak_tie(0.0, **rating), max_loading=1.3)) == ALL_SWITCHED


def test_a_capacity_still_applies_and_is_named():
    tables = weak_tie(0.0)
    tables["devices"][-1]["capacity_kw"] = 1500.0
    result = assessed(tables)
    assert hours_of(result) == B_WAITS
    assert limited(result)["limit"] == "capacity"


def test_a_load_beyond_the_nose_of_the_curve_is_refused():
    assert 4 * 2 * 20 / 11**2 > 1
    result = assessed(weak_tie(20.0), min_voltage_pu=0.7)
    assert hours_of(result) == B_WAITS
    assert (limited(result)["limit"], limited(result)["value"]) == ("voltage", None)


def test_the_check_is_at_peak_load_unless_told_otherwise():
    tables = weak_tie()
    for row in tables["load_points"]:
        row.update(average_kw=500.0, peak_kw=1000.0)
    assert hours_of(assessed(tables)) == B_WAITS
    assert hours_of(assessed(tables, power_flow_load="average")) == ALL_SWITCHED


def test_the_receiving_feeders_own_load_counts():
    tables = weak_tie(0.0)
    tables["components"][-1] = wire("Tie", "D", "C")
    tables["components"].append(wire("M", "S2", "D", 4.0))
    assert hours_of(assessed(tables)) == ALL_SWITCHED
    tables["load_points"].append(load("D", "D", kw=1000, average_kvar=0.0))
    assert voltage_behind(4, 2) > 0.9 > voltage_behind(4, 3)
    assert hours_of(assessed(tables))["B"] == approx(REPAIRED_HOURS)


@pytest.mark.parametrize(("kind", "hours"), [("switch", SWITCHED_HOURS), ("fuse", REPAIRED_HOURS)])
def test_load_is_shed_at_switches_and_not_at_fuses(kind, hours):
    tables = weak_tie()
    tables["devices"][2] = device(kind, "L3", "B")
    assert hours_of(assessed(tables)) == approx({"B": REPAIRED_HOURS, "C": hours})


def test_two_weak_ties_share_the_load():
    tables = weak_tie()
    tables["components"].append(wire("Second", "S2", "B", 8.0))
    tables["devices"].append(tie("Second", "B"))
    result = assessed(tables)
    assert hours_of(result) == ALL_SWITCHED
    assert result.limited_transfers.is_empty()


def test_a_weak_tie_does_not_bar_the_way_of_a_strong_one():
    tables = weak_tie()
    tables["components"] += [wire("L4", "C", "D"), wire("Strong", "S2", "D")]
    tables["devices"] += [device("switch", "L4", "C"), tie("Strong", "D")]
    result = assessed(tables)
    assert hours_of(result) == ALL_SWITCHED
    assert result.limited_transfers.is_empty()


def test_a_slower_tie_takes_what_the_weak_one_left():
    tables = weak_tie()
    tables["components"].append(wire("Slow", "S2", "B"))
    tables["devices"].append(tie("Slow", "B", switching_hours=4.0))
    assert hours_of(assessed(tables)) == approx({"B": 0.2 * 4, "C": SWITCHED_HOURS})


def test_a_tie_that_may_fail_is_limited_when_it_closes():
    tables = weak_tie()
    tables["devices"][-1]["success_probability"] = 0.6
    hours = 0.6 * SWITCHED_HOURS + 0.4 * REPAIRED_HOURS
    assert hours_of(assessed(tables)) == approx({"B": REPAIRED_HOURS, "C": hours})


def test_a_regulator_lifts_the_voltage_within_its_range():
    def with_range(reach):
        return weak_tie(regulated_pu=1.0, regulation_range=reach)

    assert hours_of(assessed(with_range(0.1))) == ALL_SWITCHED
    assert hours_of(assessed(with_range(0.02))) == B_WAITS


def test_what_is_wrong_in_the_normal_state_is_reported_and_forbids_nothing_else():
    tables = weak_tie(1.0)
    tables["components"].append(wire("Spur", "S2", "E", 15.0, rating_kva=500.0))
    tables["load_points"].append(load("E", "E", kw=1000, average_kvar=0.0))
    result = assessed(tables)
    assert hours_of(result)["B"] == approx(SWITCHED_HOURS)
    text = " ".join(result.notes)
    assert f"E is at {voltage_behind(15, 1):.3f} pu" in text
    assert f"Spur carries {2 / voltage_behind(15, 1):.0%} of its rating" in text


def test_an_overload_in_the_normal_state_may_not_grow_freely():
    tables = weak_tie(0.0)
    tables["components"][-1] = wire("Tie", "D", "C")
    tables["components"].append(wire("M", "S2", "D", rating_kva=900.0))
    tables["load_points"].append(load("D", "D", kw=1000, average_kvar=0.0))
    result = assessed(tables)
    assert hours_of(result)["C"] == approx(REPAIRED_HOURS)
    assert limited(result)["element"] == "M"


def test_each_configuration_is_solved_once(monkeypatch):
    solved, solve = [], Solver.solve

    def counted(self, connected, *rest):
        solved.append(connected.tobytes())
        return solve(self, connected, *rest)

    monkeypatch.setattr(Solver, "solve", counted)
    tables = weak_tie()
    tables["failure_modes"] = [
        {"component": "L1", "kind": "maintenance", "failures_per_year": 1.0, "repair_hours": 5.0}
    ]
    assessed(tables)
    assert len(solved) == len(set(solved)) == 3  # the normal state, B and C, and C alone


@pytest.mark.parametrize("sampling", [{"years": 40_000}, {"method": "multinomial", "trials": 1000}])
def test_the_simulations_share_the_outcome(sampling):
    prepared = prepare(network_of(**weak_tie()), Study(power_flow=True))
    result = run_simulation(prepared, Sampling(seed=1, **sampling))[0]
    expected = (SWITCHED_HOURS + REPAIRED_HOURS) / 2
    error = result.standard_error.saidi_hours
    assert result.system.saidi_hours == approx(expected, abs=4 * error + 1e-9)
    assert 4 * error < expected - SWITCHED_HOURS
    assert limited(result)["limit"] == "voltage"


def random_circuit(seed, ohm):
    tables = random_tables(seed, loops=seed % 2, doubtful=3, islands=False)
    for row in tables["components"]:
        row.update(r_ohm=ohm, x_ohm=ohm)
    return tables | {"nodes": [{"id": row["node"], "kv": 20.0} for row in tables["sources"]]}


@pytest.mark.parametrize("seed", range(16))
def test_where_nothing_is_weak_single_faults_play_out_as_before(seed):
    tables = random_circuit(seed, 0.01)
    checked = assessed(tables, cut_set_order=1)
    unchecked = assessed(tables, cut_set_order=1, power_flow=False)
    assert hours_of(checked) == approx(hours_of(unchecked))
    assert checked.limited_transfers.is_empty()


def test_the_circuit_that_is_solved_is_the_one_that_the_fault_rules_mean(monkeypatch):
    """Exactly the load points in supplied zones have a voltage."""
    flows, solve, judge = [], Solver.solve, RestorationCheck._solve
    monkeypatch.setattr(Solver, "solve", lambda *a: flows.append(solve(*a)) or flows[-1])
    compared = []

    def watched(self, supplied, closed):
        breach, layout = judge(self, supplied, closed), self._layout
        node = layout.wiring.load_vertex
        has_voltage = ~np.isnan(flows[-1].voltage_pu[node])
        compared.append((has_voltage == supplied[layout.zoning.zone_of_vertex[node]]).all())
        return breach

    monkeypatch.setattr(RestorationCheck, "_solve", watched)
    results = [assessed(random_circuit(seed, 2.0), min_voltage_pu=0.985) for seed in range(24)]
    assert len(compared) > 50 and all(compared)
    assert sum(result.limited_transfers.height for result in results) > 0


def test_missing_impedances_are_an_error_that_names_the_row():
    tables = weak_tie()
    del tables["components"][1]["x_ohm"]
    with pytest.raises(InputError, match=r"row 3, id 'L2': the power flow needs its impedance"):
        assessed(tables)


def test_a_scenario_is_checked_too_and_must_give_its_ties_an_impedance(tmp_path):
    def saidi_after(change):
        (tmp_path / "change.toml").write_text(f"[[change]]\n{change}", encoding="utf-8")
        result = compare(network_of(**weak_tie()), tmp_path / "change.toml", power_flow=True)
        return result.scenarios[0].after.system.saidi_hours

    new_tie = 'action = "add_tie"\nfrom_node = "S2"\nto_node = "B"\nlength_km = 2'
    assert saidi_after(f"{new_tie}\nr_ohm = 1\nx_ohm = 0") == approx(SWITCHED_HOURS)
    assert saidi_after(f"{new_tie}\nr_ohm = 30\nx_ohm = 0") == approx(
        (SWITCHED_HOURS + REPAIRED_HOURS) / 2
    )
    with pytest.raises(InputError, match="in the change that adds it"):
        saidi_after(new_tie)


def test_impedances_come_from_the_type_by_length():
    tables = weak_tie()
    tables["components"][-1].update(type="thin", r_ohm=None, x_ohm=None, length_km=4.0)
    tables["types"] = [{"type": "thin", "r_ohm_per_km": 2.0, "x_ohm_per_km": 0.0}]
    assert limited(assessed(tables))["value"] == approx(voltage_behind(8, 2), abs=1e-6)


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([], "needs the nominal voltage of node 'S1'"),
        ([{"id": "S1", "kv": 11.0}, {"id": "S2", "kv": 33.0}], "lies between two voltages"),
        ([{"id": "S1", "kv": 11e-5}], "no solution even in the normal state"),
    ],
)
def test_voltages_that_are_missing_or_absurd_are_an_error(nodes, message):
    tables = weak_tie() | {"nodes": nodes}
    tables["components"][0]["r_ohm"] = 1.0
    with pytest.raises(InputError, match=message):
        assessed(tables)


def test_what_the_check_cannot_see_is_noted():
    tables = weak_tie()
    del tables["load_points"][0]["average_kvar"]
    tables["sources"].append(source("C", "island", availability=0.5))
    text = " ".join(assessed(tables).notes)
    for words in ("no rating (1, such as Tie)", "no peak_kw", "power factor", "islands"):
        assert words in text


@pytest.mark.parametrize(
    "setting",
    [
        {"min_voltage_pu": 90},
        {"max_loading": math.nan},
        {"power_flow_load": "x"},
        {"power_flow": 1},
    ],
)
def test_impossible_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting)).replace("_", "-")):
        Study(**setting)


def test_the_command_solves_one_configuration(cli):
    save_network(network_of(**weak_tie()), "weak")
    switching = ("--open", "switch_L3_B", "--close", TIE, "--open", "breaker_L1_S1")
    nodes = cli("power-flow", "weak", *switching, "--json").json["nodes"]
    voltages = {node["id"]: node["voltage_pu"] for node in nodes}
    assert voltages["C"] == approx(voltage_behind(8, 1), abs=1e-6)
    assert voltages["B"] is None
    assert "Nodes with no supply: 2" in cli("power-flow", "weak", *switching).out
    assert f"Did you mean {TIE!r}" in cli("power-flow", "weak", "--close", "switch_Tie").err


def test_a_network_with_no_impedances_is_refused_in_one_line(cli):
    run = cli("power-flow", "rbts_bus2")
    assert run.status == 2
    assert "58 of 58 components have none" in run.err

"""Simulations, scenarios and settings of a study, against published figures."""

import polars as pl
import pytest

from outagelab.api.networks import Network
from outagelab.api.workbench.saved import keep_network


@pytest.mark.parametrize(
    ("method", "length"), [("sequential", "Years to simulate"), ("multinomial", "Trials to draw")]
)
def test_a_simulation_settles_on_the_textbook_value(visit, db, method, length):
    dashboard = visit(db, network="four_load_feeder", unit="hours").open("simulation")
    dashboard.set("Method", method).set(length, 5000).press("Run")
    assert "The exact expectation is 1.795 h" in dashboard.text
    assert ("One year in twenty" in dashboard.text) == (method == "sequential")
    assert (
        "CRPI" in dashboard.open("simulation", "Priorities").at.get("vega_lite_chart")[0].proto.spec
    )
    saidi = (
        dashboard.open("simulation", "Convergence").tables[0].set_index("Index").loc["SAIDI (h)"]
    )
    assert abs(float(saidi["Estimate"]) - 1.795) < 4 * float(saidi["Standard error"])
    assert not dashboard.set("Seed", 1).cards


def test_a_scenario_and_its_settings_hold_from_page_to_page(visit, db):
    dashboard = visit(db, network="ieee34", unit="hours").open("network")
    assert "3.031 h without supply" in dashboard.set("Scenario", "Example: island").text
    dashboard.set("Years ahead", 5).open("priorities")
    assert "with the scenario" in dashboard.text and "Years ahead: 5" in dashboard.text
    assert dashboard.open("overview").cards["SAIDI"] == "6.982 h"


def test_a_what_if_lists_each_load_point(visit, db):
    dashboard = visit(db, network="four_load_feeder").open("what_if")
    dashboard.set("A saved scenario or an example", "Example: no_tie").set("Years to simulate", 0)
    assert len(dashboard.press("Run").set("By", "load_point").tables[1]) == 4


def test_the_power_flow_of_one_resistive_line(visit, db):
    """V = (1 + sqrt(1 - 4 P R / V0^2)) / 2, which is 0.9 for 1,000 kW, 9 ohm and 10 kV."""
    line = {"id": "L", "type": "line", "from_node": "a", "to_node": "b", "r_ohm": 9.0, "x_ohm": 0.0}
    load = {"id": "P", "node": "b", "customers": 1, "average_kw": 1000.0, "average_kvar": 0.0}
    network = Network(
        components=pl.DataFrame(line | {"failures_per_year": 1.0, "repair_hours": 1.0}),
        load_points=pl.DataFrame(load),
        sources=pl.DataFrame({"id": "G", "kind": "grid", "node": "a"}),
        nodes=pl.DataFrame({"id": "a", "kv": 10.0}),
    )
    keep_network(network, "line", db=db)
    assert "lowest voltage is 0.9000 pu, at b" in visit(db).open("network", "Power flow").text

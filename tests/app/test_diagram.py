"""The diagram's layout, and who loses supply to one failure."""

from itertools import combinations

import polars as pl
import pytest

from outagelab.api.networks import load_network, sample_networks
from outagelab.api.workbench.diagram import draw, has_coordinates, if_it_fails
from outagelab.errors import InputError
from outagelab.network.drawing import diagram as drawing
from outagelab.network.model import resolved_components
from tests.prediction import brute_force
from tests.prediction.networks import line, load, network_of, random_tables, source


def chain(length, **more):
    lines = [line(f"L{n}", f"N{n}", f"N{n + 1}", 0.1) for n in range(length)]
    ends = {"load_points": [load("end", f"N{length}")], "sources": [source("N0")]}
    return network_of(components=lines, **ends, **more)


def test_the_textbook_feeder_is_switched_round_its_fault():
    effect = if_it_fails(load_network("four_load_feeder"), "L02")
    rows = effect.load_points.sort("id")
    assert rows["mean_hours"].to_list() == [0.5, 4, 0.5, 0.5]
    assert rows["restored_by"].to_list() == ["switching", "repair", "switching", "switching"]
    assert (effect.trip, effect.close) == (("CB01",), ("SwTie1",))
    assert effect.customer_hours == 800 * 4 + 2200 * 0.5


def test_a_fuse_that_may_stick_puts_the_others_at_risk():
    network = load_network("four_load_feeder")
    chance = pl.when(kind="fuse").then(0.9).otherwise(1.0)
    network = network.replace(devices=network.devices.with_columns(success_probability=chance))
    effect = if_it_fails(network, "La")
    assert effect.load_points.sort("id")["chance"].to_list() == pytest.approx([1, 0.1, 0.1, 0.1])
    assert effect.trip == ("Fua",)


@pytest.mark.parametrize("seed", range(3))
def test_all_failures_together_give_the_brute_force_result(seed):
    tables = random_tables(seed)
    network, hours = network_of(**tables), {}
    for name in resolved_components(network).filter(pl.col("failures_per_year") > 0)["id"]:
        effect = if_it_fails(network, name)
        for point, chance, mean in effect.load_points["id", "chance", "mean_hours"].rows():
            hours[point] = hours.get(point, 0) + effect.failures_per_year * chance * mean
    expected = brute_force.expected(tables)[1]
    assert dict.fromkeys(expected, 0) | hours == pytest.approx(expected)


def test_an_unknown_component_or_feeder_is_refused():
    network = load_network("rbts_bus2")
    with pytest.raises(InputError, match="Did you mean 'L01'"):
        if_it_fails(network, "L01x")
    with pytest.raises(InputError, match="no such feeder"):
        draw(network, feeder="F9")


@pytest.mark.parametrize("name", sample_networks())
def test_every_part_of_a_sample_is_drawn_once(name):
    network = load_network(name)
    drawn = draw(network, as_map=True)
    for table in ("components", "devices", "load_points", "sources"):
        rows = getattr(drawn, table)
        assert sorted(rows["id"]) == sorted(network.tables[table]["id"])
        assert rows["x"].is_finite().all() and rows["y"].is_finite().all()


@pytest.mark.parametrize("seed", range(12))
def test_lines_of_a_schematic_are_square_and_never_cross(seed):
    network = network_of(**random_tables(seed, loops=seed % 3)) if seed else load_network("utility")
    lines = draw(network, feeder=None if seed else "NG-3").components.filter(~pl.col("is_bus"))
    covered = []
    for x, y, x2, y2 in lines["x", "y", "x2", "y2"].cast(pl.Int64).rows():
        assert (x == x2) != (y == y2)
        steps = 2 * abs(x2 - x + y2 - y)
        along = range(1, steps + 1)
        covered.append({(x + (x2 - x) * n / steps, y + (y2 - y) * n / steps) for n in along})
    assert not any(one & other for one, other in combinations(covered, 2))


def test_a_feeder_comes_with_its_tie_and_nothing_of_its_neighbour():
    network = load_network("rbts_bus2")
    for feeder in ("F1", "F2"):
        drawn = draw(network, feeder=feeder)
        assert set(drawn.components.filter(pl.col("id") != "Tie12")["feeder"]) == {feeder}
        assert drawn.devices["normally_open"].sum() == 1


def test_nodes_with_no_position_take_their_neighbours():
    nodes = [{"id": "N0"}, {"id": "N1", "x": 5.0, "y": 1.0}, {"id": "N2", "x": 9.0, "y": 2.0}]
    network = chain(3, nodes=nodes)
    assert has_coordinates(network) and not has_coordinates(chain(3))
    lines = draw(network, as_map=True).components
    assert lines["x", "x2"].rows() == [(5, 5), (5, 9), (9, 9)]


def test_a_long_feeder_is_cut_to_the_way_to_its_worst_component(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_DRAWN", 2001)
    risk = pl.Series([float(n == 1999) for n in range(3000)])
    drawn = draw(chain(3000), importance=risk)
    assert drawn.components["id"].to_list() == [f"L{n}" for n in range(2000)]
    assert drawn.notes

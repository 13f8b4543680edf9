"""DIF and WCDIF against published figures, closed forms and an enumeration of states."""

import itertools

import numpy as np
import polars as pl
import pytest

from outagelab.api.networks import load_network
from outagelab.api.rank import rank
from outagelab.errors import InputError
from tests.prediction.networks import by_id, device, line, load, network_of, random_tables, source

RADIAL7 = {
    "S1": "3918.4",
    "S4": "1008.1",
    "S3": "416.07",
    "S2": "371.27",
    "S6": "68.03",
    "S5": "14.11",
    "S7": "4.10",
}
MESH18 = {"S1": "2380", "S15": "549.1", "S5": "349.1", "S7": "18.4", "S18": "8.59"}


def written_like(values, printed):
    return {
        name: f"{values[name]:.{len(text.partition('.')[2])}f}" for name, text in printed.items()
    }


def test_radial7():
    rows = rank("radial7", by="wcdif").components
    assert rows["id"].to_list() == list(RADIAL7)
    assert written_like(by_id(rows, "wcdif"), RADIAL7) == RADIAL7


def test_the_papers_table_4_is_the_part_behind_a_section_with_no_generator():
    dif = rank("radial7", by="wcdif").dif
    behind = {"S1": "2457", "S4": "5", "S3": "4", "S2": "47", "S6": "7"}
    printed = {"S1": 3865.9417, "S4": 962.6374, "S3": 412.9100, "S2": 353.4760, "S6": 65.3427}
    for section, loads in behind.items():
        rows = dif.filter(pl.col("load_point").is_in([f"LP{n}" for n in loads]), component=section)
        assert rows["dif"].dot(rows["weight"]) == pytest.approx(printed[section], abs=6e-5)


@pytest.fixture(scope="module")
def aryas_mesh():
    mesh = load_network("mesh18")
    rate = pl.when(pl.col("id") == "S7").then(0.0846).otherwise("failures_per_year")
    changeover = {"changeover_failures_per_year": 0.5, "changeover_hours": 1.5}
    generators = [
        source("BUS1", "standby", failures_per_year=1.5, repair_hours=15.78, **changeover),
        source("BUS4", "standby", failures_per_year=2.0, repair_hours=20.61, **changeover),
    ]
    return mesh.replace(
        components=mesh.components.with_columns(failures_per_year=rate),
        sources=pl.DataFrame([source("SOURCE"), *generators]),
    )


def enumerated_dif(network):
    """Exact probabilities over every state with up to four components down, by plain search."""
    parts = network.components.rows(named=True)
    hours = np.array([part["failures_per_year"] * part["repair_hours"] for part in parts])
    down, nodes = hours / (8760 + hours), network.load_points["node"].to_list()
    dark, joint = np.zeros(len(nodes)), np.zeros((len(parts), len(nodes)))
    for size in range(1, 5):
        for failed in map(list, itertools.combinations(range(len(parts)), size)):
            chance = np.prod(1 - down) * np.prod(down[failed] / (1 - down[failed]))
            is_dark = ~np.isin(nodes, list(reached(parts, failed)))
            dark += chance * is_dark
            joint[failed] += chance * is_dark
    for generator in network.sources.filter(kind="standby").rows(named=True):
        at = nodes.index(generator["node"])
        out = generator["failures_per_year"] * generator["repair_hours"] / 8760
        changeover = (
            generator["changeover_failures_per_year"] * generator["changeover_hours"] / 8760
        )
        dark[at] = dark[at] * out + changeover
        joint[:, at] = joint[:, at] * out + down * changeover
    return 8760 * joint / dark


def reached(parts, failed):
    dead = {parts[n]["from_node"] for n in failed if parts[n]["to_node"] is None}
    working = (part for n, part in enumerate(parts) if n not in failed and part["to_node"])
    links = [ends for p in working if not (ends := {p["from_node"], p["to_node"]}) & dead]
    found = {"SOURCE"}
    while more := {node for ends in links if ends & found for node in ends} - found:
        found |= more
    return found


def test_mesh18(aryas_mesh):
    ranking = rank(aryas_mesh, by="wcdif", dif=list(aryas_mesh.components["id"]))
    assert ranking.components["id"].head(8).to_list() == [*MESH18, "S3", "S13", "S10"]
    shipped = rank("mesh18", by="wcdif", scenario="standby_generators").components
    assert by_id(shipped, "wcdif") == pytest.approx(by_id(ranking.components, "wcdif"))
    exact = enumerated_dif(aryas_mesh)
    weights = np.array([1500, 1000, 1000, 2000]) / 5500
    exact_wcdif = dict(zip(aryas_mesh.components["id"], exact @ weights, strict=True))
    assert written_like(exact_wcdif, MESH18) == MESH18
    # First order leaves out terms of the size of an unavailability: 3.2 h in 8,760 at the most.
    assert by_id(ranking.components, "wcdif") == pytest.approx(exact_wcdif, rel=1e-3)
    assert ranking.dif["dif"].to_numpy() == pytest.approx(exact.ravel(), rel=5e-3)


def test_two_lines_in_parallel_are_both_down_whenever_the_load_is_dark():
    ends = [(name, node) for name in "AB" for node in ("S", "N")]
    network = network_of(
        components=[line("A", "S", "N", 1, 10), line("B", "S", "N", 2, 3)],
        devices=[device("breaker", *end) for end in ends],
        load_points=[load("N", "N")],
        sources=[source("S")],
    )
    assert rank(network, by="wcdif").components["wcdif"].to_list() == pytest.approx(
        [8760] * 2, rel=2e-3
    )
    single = rank(network, by="wcdif", cut_set_order=1)
    assert single.dif["dif"].null_count() == 2
    assert any("undefined" in note for note in single.notes)


def test_switching_leaves_a_load_dark_for_only_part_of_the_repair():
    network = network_of(
        components=[line("A", "S", "a", 1, 4), line("B", "a", "b", 2, 5)],
        devices=[device("breaker", "A", "S"), device("switch", "B", "a", switching_hours=1.0)],
        load_points=[load("a", "a"), load("b", "b")],
        sources=[source("S")],
    )
    dif = dict(rank(network, by="wcdif", dif="B").dif["load_point", "dif"].rows())
    # B is down 10 h; a is dark for 2 of them, and during the other 8 only if A is down too.
    assert dif == pytest.approx({"a": (2 + 8 * 4 / 8760) / 6 * 8760, "b": 10 / 14 * 8760})


def test_a_parallel_generator_has_no_changeover_term():
    network = network_of(
        components=[line("A", "S", "a", 1, 4), line("B", "a", "b", 2, 5)],
        load_points=[load("b", "b")],
        sources=[source("S"), source("b", "parallel", failures_per_year=2.0, repair_hours=50.0)],
    )
    wcdif = by_id(rank(network, by="wcdif").components, "wcdif")
    assert wcdif == pytest.approx({"A": 8760 * 4 / 14, "B": 8760 * 10 / 14})


@pytest.mark.parametrize("seed", range(8))
def test_running_totals_equal_the_full_table(seed):
    network = network_of(**random_tables(seed, loops=seed % 3))
    ranking = rank(network, by="wcdif", dif=list(network.components["id"]))
    full = ranking.dif.group_by(id="component").agg(pl.col("dif").dot("weight"))
    full = full.join(ranking.components, on="id", how="semi")
    assert by_id(ranking.components, "wcdif") == pytest.approx(by_id(full, "dif"))


def test_a_large_network_gets_no_table_of_components_by_load_points():
    count = 20_000
    nodes, names = [f"N{n}" for n in range(count + 1)], [f"L{n}" for n in range(count)]
    network = network_of(
        components=[line(name, nodes[n], nodes[n + 1], 1e-3, 1) for n, name in enumerate(names)],
        load_points=[load(node, node) for node in nodes[1:]],
        sources=[source("N0")],
    )
    ranking = rank(network, by="wcdif")
    assert ranking.components["wcdif"].to_numpy() == pytest.approx(8760 / count)
    assert ranking.dif.height <= count


def test_weights(tmp_path):
    def s4(weights):
        return by_id(rank("radial7", by="wcdif", weights=weights).components, "wcdif")["S4"]

    (file := tmp_path / "weights.csv").write_text("Load point;Weight\nLP5;3\nLP2;1\n")
    by_hand = 0.75 * 8760 * 10 / 14 + 0.25 * 10
    assert [s4(file), s4({"LP5": 0.3, "LP2": 0.1})] == pytest.approx([by_hand] * 2)
    assert s4("equal") == pytest.approx(s4("customers"))
    assert s4("equal") == pytest.approx(
        (8760 * 10 / 14 + 10 * 33.44 / (0.75 + 17 * 32.69 / 8760) + 50) / 7
    )
    assert any("LP3" in note for note in rank("radial7", by="wcdif", weights=file).notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": {"LP9": 1}}, "no such load point"),
        ({"weights": {"LP2": -1}}, "too small"),
        ({"weights": {"LP2": 0}}, "all the weights are zero"),
        ({"weights": "peak_kw"}, "no weight"),
        ({"weights": "loads"}, "Did you mean 'load'"),
        ({"dif": "S11"}, "no such component"),
        ({"group_by": "cause"}, "belongs to components"),
        ({"trials": 10}, "not simulated"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        rank("radial7", by="wcdif", **options)


def test_changeovers_are_not_ranked_but_keep_their_share_of_saidi(cli):
    document = cli("rank", "radial7", "--by", "wcdif", "--json").json
    assert document["unassigned"]["events_per_year"] == pytest.approx(1.5)
    shares = [row["saidi_share"] for row in [*document["components"], document["unassigned"]]]
    assert sum(shares) == pytest.approx(1)
    assert "6,257.1" in cli("rank", "radial7", "--by", "wcdif", "--dif", "S4").out

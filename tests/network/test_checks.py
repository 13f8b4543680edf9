"""A bad network is refused with every problem at once."""

import shutil

import pytest

from outagelab.api.assess import assess
from outagelab.api.networks import load_network, sample_networks, save_network
from outagelab.errors import InputError
from tests.prediction.networks import by_id, device, line, load, network_of, one_line, source, tie


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(sample_networks()["four_load_feeder"], tmp_path / "feeder")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def problems_of(make):
    with pytest.raises(InputError) as refusal:
        make()
    return refusal.value.problems


def test_every_problem_is_reported_with_table_row_value_and_remedy(folder):
    edit(folder / "components.csv", "L02,main,N1,N2,1", "L02,mian,N1,N2,1")
    edit(folder / "components.csv", "Lb,lateral,N2,B,3", "Lb,lateral,N9,B,3")
    edit(folder / "components.csv", "Lc,lateral,N3,C,2", "Lc,lateral,N3,C,-2")
    edit(folder / "devices.csv", "Sw03,switch", "Sw02,switch")
    edit(folder / "devices.csv", "Fua,fuse,La,N1,false,0.5,1", "Fua,fuse,Lz,N1,false,0.5,1.5")
    edit(folder / "load_points.csv", "D,D,F1,500", "D,D,F1,many")
    problems = problems_of(lambda: load_network(folder))
    found = {(p.file.removeprefix(str(folder))[1:], p.row, p.field, p.value) for p in problems}
    assert found == {
        ("components.csv", 3, "type", "mian"),
        ("components.csv", 8, "length_km", "-2.0"),
        ("devices.csv", 4, "id", "Sw02"),
        ("devices.csv", 6, "component", "Lz"),
        ("devices.csv", 6, "success_probability", "1.5"),
        ("devices.csv", 7, "node", "N2"),
        ("load_points.csv", 3, "node", "B"),
        ("load_points.csv", 5, "customers", "many"),
    }
    assert all(problem.remedy for problem in problems)


def mode(**columns):
    return {"failure_modes": [{"component": "L", **columns}]}


def with_source(kind, **columns):
    return {"sources": [source("S"), source("A", kind, **columns)]}


def with_line(**columns):
    return {"components": [line("L", "S", "A", 1, 1) | columns]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_line(repair_hours=None), "no repair time"),
        (with_line(spare_kept=True), "no time to fit"),
        (with_line(failures_per_year=None, failures_per_km_year=0.1), "no length"),
        (with_line(failures_per_year=float("nan")), "finite"),
        (with_line(repair_distribution="weibull"), "need their spread"),
        (with_line(repair_distribution="gamma"), "not known"),
        (with_line(bus_node="X"), "two ends"),
        (with_line(bus_node="S", bus_side_share=0.9), "more than 1"),
        (with_line(tolerable_sd_hours=1.0), "no mean"),
        (with_line(to_node="S"), "same node"),
        ({"devices": [tie("L", "S")]}, "no path of closed devices"),
        ({"load_points": [load("A", "nowhere")]}, "no such node"),
        ({"sources": [source("S", "island")]}, "no source is a grid"),
        (with_source("standby", failures_per_year=1.0), "no duration"),
        (with_source("parallel", changeover_failures_per_year=1.0), "only a standby"),
        (with_source("grid", availability=0.9), "availability is for"),
        (with_source("island", failures_per_year=100.0, repair_hours=100.0), "whole year"),
        (mode(), "there is no rate"),
        (mode(type="line", failures_per_year=1.0), "either one component or one type"),
        (mode(kind="maintenance", failures_per_year=1.0), "no duration"),
        (mode(kind="overload", overload_probability=0.1), "no overload cycle"),
        ({"load_curves": [{"curve": "c", "hour": 0, "load": 1.0}]}, "does not cover"),
        ({"sectors": [{"sector": "s", "load_curve": "c"}]}, "no such curve"),
    ],
)
def test_each_kind_of_mistake_is_named(change, words):
    with pytest.raises(InputError, match=words):
        network_of(**one_line(1, 1) | change)


def test_a_device_cannot_sit_on_a_bus():
    tables = one_line(1, 1)
    tables["components"].append(line("Bus", "A", None))
    with pytest.raises(InputError, match="a bus has no end"):
        network_of(**tables, devices=[device("fuse", "Bus", "A")])


def test_a_components_own_rate_replaces_both_rates_of_its_type():
    types = [{"type": "line", "failures_per_year": 0.5, "failures_per_km_year": 2.0}]
    tables = one_line(7, 1, length_km=3.0)
    assert assess(network_of(**tables, types=types)).system.saifi == 7
    tables["components"][0]["failures_per_year"] = None
    assert assess(network_of(**tables, types=types)).system.saifi == 6.5


def test_feeders_come_from_the_loads_or_else_from_the_head_device():
    feeders = by_id(assess("rbts_bus2").components, "feeder")
    assert (feeders["L01"], feeders["L14"], feeders["Tr36"]) == ("F1", "F2", "F4")
    assert assess("radial7").feeders["id"].to_list() == ["CBS1a"]


@pytest.mark.parametrize("target", ["copy", "copy.xlsx"])
@pytest.mark.parametrize("name", ["ieee34", "mesh25", "radial7"])
def test_a_saved_network_reads_back_the_same(tmp_path, name, target):
    save_network(load_network(name), tmp_path / target)
    assert assess(tmp_path / target).load_points.equals(assess(name).load_points)


def test_table_names_may_be_spelled_in_any_case(folder):
    (folder / "load_points.csv").rename(folder / "Load Points.CSV")
    assert assess(folder).system.saidi_hours == pytest.approx(1.795)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("devices.csv", "device.csv", "nearly a table's name"),
        ("sources.csv", "supply.csv", "no sources table"),
    ],
)
def test_a_misnamed_table_is_never_passed_over(folder, old, new, words):
    (folder / old).rename(folder / new)
    with pytest.raises(InputError, match=words):
        load_network(folder)


def test_an_unknown_file_is_mentioned(folder):
    (folder / "devices.csv").rename(folder / "switchgear.csv")
    assert "'switchgear.csv'" in assess(folder).notes[0]


def test_saving_over_another_networks_tables_is_refused(folder):
    with pytest.raises(InputError, match="types"):
        save_network(load_network("ieee34"), folder, overwrite=True)


@pytest.mark.parametrize("name", ["Devices.xlsx", "components.parquet"])
def test_a_table_in_another_format_is_not_left_to_join_a_saved_network(tmp_path, name):
    (tmp_path / name).write_bytes(b"of another network")
    with pytest.raises(InputError, match=name):
        save_network("radial7", tmp_path, overwrite=True)
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_the_command_exits_with_2_and_suggests_a_sample(cli):
    refused = cli("assess", "rbts_bus_2")
    assert (refused.status, refused.out) == (2, "")
    assert "Did you mean 'rbts_bus2'?" in refused.err


def test_a_node_written_both_as_a_whole_number_and_as_a_decimal_is_named():
    tables = {"load_points": [load("A", "1")], "sources": [source("0")]}
    components = [line("L", "0", "1.0"), line("Bus", "1", None)]
    first, *_ = problems_of(lambda: network_of(components=components, **tables))
    assert (first.field, first.value) == ("to_node", "1.0")
    assert "without the .0" in first.cause


@pytest.mark.parametrize(("far_node", "is_noted"), [("T", False), ("t", True)])
def test_a_tie_that_leads_nowhere_gets_a_note(far_node, is_noted):
    tables = one_line(1, 4)
    tables["components"] += [line("Tie", "A", far_node), line("Other", "S", "T")]
    notes = assess(network_of(**tables, devices=[tie("Tie", "A")])).notes
    assert any("switch_Tie_A leads to no source" in note for note in notes) == is_noted

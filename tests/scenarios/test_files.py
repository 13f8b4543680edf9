"""Scenario files as people write and save them, and how studies take them."""

import pytest

from outagelab.api.assess import assess
from outagelab.api.networks import Network, save_network
from outagelab.api.runs import stored_run
from outagelab.api.scenarios import load_scenario, save_scenario, scenario_from_toml
from outagelab.api.simulate import simulate
from tests.scenarios.examples import chain, change, problems_of, scenario

TEXT = """name = "Câble"
[study]
horizon_years = 5

[[change]]
action = "change_type"
to = "cable"
[change.select]
id = "A"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    (path := tmp_path / "s.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    cable = change("change_type", {"id": ["A"]}, to="cable")
    assert load_scenario(path).to_dict() == scenario(
        cable, name="Câble", study={"horizon_years": 5}
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TEXT.encode("cp1252"), "row 1: this is not UTF-8"),
        (b'name = "a"\nfactor = 0,5', "row 2: this is not valid TOML"),
        (b'[change]\naction = "renew"', "double brackets"),
        (b"", "empty"),
    ],
)
def test_an_unreadable_file_is_a_plain_error(cli, tmp_path, content, words):
    (tmp_path / "s.toml").write_bytes(content)
    run = cli("assess", "rbts_bus2", "--scenario", "s.toml")
    assert run.status == 2
    assert words in run.err


def test_all_problems_come_at_once_with_their_lines_and_the_nearest_keys():
    text = """horizon_years = 3
[study]
momentary_minuts = 5
[[change]]
action = "scale_rate"
factr = 0.5
feeder = "F1"
[[change]]
action = "add_devise"
[[change]]
action = "set_protection"
select.knd = "fuse"
success_probability = 80
capital_cost = nan
yearly_cost = 5
"""
    found = [(p.row, p.remedy) for p in problems_of(scenario_from_toml, text)]
    for row, words in [
        (1, "under [study]"),
        (3, "'momentary_minutes'"),
        (6, "'factor'"),
        (7, "select.feeder"),
        (4, "multiply by"),
        (9, "'add_device'"),
        (12, "'kind'"),
        (13, "0 to 1"),
        (14, "a finite number"),
        (None, "currency"),
    ]:
        assert any(row == line and words in remedy for line, remedy in found), (row, found)


def test_awkward_text_survives_saving(tmp_path):
    awkward = 'a "b"\n[[change]]\\ é'
    original = load_scenario(scenario(change("renew", {"id": [awkward, 832]}), name=awkward))
    save_scenario(original, tmp_path / "s.toml")
    assert load_scenario(tmp_path / "s.toml") == original
    assert original.changes[0].select["id"] == (awkward, "832")


def test_a_name_finds_the_scenario_beside_the_users_own_network(cli, tmp_path):
    save_network(chain(), tmp_path / "mine")
    (tmp_path / "mine/scenarios").mkdir()
    (tmp_path / "mine/scenarios/cable.toml").write_text(TEXT, encoding="utf-8")
    result = cli("assess", "mine", "--scenario", "cable", "--json").json
    assert result["system"]["saifi"] == pytest.approx(0.32)
    assert "Did you mean 'cable'" in cli("assess", "mine", "--scenario", "cabel").err


def test_an_option_beats_the_scenarios_setting():
    own = scenario(study={"horizon_years": 5, "momentary_minutes": 3})
    study = assess(chain(), scenario=own, horizon_years=1).study
    assert (study.horizon_years, study.momentary_minutes) == (1, 3)
    assert "'horizon_years'" in problems_of(assess, chain(), horizon_year=2)[0].remedy


def test_a_stored_run_has_its_scenario_and_repeats_with_its_costs(tmp_path):
    db = tmp_path / "runs.duckdb"
    first = simulate("rbts_bus2", scenario="case_2", costs="uk_2013", years=200, save=True, db=db)
    run = stored_run(first.run_id, db=db)
    assert load_scenario(run.result["scenario"]) == load_scenario("case_2", network="rbts_bus2")
    assert first.system.cost > 0
    assert simulate(Network(**run.tables), **run.settings).system == first.system


@pytest.mark.parametrize("text", ["change = 0", "[change]", "study = false"])
def test_an_empty_value_of_the_wrong_sort_is_not_taken_for_no_changes(text):
    assert "this is not a" in problems_of(scenario_from_toml, text)[0].cause


def test_a_stored_cost_table_is_shown_in_a_line(cli):
    cli("simulate", "rbts_bus2", "--costs", "rbts_1987", "--years", 9, "--save")
    shown = cli("runs", 1).out
    assert "a table in CAD" in shown and "{" not in shown

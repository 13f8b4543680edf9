"""A simulated log gives its run's own indices, and a stored run can be repeated."""

import pytest

from outagelab import __version__
from outagelab.api.networks import save_network
from outagelab.api.simulate import simulate
from tests.prediction.networks import network_of, source, two_feeders


@pytest.fixture
def busy_network(tmp_path):
    """Overlaps, temporary faults, maintenance, a generator, and switching in 0 and 3 minutes."""
    tables = two_feeders(8, 30, switching_hours=0.05)
    for row, hours in zip(tables["devices"][2:4], (0.0, 0.05), strict=True):
        row["switching_hours"] = hours
    tables["sources"].append(source("B1", "standby", failures_per_year=30.0, repair_hours=50.0))
    tables["failure_modes"] = [
        {"type": "line", "kind": "temporary", "failures_per_year": 2.0},
        {"component": "LA3", "kind": "maintenance", "failures_per_year": 1.0, "repair_hours": 4.0},
    ]
    save_network(network_of(**tables), tmp_path / "busy")
    return tmp_path / "busy"


def assert_log_gives(system, run, indices=("saifi", "saidi_hours", "ens_kwh", "maifi")):
    for index in indices:
        assert system[index] / run["years"] == pytest.approx(run["system"][index], rel=1e-8), index
    for index in ("caidi_hours", "asai"):
        assert system[index] == pytest.approx(run["system"][index], rel=1e-8), index


@pytest.mark.parametrize("options", [[], ["--momentary-minutes", 3], ["--load-curves"]])
def test_the_sql_on_a_sequential_log_equals_the_engines_sums(cli, busy_network, options):
    run = cli("simulate", busy_network, "--years", 40, "--save-log", "sim", *options, "--json").json
    history = cli("indices", "--log", "sim", "--by", "feeder", "--json").json
    assert run["system"]["maifi"] > 0
    assert_log_gives(history["system"], run)


def test_the_sql_on_a_multinomial_log_equals_the_engines_sums(cli):
    run = cli("simulate", "rbts_bus2", "--trials", 3000, "--save-log", "sim", "--json").json
    assert_log_gives(
        cli("indices", "--json").json["system"], run, ("saifi", "saidi_hours", "ens_kwh")
    )


@pytest.mark.parametrize("file", ["log.csv", "log.parquet"])
def test_a_simulated_log_ingested_like_a_real_one_gives_the_runs_indices(cli, busy_network, file):
    run = cli("simulate", busy_network, "--years", 30, "--save-log", "sim", "--json").json
    assert cli("export", "--log", "sim", file).status == 0
    flags = ["--customers-served", 120, "--momentary-minutes", 0, "--period-years", 30]
    loaded = cli("ingest", file, "--db", "real.duckdb", *flags, "--json").json
    assert loaded["rows_rejected"] == 0
    assert_log_gives(cli("indices", "--db", "real.duckdb", "--json").json["system"], run)


def test_a_stored_run_can_be_repeated_from_what_it_recorded(cli, busy_network):
    options = ["--precision", 0.01, "--seed", 12, "--momentary-minutes", 3, "--save", "--json"]
    run = cli("simulate", busy_network, *options).json
    [listed] = cli("runs", "--json").json["runs"]
    assert (listed["run_id"], listed["seed"], listed["version"]) == (1, 12, __version__)
    stored = cli("runs", 1, "--out", "again", "--json").json
    assert stored["result"] == run
    assert simulate("again", **stored["settings"]).to_dict()["system"] == run["system"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["rbts_bus2", "--years", 7001], "--years 7000"),
        (["mesh18", "--trials", 10], "--method sequential"),
    ],
)
def test_a_log_that_could_not_be_right_is_refused(cli, arguments, words):
    refused = cli("simulate", *arguments, "--save-log", "sim")
    assert refused.status == 2
    assert words in refused.err

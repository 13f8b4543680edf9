"""What a release stored opens, whole, in this one. The figures follow by hand from town.py."""

import json
import math
import shutil
from collections import Counter

import duckdb
import polars as pl
import pytest
from pytest import approx

import outagelab
from outagelab.api.plan import load_measures
from outagelab.api.workbench import saved
from outagelab.lifetimes.document import to_document
from outagelab.lifetimes.estimation.models import STORED_DRAWS, draws_of
from outagelab.store.database import reading
from outagelab.store.formats import migrations
from tests.store.formats import town
from tests.store.formats.dump import every_dump, restore, seal


@pytest.fixture(scope="module", params=every_dump(), ids=lambda dump: dump.stem)
def released(request, tmp_path_factory):
    restore(request.param, db := tmp_path_factory.mktemp("released") / "town.duckdb")
    return db


@pytest.fixture
def db(released, tmp_path):
    town.write_files(tmp_path)
    return shutil.copy(released, tmp_path / "town.duckdb")


def test_each_format_has_a_dump_and_its_scripts_are_never_edited():
    first_lines = [dump.read_text(encoding="utf-8").partition("\n")[0] for dump in every_dump()]
    assert first_lines == [seal(version) for version in migrations()], (
        "A released format is never edited. Add a folder to sql/migrations, then its dump: "
        "python -m tests.store.formats.dump"
    )


def test_every_table_is_filled_and_keeps_every_value(released, db):
    """A later format that moves or rewrites a column must say here where its values went."""
    with duckdb.connect(released, read_only=True) as old, reading(db) as new:
        for (table,) in old.sql("SHOW TABLES").fetchall():
            query = f"SELECT {', '.join(old.table(table).columns)} FROM {table}"
            before, after = (Counter(map(repr, c.sql(query).fetchall())) for c in (old, new))
            assert before and before <= after, table


def test_the_indices_are_those_worked_out_by_hand(db):
    found = outagelab.indices(db=db, log="town", by="feeder")
    system = found.system
    assert system.customers_interrupted == 8 * 10 + 100 + 60 + 20 + 40
    # The planned outage spans the night on which the clocks went forward.
    assert system.customer_minutes == 8 * 10 * 60 + 100 * 30 + 60 * 90 + 20 * 120 + 40 * 45
    assert (system.saifi, system.saidi_hours, system.maifi) == approx((0.3, 17.4 / 60, 0.2))
    by_feeder = dict(found.groups.select("id", "saifi").rows())
    assert by_feeder == approx({"F1": 100 / 400, "F2": 200 / 600})
    beta = math.log(2) * math.sqrt(12 / 11)
    assert found.major_event_thresholds["threshold_minutes"].item() == approx(math.exp(2.5 * beta))
    assert found.system_without_major_event_days.saidi_hours == approx(9 / 60)
    assert (found.rows_left_out.rejected, found.rows_left_out.still_open) == (2, 1)
    assert not any("too low" in note for note in found.notes)
    crew = outagelab.indices(db=db, log="town", where={"Crew": "O'Brien"})
    assert crew.system.customers_interrupted == 80


def test_the_tables_beside_the_log_can_be_exported(db, tmp_path):
    def exported(table):
        file = outagelab.export(tmp_path / f"{table}.parquet", db=db, log="town", table=table).file
        return pl.read_parquet(file)

    assets = exported("assets")
    assert (assets.height, assets["length_km"].sum(), assets["Maker"].count()) == (22, 1 + 3, 8)
    assert exported("rejected")["event_id"].drop_nulls().to_list() == ["E12", "E13"]


def leaves(value, path=()):
    """Each plain value of a JSON document, and each empty list or object, with its path."""
    if not (value and isinstance(value, dict | list)):
        return {(path, repr(value))}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return set().union(*(leaves(item, (*path, key)) for key, item in items))


def test_the_fit_is_as_it_was_and_predicts(released, db, tmp_path):
    with duckdb.connect(released, read_only=True) as old:
        [(document,)] = old.sql("SELECT document FROM fits").fetchall()
    fit = outagelab.stored_fit(db=db, log="town")
    assert not leaves(json.loads(document)) - leaves(json.loads(to_document(fit)))
    assert len(draws_of(fit.group("transformer").models["weibull"])["shape"]) == STORED_DRAWS
    assert not fit.stale and fit.fleet.height == 22 and fit.finding_rows["id"].item() == "T20"
    # One failure in 365 days on four km of line, of which the feeder has one.
    forecast = outagelab.forecast(db=db, log="town", years=1, fit_uncertainty=False).by_year
    assert forecast.filter(id="line")["failures"].item() == approx(365.25 / 365)
    predicted = outagelab.assess(tmp_path / "feeder", use_fits=True, log="town", db=db)
    assert predicted.system.saifi == approx(365.25 / 365 / 4)


def test_the_run_repeats_and_its_log_agrees_with_it(db):
    run = outagelab.stored_run(1, db=db)
    network = outagelab.Network(**run.tables)
    assert outagelab.assess(network).system.saifi == approx(2 * 0.5)
    stored = {name: value for name, value in run.result["system"].items() if value is not None}
    again = outagelab.simulate(network, **run.settings).to_dict()["system"]
    assert {name: again[name] for name in stored} == approx(stored)
    assert stored["cost"] == approx(10 * stored["ens_kwh"])
    logged = outagelab.indices(db=db, log="future").per_year
    assert (logged.saifi, logged.ens_kwh) == approx((stored["saifi"], stored["ens_kwh"]))


def test_undo_brings_back_what_was_replaced(db):
    outagelab.undo([2, 4], db=db)
    system = outagelab.indices(db=db, log="town").system
    assert (system.customers_interrupted, system.customer_minutes) == (250, 14_700)
    assert outagelab.loads(db=db, log="town").logs["assets"].item() == 22


def test_the_original_files_are_known_again(db, tmp_path):
    for names in (["outages.csv", "corrections.csv"], ["resurvey.csv", "customers.csv"]):
        again = outagelab.ingest([tmp_path / name for name in names], db=db)
        assert again.rows_accepted == 0 and again.loads[0].load_id > 7
    after = outagelab.indices(db=db, log="town")
    assert (after.system.customer_minutes, after.rows_left_out.rejected) == (17_400, 2)
    assert not any("too low" in note for note in after.notes)
    with pytest.raises(outagelab.InputError, match="already stored, read with other columns"):
        outagelab.ingest(tmp_path / "outages.csv", db=db, map={"feeder": ""})


def test_saved_inputs_open(db):
    network, scenario = saved.kept_network("feeder", db=db), saved.kept_scenario("halved", db=db)
    system = outagelab.assess(
        network, scenario=scenario, costs=saved.kept_costs("prices", db=db)
    ).system
    assert (system.saifi, system.saidi_hours, system.cost) == approx((1, 3, 3 * 900 * 10))
    measures = load_measures(saved.kept_table("measures", "feeder", db=db)).to_frame()
    assert measures.select("measure", "capital_cost").rows() == [("recloser", 25_000)]

"""Two tabs, hasty clicks and a database that fails: nothing is lost, and nothing goes unsaid."""

import logging
from contextlib import contextmanager

import pytest
from streamlit.runtime.scriptrunner import StopException

from app.parts.actions import storing
from app.visit import Visit
from outagelab.api.assess import assess
from outagelab.api.cost_tables import load_costs
from outagelab.api.loads import loads
from outagelab.api.networks import load_network
from outagelab.api.plan import load_measures
from outagelab.api.scenarios import load_scenario
from outagelab.api.workbench import saved
from outagelab.api.workbench.uploads import Upload, ingest_upload
from outagelab.errors import InputError, Problem


def test_a_yes_is_not_passed_on_to_another_load(visit, log_db):
    dashboard = visit(log_db).open("data", "Loaded so far")
    more = b"start,end,customers\n2024-09-13 08:00,2024-09-13 09:00,50\n"
    ingest_upload(Upload("other tab.csv", more), db=log_db)
    dashboard.press("Yes, undo this load")
    assert loads(db=log_db).loads.height == 3


def test_a_write_is_told_of_though_a_click_ends_its_run(monkeypatch):
    @contextmanager
    def spinner_that_meets_a_click(words):
        yield
        raise StopException

    mine = Visit()
    monkeypatch.setattr("app.parts.actions.visit", lambda: mine)
    monkeypatch.setattr("streamlit.spinner", spinner_that_meets_a_click)
    with pytest.raises(StopException), storing():
        logging.getLogger("outagelab").warning("Note: Keep the journal.")
        raise InputError(Problem("the disk is full"))
    assert (str(mine.failure), mine.warnings) == ("the disk is full.", ["Keep the journal."])
    assert not mine.storing.locked()


def test_a_database_that_goes_and_comes_back(visit, log_db):
    dashboard, content = visit(log_db).open("history"), log_db.read_bytes()
    log_db.unlink()
    assert "no longer there" in dashboard.run().problems and not dashboard.cards
    log_db.write_bytes(content[:9000])
    assert "damaged" in dashboard.run().problems
    log_db.write_bytes(content)
    assert dashboard.press("Try again").cards["SAIDI"] == "27.00 min"
    log_db.unlink()
    assert "none yet" in dashboard.run().press("Start a new, empty database").text


def test_the_address_names_the_prices_and_their_loss_is_told(visit, db):
    saved.keep_table("costs", "Ours", load_costs("uk_2013").to_frame(), db=db)
    dashboard = visit(db).open("data")
    assert "Ours" in str(dashboard.run().at.query_params["costs"])
    saved.discard("costs", "Ours", db=db)
    assert "there is no “Ours” now, so this is “uk_2013”" in dashboard.run().text


def test_unsaved_measures_outlast_a_change_of_page(visit, db):
    dashboard = visit(db, network="ieee34").open("cost", "Budget plan")
    dashboard.upload(
        ("m.csv", "measure,action,kind,capital_cost,currency\nx,add_device,fuse,7,EUR")
    )
    dashboard.open("data").open("cost", "Budget plan").press("Save the measures")
    assert saved.kept_table("measures", "ieee34", db=db)["capital_cost"].to_list() == [7]


def test_what_is_kept_downloads_as_files_that_the_commands_read(db, tmp_path):
    measures = load_measures("measures", network="rbts_bus2").to_frame()
    saved.keep_network(load_network("rbts_bus2"), "case_2", db=db)
    saved.keep_scenario(load_scenario("case_2", network="rbts_bus2"), db=db)
    saved.keep_table("costs", "case_2", load_costs("uk_2013").to_frame(), db=db)
    saved.keep_table("measures", "case_2", measures, db=db)
    files = {kind: tmp_path / f"{kind}.xlsx" for kind in ("network", "costs", "measures")}
    files["scenario"] = tmp_path / "scenario.toml"
    for kind, path in files.items():
        path.write_bytes(saved.kept_file(kind, "case_2", db=db))
    assert assess(files["network"], costs=files["costs"]).system.cost == pytest.approx(893_515.76)
    changed = assess(files["network"], scenario=files["scenario"])
    assert changed.system.saidi_hours == pytest.approx(1.474946)
    assert load_measures(files["measures"]).to_frame().equals(measures)

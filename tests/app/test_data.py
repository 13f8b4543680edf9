"""Bringing files in, keeping them, and never showing what is out of date."""

import io
import zipfile

import pytest

from outagelab.api.assess import assess
from outagelab.api.cost_tables import load_costs
from outagelab.api.indices import indices
from outagelab.api.networks import sample_networks
from outagelab.api.workbench.downloads import templates
from outagelab.api.workbench.saved import forbid_writing
from outagelab.api.workbench.uploads import Upload, ingest_upload, on_disk, uploaded_network
from outagelab.errors import InputError
from tests.app.driver import LOG, PAGES, UNTIDY_LOG

MORE = "start,end,customers\n2024-09-13 08:00,2024-09-13 09:00,50\n"


def tables_of(sample):
    return [(file.name, file.read_bytes()) for file in sample_networks()[sample].glob("*.csv")]


def test_an_untidy_log_is_corrected_previewed_loaded_and_undone(visit, db):
    dashboard = visit(db).open("data").upload(("report.csv", UNTIDY_LOG))
    assert "“Customers interrupted” under Columns" in dashboard.problems
    assert "“Date order”" in dashboard.set("Customers interrupted", "Lampen").problems
    dashboard.set("Date order", "dmy").set("Customers served", 1000)
    assert [dashboard.cards[name] for name in ("Rows read", "To load", "Rejected")] == list("541")
    assert str(dashboard.tables[0]["Start"][0]) == "2024-04-03 08:00:00"
    assert not db.exists()

    assert "Loaded 4 rows of report.csv" in dashboard.press("Load this file").text
    assert dashboard.open("overview").cards["SAIDI"] == "27.00 min"
    assert "leave out 1 rejected row" in dashboard.text
    assert list(dashboard.open("data", "Loaded so far").tables[1]["Ticket"]) == ["A-5"]

    dashboard.set("Undo a load", 1).press("Yes, undo this load")
    assert "There are no outages here yet" in dashboard.open("overview").text


def test_a_guessed_column_can_be_changed_and_changed_back(visit, db):
    dashboard = visit(db).open("data").upload(("log.csv", LOG))
    assert dashboard.control("Feeder").value == "feeder"
    assert dashboard.set("Feeder", "cause").tables[0]["Feeder"][0] == "Tree"
    assert "Feeder" not in dashboard.set("Feeder", "").tables[0]
    assert dashboard.press("Go back to the guesses").tables[0]["Feeder"][0] == "North"


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7\n\x00\x01", b"PK\x03\x04 cut", b"a,b\n1,2\n"])
def test_a_wrong_file_is_a_message_that_names_it(visit, db, content):
    dashboard = visit(db).open("data").upload(("wrong.xlsx", content))
    assert dashboard.problems.startswith("wrong.xlsx")
    assert "outagelab-" not in dashboard.problems


def test_customers_served_can_be_given_afterwards(visit, db):
    ingest_upload(Upload("log.csv", LOG.encode()), db=db)
    dashboard = visit(db)
    assert dashboard.cards["Customer-minutes"] == "27,000"
    dashboard.control("Customers served").set_value(2000)
    assert dashboard.press("Save").cards["SAIDI"] == "13.50 min"


def test_a_load_from_the_command_line_shows_at_once(visit, log_db, cli, tmp_path):
    dashboard = visit(log_db).open("lifetimes").press("Fit the lifetimes")
    assert "Failures are counted for 2 types" in dashboard.text
    assert dashboard.open("history").cards["SAIDI"] == "27.00 min"
    (tmp_path / "more.csv").write_text(MORE)
    assert cli("ingest", "more.csv", "--db", log_db).status == 0
    assert dashboard.run().cards["SAIDI"] == "30.00 min"
    assert "The log has changed since the last fit" in dashboard.open("lifetimes").text
    assert cli("fit", "--db", log_db).status == 0
    assert "Failures are counted" in dashboard.run().text


def test_an_own_log_never_joins_the_sample_nor_gets_its_network(visit, own_sample_db):
    dashboard = visit(own_sample_db).open("data").upload(("log.csv", LOG)).press("Load this file")
    assert dashboard.control("Outage log").options == ["sample_utility", "default"]
    assert dashboard.control("Network").value == "(none)"
    dashboard.set("Outage log", "sample_utility")
    assert dashboard.control("Network").value == "utility"
    assert dashboard.control("Use fitted lifetimes").value


def test_one_click_uses_the_fits(visit, sample_db):
    dashboard = visit(sample_db)
    fitted = dashboard.open("network").text
    assert "with fitted lifetimes" not in dashboard.set("Use fitted lifetimes", False).text
    dashboard.open("lifetimes").press("Use these fits in predictions")
    assert dashboard.open("network").text == fitted


def test_an_uploaded_network_outlasts_the_visit_and_can_be_replaced(visit, db):
    for sample, saidi, button in (
        ("rbts_bus2", "3.613 h", "Save this network"),
        ("four_load_feeder", "1.795 h", "Replace the network of this name"),
    ):
        visit(db).open("data", "Network").upload(*tables_of(sample)).press(button)
        assert visit(db, unit="hours").cards["SAIDI"] == saidi
    dashboard = visit(db).open("data", "Loaded so far").press("Yes, delete it")
    assert dashboard.control("Network").value == "(none)"


def test_a_bad_network_is_refused_with_its_own_file_and_row(visit, db):
    files = dict(tables_of("four_load_feeder"))
    files["devices.csv"] = files["devices.csv"].replace(b"L02", b"L99")
    dashboard = visit(db).open("data", "Network").upload(*files.items())
    assert dashboard.problems.startswith("devices.csv, row 3, component 'L99'")


def test_a_zipped_folder_is_a_network_and_a_script_is_not():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, content in [*tables_of("four_load_feeder"), ("Master.dss", b"Clear")]:
            zipped.writestr(f"my grid/{name}", content)
    assert uploaded_network([Upload("grid.zip", archive.getvalue())]).components.height == 9
    with pytest.raises(InputError, match="import-network"):
        uploaded_network([Upload("Master.dss", b"Clear")])


def test_an_uploads_name_cannot_choose_a_place():
    with on_disk([Upload("../../a.csv", b"1"), Upload("..", b"2"), Upload("b.csv", b"3")]) as paths:
        assert {path.resolve().parent for path in paths} == {paths[2].parent.resolve()}


def test_every_template_loads_as_it_is(db):
    books = {kind: Upload(f"{kind}.xlsx", t.workbook()) for kind, t in templates().items()}
    for kind in ("outages", "assets", "customers"):
        (load,) = ingest_upload(books[kind], db=db).loads
        assert (load.kind, load.rows_rejected, load.other_columns) == (kind, 0, [])
    minutes = 420 * 45 + 80 * 210 + 12 * 120
    assert indices(db=db).system.saidi_hours == pytest.approx(minutes / 2000 / 60)
    assert assess(uploaded_network([books["network"]])).system.saidi_hours == pytest.approx(1.795)
    with on_disk([books["costs"]]) as [path]:
        assert load_costs(path).currency == "GBP"


def test_read_only_calculates_and_writes_nothing(visit, log_db):
    forbid_writing(db=log_db)
    before = log_db.read_bytes(), sorted(log_db.parent.iterdir())
    dashboard = visit(log_db, read_only=True, network="four_load_feeder")
    for page in PAGES:
        for _ in dashboard.each_tab(page):
            labels = " ".join(button.label for button in dashboard.at.button).lower()
            assert not any(word in labels for word in ("save", "undo", "delete", "load"))
            assert not dashboard.problems
    assert "Failures are counted" in dashboard.open("lifetimes").press("Fit the lifetimes").text
    assert dashboard.open("cost").press("Price every customer as a household").cards["SAICI"]
    with pytest.raises(InputError, match="read-only"):
        ingest_upload(Upload("more.csv", MORE.encode()), db=log_db)
    assert (log_db.read_bytes(), sorted(log_db.parent.iterdir())) == before

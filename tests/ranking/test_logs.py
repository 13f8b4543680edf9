"""Rankings of stored logs."""

import numpy as np
import polars as pl
import pytest

from outagelab.api.cost_tables import load_costs
from outagelab.api.ingest import ingest
from outagelab.api.rank import rank
from outagelab.errors import InputError
from tests.prediction.networks import by_id
from tests.ranking.logs import YEAR_2020, outage, stored

ROWS = [
    outage(
        60, 100, event_id="1", component="A", feeder="F1", cause="Tree", start="2020-03-01 10:00"
    ),
    outage(
        120, 20, event_id="1", component="A", feeder="F1", cause="Tree", start="2020-03-01 11:00"
    ),
    outage(60, 30, event_id="2", component="A", feeder="F1", cause="Tree"),
    outage(600, 10, event_id="3", component="B", feeder="F2", cause="Dig", Crew="North"),
    outage(30, 40, event_id="4", feeder="F2"),
    outage(1, 500, event_id="5", component="C", feeder="F2", cause="Bird"),
]
FLAT = pl.DataFrame({"cost": [2.0], "per": "customer", "currency": "EUR"})


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("log"), ROWS, customers_served=1000)


def test_steps_are_one_event_from_fault_to_last_restoration(db):
    rows = rank(db=db, **YEAR_2020).components
    assert rows.select("id", "feeder", "main_cause").rows() == [
        ("A", "F1", "Tree"),
        ("B", "F2", "Dig"),
    ]
    by_hand = [[2 / 4, 150 / 4, 4 / 4, 0.17], [1 / 4, 10 / 4, 10 / 4, 0.1]]
    assert rows["ptaipi", "ptaici", "ptaidi", "saidi_hours"].to_numpy() == pytest.approx(
        np.array(by_hand)
    )


def test_rows_that_name_nothing_are_accounted_for(db):
    ranking = rank(db=db, costs=FLAT, **YEAR_2020)
    assert ranking.unassigned.events_per_year == 1
    assert ranking.unassigned.saidi_share == pytest.approx(1200 / 17_400)
    assert ranking.components["saidi_share"].sum() == pytest.approx(16_200 / 17_400)
    assert ranking.unassigned.cost_share == pytest.approx(40 / 700)
    assert any("1 of 4 events have no component" in note for note in ranking.notes)


def test_momentary_rows_have_a_cost_but_no_crpi(db):
    first = rank(db=db, by="cost", costs=FLAT, **YEAR_2020).components.row(0, named=True)
    assert (first["id"], first["cost"], first["crpi"], first["root_cause"]) == ("C", 1000, 0, None)
    assert any("1.5 events for each" in note for note in rank(db=db, costs=FLAT).notes)


def test_selection_and_kept_columns(db):
    assert rank(db=db, where={"feeder": "F2"}).components["id"].to_list() == ["B"]
    assert rank(db=db, momentary_minutes=0, by="saidi").components["id"].to_list() == [
        "A",
        "B",
        "C",
    ]
    by_crew = rank(db=db, group_by="crew")
    assert (by_crew.group_by, by_crew.components["id"].to_list()) == ("Crew", ["North"])
    assert rank(db=db, where={"feeder": "F9"}).vital_few_share is None
    with pytest.raises(InputError, match="not groups"):
        rank(db=db, group_by="customers")


def test_each_year_has_its_own_customers(tmp_path):
    (served := tmp_path / "served.csv").write_text("year,customers_served\n2020,100\n2021,400\n")
    rows = [outage(60, 10, component="A"), outage(60, 20, component="B", start="2021-05-01 10:00")]
    db = stored(tmp_path, rows, customers_served=served)
    ranking = rank(db=db, by="saidi", from_date="2020", to_date="2021")
    assert by_id(ranking.components, "saidi_hours") == pytest.approx({"A": 0.05, "B": 0.025})
    assert ranking.components["id"].to_list() == ["A", "B"]


@pytest.mark.parametrize(
    ("labels", "group_by"),
    [
        ([{"component_type": "pole", "feeder": "F"}] * 2, "type"),
        ([{"feeder": "F", "cause": "Tree"}] * 2, "feeder"),
        ([{"component": "A", "cause": "Tree"}] + [{"cause": "Ice"}] * 9, "cause"),
    ],
)
def test_a_log_without_asset_ids_falls_back_and_says_so(tmp_path, labels, group_by):
    ranking = rank(db=stored(tmp_path, [outage(60, 5, **label) for label in labels]))
    assert ranking.group_by == group_by
    assert f"the ranking is by {group_by}" in ranking.notes[0]
    assert ranking.components["saidi_hours"].null_count() == ranking.ranked
    assert ranking.components["saidi_share"].sum() == pytest.approx(1)


def test_a_log_with_no_labels_is_refused(tmp_path):
    with pytest.raises(InputError, match="--group-by"):
        rank(db=stored(tmp_path, [outage(60, 5)]))


def crpi_by_plain_polars(path):
    rows = pl.read_csv(path, infer_schema=False)
    out, back = (
        pl.concat_str(f"Date.{end}", f"Time.{end}", separator=" ").str.to_datetime(
            "%m/%d/%Y %H:%M:%S", strict=False
        )
        for end in ("Out", "In")
    )
    events = rows.select(
        id="Failed.or.Damaged.Equipment",
        hours=(back - out).dt.total_seconds() / 3600,
        customers=pl.col("Original.Number.Customers.Affected").cast(pl.Float64, strict=False),
    ).filter(pl.col("hours") > 5 / 60)
    product = pl.sum("hours") * pl.sum("customers") * pl.len() / events.height**3
    named = events.filter(~pl.col("id").is_in(["", "NA"]))
    return named.group_by("id").agg(crpi=product).sort("crpi", descending=True)


def test_massachusetts_by_equipment_type(shared, tmp_path):
    db = tmp_path / "log.duckdb"
    ingest([shared / "logs/massachusetts_2013_2018.csv.gz"], db=db, customers_served=2_600_000)
    ranking = rank(db=db, costs=load_costs(FLAT))
    assert ranking.group_by == "type"
    rows, rest = ranking.components, ranking.unassigned
    assert 6 * (rows["events_per_year"].sum() + rest.events_per_year) == pytest.approx(135_891)
    minutes = 6 * 60 * 2_600_000 * rows["saidi_hours"].sum() / (1 - rest.saidi_share)
    assert minutes == pytest.approx(5_557_542_820)
    plain = crpi_by_plain_polars(shared / "logs/massachusetts_2013_2018.csv.gz")
    assert rows["id"].head(10).to_list() == plain["id"].head(10).to_list()
    assert rows["crpi"].head(10).to_list() == pytest.approx(plain["crpi"].head(10).to_list())

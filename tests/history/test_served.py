"""Each grouping and filter is divided by the right customers."""

import pytest
from pytest import approx

from outagelab.api.export import export
from outagelab.api.loads import undo
from tests.history.helpers import counts, noted, outage

OUTAGES = [
    outage("2020-03-01", 60, 100, feeder="A", cause="Tree"),
    outage("2021-03-01", 120, 100, feeder="A", cause="Ice"),
    outage("2021-04-01", 60, 50, feeder="B", cause="Tree"),
]
TABLE = [
    {"year": year, "feeder": feeder, "region": region, "customers_served": customers}
    for year, feeder, region, customers in [
        (2020, "A", "N", 100),
        (2020, "B", "S", 400),
        (2021, "A", "N", 200),
        (2021, "B", "S", 500),
        (2021, "C", "S", 300),
    ]
]


def saifi_by(store, by, **options):
    return dict(store.indices(by=by, **options).groups.select("id", "saifi").rows())


def test_an_area_that_is_left_out_takes_its_customers_with_it(store):
    whole = [{"year": 2021, "feeder": None, "region": None, "customers_served": 2000}]
    store.load(OUTAGES, customers_served=store.file(TABLE + whole))
    assert store.indices(where={"feeder!=": "B"}).system.saifi == approx(100 / 100 + 100 / 1500)


def test_a_table_by_year_and_feeder(store):
    loaded = store.load(OUTAGES, customers_served=store.file(TABLE))
    assert counts(loaded) == (3, 0, 0) and loaded.loads[1].rows_accepted == 5
    result = store.indices()
    assert result.system.saifi == approx(100 / 500 + 150 / 1000)
    assert result.system.asai == approx(1 - (100 / 500 + 250 / 1000) / (8784 + 8760), rel=1e-12)
    assert saifi_by(store, "year") == approx({"2020": 0.2, "2021": 0.15})
    assert saifi_by(store, "feeder") == approx({"A": 1.5, "B": 0.1, "C": 0})
    assert saifi_by(store, "cause") == approx({"Tree": 0.25, "Ice": 0.1})
    assert saifi_by(store, ["year", "feeder"])["2021 / A"] == approx(0.5)
    assert saifi_by(store, "cause", where={"feeder": "A"}) == approx({"Tree": 1, "Ice": 0.5})
    assert store.indices(where={"feeder": ["A", "C"]}).system.saifi == approx(1 + 100 / 500)
    assert list(saifi_by(store, "feeder", top=1)) == ["A"]

    exported = store.folder / "served.csv"
    export(exported, db=store.db, table="customers")
    assert counts(store.load(OUTAGES, customers_served=exported).loads[1]) == (0, 0, 5)


def test_a_feeder_missing_from_the_table_is_undefined_and_named(store):
    table = store.file([{"feeder": "A", "customers_served": 100}])
    assert noted(store.load(OUTAGES, customers_served=table), "feeder B")
    assert saifi_by(store, "feeder") == {"A": 2, "B": None}
    assert noted(store.indices(), "feeder B")


def test_a_number_beside_a_file_is_for_that_files_years(store):
    store.load(OUTAGES[:1], customers_served="1,000")
    year = [outage(f"2021-03-{day:02}", 60, 4, feeder="A") for day in range(1, 26)]
    second = store.load(
        [outage("2020-12-31 23:50", 60, 100, feeder="A"), *year], customers_served=500
    )
    store.load([outage("2022-03-01", 60, 50, feeder="A")])
    result = store.indices(by=["year", "feeder"])
    assert result.groups["saifi"].to_list() == approx([0.2, 0.2, 0.1])
    assert noted(result, "stored for 2022") and noted(result, "contribution to the whole")
    undo(second.loads[1].load_id, db=store.db)
    assert saifi_by(store, "year") == approx({"2020": 0.2, "2021": 0.1, "2022": 0.05})


def test_a_lost_count_is_a_caveat_but_a_repeated_one_is_not(store):
    table = [{"feeder": feeder, "customers_served": "100"} for feeder in "AABD"]
    assert not noted(store.load(OUTAGES, customers_served=store.file(table)), "too low")
    table[-1]["customers_served"] = "-5"
    store.load(table)
    result = store.indices()
    assert result.system.customers_served == 200 and noted(result, "too low")


@pytest.mark.parametrize("area", ["region", "Patch"])
def test_a_count_on_each_row_is_taken_once_for_its_area(store, area):
    places = [("A", "N", 1000), ("A", "N", 1000), ("B", "N", 1000), ("C", "S", 250)]
    rows = [
        outage(f"2020-03-0{day}", 60, 50, feeder=feeder, customers_served=served, **{area: name})
        for day, (feeder, name, served) in enumerate(places, start=1)
    ]
    store.load(rows)
    result = store.indices()
    assert result.system.saifi == approx(200 / 1250) and noted(result, "no outage are missing")
    assert saifi_by(store, area) == approx({"N": 0.15, "S": 0.2})
    store.load(rows, customers_served=2000)
    result = store.indices(by=area)
    assert result.system.saifi == approx(0.1) and not noted(result, "no outage are missing")
    assert result.groups["saifi"].to_list() == approx([0.2, 0.15])


def test_a_system_count_on_each_row_is_not_summed_over_feeders(store):
    store.load(
        [{**row, "customers_served": 500 if "2020" in row["start"] else 1000} for row in OUTAGES]
    )
    assert saifi_by(store, "year") == approx({"2020": 0.2, "2021": 0.15})

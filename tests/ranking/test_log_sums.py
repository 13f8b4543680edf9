"""What a ranking of a log takes from single rows rather than from whole events."""

from pytest import approx

from outagelab.api.rank import rank
from tests.ranking.logs import outage, stored


def test_a_component_takes_the_type_and_the_feeder_that_most_rows_name(tmp_path):
    named = [
        *[("A", "Fuse", "F1"), ("A", "Cable", "F2"), ("A", "Cable", "F3"), ("A", "Pole", "F1")],
        *[("B", "", ""), ("B", "", ""), ("B", "Pole", ""), ("C", "Fuse", "F9")],
        *[("D", "Pole", "F2"), ("D", "Fuse", "F1"), ("", "Fuse", "F1"), ("", "Pole", "F1")],
    ]
    rows = [outage(60, 1, component=c, component_type=t, feeder=f) for c, t, f in named]
    ranking = rank(db=stored(tmp_path, rows))
    assert sorted(ranking.components.select("id", "type", "feeder").rows()) == [
        ("A", "Cable", "F1"),
        ("B", "Pole", None),
        ("C", "Fuse", "F9"),
        ("D", "Fuse", "F1"),
    ]


def test_each_step_of_an_event_is_divided_by_the_customers_of_its_own_year(tmp_path):
    served = tmp_path / "served.csv"
    served.write_text("year,customers_served\n2020,100\n2021,400", encoding="utf-8")
    steps = [
        outage(120, 10, start=start, event_id="E", component="A")
        for start in ("2020-12-31 23:00", "2021-01-01 01:00")
    ]
    db = stored(tmp_path, steps, customers_served=served)
    ranking = rank(db=db, from_date="2020", to_date="2021")
    assert ranking.components["saidi_hours"].to_list() == approx([(20 / 100 + 20 / 400) / 2])


def test_a_year_with_no_customers_leaves_saidi_undefined(tmp_path):
    served = tmp_path / "served.csv"
    served.write_text("year,feeder,customers_served\n2020,F,0\n2020,G,5\n2021,F,400", "utf-8")
    rows = [outage(60, 10, start=f"{y}-06-13 10:00", feeder="F") for y in (2020, 2021)]
    ranking = rank(db=stored(tmp_path, rows, customers_served=served), where={"feeder": "F"})
    assert ranking.components.select("saidi_hours", "saidi_share").row(0) == (None, 1.0)

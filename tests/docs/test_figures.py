"""The figures that the validation page gives as outagelab's are what it gives today."""

import re
import tomllib
from functools import cache

import pytest

import outagelab
from tests.docs.pages import ROOT, Page

PREFIX = "outagelab: "
ROWS = [row for row in Page(ROOT / "docs/validation.md").rows() if PREFIX in list(row)[-1]]
load_network = cache(outagelab.load_network)


def system(*names):
    return lambda study, row: [getattr(outagelab.assess(**study).system, name) for name in names]


def load_points(column):
    return lambda study, row: outagelab.assess(**study).load_points.sort("id")[column].to_list()


def wcdif(study, row):
    sections = row["Sections"].split(", ")
    leading = outagelab.rank(**study, by="wcdif").components.head(len(sections))
    assert leading["id"].to_list() == sections
    return leading["wcdif"].to_list()


FIGURES = {
    "SAIFI, SAIDI, ENS": system("saifi", "saidi_hours", "ens_kwh"),
    "SAIFI, SAIDI": system("saifi", "saidi_hours"),
    "outage hours a year": load_points("outage_hours_per_year"),
    "mean years between outages": load_points("mean_up_years"),
    "WCDIF": wcdif,
}


def study_of(row, request):
    if "Case" not in row:
        names = re.findall("`(.+?)`", row["Sample and scenario"])
        return dict(zip(("network", "scenario"), names, strict=False))
    file = ROOT / "tests/validation/cases" / row["Case"].strip("`") / "case.toml"
    case = tomllib.loads(file.read_text(encoding="utf-8"))
    if "reference_data" in case:
        case["network"] = request.getfixturevalue("shared") / case["reference_data"]
    return {"network": load_network(case["network"]), "scenario": case.get("scenario")}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: next(iter(row.values())).replace("`", ""))
def test_a_row_holds_to_its_last_digit(row, request):
    header, cell = list(row.items())[-1]
    values = FIGURES[header.removeprefix(PREFIX)](study_of(row, request), row)
    shown = cell.split(", ")
    decimals = [len(figure.partition(".")[2]) for figure in shown]
    assert [f"{value:,.{n}f}" for value, n in zip(values, decimals, strict=True)] == shown


def test_every_kind_of_row_was_found():
    assert {list(row)[-1].removeprefix(PREFIX) for row in ROWS} == set(FIGURES)

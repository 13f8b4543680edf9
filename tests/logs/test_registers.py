"""Asset registers, customers served and daily SAIDI."""

from datetime import date

import pytest


@pytest.mark.parametrize(
    "header",
    [
        "id,type,installed,retired,length_m,feeder",
        "Asset ID,Asset Class,In-Service Date,Date Removed,Length (metres),Circuit",
        "EQUIPMENT_NO,EQUIP_TYPE,COMMISSIONED,DECOMMISSIONED,LENGTH_M,FEEDER_ID",
        "Betriebsmittelnummer,Typ,Inbetriebnahme,Außerbetriebnahme,Länge [m],Abgang",
    ],
)
def test_register_headers(read, header):
    register = read(f"{header},Maker\n007,Cable,13/02/1985,2020-05-06,750,F1,Acme\n")
    assert register.reading.kind == "assets"
    assert register.accepted.rows() == [
        (2, "007", "Cable", date(1985, 2, 13), False, date(2020, 5, 6), 0.75, "F1")
    ]
    assert register.other.rows() == [("Acme",)]


def test_dates_years_and_placeholders(read):
    cells = ["1985", "1985.0", "1985-06", "25/12/55", "", "unknown", "1900-01-01", "0", "9999"]
    register = read(
        "id,type,installed\n" + "".join(f"A{n},pole,{c}\n" for n, c in enumerate(cells))
    )
    assert register.column("installed") == [
        *(date(1985, 7, 1), date(1985, 7, 1), date(1985, 6, 15), date(1955, 12, 25), *[None] * 5)
    ]
    assert register.column("installed_year_only") == [True, True] + [False] * 7
    assert "In 5 row(s)" in register.notes


def test_a_year_column_fills_in_for_missing_dates(read):
    register = read("id,Install date,Install year\nA,1985-02-03,1985\nB,,1990\n")
    assert register.column("installed") == [date(1985, 2, 3), date(1990, 7, 1)]
    assert register.column("installed_year_only") == [False, True]


def test_bad_assets_are_rejected_and_totals_skipped(read):
    rows = [",pole,1980,", "B,pole,soon,", "C,pole,1980,1979", "D,pole,1980,1980-02-01", "Total,,,"]
    register = read("id,type,installed,retired\n" + "\n".join(rows) + "\n")
    assert register.rejected["field"].to_list() == ["id", "installed", "retired"]
    assert register.accepted.select("id", "retired").rows() == [("D", date(1980, 7, 1))]
    assert register.reading.rows_skipped == 1


def test_a_register_without_dates_says_what_it_lacks(refusal):
    assert "--map installed=COLUMN" in refusal("Asset ID,Type,Age\nT1,pole,20\n")


def test_a_length_needs_a_unit(read, refusal):
    bare = "id,installed,length\nA,1980,1000\n"
    assert "--length-unit" in refusal(bare)
    assert read(bare, length_unit="ft").column("length_km") == [pytest.approx(0.3048)]
    assert read(bare.replace("1000", "1000 m")).column("length_km") == [1]
    units = read("id,installed,length,unit\nA,1980,500,m\nB,1980,2,km\n")
    assert units.column("length_km") == [0.5, 2]


def test_customers_by_year_and_feeder(read):
    long = read("Year;Feeder;Number of customers\n2020;F1;1.200\n2021;F1;1.250\n2021;Total;1.250\n")
    wide = read("Feeder,2020,2021\nF1,1200,1250\nTotal,1200,1250\n", kind="customers")
    for table in (long, wide):
        assert (table.reading.kind, table.rejected.height) == ("customers", 0)
        assert table.accepted.select("year", "feeder", "customers_served").rows() == [
            (2020, "F1", 1200), (2021, "F1", 1250)
        ]  # fmt: skip


def test_customers_are_never_counted_twice_or_taken_from_a_log(read, refusal):
    assert "row 2 has another value" in refusal("year,month,customers\n2020,1,100\n2020,2,101\n")
    assert read("year,customers\n2020,100\n2020,100\n2019/20,5\n").rejected.height == 2
    assert "--map start" in refusal("Feeder,Customers affected\nF1,100\n")
    assert "--map start" in refusal("Zork,Blip,Feeder,Customers\n2021-03-14 10:00,5,F1,100\n")


def test_daily_saidi_needs_a_unit(read, refusal):
    assert read("Date,SAIDI (hours)\n2021-03-14,0.5\n").accepted.rows() == [
        (2, date(2021, 3, 14), 30)
    ]
    assert "--duration-unit" in refusal("Date,SAIDI\n2021-03-14,0.5\n")

"""Reading cost tables, and what they make one interruption cost."""

import polars as pl
import pytest

from outagelab.api.assess import assess
from outagelab.api.cost_tables import load_costs, sample_costs
from outagelab.errors import InputError
from outagelab.tables.write import write_table
from tests.prediction.networks import network_of, one_line

HEAD = "sector,duration_hours,cost,per,currency\n"


def price(table, hours, **load_point):
    """The cost of one interruption a year that always lasts so long."""
    tables = one_line(1, hours, load_point, repair_distribution="fixed")
    return assess(network_of(**tables), costs=table).system.cost


def from_text(tmp_path, text, name="costs.csv", **options):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    return load_costs(path, **options)


def test_shipped_tables_state_currency_year_and_credit():
    tables = [load_costs(name) for name in sample_costs()]
    assert [(t.currency, t.year) for t in tables] == [("USD", 2013), ("CAD", 1987), ("GBP", 2013)]
    assert all(table.credit and not table.notes for table in tables)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("uk_2013", "uk_2013_gbp_per_kwh.csv"),
        ("lbnl_2015", "lbnl_2015_usd2013_per_customer_event.csv"),
        ("rbts_1987", "rbts_cad1987_per_peak_kw.csv"),
    ],
)
def test_shipped_figures_are_the_published_ones(shared, name, file):
    columns = ["sector", "duration_hours", "cost", "per", "currency"]
    published = load_costs(shared / "costs" / file)
    assert load_costs(name).to_frame()[columns].equals(published.to_frame()[columns])
    assert any("file's name" in note for note in published.notes)


@pytest.mark.parametrize(
    ("hours", "per_kw"),
    [(0.5 / 60, 0.0005), (1, 0.482), (2.5, (0.482 + 4.914) / 2), (12, 15.69 + 10.776)],
)
def test_a_damage_function_starts_at_nothing_and_keeps_its_last_slope(hours, per_kw):
    cost = price("rbts_1987", hours, sector="residential", kw=3, peak_kw=10.0)
    assert cost == pytest.approx(10 * per_kw)


@pytest.mark.parametrize(("hours", "each"), [(0, 3.9), (0.25, 4.2), (16, 32.4), (24, 47.6)])
def test_prices_per_customer_start_at_the_momentary_one(hours, each):
    assert price("lbnl_2015", hours, sector="residential", customers=7) == pytest.approx(7 * each)


@pytest.mark.parametrize(("hours", "paid"), [(12, 0), (12.01, 90), (30, 130)])
def test_payments_begin_past_their_limits_and_add_up(hours, paid):
    table = load_costs("uk_2013", payments={12: 90, 24: 40})
    cost = price(table, hours, sector="industrial", customers=5, kw=2)
    assert cost == pytest.approx(2 * 1.4 * hours + 5 * paid)


def test_units_add_up_and_all_serves_the_other_sectors(tmp_path):
    rows = "Farm,,2,kwh,eur\nFarm,,30,customer,\nall,,1,kwh,\nall,3,50,payment,\nFarm,3,70,payment,"
    table = from_text(tmp_path, HEAD + rows)
    assert table.currency == "EUR"
    assert price(table, 4, sector="farm", kw=10) == pytest.approx(80 + 30 + 70)
    assert price(table, 4, sector="shop", kw=10) == pytest.approx(40 + 50)
    assert price(table, 4, kw=10) == pytest.approx(40 + 50)


def test_what_has_no_price_is_an_error_or_a_stated_choice():
    with pytest.raises(InputError, match="no price for 'farm'"):
        price("uk_2013", 1, sector="farm")
    with pytest.raises(InputError, match="--default-sector"):
        price("uk_2013", 1)
    with pytest.raises(InputError, match="--load-factor"):
        price("rbts_1987", 1, sector="residential")
    mix = load_costs("uk_2013", default_sector={"Residential": 0.75, "industrial": 0.25})
    assert price(mix, 1) == pytest.approx(0.75 * 10.289 + 0.25 * 1.4)
    assert price(mix, 1, sector="commercial") == pytest.approx(35.488)
    notes = assess(network_of(**one_line(1, 1)), costs=mix).notes
    assert any("75% residential, 25% industrial" in note for note in notes)
    assert price(load_costs("uk_2013", price_as={"farm": "industrial"}), 1, sector="Farm") == 1.4
    by_factor = load_costs("rbts_1987", load_factor=0.5)
    assert price(by_factor, 1, sector="residential", kw=3) == pytest.approx(6 * 0.482)


def test_a_load_point_with_nothing_to_lose_needs_no_price():
    assert price("uk_2013", 1, customers=0, kw=0) == 0


@pytest.mark.parametrize("suffix", [None, ".csv", ".xlsx"])
def test_the_frame_keeps_every_choice(tmp_path, suffix):
    choices = {"price_as": {"farm": "commercial"}, "load_factor": 0.5, "payments": {2: 9}}
    source = frame = load_costs("rbts_1987", default_sector="industrial", **choices).to_frame()
    if suffix:
        write_table(frame, source := tmp_path / f"stored{suffix}")
    assert price(source, 4) == pytest.approx(2 * 25.163 + 9)
    assert price(source, 4, sector="farm") == pytest.approx(2 * 31.317 + 9)


def test_an_edited_frame_may_hold_text_and_empty_rows():
    frame = pl.DataFrame({"sector": ["a", "", None], "cost": [" 2.5", None, ""]})
    assert price(load_costs(frame, cost_per="kwh", currency="NOK"), 2, sector="a") == 5
    with pytest.raises(InputError, match="row 1, cost 'lots'"):
        load_costs(pl.DataFrame({"cost": ["lots"]}))


def test_a_file_as_a_european_spreadsheet_saves_it(tmp_path):
    text = "Sector;Duration (min);Cost;Per;Currency\nHome;30;1,5;kW;EUR\nHome;90;4,25;;\n"
    assert price(from_text(tmp_path, text), 1, sector="home", kw=2) == pytest.approx(5.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "a,,1,kwh,EUR\nb,,1,kwh,USD", "row 3, currency 'USD'"),
        ("cost,per,currency,year,sector\n1,kwh,EUR,2020,a\n1,kwh,EUR,2024,b", "row 3, year"),
        (HEAD + "a,1,5,kw,EUR\na,2,4,kw,EUR", "shorter interruption costs more"),
        (HEAD + "a,1,5,kw,EUR\nA,1,6,kw,EUR", "already"),
        (HEAD + "a,,5,kwh,EUR\na,,6,kwh,EUR", "already"),
        (HEAD + "a,1,5,kwh,EUR", "any duration"),
        (HEAD + "a,1,5,kw,EUR\na,,6,kw,EUR", "row 3, duration_hours"),
        (HEAD + "a,,5,payment,EUR", "row 2, duration_hours"),
        (HEAD + "a,1,5,kw,EUR\n,2,6,kw,EUR", "row 3, sector"),
        (HEAD + "a,,-1,kwh,EUR", "too small"),
        (HEAD + "a,,1,mwh,EUR", "not known"),
        (HEAD + "a,,€1,kwh,EUR\nb,,£2,kwh,EUR", "row 3, cost '£2': its sign is not €"),
        (HEAD + "a,,$1,kwh,pesos\nb,,2 €,kwh,pesos", "row 3, cost"),
        ("sector,time,cost,per,currency\na,4,1,kw,EUR", "duration_hours"),
        ("sector,cost,currency\na,1,EUR", "--cost-per"),
        ("sector,cost,per\na,1,kwh", "--currency"),
        ("sector,Outage hours,cost,per,currency\na,4,1,kw,EUR", "duration_hours"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        from_text(tmp_path, text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"currency": "EUR"}, "never converted"),
        ({"cost_per": "kw"}, "the table says kwh"),
        ({"default_sector": "residental"}, "Did you mean 'residential'"),
        ({"default_sector": {"residential": 0.5}}, "add up to 0.5"),
        ({"price_as": {"farm": "mine"}}, "no such sector"),
        ({"payments": {12: -1}}, "--payment"),
        ({"kw_per_customer": float("nan")}, "--kw-per-customer"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        load_costs("uk_2013", **options)


def test_the_description_says_where_extrapolation_begins():
    assert "Past the last duration (8 h)" in load_costs("rbts_1987").description
    assert "Past" not in load_costs("uk_2013", payments={12: 90}).description


@pytest.mark.parametrize(
    "unit",
    [
        "$/MWh",
        "€/MW",
        "kEUR",
        "M€",
        "k$",
        "$k",
        "£m",
        "TEUR",
        "cents",
        "p/kWh",
        "'000",
    ],
)
def test_a_cost_in_another_scale_is_never_taken_at_face_value(tmp_path, unit):
    with pytest.raises(InputError, match="cost"):
        from_text(tmp_path, f"sector,cost ({unit}),per,currency\nall,9000,kwh,EUR\n")


@pytest.mark.parametrize("unit", ["EUR", "€", "EUR/kWh"])
def test_a_header_that_only_names_the_currency_is_read(tmp_path, unit):
    table = from_text(tmp_path, f"sector,cost ({unit}),per,currency\nall,9,kwh,EUR\n")
    assert price(table, 2) == pytest.approx(18)

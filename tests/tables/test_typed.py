"""Tables with fixed field names: networks, costs and lifetimes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from outagelab.errors import InputError
from outagelab.tables.conform import conform, value_problems
from outagelab.tables.fields import ROW, Field
from outagelab.tables.typed import read_typed
from tests.tables.saving import csv_text, save, save_workbook

FIELDS = (
    Field("id", "text", "its name", required=True),
    Field("to_node", "text", "its far end"),
    Field("kind", "text", "what it is", choices=("fuse", "load_break"), default="fuse"),
    Field("customers", "integer", "customers", required=True, minimum=0),
    Field("length_km", "number", "its length"),
    Field("repair_hours", "number", "time to repair"),
    Field("failures_per_year", "number", "its rate"),
    Field("success_probability", "number", "its chance", minimum=0, maximum=1),
    Field("normally_open", "boolean", "whether it is open"),
)


@pytest.fixture
def read(tmp_path):
    return lambda text: read_typed(save(tmp_path, text), FIELDS)


def column(table, name):
    assert table.problems == ()
    return table.frame[name].to_list()


def test_headers_ids_words_and_other_columns(read):
    table = read(
        " ID ;To Node;KIND;Customers;NormallyOpen;Owner\n"
        "007;NULL;Load Break;1.200;Ja;Ann\n1E5;NA;FUSE;3;FALSE;\nNA;800;;4,0;x;Bo\n"
    )
    assert column(table, "id") == ["007", "1E5", "NA"]
    assert column(table, "to_node") == [None, "NA", "800"]
    assert column(table, "kind") == ["load_break", "fuse", None]
    assert column(table, "customers") == [1200, 3, 4]
    assert column(table, "normally_open") == [True, False, True]
    assert table.frame.columns == [*(field.name for field in FIELDS), ROW, "Owner"]
    assert set(table.present) == {"id", "to_node", "kind", "customers", "normally_open"}


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("length_m", "750", "length_km", 0.75),
        ("Length (miles)", "2", "length_km", 3.218688),
        ("LengthKM", "2", "length_km", 2),
        ("length_km", "750 m", "length_km", 0.75),
        ("repair_minutes", "90", "repair_hours", 1.5),
        ("Repair time [h]", "4", "repair_hours", 4),
        ("repair_hours (h)", "4", "repair_hours", 4),
        ("Failures/yr", "0.1", "failures_per_year", 0.1),
        ("Success probability (%)", "90", "success_probability", 0.9),
        ("success_probability", "90 %", "success_probability", 0.9),
    ],
)
def test_stated_units_are_converted(read, header, cell, field, value):
    assert column(read(f"id,customers,{header}\nA,1,{cell}\n"), field) == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("lenght_km", "length_km"),
        ("length", "length_km"),
        ("km_length", "length_km"),
        ("line_length_km", "length_km"),
        ("repair_hours (min)", "repair_hours"),
        ("repair time", "repair_hours"),
        ("mttr", "repair_hours"),
        ("failure_rate", "failures_per_year"),
        ("failures_per_month", "failures_per_year"),
        ("failures_per_year (per 100 km)", "failures_per_year"),
        ("normal_open", "normally_open"),
        ("failures_per_year (per km)", "failures_per_year"),
        ("to", "to_node"),
    ],
)
def test_a_near_miss_is_never_ignored(read, header, field):
    (problem,) = read(f"id,customers,{header}\nA,1,1\n").problems
    assert (problem.field, problem.row) == (header, 1)
    assert field in problem.remedy


def test_a_column_that_only_begins_like_a_field_gets_a_note(read):
    table = read("id,customers,length_furlongs,repair_crew\nA,1,1,Ann\n")
    assert column(table, "length_km") == [None]
    assert "'length_furlongs' is not used" in table.notes[0]


def test_missing_and_doubled_columns(read):
    problems = read("id,length_km,length_m\nA,1,\n").problems
    assert [(p.field, p.cause) for p in problems] == [
        ("length_m", "this column and 'length_km' both give length_km"),
        ("customers", "this column is missing"),
    ]


def test_every_bad_cell_is_reported_with_its_row(read):
    table = read("id,customers,length_km,normally_open\n\nA,1.5,far,maybe\nB,-1,N/A,no\n,2,1,no\n")
    problems = [*table.problems, *value_problems(conform(table.frame, FIELDS), FIELDS, "f")]
    assert {(p.row, p.field, p.value) for p in problems} >= {
        *[(3, "customers", "1.5"), (3, "length_km", "far"), (3, "normally_open", "maybe")],
        *[(4, "customers", "-1"), (5, "id", None)],
    }
    assert not [p for p in problems if p.value == "N/A"]


def test_titles_units_totals_and_footnotes_are_no_rows(read):
    table = read(
        "Lines of the north\n\nid,customers,length\n,,m\nA,1,500\n,,\nid,customers,length\n"
        "B,2,250\nTotal,3,750\n\n* measured in 2020\n"
    )
    assert column(table, "length_km") == [0.5, 0.25]
    assert column(table, ROW) == [5, 8]
    assert "1 total row(s): row 9" in " ".join(table.notes)


def test_an_incomplete_row_is_not_taken_for_a_footnote(read):
    assert read("id,customers\nTotal Oil,5\nMain St,\nTotal Gas,\nB,2\n").frame.height == 4


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("A;1;1,234\nB;1;0,5", [1.234, 0.5]),
        ("A;1;1.234\nB;1;1.000,5", [1234, 1000.5]),
        ("A;1;1.234\nB;1;0.5", [1.234, 0.5]),
        ("A;1;1 234,5\nB;1;1'234.5", [1234.5, 1234.5]),
        ("A;1.000.000;1,234\nB;1;2", [1.234, 2]),
    ],
)
def test_the_other_numbers_settle_the_decimal_mark(read, text, lengths):
    assert column(read(f"id;customers;length_km\n{text}\n"), "length_km") == lengths


def test_a_mark_that_nothing_settles_is_a_problem(read):
    (problem,) = read("id;customers;length_km\nA;1;2\nB;1;1.234\n").problems
    assert (problem.row, problem.value) == (3, "1.234")


@given(
    cents=st.lists(st.integers(0, 10**10), min_size=1, max_size=10),
    marks=st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]),
)
def test_any_grouped_number_reads_back(tmp_path_factory, cents, marks):
    local = str.maketrans(",.", marks)
    rows = [
        ["A", f"{n // 100:,}".translate(local), f"{n / 100:,.2f}".translate(local)] for n in cents
    ]
    text = csv_text([["id", "customers", "length_km"], *rows], ";")
    table = read_typed(save(tmp_path_factory.mktemp("numbers"), text), FIELDS)
    assert column(table, "length_km") == [n / 100 for n in cents]
    assert column(table, "customers") == [n // 100 for n in cents]


def test_the_fitting_sheet_is_found_unless_there_are_two(tmp_path):
    rows = [["id", "customers", "normally_open"], [800, 2, True]]
    path = save_workbook(tmp_path, {"About": [["Made by us"]], "Loads": rows})
    assert read_typed(path, FIELDS).frame.select(*rows[0]).rows() == [("800", 2, True)]
    path = save_workbook(tmp_path, {"Old": rows, "New": rows[:1]})
    assert read_typed(path, FIELDS, sheet="new").frame.is_empty()
    with pytest.raises(InputError, match="2 of its tables"):
        read_typed(path, FIELDS)

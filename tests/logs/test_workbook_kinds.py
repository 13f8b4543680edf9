"""OpenDocument, binary and Mac workbooks give the log that an ordinary one does."""

import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
import xlsxwriter

# Written by pyxlsbwriter: a sheet Log with two outages, and a hidden copy of it.
BINARY = Path(__file__).with_name("two_outages.xlsb")
STARTS = [datetime(2020, 1, 2, 8, 30), datetime(2020, 3, 14, 23, 30)]
HEADER = ["Date", "Start time", "Duration", "Customers"]


def save_ods(path, rows):
    """Each cell is a type and a value."""

    def cell(kind, value):
        name = "value" if kind == "float" else f"{kind}-value"
        return f'<table:table-cell office:value-type="{kind}" office:{name}="{value}"/>'

    lines = ("".join(cell(*pair) for pair in row) for row in rows)
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Log">{table}</table:table>')
    return path


def test_a_binary_workbook(read):
    log = read(BINARY)
    assert log.column("start") == STARTS
    assert log.column("customer_minutes") == [12 * 90, 1200 * 30]
    assert "it is hidden" in log.notes


def test_open_document_dates_and_times(read, tmp_path):
    kinds = ("date", "time", "time", "float")
    rows = [
        [("string", header) for header in HEADER],
        zip(kinds, ("2020-01-02", "PT08H30M00S", "PT01H30M00S", 12), strict=True),
        zip(kinds, ("2020-03-14T00:00:00", "PT23H30M00S", "PT36H00M00S", 3), strict=True),
    ]
    log = read(save_ods(tmp_path / "log.ods", rows))
    assert log.column("start") == STARTS
    assert log.column("duration_minutes") == [90, 36 * 60]


@pytest.mark.parametrize("days", [70, 400])
def test_a_workbook_that_counts_days_from_1904(read, tmp_path, days):
    rows = [
        (date(2020, 1, 2), time(8, 30), timedelta(minutes=90), 12),
        (date(2020, 3, 14), time(23, 30), timedelta(days=days), 3),
    ]
    with xlsxwriter.Workbook(tmp_path / "log.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for column, shown in enumerate(("yyyy-mm-dd", "hh:mm", "[h]:mm", "0")):
            style = book.add_format({"num_format": shown})
            sheet.write_column(1, column, [row[column] for row in rows], style)
    log = read(tmp_path / "log.xlsx")
    assert log.column("start") == STARTS
    assert log.column("duration_minutes") == [90, days * 1440]


def test_true_dates_of_1904_stay_in_that_year(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "assets.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "type", "installed"])
        sheet.write_row(1, 0, ["T1", "transformer"])
        sheet.write(1, 2, date(1904, 6, 2), book.add_format({"num_format": "yyyy-mm-dd"}))
    assert read(tmp_path / "assets.xlsx").column("installed") == [date(1904, 6, 2)]

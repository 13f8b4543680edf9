"""Saves rows of cells in the formats that users have, without the code under test."""

import csv
import io
from datetime import date, datetime, time, timedelta

import xlsxwriter

_SHEET_FORMATS = {
    datetime: "dd/mm/yyyy hh:mm",
    date: "dd/mm/yyyy",
    time: "hh:mm",
    timedelta: "[h]:mm",
}


def csv_text(rows, separator=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


def save(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def save_workbook(folder, sheets, name="book.xlsx", hidden=()):
    with xlsxwriter.Workbook(folder / name) as book:
        styles = {kind: book.add_format({"num_format": f}) for kind, f in _SHEET_FORMATS.items()}
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            if title in hidden:
                sheet.hide()
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, styles.get(type(cell)))
    return folder / name

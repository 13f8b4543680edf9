"""Reads the sheets of Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import fastexcel
import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.tables import limits
from outagelab.tables.formats.headers import HEAD_ROWS, Recogniser, find_header
from outagelab.tables.formats.parquet import number_text
from outagelab.tables.formats.sources import SAVE_AGAIN, Source
from outagelab.tables.options import ReadOptions
from outagelab.tables.table import Table, numbered, plain_names

_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_ROW_NUMBER = re.compile(rb'<row r="(\d+)"')


class Workbook:
    def __init__(self, source: Source) -> None:
        self.label = source.label
        content = source.whole()
        with self._reading():
            if content.startswith(b"PK"):
                _check_size(content, self.label)
            self._reader = fastexcel.read_excel(content)
        self.sheet_names: list[str] = self._reader.sheet_names

    def is_hidden(self, sheet: str) -> bool:
        with self._reading():
            return self._reader.load_sheet(sheet, header_row=None, n_rows=0).visible != "visible"

    def sheet_label(self, sheet: str) -> str:
        return self.label if len(self.sheet_names) == 1 else f"{self.label}, sheet {sheet}"

    def table(self, sheet: str, options: ReadOptions, recognise: Recogniser) -> Table:
        label = self.sheet_label(sheet)
        with self._reading():
            cells = self._cells(sheet, label)
        head = cells.head(HEAD_ROWS + (options.header_row or 0)).fill_null("").rows()
        header = find_header(head, recognise, options.header_row, label)
        body = pl.DataFrame([_without_midnight(column) for column in cells.slice(header.last_row)])
        chunk = numbered(body, header.last_row + 1)
        return Table(
            label, header.names, lambda: [chunk], None, header.row, header.units, header.notes
        )

    def _cells(self, sheet: str, label: str) -> pl.DataFrame:
        loaded = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
        limits.check_columns(loaded.width, label)
        if not loaded.width:
            return pl.DataFrame()
        batch, errors = loaded.to_arrow_with_errors()
        columns = pl.DataFrame(batch).cast(pl.String).get_columns()
        # As text, numbers are cut to nine decimals, which would spoil small failure rates.
        if any(column.str.contains(r"^-?(?:\d+\.\d+|0)$").any() for column in columns):
            numbers = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="float")
            columns = list(map(_exact, columns, numbers.to_polars()))
        failed: dict[int, list[int]] = {}
        for error in errors.errors if errors else ():
            failed.setdefault(error.offset_position[1], []).append(error.offset_position[0])
        for index, rows in failed.items():
            columns[index] = columns[index].scatter(rows, "#ERROR!")
        return pl.DataFrame(dict(zip(plain_names(len(columns)), columns, strict=True)))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError) as error:
            cause = "this is not a workbook, or it is damaged or needs a password"
            raise InputError(Problem(cause, SAVE_AGAIN, self.label)) from error


def _exact(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """Numbers to full precision. Text that only looks like one, as the id 1.10, stays as it is."""
    rounded = text.cast(pl.Float64, strict=False)
    is_nine_decimals = text.str.contains(r"\.\d{8}[1-9]$") | (rounded != numbers)
    return number_text(numbers).zip_with(
        is_nine_decimals.fill_null(False) & numbers.is_not_null(), text
    )


def _without_midnight(column: pl.Series) -> pl.Series:
    """A sheet gives every date a time of day. Where all are midnight, none was meant."""
    stamps = column.filter(column.str.contains(r"^\d{4}-\d\d-\d\d \d\d:"))
    if stamps.is_empty() or not stamps.str.ends_with(" 00:00:00").all():
        return column
    return column.str.replace(r"^(19\d[1-9]|19[1-9]0|[2-9]\d{3})(-\d\d-\d\d) 00:00:00$", "$1$2")


def _check_size(content: bytes, label: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(unpacked, limits.IN_MEMORY_BYTES, "the unpacked size", label)
        limits.check_unpacked(unpacked, len(content), label)
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                with archive.open(name) as sheet:
                    _check_extent(sheet, label)


def _check_extent(sheet: IO[bytes], label: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away could fill the memory."""
    width, height = 26, 1
    while block := sheet.read(2**22):
        for letters in set(_FAR_CELL.findall(block)):
            place = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
            width = max(width, place)
        last_value = max(block.rfind(b"<v>"), block.rfind(b"<is>"), 0)
        if row := _ROW_NUMBER.match(block, max(block.rfind(b"<row ", 0, last_value), 0)):
            height = max(height, int(row[1]))
        limits.check_columns(width, label)
        if width * height > limits.SHEET_CELLS:
            what = f"the used range of a sheet, {height:,} rows by {width:,} columns,"
            raise limits.too_large(what, f"{limits.SHEET_CELLS:,} cells", label)

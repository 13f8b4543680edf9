"""Opens a file of any supported kind as tables of text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from outagelab.errors import InputError, Problem, suggest
from outagelab.tables.cells.words import squash
from outagelab.tables.formats.delimited import read_delimited
from outagelab.tables.formats.encoding import Text
from outagelab.tables.formats.headers import Recogniser
from outagelab.tables.formats.json_records import is_json, read_json
from outagelab.tables.formats.parquet import read_parquet
from outagelab.tables.formats.sources import NoTableError, Source, find_sources, not_a_table
from outagelab.tables.formats.workbooks import Workbook
from outagelab.tables.options import ReadOptions
from outagelab.tables.table import Table

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
READABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt"),
    *WORKBOOK_SUFFIXES,
    *(".parquet", ".json", ".jsonl", ".ndjson", ".gz", ".zip"),
)


@dataclass(frozen=True)
class Part:
    """A place that may hold a table: a whole file, a sheet, or a file in an archive."""

    label: str
    open: Callable[[], Table]
    sheet: str | None = None
    is_hidden: Callable[[], bool] = lambda: False


def find_parts(
    path: Path, options: ReadOptions, recognise: Recogniser, name: str | None = None
) -> list[Part]:
    """Every part of the file, or those with the sheet name that the options give."""
    label = name or str(path)
    sources = find_sources(Path(path), label)
    parts = [part for source in sources for part in _parts(source, options, recognise, sources)]
    sheets = [part.sheet for part in parts if part.sheet is not None]
    if options.sheet is None or not sheets:
        return parts
    exact = [part for part in parts if part.sheet == options.sheet]
    alike = [part for part in parts if part.sheet and squash(part.sheet) == squash(options.sheet)]
    if not alike and not exact:
        remedy = suggest(options.sheet, sheets)
        raise InputError(Problem("no sheet has this name", remedy, label, value=options.sheet))
    return exact or alike


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, in order."""
    parts = find_parts(path, ReadOptions(), lambda _: False)
    return [part.sheet for part in parts if part.sheet is not None]


def _parts(
    source: Source, options: ReadOptions, recognise: Recogniser, siblings: list[Source]
) -> Iterator[Part]:
    try:
        book = Workbook(source) if source.format() == "workbook" else None
    except NoTableError:
        if len(siblings) == 1:
            raise
        book = None  # such as a PDF beside the tables: opening it will say what it is
    if book is None:
        yield Part(source.label, partial(_open, source, options, recognise))
        return
    for sheet in book.sheet_names:
        open_sheet = partial(book.table, sheet, options, recognise)
        yield Part(book.sheet_label(sheet), open_sheet, sheet, partial(book.is_hidden, sheet))


def _open(source: Source, options: ReadOptions, recognise: Recogniser) -> Table:
    if source.format() == "workbook":
        raise not_a_table(source.label, "a document")
    if source.format() == "parquet":
        return read_parquet(source)
    text = Text(source, options.encoding)
    return read_json(text) if is_json(text) else read_delimited(text, options, recognise)

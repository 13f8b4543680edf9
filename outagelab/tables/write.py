"""Frames become CSV, Parquet or xlsx files, in which users' text stays text."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import IO

import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.tables.formats.parquet import as_text
from outagelab.tables.formulas import guard_formulas
from outagelab.tables.write_safely import check_destination, replacing

_SUFFIXES = (".csv", ".parquet", ".xlsx")


def check_table_destination(path: Path, *, overwrite: bool) -> None:
    """As `check_destination`, for a file that `write_table` is to write."""
    check_destination(path, overwrite=overwrite)
    _suffix_of(path)


def write_table(frame: pl.DataFrame, path: Path) -> None:
    """Write the format that the suffix names. The file appears whole or not at all."""
    suffix = _suffix_of(path)
    with replacing(path) as stream:
        if suffix == ".csv":
            _write_csv(frame, stream)
        else:
            stream.write(table_bytes(frame, suffix))


def table_bytes(frame: pl.DataFrame, suffix: str) -> bytes:
    """The content that `write_table` gives a file with this suffix.

    Parquet is made in memory, since polars reports a full disk as a fault of the format.
    """
    suffix = _suffix_of(Path(f"table.{suffix.lstrip('.')}"))
    if suffix == ".xlsx":
        return workbook_bytes({"table": frame})
    stream = io.BytesIO()
    if suffix == ".csv":
        _write_csv(frame, stream)
    else:
        frame.write_parquet(stream)
    return stream.getvalue()


def workbook_bytes(sheets: Mapping[str, pl.DataFrame]) -> bytes:
    """A workbook with one sheet for each frame."""
    from outagelab.tables.write_xlsx import sheets_as_bytes

    return sheets_as_bytes({name: _without_nesting(frame) for name, frame in sheets.items()})


def _suffix_of(path: Path) -> str:
    if path.suffix.lower() not in _SUFFIXES:
        remedy = f"End the name with one of: {', '.join(_SUFFIXES)}"
        raise InputError(Problem("this kind of file cannot be written", remedy, str(path)))
    return path.suffix.lower()


def _write_csv(frame: pl.DataFrame, stream: IO[bytes]) -> None:
    flat = _without_nesting(frame)
    texts = flat.select(pl.col(pl.String, pl.Categorical, pl.Enum).cast(pl.String))
    guarded = flat.with_columns(guard_formulas(column) for column in texts)
    guarded.columns = guard_formulas(pl.Series(frame.columns, dtype=pl.String)).to_list()
    # Excel reads UTF-8 only after a byte-order mark, which other tools dislike: mark only at need.
    accented = not "".join(frame.columns).isascii() or any(
        column.str.contains(r"[^\x00-\x7f]").any() for column in texts
    )
    guarded.write_csv(stream, include_bom=accented)


def _without_nesting(frame: pl.DataFrame) -> pl.DataFrame:
    """Lists and records become JSON text, since a cell holds one value."""
    return frame.with_columns(as_text(column) for column in frame if column.dtype.is_nested())

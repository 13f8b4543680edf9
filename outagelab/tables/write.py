"""Frames become CSV, Parquet or xlsx files, in which users' text stays text."""

import io
import re
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.tables.formats.parquet import as_text
from outagelab.tables.formulas import guard_formulas

WRITABLE_SUFFIXES = (".csv", ".parquet", ".xlsx")


def write_table(frame: pl.DataFrame, path: Path) -> None:
    """Write the format that the suffix names. The file appears whole or not at all."""
    with replacing(path) as stream:
        _write(frame, path.suffix.lower(), stream, str(path))


def table_bytes(frame: pl.DataFrame, suffix: str) -> bytes:
    """The content that `write_table` gives a file with this suffix."""
    stream = io.BytesIO()
    _write(frame, f".{suffix.lower().lstrip('.')}", stream, None)
    return stream.getvalue()


def write_workbook(sheets: Mapping[str, pl.DataFrame], path: Path) -> None:
    """Write one sheet for each frame."""
    with replacing(path) as stream:
        _write_sheets(sheets, stream)


def workbook_bytes(sheets: Mapping[str, pl.DataFrame]) -> bytes:
    """The content that `write_workbook` gives a file."""
    stream = io.BytesIO()
    _write_sheets(sheets, stream)
    return stream.getvalue()


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream whose content takes the place of `path` once the block ends without an error."""
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                yield stream
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"the file cannot be written: {error.strerror or error}"
        remedy = "Close it in other programs, or choose a folder that has room and allows writing"
        raise InputError(Problem(cause, remedy, str(path))) from error


def _write(frame: pl.DataFrame, suffix: str, stream: IO[bytes], file: str | None) -> None:
    if suffix == ".csv":
        _write_csv(frame, stream)
    elif suffix == ".parquet":
        frame.write_parquet(stream)
    elif suffix == ".xlsx":
        _write_sheets({"table": frame}, stream)
    else:
        remedy = f"End the name with one of: {', '.join(WRITABLE_SUFFIXES)}"
        raise InputError(Problem("this kind of file cannot be written", remedy, file))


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


def _write_sheets(sheets: Mapping[str, pl.DataFrame], stream: IO[bytes]) -> None:
    from outagelab.tables.write_xlsx import write_sheets

    named = dict(zip(_sheet_names(list(sheets)), sheets.values(), strict=True))
    write_sheets({name: _without_nesting(frame) for name, frame in named.items()}, stream)


def _sheet_names(wanted: list[str]) -> list[str]:
    """Names that Excel allows: at most 31 characters, none of []:*?/\\, and no two alike."""
    names: list[str] = []
    for number, name in enumerate(wanted, start=1):
        allowed = re.sub(r"[\[\]:*?/\\]", " ", name)[:31].strip("' ") or "table"
        taken = allowed.lower() in (earlier.lower() for earlier in names)
        names.append(f"{allowed[:25]} {number}" if taken else allowed)
    return names


def _without_nesting(frame: pl.DataFrame) -> pl.DataFrame:
    """Lists and records become JSON text, since a cell holds one value."""
    return frame.with_columns(as_text(column) for column in frame if column.dtype.is_nested())

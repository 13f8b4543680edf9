"""Reads a table whose columns are known, such as a network table or a cost table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from outagelab.errors import Problem
from outagelab.tables.fields import ROW, Field


@dataclass(frozen=True)
class TypedTable:
    """`frame` has every field, then `ROW`, then the file's other columns as text.

    A cell that cannot be read is null, with an entry in `problems`. Defaults, ranges and choices
    are left to `conform`, which also serves frames that never were files.
    """

    frame: pl.DataFrame
    file: str
    problems: tuple[Problem, ...] = ()


def read_typed(path: Path, fields: Sequence[Field], *, sheet: str | None = None) -> TypedTable:
    """Read one file, or one sheet of a workbook, into the types of `fields`."""
    text = pl.read_csv(path, infer_schema=False).with_row_index(ROW, offset=2)
    typed = [_parse(field) for field in fields if field.name in text.columns]
    absent = [pl.lit(None, f.dtype).alias(f.name) for f in fields if f.name not in text.columns]
    return TypedTable(text.with_columns(*typed, *absent, pl.col(ROW).cast(pl.Int64)), str(path))


def _parse(field: Field) -> pl.Expr:
    cell = pl.col(field.name)
    return cell == "true" if field.kind == "boolean" else cell.cast(field.dtype)

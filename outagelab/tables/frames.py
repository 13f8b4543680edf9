"""Takes a table from a program or a form, as `typed.py` takes one from a file."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from outagelab.errors import InputError, Problem, raise_if_any
from outagelab.tables.conform import conform, problems_where
from outagelab.tables.fields import Field

_WANTED = {"number": "a number", "integer": "a whole number", "boolean": "True or False"}


def as_frame(table: Any, name: str) -> pl.DataFrame:
    """From whatever `polars.DataFrame` takes, such as a list of dicts or a pandas frame."""
    if isinstance(table, pl.DataFrame):
        return table
    remedy = "Give a polars or pandas frame, a list of dicts, or a dict of lists"
    if isinstance(table, str):
        raise InputError(Problem("this is text, not a table", remedy, name))
    try:
        return pl.DataFrame(table, infer_schema_length=None, strict=False)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError) as error:
        raise InputError(Problem(f"this is not a table ({error})", remedy, name)) from error


def checked_frame(table: Any, fields: Sequence[Field], name: str) -> pl.DataFrame:
    """Like `conform`, but a cell that its type would change or lose is an `InputError`."""
    frame = as_frame(table, name)
    others = [f for f in fields if frame.schema.get(f.name, f.dtype) != f.dtype]
    for field in others:
        if (dtype := frame.schema[field.name]).is_nested() or dtype.is_object():
            remedy = "Give one plain value in each cell"
            raise InputError(Problem(f"this column holds {dtype}", remedy, name, field=field.name))
    raise_if_any(
        problem
        for field in others
        if field.kind != "text"
        for problem in problems_where(
            conform(frame, ()),
            _is_altered(field, frame.schema[field.name]),
            name,
            field.name,
            "this value is of the wrong sort",
            f"Give {_WANTED[field.kind]}",
        )
    )
    empty = (f for f in others if frame[f.name].null_count() == frame.height)
    return conform(frame.with_columns(pl.lit(None, f.dtype).alias(f.name) for f in empty), fields)


def _is_altered(field: Field, dtype: pl.DataType) -> pl.Expr:
    cell = pl.col(field.name)
    if dtype.is_numeric():
        is_same = cell.cast(field.dtype, strict=False).cast(pl.Float64) == cell.cast(pl.Float64)
    elif dtype == pl.String and field.kind != "boolean":
        is_same = cell.cast(field.dtype, strict=False).is_not_null()
    else:
        is_same = pl.lit(False)
    return cell.is_not_null() & ~is_same.fill_null(False)

"""Holds a typed frame to its fields: defaults filled in, every bad value reported."""

from collections.abc import Iterator, Sequence

import polars as pl

from outagelab.errors import Problem
from outagelab.tables.fields import ROW, Field

_PROBLEMS_PER_RULE = 1000


def conform(frame: pl.DataFrame, fields: Sequence[Field]) -> pl.DataFrame:
    """The frame with every field present, in its type and with its default, then other columns."""
    if ROW not in frame.columns:
        frame = frame.with_columns(pl.int_range(2, frame.height + 2, eager=True).alias(ROW))
    names = [field.name for field in fields]
    filled = frame.with_columns(_filled(field, field.name in frame.columns) for field in fields)
    return filled.select(*names, pl.exclude(names))


def value_problems(frame: pl.DataFrame, fields: Sequence[Field], file: str) -> list[Problem]:
    """Empty required cells, numbers out of range and words that are not among the choices."""
    rules = [
        (field.name, *rule)
        for field in fields
        if frame.height and (field.required or frame[field.name].null_count() < frame.height)
        for rule in _rules(field)
    ]
    # One query finds the rules that are broken, which are usually none.
    broken = frame.select(rule[1].any().alias(str(number)) for number, rule in enumerate(rules))
    return [
        problem
        for (name, is_bad, cause, remedy), is_broken in zip(rules, broken, strict=True)
        if is_broken.item()
        for problem in problems_where(frame, is_bad, file, name, cause, remedy)
    ]


def problems_where(
    frame: pl.DataFrame, is_bad: pl.Expr, file: str, field: str, cause: str, remedy: str
) -> list[Problem]:
    """One problem for each row that `is_bad` picks; past a thousand, one more counts the rest."""
    bad = frame.lazy().filter(is_bad).select(ROW, pl.col(field).cast(pl.String)).collect()
    listed = bad.head(_PROBLEMS_PER_RULE).rows()
    problems = [Problem(cause, remedy, file, row, field, value) for row, value in listed]
    if unlisted := bad.height - len(listed):
        problems.append(Problem(f"{unlisted:,} more rows: {cause}", remedy, file, field=field))
    return problems


def _filled(field: Field, present: bool) -> pl.Expr:
    default = pl.lit(field.default, field.dtype)
    if not present:
        return default.alias(field.name)
    return pl.col(field.name).cast(field.dtype).fill_null(default)


def _rules(field: Field) -> Iterator[tuple[pl.Expr, str, str]]:
    cell = pl.col(field.name)
    if field.required:
        yield cell.is_null(), "the cell is empty", f"Fill it in: {field.description}"
    if field.kind == "number":
        yield ~cell.is_finite(), "this is not a finite number", "Give a number"
    if field.minimum is not None:
        yield cell < field.minimum, "the number is too small", f"Give {field.minimum:g} or more"
    if field.maximum is not None:
        yield cell > field.maximum, "the number is too large", f"Give {field.maximum:g} or less"
    if field.choices:
        remedy = f"Use one of: {', '.join(field.choices)}"
        yield ~cell.is_in(field.choices), "this word is not known", remedy

"""Reads durations that carry their own units: 1:30, 2 h 5 min, PT90M, or a sheet's time cell."""

from datetime import datetime
from functools import cache

import polars as pl

from outagelab.tables.cells.quantities import unit_names, unit_size

_UNITS = ("days", "hours", "minutes", "seconds")
_AMOUNT = r"\d+(?:[.,]\d+)?"
_EXCEL_ZERO = datetime(1899, 12, 31)
_EXCEL_FALSE_LEAP_DAY = datetime(1900, 3, 1)

YEARS_OF_DURATIONS = (1899, 1909)
"""A sheet holds a duration as a date, and one in these years is taken for that."""

TWO_PART_CLOCK = r"^\d+:\d\d$"


def written_minutes(cells: pl.Series, *, minutes_first: bool = False) -> pl.Series:
    """Null for a bare number. With `minutes_first`, 1:30 is 90 seconds rather than 90 minutes."""
    distinct = cells.drop_nulls().unique()
    if distinct.is_empty():
        return cells.cast(pl.Float64)
    text = pl.col("cell").str.to_lowercase().str.replace(r"^(\d+)h(\d\d)$", "$1:$2")
    text = pl.when(~text.str.contains(r"^p\d+m")).then(text)  # months, in ISO 8601
    if minutes_first:
        text = text.str.replace(r"^(\d+):(\d\d(?:\.\d+)?)$", "${1}m ${2}s")
    text = text.str.replace(
        r"^(\d+)\.(\d\d:\d\d:\d\d)|^(\d+)[: ](\d\d:\d\d:\d\d)", "${1}${3}d ${2}${4}"
    )
    text = text.str.replace(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$", "${1}h ${2}m ${3}s")
    text = text.str.replace(r"(\d+):([0-5]\d)(?: ?(?:h|hrs|hours))?$", "${1}h ${2}m")
    pieces = (
        distinct.to_frame("cell")
        .select("cell", text.str.extract_groups(_pattern()).alias("p"))
        .unnest("p")
    )
    amounts = [pl.col(unit).str.replace(",", ".").cast(pl.Float64, strict=False) for unit in _UNITS]
    seconds = pl.sum_horizontal(
        a * unit_size("time", u) for a, u in zip(amounts, _UNITS, strict=True)
    )
    found = pl.when(pl.any_horizontal(a.is_not_null() for a in amounts)).then(seconds)
    totals = pieces.select(pl.coalesce(found, _sheet_seconds())).to_series()
    minutes = [None if total is None else total / 60 for total in totals]
    return cells.replace_strict(distinct, minutes, default=None, return_dtype=pl.Float64)


def _sheet_seconds() -> pl.Expr:
    """A sheet shows 36:00 but holds noon on 1 January 1900."""
    stamp = pl.col("cell").str.to_datetime("%Y-%m-%d %H:%M:%S%.f", strict=False, time_unit="us")
    seconds = (stamp - _EXCEL_ZERO).dt.total_microseconds() / 1e6
    corrected = seconds + (stamp >= _EXCEL_FALSE_LEAP_DAY) * 86_400
    return pl.when(stamp.dt.year().is_between(*YEARS_OF_DURATIONS)).then(corrected.round(3))


@cache
def _pattern() -> str:
    def amount(unit: str) -> str:
        words = "|".join(word for word, name in unit_names("time").items() if name == unit)
        return rf"(?:(?P<{unit}>{_AMOUNT}) ?(?:{words})(?:\(s\))?\.?(?:[ ,:t]|and)*)?"

    return f"^(?:pt?)?{''.join(map(amount, _UNITS))}$"

"""Finds and reads cost tables: the shipped ones, users' files, and edited frames."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from outagelab.decisions.costs.fields import COST_FIELDS, CURRENCY_CODES
from outagelab.decisions.costs.header import read_prices
from outagelab.errors import InputError, Problem, raise_if_any, suggest
from outagelab.resources import bundled
from outagelab.tables.fields import ROW
from outagelab.tables.frames import as_frame, checked_frame
from outagelab.tables.options import ReadOptions
from outagelab.tables.typed import read_typed

_UNIT_IN_NAME = re.compile(r"(?:^| )per (kwh|peak kw|kw|customer)(?: event| interruption)?$")
_TIME_IN_HEADER = re.compile(
    r"(?i)duration|hour|minute|(?<![a-z])(time|length|h|hrs?|mins?|days?)(?![a-z])"
)
_CURRENCY_IN_NAME = re.compile(rf"\b({CURRENCY_CODES})(\d{{4}})?\b")


def sample_costs() -> list[str]:
    """The names of the cost tables that ship with outagelab."""
    return sorted(path.stem for path in _shipped().glob("*.csv"))


def read_rows(source: str | Path, options: ReadOptions) -> tuple[str, pl.DataFrame, list[str]]:
    """The table's name, its rows and the reader's notes. A file wins over a shipped name."""
    path, name = Path(source), str(source)
    if not path.is_file() and name in sample_costs():
        return name, read_typed(_shipped() / f"{name}.csv", COST_FIELDS).frame, []
    if not path.exists():
        remedy = f"Give a file, or a shipped table. {suggest(name, sample_costs())}"
        raise InputError(Problem("there is no such cost table", remedy, name))
    table = read_prices(path, options)
    raise_if_any([*table.problems, *_unread_durations(table.frame, table.file)])
    return name, table.frame, list(table.notes)


def typed_rows(table: Any, name: str) -> pl.DataFrame:
    """A frame from a program or a form, without its empty rows, in the types of the fields."""
    frame = as_frame(table, name)
    if "cost" not in frame.columns:
        raise InputError(Problem("there is no column `cost`", "Add it", name))
    if "duration_minutes" in frame.columns and "duration_hours" not in frame.columns:
        frame = frame.rename({"duration_minutes": "duration_hours"})
        frame = frame.with_columns(pl.col("duration_hours").cast(pl.Float64, strict=False) / 60)
    cells = frame.with_columns(
        pl.col(pl.String).str.strip_chars().replace("", None), pl.col(pl.Float64).fill_nan(None)
    ).drop(ROW, strict=False)
    cells = cells.with_row_index(ROW, offset=1).filter(
        pl.any_horizontal(pl.exclude(ROW).is_not_null())
    )
    raise_if_any(_unread_durations(cells, name))
    return checked_frame(cells, COST_FIELDS, name)


def stated_in_name(name: str) -> dict[str, str | int]:
    """What a file name such as costs_eur2024_per_kwh.csv says of its prices."""
    words = re.sub(r"[^a-z0-9]+", " ", Path(name).stem.lower()).strip()
    stated: dict[str, str | int] = {}
    if unit := _UNIT_IN_NAME.search(words):
        stated["per"] = unit[1].replace(" ", "_")
    if len(money := _CURRENCY_IN_NAME.findall(words)) == 1:
        stated["currency"] = money[0][0].upper()
        if money[0][1]:
            stated["year"] = int(money[0][1])
    return stated


def _shipped() -> Path:
    return bundled("sample_data") / "costs"


def _unread_durations(rows: pl.DataFrame, file: str) -> Iterator[Problem]:
    """Passing over such a column would turn a price for four hours into a flat one."""
    if "duration_hours" in rows.columns and rows["duration_hours"].is_not_null().any():
        return
    for header in rows.columns:
        is_time = _TIME_IN_HEADER.search(header) and header != "duration_hours"
        if is_time and rows[header].is_not_null().any():
            remedy = "Name it duration_hours or duration_minutes"
            yield Problem("this column seems to hold the durations", remedy, file, field=header)

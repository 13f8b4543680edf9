"""Reads what the header of the prices says of them, as in `cost (EUR/MWh)`."""

import re
from dataclasses import replace
from pathlib import Path

import polars as pl

from outagelab.decisions.costs.fields import COST_FIELDS, CURRENCY_CODES
from outagelab.errors import InputError, Problem, raise_if_any
from outagelab.tables.conform import problems_where
from outagelab.tables.options import ReadOptions
from outagelab.tables.typed import TypedTable, read_typed

_HEADER = re.compile(
    rf"""(?ix) cost [\s_]* [(\[]? \s* (?: in \s+ )? (?P<money> [$€£] | {CURRENCY_CODES} )?
    [\s_]* (?: (?: / | per ) [\s_]* (?P<unit> [km]wh? | customer ) )? \s* [)\]]?"""
)
_CODES = {"€": "EUR", "£": "GBP", "$": None}
_PER = {"mwh": ("kwh", 1000), "mw": ("kw", 1000)}
_ALSO_FITS = {"kw": "peak_kw"}


def read_prices(path: Path, options: ReadOptions) -> TypedTable:
    """The table, with the unit and the currency of its header in `per` and `currency`."""
    table = read_typed(path, COST_FIELDS, options=options)
    if (header := table.present.get("cost")) is None:
        named = [h for h in table.frame.columns if h.lower().startswith("cost") and h != "cost"]
        named = list(filter(_HEADER.fullmatch, named)) or named
        if len(named) != 1:
            return table
        table = _read_under(header := named[0], path, options)
    if not (stated := _HEADER.fullmatch(header)):
        return table
    money, unit = (stated["money"] or "").upper(), (stated["unit"] or "").lower()
    per, divisor = _PER.get(unit, (unit, 1))
    rows, notes = table.frame, table.notes
    for column, value in (("per", per), ("currency", _CODES.get(money, money))):
        if value:
            cell = pl.col(column).str.to_lowercase()
            differs = ~cell.is_in([value.lower(), _ALSO_FITS.get(value, "")])
            cause, remedy = f"the header {header!r} says otherwise", "Name that column just `cost`"
            raise_if_any(problems_where(rows, differs, table.file, column, cause, remedy))
            rows = rows.with_columns(pl.col(column).fill_null(value))
    if divisor > 1:
        notes += (f"{table.file}: {header!r} was converted to prices per {per.replace('w', 'W')}.",)
    return replace(table, frame=rows.with_columns(pl.col("cost") / divisor), notes=notes)


def _read_under(header: str, path: Path, options: ReadOptions) -> TypedTable:
    if not _HEADER.fullmatch(header):
        cause = "this header may state a unit or a scale, and it is not one that is known"
        remedy = (
            "Give the prices in whole units of money, under `cost` or a header such as "
            "`cost (EUR/kWh)`, `cost (USD/MWh)` or `cost (GBP/customer)`"
        )
        raise InputError(Problem(cause, remedy, str(path), field=header))
    fields = [replace(f, name=header) if f.name == "cost" else f for f in COST_FIELDS]
    table = read_typed(path, fields, options=options)
    return replace(table, frame=table.frame.rename({header: "cost"}))

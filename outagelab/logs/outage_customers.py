"""Finds the column of customers interrupted, among the several counts that a log may have."""

import polars as pl

from outagelab.logs.columns import SUM, Columns, flag_value
from outagelab.logs.vocabulary import ideas_of
from outagelab.tables.numbers import is_number

_TELLING_ROWS = 10
_ZERO = r"^0+(?:[.,]0{1,2})?$"


def map_customers(columns: Columns) -> None:
    if _take_count_beside_zeros(columns):
        return
    if not (header := columns.take_only("customers", _is_count)):
        _take_only_part(columns)
    elif "estimate" in ideas_of(header):
        columns.notes.append(f"The customers interrupted are estimates ({header!r}).")
    elif "customers" not in columns.chosen and not ideas_of(header) & {"affected", "off", "ci"}:
        _refuse_customers_served(columns, header)


def _is_count(cells: pl.Series) -> pl.Series:
    """A column of fractions is no count: British "CI" is per 100 customers served."""
    fractions = cells.str.contains(r"^0[.,]\d*[1-9]|[.,](?:\d?[1-9]|\d{3,}[1-9])$").sum()
    return is_number(cells) & (fractions <= len(cells) / 2)


def _take_count_beside_zeros(columns: Columns) -> bool:
    """A feed's "Customers out" is those still out, and so zero once supply is back."""

    def is_zero(header: str) -> bool:
        cells = columns.cells(header)
        return cells.str.contains(_ZERO).sum() >= 0.9 * len(cells)

    found = [candidate.header for candidate in columns.candidates("customers", _is_count)]
    others = [h for h in found[1:] if ideas_of(h) & {"peak", "end"} and not is_zero(h)]
    if not others or not is_zero(found[0]):
        return False
    columns.mapped["customers"] = others[0]
    columns.notes.append(f"{found[0]!r} is nearly always 0, so {others[0]!r} gives the customers.")
    return True


def _take_only_part(columns: Columns) -> None:
    parts = [part.header for part in columns.candidates("customer_parts", is_number)]
    if not parts:
        raise columns.missing("customers", "the number of customers interrupted")
    # A log of one voltage level often names that level in its headers.
    if len(parts) > 1 or "level" not in ideas_of(parts[0]):
        cause = f"no column has all the customers interrupted, only some: {', '.join(parts)}"
        how = "If they do not overlap, add them up" if parts[1:] else "To count only those, say so"
        raise columns.error(cause, f"{how} with --map {flag_value('customers', SUM.join(parts))}")
    columns.mapped["customers"] = parts[0]
    columns.notes.append(f"The only count of customers names a voltage level ({parts[0]!r}).")


def _refuse_customers_served(columns: Columns, header: str) -> None:
    """A count that never changes, beside a smaller one that does, is of the customers served."""
    cells = columns.cells(header)
    if len(cells) < _TELLING_ROWS or cells.n_unique() > 1:
        return
    count = cells.str.replace_all(r"\D", "").cast(pl.Float64, strict=False)[0] or 0
    for other in columns.table.headers:
        ideas = ideas_of(other)
        if other in columns.mapped.values() or ideas & {"time_unit", "duration", "id", "other"}:
            continue
        numbers = columns.cells(other).cast(pl.Int64, strict=False).drop_nulls()
        is_smaller = numbers.n_unique() > 2 and (numbers <= count).all()
        if is_smaller and ideas & {"off", "count", "affected"}:
            raise columns.ambiguous("customers", [header, other])

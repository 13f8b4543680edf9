"""Catches amounts written with the sign of another currency than their table's."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from outagelab.errors import raise_if_any
from outagelab.tables.conform import problems_where
from outagelab.tables.fields import Field
from outagelab.tables.options import ReadOptions
from outagelab.tables.typed import read_typed

_ANY_SIGN = "([$€£])"
_SIGNS = {"EUR": "€", "GBP": "£"} | dict.fromkeys(("USD", "CAD", "AUD", "NZD"), "$")


def check_currency_signs(
    path: Path, fields: Sequence[Field], options: ReadOptions | None, currency: str | None
) -> None:
    """Reading a number drops its sign, so the columns of costs are read again as text."""
    money = [field.name for field in fields if "cost" in field.name]
    as_text = [replace(f, kind="text") if f.name in money else f for f in fields]
    table = read_typed(path, as_text, options=options)
    rows, headers = table.frame, [table.present.get(name, "") for name in money]
    if not any(headers):  # the prices stand under a header that states their unit
        money = headers = [name for name in rows.columns if name.lower().startswith("cost")]
    rows = rows.with_columns(
        pl.col(name) + "".join(f" ({sign})" for sign in re.findall(_ANY_SIGN, header))
        for name, header in zip(money, headers, strict=True)
    )
    signs = (rows[name].str.extract(_ANY_SIGN).drop_nulls() for name in money)
    if not (found := [sign for column in signs for sign in column.head(1)]):
        return
    expected = _SIGNS.get(currency or "", found[0])
    cause = f"its sign is not {expected}, and money of two kinds is never added up"
    remedy = f"Convert all amounts to {currency}, or correct the currency"
    raise_if_any(
        problem
        for name in money
        for problem in problems_where(
            rows,
            pl.col(name).str.extract(_ANY_SIGN) != expected,
            table.file,
            name,
            cause,
            remedy,
        )
    )

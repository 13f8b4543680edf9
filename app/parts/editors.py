"""Tables that the user edits, and controls made from the description of a field."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import polars as pl
import streamlit as st

from app.parts.glossary import term
from outagelab.errors import InputError

PRICE_UNITS = {"kwh": "kWh", "kw": "kW", "peak_kw": "kW of peak load", "customer": "customer"}

_YES_NO = {True: "Yes", False: "No"}


def field_label(name: str) -> str:
    known = term(name)
    has_unit = known.unit not in ("", "money", "time", "%")
    return f"{known.label} ({known.unit})" if has_unit else known.label


def choice_label(choice: Any) -> str:
    return PRICE_UNITS.get(choice) or choice.replace("_", " ")


def sentence(fixed_words: str) -> str:
    return fixed_words[:1].upper() + fixed_words[1:]


def field_control(field: Any, key: str, names: Sequence[str] | None = None) -> Any:
    """None while it is empty. `names` are the values that a text field can have."""
    label = "Name to give it" if field.name == "id" else field_label(field.name)
    style: dict[str, Any] = {"key": key, "help": sentence(field.description)}
    style["placeholder"] = "Needed" if field.required else "Optional"
    if field.kind == "boolean":
        return st.selectbox(label, list(_YES_NO), None, _YES_NO.__getitem__, **style)
    if field.choices:
        return st.selectbox(label, field.choices, None, choice_label, **style)
    if names is not None:
        return st.selectbox(label, names, None, accept_new_options=True, **style)
    if field.kind == "text":
        return st.text_input(label, **style).strip() or None
    if field.kind == "integer":
        return st.number_input(label, value=field.default, step=1, **style)
    return st.number_input(label, value=field.default, step=0.01, format="%g", **style)


def edited(
    rows: pl.DataFrame,
    fields: Sequence[Any],
    key: str,
    labels: Mapping[str, str] | None = None,
    **options: Any,
) -> pl.DataFrame:
    """The rows as the user has left them, without the empty ones."""
    by_name = {field.name: field for field in fields}
    columns = {
        name: _column(by_name[name], (labels or {}).get(name) or field_label(name))
        for name in rows.columns
    }
    options = {"num_rows": "dynamic", "height": "content"} | options
    cells = st.data_editor(
        rows.to_arrow(),
        column_config=columns,
        key=key,
        hide_index=True,
        placeholder="",
        row_height=30,
        **options,
    )
    typed = pl.DataFrame(cells).select(rows.columns).cast(rows.schema)
    typed = typed.with_columns(pl.col(pl.String).replace("", None))
    return typed.filter(pl.any_horizontal(pl.all().is_not_null()))


@contextmanager
def rows_as_on_screen(table: str) -> Iterator[None]:
    """Problems in the `table` count its header as row 1, as in a file. On screen it is not."""
    try:
        yield
    except InputError as error:
        problems = (
            replace(p, row=p.row - 1) if p.row and p.file == table else p for p in error.problems
        )
        raise InputError(*problems) from error


def _column(field: Any, label: str) -> Any:
    hint = sentence(field.description)
    if field.choices:
        return st.column_config.SelectboxColumn(
            label, help=hint, options=field.choices, format_func=choice_label
        )
    if field.kind == "number":
        return st.column_config.NumberColumn(label, help=hint, format="%.12g")
    return st.column_config.Column(label, help=hint)

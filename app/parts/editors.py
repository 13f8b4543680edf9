"""Tables that the user edits."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl
import streamlit as st

from app.parts import text
from app.parts.fields import choice_label, field_label, sentence
from app.visit import visit


@dataclass
class _Edit:
    """Streamlit forgets edits when their table leaves the screen or gains a column.

    A new control then starts from the `latest` rows. `given` are those before any edit.
    """

    given: pl.DataFrame
    start: pl.DataFrame
    latest: pl.DataFrame
    control: str = field(default_factory=lambda: uuid.uuid4().hex)


def edited(
    rows: pl.DataFrame,
    fields: Sequence[Any],
    key: str,
    labels: Mapping[str, str] | None = None,
    height: Any = "content",
) -> pl.DataFrame:
    """The rows as the user has left them, without the empty ones."""
    edit, by_name = _edit(rows, key), {field.name: field for field in fields}
    columns = {
        name: _column(by_name[name], (labels or {}).get(name) or field_label(name))
        for name in edit.start.columns
    }
    cells = st.data_editor(
        edit.start.to_arrow(),
        column_config=columns,
        key=edit.control,
        num_rows="dynamic",
        height=height,
        hide_index=True,
        placeholder="",
        row_height=30,
    )
    typed = pl.DataFrame(cells).select(edit.start.columns).cast(edit.start.schema)
    typed = typed.with_columns(pl.col(pl.String).replace("", None))
    edit.latest = typed.filter(pl.any_horizontal(pl.all().is_not_null()))
    if not edit.latest.equals(rows):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.aside("Edited, and not saved.")
            forget: dict[str, Any] = {"on_click": visit().edits.pop, "args": (key, None)}
            st.button("Discard the edits", f"discard {key}", type="tertiary", **forget)
    return edit.latest


def replace_rows(key: str, rows: pl.DataFrame) -> None:
    """As if the user had typed them."""
    visit().edits[key] = _Edit(pl.DataFrame(), rows, rows)


def _edit(rows: pl.DataFrame, key: str) -> _Edit:
    edit = visit().edits.get(key)
    if edit and edit.given.equals(rows) and edit.control in st.session_state:
        return edit
    start = rows
    if edit and not edit.latest.equals(edit.given):
        start = pl.concat([rows.clear(), edit.latest], how="diagonal_relaxed")
    visit().edits[key] = edit = _Edit(rows, start, start)
    return edit


def _column(field: Any, label: str) -> Any:
    hint = sentence(field.description)
    if field.choices:
        return st.column_config.SelectboxColumn(
            label, help=hint, options=field.choices, format_func=choice_label
        )
    if field.kind == "number":
        return st.column_config.NumberColumn(label, help=hint, format="%.12g")
    return st.column_config.Column(label, help=hint)

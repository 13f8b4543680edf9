"""Tables with plain headers and units, each with its downloads."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl
import streamlit as st

from app.parts import text
from app.parts.glossary import TERMS, Term, label, term
from app.parts.numbers import decimals_for, number
from app.workspace import current
from outagelab.api.workbench.downloads import table_bytes
from outagelab.charts.parts import EMPTY_CELL

_ROWS_ON_SCREEN = 2000
_ROWS_IN_A_SHEET = 1_048_575
_PLAIN_INTEGERS = ("year", "load_id", "source_row", "row")
_RIGHT = st.column_config.TextColumn(alignment="right")


def table(
    rows: pl.DataFrame,
    name: str,
    *,
    columns: Sequence[str] | None = None,
    labels: Mapping[str, str] | None = None,
    currency: str | None = None,
    as_given: bool = False,
    everything: tuple[int, Callable[[], pl.DataFrame]] | None = None,
    mixed: Sequence[str] = (),
    height: int = 10,
) -> None:
    """Show `columns`, and offer every row and column at full precision in the file `name`.

    `labels` replace the glossary's. With `as_given`, headers and values stay as they are.
    `everything` has the count of all rows and a way to fetch them, where `rows` are only the first.
    `mixed` columns hold a different quantity in each row, so each cell is rounded on its own.
    """
    unit = current().unit

    def presented(frame: pl.DataFrame) -> pl.DataFrame:
        return frame if as_given else _presented(frame, labels or {}, unit, currency)

    chosen = rows.columns if columns is None else [c for c in columns if c in rows.columns]
    shown = pl.DataFrame([rows[name] for name in chosen]).head(_ROWS_ON_SCREEN)
    headed = presented(shown.with_columns(_rounded(shown[name]) for name in mixed if name in shown))
    formats = {
        values.name: _RIGHT if original in mixed else _column(original, values)
        for original, values in zip(chosen, headed, strict=True)
    }
    count, fetch = everything or (rows.height, lambda: rows)
    with st.container(gap="xxsmall"):
        st.dataframe(
            headed,
            column_config=None if as_given else formats,
            hide_index=True,
            placeholder="",
            row_height=30,
            height=30 * height + 36 if shown.height > height else "content",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            _downloads(name, count, lambda: presented(fetch()))
            if count > shown.height:
                text.aside(f"The first {shown.height:,} of {count:,} rows. The files have all.")


def indices_side_by_side(sides: Mapping[str, Any]) -> pl.DataFrame:
    """A row for each `index` of these sets of indices, and a column for each set."""
    names = list(vars(next(iter(sides.values()))))
    columns = (
        pl.Series(side, [getattr(values, name) for name in names], pl.Float64)
        for side, values in sides.items()
    )
    return pl.DataFrame([pl.Series("index", names), *columns])


def index_table(rows: pl.DataFrame, name: str, currency: str | None = None, **options: Any) -> None:
    """A `table` in which each row has an `index` of its own, and so its own unit."""
    shown = {index: term(index).shown(current().unit, currency) for index in set(rows["index"])}
    factors = {index: float(factor) for index, (factor, _) in shown.items()}
    titles = {index: label(index) + f" ({unit})" * bool(unit) for index, (_, unit) in shown.items()}
    scaled = [c.name for c in rows if c.dtype.is_float() and "percent" not in c.name]
    rows = rows.with_columns(
        pl.col(scaled) * pl.col("index").replace_strict(factors, return_dtype=pl.Float64),
        pl.col("index").replace(titles),
    )
    table(without_empty_columns(rows), name, mixed=scaled, height=20, **options)


def file_name(name: str, ending: str) -> str:
    return re.sub(r"[^\w-]+", "_", name) + ending


def download(words: str, file: str, content: Callable[[], bytes | str], **style: Any) -> None:
    """A button that makes its file only when it is pressed."""
    st.download_button(
        words,
        content,
        file,
        key=f"download {words} {file}",
        on_click="ignore",
        icon=":material/download:",
        **style,
    )


def without_empty_columns(rows: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([column for column in rows if column.count()]) if rows.height else rows


def _downloads(name: str, count: int, rows: Callable[[], pl.DataFrame]) -> None:
    if count <= _ROWS_IN_A_SHEET:
        download("Excel", f"{name}.xlsx", lambda: table_bytes(rows(), "xlsx"), type="tertiary")
    download("CSV", f"{name}.csv", lambda: table_bytes(rows(), "csv"), type="tertiary")


def _presented(
    rows: pl.DataFrame, labels: Mapping[str, str], time_unit: str, currency: str | None
) -> pl.DataFrame:
    columns: dict[str, pl.Series] = {}
    for column in rows:
        known = term(column.name) if column.dtype.is_numeric() else Term(term(column.name).label)
        factor, unit = known.shown(time_unit, currency)
        header = labels.get(column.name, known.label) + (f" ({unit})" if unit else "")
        while header.casefold() in map(str.casefold, columns):
            header += " (kept)"
        if column.name == "id" and "id" in labels:
            column = column.cast(pl.String).fill_null(EMPTY_CELL)
        columns[header] = column * factor if factor != 1 else column
    return pl.DataFrame(columns)


def _rounded(values: pl.Series) -> pl.Series:
    # An availability differs from 100% only in its later digits.
    texts = [v if v is None else number(v, digits=6 if 99 < v < 100 else 4) for v in values]
    return pl.Series(values.name, texts, pl.String)


def _column(name: str, values: pl.Series) -> Any:
    known = TERMS.get(name, Term(""))
    hint = known.meaning or None
    if values.dtype == pl.Datetime:
        return st.column_config.DatetimeColumn(format="YYYY-MM-DD HH:mm")
    if values.dtype == pl.Date:
        return st.column_config.DateColumn(format="YYYY-MM-DD")
    if not values.dtype.is_numeric():
        return st.column_config.Column(help=hint)
    if values.dtype.is_integer():
        pattern = "%d" if name in _PLAIN_INTEGERS else "%,d"
    else:
        pattern = _pattern(values.cast(pl.Float64).abs(), known)
    return st.column_config.NumberColumn(format=pattern, help=hint)


def _pattern(sizes: pl.Series, known: Term) -> str:
    """One number of decimals for the column, by the size of its first rows."""
    sizes = sizes.filter(sizes.is_finite() & (sizes > 0)).head(20)
    if known.decimals is not None or sizes.is_empty():
        return f"%,.{known.decimals or 0}f"
    if known.unit == "%":
        return f"%.{max(2, decimals_for(sizes.sort()[-1], 3))}f"
    typical = sizes.sort()[len(sizes) // 2]
    return "%.2e" if typical < 1e-4 else f"%,.{decimals_for(typical, 3)}f"

"""Matches asset ids and type names that two systems wrote a little differently."""

from collections.abc import Iterable

import polars as pl


def matching_ids(ids: pl.Series, known: pl.Series) -> pl.Series:
    """For each id the known one that is equal, else the only one alike, else null.

    Ids are alike whatever their case, and whatever a spreadsheet does to a number (007, 7.0).
    Failing that, spacing may differ too (TX-007, tx 7), though never that between two digits.
    """
    known = known.drop_nulls().unique()
    rows = ids.to_frame("id").with_columns(known=pl.when(ids.is_in(known.implode())).then("id"))
    for key in (_plain, _unspaced):
        if rows["known"].null_count() == ids.null_count():
            break
        alike = known.to_frame("alike").with_columns(key=key(pl.col("alike")))
        rows = (
            rows.with_columns(key=key(pl.col("id")))
            .join(alike.unique("key", keep="none"), "key", "left", maintain_order="left")
            .select("id", pl.coalesce("known", "alike"))
        )
    return rows["known"]


def type_key(names: pl.Expr) -> pl.Expr:
    """Makes `Overhead line` and `overhead_line` one name."""
    return names.str.to_lowercase().str.replace_all(r"[\s_-]+", "")


def one_spelling(names: pl.Series) -> pl.Series:
    """Names that differ only in case or spacing all take their commonest spelling."""
    counts = names.rename("name").value_counts().sort("count", "name", descending=[True, False])
    key = pl.col("name").str.to_lowercase().str.replace_all(r"[\s_]+", " ").str.strip_chars()
    return names.replace(counts["name"], counts.select(pl.first("name").over(key)).to_series())


def group_name(labels: Iterable[pl.Expr]) -> pl.Expr:
    """The id of a group, from its type and its values in the columns of `--by`."""
    parts = [label.fill_null("(empty)") for label in labels]
    return pl.concat_str(parts, separator=" / ") if parts else pl.lit("all")


def _plain(text: pl.Expr) -> pl.Expr:
    return text.str.strip_chars().str.to_lowercase().str.replace(r"^0*(\d+)(\.0+)?$", "$1")


def _unspaced(text: pl.Expr) -> pl.Expr:
    # Zeros after a point stay: the segments 4.05 and 4.5 are not the same.
    unpadded = _plain(text).str.replace_all(r"(^|[^\d.,])0+(\d)", "${1}${2}")
    parts = unpadded.str.extract_all(r"\d+|[^\d\s_\p{Pd}]")
    return parts.list.join(" ")

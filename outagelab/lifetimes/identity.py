"""Matches asset ids that two systems wrote a little differently."""

import polars as pl


def matching_ids(ids: pl.Series, known: pl.Series) -> pl.Series:
    """For each id the known one that is equal, else the only one alike, else null.

    Ids are alike whatever their case, and whatever a spreadsheet does to a number (007, 7.0).
    """
    known = known.drop_nulls().unique()
    exact = ids.is_in(known.implode())
    if exact.fill_null(True).all():
        return ids
    alike = known.to_frame("known").with_columns(key=_loose(pl.col("known")))
    frame = pl.DataFrame({"id": ids, "exact": exact}).with_columns(key=_loose(pl.col("id")))
    joined = frame.join(alike.unique("key", keep="none"), "key", "left", maintain_order="left")
    return joined.select(pl.when("exact").then("id").otherwise("known")).to_series()


def _loose(text: pl.Expr) -> pl.Expr:
    return text.str.strip_chars().str.to_lowercase().str.replace(r"^0*(\d+)(\.0+)?$", "$1")

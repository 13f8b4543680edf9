"""Counts failures by their logged type, where matching them by id would lose nearly all."""

import polars as pl

from outagelab.lifetimes.identity import type_key

_FEWEST_STRAYS = 5
_LEAST_EXCESS = 0.3
_IS_EQUIPMENT, _IS_STRAY = pl.col("role") == "equipment", pl.col("id").is_null()


def adopt_strays(failures: pl.DataFrame, spells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The failures and spells, with an unlisted spell, and its id, for each failure so counted.

    That is so if none of a type's equipment failures names a listed asset. It is also so if they
    name unlisted ones far more often than its outside failures do: the register then has dropped
    the units that failed, and each of those was at risk until its failure.
    """
    keyed = failures.with_columns(key=type_key(pl.col("logged_type")))
    types = _types_with_strays(keyed, spells)
    strays = keyed.filter(_IS_STRAY).join(types, "key").sort("failure")
    if strays.is_empty():
        return failures, spells
    added = strays.select(
        *(name for name in types.columns if name not in ("key", "dropped")),
        "failure",
        id=pl.format("(unlisted {})", "failure"),
        spell=(pl.int_range(pl.len()) + spells["spell"].max() + 1).cast(spells["spell"].dtype),
        end="time",
        size=(pl.col("dropped") & _IS_EQUIPMENT).cast(pl.Float64),
        unlisted=True,
    )
    named = failures.join(
        added.select("failure", new="id"), "failure", "left", maintain_order="left"
    )
    named = named.with_columns(pl.coalesce("id", "new"), by_type=pl.col("new").is_not_null())
    return named.drop("new"), pl.concat([spells, added.drop("failure")], how="diagonal")


def _types_with_strays(failures: pl.DataFrame, spells: pl.DataFrame) -> pl.DataFrame:
    shares = failures.group_by("key").agg(
        strays=(_IS_STRAY & _IS_EQUIPMENT).sum(),
        equipment=_IS_STRAY.filter(_IS_EQUIPMENT).mean(),
        outside=pl.when((~_IS_EQUIPMENT).sum() >= 2 * _FEWEST_STRAYS).then(
            _IS_STRAY.filter(~_IS_EQUIPMENT).mean()
        ),
    )
    dropped = pl.col("equipment") - pl.col("outside") > _LEAST_EXCESS
    dropped = (dropped & pl.col("renewed") & ~pl.col("has_history")).fill_null(False)
    # A failure that names only its type cannot be given to one of several groups of that type.
    return (
        spells.unique("group_id")
        .select("type", "group_id", "renewed", "per_km", "has_history", "^label_.*$")
        .with_columns(key=type_key(pl.col("type")))
        .unique("key", keep="none")
        .join(shares, "key")
        .with_columns(dropped=dropped)
        .filter(pl.col("strays") >= _FEWEST_STRAYS, pl.col("dropped") | (pl.col("equipment") == 1))
        .drop("strays", "equipment", "outside")
    )

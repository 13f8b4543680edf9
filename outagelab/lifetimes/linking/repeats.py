"""Takes several outages that one failure caused as that one failure."""

import polars as pl

from outagelab.lifetimes.clock import DAY, SECOND

_AFTERMATH = 7 * DAY
"""A second ticket, or the outage in which a patched unit is exchanged, follows within this."""


def merge_repeats(
    failures: pl.DataFrame, spells: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The failures, and the rows that were folded into an earlier one.

    Counted on its own, each would be a new unit that failed within hours, and a few of those
    outweigh hundreds of true lives. Where the register does list so short a life, it is believed.
    """
    is_brief = (pl.col("end") - pl.col("start") <= _AFTERMATH).fill_null(False)
    replaced = spells.filter("renewed").join(spells.filter(is_brief), "id", "anti")["id"]
    has_aftermath = (pl.col("role") == "equipment") & pl.col("id").is_in(replaced.implode())
    reach = pl.when(has_aftermath).then(_AFTERMATH).otherwise(SECOND / 2)
    same = ("id", "role", "logged_type")
    same_asset = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in same)
    repeats = pl.col("id").is_not_null() & same_asset & (pl.col("time").diff() <= reach)
    rows = failures.sort(*same, "time", "failure").with_columns(repeats=repeats.fill_null(False))
    if not rows["repeats"].any():
        return failures, failures.clear()
    merged = rows.with_columns(run=(~pl.col("repeats")).cum_sum()).with_columns(
        pl.col("customers").sum().over("run"), pl.col("hours").max().over("run")
    )
    firsts = merged.filter(~pl.col("repeats")).drop("repeats", "run").sort("time", "failure")
    return firsts, rows.filter("repeats")

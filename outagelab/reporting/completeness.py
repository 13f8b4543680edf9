"""How many of a selection's rows have a value in each column."""

import polars as pl

from outagelab.history.columns import LABELS
from outagelab.history.selection import Scope
from outagelab.store.database import Connection, one_row


def filled_shares(connection: Connection, scope: Scope) -> pl.DataFrame:
    """Each optional `column` that the log uses, its `empty` cells, and the `share` filled."""
    columns = list(filter(scope.has, (*LABELS, "load_kw", "kva")))
    counts = ", ".join(["count(*)", *(f"count({column})" for column in columns)])
    rows, *filled = one_row(connection, f"SELECT {counts} FROM selected")
    return pl.DataFrame(
        [(name, rows - n, n / rows) for name, n in zip(columns, filled, strict=True) if rows],
        schema={"column": pl.String, "empty": pl.Int64, "share": pl.Float64},
        orient="row",
    )

"""What a log holds beside its outages, as tables that can be loaded again."""

import polars as pl

from outagelab.history.selection import Scope
from outagelab.store.database import Connection, frame_of, sql
from outagelab.store.logs import stored_object


def rejected_table(connection: Connection, log_id: int | None, load_id: int | None) -> pl.DataFrame:
    """Where each row is and why it was rejected, then its cells under their own headers."""
    ids = {"log_id": log_id, "load_id": load_id}
    return _spread(frame_of(connection, sql("loads/rejected_rows"), ids), "cells")


def asset_table(connection: Connection, log_id: int) -> pl.DataFrame:
    query = (
        "SELECT id, type, strftime(installed, '%Y-%m-%d')[:if(installed_year_only, 4, 10)] "
        "AS installed, retired, length_km, feeder, coalesce(to_json(other), '{}') AS other "
        "FROM assets WHERE log_id = ? ORDER BY load_id, source_row"
    )
    return _spread(frame_of(connection, query, [log_id]), "other")


def customers_table(scope: Scope) -> pl.DataFrame:
    """The counts in force for each year: by area if the areas make up the total."""
    served = scope.served
    areas = [name for name in ("feeder", "region") if name in served.area_columns]
    table = served.system
    if areas:
        by_area = served.areas.group_by("year", *areas).agg(pl.col("customers", "kva").max())
        sums = by_area.group_by("year").agg(pl.col("customers").sum())
        totals = served.system.join(sums, on=["year", "customers"], how="anti")
        table = pl.concat([by_area, totals], how="diagonal")
    table = table.sort("year", *areas).rename(
        {"customers": "customers_served", "kva": "kva_served"}
    )
    table = table.with_columns(pl.col("customers_served").round().cast(pl.Int64))
    table = table.filter(pl.any_horizontal(pl.col("customers_served", "kva_served").is_not_null()))
    return table.drop(["kva_served"] if not served.knows("kva") else [])


def _spread(table: pl.DataFrame, column: str) -> pl.DataFrame:
    """The table with a column of JSON objects turned into a text column for each key."""
    records = [stored_object(text) for text in table[column]]
    table = table.drop(column)
    headers = dict.fromkeys(header for record in records for header in record)
    return table.with_columns(
        pl.Series(
            f"{header} (kept)" if header in table.columns else header,
            [None if record.get(header) is None else str(record[header]) for record in records],
            pl.String,
        )
        for header in headers
    )

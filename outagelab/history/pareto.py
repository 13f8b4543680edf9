"""The sums from which a log's components, types, feeders or causes are ranked."""

import polars as pl

from outagelab.history.selection import Scope
from outagelab.history.steps import scattered_events
from outagelab.store.database import Connection, frame_of, sql


def event_sums(connection: Connection, scope: Scope, by: str) -> pl.DataFrame:
    """For each value of `by` in the selection's sustained rows, most customer-minutes first.

    Columns: id (null for empty cells), events, customers_interrupted, customer_minutes,
    event_hours (summed over events, fault to last restoration) and commonest_cause.
    """
    column = scope.column(by)
    scattered = scattered_events([column, "cause", "planned", *scope.filters])
    query = sql("history/event_sums").format(column=column, scattered=scattered)
    return frame_of(connection, query)

"""The transfers that a capacity or the power flow limited."""

from typing import Any

import numpy as np
import polars as pl

from outagelab.powerflow.limits import Breach
from outagelab.prediction.prepare import Prepared

_CAPACITY = Breach("capacity", None, None)
_MOST_NOTES = 5
_SCHEMA = {
    "id": pl.String,
    "limit": pl.String,
    "element": pl.String,
    "value": pl.Float64,
    "case": pl.Int64,
    "failures_per_year": pl.Float64,
    "most_kw_waiting": pl.Float64,
}


def limited_transfers(prepared: Prepared) -> pl.DataFrame:
    """A row for each tie, island or source and each kind of limit.

    `element` and `value` are the node and its voltage, or the component and its loading, that
    turned a section away after the failure that leaves the most load waiting.
    """
    model, edge_id = prepared.model, prepared.layout.edge_id
    per_case = np.bincount(model.cells.case, model.cell_failures_per_year, len(model.effects.cases))
    breaches = (_CAPACITY, *prepared.breaches)
    rows = [
        (edge_id(edge), *breaches[breach], case, float(per_case[case]), shed_kw)
        for case, edge, shed_kw, breach in model.effects.shedding.tolist()
    ]
    once = pl.DataFrame(rows, _SCHEMA, orient="row").unique(
        ["id", "limit", "case"], keep="first", maintain_order=True
    )
    by_limit = once.group_by("id", "limit", maintain_order=True).agg(
        pl.sum("failures_per_year"),
        pl.max("most_kw_waiting"),
        pl.col("element", "value").get(pl.col("most_kw_waiting").arg_max()),
    )
    return by_limit.select(
        "id", "failures_per_year", "most_kw_waiting", "limit", "element", "value"
    )


def limit_notes(limited: pl.DataFrame) -> list[str]:
    worst = limited.sort("most_kw_waiting", descending=True, maintain_order=True).head(_MOST_NOTES)
    notes = [
        f"{row['id']} cannot carry all the load that it could reach after "
        f"{row['failures_per_year']:.3g} failures a year: up to {row['most_kw_waiting']:,.0f} kW "
        f"must wait{_because(row)}."
        for row in worst.iter_rows(named=True)
    ]
    if more := limited.height - len(notes):
        notes.append(f"limited_transfers, in the JSON, lists these limits and {more:,} more.")
    return notes


def _because(row: dict[str, Any]) -> str:
    if row["limit"] == _CAPACITY.limit:
        return ""
    return f", or {Breach(row['limit'], row['element'], row['value']).outcome()}"

"""A prediction by feeder, load point and more, and the network's own tables."""

from collections.abc import Callable
from functools import partial

import polars as pl

from app.parts import layout, text
from app.parts.tables import download, table, without_empty_columns
from outagelab.api.assess import Prediction
from outagelab.api.networks import Network
from outagelab.api.workbench.downloads import network_workbook


def worst_first(rows: pl.DataFrame, by: str = "saidi_hours") -> pl.DataFrame:
    return rows.sort(by, descending=True, nulls_last=True, maintain_order=True)


def predicted_tables(predicted: Prediction) -> dict[str, Callable[[], None]]:
    """How to draw each, by the name of its tab."""

    def listed(rows: pl.DataFrame, name: str, what: str, worst: str | None = "saidi_hours") -> None:
        rows = without_empty_columns(worst_first(rows, worst) if worst else rows)
        shown = [column for column in rows.columns if column != "aens_kwh"]
        table(rows, name, columns=shown, labels={"id": what}, currency=predicted.currency)

    loads, limited = predicted.load_points, predicted.limited_transfers
    tables: dict[str, Callable[[], None]] = {
        "Feeders": partial(listed, predicted.feeders, "feeders", "Feeder"),
        "Load points": partial(listed, loads, "load_points", "Load point", "outage_hours_per_year"),
        "Components": partial(listed, predicted.components, "components", "Component"),
        "Causes": partial(listed, predicted.causes, "causes", "Cause"),
    }
    if limited.height:
        tables["Limited transfers"] = partial(listed, limited, "transfers", "Tie or source", None)
    if (sources := predicted.parameter_sources) is not None:
        tables["Fitted or given"] = partial(listed, sources, "parameters", "", None)
    return tables


def own_tables(network: Network) -> None:
    filled = {
        name: name.replace("_", " ").capitalize()
        for name, rows in network.tables.items()
        if rows.height
    }
    with layout.toolbar():
        name = layout.one_of("Table", filled, "own table")
        download(
            "Whole network, to edit in Excel", "network.xlsx", lambda: network_workbook(network)
        )
    text.aside("As they were given, with no fit and no scenario.")
    rows = without_empty_columns(network.tables[name]).drop("source_row", strict=False)
    table(rows, name, as_given=True)

"""Turns the ids in the tables into positions."""

import numpy as np
import polars as pl

ABSENT = -1


def positions(values: pl.Series, ids: pl.Series) -> np.ndarray:
    """Where each value stands among the ids, which are unique, or ABSENT."""
    numbered = pl.DataFrame({"id": ids}).with_row_index("position")
    found = pl.DataFrame({"id": values}).join(numbered, on="id", how="left", maintain_order="left")
    return found["position"].cast(pl.Int64).fill_null(ABSENT).to_numpy(writable=True)


def node_ids(components: pl.DataFrame) -> pl.Series:
    """Every node that a component touches, in order of appearance."""
    ends = pl.concat([components["from_node"], components["to_node"]])
    return ends.drop_nulls().unique(maintain_order=True)


def floats(column: pl.Series, empty: float = np.nan) -> np.ndarray:
    """A column of numbers as an array that a kernel may take."""
    if column.null_count() == len(column):
        return np.full(len(column), float(empty))
    return column.cast(pl.Float64).fill_null(empty).to_numpy(writable=True)

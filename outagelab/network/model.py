"""A network as the tables that users edit."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from outagelab.errors import raise_if_any
from outagelab.network.checks import network_problems
from outagelab.network.fields import TABLE_FIELDS
from outagelab.network.inheritance import with_type_values
from outagelab.network.layout import Layout, lay_out
from outagelab.tables.conform import conform


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """The tables of a network, checked on creation. They keep any further columns.

    Raises `InputError` with every problem found. `parameter_sources` says which parameters
    came from fits, and `files` names each table's file for messages.
    """

    components: pl.DataFrame
    load_points: pl.DataFrame
    sources: pl.DataFrame
    types: pl.DataFrame = field(default_factory=pl.DataFrame)
    devices: pl.DataFrame = field(default_factory=pl.DataFrame)
    failure_modes: pl.DataFrame = field(default_factory=pl.DataFrame)
    sectors: pl.DataFrame = field(default_factory=pl.DataFrame)
    load_curves: pl.DataFrame = field(default_factory=pl.DataFrame)
    nodes: pl.DataFrame = field(default_factory=pl.DataFrame)
    name: str = "network"
    notes: tuple[str, ...] = ()
    parameter_sources: pl.DataFrame | None = None
    files: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for table, fields in TABLE_FIELDS.items():
            object.__setattr__(self, table, conform(getattr(self, table), fields))
        raise_if_any(network_problems(self.tables, self.files))

    def __repr__(self) -> str:
        sizes = f"{self.components.height} components, {self.load_points.height} load points"
        return f"<Network {self.name!r}: {sizes}>"

    @property
    def tables(self) -> dict[str, pl.DataFrame]:
        """Every table by name, the empty ones too."""
        return {table: getattr(self, table) for table in TABLE_FIELDS}

    def replace(self, **changes: Any) -> "Network":
        """A new network with some tables replaced, checked again."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def resolved_components(self) -> pl.DataFrame:
        """The components with their types' values, and `failures_per_year` as the whole rate."""
        return with_type_values(self.components, self.types)

    @cached_property
    def layout(self) -> Layout:
        """Internal: the zones, and where each component and load point lies among them."""
        return lay_out(self.tables, self.resolved_components)

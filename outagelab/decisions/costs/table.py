"""A table of interruption costs."""

from dataclasses import dataclass

import polars as pl

from outagelab.decisions.costs.fields import (
    COST_FIELDS,
    IS_PAYMENT,
    PAYMENT,
    SECTOR_KEY,
    UNITS,
    table_problems,
)
from outagelab.errors import raise_if_any
from outagelab.tables.conform import conform

col = pl.col


@dataclass(frozen=True, eq=False, repr=False)
class CostTable:
    """Prices in one currency, as `load_costs` reads and checks them.

    name: its file, or the name that it ships under.
    notes: what was assumed in reading it. Results repeat them.
    """

    name: str
    _rows: pl.DataFrame
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        rows = conform(self._rows, COST_FIELDS)
        raise_if_any(table_problems(rows, self.name))
        object.__setattr__(self, "_rows", rows)

    def __repr__(self) -> str:
        return f"<CostTable {self.name!r}: {self.currency}, {self._rows.height} rows>"

    @property
    def currency(self) -> str:
        """Such as EUR."""
        text = self._rows["currency"].drop_nulls()[0]
        return text.upper() if len(text) == 3 else text

    @property
    def year(self) -> int | None:
        """The year of the prices, if the table states it."""
        return next(iter(self._rows["year"].drop_nulls()), None)

    @property
    def credit(self) -> str | None:
        """Where the figures come from, if the table states it."""
        return " ".join(self._rows["credit"].drop_nulls().unique(maintain_order=True)) or None

    @property
    def sectors(self) -> list[str]:
        """Those that have prices, in the order of the table."""
        return self._rows.filter(SECTOR_KEY.is_first_distinct())["sector"].to_list()

    @property
    def description(self) -> str:
        """One line that says what money the figures are in, and where the prices come from."""
        units = self._rows["per"].unique(maintain_order=True)
        money = self.currency + (f" of {self.year}" if self.year else "")
        words = f"{self.name}: {money}, {'; '.join(UNITS[unit] for unit in units)}."
        ends = (
            self._rows.filter(~IS_PAYMENT).group_by(SECTOR_KEY, "per").agg(pl.max("duration_hours"))
        )
        if hours := ends.filter(col("duration_hours") > 0).min()["duration_hours"].item():
            words += f" Past the last duration ({hours:g} h), cost rises at the last slope."
        return f"{words} {self.credit}" if self.credit else words

    def to_frame(self) -> pl.DataFrame:
        """The table with every choice made on loading it. `load_costs` takes it back."""
        return self._rows.select(field.name for field in COST_FIELDS)


def has_payments(table: CostTable) -> bool:
    return PAYMENT in table.to_frame()["per"]

"""What components take from their types, and load points from their sectors."""

import polars as pl

from outagelab.network.fields import INHERITED_FIELDS, RATES

OUTAGE_HOURS = pl.when("spare_kept").then("replace_hours").otherwise("repair_hours")
"""The mean time that a component is out after a permanent fault."""


def whole_rate() -> pl.Expr:
    """The fixed rate plus the rate for the length; null where neither is known."""
    fixed, per_km = (pl.col(name) for name in RATES)
    by_length = pl.when(per_km == 0).then(0.0).otherwise(per_km * pl.col("length_km"))
    return pl.when(per_km.is_null()).then(fixed).otherwise(fixed.fill_null(0) + by_length)


def with_type_values(components: pl.DataFrame, types: pl.DataFrame) -> pl.DataFrame:
    """Fill each empty cell from the type. A rate of the component's own replaces both rates."""
    names = [field.name for field in INHERITED_FIELDS if types[field.name].is_not_null().any()]
    of_type = _rows_for(components, types, "type", names)
    has_own_rate = pl.any_horizontal(pl.col(RATES).is_not_null())
    inherited = components.with_columns(
        pl.when(has_own_rate if name in RATES else pl.col(name).is_not_null())
        .then(name)
        .otherwise(of_type[name])
        for name in names
    )
    return inherited.with_columns(failures_per_year=whole_rate())


def with_sector_values(load_points: pl.DataFrame, sectors: pl.DataFrame) -> pl.DataFrame:
    """Add each load point's `load_curve`, and its sector's tolerable time where it has none."""
    tolerance = ["tolerable_hours", "tolerable_sd_hours"]
    of_sector = _rows_for(load_points, sectors, "sector", ["load_curve", *tolerance])
    has_own = pl.col("tolerable_hours").is_not_null()
    return load_points.with_columns(
        of_sector["load_curve"],
        *(pl.when(has_own).then(name).otherwise(of_sector[name]) for name in tolerance),
    )


def _rows_for(frame: pl.DataFrame, table: pl.DataFrame, key: str, names: list[str]) -> pl.DataFrame:
    lookup = table.select(key, *names).unique(key, keep="first")
    return frame.select(key).join(lookup, on=key, how="left", maintain_order="left")

"""Which fitted group, and what age, each component of a network has."""

import polars as pl

from outagelab.lifetimes.identity import matching_ids, type_key
from outagelab.lifetimes.results import Fit, GroupFit

_GROUP, _TYPE = pl.col("group_id"), pl.col("type")


def usable_groups(fit: Fit) -> dict[str, GroupFit]:
    """The groups that had any failure. For the others, a default says more than the fit."""
    return {
        group.id: group
        for group in fit.groups
        if group.model and group.equipment and (group.equipment.failures or group.outside)
    }


def groups_by_type_name(groups: dict[str, GroupFit]) -> pl.DataFrame:
    """`key` and `named_group`, for the types that were fitted as one group."""
    rows = [(group.type, group.id) for group in groups.values()]
    frame = pl.DataFrame(rows, dict.fromkeys(("type", "named_group"), pl.String), orient="row")
    return frame.select("named_group", key=type_key(_TYPE)).unique("key", keep="none")


def assign(components: pl.DataFrame, fit: Fit) -> pl.DataFrame:
    """For each component, in order: `group_id` (null to keep its defaults), `age_years`,
    `register_age` and `length_km`. Its id in the register decides, else the name of its type.
    """
    groups = usable_groups(fit)
    per_km = [group.id for group in groups.values() if group.per_km]
    rows = components.select("id", "type", "length_km", "age_years", key=type_key(_TYPE))
    rows = _with_register(rows.with_row_index("position"), fit).join(
        groups_by_type_name(groups), "key", "left", maintain_order="left"
    )
    # A type whose name is not in the register goes by what most of its components are there.
    agreed = (_GROUP.drop_nulls().n_unique() == 1) & (_GROUP.is_not_null().mean() >= 0.5)
    by_type = pl.coalesce("named_group", pl.when(agreed).then(_GROUP.max()).over("type"))
    rows = rows.with_columns(
        group_id=pl.coalesce(_GROUP, by_type),
        age_years=pl.coalesce("register_age", "age_years"),
        register_km=pl.when(_GROUP.is_in(per_km)).then("size"),
    ).with_columns(length_km=pl.coalesce("length_km", "register_km"))
    has_size = ~_GROUP.is_in(per_km) | pl.col("length_km").is_not_null()
    return rows.with_columns(pl.when(_GROUP.is_in(list(groups)) & has_size).then(_GROUP))


def _with_register(rows: pl.DataFrame, fit: Fit) -> pl.DataFrame:
    fleet = fit.fleet.select(
        "group_id", "size", asset="id", register_key=type_key(_TYPE), register_age="age_years"
    )
    rows = rows.with_columns(asset=matching_ids(rows["id"], fleet["asset"]))
    # A component that has become another of the register's types is no longer the listed asset.
    is_retyped = pl.col("key").is_in(fleet["register_key"].unique().implode())
    is_retyped &= pl.col("key") != pl.col("register_key")
    matches = rows.join(fleet, "asset").filter(~is_retyped).unique("position", keep="none")
    matches = matches.select("position", "group_id", "size", "register_age")
    return rows.join(matches, "position", "left", maintain_order="left")

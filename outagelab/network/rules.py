"""The rules that tie a network's rows and tables together, as data."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from outagelab.faults.forest import connected_groups
from outagelab.network.ageing import AGES
from outagelab.network.curves import CURVE_LENGTHS, SHIPPED_CURVES
from outagelab.network.fields import MOST_HOURS, RATES
from outagelab.network.inheritance import OUTAGE_HOURS
from outagelab.network.modes import BUS_SIDE_SHARE, OPENING_SHARE, listed_modes
from outagelab.network.numbering import ABSENT, node_ids, positions
from outagelab.tables.fields import ROW
from outagelab.units import HOURS_PER_YEAR

Tables = Mapping[str, pl.DataFrame]
col = pl.col


class Rule(NamedTuple):
    """The rows of `rows` that `is_bad` picks are wrong in `field` of `table`."""

    table: str
    rows: pl.DataFrame
    is_bad: pl.Expr
    field: str
    cause: str
    remedy: str


def structure_rules(tables: Tables) -> Iterator[Rule]:
    """Ids are unique, references lead somewhere, and every load has a source."""
    keys = {"types": "type", "sectors": "sector"}
    for table in ("components", "types", "devices", "load_points", "sources", "sectors", "nodes"):
        key = keys.get(table, "id")
        repeated = col(key).is_not_null() & ~col(key).is_first_distinct()
        cause, remedy = "an earlier row has the same name", "Rename or remove one of them"
        yield Rule(table, tables[table], repeated, key, cause, remedy)
    nodes = node_ids(tables["components"])
    yield from _reference_rules(tables, nodes)
    yield from _component_end_rules(tables["components"])
    yield from _decimal_node_rules(tables["components"], nodes)
    yield from _device_rules(tables)
    yield from _curve_rules(tables)
    yield _supply_rule(tables, nodes)


def parameter_rules(tables: Tables, resolved: pl.DataFrame) -> Iterator[Rule]:
    """Whatever can fail has a rate and a duration."""
    yield from _component_parameter_rules(tables, resolved)
    yield from _failure_mode_rules(tables["failure_modes"], resolved)
    yield from _source_rules(tables)
    for table, rows in (("components", resolved), ("load_points", tables["load_points"])):
        lone_spread = col("tolerable_sd_hours").is_not_null() & col("tolerable_hours").is_null()
        cause = "the tolerable time has a deviation but no mean"
        yield Rule(table, rows, lone_spread, "tolerable_sd_hours", cause, "Give tolerable_hours")


def _not_among(field: str, known: pl.Series) -> pl.Expr:
    return ~col(field).is_in(known.implode())


def _reference_rules(tables: Tables, nodes: pl.Series) -> Iterator[Rule]:
    components = tables["components"]
    types = pl.concat([components["type"], tables["types"]["type"]])
    references = [
        ("load_points", "node", nodes, "from_node or to_node in components"),
        ("sources", "node", nodes, "from_node or to_node in components"),
        ("devices", "component", components["id"], "id in components"),
        ("failure_modes", "component", components["id"], "id in components"),
        ("failure_modes", "type", types, "type in components or types"),
    ]
    for table, field, known, where in references:
        cause, remedy = f"there is no such {field}", f"Use a name that stands as {where}"
        yield Rule(table, tables[table], _not_among(field, known), field, cause, remedy)


def _is_off_component(field: str) -> pl.Expr:
    return (col(field) != col("from_node")) & col(field).ne_missing(col("to_node"))


def _component_end_rules(rows: pl.DataFrame) -> Iterator[Rule]:
    same_ends = col("from_node") == col("to_node")
    remedy = "Correct one end, or leave to_node empty for a bus"
    yield Rule("components", rows, same_ends, "to_node", "both ends are the same node", remedy)
    off_end = _is_off_component("bus_node") | (col("bus_node").is_not_null() & _IS_BUS)
    cause = "this is not one of the breaker's two ends"
    yield Rule("components", rows, off_end, "bus_node", cause, "Use its from_node or its to_node")


_IS_BUS = col("to_node").is_null()


def _decimal_node_rules(rows: pl.DataFrame, nodes: pl.Series) -> Iterator[Rule]:
    """pandas writes whole numbers as 7.0 in a column with a gap, such as a bus's to_node."""
    decimal = nodes.filter(nodes.str.contains(r"^\d+\.0$"))
    twins = decimal.filter(decimal.str.strip_suffix(".0").is_in(nodes.implode()))
    cause = "there is also a node of this number without the .0"
    remedy = "Write the node in one way everywhere, or rename one if they are two"
    for end in _ENDS if len(twins) else ():
        yield Rule("components", rows, col(end).is_in(twins.implode()), end, cause, remedy)


def _device_rules(tables: Tables) -> Iterator[Rule]:
    ends = tables["components"].select(component="id", from_node="from_node", to_node="to_node")
    devices = tables["devices"].drop("from_node", "to_node", strict=False)
    rows = devices.join(ends.unique("component", keep="first"), on="component")
    cause, remedy = "the device is off its component", "Use the component's from_node or to_node"
    yield Rule("devices", rows, _is_off_component("node") & ~_IS_BUS, "node", cause, remedy)
    remedy = "Put the device on a component that leaves the bus"
    yield Rule("devices", rows, _IS_BUS, "component", "a bus has no end for a device", remedy)


def _curve_rules(tables: Tables) -> Iterator[Rule]:
    rows = tables["load_curves"]
    first, length = col("curve").is_first_distinct(), pl.len().over("curve")
    hours = col("hour")
    gaps = (hours.n_unique().over("curve") != length) | (hours.max().over("curve") != length - 1)
    cause = "the curve does not cover a day, a week or a year"
    remedy = f"Give each hour from 0 once, {' or '.join(map(str, CURVE_LENGTHS))} rows in all"
    is_bad = first & (gaps | ~length.is_in(CURVE_LENGTHS))
    yield Rule("load_curves", rows, is_bad, "curve", cause, remedy)
    flat = first & (col("load").sum().over("curve") == 0)
    yield Rule("load_curves", rows, flat, "curve", "the load is always zero", "Give its shape")
    known = pl.concat([rows["curve"], pl.Series(SHIPPED_CURVES)])
    remedy = f"Use a curve in load_curves, or one of: {', '.join(SHIPPED_CURVES)}"
    unknown = _not_among("load_curve", known)
    yield Rule("sectors", tables["sectors"], unknown, "load_curve", "no such curve", remedy)


def _supply_rule(tables: Tables, nodes: pl.Series) -> Rule:
    opened = tables["devices"].filter("normally_open")["component"]
    closed = tables["components"].filter(_not_among("id", opened)).drop_nulls(_ENDS)
    group = connected_groups(len(nodes), *(positions(closed[end], nodes) for end in _ENDS))
    grids = positions(tables["sources"].filter(kind="grid")["node"], nodes)
    grids = grids[grids != ABSENT]
    # With no usable source at all, that is the problem to report, not every load.
    dead = nodes.filter(~np.isin(group, group[grids])) if len(grids) else nodes.clear()
    cause = "no path of closed devices leads from here to a grid source"
    remedy = "Check the node names on the way, and which devices are normally open"
    is_dead = col("node").is_in(dead.implode())
    return Rule("load_points", tables["load_points"], is_dead, "node", cause, remedy)


_ENDS = ("from_node", "to_node")


def _component_parameter_rules(tables: Tables, rows: pl.DataFrame) -> Iterator[Rule]:
    def rule(is_bad: pl.Expr, field: str, cause: str, remedy: str) -> Rule:
        return Rule("components", rows, is_bad, field, cause, remedy)

    modes = tables["failure_modes"]
    unlisted = _not_among("id", modes["component"]) & _not_among("type", modes["type"])
    no_rate = col("failures_per_year").is_null() & ~AGES
    by_length = col("failures_per_km_year").is_not_null()
    remedy = "Add the type to types, or give failures_per_year (0 if it never fails)"
    yield rule(no_rate & ~by_length & unlisted, "type", "no failure rate is known for it", remedy)
    cause = "its failure rate is per km, but it has no length"
    yield rule(no_rate & by_length, "length_km", cause, "Give the length")
    fails = ((col("failures_per_year") > 0) | AGES).fill_null(False)
    spare = col("spare_kept").fill_null(False)
    untimed, remedy = fails & OUTAGE_HOURS.is_null(), "Give it here or in its type"
    yield rule(untimed & ~spare, "repair_hours", "it fails but has no repair time", remedy)
    yield rule(untimed & spare, "replace_hours", "a spare is kept but has no time to fit", remedy)
    yield rule(_LACKS_CV, "repair_cv", _LACKS_CV_CAUSE, remedy)
    too_much = BUS_SIDE_SHARE + OPENING_SHARE > 1 + 1e-12
    cause = "bus_side_share and opening_share add up to more than 1"
    yield rule(too_much, "bus_side_share", cause, "Lower one of them")


_LACKS_CV = col("repair_distribution").is_in(["weibull", "lognormal"]) & col("repair_cv").is_null()
_LACKS_CV_CAUSE = "Weibull and lognormal repair times need their spread"


def _failure_mode_rules(rows: pl.DataFrame, resolved: pl.DataFrame) -> Iterator[Rule]:
    if rows.is_empty():
        return
    unclear = col("component").is_null() == col("type").is_null()
    cause = "a failure mode belongs to either one component or one type"
    yield Rule("failure_modes", rows, unclear, "component", cause, "Fill in exactly one of the two")
    cycle = col("overload_probability", "cycle_hours").is_not_null()
    cycles = (col("overload_probability") < 1) & (col("cycle_hours") > 0)
    given = col(*RATES, "repair_hours").is_not_null()
    is_sound = (cycles & (col("kind") == "overload") & ~pl.any_horizontal(given)).fill_null(False)
    remedy = (
        "Use the kind overload with overload_probability below 1 and cycle_hours above 0, "
        "and no rate or repair time"
    )
    is_bad = pl.any_horizontal(cycle) & ~is_sound
    yield Rule("failure_modes", rows, is_bad, "kind", "this is no overload cycle", remedy)
    too_long = col("overload_probability") * col("cycle_hours") > MOST_HOURS
    cause, remedy = f"each overload would last over {MOST_HOURS:,} hours", "Give the cycle in hours"
    yield Rule("failure_modes", rows, too_long, "cycle_hours", cause, remedy)
    applied = listed_modes(rows.filter(~is_bad), resolved)
    for field, is_bad, cause, remedy in (
        (
            "failures_per_year",
            col("failures_per_year").is_null(),
            "there is no rate, or it is per km for a component with no length",
            "Give failures_per_year, or the component's length_km",
        ),
        (
            "repair_hours",
            col("repair_hours").is_null() & (col("failures_per_year") > 0),
            "no duration is known",
            "Give repair_hours",
        ),
        ("repair_cv", _LACKS_CV, _LACKS_CV_CAUSE, "Give repair_cv"),
    ):
        once = applied.filter(is_bad).unique(ROW, maintain_order=True)
        yield Rule("failure_modes", once, pl.lit(True), field, cause, remedy)


def _source_rules(tables: Tables) -> Iterator[Rule]:
    def rule(is_bad: pl.Expr, field: str, cause: str, remedy: str) -> Rule:
        return Rule("sources", tables["sources"], is_bad, field, cause, remedy)

    fails, changes_over = col("failures_per_year") > 0, col("changeover_failures_per_year") > 0
    for happens, field in ((fails, "repair_hours"), (changes_over, "changeover_hours")):
        cause = "it has failures, but they have no duration"
        yield rule(happens & col(field).is_null(), field, cause, f"Give {field}")
    always_down = col("failures_per_year") * col("repair_hours") >= HOURS_PER_YEAR
    cause = "its repairs take up the whole year"
    yield rule(always_down, "repair_hours", cause, "Check the rate and that the time is in hours")
    misplaced = changes_over & (col("kind") != "standby")
    cause, remedy = "only a standby generator has a changeover", "Empty it, or change the kind"
    yield rule(misplaced, "changeover_failures_per_year", cause, remedy)
    has_share = col("availability").is_not_null()
    remedy = "Use failures_per_year and repair_hours alone"
    cause = "availability is for a generator that has no failure rate"
    yield rule(has_share & (fails | (col("kind") == "grid")), "availability", cause, remedy)
    is_ranked = changes_over | (fails & (col("kind") == "grid"))
    clashes = is_ranked & ~_not_among("id", tables["components"]["id"])
    cause = "a source that fails is listed among the components, and one of them has this id"
    yield rule(clashes, "id", cause, "Rename the source")

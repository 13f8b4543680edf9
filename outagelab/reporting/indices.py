"""How the report names and writes the indices. Durations are in minutes throughout."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import polars as pl

from outagelab.reporting.document import UNDEFINED, Table, Tiles, number, percent
from outagelab.units import MINUTES_PER_HOUR

if TYPE_CHECKING:
    from outagelab.decisions.costs.result import Costs

# Each index's name, and what it says.
INDICES = {
    "saifi": ("SAIFI", "sustained interruptions per customer"),
    "saidi_hours": ("SAIDI", "minutes without supply per customer"),
    "caidi_hours": ("CAIDI", "minutes that an interruption lasts"),
    "asai": ("ASAI", "share of the time that customers are supplied"),
    "asifi": ("ASIFI", "interruptions per kVA connected"),
    "asidi_hours": ("ASIDI", "minutes without supply per kVA connected"),
    "maifi": ("MAIFI", "momentary interruptions per customer"),
    "maifi_e": ("MAIFI-E", "momentary events per customer"),
    "ens_kwh": ("ENS", "kWh not supplied"),
    "aens_kwh": ("AENS", "kWh not supplied per customer"),
    "caifi": ("CAIFI", "interruptions per customer interrupted"),
    "ctaidi_hours": ("CTAIDI", "minutes per customer interrupted"),
    "cemi": ("CEMI-3", "customers with 3 interruptions or more"),
    "celid_s": ("CELID-s", "customers with an interruption of 4 hours or more"),
    "celid_t": ("CELID-t", "customers with 6 hours or more in total"),
    "effective_saifi": ("Effective SAIFI", "only interruptions past the tolerable time"),
    "effective_saidi_hours": ("Effective SAIDI", "their minutes per customer"),
    "effective_ens_kwh": ("Effective ENS", "their kWh"),
    "interruptions": ("Interruptions", "sustained records in the log"),
    "customers_interrupted": ("Customers interrupted", "summed over those records"),
    "customer_minutes": ("Customer-minutes", "summed over those records"),
}
GROUP_HEADERS = {
    "saifi": "SAIFI",
    "saidi_hours": "SAIDI (min)",
    "caidi_hours": "CAIDI (min)",
    "ens_kwh": "ENS (kWh)",
}

_SHARES = ("cemi", "celid_s", "celid_t")


def index_text(name: str, value: float | None) -> str:
    if value is None:
        return UNDEFINED
    if name == "asai":
        return f"{value:.5%}"
    if name in _SHARES:
        return percent(value)
    return number(value * MINUTES_PER_HOUR if name.endswith("_hours") else value)


def in_minutes(groups: pl.DataFrame) -> pl.DataFrame:
    """For display: the columns keep their names."""
    return groups.with_columns(pl.col("^.*aidi_hours.*$") * MINUTES_PER_HOUR)


def index_table(caption: str, columns: Mapping[str, Mapping[str, Any]]) -> Table:
    """One row for each index that the first column has."""
    first = next(iter(columns.values()))
    rows = [
        (label, meaning, *(index_text(name, values.get(name)) for values in columns.values()))
        for name, (label, meaning) in INDICES.items()
        if first.get(name) is not None
    ]
    return Table(caption, ["Index", "Meaning", *columns], rows, (0, 1))


def headline(
    heading: str, figures: Mapping[str, Any], costs: "Costs | None", *, whole_period: bool = False
) -> Tiles:
    tiles = list(_index_tiles(figures))
    if costs and (money := costs.whole_period if whole_period else costs.system):
        tiles.append(("Cost", number(money.cost), costs.currency))
        if money.saici is not None:
            tiles.append(("SAICI", number(money.saici), f"{costs.currency} per customer"))
    return Tiles(heading, tiles)


def _index_tiles(figures: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    units = {"saifi": "interruptions per customer", "saidi_hours": "minutes per customer"}
    if figures["saidi_hours"] is None:
        units = {"customers_interrupted": "", "customer_minutes": ""}
    for name, unit in (units | {"caidi_hours": "minutes per interruption"}).items():
        if figures.get(name) is not None:
            yield INDICES[name][0], index_text(name, figures[name]), unit

"""The log and the register, as a utility's own systems might export them."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from random import Random

from .events import Event, History, lognormal
from .layout import LoadPoint, Network
from .supply import Supply, tripped_by

_SWITCHING_CV = 0.25
_SHORTEST_SUSTAINED_HOURS = 0.1


def moment(time: float) -> datetime:
    start, end = datetime(int(time), 1, 1), datetime(int(time) + 1, 1, 1)
    return (start + (end - start) * (time % 1)).replace(second=0, microsecond=0)


def outage_rows(network: Network, history: History, repair_cv: float, rng: Random) -> list[dict]:
    """One row for each restoration step, circuit and customer class."""
    supply, rows = Supply(network), []
    for number, event in enumerate(history.events, start=1):
        start = moment(event.time)
        if event.kind == "planned":
            start = start.replace(hour=8 + start.hour // 4)
        for step, (hours, loads) in enumerate(_steps(event, supply, repair_cv, rng), start=1):
            end = start + timedelta(minutes=round(hours * 60))
            head = {"Event No": f"{start:%y}-{number:05}", "Step": step}
            times = {"Time Off": f"{start:%Y-%m-%d %H:%M}", "Time On": f"{end:%Y-%m-%d %H:%M}"}
            rows += [head | times | part | _what_failed(event) for part in _by_class(loads)]
    return rows


def _steps(event: Event, supply: Supply, repair_cv: float, rng: Random) -> list[tuple]:
    if event.kind == "momentary":
        return [(1 / 60, tripped_by(event.component, ("breaker", "recloser")).loads_behind)]
    repair = max(lognormal(rng, event.mean_hours, repair_cv), _SHORTEST_SUSTAINED_HOURS)
    pace = lognormal(rng, 1, _SWITCHING_CV)
    return [
        (min(max(hours * pace, _SHORTEST_SUSTAINED_HOURS), repair) if hours else repair, loads)
        for hours, loads in supply.restoration(event.component)
    ]


def _by_class(loads: list[LoadPoint]) -> Iterator[dict]:
    def area(load):
        return load.substation, load.feeder, load.sector

    for (substation, feeder, sector), members in groupby(sorted(loads, key=area), area):
        part = list(members)
        yield {
            "Substation": substation,
            "Circuit": feeder,
            "Customer Class": sector,
            "Customers Out": sum(load.customers for load in part),
            "Load Lost (kW)": round(sum(load.average_kw for load in part), 1),
        }


def _what_failed(event: Event) -> dict:
    return {
        "Equipment ID": event.component.id,
        "Equipment Type": event.component.type,
        "Cause": event.cause,
        "Planned": "Y" if event.kind == "planned" else "N",
        "Weather": "Storm" if event.in_storm else "Normal",
    }


def spoil(rows: list[dict], rng: Random) -> None:
    """Put in the slips of a real export: five unusable rows, and four that name no known asset."""
    steps = Counter(row["Event No"] for row in rows)
    small = [row for row in rows if steps[row["Event No"]] == 1 and row["Cause"] == "Animals"]
    slips = [
        {"Time On": ""},
        {"Time On": "see crew notes"},
        {"Time On": "2006-01-01 00:00"},
        {"Customers Out": "tbc"},
        {"Customers Out": -12},
        {"Equipment ID": ""},
        {"Equipment ID": ""},
        {"Equipment ID": "TX-9901"},
        {"Equipment ID": "POLE 17/4"},
    ]
    for row, slip in zip(rng.sample(small, len(slips)), slips, strict=True):
        row.update(slip)


def asset_rows(history: History, undated: set[str]) -> list[dict]:
    return [
        {
            "Asset ID": life.component.id,
            "Asset Type": life.component.type,
            "Circuit": life.component.feeder,
            "Install Date": "" if life.component.id in undated else moment(life.installed).date(),
            "Retirement Date": life.retired and moment(life.retired).date(),
            "Length (km)": life.component.length_km,
        }
        for life in history.lives
    ]


def customer_rows(network: Network, years: range) -> list[dict]:
    served = Counter()
    for load in network.load_points:
        served[load.feeder] += load.customers
    return [
        {"Year": year, "Circuit": feeder, "Customers Served": customers}
        for year in years
        for feeder, customers in served.items()
    ]

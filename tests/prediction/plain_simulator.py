"""A slow event simulator that floods the whole network between any two events."""

import itertools
import math
from dataclasses import dataclass

from tests.prediction.brute_force import AT_ONCE, Wires


@dataclass
class Fault:
    component: dict
    start: float
    repaired: float
    tripped: set = None
    plan: dict = None
    tie_closes: float = math.inf


def draw_faults(tables, hours, rng):
    """Each component alternates between working and being repaired."""
    faults = []
    for component in filter(lambda row: row["failures_per_year"], tables["components"]):
        now = 0.0
        while (now := now + rng.expovariate(component["failures_per_year"] / 8760)) < hours:
            start, now = now, now + rng.expovariate(1 / component["repair_hours"])
            faults.append(Fault(component, start, now))
    return sorted(faults, key=lambda fault: fault.start)


def interruptions(tables, faults):
    """The start and end of each load point's interruptions. Every device works.

    All ties must take the same time, so that it does not matter which one a fault would choose.
    """
    wires = Wires(tables)
    dark = {row["id"]: [] for row in tables["load_points"]}
    plans = {row["id"]: _plan(wires, row) for row in tables["components"]}
    for fault in faults:
        fault.tripped, fault.plan, fault.tie_closes = plans[fault.component["id"]]
        for name, switched in fault.plan.items():
            is_switched = switched < fault.component["repair_hours"]
            dark[name].append(
                (fault.start, fault.start + switched if is_switched else fault.repaired)
            )
    for start, end, active in _periods(wires, faults):
        supplied = _supplied(wires, active, (start + end) / 2)
        for row in tables["load_points"]:
            if row["node"] not in supplied:
                dark[row["id"]].append((start, end))
    return {name: _joined(spans) for name, spans in dark.items()}


def _plan(wires, component):
    name, with_ties = component["id"], wires.restoration(component["id"], set())
    without = wires.restoration(name, wires.ties)
    gains = [hours for load, hours in with_ties.items() if hours < without[load]]
    closes = min((hours for hours in gains if hours < component["repair_hours"]), default=math.inf)
    return wires.tripped(name, set()), with_ties, closes


def _periods(wires, faults):
    steps = [0, *wires.switching_times()]
    times = {fault.start + hours for fault in faults for hours in steps}
    coming, active = list(reversed(faults)), []
    for start, end in itertools.pairwise(sorted(times | {fault.repaired for fault in faults})):
        while coming and coming[-1].start <= start:
            active.append(coming.pop())
        if len(active := [fault for fault in active if fault.repaired > start]) > 1:
            yield start, end, active


def _supplied(wires, active, now):
    faulted = set()
    for fault in active:
        mean_repair = fault.component["repair_hours"]
        reached = [t for t in wires.switching_times() if t <= now - fault.start and t < mean_repair]
        faulted |= wires.faulted(
            fault.component["id"], fault.tripped, max(reached, default=AT_ONCE)
        )
    is_closed = any(now - fault.start >= fault.tie_closes for fault in active)
    return wires.supplied(faulted, set(), math.inf if is_closed else now - active[-1].start)


def _joined(spans):
    joined = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return joined

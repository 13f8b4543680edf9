"""Restores again, within limits, the cases whose ties or islands might be too weak."""

from itertools import groupby
from typing import Any

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults import workspace as w
from outagelab.faults.checking import Check
from outagelab.faults.pacing import Estimate
from outagelab.faults.pickup import Pickup, Stage, neighbours, with_links
from outagelab.faults.ranges import expand, running_total
from outagelab.faults.rules import TEMPORARY, UNTIL_REPAIR, dark_at, first_level, reset_hours
from outagelab.faults.table import SHEDDING, STEP, TIE_USE, Effects, join, keep_cases
from outagelab.faults.zoning import Zoning


def apply_limits(
    zoning: Zoning, work: w.Workspace, effects: Effects, decisions: np.ndarray, check: Check | None
) -> Effects:
    """The effects with no link carrying more than its capacity, or than the check allows."""
    at_risk = _cases_at_risk(zoning, effects)
    if not len(at_risk):
        return effects
    redone, estimate = [], Estimate("Holding each transfer to its limits", len(at_risk))
    for case in at_risk:
        redone.append(_LimitedRestoration(zoning, work, effects, case, decisions, check).effects())
        estimate.reached(len(redone))
    position = np.arange(len(effects.cases))
    position[at_risk] = len(effects.cases) + np.arange(len(at_risk))
    return keep_cases(join([effects, *redone]), position)


def _cases_at_risk(zoning: Zoning, effects: Effects) -> np.ndarray:
    cases = effects.cases
    case, tie = expand(cases["first_tie"], cases["end_tie"])
    kw_before = running_total(zoning.load_kw)[zoning.graph.zones["first_load"]]
    shadow_kw = kw_before[cases["end_shadow"][case]] - kw_before[cases["first_shadow"][case]]
    return np.unique(case[shadow_kw > zoning.headroom_kw[effects.ties["edge"][tie]]])


class _LimitedRestoration:
    """Isolation is still found by `dark_at`. This only decides what the limited links pick up."""

    def __init__(
        self,
        zoning: Zoning,
        work: w.Workspace,
        effects: Effects,
        case: int,
        decisions: np.ndarray,
        check: Check | None,
    ) -> None:
        self.zoning, self.graph, self.work, self.check = zoning, zoning.graph, work, check
        self.case = effects.cases[case : case + 1].copy()
        row = self.case[0]
        self.cuts = effects.cuts[row["first_cut"] : row["end_cut"]]
        decided = decisions[row["first_decision"] : row["end_decision"]]
        self.failed = -1 - decided[decided < 0]
        links = self.graph.terminals
        self.limited = links["edge"][np.isfinite(zoning.headroom_kw[links["edge"]])]
        self.pickups = [Pickup(zoning, by_islands=False), Pickup(zoning, by_islands=True)]
        # Protection may have tripped on the strength of an island that then carries nothing.
        relied_on = effects.ties[row["first_tie"] : row["end_tie"]]["edge"]
        islands = relied_on[zoning.supply_of_edge[relied_on] >= 0]
        self.closed_at = dict.fromkeys(islands.tolist(), np.inf)
        self.shed_kw: dict[tuple[int, int], float] = {}  # by edge and breach

    def effects(self) -> Effects:
        """The table of this one case."""
        level, hours = first_level(self.case["kind"][0]), g.BEFORE_SWITCHING
        dark, next_level = self._dark_loads(level, hours)
        restored_at = dict.fromkeys(dark, UNTIL_REPAIR)
        stages = [hours]
        if self.case["kind"][0] == TEMPORARY:
            return self._table(dict.fromkeys(dark, reset_hours(self.graph, self.cuts)), [])
        while next_level < np.inf:
            level = next_level
            still_dark, next_level = self._dark_loads(level, level)
            restored_at.update(dict.fromkeys(dark - still_dark, level))
            dark &= still_dark
            stages.append(level)
        return self._table(restored_at, stages)

    def _dark_loads(self, level: float, hours: float) -> tuple[set[int], float]:
        beyond_reach, next_level = self._dark_zones(level, self.failed)
        dark, next_unlimited = self._dark_zones(level, np.concatenate([self.failed, self.limited]))
        used = self.graph.terminals[self.work.used[: self.work.size[w.USED]]]
        for edge in used["edge"][used["kind"] != g.LOOP].tolist():
            self._note_closed(edge, hours)
        waiting, link_hours = self._with_idle_neighbours(dark - beyond_reach, beyond_reach)
        self._pick_up(level, hours, waiting, dark)
        served = self.pickups[0].served | self.pickups[1].served
        self._note_shedding(self._loads_of(waiting) - served)
        later = [ready for ready in link_hours if ready > level]
        return self._loads_of(dark) - served, min(next_level, next_unlimited, *later)

    def _dark_zones(self, level: float, unusable: np.ndarray) -> tuple[set[int], float]:
        self.work.edge_state[unusable] = w.FAILED
        next_level = dark_at(self.graph, self.work, self.case["zone"][0], self.cuts, level)
        self.work.edge_state[unusable] = w.UNTRIED
        ranges = self.work.dark[: self.work.size[w.RANGES]]
        return set(expand(ranges[:, 0], ranges[:, 1])[1].tolist()), next_level

    def _with_idle_neighbours(
        self, waiting: set[int], beyond_reach: set[int]
    ) -> tuple[set[int], set[float]]:
        """Add the normally dead zones that a transfer may cross, and collect the links' times."""
        is_live = self.graph.zones["live"]
        queue = [*with_links(self.graph, waiting), *(zone for zone in waiting if not is_live[zone])]
        link_hours = set()
        for zone in queue:
            for _, other, kind, ready_hours in neighbours(self.graph, zone):
                if kind != g.LOOP:
                    link_hours.add(ready_hours)
                is_idle = other != g.NO_ZONE and not is_live[other]
                if is_idle and other not in waiting and other not in beyond_reach:
                    waiting.add(other)
                    queue.append(other)
        return waiting, link_hours

    def _pick_up(self, level: float, hours: float, waiting: set[int], dark: set[int]) -> None:
        def is_supplied(zone: int) -> bool:
            return zone not in dark and bool(self.graph.zones["live"][zone])

        cuts, failed = frozenset(self.cuts.tolist()), frozenset(self.failed.tolist())
        for position, before in enumerate(self.pickups):
            stage = Stage(level, waiting, is_supplied, cuts, failed)
            if self.check and not before.by_islands:
                pickup = self.check.pick_up(before, stage, dark)
            else:
                pickup = before.grown(stage)
            self.pickups[position] = pickup
            waiting = waiting - pickup.route_of.keys()
            for edge in pickup.carried_kw:
                if edge >= self.zoning.zone_count:  # the others are grid sources
                    self._note_closed(edge, hours)

    def _note_closed(self, edge: int, hours: float) -> None:
        self.closed_at[edge] = min(self.closed_at.get(edge, np.inf), hours)

    def _note_shedding(self, unserved: set[int]) -> None:
        """Charge what still waits to the limits that refused some of it, at the last such stage."""
        refused_by = self.pickups[1].refused_by | self.pickups[0].refused_by
        limits = {refused_by[load] for load in unserved if load in refused_by}
        self.shed_kw.update(dict.fromkeys(limits, self.zoning.load_kw[list(unserved)].sum()))

    def _loads_of(self, zones: set[int]) -> set[int]:
        members = np.fromiter(zones, np.int64, len(zones))
        first_load = self.graph.zones["first_load"]
        return set(expand(first_load[members], first_load[members + 1])[1].tolist())

    def _table(self, restored_at: dict[int, float], stages: list[float]) -> Effects:
        arrays: dict[str, Any] = {
            "step": np.array(_steps(restored_at), STEP),
            "stage": np.array(stages, float),
            "cut": self.cuts,
            "tie": np.array(list(self.closed_at.items()), TIE_USE),
        }
        for name, array in arrays.items():
            self.case[f"first_{name}"], self.case[f"end_{name}"] = 0, len(array)
        shedding = np.array(
            [(0, edge, kw, breach) for (edge, breach), kw in self.shed_kw.items()], SHEDDING
        )
        return Effects(
            self.case, shedding=shedding, **{f"{name}s": rows for name, rows in arrays.items()}
        )


def _steps(restored_at: dict[int, float]) -> list[tuple[int, int, float]]:
    """Runs of consecutive load points that return together."""
    numbered = enumerate(sorted(restored_at))
    runs = groupby(numbered, lambda pair: (pair[1] - pair[0], restored_at[pair[1]]))
    members = (([load for _, load in run], hours) for (_, hours), run in runs)
    return [(loads[0], loads[-1] + 1, hours) for loads, hours in members]

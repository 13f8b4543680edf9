"""Picks up dark zones through links of limited capacity, section by section."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults.zoning import Zoning

Route = tuple[int, ...]
"""The edges whose capacity a zone draws on: a root or an island first, then each tie."""

_ROUNDING_KW = 1e-9


@dataclass(frozen=True)
class Stage:
    """One moment of restoration, as far as limited links care."""

    level: float
    waiting: set[int]  # healthy zones that only limited links can reach
    is_supplied: Callable[[int], bool]  # without them
    cuts: frozenset[int]
    failed: frozenset[int]
    # Under a check:
    judge: Callable[[dict[int, Route]], int] | None = None  # the limit that routes break, or 0
    kept_closed: frozenset[int] = frozenset()
    first_tie: int | None = None


@dataclass
class Pickup:
    """Grows outward from each link, the strongest first. What it has picked up, it keeps.

    Ties take whole sections between operable switches, as a crew must. Islands shed single
    load points, as their controllers do.
    """

    zoning: Zoning
    by_islands: bool
    route_of: dict[int, Route] = field(default_factory=dict)
    carried_kw: dict[int, float] = field(default_factory=dict)
    served: set[int] = field(default_factory=set)
    refused_by: dict[int, tuple[int, int]] = field(default_factory=dict)  # load: edge and breach

    @property
    def served_kw(self) -> float:
        return float(self.zoning.load_kw[sorted(self.served)].sum())

    def grown(self, stage: Stage) -> "Pickup":
        """A copy that has picked up all that the links can carry at this stage."""
        names = ("route_of", "carried_kw", "served", "refused_by")
        grown = replace(self, **{name: getattr(self, name).copy() for name in names})
        grown._grow(stage)
        return grown

    def ties_on_offer(self, stage: Stage) -> list[int]:
        return sorted({route[1] for _, route in self._offers(stage) if len(route) > 1})

    def _offers(self, stage: Stage) -> Iterator[tuple[int, Route]]:
        # Supply comes in through a link, or from a zone that was picked up before.
        graph, left = self.zoning.graph, stage.waiting - self.route_of.keys()
        beside = {edge[1] for zone in self.route_of for edge in neighbours(graph, zone)}
        for zone in sorted(left & beside.union(with_links(graph, left))):
            for route in self._routes_into(zone, stage):
                yield zone, route

    def _grow(self, stage: Stage) -> None:
        order = count()
        offers = [
            ((stage.first_tie not in route, -self._spare_kw(route)), next(order), zone, route)
            for zone, route in self._offers(stage)
        ]
        heapq.heapify(offers)
        while offers:
            priority, _, zone, route = heapq.heappop(offers)
            if zone not in self.route_of:
                for beyond, onward in self._pick_up(zone, route, stage):
                    heapq.heappush(offers, (priority, next(order), beyond, onward))

    def _routes_into(self, zone: int, stage: Stage) -> Iterator[Route]:
        for edge, other, kind, ready_hours in neighbours(self.zoning.graph, zone):
            if not _can_pass(edge, kind, ready_hours, stage):
                continue
            link = () if kind == g.LOOP else (edge,)
            if kind == g.ISLAND:
                yield from [link] if self.by_islands else []
            elif stage.is_supplied(other):
                root = int(self.zoning.graph.zones[other]["root"])
                yield from [] if self.by_islands else [(root, *link)]
            elif other in self.route_of:
                yield (*self.route_of[other], *link)

    def _pick_up(self, zone: int, route: Route, stage: Stage) -> list[tuple[int, Route]]:
        """Take the section of this zone if it fits, and return the ways on from it."""
        section, ways_on = self._section(zone, route, stage)
        zones = self.zoning.graph.zones["first_load"]
        loads = [load for member in section for load in range(zones[member], zones[member + 1])]
        # A source has no more to carry for load that was its own before the fault.
        drawn_on = route[1:] if route[0] == self.zoning.graph.zones["root"][zone] else route
        if self.by_islands:
            for load in loads:
                if self._fits([load], drawn_on):
                    self._carry([load], drawn_on)
        elif self._fits(loads, drawn_on) and self._passes(section, loads, route, stage):
            self._carry(loads, drawn_on)
        else:
            return []
        self.route_of.update(dict.fromkeys(section, route))
        return ways_on

    def _section(
        self, zone: int, route: Route, stage: Stage
    ) -> tuple[list[int], list[tuple[int, Route]]]:
        graph = self.zoning.graph
        section, seen, ways_on = [zone], {zone}, []
        for member in section:
            for edge, other, kind, ready_hours in neighbours(graph, member):
                if other in seen or other not in stage.waiting:
                    continue
                is_operable = graph.key[g.SWITCHING, edge] <= stage.level
                opens = edge in stage.cuts or (is_operable and edge not in stage.kept_closed)
                if kind == g.LOOP and not opens:
                    section.append(other)
                    seen.add(other)
                elif _can_pass(edge, kind, ready_hours, stage):
                    ways_on.append((other, route if kind == g.LOOP else (*route, edge)))
        return section, ways_on

    def _fits(self, loads: list[int], route: Route) -> bool:
        if self.zoning.load_kw[loads].sum() <= self._spare_kw(route) + _ROUNDING_KW:
            return True
        fullest = min(route, key=lambda edge: self._spare_kw((edge,)))
        self.refused_by.update(dict.fromkeys(loads, (fullest, 0)))
        return False

    def _passes(self, section: list[int], loads: list[int], route: Route, stage: Stage) -> bool:
        """A section with no load is judged along with the next that has some."""
        if stage.judge is None or not loads:
            return True
        if breach := stage.judge(self.route_of | dict.fromkeys(section, route)):
            self.refused_by.update(dict.fromkeys(loads, (route[-1], breach)))
        return not breach

    def _carry(self, loads: list[int], route: Route) -> None:
        load_kw = float(self.zoning.load_kw[loads].sum())
        for edge in route:
            self.carried_kw[edge] = self.carried_kw.get(edge, 0.0) + load_kw
        self.served.update(loads)

    def _spare_kw(self, route: Route) -> float:
        capacity_kw = self.zoning.capacity_kw
        spare_kw = (capacity_kw[edge] - self.carried_kw.get(edge, 0.0) for edge in route)
        return min(spare_kw, default=np.inf)


def with_links(graph: g.Graph, zones: set[int]) -> list[int]:
    """Those of the zones in which a link ends."""
    members, first = np.fromiter(zones, np.int64, len(zones)), graph.zones["first_terminal"]
    return members[first[members] < first[members + 1]].tolist()


def neighbours(graph: g.Graph, zone: int) -> Iterator[tuple[int, int, int, float]]:
    """Each edge of a zone: the edge, the zone beyond, its kind, and when it can close."""
    parent, end = graph.zones["parent"], graph.zones["end"]
    if parent[zone] != g.NO_ZONE:
        yield zone, int(parent[zone]), g.LOOP, -np.inf
    child = zone + 1
    while child < end[zone]:
        yield child, child, g.LOOP, -np.inf
        child = int(end[child])
    first = graph.zones["first_terminal"]
    if first[zone] < first[zone + 1]:
        links = graph.terminals[first[zone] : first[zone + 1]]
        yield from links[["edge", "far", "kind", "ready_hours"]].tolist()


def _can_pass(edge: int, kind: int, ready_hours: float, stage: Stage) -> bool:
    return kind == g.LOOP or (ready_hours <= stage.level and edge not in stage.failed)

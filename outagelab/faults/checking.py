"""Holds transfers to a check from outside, such as a power flow."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults.pickup import Pickup, Route, Stage
from outagelab.faults.zoning import Zoning


@dataclass(frozen=True)
class Check:
    """`breach_of(supplied zones, closed edges)` numbers the limit that is broken, or gives 0."""

    zoning: Zoning
    breach_of: Callable[[np.ndarray, np.ndarray], int]
    not_for_shedding: frozenset[int]  # edges that no one opens to keep within these limits

    @cached_property
    def _closed_edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The normally closed edges, and the zones at their ends."""
        parent, terminals = self.zoning.graph.zones["parent"][:-1], self.zoning.graph.terminals
        child, loops = np.flatnonzero(parent != g.NO_ZONE), terminals[terminals["kind"] == g.LOOP]
        return (
            np.append(child, loops["edge"]),
            np.append(child, loops["zone"]),
            np.append(parent[child], loops["far"]),
        )

    def pick_up(self, before: Pickup, stage: Stage, dark: set[int]) -> Pickup:
        """The pick-up that serves the most load within the limits, of the few that are tried."""
        supplied = self.zoning.graph.zones["live"][:-1].copy()
        supplied[list(dark)] = False

        def judge(route_of: dict[int, Route]) -> int:
            return self.breach_of(*self._configuration(supplied, route_of))

        unchecked = before.grown(stage)
        if unchecked.served == before.served or not judge(unchecked.route_of):
            return unchecked
        tried = []
        for pickup in self._attempts(before, stage, judge):
            if pickup.served >= unchecked.served:
                return pickup
            tried.append(pickup)
        return max(tried, key=lambda pickup: pickup.served_kw)

    def _attempts(
        self, before: Pickup, stage: Stage, judge: Callable[[dict[int, Route]], int]
    ) -> Iterator[Pickup]:
        """A weak tie can bar the way of a strong one, so each in turn also gets to go first."""
        ties = before.ties_on_offer(stage)
        stages = [replace(stage, first_tie=tie) for tie in ties] if len(ties) > 1 else []
        for whole in (before.grown(stage) for stage in stages):
            if not judge(whole.route_of):
                yield whole
        for turn in (stage, *stages):
            yield before.grown(replace(turn, judge=judge, kept_closed=self.not_for_shedding))

    def _configuration(
        self, supplied: np.ndarray, route_of: dict[int, Route]
    ) -> tuple[np.ndarray, np.ndarray]:
        """A device between zones that are fed in different ways is open, so no loop is made."""
        dark, from_own_source = -1, 0
        fed_by = np.where(supplied, from_own_source, dark)
        number: dict[Route, int] = {}
        for zone, route in route_of.items():
            if not supplied[zone]:
                fed_by[zone] = number.setdefault(route, len(number) + 1)
        edge, one, other = self._closed_edges
        closed = np.zeros(len(self.zoning.capacity_kw), bool)
        closed[edge] = (fed_by[one] == fed_by[other]) & (fed_by[one] != dark)
        closed[[route[-1] for route in number if len(route) > 1]] = True
        return fed_by != dark, closed


def with_every_tie_limited(zoning: Zoning) -> Zoning:
    """Under a check, there is no load that a tie can surely carry."""
    terminals, headroom_kw = zoning.graph.terminals.copy(), zoning.headroom_kw.copy()
    is_tie = terminals["kind"] == g.TIE
    terminals["sure"][is_tie] = False
    headroom_kw[terminals["edge"][is_tie]] = -1
    graph = zoning.graph._replace(terminals=terminals)
    return replace(zoning, graph=graph, headroom_kw=headroom_kw)

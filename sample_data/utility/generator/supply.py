"""Who loses supply in a fault, and who gets it back by switching."""

from collections import defaultdict
from functools import cache

from .layout import MANUAL_HOURS, REMOTE_HOURS, Component, LoadPoint, Network


def tripped_by(fault: Component, kinds=("breaker", "recloser", "fuse")) -> Component:
    """The component that carries the nearest device of these kinds toward the source."""
    while fault.device not in kinds:
        fault = fault.parent
    return fault


class Supply:
    def __init__(self, network: Network) -> None:
        self._sources = network.sources
        self._attached = defaultdict(list)
        for component in (*network.components, *network.ties):
            self._attached[component.from_node].append(component)
            self._attached[component.to_node].append(component)
        self.restoration = cache(self._restoration)

    def _restoration(self, fault: Component) -> list[tuple[float | None, list[LoadPoint]]]:
        """Switching hours and the loads that return then; None for those that wait for repair."""
        tripped = tripped_by(fault)
        dark, steps = tripped.loads_behind, []
        for hours in () if tripped.device == "fuse" else (REMOTE_HOURS, MANUAL_HOURS):
            live = self._live_nodes(self._faulted_zone(fault, hours), hours)
            steps.append((hours, [load for load in dark if load.node in live]))
            dark = [load for load in dark if load.node not in live]
        return [step for step in (*steps, (None, dark)) if step[1]]

    def _faulted_zone(self, fault: Component, hours: float) -> set[Component]:
        """The components that no device operable by `hours` can part from the fault."""
        zone, waiting = {fault}, [fault]
        while waiting:
            component = waiting.pop()
            for node in (component.from_node, component.to_node):
                if _opens(component, node, hours):
                    continue
                joined = [c for c in self._attached[node] if not _opens(c, node, hours)]
                joined = [c for c in joined if c not in zone and c.type != "tie"]
                waiting += joined
                zone.update(joined)
        return zone

    def _live_nodes(self, zone: set[Component], hours: float) -> set[str]:
        dead = {n for c in zone for n in (c.from_node, c.to_node) if not _opens(c, n, hours)}
        live, waiting = set(self._sources), list(self._sources)
        while waiting:
            for component in self._attached[waiting.pop()]:
                if component in zone or (
                    component.type == "tie" and component.switching_hours > hours
                ):
                    continue
                reached = {component.from_node, component.to_node} - live - dead
                live |= reached
                waiting += reached
        return live


def _opens(component: Component, node: str, hours: float) -> bool:
    at_device = component.device is not None and node == component.from_node
    return at_device and component.switching_hours <= hours

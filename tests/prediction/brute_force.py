"""What one fault does, by flooding the whole network for every combination of luck.

This shares nothing with the package: no zones, no trees, no ranges.
"""

import itertools
import math
from collections import defaultdict

PROTECTIVE = ("breaker", "recloser", "fuse")
AT_ONCE = -1.0


class Wires:
    """Nodes and components as vertices, and a device or None on each edge between them."""

    def __init__(self, tables):
        self.tables = tables
        self.devices = {row["id"]: row for row in tables.get("devices", [])}
        self.edges = defaultdict(list)
        for component in tables["components"]:
            for node in filter(None, (component["from_node"], component["to_node"])):
                self._wire_end(component["id"], node)
        self.ties = {name for name, row in self.devices.items() if row.get("normally_open")}
        self.grids = [row["node"] for row in tables["sources"] if row["kind"] == "grid"]
        self.islands = {row["id"]: row for row in tables["sources"] if row["kind"] == "island"}

    def _wire_end(self, component, node):
        here = [
            n for n, d in self.devices.items() if (d["component"], d["node"]) == (component, node)
        ]
        vertices = [node, *(("behind", name) for name in here), ("component", component)]
        for (one, other), name in zip(itertools.pairwise(vertices), [*here, None], strict=True):
            self.edges[one].append((other, name))
            self.edges[other].append((one, name))

    def hours(self, name):
        return self.devices[name].get("switching_hours", 1.0)

    def flood(self, starts, open_devices, avoided=frozenset()):
        reached = [vertex for vertex in starts if vertex not in avoided]
        seen = set(reached)
        for vertex in reached:
            for other, name in self.edges[vertex]:
                if name not in open_devices and other not in seen and other not in avoided:
                    seen.add(other)
                    reached.append(other)
        return seen

    def chances(self):
        """The chance of working of everything that may not."""
        chances = {name: row.get("success_probability", 1) for name, row in self.devices.items()}
        chances |= {name: row.get("availability", 1) for name, row in self.islands.items()}
        return {name: chance for name, chance in chances.items() if chance < 1}

    def luck(self):
        """Each set of things that fail, with its probability."""
        chances = self.chances()
        for fails in itertools.product([False, True], repeat=len(chances)):
            pairs = list(zip(chances.items(), fails, strict=True))
            weight = math.prod(1 - chance if fail else chance for (_, chance), fail in pairs)
            if weight:
                yield {name for (name, _), fail in pairs if fail}, weight

    def tripped(self, component, failed):
        protective = {name for name, row in self.devices.items() if row["kind"] in PROTECTIVE}
        # A device that never trips is no protection, so it does not hold up those beyond it.
        protective -= self.ties | {name for name, chance in self.chances().items() if chance == 0}
        islands = [row["node"] for name, row in self.islands.items() if name not in failed]
        tripped, stuck = set(), set()
        while True:
            faulted = self.flood([("component", component)], (protective - stuck) | self.ties)
            fed = self.flood(self.grids + islands, self.ties, faulted)
            trying = {n for v in faulted for other, n in self.edges[v] if other in fed} - self.ties
            tripped |= trying - failed
            if not trying & failed:
                return tripped
            stuck |= trying & failed

    def faulted(self, component, tripped, hours):
        operable = {name for name in self.devices if self.hours(name) <= hours}
        return self.flood([("component", component)], tripped | operable | self.ties)

    def supplied(self, faulted, failed, hours):
        still_open = {name for name in self.ties if name in failed or self.hours(name) > hours}
        islands = [
            row["node"]
            for name, row in self.islands.items()
            if name not in failed and (row.get("changeover_hours") or AT_ONCE) <= hours
        ]
        return self.flood(self.grids + islands, still_open, faulted)

    def switching_times(self):
        starts = {row.get("changeover_hours") or 0 for row in self.islands.values()}
        return sorted({self.hours(name) for name in self.devices} | starts)

    def restoration(self, component, failed):
        """The interrupted load points, and when switching restores each: infinity for never."""
        tripped = self.tripped(component, failed)
        back_at = {}
        for hours in [AT_ONCE, *self.switching_times()]:
            for vertex in self.supplied(self.faulted(component, tripped, hours), failed, hours):
                back_at.setdefault(vertex, hours)
        times = {
            row["id"]: back_at.get(row["node"], math.inf) for row in self.tables["load_points"]
        }
        return {name: hours for name, hours in times.items() if hours != AT_ONCE}


def expected(tables):
    """Interruptions and hours a year at each load point, and customer-hours by component."""
    wires = Wires(tables)
    customers = {row["id"]: row["customers"] for row in tables["load_points"]}
    failures, hours = dict.fromkeys(customers, 0.0), dict.fromkeys(customers, 0.0)
    customer_hours = {row["id"]: 0.0 for row in tables["components"]}
    for (failed, weight), component in itertools.product(wires.luck(), tables["components"]):
        rate = weight * component["failures_per_year"]
        for name, switched in wires.restoration(component["id"], failed).items():
            failures[name] += rate
            hours[name] += rate * min(switched, component["repair_hours"])
            customer_hours[component["id"]] += (
                rate * min(switched, component["repair_hours"]) * customers[name]
            )
    return failures, hours, customer_hours

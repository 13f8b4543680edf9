"""Small networks for tests, written out or drawn at random."""

import random

import polars as pl

from outagelab.network.model import Network


def network_of(**tables):
    """A network from lists of rows, each row a dict."""
    frames = {
        name: pl.DataFrame(rows, infer_schema_length=None) for name, rows in tables.items() if rows
    }
    return Network(**frames)


def line(name, from_node, to_node, rate=0.0, hours=1.0, **more):
    ends = {"from_node": from_node, "to_node": to_node}
    numbers = {"failures_per_year": float(rate), "repair_hours": float(hours)}
    return {"id": name, "type": "line", **ends, **numbers, **more}


def device(kind, component, node, **more):
    name = f"{kind}_{component}_{node}"
    return {"id": name, "kind": kind, "component": component, "node": node, **more}


def tie(component, node, **more):
    return device("switch", component, node, normally_open=True, **more)


def load(name, node, customers=1, kw=1.0, **more):
    return {"id": name, "node": node, "customers": customers, "average_kw": float(kw), **more}


def source(node, kind="grid", **more):
    return {"id": f"{kind}_{node}", "kind": kind, "node": node, **more}


def one_line(rate, hours, load_point=None, **more):
    """The tables of a source, a line and one customer with 1 kW."""
    return {
        "components": [line("L", "S", "A", rate, hours, **more)],
        "load_points": [load("A", "A", **(load_point or {}))],
        "sources": [source("S")],
    }


def by_id(frame, column):
    return dict(frame.select("id", column).rows())


class _RandomWiring:
    def __init__(self, seed, rate):
        self.rng, self.rate = random.Random(seed), rate
        self.components, self.devices = [], []

    def connect(self, one, other):
        name, ends = f"C{len(self.components)}", self.rng.sample([one, other], 2)
        hours = self.rng.choice([0.7, 3, 5, 20])
        self.components.append(line(name, *ends, self.rate * self.rng.random(), hours))
        return name

    def add_device(self, row):
        hours = self.rng.choice([0, 0.1, 0.1, 0.5, 1, 1, 2, 3, 4])
        self.devices.append(row | {"id": f"D{len(self.devices)}", "switching_hours": float(hours)})

    def add_line(self, ends, device_chances):
        name = self.connect(*ends)
        for node, chance in zip(ends, device_chances, strict=True):
            while self.rng.random() < chance:
                kind = self.rng.choice(["breaker", "recloser", "fuse", *["switch"] * 3])
                self.add_device(device(kind, name, node))
                chance = 0.1

    def add_tie(self, ends):
        name = self.connect(*ends)
        for node in ends[: self.rng.choice([1, 1, 2])]:
            self.add_device(tie(name, node))


def random_tables(seed, *, loops=0, doubtful=5, islands=True, rate=1.0):
    """Trees under one to three sources, with devices anywhere, ties, buses and some loops."""
    wiring = _RandomWiring(seed, rate)
    rng = wiring.rng
    nodes = [f"S{number}" for number in range(rng.randint(1, 3))]
    sources = [source(node) for node in nodes]
    for number in range(rng.randint(len(nodes) + 1, 24)):
        parent = nodes[number] if number < len(sources) else rng.choice(nodes[-6:])
        nodes.append(f"N{number}")
        wiring.add_line((parent, nodes[-1]), (0.75, 0.25))
    for _ in range(loops):
        wiring.add_line(rng.sample(nodes, 2), (0.8, 0.8))
    for _ in range(rng.randint(0, 4)):
        wiring.add_tie(rng.sample(nodes, 2))
    buses = [line(f"B{n}", n, None, rate * rng.random() / 5, 6) for n in rng.sample(nodes, 2)]
    for row in rng.sample(wiring.devices, min(doubtful, len(wiring.devices))):
        row["success_probability"] = rng.choice([0.0, 0.3, 0.8, 0.9])
    if islands and rng.random() < 0.4:
        numbers = {"availability": rng.choice([1.0, 0.7]), "changeover_hours": rng.choice([0, 0.3])}
        sources.append(source(rng.choice(nodes), "island", **numbers))
    loads = [
        load(f"LP{node}", node, rng.randint(0, 50), rng.uniform(0, 100))
        for node in nodes
        if node == nodes[-1] or rng.random() < 0.7
    ]
    return {
        "components": wiring.components + buses,
        "devices": wiring.devices,
        "load_points": loads,
        "sources": sources,
    }


def two_feeders(rate, hours, **tie_columns):
    """Two feeders of three switched sections each, with a tie between their far ends."""
    tables = {"components": [line("Tie", "A3", "B3")], "load_points": [], "sources": [source("S")]}
    tables["devices"] = [tie("Tie", "A3", **tie_columns)]
    for feeder in "AB":
        for number, upstream in enumerate(["S", f"{feeder}1", f"{feeder}2"], start=1):
            node = f"{feeder}{number}"
            tables["components"].append(line(f"L{node}", upstream, node, rate, hours))
            tables["devices"].append(
                device("switch" if number > 1 else "breaker", f"L{node}", upstream)
            )
            tables["load_points"].append(load(node, node, 10 * number, 100, feeder=feeder))
    return tables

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


def random_tables(seed, *, loops=0, doubtful=5, islands=True, rate=1.0):
    """Trees under one to three sources, with devices anywhere, ties, buses and some loops."""
    rng = random.Random(seed)
    nodes = [f"S{number}" for number in range(rng.randint(1, 3))]
    sources, components, devices = [source(node) for node in nodes], [], []

    def connect(one, other):
        name = f"C{len(components)}"
        ends = rng.sample([one, other], 2)
        components.append(line(name, *ends, rate * rng.random(), rng.choice([0.7, 3, 5, 20])))
        return name

    def add_device(row):
        hours = rng.choice([0, 0.1, 0.1, 0.5, 1, 1, 2, 3, 4])
        devices.append(row | {"id": f"D{len(devices)}", "switching_hours": float(hours)})

    def equip(component, ends, chances):
        for node, chance in zip(ends, chances, strict=True):
            while rng.random() < chance:
                kind = rng.choice(["breaker", "recloser", "fuse", "switch", "switch", "switch"])
                add_device(device(kind, component, node))
                chance = 0.1

    for number in range(rng.randint(len(nodes) + 1, 24)):
        parent = nodes[number] if number < len(sources) else rng.choice(nodes[-6:])
        nodes.append(f"N{number}")
        equip(connect(parent, nodes[-1]), (parent, nodes[-1]), (0.75, 0.25))
    for _ in range(loops):
        ends = rng.sample(nodes, 2)
        equip(connect(*ends), ends, (0.8, 0.8))
    for _ in range(rng.randint(0, 4)):
        ends = rng.sample(nodes, 2)
        name = connect(*ends)
        for node in ends[: rng.choice([1, 1, 2])]:
            add_device(tie(name, node))
    for node in rng.sample(nodes, 2):
        components.append(line(f"B{node}", node, None, rate * rng.random() / 5, 6))
    for row in rng.sample(devices, min(doubtful, len(devices))):
        row["success_probability"] = rng.choice([0.0, 0.3, 0.8, 0.9])
    if islands and rng.random() < 0.4:
        numbers = {"availability": rng.choice([1.0, 0.7]), "changeover_hours": rng.choice([0, 0.3])}
        sources.append(source(rng.choice(nodes), "island", **numbers))
    loads = [
        load(f"LP{node}", node, rng.randint(0, 50), rng.uniform(0, 100))
        for node in nodes
        if node == nodes[-1] or rng.random() < 0.7
    ]
    return {"components": components, "devices": devices, "load_points": loads, "sources": sources}

"""Reads what hangs on a single bus: sources, loads, generators and shunts."""

import math

from outagelab.importers.draft import Draft, Generator, Grid, Load
from outagelab.importers.pandapower.tables import LOAD_TABLES, SOURCE_TABLES, Row, Tables

_TECHNOLOGY_WORDS = {"pv": "solar", "solar": "solar", "wp": "wind", "wt": "wind", "wind": "wind"}


def add_loads(tables: Tables, draft: Draft) -> None:
    for table in LOAD_TABLES:
        for row in tables.rows(table):
            kva, scaling = _kva(table, row), row.get("scaling", 1)
            if scaling != 1:
                text = "As in pandapower, a load's kW is its p_mw times its scaling."
                draft.ledger.assume(text, row["id"])
            load = Load(row["id"], tables.node(row), kva.real * scaling, kva.imag * scaling)
            load.customers = int(row["customers"]) if "customers" in row else None
            load.sector = str(row["sector"]) if "sector" in row else None
            draft.add_load(load, in_service=tables.in_service(row))


def _kva(table: str, row: Row) -> complex:
    if table == "motor":
        mw = row["pn_mech_mw"] * row["loading_percent"] / row["efficiency_percent"]
        return 1000 * mw * complex(1, math.tan(math.acos(row["cos_phi"])))
    if table == "load":  # an empty cell here must not pass for no load
        return 1000 * complex(row["p_mw"], row.get("q_mvar", 0))
    parts = ("", "_a", "_b", "_c", "s", "z")  # of a generator, of each phase, and of a ward
    return 1000 * sum(complex(row.get(f"p{p}_mw", 0), row.get(f"q{p}_mvar", 0)) for p in parts)


def add_sources(tables: Tables, draft: Draft) -> None:
    for table in SOURCE_TABLES:
        for row in tables.rows(table):
            is_grid = table == "ext_grid" or row.get("slack", False)
            if not tables.in_service(row):
                kind = "source" if is_grid else "generator"
                draft.ledger.leave_out(row["id"], kind, "out of service in the model")
            elif is_grid:
                draft.grids.append(Grid(row["id"], tables.node(row), row.get("vm_pu", 1)))
            else:
                draft.generators.append(_generator(tables, table, row))
                if table == "gen":
                    text = "In the power flow, generators do not control the voltage."
                    draft.ledger.assume(text, row["id"])


def _generator(tables: Tables, table: str, row: Row) -> Generator:
    kw = _kva(table, row).real * (-1 if table == "storage" else 1)
    words = str(row.get("type", "")).lower().split()
    named = next((_TECHNOLOGY_WORDS[word] for word in words if word in _TECHNOLOGY_WORDS), "other")
    technology = "storage" if table == "storage" else named
    capacity_kw = max(abs(kw), 1000 * row.get("sn_mva", 0))
    return Generator(
        row["id"], tables.node(row), technology, capacity_kw, kw * row.get("scaling", 1)
    )


def add_shunts(tables: Tables, draft: Draft) -> None:
    for row in filter(tables.in_service, tables.rows("shunt")):
        at_nominal = (tables.kv(row) / row.get("vn_kv", tables.kv(row))) ** 2
        draft.shunt_kvar[tables.node(row)] -= 1000 * row["q_mvar"] * row.get("step", 1) * at_nominal
        draft.ledger.assume("Shunts never fail, and stay as the model sets them.", row["id"])

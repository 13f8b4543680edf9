"""Reads pandapower's lines, transformers and series impedances."""

import math
from collections.abc import Callable

from outagelab.importers.draft import Branch, line_type, star_legs, transformer_type
from outagelab.importers.pandapower.tables import Row, Tables

IS_CABLE = {"cs": True, "ol": False}

_SUBSTATION_KV = 30.0
_UNLIMITED_KA = 99.0  # converted cases write 99999 for a line with no rating


def _line(tables: Tables, row: Row) -> list[Branch]:
    km, nanofarad_per_km = row["length_km"], row.get("c_nf_per_km", 0)
    is_cable = IS_CABLE.get(row.get("type", ""))
    kind = line_type(tables.kv(row, "from_bus"), is_cable, nanofarad_per_km)
    branch = Branch(row["id"], kind, tables.node(row, "from_bus"), tables.node(row, "to_bus"), km)
    if "r_ohm_per_km" in row and "x_ohm_per_km" in row:
        branch.ohm = km * complex(row["r_ohm_per_km"], row["x_ohm_per_km"])
    branch.charging_microsiemens = max(2e-3 * math.pi * tables.net.f_hz * nanofarad_per_km * km, 0)
    if 0 < row.get("max_i_ka", 0) < _UNLIMITED_KA:
        branch.rating_amps = 1000 * row["max_i_ka"] * row.get("df", 1)
    return [branch]


def _transformer(tables: Tables, row: Row) -> list[Branch]:
    high_kv, low_kv = _tapped_kv(row, "hv"), _tapped_kv(row, "lv")
    return [
        Branch(
            row["id"],
            _kind([row["vn_hv_kv"], row["vn_lv_kv"]]),
            tables.node(row, "hv_bus"),
            tables.node(row, "lv_bus"),
            ohm=_per_unit(row["vk_percent"], row["vkr_percent"]) * low_kv**2 / row["sn_mva"],
            rating_kva=1000 * row["sn_mva"] * row.get("df", 1),
            voltage_ratio=low_kv / tables.kv(row, "lv_bus") * tables.kv(row, "hv_bus") / high_kv,
        )
    ]


def _three_windings(tables: Tables, row: Row) -> list[Branch]:
    """Three legs to a star point, which is at the high voltage. The first stands for the unit."""

    def between(name: str, one: str, other: str) -> complex:
        mva = min(row[f"sn_{one}_mva"], row[f"sn_{other}_mva"])
        return _per_unit(row[f"vk_{name}_percent"], row[f"vkr_{name}_percent"]) / mva

    legs = star_legs(
        between("hv", "hv", "mv"), between("lv", "hv", "lv"), between("mv", "mv", "lv")
    )
    star, branches = f"{row['id']} star", []
    for side, leg in zip(("hv", "mv", "lv"), legs, strict=True):
        node, nominal_kv = tables.node(row, f"{side}_bus"), tables.kv(row, f"{side}_bus")
        branch = Branch(f"{row['id']} to {node}", "connector", star, node)
        branch.voltage_ratio = _tapped_kv(row, side) / nominal_kv
        branch.ohm = leg * _tapped_kv(row, side) ** 2
        if side == "hv":
            kind = _kind([row[f"vn_{winding}_kv"] for winding in ("hv", "mv", "lv")])
            ratio, ohm = 1 / branch.voltage_ratio, leg * nominal_kv**2
            branch = Branch(row["id"], kind, node, star, ohm=ohm, voltage_ratio=ratio)
        branch.rating_kva = 1000 * row[f"sn_{side}_mva"]
        branches.append(branch)
    return branches


def _impedance(tables: Tables, row: Row) -> list[Branch]:
    ohm = complex(row["rft_pu"], row["xft_pu"]) * tables.kv(row, "to_bus") ** 2 / row["sn_mva"]
    ends = tables.node(row, "from_bus"), tables.node(row, "to_bus")
    # Any ratio marks it as a step between voltage levels, which an impedance may be.
    return [Branch(row["id"], "reactor", *ends, ohm=ohm, voltage_ratio=1.0)]


def _kind(winding_kv: list[float]) -> str:
    if min(winding_kv) == max(winding_kv):
        return "regulator"
    return transformer_type(winding_kv, is_substation=max(winding_kv) >= _SUBSTATION_KV)


def _per_unit(vk_percent: float, vkr_percent: float) -> complex:
    reactance = math.sqrt(max(vk_percent**2 - vkr_percent**2, 0))
    return complex(vkr_percent, math.copysign(reactance, vk_percent)) / 100


def _tapped_kv(row: Row, side: str) -> float:
    """As in pandapower, a tap does nothing unless its changer is of a type that moves the ratio."""
    moves = row.get("tap_side") == side and row.get("tap_changer_type") in ("Ratio", "Symmetrical")
    steps = (
        row.get("tap_pos", row.get("tap_neutral", 0)) - row.get("tap_neutral", 0) if moves else 0
    )
    return row[f"vn_{side}_kv"] * (1 + steps * row.get("tap_step_percent", 0) / 100)


READERS: dict[str, Callable[[Tables, Row], list[Branch]]] = {
    "line": _line,
    "trafo": _transformer,
    "trafo3w": _three_windings,
    "impedance": _impedance,
}

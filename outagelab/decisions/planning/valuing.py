"""The objective of many plans at once, by the analytic engine on copies of the wiring.

Each plan gets its own copy, side by side in one graph, so that a small network pays the engine's
overhead once for thousands of plans. Faults with the same zone and repair time become one mode.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outagelab.decisions.planning.space import FAULT, Chosen, Space
from outagelab.engines import spells as q
from outagelab.engines.analytic import Expectation, expect
from outagelab.engines.model import Backups, Cells, Loads, Model, Modes, Tolerance
from outagelab.engines.repair import Durations
from outagelab.faults.effects import list_effects
from outagelab.faults.graph import LOOP
from outagelab.faults.ranges import expand
from outagelab.faults.zoning import Wiring, Zoning, build_zoning

QUANTITIES = {"saifi": q.INTERRUPTIONS, "saidi_hours": q.HOURS, "ens_kwh": q.ENERGY, "cost": q.COST}

_FAULT_KINDS = 4
_VERTICES_IN_BATCH = 60_000
_NEGLIGIBLE = 1e-12

# Work is counted, not timed, so that a search ends at the same plan on every machine.
_WORK_OF_A_CALL = 10_000
_WORK_OF_A_PLAN = 150
_WORK_FACTOR_OF_LOOPS = 20
_WORK_FACTOR_OF_CAPACITIES = 50


@dataclass(frozen=True)
class Worked:
    """What happens under some plans. `mode_of_fault` follows the faults that were given."""

    zoning: Zoning
    expectation: Expectation
    mode_zone: np.ndarray
    mode_of_fault: np.ndarray
    mode_value: np.ndarray


class Valuer:
    """Values are the system's yearly sums: customer interruptions or hours, kWh, or money."""

    def __init__(self, space: Space, index: str) -> None:
        self.space, self.quantity = space, QUANTITIES[index]
        model, wiring = space.prepared.model, space.wiring
        self._sorted_load = np.argsort(space.prepared.layout.zoning.load_order)
        self._backup_of_load = np.full(len(self._sorted_load), -1)
        backup, load = expand(model.backups.first, model.backups.end)
        self._backup_of_load[load] = backup
        self.has_loops = bool((model.graph.terminals["kind"] == LOOP).any())
        limits = [
            wiring.supplies["capacity_kw"],
            wiring.joints["capacity_kw"][wiring.joints["normally_open"]],
        ]
        has_limits = np.isfinite(np.concatenate(limits)).any() and len(model.graph.terminals) > 0
        factor = max(
            1, self.has_loops * _WORK_FACTOR_OF_LOOPS, has_limits * _WORK_FACTOR_OF_CAPACITIES
        )
        self.work_of_plan = int(
            _WORK_OF_A_PLAN + factor * (wiring.vertex_count + len(model.cells.mode))
        )
        self.work = self.plans_valued = 0

    def values(self, plans: Sequence[Chosen]) -> np.ndarray:
        size = max(1, _VERTICES_IN_BATCH // self.space.wiring.vertex_count)
        size = 1 if self.has_loops else size
        batches = (plans[first : first + size] for first in range(0, len(plans), size))
        return np.concatenate([np.zeros(0), *map(self._values, batches)])

    def values_of_faults(self, plan: Chosen, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each of the plan's faults adds, and what each of some others would."""
        own, trial = self.space.faults(plan), others.copy()
        trial["per_year"] *= _NEGLIGIBLE
        worked = self.work_out([plan], [np.concatenate([own, trial], dtype=FAULT)])
        each = worked.mode_value / worked.expectation.model.modes.failures_per_year
        values = each[worked.mode_of_fault] * np.append(own["per_year"], others["per_year"])
        return values[: len(own)], values[len(own) :]

    def work_out(
        self, plans: Sequence[Chosen], faults: Sequence[np.ndarray], *, for_screening: bool = False
    ) -> Worked:
        """For screening, every candidate's place is an edge, and capacities are unlimited."""
        self.work += _WORK_OF_A_CALL + len(plans) * self.work_of_plan * (1 + 2 * for_screening)
        zoning = build_zoning(self._wiring(plans, for_screening))
        copy = np.repeat(np.arange(len(plans)), [len(part) for part in faults])
        every = np.concatenate(faults, dtype=FAULT)
        zone = zoning.zone_of_vertex[every["vertex"] + copy * self.space.wiring.vertex_count]
        repairs = np.array(list(self.space.repairs)).reshape(-1, 3)
        keys = (zone * _FAULT_KINDS + every["kind"]) * len(repairs) + every["repair"]
        modes, mode_of_fault = np.unique(keys, return_inverse=True)
        mode_site, repair = np.divmod(modes, len(repairs))
        hours, family, shape = repairs[repair].T
        rates = np.bincount(mode_of_fault, every["per_year"], len(modes)).astype(float)
        model = self._model(
            zoning, mode_site, rates, Durations(hours, family.astype(np.int8), shape)
        )
        found = expect(model, 1 if for_screening else self.space.study.cut_set_order)
        per_year = found.by_event[:, self.quantity] * found.events_per_year
        mode_value = np.bincount(found.event_mode, per_year, len(modes))
        return Worked(zoning, found, mode_site // _FAULT_KINDS, mode_of_fault, mode_value)

    def _values(self, plans: Sequence[Chosen]) -> np.ndarray:
        self.plans_valued += len(plans)
        faults = [self.space.faults(plan) for plan in plans]
        worked = self.work_out(plans, faults)
        copy = np.empty(len(worked.mode_value), np.int64)
        copy[worked.mode_of_fault] = np.repeat(np.arange(len(plans)), [len(f) for f in faults])
        return np.bincount(copy, worked.mode_value, len(plans))

    def _wiring(self, plans: Sequence[Chosen], for_screening: bool) -> Wiring:
        space, one, copies = self.space, self.space.wiring, len(plans)
        offset = np.arange(copies)[:, None] * one.vertex_count
        is_off, supplies = (
            np.tile(space.is_optional, (copies, 1)),
            np.tile(space.supplies, (copies, 1)),
        )
        taken = [
            (n, space.rewirings[c])
            for n, plan in enumerate(plans)
            for c in plan
            if c in space.rewirings
        ]
        for copy, rewiring in taken:
            is_off[copy, rewiring.joints] = False
            if len(rewiring.supplies):
                supplies[copy, rewiring.supplies] = one.supplies[rewiring.supplies]
        supplies["vertex"] += offset
        is_solid = is_off & ~one.joints["normally_open"]
        kept = np.flatnonzero(~is_off | (is_solid & for_screening))
        owner, joint = np.divmod(kept, max(len(one.joints), 1))
        joints = one.joints.take(joint)
        for copy, rewiring in taken:
            if len(rewiring.joints) and not space.is_optional[rewiring.joints[0]]:
                rows = np.searchsorted(kept, copy * len(one.joints) + rewiring.joints)
                for name in rewiring.altered:
                    joints[name][rows] = rewiring.values[name]
        if for_screening:
            _idle(joints, is_off.ravel()[kept], supplies)
        solid = _solid_joins(one, offset, is_solid.ravel() & (not for_screening))
        for end in ("one_end", "other_end"):
            joints[end] += owner * one.vertex_count
        return Wiring(
            copies * one.vertex_count,
            solid,
            joints,
            supplies.ravel(),
            (one.load_vertex + offset).ravel(),
            np.tile(one.load_kw, copies),
        )

    def _model(
        self, zoning: Zoning, site: np.ndarray, rates: np.ndarray, repair: Durations
    ) -> Model:
        sites, of_mode = np.unique(site, return_inverse=True)
        found = list_effects(zoning, *np.divmod(sites, _FAULT_KINDS))
        mode, case = expand(found.first_case[of_mode], found.first_case[of_mode + 1])
        model = self.space.prepared.model
        load = self._sorted_load[zoning.load_order % len(self._sorted_load)]
        backed = np.flatnonzero(self._backup_of_load[load] >= 0)
        backup, backups = self._backup_of_load[load[backed]], model.backups
        costs = model.costs if self.quantity == q.COST else ()
        return replace(
            model,
            graph=zoning.graph,
            effects=found.effects,
            modes=Modes(rates, repair, _no_tolerance(len(rates)), np.zeros(len(rates), bool)),
            cells=Cells(mode, case, found.effects.cases["probability"][case]),
            loads=Loads(
                model.loads.customers[load],
                model.loads.average_kw[load],
                _no_tolerance(len(load)),
                model.loads.curve[load],
                model.loads.curves,
            ),
            backups=Backups(
                backed,
                backed + 1,
                backups.unavailability[backup],
                backups.failures_per_year[backup],
            ),
            ageing=None,
            costs=tuple(replace(term, weight=term.weight[load]) for term in costs),
        )


def _solid_joins(one: Wiring, offset: np.ndarray, is_bridged: np.ndarray) -> np.ndarray:
    """Of all copies of the wiring: its own, and one across each joint that `is_bridged`."""
    ends = np.stack([one.joints["one_end"], one.joints["other_end"]])
    own, across = ((pairs[:, None, :] + offset).reshape(2, -1) for pairs in (one.solid, ends))
    return np.ascontiguousarray(np.hstack([own, across[:, is_bridged]]))


def _idle(joints: np.ndarray, is_off: np.ndarray, supplies: np.ndarray) -> None:
    joints["protective"][is_off] = False
    joints["switching_hours"][is_off] = np.inf
    joints["capacity_kw"] = supplies["capacity_kw"] = np.inf


def _no_tolerance(count: int) -> Tolerance:
    return Tolerance(np.full(count, np.nan), np.zeros(count))

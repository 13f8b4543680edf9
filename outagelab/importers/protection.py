"""Finds the feeder heads, and adds the protection that every real network has."""

from collections import deque
from dataclasses import dataclass, replace

from outagelab.importers.draft import LINE_TYPES, TRANSFORMER_TYPES, Branch, Device, Draft
from outagelab.network.fields import PROTECTIVE_KINDS

_STATION_KM = 0.03
"""Lines within this distance of a source or a substation transformer are its busbars."""

End = tuple[str, str]  # a branch and the node at one of its ends


@dataclass(frozen=True)
class _Way:
    """What lies between a node and its source, or the last substation transformer."""

    feeder: str | None = None  # None while still inside the substation
    km: float = 0.0
    is_protected: bool = False
    meter: End | None = None


def find_feeders(draft: Draft) -> list[End]:
    """Name each load's feeder, and return the heads that have no protection."""
    search = _FeederSearch(draft)
    way_to = search.run()
    for load in draft.loads:
        way = way_to[load.node]
        load.feeder = way.feeder or (draft.meters[way.meter] if way.meter else "substation")
    return list(search.bare_heads)


def add_feeder_breakers(draft: Draft, heads: list[End]) -> None:
    _add(draft, "breaker", heads, "A breaker was added at each feeder head with no protection.")


def add_substation_breakers(draft: Draft) -> None:
    """Without them, a fault in one transformer would keep the others out until its repair."""
    transformers = [b for b in draft.branches if b.type == "substation_transformer"]
    if len(transformers) > 1:
        ends = [(branch.id, node) for branch in transformers for node in branch.ends]
        _add(draft, "breaker", ends, "Breakers were added around each substation transformer.")


def add_transformer_fuses(draft: Draft) -> None:
    protected, at_node = _protected_ends(draft), draft.branches_at()
    ends = []
    for branch in (b for b in draft.branches if b.type == "distribution_transformer"):
        primary = max(branch.ends, key=lambda node: draft.kv.get(node, 0))
        lead, *others = [way for way in at_node[primary] if way is not branch] or [branch]
        is_lead = not others and (lead.length_km or 0) <= _STATION_KM
        on_lead = is_lead and any((lead.id, node) in protected for node in lead.ends)
        if not on_lead:
            ends.append((branch.id, primary))
    _add(
        draft, "fuse", ends, "A fuse was added ahead of each unprotected distribution transformer."
    )


def _protected_ends(draft: Draft) -> set[End]:
    """An open point counts, since no fault passes it."""
    return {
        (device.component, device.node)
        for device in draft.devices
        if device.kind in PROTECTIVE_KINDS or device.normally_open
    }


def _add(draft: Draft, kind: str, ends: list[End], assumption: str) -> None:
    protected = _protected_ends(draft)
    added = [
        Device(f"assumed {kind} {branch} at {node}", kind, branch, node)
        for branch, node in ends
        if (branch, node) not in protected
    ]
    draft.devices.extend(added)
    draft.ledger.assume(assumption, *(f"{device.component} at {device.node}" for device in added))


class _FeederSearch:
    """Walks out from the sources. A feeder begins at the first real line to leave a substation."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.protected, self.opened = _protected_ends(draft), draft.open_branches()
        self.bare_heads: dict[End, None] = {}

    def run(self) -> dict[str, _Way]:
        at_node = self.draft.branches_at()
        queue = deque((grid.node, _Way(), "") for grid in self.draft.grids)
        way_to: dict[str, _Way] = {}
        while queue:
            node, way, came_by = queue.popleft()
            if node in way_to:
                continue
            way_to[node] = way
            for branch in (branch for branch in at_node[node] if branch.id != came_by):
                onward = self._cross(branch, node, way)
                if branch.id not in self.opened:
                    # A substation is explored whole before a ring can lead back into it.
                    add = queue.appendleft if onward.feeder is None else queue.append
                    add((branch.beyond(node), onward, branch.id))
        return way_to

    def _cross(self, branch: Branch, node: str, way: _Way) -> _Way:
        kv, far = self.draft.kv, branch.beyond(node)
        steps_down = branch.type in TRANSFORMER_TYPES and kv.get(node, 0) >= kv.get(far, 0)
        # A distribution transformer right at the source is the substation of a low-voltage network.
        is_service = branch.type == "distribution_transformer" and bool(way.km or way.meter)
        is_in_station = way.feeder is None and not is_service
        if steps_down and (is_in_station or branch.type == "substation_transformer"):
            if branch.type == "step_transformer":
                branch.type = "substation_transformer"
            return _Way()
        if way.feeder is not None:
            return way
        way = self._pass(way, (branch.id, node))
        km = way.km + ((branch.length_km or 0) if branch.type in LINE_TYPES else 0)
        if km <= _STATION_KM and not is_service:
            return replace(self._pass(way, (branch.id, far)), km=km)
        if not way.is_protected:
            self.bare_heads[way.meter or (branch.id, node)] = None
        return _Way(self.draft.meters[way.meter] if way.meter else branch.id)

    def _pass(self, way: _Way, end: End) -> _Way:
        meter = end if end in self.draft.meters else way.meter
        return replace(way, is_protected=way.is_protected or end in self.protected, meter=meter)

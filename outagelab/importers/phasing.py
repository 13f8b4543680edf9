"""Parts the buses at which different phases arrive by different routes. That is not a loop."""

from collections import defaultdict, deque

from outagelab.importers.draft import ALL_PHASES, TRANSFORMER_TYPES, Branch, Draft

_PARTED = (
    "A bus whose phases arrive by different routes is a node for each route, and not a loop. "
    "What draws on several of them depends on the first alone."
)


def part_phase_routes(draft: Draft) -> None:
    at_node = draft.branches_at()
    for node, (first, *others) in _feeds(draft, at_node).items():
        taken = first.phases
        for feed in others:
            if taken.isdisjoint(feed.phases) and feed.type not in TRANSFORMER_TYPES:
                taken |= feed.phases
                _part(draft, node, feed.phases, at_node[node])


def _feeds(draft: Draft, at_node: dict[str, list[Branch]]) -> dict[str, list[Branch]]:
    """The branches by which the phases first reach each node, in the order that they do."""
    opened, feeds = draft.open_branches(), defaultdict(list)
    fed_by = {(grid.node, phase): "" for grid in draft.grids for phase in sorted(ALL_PHASES)}
    queue = deque(fed_by)
    while queue:
        node, phase = here = queue.popleft()
        for branch in at_node[node]:
            if branch.id in opened or branch.id == fed_by[here]:
                continue
            far = branch.beyond(node)
            for onward in _phases_beyond(branch, node, phase):
                if (far, onward) not in fed_by:
                    fed_by[far, onward] = branch.id
                    feeds[far].append(branch)
                    queue.append((far, onward))
    return feeds


def _phases_beyond(branch: Branch, node: str, phase: int) -> list[int]:
    """A transformer's `phases` are those of its first winding. The others number theirs anew."""
    if branch.type not in TRANSFORMER_TYPES:
        return [phase] if phase in branch.phases else []
    if node != branch.from_node:
        return sorted(branch.phases)
    return sorted(ALL_PHASES) if phase in branch.phases else []


def _part(draft: Draft, bus: str, phases: frozenset[int], branches: list[Branch]) -> None:
    """Move all that uses only these phases to a node of its own, named as OpenDSS would."""
    node = ".".join([bus, *map(str, sorted(phases))])
    moved = {branch.id: branch for branch in branches if branch.phases <= phases}
    for branch in moved.values():
        branch.from_node, branch.to_node = (node if end == bus else end for end in branch.ends)
        if (branch.id, bus) in draft.meters:
            draft.meters[branch.id, node] = draft.meters.pop((branch.id, bus))
    for device in draft.devices:
        if device.node == bus and device.component in moved:
            device.node = node
    for load in draft.loads:
        if load.node == bus and load.phases <= phases:
            load.node = node
    if bus in draft.kv:
        draft.kv[node] = draft.kv[bus]
    if bus in draft.positions:
        draft.positions[node] = draft.positions[bus]
    draft.ledger.assume(_PARTED, node)

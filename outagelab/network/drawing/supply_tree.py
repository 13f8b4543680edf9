"""A network as trees that grow from its sources, for drawing."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from outagelab.network.model import Network, layout_of
from outagelab.network.numbering import ABSENT, positions


@dataclass(frozen=True)
class SupplyTree:
    """The vertices are the nodes, then a loose end for each component that closes a loop.

    `order` has parents before their children. `component` is the row of the one that leads to a
    vertex, and `node` the node that a vertex stands for.
    """

    order: list[int]
    parent: list[int]
    component: list[int]
    node: list[int]


def supply_tree(network: Network) -> SupplyTree:
    """Follows closed components as far as they lead, so that the ties are what is left over."""
    nodes = layout_of(network).nodes
    tree = SupplyTree([], [ABSENT] * len(nodes), [ABSENT] * len(nodes), list(range(len(nodes))))
    grower = _Grower(network, tree)
    grower.grow(positions(network.sources.filter(kind="grid")["node"], nodes).tolist())
    for node in range(len(nodes)):
        if not grower.is_reached[node]:
            grower.grow([node])
    return tree


class _Grower:
    def __init__(self, network: Network, tree: SupplyTree) -> None:
        self.tree, self.is_reached = tree, [False] * len(tree.node)
        self.is_used = [False] * network.components.height
        self.leaving: list[list[tuple[int, int, int]]] = [[] for _ in tree.node]
        for node, *way in _ways(network):
            self.leaving[node].append((way[0], way[1], way[2]))

    def grow(self, roots: list[int]) -> None:
        queues: list[deque[tuple[int, int, int]]] = [deque(), deque(), deque()]
        for root in dict.fromkeys(roots):
            self._reach(root, queues)
        while queue := next((queue for queue in queues if queue), None):
            parent, component, node = queue.popleft()
            if not self.is_used[component]:
                self.is_used[component] = True
                self._follow(parent, component, node, queues)

    def _follow(self, parent: int, component: int, node: int, queues: list[deque]) -> None:
        tree = self.tree
        if self.is_reached[node]:
            tree.order.append(len(tree.node))
            tree.parent.append(parent)
            tree.component.append(component)
            tree.node.append(node)
        else:
            tree.parent[node], tree.component[node] = parent, component
            self._reach(node, queues)

    def _reach(self, node: int, queues: list[deque]) -> None:
        self.is_reached[node] = True
        self.tree.order.append(node)
        for component, other, reluctance in self.leaving[node]:
            queues[reluctance].append((node, component, other))


def _ways(network: Network) -> Iterator[tuple[int, int, int, int]]:
    """Node, component, other node, and 0 if closed, 1 if open at the far end, 2 at this one."""
    components, nodes = network.components, layout_of(network).nodes
    ties = network.devices.filter("normally_open")
    opened = set(
        zip(
            positions(ties["component"], components["id"]).tolist(),
            positions(ties["node"], nodes).tolist(),
            strict=True,
        )
    )
    ends = (positions(components[end], nodes).tolist() for end in ("from_node", "to_node"))
    for component, (one, other) in enumerate(zip(*ends, strict=True)):
        for near, far in ((one, other), (other, one)) if other != ABSENT else ():
            reluctance = 2 if (component, near) in opened else int((component, far) in opened)
            yield near, component, far, reluctance

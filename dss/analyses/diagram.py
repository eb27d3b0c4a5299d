"""A fault tree as a binary decision diagram, built by relibmss."""

import heapq
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import count
from operator import xor
from typing import Any

import relibmss

from dss.model.fault_tree import FaultTree

FALSE, TRUE = 0, 1
Nodes = dict[int, tuple[str, int, int]]
"""Node -> its event, and where to go if that has not and has happened. Children come first."""


class Diagram:
    def __init__(self, tree: FaultTree) -> None:
        order = tree.bottom_up()
        self.events = [name for name in order if name in tree.events]
        # Depth-first order keeps each branch's events together, and so keeps independent modules apart.
        self._manager = manager = relibmss.BDD(self.events[::-1])
        built: dict[str, Any] = {}
        for name in order:
            gate = tree.gates.get(name)
            inputs = [built[each] for each in reversed(gate.inputs)] if gate else []
            match gate.kind if gate else "event":
                case "event":
                    built[name] = manager.defvar(name)
                case "and":
                    built[name] = manager.And(inputs)
                case "or":
                    built[name] = manager.Or(inputs)
                case "atleast":
                    built[name] = manager.kofn(gate and gate.least, inputs[::-1])
                case "not":
                    built[name] = manager.Not(inputs[0])
                case "xor":
                    built[name] = reduce(xor, inputs)
                case constant:
                    built[name] = manager.const(constant == "true")
        self.top = built[tree.top]
        self.root, self.nodes = flatten(self.top)

    def probability(self, chances: Mapping[str, Any]) -> Any:
        """Chances may be arrays, to get many answers in one pass."""
        values: dict[int, Any] = {FALSE: 0.0, TRUE: 1.0}
        for node, (event, low, high) in self.nodes.items():
            values[node] = chances[event] * values[high] + (1 - chances[event]) * values[low]
        return values[self.root]

    def given(self, chances: Mapping[str, float], event: str, happened: bool) -> float:
        return float(self.top.prob({**chances, event: float(happened)}))

    def birnbaum(self, chances: Mapping[str, float]) -> dict[str, float]:
        return dict.fromkeys(self.events, 0.0) | dict(self.top.bmeas(dict(chances)))

    def cut_sets(self) -> tuple[int, Nodes]:
        """The minimal sets of failed events, as a zero-suppressed diagram."""
        if (family := self.top.minpath()) is None:
            # Under NOT and XOR, take the least monotone function above it, which drops the negated events.
            upward = {FALSE: self._manager.const(0), TRUE: self._manager.const(1)}
            for node, (event, low, high) in self.nodes.items():
                upward[node] = upward[low] | (self._manager.defvar(event) & upward[high])
            family = upward[self.root].minpath()
        return flatten(family)


def flatten(top: Any) -> tuple[int, Nodes]:
    nodes: Nodes = {}
    pending = [top]
    while pending:
        node = pending[-1]
        if node.get_id() in nodes or node.get_id() in (FALSE, TRUE):
            pending.pop()
            continue
        low, high = node.get_children()
        if unseen := [
            child for child in (low, high) if child.get_id() > TRUE and child.get_id() not in nodes
        ]:
            pending += unseen
        else:
            nodes[pending.pop().get_id()] = (node.get_label(), low.get_id(), high.get_id())
    return top.get_id(), nodes


def count_paths(root: int, nodes: Nodes, ends: tuple[int, ...] = (TRUE,)) -> int:
    """In Python's integers, because the library's own count wraps at 64 bits."""
    paths = {end: int(end in ends) for end in (FALSE, TRUE)}
    for node, (_, low, high) in nodes.items():
        paths[node] = paths[low] + paths[high]
    return paths[root]


def likeliest_paths(
    root: int, nodes: Nodes, weights: Mapping[str, tuple[float, float]], ends: tuple[int, ...] = (TRUE,)
) -> Iterator[tuple[float, list[tuple[str, bool]], int]]:
    """Paths by falling weight, as (weight, steps, end), without listing the rest."""
    best = dict.fromkeys(ends, 1.0)
    for node, (event, *children) in nodes.items():
        reachable = [
            weight * best[c] for weight, c in zip(weights[event], children, strict=True) if c in best
        ]
        if reachable:
            best[node] = max(reachable)
    order = count(0, -1)  # among equals, go on with the newest, or ties would be explored breadth first
    heap: list[Any] = [(0.0, 0, 1.0, root, None)] if root in best else []
    while heap:
        _, _, weight, node, trail = heapq.heappop(heap)
        while node in nodes:
            event, *children = nodes[node]
            ways = [
                (weight * w * best[child], weight * w, child, (event, bool(side), trail))
                for side, (w, child) in enumerate(zip(weights[event], children, strict=True))
                if child in best
            ]
            ways.sort(key=lambda way: way[0])
            _, weight, node, trail = ways.pop()
            for promise, *rest in ways:
                heapq.heappush(heap, (-promise, next(order), *rest))
        steps = []
        while trail:
            event, happened, trail = trail
            steps.append((event, happened))
        yield weight, steps[::-1], node

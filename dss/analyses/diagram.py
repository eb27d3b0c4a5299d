"""A fault tree as a binary decision diagram (BDD), built by relibmss.

By Shannon decomposition, a node whose event has the chance q has P = q P(high) + (1 - q) P(low).
Rauzy (1993), New algorithms for fault trees analysis.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import count
from operator import xor
from typing import Any, TypeVar

import relibmss

from dss.analyses.event_order import orders_to_try
from dss.errors import InputError
from dss.model.gates import FaultTree, Gate
from dss.subprocess_runner import Budget, Stopped, Why, run_in_subprocess

T = TypeVar("T")
BUDGET = Budget(seconds=60, megabytes=2000)
_SMALL_NODES = 10_000
FALSE, TRUE = 0, 1
Nodes = dict[int, tuple[str, int, int]]
"""Node -> its event, and where to go if that has not and has happened. Children come first."""


@dataclass(frozen=True)
class Diagram:
    """A decision diagram as plain values."""

    root: int
    nodes: Nodes

    def _values(self, chances: Mapping[str, Any]) -> dict[int, Any]:
        values: dict[int, Any] = {FALSE: 0.0, TRUE: 1.0}
        for node, (event, low, high) in self.nodes.items():
            values[node] = chances[event] * values[high] + (1 - chances[event]) * values[low]
        return values

    def probability(self, chances: Mapping[str, Any]) -> Any:
        """The top event's probability. Chances may be arrays, to get many answers in one pass."""
        return self._values(chances)[self.root]

    def birnbaum(self, chances: Mapping[str, float]) -> dict[str, float]:
        """Each event's Birnbaum importance: how fast the top's probability rises with its own."""
        values = self._values(chances)
        reached = defaultdict(float, {self.root: 1.0})
        slopes = dict.fromkeys(chances, 0.0)
        for node, (event, low, high) in reversed(self.nodes.items()):
            slopes[event] += reached[node] * (values[high] - values[low])
            reached[high] += reached[node] * chances[event]
            reached[low] += reached[node] * (1 - chances[event])
        return slopes


class Bdd:
    """A diagram inside relibmss. Make one only within `within_budget`: it may never end, or never fit."""

    def __init__(self, tree: FaultTree, events: Sequence[str]) -> None:
        self._manager = relibmss.BDD(list(reversed(events)))
        built: dict[str, Any] = {}
        for name in tree.bottom_up():
            gate = tree.gates.get(name)
            if gate:
                built[name] = self._gate(gate, [built[each] for each in gate.inputs])
            else:
                built[name] = self._manager.defvar(name)
        self._top = built[tree.top]
        self.diagram = _flattened(self._top)

    def _gate(self, gate: Gate, inputs: list[Any]) -> Any:
        match gate.kind:
            case "and":
                return self._manager.And(inputs[::-1])
            case "or":
                return self._manager.Or(inputs[::-1])
            case "atleast":
                return self._manager.kofn(gate.least, inputs)
            case "not":
                return self._manager.Not(inputs[0])
            case "xor":
                return reduce(xor, reversed(inputs))
        return self._manager.const(gate.kind == "true")

    def without(self, event: str, chances: Mapping[str, float]) -> float:
        """The top's probability if an event never happens."""
        return float(self._top.prob({**chances, event: 0.0}))

    def cut_sets(self) -> Diagram:
        """The minimal sets of failed events, as a zero-suppressed diagram."""
        family = self._top.minpath()
        if family is None:
            # Under NOT and XOR, take the least monotone function above it, which drops the negated events.
            upward = {FALSE: self._manager.const(0), TRUE: self._manager.const(1)}
            for node, (event, low, high) in self.diagram.nodes.items():
                upward[node] = upward[low] | (self._manager.defvar(event) & upward[high])
            family = upward[self.diagram.root].minpath()
        return _flattened(family)


def _flattened(top: Any) -> Diagram:
    nodes: Nodes = {}
    pending = [top]
    while pending:
        node = pending[-1]
        if node.get_id() in nodes or node.get_id() in (FALSE, TRUE):
            pending.pop()
            continue
        low, high = node.get_children()
        unseen = [child for child in (low, high) if child.get_id() > TRUE and child.get_id() not in nodes]
        if unseen:
            pending += unseen
        else:
            nodes[pending.pop().get_id()] = (node.get_label(), low.get_id(), high.get_id())
    return Diagram(top.get_id(), nodes)


def within_budget(work: Callable[[FaultTree, Sequence[str]], T], tree: FaultTree) -> T:
    """Does work on a tree in a process of its own, with one order of its events and then another."""
    orders = orders_to_try(tree)
    share = replace(BUDGET, seconds=BUDGET.seconds / len(orders))
    for events in orders:
        try:
            return run_in_subprocess(partial(work, tree, events), share, "Solving the fault tree")
        except Stopped as stopped:
            last = stopped
    what = f"was not solved in {BUDGET.seconds:.0f} s" if last.why == Why.TIME else last
    raise InputError(
        f"the fault tree {what}. Too many of its events feed several branches. "
        "Solve one gate or criterion at a time (--top), or simulate the system."
    )


def _if_small(tree: FaultTree, events: Sequence[str]) -> Diagram | None:
    diagram = Bdd(tree, events).diagram
    return diagram if len(diagram.nodes) <= _SMALL_NODES else None


def small_diagram(tree: FaultTree) -> Diagram | None:
    """A tree's diagram, or None unless it is small enough to be worked out for thousands of times at once."""
    try:
        return within_budget(_if_small, tree)
    except InputError:
        return None


def count_paths(diagram: Diagram, ends: tuple[int, ...] = (TRUE,)) -> int:
    """The number of paths to the ends, in Python's integers, because the library's count wraps at 64 bits."""
    paths = {end: int(end in ends) for end in (FALSE, TRUE)}
    for node, (_, low, high) in diagram.nodes.items():
        paths[node] = paths[low] + paths[high]
    return paths[diagram.root]


@dataclass(frozen=True)
class Path:
    """A way through a diagram, from its root as far as some node."""

    node: int
    weight: float = 1.0
    before: "Path | None" = None
    event: str = ""
    """The event of the last step, which `happened` is of too."""
    happened: bool = False

    def events(self, happened: bool) -> list[str]:
        """The events on the way that happened, or those that did not."""
        found = []
        path = self
        while path.before:
            if path.happened == happened:
                found.append(path.event)
            path = path.before
        return found[::-1]


def likeliest_paths(
    diagram: Diagram, weights: Mapping[str, tuple[float, float]], ends: tuple[int, ...] = (TRUE,)
) -> Iterator[Path]:
    """The paths by falling weight, found lazily. An event's `weights` are (not happened, happened)."""
    best = dict.fromkeys(ends, 1.0)
    for node, (event, *children) in diagram.nodes.items():
        onward = [
            weight * best[child]
            for weight, child in zip(weights[event], children, strict=True)
            if child in best
        ]
        if onward:
            best[node] = max(onward)

    def promise(path: Path) -> float:
        return path.weight * best[path.node]

    order = count(0, -1)  # among equals, go on with the newest, or ties would be explored breadth first
    waiting = [(0.0, 0, Path(diagram.root))] if diagram.root in best else []
    while waiting:
        path = heapq.heappop(waiting)[-1]
        while path.node in diagram.nodes:
            event, *children = diagram.nodes[path.node]
            ways = [
                Path(child, path.weight * weights[event][side], path, event, bool(side))
                for side, child in enumerate(children)
                if child in best
            ]
            *others, path = sorted(ways, key=promise)
            for other in others:
                heapq.heappush(waiting, (-promise(other), next(order), other))
        yield path

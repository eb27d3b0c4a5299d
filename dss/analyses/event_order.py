"""Variable ordering for a binary decision diagram: the order of a tree's events decides its size.

A diagram must remember each open gate: one with some inputs seen and not all. Each can double its size.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from dss.model.gates import FaultTree

_CLEARLY_FEWER = 8


class _OpenGates:
    """Which gates are open, as events are placed one after another."""

    def __init__(self, tree: FaultTree) -> None:
        gates = [name for name in tree.bottom_up() if name in tree.gates]
        self.waits_for = {gate: dict.fromkeys(tree.gates[gate].inputs) for gate in gates}
        self.open: set[str] = set()
        self._feeds = defaultdict(list)
        for gate in gates:
            for name in self.waits_for[gate]:
                self._feeds[name].append(gate)

    def place(self, name: str) -> list[str]:
        """Places an event, and returns the gates that have come nearer to closing and are still open."""
        nearer: list[str] = []
        done = [name]
        for each in done:
            for gate in self._feeds.pop(each, ()):
                del self.waits_for[gate][each]
                (nearer if self.waits_for[gate] else done).append(gate)
        self.open.update(nearer)
        self.open.difference_update(done)
        return nearer


def _most_open(tree: FaultTree, events: Sequence[str]) -> int:
    progress = _OpenGates(tree)
    most = 0
    for event in events:
        progress.place(event)
        most = max(most, len(progress.open))
    return most


def _closing_gates_first(tree: FaultTree) -> list[str]:
    """An order that always goes on with the open gate that waits for fewest inputs."""
    progress = _OpenGates(tree)
    newest_first = count(0, -1)
    queue = [(len(tree.events) + len(tree.gates), 0, tree.top)]
    events = []
    while progress.waits_for.get(tree.top):
        name = queue[0][-1]
        if not progress.waits_for[name]:
            heapq.heappop(queue)
            continue
        while progress.waits_for.get(name):
            name = next(iter(progress.waits_for[name]))
        if name in tree.events:  # and not a constant
            events.append(name)
        for gate in progress.place(name):
            heapq.heappush(queue, (len(progress.waits_for[gate]), next(newest_first), gate))
    return events


def orders_to_try(tree: FaultTree) -> list[list[str]]:
    """Orders of events, the likelier to succeed first. Most trees, written branch by branch, serve as is."""
    as_written = [name for name in tree.bottom_up() if name in tree.events]
    other = _closing_gates_first(tree)
    if not other or other == as_written:
        return [as_written]
    if _most_open(tree, other) + _CLEARLY_FEWER <= _most_open(tree, as_written):
        return [other, as_written]
    return [as_written, other]

"""The event list, and each component's running age."""

import math

import numpy as np

from dss.engine.kernel.compiler import Record, as_index, inlined
from dss.engine.layout import MAX_NODES

SLOT_MASK = MAX_NODES - 1


@inlined
def key_of(slot: int, hours: float) -> np.int64:
    """Time and slot as one integer. Positive floats sort as their bits do, so `min` needs no branch."""
    return (np.float64(hours).view(np.int64) & ~SLOT_MASK) | slot


@inlined
def schedule(sim: Record, slot: int, hours: float) -> None:
    """Set a slot's one pending event in a tournament tree, whose root is the earliest."""
    sim.due[slot] = hours
    key = key_of(slot, hours)
    place = as_index(sim.leaves + slot)
    sim.tree[place] = key
    while place > 1:
        key = min(key, sim.tree[place ^ 1])
        place = as_index(place >> 1)
        sim.tree[place] = key


@inlined
def build_tree(sim: Record) -> None:
    for place in range(sim.leaves - 1, 0, -1):
        left = as_index(2 * place)
        sim.tree[as_index(place)] = min(sim.tree[left], sim.tree[left + 1])


@inlined
def catch_up(sim: Record, node: Record) -> None:
    node.age += (sim.now - node.since) * node.pace
    node.since = sim.now


@inlined
def next_due(sim: Record, node: Record) -> float:
    """When a working component next stops, by failure or for renewal."""
    if node.pace == 0:
        return float(node.calendar_due)
    left = max(min(node.life, node.renewal_age) - node.age, 0.0)
    return float(min(sim.now + (left if node.pace == 1 else left / node.pace), node.calendar_due))


@inlined
def set_pace(sim: Record, index: int) -> None:
    """Sets how fast a working component ages: at its duty, unless its system stands still."""
    node = sim.nodes[index]
    if node.up and not node.doomed and not node.hidden:
        pace = 0.0 if sim.systems[node.system].frozen else node.duty * node.load
        if pace != node.pace:
            catch_up(sim, node)
            node.pace = pace
            schedule(sim, index, next_due(sim, node))


@inlined
def doom(sim: Record, index: int) -> None:
    """Make a working component fail at this instant, whatever its age."""
    node = sim.nodes[index]
    if node.up and not node.doomed:
        node.doomed = True
        sim.doomed += 1
        schedule(sim, index, sim.now)


@inlined
def cancel(sim: Record, slot: int) -> None:
    schedule(sim, slot, math.inf)

"""The repair queue, and the people who serve it. Each person is one bit."""

import numpy as np

from dss.engine.kernel.clock import cancel, schedule
from dss.engine.kernel.compiler import Record, as_index, as_int, compiled, inlined
from dss.engine.layout import QUEUED, REPAIRING

_ONE = np.uint64(1)
_NOBODY = np.uint64(0)


@inlined
def _first_of(people: np.uint64) -> np.uint64:
    return people & (~people + _ONE)


@inlined
def has_people_for(sim: Record, node: Record) -> bool:
    enough = sim.busy + node.people <= sim.busy_limit
    return bool(sim.unlimited_crew or (enough and (sim.free & sim.present & node.qualified) != _NOBODY))


@inlined
def _try_to_start(sim: Record, index: int) -> bool:
    node = sim.nodes[index]
    if not has_people_for(sim, node):
        return False
    if not sim.unlimited_crew:
        idle = sim.free & sim.present
        team = _first_of(idle & node.qualified)
        for _ in range(1, node.people):
            team |= _first_of(idle & ~team)
        node.crew = team
        sim.free &= ~team
        sim.busy += node.people
    node.phase = REPAIRING
    schedule(sim, index, sim.now + node.work)
    return True


@compiled
def _enqueue(sim: Record, index: int) -> None:
    node = sim.nodes[index]
    node.phase = QUEUED
    place = as_int(sim.queued)
    while place > 0:
        ahead = sim.nodes[sim.queue[place - 1]]
        if ahead.rank < node.rank or (ahead.rank == node.rank and ahead.failed_as < node.failed_as):
            break
        sim.queue[place] = sim.queue[place - 1]
        place -= 1
    sim.queue[place] = index
    sim.queued += 1
    cancel(sim, index)


@inlined
def ask_for_crew(sim: Record, index: int) -> None:
    # Whatever is queued cannot start now, so a newcomer that can start jumps nobody.
    if not _try_to_start(sim, index):
        _enqueue(sim, index)


@compiled
def serve_queue(sim: Record) -> None:
    kept = 0
    for place in range(sim.queued):
        index = sim.queue[place]
        if not _try_to_start(sim, index):
            sim.queue[kept] = index
            kept += 1
    sim.queued = kept


@inlined
def release(sim: Record, node: Record) -> None:
    if not sim.unlimited_crew:
        sim.free |= node.crew
        sim.busy -= node.people


@compiled
def muster(sim: Record) -> None:
    """Take the people now at work. Jobs that lose theirs keep what has been done and wait."""
    shift = sim.shifts[sim.shift]
    called_out = sim.call_out and sim.down > 0
    sim.present = sim.everyone if called_out else shift.present
    sim.busy_limit = sim.full_limit if called_out else shift.limit
    if sim.busy > sim.busy_limit or (sim.everyone & ~sim.free & ~sim.present) != _NOBODY:
        for index in range(sim.n_components):
            node = sim.nodes[index]
            if node.phase == REPAIRING and sim.due[index] > sim.now:
                node.work = sim.due[index] - sim.now
                release(sim, node)
                _enqueue(sim, as_index(index))
    serve_queue(sim)


@compiled
def change_shift(sim: Record) -> None:
    sim.shift += 1
    if sim.shift == sim.n_shifts:
        sim.shift = 0
        sim.day += 1
    muster(sim)
    ends = sim.shifts[sim.shift + 1].hour if sim.shift + 1 < sim.n_shifts else 24.0
    schedule(sim, sim.shift_slot, 24.0 * sim.day + ends)

"""A component's cycle (work, stop, wait, repair, start up), with imperfect repair by virtual age.

A repair leaves the age v + q (age - v): q is `age_kept`, and v the age after the last repair (type I) or 0
(type II). Kijima (1989), Some results for repairable systems with general repair.
"""

import math

from dss.engine.kernel.blocks import pass_up
from dss.engine.kernel.causes import plan_renewal, really_stops, repair_can_start
from dss.engine.kernel.clock import cancel, catch_up, next_due, schedule
from dss.engine.kernel.compiler import Record, compiled, inlined
from dss.engine.kernel.crew import ask_for_crew, release, serve_queue
from dss.engine.kernel.sampling import draw, draw_aged_life
from dss.engine.layout import (
    LOST,
    NONE,
    OUT_OF_SERVICE,
    OWN_DOWNTIME,
    OWN_FAILURES,
    REPAIRING,
    STARTING,
    WAITING,
    WORKING,
)


@inlined
def add(node: Record, column: int, so_far: float, more: float) -> float:
    """Add to a history's figure, and to its square by the difference, so that no closing pass is needed."""
    node.sums[column] += more
    node.sums[column + 1] += more * (2 * so_far + more)
    return so_far + more


@inlined
def _stop(sim: Record, index: int) -> bool:
    node = sim.nodes[index]
    catch_up(sim, node)
    # A plain component has no renewal, wait, spare, common cause or network: it skips all their tests.
    if not node.is_plain and not really_stops(sim, index):
        return False
    if node.doomed:
        node.doomed = False
        sim.doomed -= 1
        sim.review = True
    node.up = False
    node.pace = 0.0
    sim.out += 1
    sim.stamp += 1
    node.failed_as = sim.stamp
    sim.culprit = index
    system = sim.systems[node.system]
    # Down to the end of the mission, until a repair takes the rest back.
    node.own_downtime = add(node, OWN_DOWNTIME, node.own_downtime, sim.horizon - sim.now)
    ready = sim.now
    if node.renewing:
        system.renewing += 1
        node.work = node.renewal_hours
    else:
        node.own_failures = add(node, OWN_FAILURES, node.own_failures, 1.0)
        if node.state != NONE and not sim.states[node.state].failed:
            node.state = sim.states[node.state].fails_to
        if node.repair_law == NONE:
            ready = math.inf
        else:
            node.work = draw(sim, node, node.repair_law)
            ready = ready if node.is_plain else repair_can_start(sim, node)
    if ready == math.inf:
        node.phase = LOST
        cancel(sim, index)
        return True
    system.under_repair += 1
    if ready > sim.now:
        node.phase = WAITING
        schedule(sim, index, ready)
    else:
        ask_for_crew(sim, index)
    return True


@inlined
def _resume(sim: Record, index: int) -> None:
    node = sim.nodes[index]
    system = sim.systems[node.system]
    node.own_downtime = add(node, OWN_DOWNTIME, node.own_downtime, sim.now - sim.horizon)
    node.phase = WORKING
    node.up = True
    node.since = sim.now
    sim.out -= 1
    system.under_repair -= 1
    sim.review |= system.watches_down > 0
    if node.is_plain:
        node.age = 0.0
        node.life = draw(sim, node, node.failure_law)
    else:
        _restore(sim, node)
    node.pace = 0.0 if system.frozen else node.duty * node.load
    schedule(sim, index, next_due(sim, node))


@compiled
def _restore(sim: Record, node: Record) -> None:
    if node.renewing:
        node.renewing = False
        node.age = 0.0
        sim.systems[node.system].renewing -= 1
    else:
        settled = node.age_after_repair if node.restores_last_run else 0.0
        node.age = settled + node.age_kept * (node.age - settled)
    node.age_after_repair = node.age
    plan_renewal(sim, node)
    if node.state != NONE:
        if sim.states[node.state].failed:
            node.state = sim.states[node.state].repaired_to
        node.duty = 1.0 if sim.states[node.state].ages else 0.0
    node.boost = 1.0  # until the bias is set for its new age
    draw_aged_life(sim, node)


@inlined
def component_event(sim: Record, index: int) -> None:
    node = sim.nodes[index]
    if node.phase == WORKING:
        if not _stop(sim, index):
            return
    elif node.phase == WAITING:
        ask_for_crew(sim, index)
        return
    else:
        if node.phase == OUT_OF_SERVICE:  # it was not counted, so that no restart would wait for it
            sim.systems[node.system].under_repair += 1
        if node.phase == REPAIRING:
            release(sim, node)
            node.phase = STARTING
            if sim.queued:
                serve_queue(sim)
            if node.startup_law != NONE:
                schedule(sim, index, sim.now + draw(sim, node, node.startup_law))
                return
        _resume(sim, index)
    pass_up(sim, index, node.up)

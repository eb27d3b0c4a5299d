"""A component's cycle: work, stop, wait, repair, start up, work again."""

import math

from dss.engine.kernel.blocks import pass_up
from dss.engine.kernel.clock import cancel, catch_up, doom, next_due, schedule
from dss.engine.kernel.compiler import Record, as_index, compiled, inlined
from dss.engine.kernel.crew import ask_for_crew, release, serve_queue
from dss.engine.kernel.sampling import chance, draw, draw_aged_life, uniform, weigh_survival
from dss.engine.layout import (
    LOST,
    NONE,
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


@compiled
def _common_cause_strikes(sim: Record, node: Record) -> bool:
    """Whether a member's drawn failure happens. It may take the whole group with it.

    Each of the m ageing members draws at the full hazard. A share beta of those draws stand for
    the common cause, and 1 in m of them is kept, so the group is struck at beta times one hazard.
    """
    cause = sim.causes[node.cause]
    if not chance(sim, node, cause.beta):
        return True
    ageing = 0.0
    for link in range(cause.first, cause.end):
        ageing += sim.nodes[sim.indices[link]].pace
    if uniform(node) * ageing > 1:
        return False
    for link in range(cause.first, cause.end):
        doom(sim, sim.indices[link])
    return True


@compiled
def _spare_arrives(sim: Record, node: Record) -> float:
    """Each part used is reordered at once, so the nth user gets the part that user n - on_board ordered."""
    spare = sim.spares[node.spare]
    if spare.on_board == 0:
        return float(sim.now + spare.resupply_hours)
    row = spare.first_order + spare.used % spare.on_board
    arrives = sim.now if spare.used < spare.on_board else max(sim.floats[row], sim.now)
    sim.floats[row] = sim.now + spare.resupply_hours
    spare.used += 1
    return float(arrives)


@compiled
def _really_stops(sim: Record, index: int) -> bool:
    """Work out why a component is due, when it may be for more than its own wear."""
    node = sim.nodes[index]
    if sim.bias:
        weigh_survival(sim, node)
    if not node.doomed:
        worn = node.life <= node.renew_at_age and node.pace > 0
        node.renewing = not worn or sim.due[index] >= node.calendar_due
        if not node.renewing and sim.bias:
            sim.log_weight -= math.log(node.boost)
        if node.renewing and node.renewal_hours == 0:
            node.age = node.age_after_repair = 0.0
            node.renewing = False
            if node.spare != NONE:
                _spare_arrives(sim, node)
            _next_calendar_renewal(sim, node)
        elif node.renewing or node.cause == NONE or _common_cause_strikes(sim, node):
            return True
        else:
            node.age = max(node.age, node.life)
        draw_aged_life(sim, node)
        schedule(sim, index, next_due(sim, node))
        return False
    return True


@inlined
def _next_calendar_renewal(sim: Record, node: Record) -> None:
    if node.calendar_due <= sim.now:
        node.calendar_due = (math.floor(sim.now / node.renew_every + 1e-9) + 1) * node.renew_every


@compiled
def _work_can_start(sim: Record, node: Record) -> float:
    ready = float(sim.now)
    if not node.renewing and node.repairable < 1 and chance(sim, node, 1 - node.repairable):
        return math.inf
    if not node.renewing and node.wait_law != NONE:
        ready += draw(sim, node, node.wait_law)
    if node.spare != NONE:
        ready = max(ready, _spare_arrives(sim, node))
    return ready


@inlined
def _stop(sim: Record, index: int) -> bool:
    node = sim.nodes[index]
    catch_up(sim, node)
    # A plain component has no renewal, wait, spare, common cause or network: it skips all their tests.
    if not node.is_plain and not _really_stops(sim, index):
        return False
    if node.doomed:
        node.doomed = False
        sim.doomed -= 1
        sim.review = True
    node.up, node.pace = False, 0.0
    sim.out += 1
    sim.stamp += 1
    node.failed_as, sim.culprit = sim.stamp, index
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
    if not node.is_plain and ready < math.inf:
        ready = _work_can_start(sim, node)
    if ready == math.inf:
        node.phase = LOST
        system.renewing -= node.renewing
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
    node.phase, node.up, node.since = WORKING, True, sim.now
    sim.out -= 1
    system.under_repair -= 1
    sim.review |= system.watches_down > 0
    if node.is_plain:
        node.age = 0.0
        node.life = draw(sim, node, node.failure_law)
    else:
        _restore(sim, node)
    node.pace = 0.0 if system.frozen else node.duty
    schedule(sim, index, next_due(sim, node))


@compiled
def _restore(sim: Record, node: Record) -> None:
    if node.renewing:
        node.renewing, node.age = False, 0.0
        sim.systems[node.system].renewing -= 1
    else:
        settled = node.age_after_repair if node.restores_last_run else 0.0
        node.age = settled + node.age_kept * (node.age - settled)
    node.age_after_repair = node.age
    _next_calendar_renewal(sim, node)
    if node.state != NONE:
        if sim.states[node.state].failed:
            node.state = sim.states[node.state].repaired_to
        node.duty = 1.0 if sim.states[node.state].ages else 0.0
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


@compiled
def set_bias(sim: Record) -> None:
    """Importance sampling: boost hazards, more so while something is out, until the system is down."""
    level = 0 if not sim.nodes[sim.watches[0].node].up else 2 if sim.out else 1
    if level == sim.bias:
        return
    sim.bias = level
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if node.up:
            catch_up(sim, node)
            weigh_survival(sim, node)
            draw_aged_life(sim, node)
            schedule(sim, as_index(index), next_due(sim, node))
    if not level:
        sim.weight = math.exp(sim.log_weight)

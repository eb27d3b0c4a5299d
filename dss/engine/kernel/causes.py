"""Beta-factor common causes, hidden failures and proof tests, preventive renewal, waits, base-stock spares.

With h a member's hazard, it fails alone at (1 - beta) h, and its group at beta h of its busiest member.
Rausand and Høyland (2004), System Reliability Theory.
"""

import math

import numpy as np

from dss.engine.kernel.blocks import is_last_reserve
from dss.engine.kernel.clock import doom, next_due, schedule
from dss.engine.kernel.compiler import Record, compiled, inlined
from dss.engine.kernel.crew import has_people_for
from dss.engine.kernel.sampling import chance, draw, draw_aged_life, uniform, weigh_survival
from dss.engine.layout import NONE


@compiled
def _common_cause_strikes(sim: Record, node: Record) -> bool:
    """Whether a member's drawn failure happens. It may take the whole group with it.

    Each ageing member draws at the full hazard. A share beta of those draws stand for the common cause,
    and only so many are kept that the group is struck at beta times the hazard of its busiest member.
    """
    cause = sim.causes[node.cause]
    if not chance(sim, node, cause.beta):
        return True
    ageing = 0.0
    busiest = 0.0
    for link in range(cause.first, cause.end):
        ageing += sim.nodes[sim.indices[link]].pace
        busiest = max(busiest, sim.nodes[sim.indices[link]].pace)
    if uniform(node) * ageing > busiest:
        return False
    for link in range(cause.first, cause.end):
        doom(sim, sim.indices[link])
    return True


@compiled
def _spare_arrives(sim: Record, node: Record) -> float:
    """Takes a spare, and returns when it is at hand. Base stock: user n gets what n - on_board ordered."""
    spare = sim.spares[node.spare]
    if spare.on_board == 0:
        return float(sim.now + spare.resupply_hours)
    row = spare.first_order + spare.used % spare.on_board
    arrives = sim.now if spare.used < spare.on_board else max(sim.floats[row], sim.now)
    sim.floats[row] = sim.now + spare.resupply_hours
    spare.used += 1
    return float(arrives)


@compiled
def _can_renew(sim: Record, index: int) -> bool:
    """Whether a working component may be stopped: it has its part and people, and is not the last reserve."""
    node = sim.nodes[index]
    if node.spare != NONE:
        spare = sim.spares[node.spare]
        if spare.on_board == 0 and spare.resupply_hours == math.inf:
            return False
        if (
            0 < spare.on_board <= spare.used
            and sim.floats[spare.first_order + spare.used % spare.on_board] > sim.now
        ):
            return False
    return bool(node.renewal_hours == 0 or (has_people_for(sim, node) and not is_last_reserve(sim, index)))


@compiled
def _renewal_stops(sim: Record, index: int) -> bool:
    node = sim.nodes[index]
    if not _can_renew(sim, index):
        node.postponed = True
        node.renewal_age = math.inf
        node.calendar_due = sim.now + node.renewal_retry
        return False
    if node.spare != NONE:
        _spare_arrives(sim, node)
    node.renewing = node.renewal_hours > 0
    if not node.renewing:
        node.age = node.age_after_repair = 0.0
        if sim.bias:  # its boost was set for its old age
            node.boost = 1.0
            schedule(sim, sim.bias_slot, sim.now)
        plan_renewal(sim, node)
    return bool(node.renewing)


@inlined
def plan_renewal(sim: Record, node: Record) -> None:
    if node.postponed or node.calendar_due <= sim.now:
        node.calendar_due = (math.floor(sim.now / node.renew_every + 1e-9) + 1) * node.renew_every
    node.postponed = False
    node.renewal_age = node.renew_at_age


@inlined
def _next_test(sim: Record, node: Record) -> float:
    return float(np.ceil(sim.now / node.test_every - 1e-9) * node.test_every)


@compiled
def _hide_failure(sim: Record, index: int) -> None:
    """Marks a hidden failure. The component counts as working until a proof test or a demand stops it."""
    node = sim.nodes[index]
    node.hidden = True
    node.pace = 0.0
    node.calendar_due = min(node.calendar_due, _next_test(sim, node))
    node.postponed = True  # so that its repair puts the date of any renewal back
    schedule(sim, index, node.calendar_due)


@compiled
def really_stops(sim: Record, index: int) -> bool:
    """Whether a component that is due stops now, when it may be due for more than its own wear."""
    node = sim.nodes[index]
    if sim.bias:
        weigh_survival(sim, node)
    if node.doomed or node.hidden:
        node.hidden = False
        return True
    if node.life > node.renewal_age or node.pace == 0 or sim.due[index] >= node.calendar_due:
        if _renewal_stops(sim, index):
            return True
    else:
        sim.log_weight -= math.log(node.boost) if sim.bias else 0.0
        if node.cause == NONE or _common_cause_strikes(sim, node):
            if node.doomed or node.duty == 1 or node.test_every == math.inf:
                return True
            _hide_failure(sim, index)
            return False
        node.age = max(node.age, node.life)
    draw_aged_life(sim, node)
    schedule(sim, index, next_due(sim, node))
    return False


@compiled
def repair_can_start(sim: Record, node: Record) -> float:
    if node.repairable < 1 and chance(sim, node, 1 - node.repairable):
        return float(sim.now + sim.lost_hours)
    found = _next_test(sim, node) if node.is_on_call else sim.now
    ready = float(found + (0.0 if node.wait_law == NONE else draw(sim, node, node.wait_law)))
    return ready if node.spare == NONE else max(ready, _spare_arrives(sim, node))

"""What differs from "everything works, the first members run" at hour 0: turns of duty, and units out."""

import math

import numpy as np

from dss.engine.kernel.blocks import pass_duty_down, pass_up
from dss.engine.kernel.clock import schedule
from dss.engine.kernel.compiler import Record, compiled
from dss.engine.kernel.components import add
from dss.engine.kernel.sampling import uniform
from dss.engine.kernel.tallies import review
from dss.engine.layout import NONE, OUT_OF_SERVICE, OWN_DOWNTIME


@compiled
def _take_turns(sim: Record, index: int, key: np.uint64) -> None:
    """Systematic sampling: with chances laid end to end, a comb with teeth 1 apart picks `need` members."""
    block = sim.nodes[index]
    block.stream = key + block.salt
    reached = uniform(block)
    for link in range(block.first_child, block.end_child):
        place = sim.members[link]
        place.on_duty = math.floor(reached + place.turn) > math.floor(reached)
        reached += place.turn
    for link in range(block.first_child, block.end_child):
        if sim.members[link].on_duty != sim.members[link].start_on_duty:
            pass_duty_down(sim, sim.members[link].member)


@compiled
def _hold_out(sim: Record, index: int) -> None:
    """Starts a component out of service. That needs no crew, and counts as no failure of its own."""
    node = sim.nodes[index]
    node.up = False
    node.pace = 0.0
    node.phase = OUT_OF_SERVICE
    node.own_downtime = add(node, OWN_DOWNTIME, node.own_downtime, sim.horizon)
    if node.state != NONE:
        node.state = sim.states[node.state].fails_to
    sim.out += 1
    sim.stamp += 1
    node.failed_as = sim.stamp
    sim.culprit = index
    schedule(sim, index, node.out_until)
    pass_up(sim, index, False)


@compiled
def set_out(sim: Record, key: np.uint64) -> None:
    """Sets the initial state. What takes over was running before the voyage, so cannot fail to start."""
    sim.setting_out = True
    for link in range(sim.first_initial, sim.end_initial):
        index = sim.indices[link]
        if index < sim.n_components:
            _hold_out(sim, index)
        else:
            _take_turns(sim, index, key)
    sim.setting_out = False
    if sim.review:
        review(sim)

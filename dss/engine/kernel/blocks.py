"""A reliability block diagram of k-out-of-n blocks: changes of state pass up, and changes of duty down.

A block is up while count(members up) >= k, so series is k = n. An idle standby ages at `standby_ageing`.
Rausand and Høyland (2004), System Reliability Theory.
"""

import numpy as np

from dss.engine.kernel.clock import doom, set_pace
from dss.engine.kernel.compiler import Record, as_index, compiled, inlined
from dss.engine.kernel.sampling import chance


@inlined
def _take_duty(sim: Record, index: int, duty: float) -> None:
    """Sets a component's duty. One called to run may fail to start, or prove to have failed while idle."""
    node = sim.nodes[index]
    node.duty = duty
    is_called = duty == 1 and node.up and not sim.setting_out
    if is_called and (node.hidden or chance(sim, node, node.demand_failure)):
        doom(sim, index)
    set_pace(sim, index)


@compiled
def pass_duty_down(sim: Record, index: int) -> None:
    """Gives a node the highest duty that any of its blocks gives it, and so on down."""
    depth = 0
    while True:
        node = sim.nodes[index]
        duty = 0.0
        driven = False
        for link in range(node.first_parent, node.end_parent):
            place = sim.members[sim.indices[link]]
            if place.drives:
                block = sim.nodes[place.block]
                duty = max(duty, block.duty * (1.0 if place.on_duty else block.standby_ageing))
                driven = True
        if driven and duty != node.duty:
            if index < sim.n_components:
                _take_duty(sim, index, duty)
            else:
                node.duty = duty
            for link in range(node.first_child, node.end_child):
                sim.duty_stack[depth] = sim.members[link].member
                depth += 1
        if depth == 0:
            return
        depth -= 1
        index = sim.duty_stack[depth]


@inlined
def _change_over(sim: Record, block: Record, place: Record, up: bool) -> None:
    """Changes a standby block over. The spare starts first, so a component in both lines has no demand."""
    was_running = place.on_duty and not up
    if was_running:
        block.running -= 1
    if block.running < block.need:
        for link in range(block.first_child, block.end_child):
            spare = sim.members[link]
            if not spare.on_duty and sim.nodes[spare.member].up:
                spare.on_duty = True
                block.running += 1
                pass_duty_down(sim, spare.member)
                break
    if was_running:
        place.on_duty = False
        pass_duty_down(sim, place.member)


@inlined
def pass_up(sim: Record, index: int, up: bool) -> None:
    """Passes a change of state up. Blocks keep counts, so it costs the diagram's depth, not its size."""
    depth = 0
    while True:
        node = sim.nodes[index]
        sim.review |= node.watched
        for link in range(node.first_parent, node.end_parent):
            place = sim.members[sim.indices[link]]
            block = sim.nodes[place.block]
            block.count += 1 if up else -1
            if block.is_standby:
                _change_over(sim, block, place, up)
            if (block.count >= block.need) != block.up:
                block.up = up
                sim.stack[as_index(depth)] = place.block
                depth += 1
        if depth == 0:
            return
        depth -= 1
        index = sim.stack[as_index(depth)]


@compiled
def _count_in_parents(sim: Record, index: int, step: int, stopped: int) -> int:
    """Adds `step` to the count of each block that runs a node. Those that this stops join the stack."""
    node = sim.nodes[index]
    for link in range(node.first_parent, node.end_parent):
        place = sim.members[sim.indices[link]]
        if place.drives:
            block = sim.nodes[place.block]
            block.count += step
            if step < 0 and block.count + 1 == block.need:
                sim.stack[as_index(stopped)] = place.block
                stopped += 1
    return stopped


@compiled
def is_last_reserve(sim: Record, index: int) -> bool:
    """Whether stopping it would bring a criterion down only because others are out. It tries it."""
    sim.stack[0] = index
    stopped = 1
    tried = 0
    while tried < stopped:
        stopped = _count_in_parents(sim, sim.stack[as_index(tried)], -1, stopped)
        tried += 1
    is_last = False
    for place in range(stopped):
        _count_in_parents(sim, sim.stack[place], 1, 0)
        for number in range(sim.n_watches):
            by_itself = (sim.nodes[index].stops_alone >> np.uint64(number)) & np.uint64(1)
            is_last |= sim.watches[number].node == sim.stack[place] and by_itself == 0
    return is_last

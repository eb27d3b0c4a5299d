"""Passes a component's change up through its blocks, and changes of duty back down."""

from dss.engine.kernel.clock import doom, set_pace
from dss.engine.kernel.compiler import Record, as_index, compiled, inlined
from dss.engine.kernel.sampling import chance
from dss.engine.layout import NONE


@compiled
def _pass_duty_down(sim: Record, index: int) -> None:
    depth = 0
    while True:
        node = sim.nodes[index]
        duty, driven = 0.0, False
        for link in range(node.first_parent, node.end_parent):
            place = sim.members[sim.indices[link]]
            if place.drives:
                block = sim.nodes[place.block]
                duty, driven = max(duty, block.duty * (1.0 if place.on_duty else block.standby_ageing)), True
        if driven and duty != node.duty:
            node.duty = duty
            if index < sim.n_components:
                if duty == 1 and node.up and chance(sim, node, node.demand_failure):
                    doom(sim, index)
                set_pace(sim, index)
            for link in range(node.first_child, node.end_child):
                sim.duty_stack[depth] = sim.members[link].member
                depth += 1
        if depth == 0:
            return
        depth -= 1
        index = sim.duty_stack[depth]


@inlined
def _change_over(sim: Record, block: Record, place: Record, up: bool) -> None:
    if place.on_duty and not up:
        place.on_duty = False
        block.running -= 1
        _pass_duty_down(sim, place.member)
    if block.running < block.need:
        for link in range(block.first_child, block.end_child):
            spare = sim.members[link]
            if not spare.on_duty and sim.nodes[spare.member].up:
                spare.on_duty = True
                block.running += 1
                _pass_duty_down(sim, spare.member)
                return


@inlined
def pass_up(sim: Record, index: int, up: bool) -> None:
    """Costs the depth of the diagram and not its size, because each block keeps a count."""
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
def is_last_reserve(sim: Record, index: int) -> bool:
    """Whether stopping it would bring a system down only because its partners are out."""
    node, has_partners = sim.nodes[index], False
    while not node.watched:
        parent = NONE
        for link in range(node.first_parent, node.end_parent):
            place = sim.members[sim.indices[link]]
            parent = place.block if place.drives else parent
        if parent == NONE or sim.nodes[parent].count != sim.nodes[parent].need:
            return False
        block = sim.nodes[parent]
        has_partners |= block.need < block.end_child - block.first_child
        node = block
    return has_partners

"""Signal networks: state tables, the spreading of signals, and timed events."""

import math

from dss.engine.kernel.clock import doom, schedule, set_pace
from dss.engine.kernel.compiler import Record, compiled, inlined
from dss.engine.kernel.process import follow_flows
from dss.engine.kernel.sampling import chance
from dss.engine.layout import FAIL, INPUT, NEVER_SETTLES, NONE, SET_NEED, SET_SIGNAL


@inlined
def _signals_into(sim: Record, node: Record) -> int:
    signals = int(node.idle_signals)
    inputs = 0
    for link in range(node.first_source, node.end_source):
        source = sim.sources[link]
        if sim.nodes[source.node].output != source.negated:
            if source.kind == INPUT:
                inputs += 1
            else:
                signals |= 1 << source.kind
    return signals | (1 << INPUT) if inputs >= node.need else signals


@compiled
def _enter(sim: Record, index: int, state: int) -> None:
    node = sim.nodes[index]
    node.state = state
    if sim.states[state].failed:
        doom(sim, index)
    else:
        node.duty = 1.0 if sim.states[state].ages else 0.0
        set_pace(sim, index)


@inlined
def _sweep(sim: Record, may_fail: bool) -> bool:
    """Let each component answer its signals once, sources first. Says whether anything changed."""
    any_changed = False
    for place in range(sim.n_settled):
        index = sim.settle_order[place]
        node = sim.nodes[index]
        signals = _signals_into(sim, node)
        changed = False
        stopped = node.renewing and not node.up
        for _ in range(16):
            state = sim.states[node.state]
            target = state.moves_to[signals]
            if target == NONE or stopped or (sim.states[target].failed and not state.failed and not may_fail):
                break
            if state.stuck_in[signals] != NONE and chance(sim, node, node.demand_failure):
                target = state.stuck_in[signals]
            _enter(sim, index, target)
            changed = True
        else:
            sim.error = NEVER_SETTLES
        output = sim.states[node.state].output[signals] != 0 and not stopped
        changed |= output != node.output
        node.output = output
        node.changed |= changed
        any_changed |= changed
    return any_changed


@compiled
def settle(sim: Record) -> None:
    # Without loops one sweep is enough. With them, a signal may be absent only for a moment, so
    # nothing fails for want of one until the rest has come to rest.
    may_fail = not sim.loops
    patience = 4 * sim.n_settled + 32
    for sweep in range(2 * patience):
        if sweep == patience:
            for place in range(sim.n_settled):
                sim.nodes[sim.settle_order[place]].changed = False
        changed = _sweep(sim, may_fail)
        if not sim.loops or (may_fail and not changed):
            break
        may_fail = not changed
    else:
        sim.error = NEVER_SETTLES
    for number in range(sim.n_variables):
        follow_flows(sim, number)
    for number in range(sim.n_systems):
        if sim.systems[number].outputs != NONE:
            _judge(sim, number)


@inlined
def _judge(sim: Record, system: int) -> None:
    outputs = sim.nodes[sim.systems[system].outputs]
    given = 0
    for link in range(outputs.first_source, outputs.end_source):
        given += sim.nodes[sim.sources[link].node].output
    up = given >= outputs.need
    for number in range(sim.n_variables):
        up &= sim.variables[number].system != system or sim.variables[number].mode == 0
    sim.review |= up != outputs.up
    outputs.up = up


@compiled
def timed_event(sim: Record) -> None:
    while sim.action < sim.n_actions and sim.actions[sim.action].hours <= sim.now:
        action = sim.actions[sim.action]
        node = sim.nodes[action.node]
        if action.kind == SET_SIGNAL:
            node.output = action.value != 0
        elif action.kind == SET_NEED:
            node.need = action.value
        elif action.kind == FAIL:
            doom(sim, action.node)
        elif node.up and not node.doomed:
            _enter(sim, action.node, action.value)
        sim.action += 1
    schedule(sim, sim.action_slot, sim.actions[sim.action].hours if sim.action < sim.n_actions else math.inf)

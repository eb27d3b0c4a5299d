"""Discrete-event Monte Carlo simulation: starts each history afresh, and takes its events in time order.

A figure is (1/n) sum(w_i x_i) over n histories, with w_i = 1 unless importance sampling is on.
Zio (2013), The Monte Carlo Simulation Method for System Reliability and Risk Analysis.
"""

import math

import numpy as np

from dss.descriptions import Array
from dss.engine.kernel.bias import end_bias_at_failure, set_bias, weigh
from dss.engine.kernel.clock import SLOT_MASK, build_tree, key_of, next_due
from dss.engine.kernel.compiler import Record, as_index, as_int, compiled, entry, inlined
from dss.engine.kernel.components import component_event
from dss.engine.kernel.crew import change_shift
from dss.engine.kernel.initial_state import set_out
from dss.engine.kernel.network import settle, timed_event
from dss.engine.kernel.process import read_controller, variable_event
from dss.engine.kernel.sampling import GOLDEN, age_at, exponential, mix
from dss.engine.kernel.skipping import learn_if_quiet, spares_the_screened, will_be_quiet
from dss.engine.kernel.tallies import finish_history, note_outcomes, review, trace
from dss.engine.layout import NONE, TOO_MANY_EVENTS, WORKING


@inlined
def _place(sim: Record, slot: int, hours: float) -> None:
    sim.due[slot] = hours
    sim.tree[as_index(sim.leaves + slot)] = key_of(slot, hours)


@inlined
def _start_component(sim: Record, index: int, key: np.uint64) -> None:
    node = sim.nodes[index]
    node.stream = key + node.salt
    node.age = node.start_age
    node.duty = node.start_duty
    node.pace = node.start_duty * node.load
    node.since = node.own_failures = node.own_downtime = node.downtime_caused = 0.0
    node.phase = WORKING
    node.up = True
    node.doomed = False
    node.renewing = False
    if not node.is_plain:
        node.calendar_due = node.renew_every
        node.age_after_repair = 0.0
        node.renewal_age = node.renew_at_age
        node.postponed = False
        node.state = node.start_state
        node.output = False
        node.hidden = False
    if sim.bias:  # the first event sets the boosts and draws its life
        node.boost = 1.0
        node.life = math.inf
    else:
        budget = exponential(node)
        node.life = math.inf
        # Most components outlast the mission, and for those no life need be worked out.
        if budget < node.mission_hazard:
            node.life = age_at(sim, sim.laws[node.failure_law], node.start_hazard + budget)
    _place(sim, index, next_due(sim, node))


@compiled
def _start_extras(sim: Record) -> None:
    sim.shift = sim.day = sim.action = sim.biased_stamp = sim.biased_out = sim.dead_ends = 0
    sim.is_following = False
    if sim.rare:
        _place(sim, sim.bias_slot, 0.0)
    for number in range(sim.n_spares):
        sim.spares[number].used = 0
    if sim.n_shifts > 1:
        _place(sim, sim.shift_slot, sim.shifts[1].hour)
    for number in range(sim.n_variables):
        variable = sim.variables[number]
        variable.value = variable.start
        variable.since = 0.0
        variable.stale = True
        variable.region = 0
        while variable.region + 1 < variable.n_regions:
            if variable.start < sim.floats[variable.bounds + variable.region + 1]:
                break
            if variable.region > 0 and variable.start == sim.floats[variable.bounds + variable.region + 1]:
                break
            variable.region += 1
        read_controller(sim, variable)
        variable.last_switch = -math.inf
        _place(sim, as_index(sim.variable_slot + number), math.inf)
    if sim.dynamic:
        _place(sim, sim.action_slot, 0.0)  # the first event settles the network


@compiled
def _enter_draw(sim: Record, draw: int) -> None:
    sim.draw = draw
    for row in range(draw * sim.n_varied, (draw + 1) * sim.n_varied):
        values = sim.draws[as_index(row)]
        node = sim.nodes[values.node]
        node.start_age = values.start_age
        node.start_hazard = values.start_hazard
        node.mission_hazard = values.mission_hazard
        node.age_kept = values.age_kept
        node.demand_failure = values.demand_failure
        node.repairable = values.repairable
        if node.cause != NONE:
            sim.causes[node.cause].beta = values.beta
        sim.laws[node.failure_law] = values.failure
        if node.repair_law != NONE:
            sim.laws[node.repair_law] = values.repair


@inlined
def _start_history(sim: Record, key: np.uint64) -> None:
    sim.now = 0.0
    sim.weight = 1.0
    sim.log_weight = 0.0
    sim.chances = 0.0
    sim.window = math.inf
    sim.queued = sim.busy = sim.doomed = sim.out = sim.down = sim.stamp = 0
    sim.bias = sim.rare
    sim.review = False
    sim.culprit = NONE
    sim.unfailed = sim.n_watches
    sim.free = sim.everyone
    sim.present = sim.shifts[0].present
    sim.busy_limit = sim.shifts[0].limit
    for number in range(sim.n_systems):
        system = sim.systems[number]
        system.watches_down = system.under_repair = system.renewing = 0
        system.frozen = False
    for number in range(sim.n_watches):
        watch = sim.watches[number]
        watch.down = False
        watch.failures = 0.0
        watch.downtime = 0.0
        watch.longest = 0.0
    for index in range(sim.n_components):
        _start_component(sim, as_index(index), key)
    for index in range(sim.n_components, sim.n_nodes):
        block = sim.nodes[index]
        block.up = True
        block.duty = block.start_duty
        block.output = block.start_output
        block.count = block.end_child - block.first_child
        block.need = block.running = block.start_need
        if block.is_standby:
            for link in range(block.first_child, block.end_child):
                sim.members[link].on_duty = sim.members[link].start_on_duty
    if sim.dynamic or sim.rare or sim.n_spares or sim.n_shifts > 1:
        _start_extras(sim)
    build_tree(sim)
    if sim.end_initial > sim.first_initial:
        set_out(sim, key)


@compiled
def _other_event(sim: Record, slot: int) -> None:
    if slot >= sim.variable_slot:
        variable_event(sim, as_index(slot - sim.variable_slot))
    elif slot == sim.action_slot:
        timed_event(sim)
    elif slot != sim.bias_slot:  # that one only wakes set_bias
        change_shift(sim)


@inlined
def _run_history(sim: Record) -> int:
    """Runs one history to its end, and returns how many events it had."""
    watchful = sim.dynamic or sim.rare or sim.tracing or sim.stop_at_failure
    if sim.tracing and not sim.dynamic:
        trace(sim)
    events = 0
    while True:
        slot = as_index(sim.tree[1] & SLOT_MASK)
        if sim.due[slot] > sim.horizon:
            break
        sim.now = max(sim.now, sim.due[slot])
        if slot < sim.n_components:
            component_event(sim, slot)
        else:
            _other_event(sim, slot)
        events += 1
        if events > sim.event_limit:
            sim.error = TOO_MANY_EVENTS
            break
        if watchful and sim.dynamic:
            settle(sim)
        if watchful and sim.bias and sim.doomed == 0:
            set_bias(sim)
        # Failures at one instant are judged together, once the last of them is in.
        if sim.review and sim.doomed == 0:
            review(sim)
        if watchful:
            if sim.bias and sim.doomed == 0:
                end_bias_at_failure(sim)
            if sim.tracing and sim.doomed == 0:
                trace(sim)
            if sim.error or (sim.stop_at_failure and sim.unfailed == 0):
                break
    sim.events += events
    if sim.bias:
        sim.now = sim.horizon
        weigh(sim)
    return events


@entry
def run_histories(memory: Record, first: int, count: int, outcomes: Array) -> None:
    """Runs `count` histories from the `first`. `outcomes` is empty, or zeros for `note_outcomes` to fill."""
    sim = memory[0]
    may_be_quiet = sim.dynamic and not (sim.rare or sim.tracing or sim.n_draws)
    # One posterior draw at a time, because entering one costs as much as starting a history.
    stride = max(as_int(sim.n_draws), 1)
    for offset in range(min(stride, count)):
        if sim.n_draws:
            _enter_draw(sim, as_index((first + offset) % stride))
        for history in range(offset, count, stride):
            key = mix(sim.key + GOLDEN * np.uint64(first + history))
            if sim.end_screened > sim.first_screened and spares_the_screened(sim, key):
                continue
            _start_history(sim, key)
            if may_be_quiet and will_be_quiet(sim):
                sim.events += sim.quiet_events
                continue
            events = _run_history(sim)
            if sim.error:
                return
            finish_history(sim)
            if may_be_quiet and not sim.knows_quiet:
                learn_if_quiet(sim, events)
            if len(outcomes):
                note_outcomes(sim, outcomes, history)

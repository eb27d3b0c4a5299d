"""Notes when a system goes down and comes back, and adds each history to the sums."""

import math

import numpy as np

from dss.descriptions import Array
from dss.engine import layout as at
from dss.engine.kernel.clock import set_pace
from dss.engine.kernel.compiler import Record, as_index, as_int, compiled, inlined
from dss.engine.kernel.components import add
from dss.engine.kernel.crew import muster
from dss.engine.kernel.sampling import GOLDEN, mix


@inlined
def _next_point(sim: Record) -> int:
    """The first curve time not before now: a reading at an event's own time is taken after it."""
    low = 0
    size = sim.n_points + 1
    while size > 1:
        half = size >> 1
        low += half * (sim.points[as_index(low + half - 1)] < sim.now)
        size -= half
    return as_index(low)


@inlined
def _bin_of(hours: float) -> int:
    place = as_int(np.float64(hours).view(np.int64) >> at.STEP_SHIFT) - at.BIN_FIRST
    return as_index(min(max(place, 0), at.BINS - 1))


@compiled
def _note_sequence(sim: Record, point: int) -> None:
    """Tallies the failure mode, and the components then failed in the order that they failed."""
    mode = 0
    for number in range(sim.n_variables):
        mode = mode or sim.variables[number].mode
    sim.modes[mode, 0, point] += sim.weight
    sim.modes[mode, 1, point] += sim.weight**2
    length = 0
    key = mix(np.uint64(mode) + GOLDEN)
    after = 0
    while length < at.SEQUENCE_LENGTH:
        earliest = at.NONE
        stamp = at.NONE
        for index in range(sim.n_components):
            node = sim.nodes[index]
            if node.matters and not node.up and after < node.failed_as < stamp:
                earliest = as_int(index)
                stamp = node.failed_as
        if earliest == at.NONE:
            break
        sim.stack[length] = earliest
        key = mix(key + np.uint64(earliest * 4096 + sim.nodes[earliest].state))
        length = length + 1
        after = stamp
    for probe in range(32):  # a sequence that finds no room is left out of the ranking only
        row = sim.sequences[(key + np.uint64(probe)) % np.uint64(at.SEQUENCE_ROWS)]
        if row.key == 0:
            row.key = key
            row.mode = mode
            row.length = length
            for step in range(length):
                row.steps[step, 0] = sim.stack[step]
                row.steps[step, 1] = sim.nodes[sim.stack[step]].state
        if row.key == key:
            row.weight += sim.weight
            row.squares += sim.weight**2
            return


@inlined
def _count_failure(sim: Record, number: int, point: int) -> None:
    watch = sim.watches[number]
    watch.counted = True
    watch.failures += 1
    if watch.failures == 1:
        sim.unfailed -= 1
        sim.curves[number, at.FAILED_BY, point] += sim.weight
        sim.curves[number, at.FAILED_BY + 1, point] += sim.weight**2
        watch.sums[at.FIRST_FAILURE] += sim.now
        watch.sums[at.FIRST_FAILURE + 1] += sim.now**2
        if sim.dynamic and number == 0:
            _note_sequence(sim, point)


@inlined
def _end_outage(sim: Record, number: int) -> float:
    watch = sim.watches[number]
    hours = float(sim.now - watch.down_since)
    watch.downtime += hours
    watch.longest = max(watch.longest, hours)
    if number == 0 and watch.blame != at.NONE:
        node = sim.nodes[watch.blame]
        node.downtime_caused = add(node, at.DOWNTIME_CAUSED, node.downtime_caused, hours)
    return hours


@compiled
def _latest_out(sim: Record, system: Record) -> int:
    """The component that stopped last. A process may go down long after, so its last event does not tell."""
    latest = at.NONE
    stamp = 0
    for index in range(system.first_node, system.end_node):
        node = sim.nodes[index]
        if node.matters and not node.up and node.failed_as > stamp:
            latest = as_int(index)
            stamp = node.failed_as
    return latest


@compiled
def _freeze(sim: Record, system: Record) -> None:
    system.frozen = not system.frozen
    for index in range(system.first_node, system.end_node):
        set_pace(sim, as_index(index))


@compiled
def review(sim: Record) -> None:
    sim.review = False
    was_down = sim.down > 0
    for number in range(sim.n_watches):
        watch = sim.watches[number]
        system = sim.systems[watch.system]
        able = sim.nodes[watch.node].up
        down = not able or (watch.down and system.waits_for_all and system.under_repair > 0)
        if down != watch.down:
            point = _next_point(sim)
            step = 1 if down else -1
            watch.down = down
            system.watches_down += step
            sim.down += step * watch.is_top
            sim.curves[number, at.DOWN_AT, point] += step * sim.weight
            sim.curves[number, at.DOWN_AT + 1, point] += step * sim.weight**2
            if down:
                watch.down_since = sim.now
                watch.counted = False
                watch.blame = sim.culprit if system.outputs == at.NONE else _latest_out(sim, system)
                # A stop for planned renewal is downtime, but not a failure.
                if watch.blame == at.NONE or not sim.nodes[watch.blame].renewing:
                    _count_failure(sim, number, point)
            else:
                hours = _end_outage(sim, number)
                if watch.counted:
                    sim.outages[number, _bin_of(hours), 0] += 1
                    sim.outages[number, _bin_of(hours), 1] += hours
            if system.freezes and system.frozen != (system.watches_down == system.watches):
                _freeze(sim, system)
        elif not able and not watch.counted and system.renewing == 0:
            _count_failure(sim, number, _next_point(sim))
    if sim.n_shifts > 1 and sim.call_out and was_down != (sim.down > 0):
        muster(sim)


@inlined
def _add_figure(watch: Record, column: int, value: float) -> None:
    watch.sums[column] += value
    watch.sums[column + 1] += value * value


@inlined
def finish_history(sim: Record) -> None:
    sim.now = sim.horizon
    for number in range(sim.n_watches):
        watch = sim.watches[number]
        if watch.down:
            _end_outage(sim, number)
        if watch.failures > 0 or watch.downtime > 0:
            _add_figure(watch, at.FAILED, sim.weight * (watch.failures > 0))
            _add_figure(watch, at.FAILURES, sim.weight * watch.failures)
            _add_figure(watch, at.DOWNTIME, sim.weight * watch.downtime)
            if watch.failures > 0:
                watch.sums[at.FAILED_FOURTH_POWER] += sim.weight**4
                sim.draw_sums[number, sim.draw, 0] += sim.weight
                sim.draw_sums[number, sim.draw, 1] += sim.weight**2
            watch.sums[at.DOWNTIME_BY_FAILURES] += sim.weight**2 * watch.downtime * watch.failures
            sim.downtimes[number, _bin_of(watch.downtime), 0] += 1
            sim.downtimes[number, _bin_of(watch.downtime), 1] += watch.downtime


@compiled
def _soonest_back(sim: Record, system: Record) -> float:
    """The hour at which the first of a system's stopped components should work again."""
    soonest = math.inf
    for index in range(system.first_node, system.end_node):
        node = sim.nodes[index]
        if node.phase == at.QUEUED and sim.full_limit >= node.people:
            soonest = min(soonest, sim.now + node.work)
        elif node.phase == at.WAITING:
            soonest = min(soonest, sim.due[index] + node.work)
        elif not node.up:
            soonest = min(soonest, sim.due[index])
    return soonest


@compiled
def note_outcomes(sim: Record, outcomes: Array, history: int) -> None:
    """Notes each criterion's weighted downtime and failure and, with room, its longest outage to its end."""
    for number in range(sim.n_watches):
        watch = sim.watches[number]
        if watch.failures == 0 and watch.downtime == 0:
            continue
        outcomes[at.OUTCOME_DOWNTIME, number, history] = sim.weight * watch.downtime
        outcomes[at.OUTCOME_FAILED, number, history] = sim.weight * (watch.failures > 0)
        if len(outcomes) > at.OUTCOME_LONGEST:
            last = _soonest_back(sim, sim.systems[watch.system]) - watch.down_since if watch.down else 0.0
            outcomes[at.OUTCOME_LONGEST, number, history] = max(watch.longest, last)


@compiled
def _trace_row(sim: Record, kind: int, index: int, phase: int, state: int, value: float) -> None:
    if sim.n_traced < at.TRACE_ROWS:
        row = sim.trace[sim.n_traced]
        row.hours = sim.now
        row.kind = kind
        row.index = index
        row.phase = phase
        row.state = state
        row.value = value
        sim.n_traced += 1


@compiled
def trace(sim: Record) -> None:
    """Write down whatever differs from the last row written for it."""
    for index in range(sim.n_components):
        node = sim.nodes[index]
        phase = as_int(node.phase) + (at.RENEWING if node.renewing else 0)
        pace = node.pace / node.load
        seen = 1 + phase + 16 * (pace == 1) + 32 * (node.state & 0xFFFF)
        if seen != node.traced:
            node.traced = seen
            _trace_row(sim, as_int(at.TRACE_COMPONENT), as_int(index), phase, as_int(node.state), pace)
    for number in range(sim.n_variables):
        variable = sim.variables[number]
        if variable.since == sim.now:
            mode = as_int(variable.mode)
            _trace_row(sim, as_int(at.TRACE_VARIABLE), as_int(number), mode, mode, variable.value)
    top = sim.nodes[sim.n_nodes]
    down = as_int(sim.watches[0].down)
    if top.traced != 1 + down:
        top.traced = 1 + down
        _trace_row(sim, as_int(at.TRACE_SYSTEM), down, down, down, 0.0)

"""Continuous variables of a piecewise-deterministic process, with rates that are linear between knots.

From x0, at rate r and with slope s, each stretch is exactly x(t) = x0 + r (exp(s t) - 1) / s.
Davis (1984), Piecewise-deterministic Markov processes: a general class of non-diffusion stochastic models.
"""

import math

import numpy as np

from dss.engine.kernel.clock import schedule
from dss.engine.kernel.compiler import Record, as_index, as_int, compiled, inlined


@inlined
def _rate_at_knot(sim: Record, variable: Record, knot: int) -> float:
    rate = sim.floats[as_index(variable.drift + knot)]
    for index in range(variable.first_flow, variable.end_flow):
        flow = sim.flows[index]
        if flow.on:
            rate += sim.floats[as_index(flow.rates + knot)]
    return float(rate)


@inlined
def _travel(sim: Record, variable: Record, hours: float, low: float, high: float) -> tuple[float, float]:
    """Where the variable gets to within `hours`; and when it reaches low or high, if it does."""
    if not variable.is_steady:
        return _travel_by_knots(sim, variable, hours, low, high)
    reached = variable.value + variable.rate * hours
    edge = high if variable.rate > 0 else low
    if variable.rate == 0 or (reached < high if variable.rate > 0 else reached > low):
        return reached, math.inf
    return edge, (edge - variable.value) / variable.rate


@compiled
def _travel_by_knots(
    sim: Record, variable: Record, hours: float, low: float, high: float
) -> tuple[float, float]:
    value = variable.value
    spent = 0.0
    rising = False
    cell = 0
    above = variable.n_knots - 1
    while above - cell > 1:
        middle = (cell + above) >> 1
        if sim.floats[as_index(variable.knots + middle)] <= value:
            cell = middle
        else:
            above = middle
    while True:
        row = as_index(variable.knots + cell)
        left = sim.floats[row]
        right = sim.floats[row + 1]
        at_left = _rate_at_knot(sim, variable, cell)
        slope = (_rate_at_knot(sim, variable, cell + 1) - at_left) / (right - left)
        rate = at_left + slope * (value - left)
        # Flows that cancel leave rounding dust, which must not count as a rate.
        if abs(rate) < 1e-13 * (right - left) or (spent > 0 and (rate > 0) != rising):
            return value, math.inf
        rising = rate > 0
        edge = min(right, high) if rising else max(left, low)
        takes = (edge - value) / rate
        if slope != 0:
            takes = math.log1p(slope * takes) / slope if slope * takes > -1 else math.inf
        if spent + takes > hours or takes == math.inf:
            rest = hours - spent
            moved = rate * (rest if slope == 0 else math.expm1(slope * rest) / slope)
            return min(max(value + moved, low), high), math.inf
        value = edge
        spent = spent + max(takes, 1e-300)
        if edge == (high if rising else low):
            return value, spent
        cell += 1 if rising else -1


@inlined
def _bound(sim: Record, variable: Record, number: int) -> float:
    """A variable's nth bound: 0 is the low limit, then come the set points, then the high limit."""
    return float(sim.floats[as_index(variable.bounds + number)])


@inlined
def _advance(sim: Record, variable: Record) -> None:
    if sim.now > variable.since:
        low = _bound(sim, variable, 0)
        high = _bound(sim, variable, variable.n_regions)
        variable.value = _travel(sim, variable, sim.now - variable.since, low, high)[0]
        variable.since = sim.now


@inlined
def read_controller(sim: Record, variable: Record) -> None:
    region = as_int(variable.region)
    while region > 0 and variable.value < _bound(sim, variable, region):
        region -= 1
    while region + 1 < variable.n_regions and variable.value > _bound(sim, variable, region + 1):
        region += 1
    if region != variable.region:
        variable.region = region
        variable.last_switch = sim.now
    for index in range(variable.first_order, variable.end_order):
        order = sim.orders[index]
        if order.region == region:
            sim.nodes[order.node].output = order.on


@compiled
def variable_event(sim: Record, number: int) -> None:
    variable = sim.variables[number]
    _advance(sim, variable)
    if variable.reads_next:
        read_controller(sim, variable)
    elif not math.isnan(variable.limit_ahead):
        variable.value = variable.limit_ahead
    variable.stale = True


@inlined
def _next_reading(sim: Record, variable: Record) -> float:
    """The first scan that could find a new region. The scans before it change nothing and are skipped."""
    low = _bound(sim, variable, variable.region)
    high = _bound(sim, variable, variable.region + 1)
    leaves = 0.0
    if low <= variable.value <= high:
        edge, leaves = _travel(sim, variable, sim.horizon - sim.now, low, high)
        if edge == _bound(sim, variable, 0) or edge == _bound(sim, variable, variable.n_regions):
            return math.inf
        if leaves == math.inf:
            return math.inf
        leaves += 1e-9 * (1 + sim.now + leaves)  # just past the set point, where rounding cannot hide it
    # The dwell bounds how fast a controller can chatter.
    hours = max(sim.now + leaves, variable.last_switch + variable.dwell)
    return float(np.ceil(hours / variable.scan) * variable.scan if variable.scan > 0 else hours)


@inlined
def follow_flows(sim: Record, number: int) -> None:
    """After the network has settled: take up any new rate, and plan the variable's next event."""
    variable = sim.variables[number]
    for index in range(variable.first_flow, variable.end_flow):
        variable.stale |= sim.flows[index].on != sim.nodes[sim.flows[index].node].output
    if not variable.stale:
        return
    variable.stale = False
    _advance(sim, variable)
    for index in range(variable.first_flow, variable.end_flow):
        sim.flows[index].on = sim.nodes[sim.flows[index].node].output
    low = _bound(sim, variable, 0)
    high = _bound(sim, variable, variable.n_regions)
    at_low = _rate_at_knot(sim, variable, 0)
    variable.rate = at_low if abs(at_low) > 1e-13 * (high - low) else 0.0
    pinned_low = variable.value <= low and variable.rate <= 0
    pinned_high = variable.value >= high and _rate_at_knot(sim, variable, variable.n_knots - 1) >= -1e-13
    variable.mode = variable.low_mode if pinned_low else variable.high_mode if pinned_high else 0
    due = _next_reading(sim, variable)
    variable.reads_next = True
    variable.limit_ahead = math.nan
    if not (pinned_low or pinned_high):
        limit, takes = _travel(sim, variable, min(due, sim.horizon) - sim.now, low, high)
        if takes < math.inf:
            due = sim.now + takes
            variable.reads_next = False
            variable.limit_ahead = limit
    if sim.tracing and sim.now + sim.sample_hours < due:
        due = sim.now + sim.sample_hours
        variable.reads_next = False
        variable.limit_ahead = math.nan
    schedule(sim, as_index(sim.variable_slot + number), due)

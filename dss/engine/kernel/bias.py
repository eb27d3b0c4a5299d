"""Importance sampling by failure biasing: hazards are raised until a system first fails.

A hazard raised b times over a gain dH in cumulative hazard multiplies the history's weight, its likelihood
ratio, by exp((b - 1) dH), and by 1/b more if the component then fails.
Heidelberger (1995), Fast simulation of rare events in queueing and reliability models.

With nothing out, hazards are raised to about one failure a mission. While something is out they are raised
further, by a small amount in each window, and most for the components that would bring the system down.
A window is as long as the latest outage has lasted so far. So however long an outage goes on, it adds
only a few windows' worth, and the weights stay bounded.
"""

import math

from dss.engine.kernel.clock import catch_up, next_due, schedule
from dss.engine.kernel.compiler import Record, as_index, compiled
from dss.engine.kernel.importance import find_importance
from dss.engine.kernel.sampling import draw_aged_life, hazard_at, weigh_survival
from dss.engine.layout import NONE

_SECOND_FAILURES = 0.25
"""How many further failures are forced in all of a mission's outages together."""
_EVEN_SHARE = 0.3
"""The part of that which is spread evenly, in case the importance misleads."""
_WORTH_FOLLOWING = 0.01


@compiled
def _hazard_over(sim: Record, node: Record, hours: float) -> float:
    if node.failure_law == NONE or not node.up:
        return 0.0
    law = sim.laws[node.failure_law]
    gained = hazard_at(sim, law, node.age + hours) - hazard_at(sim, law, node.age)
    return float(gained) if 1e-200 < gained < math.inf else 0.0


@compiled
def _boost_for_mission(sim: Record) -> float:
    """Boosts the hazards, half evenly so that no component is overlooked. Returns the outages expected."""
    total = 0.0
    able = 0
    for index in range(sim.n_components):
        node = sim.nodes[index]
        node.nearness = _hazard_over(sim, node, sim.horizon)
        total += node.nearness
        able += node.nearness > 0
    outages = 0.0
    for index in range(sim.n_components):
        node = sim.nodes[index]
        node.boost = 1.0
        if node.nearness > 0:
            node.boost = max((1 / able + node.nearness / total) / 2 / node.nearness, 1.0)
            outages += node.boost * node.nearness
    return max(outages, 1.0)


@compiled
def _boost_for_window(sim: Record, failures: float) -> None:
    """Raises the hazards so that so many failures are expected within the window."""
    for index in range(sim.n_components):
        node = sim.nodes[index]
        node.window_hazard = _hazard_over(sim, node, min(sim.window, sim.horizon))
        node.nearness = min(node.window_hazard + (node.demand_failure if node.duty < 1 else 0.0), 1.0)
    find_importance(sim)
    total = 0.0
    running = 0
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if node.pace > 0 and node.window_hazard > 0:
            total += node.window_hazard * node.importance
            running += 1
    for index in range(sim.n_components):
        node = sim.nodes[index]
        node.is_followed = node.nearness * node.importance > _WORTH_FOLLOWING * total
        if node.pace > 0 and node.window_hazard > 0:
            by_importance = node.window_hazard * node.importance / total if total > 0 else 1 / running
            share = _EVEN_SHARE / running + (1 - _EVEN_SHARE) * by_importance
            node.boost = max(node.boost, failures * share / (node.window_hazard * node.pace))


@compiled
def weigh(sim: Record) -> None:
    """Brings the history's weight up to now."""
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if node.up:
            catch_up(sim, node)
            weigh_survival(sim, node)
    sim.weight = math.exp(sim.log_weight)


@compiled
def _redraw(sim: Record) -> None:
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if node.up:
            draw_aged_life(sim, node)
            schedule(sim, as_index(index), next_due(sim, node))


@compiled
def _open_window(sim: Record) -> None:
    sim.window = math.inf
    latest = 0
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if not node.up and node.failed_as > latest:
            sim.window = max(node.first_window, sim.now - node.since)
            latest = node.failed_as
    schedule(sim, sim.bias_slot, sim.now + sim.window)


@compiled
def set_bias(sim: Record) -> None:
    """After every event: weighs what has passed, and draws each life anew if the boosts must change."""
    weigh(sim)
    unchanged = sim.stamp == sim.biased_stamp and sim.out == sim.biased_out
    if unchanged and sim.due[sim.bias_slot] > sim.now:
        return
    # A failure that brings the system nearer to failing is followed up, less so each time in vain.
    is_nearer = sim.out > sim.biased_out > 0 and sim.nodes[sim.culprit].is_followed
    sim.dead_ends += sim.is_following and not is_nearer
    sim.is_following = is_nearer or (unchanged and sim.is_following)  # a repair may outlast a window
    sim.biased_stamp = sim.stamp
    sim.biased_out = sim.out
    _open_window(sim)
    outages = _boost_for_mission(sim)
    if sim.window < math.inf:
        _boost_for_window(sim, max(_SECOND_FAILURES / outages, sim.is_following / (1 + sim.dead_ends)))
    _redraw(sim)


@compiled
def end_bias_at_failure(sim: Record) -> None:
    """Ends the boosting once a target has failed. A planned stop is no failure, so it goes on then."""
    for number in range(sim.n_watches):
        watch = sim.watches[number]
        if sim.bias and watch.is_target and watch.failures > 0:
            sim.bias = False
            for index in range(sim.n_components):
                sim.nodes[index].boost = 1.0
            schedule(sim, sim.bias_slot, math.inf)
            _redraw(sim)

"""Importance sampling: hazards are raised until the system is first down, and the history is weighted."""

import math

from dss.engine.kernel.clock import catch_up, next_due, schedule
from dss.engine.kernel.compiler import Record, as_index, compiled
from dss.engine.kernel.sampling import draw_aged_life, weigh_survival


@compiled
def set_bias(sim: Record) -> None:
    """While something is out, hazards are raised further, by the same small amount in each window.

    Each window is as long as the latest outage has lasted so far. So however long an outage goes on,
    it adds only a few windows' worth, and the weights stay bounded.
    """
    is_up = sim.nodes[sim.watches[0].node].up
    unchanged = sim.stamp == sim.biased_stamp and sim.out == sim.biased_out
    if is_up and unchanged and sim.due[sim.bias_slot] > sim.now:
        return
    sim.bias, sim.biased_stamp, sim.biased_out = is_up, sim.stamp, sim.out
    sim.window, latest = math.inf, 0
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if is_up and not node.up and node.failed_as > latest:
            sim.window, latest = max(node.first_window, sim.now - node.since), node.failed_as
    schedule(sim, sim.bias_slot, sim.now + sim.window)
    for index in range(sim.n_components):
        node = sim.nodes[index]
        if node.up:
            catch_up(sim, node)
            weigh_survival(sim, node)
            draw_aged_life(sim, node)
            schedule(sim, as_index(index), next_due(sim, node))
    if not is_up:
        sim.weight = math.exp(sim.log_weight)

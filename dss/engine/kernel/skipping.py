"""Tells from a history's first random numbers that it need not be run. No result changes by that."""

import numpy as np

from dss.engine.kernel.compiler import Record, as_int, compiled
from dss.engine.kernel.sampling import GOLDEN, exponential, uniform

_DRAWS_IN_A_STEP = np.uint64(pow(int(GOLDEN), -1, 2**64))
"""The inverse of GOLDEN, by which a stream moves at each variate: a movement times this is their number."""


@compiled
def spares_the_screened(sim: Record, key: np.uint64) -> bool:
    """Whether all the components that a comparison varies outlast the mission, in every variant."""
    for link in range(sim.first_screened, sim.end_screened):
        node = sim.nodes[sim.indices[link]]
        node.stream = key + node.salt
        if exponential(node) < node.screen_hazard:
            return False
    return True


@compiled
def _would_pass_quietly(node: Record) -> bool:
    """Whether it outlasts the quiet history's running, and answers each of its demands."""
    if node.first_life <= node.quiet_age * (1 + 1e-9):
        return False
    stream = node.stream
    node.stream = node.first_stream
    answered = 0
    while answered < node.quiet_demands and uniform(node) >= node.demand_failure:
        answered += 1
    node.stream = stream
    return bool(answered == node.quiet_demands)


@compiled
def will_be_quiet(sim: Record) -> bool:
    """Whether nothing will fail in a history just started. All such histories of a network are alike."""
    is_quiet = sim.knows_quiet
    for index in range(sim.n_components):
        node = sim.nodes[index]
        node.first_life = node.life
        node.first_stream = node.stream
        is_quiet = is_quiet and _would_pass_quietly(node)
    return bool(is_quiet)


@compiled
def learn_if_quiet(sim: Record, events: int) -> None:
    """Keeps a finished history in which nothing stopped, to stand for all such from now on."""
    is_quiet = sim.stamp == 0
    for number in range(sim.n_watches):
        is_quiet &= sim.watches[number].failures == 0 and sim.watches[number].downtime == 0
    for index in range(sim.n_components if is_quiet else 0):
        node = sim.nodes[index]
        node.quiet_age = node.age + (sim.horizon - node.since) * node.pace
        node.quiet_demands = as_int((node.stream - node.first_stream) * _DRAWS_IN_A_STEP)
        is_quiet = is_quiet and node.life == node.first_life and _would_pass_quietly(node)
    sim.knows_quiet = is_quiet
    sim.quiet_events = events

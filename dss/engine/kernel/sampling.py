"""Random streams, and inverse-transform sampling of times through the cumulative hazard H.

A unit of age a fails at the age H^-1(H(a) + E), with E a standard exponential variate.
Asmussen and Glynn (2007), Stochastic Simulation: Algorithms and Analysis.
"""

import math

import numpy as np

from dss.descriptions import Array
from dss.engine.kernel.compiler import Record, as_index, as_int, compiled, inlined
from dss.engine.layout import NONE, STEP_SHIFT, TABLE_FIRST, TABLE_SIZE

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_STEP_MASK = (1 << STEP_SHIFT) - 1
_LEAST_HAZARD = float(np.int64(TABLE_FIRST << STEP_SHIFT).view(np.float64))


@inlined
def mix(bits: np.uint64) -> np.uint64:
    """The SplitMix64 output function."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(node: Record) -> float:
    """A uniform variate from the node's own random stream, which no change to another node disturbs."""
    node.stream += GOLDEN
    return float((as_int(mix(node.stream) >> np.uint64(12)) + 0.5) * 2.0**-52)


def _ziggurat() -> Array:
    """The right edges of 256 stacked boxes of equal area that cover exp(-x), after Marsaglia and Tsang."""
    tail = 7.697117470131050
    edges = [tail + 1, tail]
    while len(edges) < 256:
        edges.append(-math.log(math.exp(-edges[-1]) + (tail + 1) * math.exp(-tail) / edges[-1]))
    return np.array([*edges, 0.0])


_EDGES = _ziggurat()


@compiled
def _exponential_at_edge(node: Record, box: int, value: float) -> float:
    if box == 0:
        return float(_EDGES[1] - math.log(uniform(node)))
    low = math.exp(-_EDGES[box])
    high = math.exp(-_EDGES[box + 1])
    if low + uniform(node) * (high - low) < math.exp(-value):
        return value
    return -math.log(uniform(node))  # a rejected draw starts afresh, and any exact method will do


@inlined
def exponential(node: Record) -> float:
    """A standard exponential variate. Nearly 98% need no logarithm, which took a quarter of the loop."""
    node.stream += GOLDEN
    bits = mix(node.stream)
    box = as_index(bits & np.uint64(255))
    value = (as_int(bits >> np.uint64(12)) + 0.5) * 2.0**-52 * _EDGES[box]
    return float(value if value < _EDGES[box + 1] else _exponential_at_edge(node, box, value))


@inlined
def chance(sim: Record, node: Record, probability: float) -> bool:
    if probability <= 0:
        return False
    if not sim.bias:
        return uniform(node) < probability
    # Each chance is raised less than the one before, so that late ones are still reached.
    sim.chances += 1
    raised = max(probability, 0.15 / sim.chances)
    happens = uniform(node) < raised
    ratio = probability / raised if happens else (1 - probability) / (1 - raised)
    sim.log_weight += math.log(ratio)
    return bool(happens)


@inlined
def age_at(sim: Record, law: Record, hazard: float) -> float:
    if law.power == 1:
        return float(law.location + law.scale * hazard)
    if law.table == NONE:
        return float(law.location + law.scale * hazard**law.power)
    # A float's own bits give its place in the table, with no logarithm or search.
    bits = as_int(np.float64(max(hazard, _LEAST_HAZARD)).view(np.int64))
    step = min((bits >> STEP_SHIFT) - TABLE_FIRST, TABLE_SIZE - 2)
    share = (bits - ((step + TABLE_FIRST) << STEP_SHIFT)) * (1 / (_STEP_MASK + 1))
    row = as_index(law.table + step)
    return float(sim.floats[row] + share * (sim.floats[row + 1] - sim.floats[row]))


@compiled
def hazard_at(sim: Record, law: Record, age: float) -> float:
    """The cumulative hazard at an age: the inverse of `age_at`."""
    if law.table == NONE:
        if age <= law.location or law.scale == 0:
            return 0.0
        return float(((age - law.location) / law.scale) ** (1 / law.power))
    if age <= sim.floats[law.table]:
        return 0.0
    low = 0
    high = TABLE_SIZE - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if sim.floats[law.table + middle] < age:
            low = middle
        else:
            high = middle
    first = sim.floats[law.table + low]
    last = sim.floats[law.table + high]
    share = min((age - first) / (last - first), 1.0)
    bits = ((low + TABLE_FIRST) << STEP_SHIFT) + int(share * _STEP_MASK)
    return float(np.int64(bits).view(np.float64))


@inlined
def draw(sim: Record, node: Record, law: int) -> float:
    return age_at(sim, sim.laws[law], exponential(node))


@compiled
def draw_aged_life(sim: Record, node: Record) -> None:
    """Draws the age at which a component will fail, given that it has lasted to its present age."""
    if node.failure_law == NONE:
        node.life = math.inf
        return
    law = sim.laws[node.failure_law]
    node.hazard_at_draw = hazard_at(sim, law, node.age)
    node.life = max(age_at(sim, law, node.hazard_at_draw + exponential(node) / node.boost), node.age)


@compiled
def weigh_survival(sim: Record, node: Record) -> None:
    """Adds the likelihood ratio of having lasted, under a boosted hazard, since it was last weighed."""
    if node.boost != 1:
        reached = hazard_at(sim, sim.laws[node.failure_law], node.age)
        sim.log_weight += (node.boost - 1) * (reached - node.hazard_at_draw)
        node.hazard_at_draw = reached

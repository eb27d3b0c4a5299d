"""The importance function that steers importance sampling: a rare-event form of Birnbaum's importance.

A member's is its block's, times the sum over each r other working members of the product of their chances of
failing soon, where r is the block's reserves. A poor figure costs speed, and never biases the result.
Rausand and Høyland (2004), System Reliability Theory.
"""

from dss.engine.kernel.compiler import Record, compiled
from dss.engine.layout import MAX_DEPTH, NONE

_FEW_MEMBERS = 64


@compiled
def _ways(sim: Record, block: Record, failures: int, without: int) -> float:
    """The sum, over every choice of so many working members, of the product of their nearness."""
    if failures >= MAX_DEPTH:
        return 0.0
    sim.ways[0] = 1.0
    for count in range(1, failures + 1):
        sim.ways[count] = 0.0
    for link in range(block.first_child, block.end_child if failures else block.first_child):
        member = sim.nodes[sim.members[link].member]
        if member.up and link != without:
            for count in range(failures, 0, -1):
                sim.ways[count] += sim.ways[count - 1] * member.nearness
    return float(sim.ways[failures])


@compiled
def find_importance(sim: Record) -> None:
    """Sets importances from each component's `nearness`, its chance of failing soon. A network's are even."""
    for index in range(sim.n_nodes):
        sim.nodes[index].importance = 1.0 if sim.dynamic else 0.0
    if sim.dynamic:
        return
    for index in range(sim.n_components, sim.n_nodes):  # members come before their blocks
        block = sim.nodes[index]
        if block.up:
            block.nearness = min(_ways(sim, block, int(block.count - block.need) + 1, NONE), 1.0)
    for number in range(sim.n_watches):
        if sim.watches[number].is_target:
            sim.nodes[sim.watches[number].node].importance = 1.0
    for index in range(sim.n_nodes - 1, sim.n_components - 1, -1):
        block = sim.nodes[index]
        if not block.up or block.importance == 0:
            continue
        reserves = int(block.count - block.need)
        others = _ways(sim, block, reserves, NONE)
        for link in range(block.first_child, block.end_child):
            if block.end_child - block.first_child <= _FEW_MEMBERS:
                others = _ways(sim, block, reserves, link)
            sim.nodes[sim.members[link].member].importance += block.importance * min(others, 1.0)

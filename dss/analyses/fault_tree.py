"""Which combinations of failures bring the system down, and which components matter most?"""

import math
from dataclasses import dataclass, field
from itertools import islice

from dss.analyses.diagram import FALSE, TRUE, Diagram, count_paths, likeliest_paths
from dss.model.fault_tree import FaultTree


@dataclass(frozen=True)
class CutSet:
    events: list[str]
    probability: float


@dataclass(frozen=True)
class StateRow:
    """Events not named make no difference. No two rows can hold at once."""

    failed: list[str]
    working: list[str]
    system_failed: bool
    probability: float


@dataclass(frozen=True)
class Importance:
    name: str
    probability: float
    birnbaum: float
    fussell_vesely: float | None
    risk_achievement: float | None
    risk_reduction: float | None
    """Infinite where the top event cannot happen without this one."""


@dataclass(frozen=True)
class TreeResult:
    name: str
    top: str
    hours: float | None
    probability: float
    cut_set_count: int
    cut_sets: list[CutSet]
    state_count: int
    states: list[StateRow]
    importance: list[Importance]
    notes: list[str]
    tree: FaultTree = field(repr=False)
    method: str = "exact, by binary decision diagram"


def _importance(diagram: Diagram, chances: dict[str, float], top: float) -> list[Importance]:
    rows = []
    for name, slope in diagram.birnbaum(chances).items():
        chance = chances[name]
        if not top:
            rows.append(Importance(name, chance, slope, None, None, None))
            continue
        without = top - chance * slope
        if without < 1e-6 * top:  # the subtraction has lost its digits
            without = diagram.given(chances, name, False)
        reduction = top / without if without else math.inf
        rows.append(
            Importance(name, chance, slope, chance * slope / top, 1 + (1 - chance) * slope / top, reduction)
        )
    return sorted(rows, key=lambda row: (-round(row.fussell_vesely or 0, 12), row.name))


def solve(tree: FaultTree, most: int = 100) -> TreeResult:
    diagram = Diagram(tree)
    chances = {name: tree.events[name] for name in diagram.events}
    top = float(diagram.probability(chances))
    root, sets = diagram.cut_sets()
    cut_sets = likeliest_paths(root, sets, {name: (1.0, chance) for name, chance in chances.items()})
    both = (FALSE, TRUE)
    states = likeliest_paths(diagram.root, diagram.nodes, {n: (1 - c, c) for n, c in chances.items()}, both)
    notes = list(tree.notes)
    if any(gate.kind in ("not", "xor") for gate in tree.gates.values()):
        notes.append(
            "The tree has NOT or XOR gates. The probability is exact; cut sets list failed events only."
        )
    return TreeResult(
        name=tree.name,
        top=tree.top,
        hours=tree.hours,
        probability=top,
        cut_set_count=count_paths(root, sets),
        cut_sets=[
            CutSet(sorted(e for e, failed in steps if failed), p) for p, steps, _ in islice(cut_sets, most)
        ],
        state_count=count_paths(diagram.root, diagram.nodes, both),
        states=[
            StateRow(
                [e for e, failed in steps if failed], [e for e, failed in steps if not failed], end == TRUE, p
            )
            for p, steps, end in islice(states, most)
        ],
        importance=_importance(diagram, chances, top),
        notes=notes,
        tree=tree,
    )

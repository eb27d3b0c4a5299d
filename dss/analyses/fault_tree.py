"""Fault tree analysis: the top event's probability P, its minimal cut sets, and importance measures.

Birnbaum B = dP/dq, Fussell-Vesely q B / P, risk achievement P(q = 1) / P, and risk reduction P / P(q = 0).
Rausand and Høyland (2004), System Reliability Theory.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from dss.analyses.diagram import FALSE, TRUE, Bdd, count_paths, likeliest_paths, within_budget
from dss.model.gates import FaultTree


@dataclass(frozen=True)
class CutSet:
    """A minimal cut set: failures that together stop the system, none of which can be left out."""

    events: list[str]
    probability: float


@dataclass(frozen=True)
class StateRow:
    """A state of the system, in which events not named make no difference. No two rows can hold at once."""

    failed: list[str]
    working: list[str]
    system_failed: bool
    probability: float


@dataclass(frozen=True)
class Importance:
    """How much one event matters to the top event, by the usual measures."""

    name: str
    probability: float
    birnbaum: float
    fussell_vesely: float | None
    risk_achievement: float | None
    risk_reduction: float | None
    """The risk reduction worth, which is infinite where the top event cannot happen without this one."""


@dataclass(frozen=True)
class TreeResult:
    """A fault tree's exact probability, its likeliest cut sets, and its weak points."""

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


def _importance(built: Bdd, chances: dict[str, float], top: float) -> list[Importance]:
    rows = []
    for name, slope in built.diagram.birnbaum(chances).items():
        chance = chances[name]
        if not top:
            rows.append(Importance(name, chance, slope, None, None, None))
            continue
        without = top - chance * slope
        if without < 1e-6 * top:  # the subtraction has lost its digits
            without = built.without(name, chances)
        rows.append(
            Importance(
                name=name,
                probability=chance,
                birnbaum=slope,
                fussell_vesely=chance * slope / top,
                risk_achievement=1 + (1 - chance) * slope / top,
                risk_reduction=top / without if without else math.inf,
            )
        )
    return sorted(rows, key=lambda row: (-round(row.fussell_vesely or 0, 12), row.name))


def _solved(most: int, tree: FaultTree, events: Sequence[str]) -> TreeResult:
    built = Bdd(tree, events)
    chances = {name: tree.events[name] for name in events}
    top = float(built.diagram.probability(chances))
    sets = built.cut_sets()
    cut_sets = likeliest_paths(sets, {name: (1.0, chance) for name, chance in chances.items()})
    either_way = {name: (1 - chance, chance) for name, chance in chances.items()}
    states = likeliest_paths(built.diagram, either_way, (FALSE, TRUE))
    notes = list(tree.notes)
    if any(gate.kind in ("not", "xor") for gate in tree.gates.values()):
        notes.append(
            "The tree has NOT or XOR gates. The probability is exact, and a combination lists failures only."
        )
    return TreeResult(
        name=tree.name,
        top=tree.top,
        hours=tree.hours,
        probability=top,
        cut_set_count=count_paths(sets),
        cut_sets=[CutSet(sorted(path.events(True)), path.weight) for path in islice(cut_sets, most)],
        state_count=count_paths(built.diagram, (FALSE, TRUE)),
        states=[
            StateRow(path.events(True), path.events(False), path.node == TRUE, path.weight)
            for path in islice(states, most)
        ],
        importance=_importance(built, chances, top),
        notes=notes,
        tree=tree,
    )


def solve(tree: FaultTree, most: int = 100) -> TreeResult:
    """Solves a tree, with its `most` likeliest cut sets and states. One over its budget is refused."""
    return within_budget(partial(_solved, most), tree)

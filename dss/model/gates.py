"""A fault tree as plain values. It imports little, so that a process that solves one starts quickly."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from dss.errors import InputError

Node = TypeVar("Node")


def inputs_first(
    roots: Iterable[Node], inputs: Mapping[Node, Iterable[Node]]
) -> tuple[list[Node], list[Node]]:
    """The roots and all that feeds them, depth first and each after its inputs; and where loops close."""
    done: dict[Node, None] = {}
    loops = []
    for root in roots:
        path = {} if root in done else {root: iter(inputs.get(root, ()))}
        while path:
            node = next(path[next(reversed(path))], None)
            if node is None:
                done[path.popitem()[0]] = None
            elif node in path:
                loops.append(node)
            elif node not in done:
                path[node] = iter(inputs.get(node, ()))
    return list(done), loops


@dataclass(frozen=True)
class Gate:
    kind: str
    """The gate's operator: and, or, atleast, not, xor, true or false."""
    inputs: tuple[str, ...] = ()
    least: int = 0


@dataclass(frozen=True)
class FaultTree:
    name: str
    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, float]
    hours: float | None = None
    notes: list[str] = field(default_factory=list)

    def bottom_up(self) -> list[str]:
        """Every event and gate under the top, each after its inputs, in depth-first order."""
        order, loops = inputs_first([self.top], {name: gate.inputs for name, gate in self.gates.items()})
        if loops:
            raise InputError(f"the gate '{loops[0]}' is among its own inputs. Break that cycle.")
        return order

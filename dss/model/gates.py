"""A fault tree as plain values. It imports little, so that a process that solves one starts quickly."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dss.errors import InputError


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
        done: dict[str, None] = {}
        path = {self.top: iter(self.gates[self.top].inputs if self.top in self.gates else ())}
        while path:
            name = next(path[next(reversed(path))], None)
            if name is None:
                done[path.popitem()[0]] = None
            elif name in path:
                raise InputError(f"the gate '{name}' is among its own inputs. Break that cycle.")
            elif name not in done:
                path[name] = iter(self.gates[name].inputs if name in self.gates else ())
        return list(done)

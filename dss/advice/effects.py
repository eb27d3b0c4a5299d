"""What one breakdown does to the ship, given what stands behind the unit, by Monte Carlo simulation.

It is a ratio estimate: a branch's stops and hours lost, over its breakdowns in the same simulated months.
Zio (2013), The Monte Carlo Simulation Method for System Reliability and Risk Analysis.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dss.analyses.ship_risk import TOWED_HOURS
from dss.engine.layout import MAX_WATCHES
from dss.engine.running import Run
from dss.engine.whole_ship import run_criteria
from dss.model.structure import Structure
from dss.model.system import Item, System
from dss.ship.passage import USUAL_DAYS

_HISTORIES = 100_000
_MOST_BRANCHES = 12


@dataclass(frozen=True)
class Effect:
    """The mean effect of one breakdown."""

    stops: float = 0.0
    """The share of them that stop the ship."""
    hours: float = 0.0
    """The ship's hours lost for each."""


def _branches(structure: Structure, name: str) -> list[str]:
    """The parts under a block that each must work."""
    group = structure.groups.get(name)
    if not group or group.need < len(group.members):
        return [name]
    return [branch for member in group.members for branch in _branches(structure, member)]


def _in_the_long_run(system: System) -> System:
    """The system in a usual month with nothing wrong, and with a criterion for each branch after its top."""
    system = replace(system.all_in_service().with_items(Item.when_sound), hours=24 * USUAL_DAYS)
    if system.model.is_dynamic:
        return system
    top = next(iter(system.structure.criteria.values()))
    branches = _branches(system.structure, top)
    names = [top, *branches] if len(branches) <= _MOST_BRANCHES else [top]
    return replace(system, structure=replace(system.structure, criteria={name: name for name in names}))


def _in_batches(systems: Sequence[System]) -> Iterator[list[System]]:
    """The systems in batches of as many as one run can watch."""
    batch: list[System] = []
    for system in systems:
        if sum(len(each.structure.criteria) or 1 for each in (*batch, system)) >= MAX_WATCHES:
            yield batch
            batch = []
        batch.append(system)
    if batch:
        yield batch


def _watched(system: System) -> list[list[str]]:
    """The components under each criterion."""
    structure = system.structure
    return [structure.under(name) for name in structure.criteria.values()] or [[i.name for i in system.items]]


def breakdown_effects(systems: Sequence[System], run: Run) -> list[dict[str, Effect]]:
    """Each system's effects by component. A branch's losses are shared evenly among its breakdowns."""
    found = []
    for batch in _in_batches([_in_the_long_run(system) for system in systems]):
        tally = run_criteria(batch, replace(run, histories=_HISTORIES))
        breakdowns = iter(tally.breakdowns)
        row = 0
        for system in batch:
            counts = {item.name: next(breakdowns) for item in system.items}
            effects: dict[str, Effect] = {}
            for names in _watched(system):  # a branch comes after the top, and takes its place
                total = sum(counts[name] for name in names) or 1.0
                hours = tally.short_hours[row].sum() + TOWED_HOURS * tally.lasting[row].sum()
                effects |= dict.fromkeys(names, Effect(min(tally.stops[row] / total, 1.0), hours / total))
                row += 1
            found.append(effects)
    return found

"""The fault tree of a block diagram: a k-out-of-n block is a gate that fails when n - k + 1 members do."""

import math

from dss.errors import InputError, suggest
from dss.model.gates import FaultTree, Gate
from dss.model.system import System


def static_limits(system: System) -> list[str]:
    """What makes a fault tree only approximate for this system, even with nothing repaired."""
    items = system.items
    found = {
        "standby members are taken to age as if running": any(
            group.kind == "standby" for group in system.structure.groups.values()
        ),
        "preventive renewal is left out": any(item.maintenance.renews for item in items),
        "tests of idle units are left out": any(item.duty.test_every < math.inf for item in items),
        "a unit that starts out of service is taken to stay out": any(item.duty.out_until for item in items),
        "a common cause is given the mean hazard of its group": bool(system.common_causes),
    }
    return [limit for limit, applies in found.items() if applies]


def tree_of(system: System, hours: float | None = None, criterion: str | None = None) -> FaultTree:
    """A system's tree. An event is a component failing within `hours` of its present age, with no repair."""
    if system.model.is_dynamic:
        raise InputError(
            "a network or process depends on the order of events, so it has no fault tree. Simulate it."
        )
    criteria = system.structure.criteria
    hours = system.hours if hours is None else hours
    if criterion is not None and criterion not in criteria:
        raise InputError(f"there is no criterion '{criterion}'. {suggest(criterion, criteria)}")
    hazards = {}
    for item in system.items:
        hazards[item.name] = -math.log1p(-min(item.chance_of_failing(hours * item.duty.load), 1 - 1e-16))
    causes: dict[str, dict[str, float]] = {name: {} for name in hazards}
    for group, members in system.common_causes.items():
        beta = system.model.common_causes[group].beta
        shared = -math.expm1(-beta * sum(hazards[member] for member in members) / len(members))
        for member in members:
            hazards[member] *= 1 - beta
            causes[member][f"common cause: {group}"] = shared
    in_standby: set[str] = set()
    for name, block in reversed(system.structure.groups.items()):
        if block.kind == "standby" or name in in_standby:
            is_any = name in in_standby or name in system.turns
            in_standby.update(block.members if is_any else block.members[block.need :])
    events = {name: -math.expm1(-hazard) for name, hazard in hazards.items()}
    events |= {item.name: 1.0 for item in system.items if item.duty.out_until}
    gates = {}
    stands_for = {}
    for item in system.items:
        if item.written.demand_failure and item.name in in_standby:
            causes[item.name][f"{item.name} fails to start"] = item.written.demand_failure
        if causes[item.name]:
            events |= causes[item.name]
            stands_for[item.name] = f"{item.name} is lost"
            gates[stands_for[item.name]] = Gate("or", (item.name, *causes[item.name]))
    for name, block in system.structure.groups.items():
        least = len(block.members) - block.need + 1
        inputs = tuple(stands_for.get(m, m) for m in block.members)
        gates[name] = Gate(
            "or" if least == 1 else "and" if least == len(inputs) else "atleast", inputs, least
        )
    notes = list(system.notes)
    if any(item.repair for item in system.items):
        notes.append(
            "The tree counts no repair, so it also ignores the crew and spares. "
            "With repair the chance is lower: the simulation gives that figure."
        )
    if any(item.samples for item in system.items):
        notes.append(
            "Each chance is the mean of what the log allows. Units of one type are better or worse together, "
            "which the simulation counts and the tree does not."
        )
    limits = static_limits(system)
    if limits:
        notes.append(f"This static answer is an approximation: {'; '.join(limits)}.")
    top = criteria[criterion] if criterion else system.structure.top
    return FaultTree(system.model.name, stands_for.get(top, top), gates, events, hours, notes)

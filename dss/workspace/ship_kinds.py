"""Gathers a ship's equipment type by type, from her systems, her register and what is stated."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from dss.analyses.advice.effects import Effect
from dss.analyses.advice.kinds import EquipmentType, Member
from dss.analyses.critical import groups_with_reserve
from dss.descriptions import ComponentType
from dss.files import slug
from dss.model.life import Life
from dss.model.system import System
from dss.ship import routines
from dss.ship.fleet import UnitRecord
from dss.ship.routines import USUAL_OVERHAUL, USUAL_REPAIR, Effort
from dss.workspace.snapshot import Snapshot

_USUAL_WARNING_DAYS = 20


def _is_required(unit: UnitRecord, known: Snapshot) -> bool:
    has_test_rule = known.logs.proposer.group_for(unit).longest_test_hours is not None
    return has_test_rule or known.logs.naming.is_statutory(unit.name)


def members_of(system: System, effects: Mapping[str, Effect], known: Snapshot) -> list[Member]:
    """Those of its components that can fail."""
    logs = known.logs
    units = logs.proposer.units_of(system.model)
    around = groups_with_reserve(system.structure)
    members = []
    for item in (item for item in system.items if item.failure):
        unit = units.get(item.name)
        group = around.get(item.name)
        on_duty = group.need / len(group.members) if group and group.kind == "standby" else 1.0
        members.append(
            Member(
                item=item,
                system=system,
                unit=unit,
                hours_per_day=logs.equipment.uses[unit.key].hours if unit else 24 * on_duty,
                effect=effects.get(item.name, Effect()),
                group=group,
                is_for_safety=bool(unit and _is_required(unit, known)),
            )
        )
    return members


def _usual(effort: Effort, given: Mapping[str, float], job: str) -> Effort:
    return Effort(
        man_hours=given.get(f"{job}_man_hours", effort.man_hours),
        hours=given.get(f"{job}_hours", effort.hours),
        cost=given.get(f"{job}_cost", effort.cost),
    )


def _kind(name: str, members: Sequence[Member], known: Snapshot) -> EquipmentType:
    logs = known.logs
    usual = known.catalog.find(ComponentType, name) or logs.naming.component_type(name)
    given = usual.effort if usual else {}
    estimate = logs.estimates.of_type(logs.type_named(name) or name)
    aboard = [member.unit for member in members if member.unit]
    overhauls = logs.jobs_done(name, "overhaul")
    use = fmean(member.hours_per_day for member in members)
    has_history = any(
        logs.events(name, unit.vessel or "") and logs.equipment.fleet.has_history(unit.vessel)
        for unit in aboard[:1]
    )
    history = logs.equipment.fleet.history_periods.get(slug(aboard[0].vessel)) if aboard else None
    stated = known.facts_of(name)
    overhaul = routines.effort_of(overhauls, _usual(USUAL_OVERHAUL, given, "overhaul"))
    if stated.overhaul_cost:
        overhaul = replace(overhaul, cost=stated.overhaul_cost, cost_is_assumed=False)
    delay = (usual.inspection or {}).get("delay") if usual else None
    warning_hours = _USUAL_WARNING_DAYS * use
    if delay:
        warning_hours = Life.read(delay, known.catalog).mean * math.log(2)  # the median, were it exponential
    return EquipmentType(
        name=name,
        members=members,
        interval=routines.overhaul_interval(
            aboard, overhauls, use, estimate.pool.habits.overhaul_hours if estimate else None
        ),
        routine=routines.inspection_routine(aboard, use, history, logs.naming),
        repair=routines.effort_of(logs.jobs_done(name, "failure"), _usual(USUAL_REPAIR, given, "repair")),
        overhaul=overhaul,
        stated=stated,
        usual_warning_hours=warning_hours,
        estimate=estimate,
        is_logged=has_history or not any(member.item.follows_log for member in members),
    )


def kinds_of(members: Sequence[Member], known: Snapshot) -> list[EquipmentType]:
    """A unit that is in two systems counts once, in the first."""
    by_type = defaultdict(list)
    seen = set()
    for member in members:
        if not member.unit or member.unit.key not in seen:
            by_type[member.unit.type if member.unit else member.item.kind].append(member)
        if member.unit:
            seen.add(member.unit.key)
    return [_kind(name, alike, known) for name, alike in by_type.items()]

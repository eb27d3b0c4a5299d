"""Gathers a ship's equipment type by type, from her systems and her register."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from statistics import fmean

from dss.analyses.critical import groups_with_reserve
from dss.analyses.failure_rates import FailureRateModel, Failures
from dss.analyses.installed import InstalledType, Member
from dss.analyses.part_estimates import PartEstimates
from dss.analyses.series import Series
from dss.model.system import Item, System
from dss.ship.routines import WITH_THE_UNIT, Interval, overhaul_interval
from dss.ship.unit_record import UnitRecord
from dss.workspace.logs import Logs
from dss.workspace.models import ModelFile
from dss.workspace.ship_layouts import Layouts
from dss.workspace.snapshot import Snapshot

_LOOSE_AT_ONCE = 500
"""A system has a limit on its components, and a log with no vessels may have any number of units."""


def _is_required(unit: UnitRecord, logs: Logs) -> bool:
    has_test_rule = logs.proposer.group_for(unit).longest_test_hours is not None
    return has_test_rule or logs.naming.is_statutory(unit.name)


def _failure_rate(item: Item, unit: UnitRecord | None, hours_per_day: float, logs: Logs) -> Series:
    """The component's own failure model and policies, with what the log shows of its unit's present state."""
    if unit and item.is_by_parts:
        policy = item.maintenance
        return logs.estimates.series(unit).renewed(
            policy.renew_at_age, policy.renew_every * hours_per_day / 24
        )
    model = FailureRateModel.of(unit.name if unit else item.name, item, hours_per_day)
    estimate = logs.estimates.of_type(unit.type) if unit else None
    if not (unit and estimate):
        return Series(model)
    trouble = estimate.of_unit(unit.key) if item.follows_log or item.keeps_failing else None
    return Series(
        replace(model, since_overhaul=estimate.latest[unit.key].ends_since_overhaul, trouble=trouble)
    )


def _members(system: System, logs: Logs) -> Iterator[Member]:
    """The components of a system that can fail."""
    units = logs.proposer.units_of(system.model)
    around = groups_with_reserve(system.structure)
    for item in (item for item in system.items if item.failure):
        unit = units.get(item.name)
        group = around.get(item.name)
        on_duty = group.need / len(group.members) if group and group.kind == "standby" else 1.0
        hours_per_day = logs.equipment.uses[unit.key].hours if unit else 24 * on_duty
        yield Member(
            item=item,
            system=system,
            unit=unit,
            hours_per_day=hours_per_day,
            group=group,
            is_for_safety=bool(unit and _is_required(unit, logs)),
            failure_rate=_failure_rate(item, unit, hours_per_day, logs),
        )


def _loose_systems(units: Sequence[UnitRecord], known: Snapshot) -> Iterator[System]:
    """Each type among some units as a system that serves nothing, so that its failures count."""
    for first in range(0, len(units), _LOOSE_AT_ONCE):
        for document in known.logs.proposer.loose_systems(units[first : first + _LOOSE_AT_ONCE]):
            yield ModelFile(document["name"], "", (document,)).system(known.evidence)


def _year_ahead(members: Sequence[Member], interval: Interval | None) -> Callable[[], list[Failures]]:
    hours = interval.hours if interval else None
    return cache(lambda: [each.failure_rate.failures(each.hours_a_year, hours) for each in members])


def _installed_parts(
    name: str, members: Sequence[Member], overhaul: Interval | None, parts: PartEstimates
) -> Iterator[InstalledType]:
    """Each part that has a life of its own. One with no interval of its own has the unit's."""
    for part, estimate in parts.parts.items():
        positions = [
            replace(member, failure_rate=Series(life.model))
            for member in members
            for life in member.failure_rate.parts
            if life.part == part
        ]
        assert positions[0].unit
        with_the_unit = overhaul and replace(overhaul, source=WITH_THE_UNIT)
        interval = parts.interval(positions[0].unit, part) or with_the_unit
        year_ahead = _year_ahead(positions, interval)
        yield InstalledType(name, positions, interval, estimate, year_ahead, parts.records.name_of(part), ())


def _installed_type(name: str, members: Sequence[Member], logs: Logs) -> InstalledType:
    estimate = logs.estimates.of_type(logs.type_named(name) or name)
    interval = overhaul_interval(
        aboard=[member.unit for member in members if member.unit],
        done=logs.jobs_done(name, "overhaul"),
        hours_per_day=fmean(member.hours_per_day for member in members),
        logged_hours=estimate.pool.habits.overhaul_hours if estimate else None,
        lists=logs.naming.lists,
    )
    whole = InstalledType(name, members, interval, estimate, _year_ahead(members, interval), "", ())
    by_parts = [member.unit for member in members if member.unit and member.failure_rate.parts]
    if not by_parts:
        return whole
    parts = logs.estimates.parts_of(by_parts[0])
    return replace(whole, estimate=parts.rest, parts=list(_installed_parts(name, members, interval, parts)))


def _installed_types(layouts: Layouts, vessel: str) -> list[InstalledType]:
    logs = layouts.known.logs
    systems = layouts.resolved(layouts.of(vessel)).systems.values()
    serving_first = sorted(systems, key=lambda system: not system.model.serves)
    placed = {unit.key for system in systems for unit in logs.proposer.units_of(system.model).values()}
    others = [unit for unit in logs.equipment.units(vessel) if not (unit.key in placed or unit.is_retired)]
    loose = list(filter(logs.has_failure_rate, others))
    by_type = defaultdict(list)
    seen = set()
    for system in chain(serving_first, _loose_systems(loose, layouts.known)):
        for member in _members(system, logs):
            if not member.unit:
                by_type[member.item.kind].append(member)
            elif member.unit.key not in seen:
                by_type[member.unit.type].append(member)
                seen.add(member.unit.key)
    return [_installed_type(name, members, logs) for name, members in by_type.items()]


def installed_types(layouts: Layouts, vessel: str) -> list[InstalledType]:
    """A vessel's equipment by type. A unit that is in two systems counts once, in the first."""
    hers = replace(layouts.of_vessel(vessel), known=layouts.known.records)
    return layouts.known.cache.memoize(_installed_types, hers, vessel)

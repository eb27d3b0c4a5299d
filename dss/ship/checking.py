"""Turns a fleet's records, as imported, into checked ones: the only kind that anything else may use."""

import datetime as dt
from dataclasses import replace

from dss.model.events import Event
from dss.ship.counters import CounterCheck, CounterLog
from dss.ship.fleet import Fleet
from dss.ship.job_checks import JobCheck, built_on, counters_beyond_their_jobs
from dss.ship.names import Naming
from dss.ship.periods import Period
from dss.ship.severity import SeverityJudge, is_corrective
from dss.ship.unit_record import UnitRecord

_MANY_REPAIRS = 20
_LONG_IN_USE = dt.timedelta(365)
_LONG_SILENCE = dt.timedelta(150)
_GAPS_MISSED = 10
"""A silence of so many of its usual gaps between repairs is no chance."""


def checked(fleet: Fleet) -> Fleet:
    """The fleet with impossible readings and cells set aside, and its minor jobs told from breakdowns.

    Each unit keeps the slips that were found.
    """
    naming = fleet.register.naming
    lists = naming.lists
    judge = SeverityJudge((event for unit in fleet.units.values() for event in unit.events), naming)
    units = {}
    for vessel in fleet.vessels:
        aboard = fleet.aboard(vessel)
        built = built_on(job for unit in aboard for job in unit.listed_jobs)
        counter_check = CounterCheck(fleet.sheets, lists, built)
        for unit in aboard:
            log = counter_check.log_of(unit.events, counters_beyond_their_jobs(unit.listed_jobs))
            sound = _checked_unit(unit, JobCheck(built, log, lists), naming)
            events = [judge.judged(e, unit.name) if e.event == "failure" else e for e in sound.events]
            stated = fleet.register.defect_states(unit.vessel, unit.name)
            remarks = naming.remarks.beside(sound.listed_jobs, stated)
            sound = replace(sound, events=events, remarks=remarks)
            units[unit.key] = _with_silences(sound, fleet.history_periods.get(unit.key.vessel), naming)
    return replace(fleet, units={key: units[key] for key in fleet.units})


def _with_silences(unit: UnitRecord, logged: Period | None, naming: Naming) -> UnitRecord:
    """Notes where a unit came late or has gone. A ship keeps her listed units, and her known machinery."""
    repairs = sorted({event.date.date() for event in unit.events if event.date and is_corrective(event)})
    is_kept = bool(unit.listed_jobs) or naming.component_type(unit.type) is not None
    if is_kept or not logged or len(repairs) < _MANY_REPAIRS or repairs[-1] - repairs[0] < _LONG_IN_USE:
        return replace(unit, first_heard=None, last_heard=None)
    days = [event.date.date() for event in unit.events if event.date]
    first_gap = (repairs[_MANY_REPAIRS - 1] - repairs[0]) / _MANY_REPAIRS
    last_gap = (repairs[-1] - repairs[-_MANY_REPAIRS]) / _MANY_REPAIRS
    came_late = min(days) - logged.start > max(_LONG_SILENCE, _GAPS_MISSED * first_gap)
    has_gone = logged.end - max(days) > max(_LONG_SILENCE, _GAPS_MISSED * last_gap)
    return replace(
        unit,
        first_heard=min(days) - first_gap if came_late else None,
        last_heard=max(days) if has_gone else None,
    )


def _checked_unit(unit: UnitRecord, check: JobCheck, naming: Naming) -> UnitRecord:
    jobs = []
    slips = list(check.counters.slips)
    for listed in unit.listed_jobs:
        job, found = check.checked(listed)
        is_of_a_part = job.event == "overhaul" and cylinder_in(job.full_title, unit.name, naming)
        jobs.append(job._replace(event="service") if is_of_a_part else job)
        slips += found
    return replace(
        unit,
        events=_with_cylinders(_checked_events(unit.events, check.counters), unit.name, naming),
        listed_jobs=jobs,
        readings=check.counters.readings,
        built=check.built,
        slips=slips,
    )


def _checked_events(events: list[Event], log: CounterLog) -> list[Event]:
    """The events less the readings set aside. A job of a history stays, without its hours if a slip."""
    if not (log.set_aside or log.meter_changes):
        return events
    set_aside = set(map(id, log.set_aside))
    kept = []
    for event in events:
        if id(event) not in set_aside or _may_start_a_new_counter(event, log):
            kept.append(event)
        elif event.event != "reading":
            kept.append(event._replace(hours=None))
    if not any(change.is_certain for change in log.meter_changes):
        return kept
    return [_carried_on(event, log) for event in kept]


def _may_start_a_new_counter(event: Event, log: CounterLog) -> bool:
    """Whether it is a history's last job, with hours that fall. Fits take the time before it as unknown."""
    if event.event == "reading" or not (log.readings and event.date) or event.hours is None:
        return False
    return event.date >= log.readings[-1].moment and event.hours < log.readings[-1].hours


def _carried_on(event: Event, log: CounterLog) -> Event:
    if event.date is None or event.hours is None:
        return event
    return event._replace(hours=log.carried_on(event.hours, event.date.date()))


def cylinder_in(title: str, unit: str, naming: Naming) -> str:
    """The numbered part that a job's title names, such as 'Cylinder No.3' for 'No.3 unit overhaul'."""
    found = naming.part_in(title, unit)
    return found.name if found and found.position and not naming.part_in(unit, unit) else ""


def _with_cylinders(events: list[Event], unit: str, naming: Naming) -> list[Event]:
    """Gives each overhaul the cylinder in its title, as overhauling one does not renew the engine."""
    titles = {event.title for event in events if event.event == "overhaul" and not event.part}
    parts = {title: cylinder_in(title, unit, naming) for title in titles}
    if not any(parts.values()):
        return events
    return [
        event._replace(part=parts[event.title]) if event.event == "overhaul" and not event.part else event
        for event in events
    ]

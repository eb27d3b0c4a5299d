"""The work that a ship has before her: jobs due, overhauls by her history, and repairs."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from dss.advice.equipment import EquipmentType
from dss.analyses.equipment import Equipment
from dss.analyses.installed import Member
from dss.analyses.jobs_due import jobs_of
from dss.files import words
from dss.ship.due_dates import Running
from dss.ship.fleet import Fleet, UnitRecord
from dss.ship.routines import Effort, effort_of_job

FIND_THE_CAUSE_DAYS = 7
REPAIR = "Repair"


class Origin(StrEnum):
    """Why a task is on the work list."""

    JOB_LIST = "job list"
    HISTORY = "history"
    """An overhaul that falls due by the interval in her history."""
    SHORTENED = "shortened"
    """An overhaul at the shorter interval that is advised."""
    DEFECT = "defect"
    KEEPS_FAILING = "keeps failing"


@dataclass(frozen=True)
class Task:
    """One job on one unit, and when it is due."""

    unit: str
    code: str
    title: str
    origin: Origin
    due: dt.date
    effort: Effort
    identity: str
    """Tells it from her other tasks, and stays the same when its date moves."""
    member: Member = field(repr=False)
    is_overhaul: bool = False
    ends_outage: bool = False
    is_overdue: bool = False
    """Whether her files show it as overdue. One that fell due after them may have been done."""
    due_is_assumed: bool = False
    interval_hours: float | None = None
    interval_days: float | None = None
    """Its interval at the unit's daily use, if it goes by running hours."""
    defect: str = ""
    """The defect in the words of her defect list."""
    is_minor: bool = False
    """A defect that cannot stop its unit, or a job that prevents no breakdown."""
    is_ruled: bool = False
    """Whether it concerns a survey or a protective device."""
    needs_surveyor: bool = False
    cannot_wait: bool = False
    """Whether it goes to her next call, whatever its date."""


def _listed(
    member: Member, unit: UnitRecord, of_type: EquipmentType, equipment: Equipment, day: dt.date
) -> Iterator[Task]:
    naming = equipment.fleet.register.naming
    alike: Counter[str] = Counter()
    for job, due in zip(unit.jobs, jobs_of(unit, equipment, day), strict=True):
        identity = f"{due.code} {words(job.part)} {words(job.title)}"
        alike[identity] += 1
        if not due.due or due.is_routine:
            continue
        is_whole = naming.is_whole(job.part)
        yield Task(
            unit=unit.name,
            code=due.code or unit.code,
            title=job.title if is_whole else f"{job.part}: {job.title}",
            origin=Origin.JOB_LIST,
            due=due.due,
            effort=effort_of_job(job, unit, of_type.efforts, naming),
            identity=f"{identity} {alike[identity]}",
            member=member,
            is_overhaul=job.event == "overhaul" and is_whole,
            is_overdue=due.overdue_when_listed,
            due_is_assumed=due.due_is_assumed,
            interval_hours=job.interval_hours,
            interval_days=job.days_between(member.hours_per_day),
            is_minor=naming.titles.is_cosmetic_job(job.title),
            is_ruled=naming.titles.is_ruled(f"{job.part} {job.title}"),
            needs_surveyor=naming.titles.is_survey(job.title),
        )


def overhaul_at(
    hours: float, origin: Origin, member: Member, of_type: EquipmentType, equipment: Equipment
) -> Task | None:
    """A unit's next overhaul at an interval, or None if its time since the last one is not known."""
    unit = member.unit
    age = equipment.age(unit) if unit else None
    if not (unit and age and age.as_of) or age.since_overhaul is None:
        return None
    running = Running(None, age.as_of, member.hours_per_day)
    return Task(
        unit=unit.name,
        code=unit.code,
        title="Overhaul",
        origin=origin,
        due=running.day_after(age.as_of, hours - age.since_overhaul),
        effort=of_type.efforts.overhaul,
        identity="overhaul",
        member=member,
        is_overhaul=True,
        is_overdue=origin == Origin.HISTORY and age.since_overhaul > hours,
        due_is_assumed=equipment.uses[unit.key].is_assumed,
        interval_hours=hours,
    )


def _repairs(
    member: Member, unit: UnitRecord, of_type: EquipmentType, fleet: Fleet, day: dt.date
) -> Iterator[Task]:
    usual = Task(unit.name, unit.code, "", Origin.DEFECT, day, of_type.efforts.repair, "", member)
    titles = fleet.register.naming.titles
    for defect in unit.defects:
        if defect.was_open_on(day):
            is_minor = fleet.is_minor(unit, defect)
            is_ruled = titles.is_ruled(defect.description) and not (is_minor or defect.out_of_service)
            target = defect.target or day
            is_undated = defect.target is None or defect.target < day
            yield replace(
                usual,
                effort=of_type.efforts.service if is_minor else of_type.efforts.repair,
                is_minor=is_minor,
                is_ruled=is_ruled,
                needs_surveyor=titles.is_survey(defect.description),
                cannot_wait=(is_undated or member.is_for_safety) if defect.out_of_service else is_ruled,
                title=f"{REPAIR} ({defect.description})" if defect.description else REPAIR,
                defect=defect.description,
                due=min(target, day) if is_ruled else target,
                identity=f"defect {defect.key}",
                ends_outage=defect.out_of_service,
                is_overdue=defect.target is not None and defect.target < day,
                due_is_assumed=defect.target is None,
            )
    if member.item.keeps_failing:
        due = day + dt.timedelta(FIND_THE_CAUSE_DAYS)
        title = "Open up, and find why it keeps failing"
        yield replace(usual, title=title, origin=Origin.KEEPS_FAILING, due=due, identity="find the cause")


def _of_unit(member: Member, of_type: EquipmentType, equipment: Equipment, day: dt.date) -> Iterator[Task]:
    unit = member.unit
    if not unit:
        return
    yield from _listed(member, unit, of_type, equipment, day)
    if of_type.interval and not any(job.event == "overhaul" for job in unit.jobs):
        yield from filter(
            None, [overhaul_at(of_type.interval.hours, Origin.HISTORY, member, of_type, equipment)]
        )
    yield from _repairs(member, unit, of_type, equipment.fleet, day)


def open_tasks(types: Sequence[EquipmentType], equipment: Equipment, day: dt.date) -> list[Task]:
    """Every unit's tasks, the soonest due first."""
    tasks = [
        task
        for of_type in types
        for member in of_type.members
        for task in _of_unit(member, of_type, equipment, day)
    ]
    return sorted(tasks, key=lambda task: task.due)

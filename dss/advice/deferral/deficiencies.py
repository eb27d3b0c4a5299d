"""What is wrong with a ship's units: outages, defects, repeated failures and overdue jobs."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum

from dss.advice.context import ShipContext
from dss.advice.tasks import Origin, Task
from dss.errors import InputError, suggest
from dss.files import words


class DeficiencyType(StrEnum):
    """What is wrong with a unit, the gravest first."""

    OUT = "out of service"
    KEEPS_FAILING = "keeps failing"
    DEFECT = "defect"
    OVERHAUL = "overhaul overdue"
    JOB = "job overdue"
    MINOR = "minor defect"


@dataclass(frozen=True)
class Deficiency:
    """One thing that is wrong with a unit."""

    type: DeficiencyType
    unit: str
    title: str = ""
    due: dt.date | None = None
    interval_days: float | None = None
    """The interval of an overdue job."""
    is_cosmetic: bool = False
    """Whether an overdue job, such as painting, prevents no breakdown."""
    is_ruled: bool = False
    """Whether a job or a defect concerns a survey or a protective device."""

    @property
    def can_be_counted(self) -> bool:
        """Whether what it puts at risk is a breakdown of its unit."""
        return not (self.type == DeficiencyType.MINOR or self.is_cosmetic or self.is_ruled)


def deficiency_of(task: Task) -> Deficiency | None:
    """What is wrong until a task is done, if anything."""
    if task.origin == Origin.DEFECT:
        kind = DeficiencyType.MINOR if task.is_minor else DeficiencyType.DEFECT
        kind = DeficiencyType.OUT if task.ends_outage else kind
        return Deficiency(kind, task.unit, task.defect, task.due, is_ruled=task.is_ruled)
    if task.origin == Origin.KEEPS_FAILING:
        return Deficiency(DeficiencyType.KEEPS_FAILING, task.unit)
    if not task.is_overdue:
        return None
    if task.is_overhaul:
        return Deficiency(DeficiencyType.OVERHAUL, task.unit, task.title, task.due)
    job = (task.unit, task.title, task.due, task.interval_days)
    return Deficiency(DeficiencyType.JOB, *job, is_cosmetic=task.is_minor, is_ruled=task.is_ruled)


def deficiencies(ship: ShipContext) -> list[Deficiency]:
    """All that is wrong: the gravest type first, and within a type what a breakdown costs her most."""
    tasks = sorted(ship.tasks, key=lambda task: (-ship.hours_lost(task.unit), not task.member.is_for_safety))
    found = list(dict.fromkeys(filter(None, map(deficiency_of, tasks))))
    titles = ship.known.logs.naming.titles
    for job in (job for job in ship.jobs if job.overdue_when_listed and job.is_routine):
        by_words = (titles.is_cosmetic_job(job.title), titles.is_ruled(f"{job.part} {job.title}"))
        found.append(
            Deficiency(DeficiencyType.JOB, job.unit, job.title, job.due, job.interval_days, *by_words)
        )
    return sorted(found, key=lambda each: (list(DeficiencyType).index(each.type), not each.is_ruled))


def deficiency_named(ship: ShipContext, unit: str, title: str | None) -> Deficiency:
    """A unit's gravest deficiency, or one by words of its title. With none, its being taken out."""
    name = ship.equipment.fleet.register.require(ship.vessel, unit)
    own = [each for each in ship.once(deficiencies) if each.unit == name]
    if title is None:
        return own[0] if own else Deficiency(DeficiencyType.OUT, name)
    for each in own:
        if set(words(title).split()) <= set(words(each.title).split()):
            return each
    cure = suggest(title, [each.title for each in own if each.title])
    raise InputError(f"{name} has no open defect or overdue job '{title}'. {cure}")

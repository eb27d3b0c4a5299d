"""What is wrong with a ship's units: outages, defects, repeated failures and overdue work."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from dss.advice.context import ShipContext
from dss.advice.packages import BY_RULE
from dss.advice.tasks import Origin, Task, task_of
from dss.analyses.planned_jobs import PlannedJob
from dss.descriptions import Importance
from dss.errors import InputError, suggest
from dss.files import words
from dss.ship.defects import RemarkDefect


class DeficiencyType(StrEnum):
    """What is wrong with a unit, the gravest first."""

    OUT = "out of service"
    KEEPS_FAILING = "keeps failing"
    DEFECT = "defect"
    OVERHAUL = "overhaul"
    JOB = "job"
    MINOR = "minor defect"


@dataclass(frozen=True)
class Deficiency:
    """One thing that is wrong with a unit, or would be if it were put off."""

    type: DeficiencyType
    unit: str
    title: str = ""
    due: dt.date | None = None
    interval_days: float | None = None
    """The interval of a job, at its unit's daily use."""
    is_cosmetic: bool = False
    """Whether a job, such as painting, prevents no breakdown."""
    importance: Importance = "routine"
    reason: str = ""
    """Why it matters, if its kind of job says."""
    codes: tuple[str, ...] = ()
    is_sample: bool = False
    """Whether the job is only to take a sample."""

    @property
    def is_ruled(self) -> bool:
        """Whether a rule or a life limit governs it."""
        return self.importance in BY_RULE and self.type != DeficiencyType.MINOR

    @property
    def can_be_counted(self) -> bool:
        """Whether what it puts at risk is a breakdown of its unit."""
        is_other_risk = self.is_ruled and bool(self.reason) and self.type != DeficiencyType.OUT
        return not (self.type == DeficiencyType.MINOR or self.is_cosmetic or self.is_sample or is_other_risk)


def if_put_off(task: Task) -> Deficiency:
    """What is wrong while a task is left undone past its time."""
    if task.origin == Origin.KEEPS_FAILING:
        return Deficiency(DeficiencyType.KEEPS_FAILING, task.unit, importance=task.importance)
    if task.defect:
        kind = DeficiencyType.MINOR if task.is_minor else DeficiencyType.DEFECT
        codes = task.defect.codes if isinstance(task.defect, RemarkDefect) else (task.defect.number,)
        return Deficiency(
            type=DeficiencyType.OUT if task.ends_outage else kind,
            unit=task.unit,
            title=task.defect.description,
            due=task.due,
            importance=task.importance,
            reason=task.reason,
            codes=codes,
        )
    assert task.package
    use = task.member.hours_per_day if task.member else 24
    return Deficiency(
        type=DeficiencyType.OVERHAUL if task.package.is_overhaul else DeficiencyType.JOB,
        unit=task.unit,
        title=task.title,
        due=task.due,
        interval_days=task.package.main.listed.days_between(use),
        is_cosmetic=task.is_minor,
        importance=task.importance,
        reason=task.reason,
        codes=tuple(task.package.codes),
        is_sample=all(
            "sample" in job.traits.works and not job.traits.needs_parts for job in task.package.jobs
        ),
    )


def deficiency_of(task: Task) -> Deficiency | None:
    """What is wrong until a task is done, if anything."""
    return if_put_off(task) if task.is_overdue or not task.package else None


def deficiencies(
    ship: ShipContext, is_wanted: Callable[[Deficiency], bool] = lambda each: True
) -> list[Deficiency]:
    """All that is wrong: the gravest type first, and within a type what a breakdown costs her most."""
    found = list(filter(is_wanted, dict.fromkeys(filter(None, map(deficiency_of, ship.tasks)))))
    found.sort(key=lambda each: (-ship.hours_lost(each.unit), not ship.is_for_safety(each.unit)))
    return sorted(found, key=lambda each: (list(DeficiencyType).index(each.type), not each.is_ruled))


def deficiency_if_out(ship: ShipContext, unit: str) -> Deficiency:
    """What would be wrong if a unit were taken out of service."""
    if unit not in ship.packers:
        return Deficiency(DeficiencyType.OUT, unit)
    traits = ship.known.logs.job_types.of_defect(unit, "")
    return Deficiency(DeficiencyType.OUT, unit, importance=ship.packers[unit].importance_by(traits))


def doubts(ship: ShipContext) -> dict[str, str]:
    """A unit that cannot be relied on -> why, in words that follow its name."""
    found: dict[str, str] = {}
    for each in ship.once(deficiencies):
        if each.type in (DeficiencyType.OUT, DeficiencyType.KEEPS_FAILING):
            found.setdefault(each.unit, "is out of service" if each.type == DeficiencyType.OUT else each.type)
        elif each.type == DeficiencyType.DEFECT:
            found.setdefault(each.unit, "has an open defect")
    for package in sorted(ship.packages, key=lambda each: -each.effort.man_hours):
        if package.is_late and (package.is_overhaul or package.importance == "life-limited"):
            found.setdefault(package.unit, f"is late with its {package.work}")
    return found


def _of_job(job: PlannedJob, unit: str, ship: ShipContext) -> Deficiency:
    """A job of an overhaul waits with all of it, since they are one opening-up. Any other is on its own."""
    in_a_package = (task for task in ship.tasks if task.package and job in task.package.jobs)
    task = next(in_a_package, None)
    packer = ship.packers[unit]
    is_its_own_matter = packer.importance_of(job) in BY_RULE or job.traits.is_cosmetic
    if task and task.package and task.package.is_overhaul and not is_its_own_matter:
        return if_put_off(task)
    if not job.due.due:
        raise InputError(f"'{job.listed.full_title}' of {unit} has no due date, so nothing would be put off.")
    member = ship.members[unit][0] if unit in ship.members else None
    return if_put_off(task_of(packer.package([job]), member))


def deficiency_named(ship: ShipContext, unit: str, job: str | None) -> Deficiency:
    """A unit's gravest deficiency, or one by a job's code or words. With none, its being taken out."""
    name = ship.equipment.fleet.register.require(ship.vessel, unit)
    own = [each for each in ship.once(deficiencies) if each.unit == name]
    if job is None:
        graver = (DeficiencyType.OUT, DeficiencyType.KEEPS_FAILING)
        own.sort(key=lambda each: (each.type not in graver, not each.is_ruled))
        return own[0] if own else deficiency_if_out(ship, name)
    asked = words(job)
    repairs = [each for each in own if each.type not in (DeficiencyType.JOB, DeficiencyType.OVERHAUL)]
    planned = sorted(ship.jobs_of(name) if name in ship.units else [], key=lambda each: not each.due.overdue)
    coded = next((each for each in planned if words(each.due.code) == asked), None)
    of_its_remark = next((each for each in repairs if asked in map(words, each.codes)), None)
    if of_its_remark and not (coded and coded.due.overdue):
        return of_its_remark
    if coded:
        return _of_job(coded, name, ship)

    def is_asked(title: str) -> bool:
        return set(asked.split()) <= set(words(title).split())

    named = [each for each in own if is_asked(each.title)]
    named += [
        _of_job(each, name, ship) for each in planned if each.due.due and is_asked(each.listed.full_title)
    ]
    if named:
        late = [each for each in named if each.due and each.due <= ship.on]
        return min(late or named, key=lambda each: not each.is_ruled)  # of several, the strictest
    cure = suggest(job, [each.title for each in own if each.title])
    raise InputError(
        f"{name} has no open defect or job '{job}'. Give a job's code, or words of its title. {cure}"
    )

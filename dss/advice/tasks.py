"""The work that a ship has before her: her packages, overhauls by her history, and repairs."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from dss.advice.package_titles import interval_in_words
from dss.advice.packages import BY_RULE, Package, Packer
from dss.analyses.equipment import Equipment
from dss.analyses.installed import InstalledType, Member
from dss.analyses.jobs_due import due_job
from dss.analyses.planned_jobs import PlannedJob
from dss.descriptions import Importance
from dss.ship.defects import Defect, RemarkDefect
from dss.ship.due_dates import Running
from dss.ship.job_types import Traits
from dss.ship.jobs import Job
from dss.ship.routines import Effort
from dss.ship.use_spread import spread_of
from dss.workspace.logs import Logs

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
    """One package or repair on one unit, and when it is due."""

    unit: str
    code: str
    title: str
    origin: Origin
    due: dt.date
    effort: Effort
    identity: str
    """Tells it from her other tasks, and stays the same when its date moves."""
    member: Member | None = field(repr=False)
    """Its unit's place in a system, if it has a failure rate."""
    package: Package | None = field(default=None, repr=False)
    defect: Defect | None = None
    importance: Importance = "routine"
    reason: str = ""
    """Why it matters, if its kind of job says."""
    is_overhaul: bool = False
    """Whether it is of the whole unit."""
    ends_outage: bool = False
    is_overdue: bool = False
    """Whether her files show it as overdue. One that fell due after them may have been done."""
    due_is_assumed: bool = False
    is_minor: bool = False
    """A defect that cannot stop its unit, or a job that prevents no breakdown."""
    needs_surveyor: bool = False
    cannot_wait: bool = False
    """Whether it goes to her next call, whatever its date."""
    is_for_deck: bool = False
    """Whether the deck crew does it."""

    @property
    def engine_man_hours(self) -> float:
        """What it takes of the engine department's hands."""
        return 0.0 if self.is_for_deck else self.effort.man_hours

    @property
    def is_open(self) -> bool:
        """Whether something is late or wrong already."""
        return self.is_overdue or not self.package

    @property
    def has_expired(self) -> bool:
        """Whether it is to renew something that a remark shows as past its date."""
        return isinstance(self.defect, RemarkDefect) and self.defect.has_expired

    @property
    def is_ruled(self) -> bool:
        """Whether a rule or a life limit governs it."""
        return self.importance in BY_RULE and not self.is_minor


def overhaul_at(hours: float, packer: Packer, equipment: Equipment, day: dt.date) -> Package | None:
    """A unit's next overhaul at an interval, or None if its time since the last one is not known."""
    unit = packer.unit
    age = equipment.age(unit)
    if not (age and age.as_of) or age.since_overhaul is None:
        return None
    use = equipment.uses[unit.key]
    job = Job(
        vessel=unit.vessel,
        unit=unit.name,
        title="Overhaul",
        event="overhaul",
        interval_hours=hours,
        last_done_hours=0.0,
        as_of=age.as_of,
    )
    running = Running(age.since_overhaul, age.as_of, use.hours)
    due = due_job(job, None, running, use.is_assumed, day, spread_of(unit, use))
    planned = PlannedJob(job, due, Traits(frozenset({"overhaul"})), is_whole_overhaul=True)
    return packer.package([planned]) if due.due else None


def overhauls_by_history(
    installed: InstalledType, packers: Mapping[str, Packer], equipment: Equipment, day: dt.date
) -> Iterator[Package]:
    """The overhauls of a type's units whose job list has none, at the interval that the history shows."""
    for unit in filter(None, (member.unit for member in installed.members)):
        is_listed = any(job.event == "overhaul" for job in unit.jobs)
        if installed.interval and unit.name in packers and not is_listed:
            yield from filter(
                None, [overhaul_at(installed.interval.hours, packers[unit.name], equipment, day)]
            )


def task_of(package: Package, member: Member | None) -> Task:
    """A package as a task."""
    main = package.main
    what = "overhaul" if main.is_whole_overhaul else package.wording
    return Task(
        unit=package.unit,
        code=main.due.code,
        title=package.title,
        origin=Origin.JOB_LIST if main.listed.sheet else Origin.HISTORY,
        due=package.due,
        effort=package.effort,
        identity=f"{main.due.code} {what} {main.due.position} {interval_in_words(main.listed)}",
        member=member,
        package=package,
        importance=package.importance,
        reason=package.reason,
        is_overhaul=main.is_whole_overhaul,
        is_overdue=package.is_late,
        due_is_assumed=main.due.due_is_assumed,
        is_minor=package.is_cosmetic,
        needs_surveyor=package.is_survey,
    )


def _repair(defect: Defect, packer: Packer, member: Member | None, logs: Logs) -> Task:
    unit = packer.unit
    day = packer.on
    part = defect.part if isinstance(defect, RemarkDefect) else ""
    traits = logs.job_types.of_defect(unit.name, f"{part} {defect.description}")
    has_expired = isinstance(defect, RemarkDefect) and defect.has_expired
    importance = packer.importance_by(traits)
    is_minor = logs.equipment.fleet.is_minor(unit, defect) and not (traits.concern or has_expired)
    work = "Renew" if has_expired else REPAIR
    reason = traits.concern.reason if traits.concern else ""
    is_urgent = importance in BY_RULE and bool(traits.concern) and not defect.out_of_service
    target = defect.target or day
    is_undated = defect.target is None or defect.target < day
    is_for_safety = bool(member and member.is_for_safety)
    efforts = packer.sizer.usual
    return Task(
        unit=unit.name,
        code=defect.number or unit.code,
        title=f"{work} ({defect.description})" if defect.description else work,
        origin=Origin.DEFECT,
        due=min(target, day) if is_urgent else target,
        effort=efforts.service if is_minor or has_expired else efforts.repair,
        identity=f"defect {defect.key}",
        member=member,
        defect=defect,
        importance=importance,
        reason="It is past its expiry date." if has_expired else reason,
        ends_outage=defect.out_of_service,
        is_overdue=defect.target is not None and defect.target < day,
        due_is_assumed=defect.target is None,
        is_minor=is_minor,
        needs_surveyor="survey" in traits.works,
        cannot_wait=(is_undated or is_for_safety) if defect.out_of_service else is_urgent,
    )


def repairs_of(packer: Packer, member: Member | None, logs: Logs) -> Iterator[Task]:
    """A task for each of a unit's open defects, and one if it keeps failing."""
    unit = packer.unit
    for defect in unit.defects:
        if defect.was_open_on(packer.on):
            yield _repair(defect, packer, member, logs)
    if member and member.item.keeps_failing:
        yield Task(
            unit=unit.name,
            code=unit.code,
            title="Open up, and find why it keeps failing",
            origin=Origin.KEEPS_FAILING,
            due=packer.on + dt.timedelta(FIND_THE_CAUSE_DAYS),
            effort=packer.sizer.usual.repair,
            identity="find the cause",
            member=member,
            importance=packer.usual_importance,
        )

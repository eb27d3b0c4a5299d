"""Which planned jobs are overdue on a day, and when the others fall due."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from dss.analyses.equipment import Equipment, last_counter
from dss.files import words
from dss.ship.due_dates import Running, due_date, hours_left
from dss.ship.editions import DoneJob
from dss.ship.jobs import ROUTINE_DAYS, Job, JobState
from dss.ship.parts import PartAt
from dss.ship.unit_record import UnitRecord
from dss.ship.use_spread import UseSpread, spread_of

SOON_DAYS = 30
_FORESEEABLE_DAYS = 11_000
"""How far ahead a due date is given: about a ship's whole life."""
_WORK = ("failure", "overhaul", "service", "inspection")


@dataclass(slots=True)
class DueJob:
    """A planned job, and when it falls due at its unit's real use. Freezing it would triple its cost."""

    vessel: str
    unit: str
    part: str
    position: int | None
    """Which cylinder, or which one of several like parts."""
    code: str
    title: str
    interval: str
    interval_hours: float | None
    interval_days: float | None
    last_done: dt.date | None
    last_done_hours: float | None
    hours_left: float | None
    due: dt.date | None
    due_from: dt.date | None
    due_to: dt.date | None
    """The range of `due`, by how her use has varied. By the calendar it is the one day."""
    due_is_assumed: bool
    """Whether it goes by running hours at a daily use that is itself assumed."""
    overdue: bool
    overdue_when_listed: bool
    """Whether it was overdue when its list was made. One that fell due later may have been done since."""
    listed_on: dt.date | None
    days_late: int | None
    is_daily_or_weekly: bool
    state: str
    """The job's state: planned, postponed or inactive. A postponed job's due date is its new one."""
    remark: str

    @property
    def is_late_routine(self) -> bool:
        """Whether it is among the overdue jobs that are counted apart."""
        return self.overdue and self.is_daily_or_weekly

    @property
    def is_routine(self) -> bool:
        """Whether it comes round at least monthly, and so needs no planning from ashore."""
        return self.interval_days is not None and self.interval_days <= ROUTINE_DAYS


@dataclass(frozen=True)
class Backlog:
    """How a vessel keeps up with her jobs."""

    jobs: int
    overdue: int
    overdue_routines: int
    """The daily and weekly jobs among those overdue."""
    overdue_when_listed: int
    done_lately: int
    """The jobs done in the 30 days before the list was made."""
    due_soon: int
    postponed: int
    listed_on: dt.date | None
    first_list_to_come: dt.date | None
    """The date of her first list, where none had been made by the day. What was overdue is then unknown."""

    @property
    def overdue_others(self) -> int:
        """The number overdue, without the daily and weekly routines."""
        return self.overdue - self.overdue_routines

    @property
    def share_overdue(self) -> float | None:
        """The overdue share of the jobs due when the list was made: those overdue then or done lately."""
        due = self.overdue_when_listed + self.done_lately
        return self.overdue_when_listed / due if due else None


def _running(job: Job, unit: UnitRecord, equipment: Equipment, day: dt.date) -> Running:
    """How a unit runs, by its latest counter unless the job's own list has a later one."""
    use = equipment.uses[unit.key].hours
    counter = last_counter(unit)
    if counter and counter.read_on and (job.counter is None or not job.as_of or counter.read_on > job.as_of):
        return Running(counter.hours, counter.read_on, use, unit.readings)
    if job.counter is None and counter:
        return Running(counter.hours, job.as_of or day, use)
    return Running(job.counter, job.as_of or day, use, unit.readings)


def _due_jobs(
    jobs: Sequence[Job], unit: UnitRecord, equipment: Equipment, day: dt.date, with_ranges: bool = True
) -> list[DueJob]:
    naming = equipment.fleet.register.naming
    by_list = {(job.as_of, job.counter): job for job in jobs}
    running = {key: _running(job, unit, equipment, day) for key, job in by_list.items()}
    is_assumed = bool(jobs) and equipment.uses[unit.key].is_assumed
    goes_by_hours = with_ranges and any(job.interval_hours for job in jobs)
    spread = spread_of(unit, equipment.uses[unit.key]) if goes_by_hours else None
    found = []
    for job in jobs:
        part = naming.part_of_job(job.part, job.title, unit.name)
        found.append(due_job(job, part, running[job.as_of, job.counter], is_assumed, day, spread))
    return found


def jobs_of(unit: UnitRecord, equipment: Equipment, day: dt.date, with_ranges: bool = True) -> list[DueJob]:
    """When each of a unit's jobs falls due, in the order of its own jobs, which are those that apply."""
    return _due_jobs(unit.jobs, unit, equipment, day, with_ranges)


def jobs_due(
    equipment: Equipment, day: dt.date, vessel: str | None = None, with_ranges: bool = True
) -> list[DueJob]:
    """The planned jobs, the soonest due first. Inactive ones come last, with no due date."""
    found = []
    for unit in equipment.units(vessel):
        inactive = [job for job in unit.listed_jobs if job.state == JobState.INACTIVE]
        found += _due_jobs([*unit.jobs, *inactive], unit, equipment, day, with_ranges)
    return sorted(found, key=lambda job: (job.vessel.casefold(), job.due or dt.date.max))


def _due_range(job: Job, running: Running, due: dt.date, spread: UseSpread) -> tuple[dt.date, dt.date]:
    """The earliest and the latest due date: at the most and the least use that is likely until then."""
    uses = spread.over(abs((due - running.read_on).days))
    dates = [due, *(due_date(job, running._replace(hours_per_day=use)) or due for use in uses)]
    return min(dates), max(dates)


def due_job(
    job: Job,
    part: PartAt | None,
    running: Running,
    use_is_assumed: bool,
    day: dt.date,
    spread: UseSpread | None = None,
) -> DueJob:
    """When one job falls due, as seen on a day."""
    due = due_date(job, running)
    if due and not job.interval_days and job.interval_hours and (due - day).days > _FORESEEABLE_DAYS:
        due = None  # its unit all but stands still
    has_tolerance = job.tolerance_days or job.tolerance_hours
    last_day = (due_date(job, running, with_tolerance=True) if has_tolerance else due) or dt.date.max
    if job.listed_overdue and last_day == job.as_of:  # her list counts the day itself as too late
        last_day -= dt.timedelta(1)
    left = hours_left(job, running, day)
    by_hours = _due_range(job, running, due, spread) if due and spread and job.interval_hours else None
    due_from, due_to = by_hours or (due, due)
    return DueJob(
        vessel=job.vessel,
        unit=job.unit,
        part=job.part or (part.name if part and part.position else ""),
        position=part.position if part else None,
        code=job.code or job.work_order,
        title=job.title,
        interval=job.interval,
        interval_hours=job.interval_hours,
        interval_days=job.interval_days,
        last_done=job.last_done,
        last_done_hours=job.last_done_hours,
        hours_left=None if left is None else round(left),
        due=due,
        due_from=due_from,
        due_to=due_to,
        due_is_assumed=use_is_assumed and job.interval_hours is not None and job.state == JobState.PLANNED,
        overdue=last_day < day,
        overdue_when_listed=last_day < min(job.as_of or day, day),
        listed_on=job.as_of,
        days_late=(day - due).days if due and last_day < day else None,
        is_daily_or_weekly=job.is_daily_or_weekly,
        state=job.state,
        remark=job.remark,
    )


def is_due_soon(job: DueJob, day: dt.date) -> bool:
    """Whether it falls due within SOON_DAYS of a day."""
    return job.due is not None and 0 <= (job.due - day).days <= SOON_DAYS


def backlog(jobs: Sequence[DueJob], day: dt.date) -> Backlog:
    """How far behind a ship is with her planned jobs."""

    def was_done_lately(job: DueJob) -> bool:
        if job.last_done is None or job.overdue_when_listed:
            return False
        return (min(job.listed_on or day, day) - job.last_done).days <= SOON_DAYS

    first_list = min((job.listed_on or day for job in jobs), default=day)
    return Backlog(
        jobs=len(jobs),
        overdue=sum(job.overdue for job in jobs),
        overdue_routines=sum(job.is_late_routine for job in jobs),
        overdue_when_listed=sum(job.overdue_when_listed for job in jobs),
        done_lately=sum(map(was_done_lately, jobs)),
        due_soon=sum(is_due_soon(job, day) for job in jobs),
        postponed=sum(job.state == JobState.POSTPONED for job in jobs),
        first_list_to_come=first_list if first_list > day else None,
        listed_on=max((job.listed_on for job in jobs if job.listed_on), default=None),
    )


def jobs_done(
    equipment: Equipment, signed_off: Sequence[DoneJob], after: dt.date, vessel: str | None
) -> list[DoneJob]:
    """The jobs that the lists have signed off, with those in the histories that no list shows."""
    done = list(signed_off)
    in_lists = {(job.vessel, job.unit, words(job.title), job.date) for job in signed_off}
    for unit in equipment.units(vessel):
        for event in unit.events:
            day = event.date and event.date.date()
            is_new = day and day > after and (unit.vessel, unit.name, words(event.title), day) not in in_lists
            if day and is_new and event.event in _WORK:
                title = event.title or event.event.capitalize()
                done.append(
                    DoneJob(unit.vessel, unit.name, event.part, event.work_order, title, day, event.hours)
                )
    return sorted(done, key=lambda job: (job.vessel.casefold(), job.date))

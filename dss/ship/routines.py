"""How a ship looks after a type now: her intervals, and what each kind of job takes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from dss.model.events import Event
from dss.ship.fleet import UnitFile
from dss.ship.jobs import Job
from dss.ship.names import Naming

ROUTINE_DAYS = 31
"""A job that comes round this often needs no planning from ashore."""
_LONGEST_ROUTINE_DAYS = 100
_RECENT_JOBS = 12
_FEWEST_JOBS = 4
_HOURS_IN_TITLE = re.compile(r"(\d[\d,. ]{2,6})\s*(?:h|hrs?|hours?|rh)\b", re.IGNORECASE)
_NEAR = 1.35


@dataclass(frozen=True)
class Effort:
    """What one job takes."""

    man_hours: float
    hours: float
    """For which its unit is stopped."""
    cost: float
    """Without the man-hours."""
    hours_are_assumed: bool = True
    cost_is_assumed: bool = True


USUAL_REPAIR = Effort(man_hours=8, hours=6, cost=1500)
USUAL_OVERHAUL = Effort(man_hours=20, hours=12, cost=2500)
_QUICK_LOOK = Effort(man_hours=0.1, hours=0, cost=0)
USUAL_ROUTINE = Effort(man_hours=0.5, hours=0.5, cost=0)
USUAL_JOB = Effort(man_hours=3, hours=2, cost=0)


def effort_of(events: Sequence[Event], usual: Effort) -> Effort:
    """The mean of what the records give. The rest is as usual."""
    man_hours = [event.man_hours for event in events if event.man_hours]
    logged = [event.repair_hours or event.downtime_hours for event in events]
    hours = [each for each in logged if each]
    costs = [event.cost for event in events if event.cost]
    people = usual.man_hours / usual.hours if usual.hours else 1.0
    return Effort(
        man_hours=fmean(man_hours or [people * each for each in hours] or [usual.man_hours]),
        hours=fmean(hours or [each / people for each in man_hours] or [usual.hours]),
        cost=fmean(costs or [usual.cost]),
        hours_are_assumed=not (man_hours or hours),
        cost_is_assumed=not costs,
    )


def effort_of_job(job: Job, unit: UnitFile, overhaul: Effort, naming: Naming) -> Effort:
    """As the list states it, else as the history shows it, else assumed. `overhaul` is its type's."""
    days = job.interval_days or ROUTINE_DAYS + 1
    if job.event == "overhaul" and naming.is_whole(job.part):
        effort = overhaul
    else:
        usual = USUAL_ROUTINE if days <= ROUTINE_DAYS else USUAL_JOB
        if days <= 1:
            usual = _QUICK_LOOK
        effort = effort_of([event for event in unit.events if event.title == job.title], usual)
    if not job.man_hours:
        return effort
    hours = job.man_hours * effort.hours / effort.man_hours if effort.hours_are_assumed else effort.hours
    return Effort(job.man_hours, hours, effort.cost, False, effort.cost_is_assumed)


@dataclass(frozen=True)
class Interval:
    """An overhaul interval in use."""

    hours: float
    """Running hours."""
    source: str
    days: float | None = None
    """If it goes by the calendar."""


def _hours_in_titles(overhauls: Iterable[Event], near: float) -> float | None:
    """The 8,000 of '8000 h overhaul', if the overhauls really come about so often."""
    found = (_HOURS_IN_TITLE.search(event.title) for event in overhauls)
    figures = [float(re.sub(r"\D", "", each[1])) for each in found if each]
    agreeing = Counter(figure for figure in figures if near / _NEAR < figure < near * _NEAR)
    return agreeing.most_common(1)[0][0] if agreeing else None


def overhaul_interval(
    aboard: Sequence[UnitFile], done: Sequence[Event], hours_per_day: float, logged_hours: float | None
) -> Interval | None:
    """From her job list, else from the fleet's overhauls `done`, which come every `logged_hours`."""
    listed = []
    for job in (job for unit in aboard for job in unit.jobs if job.event == "overhaul"):
        days = job.days_between(hours_per_day)
        if days and days == job.interval_days:
            listed.append(Interval(days * hours_per_day, "her job list", days))
        elif job.interval_hours:
            listed.append(Interval(job.interval_hours, "her job list"))
    if listed:
        return min(listed, key=lambda interval: interval.hours)
    if not logged_hours or len(done) < 2:
        return None
    own = [event for event in done if event.vessel == aboard[0].vessel] if aboard else []
    hours = _hours_in_titles(own or done, logged_hours) or float(f"{logged_hours:.2g}")
    return Interval(hours, "the job history" if own else "the other ships' histories")


@dataclass(frozen=True)
class Routine:
    """The regular look that a type gets now."""

    days: float
    title: str
    source: str
    effort: Effort


def _listed_routines(unit: UnitFile, hours_per_day: float, naming: Naming) -> Iterable[Routine]:
    for job in unit.jobs:
        days = job.days_between(hours_per_day)
        if days and job.event == "inspection" and not naming.is_any_test(job.title):
            yield Routine(days, job.title, "her job list", effort_of_job(job, unit, USUAL_OVERHAUL, naming))


def _logged_routines(unit: UnitFile, naming: Naming) -> Iterable[Routine]:
    """Inspections by title, and all together, since a log may word each one differently."""
    looks = [event for event in unit.events if event.event in ("inspection", "defect") and event.date]
    by_title = defaultdict(list)
    for event in looks:
        by_title[event.title].append(event)
    regular = {title: events for title, events in by_title.items() if len(events) >= max(len(looks) / 2, 2)}
    for title, events in (regular or {"": looks}).items():
        days = sorted({event.date.date() for event in events if event.date})[-_RECENT_JOBS:]
        if len(days) >= _FEWEST_JOBS and not naming.is_any_test(title):
            gap = median((later - earlier).days for earlier, later in pairwise(days))
            took = effort_of([event for event in events if event.event == "inspection"], USUAL_ROUTINE)
            yield Routine(gap, title, "the job history", took)


def inspection_routine(aboard: Sequence[UnitFile], hours_per_day: float, naming: Naming) -> Routine | None:
    """The most frequent inspection. A service or a test run is none, and nor is a yearly survey."""
    found = [routine for unit in aboard for routine in _listed_routines(unit, hours_per_day, naming)]
    found = found or [routine for unit in aboard for routine in _logged_routines(unit, naming)]
    found = [routine for routine in found if routine.days <= _LONGEST_ROUTINE_DAYS]
    return min(found, key=lambda routine: routine.days, default=None)

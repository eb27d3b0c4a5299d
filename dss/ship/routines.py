"""How a ship looks after a type now: her intervals, and what each kind of job takes."""

import datetime as dt
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean, median

from dss.model.events import Event
from dss.ship.jobs import Job
from dss.ship.lexicon import Lexicon
from dss.ship.money import Money, logged_costs, mean_cost
from dss.ship.names import Naming
from dss.ship.periods import Period
from dss.ship.unit_record import UnitRecord

_LONGEST_ROUTINE_DAYS = 200
_LONGEST_LOOK_DAYS = 100
_LONGEST_LOOK_HOURS = 1000
"""A listed inspection that comes round more often than these is assumed to be a plain look."""
_MOST_MAN_HOURS_A_LOOK = 2
_MOST_MAN_HOURS_A_ROUND = 0.25
_MISSED_WHEN_STOPPED = 3
_DAYS_WHEN_STOPPED = 120
"""A logged routine has stopped once it is missed so many times running, and for so long."""
_RECENT_JOBS = 12
_FEWEST_JOBS = 4
_NEAR = 1.35
WITH_THE_UNIT = "the unit's overhaul"
"""The source of the interval of a part that has none of its own."""


@dataclass(frozen=True)
class Effort:
    """What one job takes."""

    man_hours: float
    hours: float
    """For which its unit is stopped."""
    cost: tuple[Money, ...] = field(default=(), repr=False)
    """Its parts and services, without the man-hours, as amounts to be converted and added."""
    hours_are_assumed: bool = True
    cost_is_assumed: bool = True

    def of_size(self, man_hours: float) -> "Effort":
        """The effort of a job whose list states its man-hours. A logged stop holds for a like size."""
        times_larger = man_hours / self.man_hours
        is_like_the_logged = not self.hours_are_assumed and times_larger < 2
        hours = self.hours if is_like_the_logged else self.hours * times_larger
        return Effort(man_hours, hours, self.cost, False, self.cost_is_assumed)


@dataclass(frozen=True)
class UsualEfforts:
    """What each kind of job is assumed to take until the files tell."""

    repair: Effort
    overhaul: Effort
    service: Effort
    inspection: Effort
    round: Effort


def effort_of(events: Sequence[Event], usual: Effort) -> Effort:
    """The mean effort of some records. What they do not give is as usual."""
    man_hours = [event.man_hours for event in events if event.man_hours]
    logged = [event.repair_hours or event.downtime_hours for event in events]
    hours = [each for each in logged if each]
    costs = logged_costs(events)
    people = usual.man_hours / usual.hours if usual.hours else 1.0
    return Effort(
        man_hours=fmean(man_hours or [people * each for each in hours] or [usual.man_hours]),
        hours=fmean(hours or [each / people for each in man_hours] or [usual.hours]),
        cost=mean_cost(costs) or usual.cost,
        hours_are_assumed=not (man_hours or hours),
        cost_is_assumed=not costs,
    )


def _usual_effort(job: Job, usual: UsualEfforts, naming: Naming) -> Effort:
    """An inspection's assumed effort, by how often it comes round, and by whether it opens its unit up."""
    days = job.interval_days or math.inf
    if days <= 1:
        return usual.round
    if naming.titles.opens_up(job.title):
        return usual.service
    is_frequent = days <= _LONGEST_LOOK_DAYS or (job.interval_hours or math.inf) <= _LONGEST_LOOK_HOURS
    return usual.inspection if is_frequent else usual.service


def _effort_of_inspection(job: Job, unit: UnitRecord, usual: UsualEfforts, naming: Naming) -> Effort:
    """An inspection's effort: as the list states it, else as the history shows it, else the usual one."""
    done = [event for event in unit.events if event.title == job.title]
    effort = effort_of(done, _usual_effort(job, usual, naming))
    return effort.of_size(job.man_hours) if job.man_hours else effort


@dataclass(frozen=True)
class Interval:
    """An overhaul interval in use."""

    hours: float
    """Running hours."""
    source: str
    days: float | None = None
    """If it goes by the calendar."""


def _hours_in_titles(overhauls: Iterable[Event], near: float, lists: Lexicon) -> float | None:
    """The 8,000 of '8000 h overhaul', if the overhauls really come about so often."""
    hours = re.compile(rf"(\d[\d,. ]{{2,6}})\s*{lists.any_of('hour')}\b", re.IGNORECASE)
    found = (hours.search(lists.english(event.title)) for event in overhauls)
    figures = [float(re.sub(r"\D", "", each[1])) for each in found if each]
    agreeing = Counter(figure for figure in figures if near / _NEAR < figure < near * _NEAR)
    return agreeing.most_common(1)[0][0] if agreeing else None


def listed_interval(jobs: Iterable[Job], hours_per_day: float) -> Interval | None:
    """The shortest interval among some jobs of her list."""
    listed = []
    for job in jobs:
        days = job.days_between(hours_per_day)
        if days and days == job.interval_days:
            listed.append(Interval(days * hours_per_day, "her job list", days))
        elif job.interval_hours:
            listed.append(Interval(job.interval_hours, "her job list"))
    return min(listed, key=lambda interval: interval.hours, default=None)


def overhaul_interval(
    aboard: Sequence[UnitRecord],
    done: Sequence[Event],
    hours_per_day: float,
    logged_hours: float | None,
    lists: Lexicon,
) -> Interval | None:
    """The interval in her job list, else that of the fleet's overhauls `done` every `logged_hours`."""
    jobs = [job for unit in aboard for job in unit.jobs if job.event == "overhaul"]
    listed = listed_interval(jobs, hours_per_day)
    if listed:
        return listed
    if not logged_hours or len(done) < 2:
        return None
    own = [event for event in done if event.vessel == aboard[0].vessel] if aboard else []
    hours = _hours_in_titles(own or done, logged_hours, lists) or float(f"{logged_hours:.2g}")
    return Interval(hours, "the job history" if own else "the other ships' histories")


@dataclass(frozen=True)
class Routine:
    """The regular look that a type gets now."""

    days: float
    title: str
    source: str
    effort: Effort
    is_heavy: bool = False
    """Whether it stops its unit or opens it up, so that nobody would do it more often."""

    @property
    def is_round(self) -> bool:
        """Whether it is a quick daily look, such as the watch takes anyway."""
        return self.days <= 1 and self.effort.man_hours <= _MOST_MAN_HOURS_A_ROUND


def _is_heavy(title: str, man_hours: float, downtime: float, naming: Naming) -> bool:
    takes_long = man_hours > _MOST_MAN_HOURS_A_LOOK or downtime > 1
    return takes_long or naming.titles.opens_up(title)


def _listed_routines(
    unit: UnitRecord, hours_per_day: float, usual: UsualEfforts, naming: Naming
) -> Iterable[Routine]:
    for job in unit.jobs:
        days = job.days_between(hours_per_day)
        if days and job.event == "inspection" and naming.titles.looks_for_faults(job.title):
            effort = _effort_of_inspection(job, unit, usual, naming)
            stops = [event.downtime_hours or 0.0 for event in unit.events if event.title == job.title]
            is_heavy = _is_heavy(job.title, effort.man_hours, median(stops or [0.0]), naming)
            yield Routine(days, job.title, "her job list", effort, is_heavy)


def _kept_up(
    looks: Sequence[Event], title: str, log_ends: dt.date, usual: UsualEfforts, naming: Naming
) -> Routine | None:
    """The routine that these looks make, if they are enough and have not stopped."""
    days = sorted({event.date.date() for event in looks if event.date})[-_RECENT_JOBS:]
    inspections = [event for event in looks if event.event == "inspection"]
    if len(days) < _FEWEST_JOBS or not inspections:
        return None
    gap = median((later - earlier).days for earlier, later in pairwise(days))
    if (log_ends - days[-1]).days > max(_MISSED_WHEN_STOPPED * gap, _DAYS_WHEN_STOPPED):
        return None
    effort = effort_of(inspections, usual.service if naming.titles.opens_up(title) else usual.inspection)
    downtime = median(event.downtime_hours or 0.0 for event in inspections)
    return Routine(
        gap, title, "the job history", effort, _is_heavy(title, effort.man_hours, downtime, naming)
    )


def _logged_routines(
    unit: UnitRecord, log_ends: dt.date, usual: UsualEfforts, naming: Naming
) -> Iterable[Routine]:
    """Inspections by title, and all together, since a log may word each one differently."""
    by_title = defaultdict(list)
    for event in unit.events:
        if event.event in ("inspection", "defect") and event.date:
            by_title[event.title].append(event)
    wanted = {title: events for title, events in by_title.items() if naming.titles.looks_for_faults(title)}
    together = [event for events in wanted.values() for event in events]
    has_usual_title = any(len(events) >= max(len(together) / 2, 2) for events in wanted.values())
    if not has_usual_title:
        wanted[""] = together
    return filter(
        None, (_kept_up(events, title, log_ends, usual, naming) for title, events in wanted.items())
    )


def inspection_routine(
    aboard: Sequence[UnitRecord],
    hours_per_day: float,
    history: Period | None,
    usual: UsualEfforts,
    naming: Naming,
) -> Routine | None:
    """The most frequent plain look, else a heavy inspection, else the daily round.

    A service or a test run is none, and nor is a yearly survey. `history` is what her log covers.
    """
    found = [routine for unit in aboard for routine in _listed_routines(unit, hours_per_day, usual, naming)]
    found = [routine for routine in found if routine.days <= _LONGEST_ROUTINE_DAYS]
    if history and not found:
        logged = [
            routine for unit in aboard for routine in _logged_routines(unit, history.end, usual, naming)
        ]
        found = [routine for routine in logged if routine.days <= _LONGEST_ROUTINE_DAYS]
    return min(found, key=lambda routine: (routine.is_round, routine.is_heavy, routine.days), default=None)

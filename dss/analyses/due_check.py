"""Checks the ranges of due dates on a ship's own past: did her counter reach the hours when they said?"""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import jobs_of
from dss.ship.due_dates import Running

LEAST_INTERVAL_HOURS = 2000
MOST_LISTS = 5
_LEAST_DAYS_AHEAD = 21


@dataclass(frozen=True)
class CheckedDue:
    """The jobs of one unit that fell due at one counter reading, as one list foresaw them."""

    listed_on: dt.date
    unit: str
    title: str
    due_hours: float
    due: dt.date
    due_from: dt.date
    due_to: dt.date
    reached: dt.date | None
    """None if her counter had not got there when the range ended."""
    held: bool


@dataclass(frozen=True)
class DueCheck:
    """How the ranges did. Those that are still open are not counted."""

    vessel: str
    checked: list[CheckedDue]
    covered: float | None
    median_width_days: float | None
    median_days_ahead: float | None


def days_to_check(list_days: Sequence[dt.date]) -> list[dt.date]:
    """A few of her earlier lists' days, evenly spread."""
    earlier = [day for day in sorted(set(list_days)) if (max(list_days) - day).days >= _LEAST_DAYS_AHEAD]
    return earlier[:: -(-len(earlier) // MOST_LISTS) or 1]


def _of_day(vessel: str, day: dt.date, then: Equipment, now: Equipment) -> list[CheckedDue]:
    found = {}
    for unit in then.units(vessel):
        later = now.fleet.find(vessel, unit.name)
        if not later or not later.readings or later.readings[-1].day <= day:
            continue
        last = later.readings[-1]
        running = Running(last.hours, last.day, now.uses[later.key].hours, later.readings)
        for job in jobs_of(unit, then, day):
            is_ahead = (job.hours_left or 0) > 0 and not job.interval_days
            if not (is_ahead and job.due and job.due_from and job.due_to and job.last_done_hours is not None):
                continue
            if not job.interval_hours or job.interval_hours < LEAST_INTERVAL_HOURS:
                continue
            hours = job.last_done_hours + job.interval_hours
            reached = running.day_of(hours) if hours < last.hours else None
            if reached or job.due_to < last.day:
                held = reached is not None and job.due_from <= reached <= job.due_to
                dates = (job.due, job.due_from, job.due_to, reached)
                found[unit.name, hours] = CheckedDue(day, unit.name, job.title, hours, *dates, held)
    return list(found.values())


def check_due_dates(
    vessel: str, days: Sequence[dt.date], equipment_on: Callable[[dt.date], Equipment], now: Equipment
) -> DueCheck:
    """Tries what was foreseen on some days against all that is known `now`."""
    checked = [each for day in days for each in _of_day(vessel, day, equipment_on(day), now)]
    if not checked:
        return DueCheck(vessel, [], None, None, None)
    return DueCheck(
        vessel=vessel,
        checked=checked,
        covered=fmean(each.held for each in checked),
        median_width_days=median((each.due_to - each.due_from).days for each in checked),
        median_days_ahead=median((each.due - each.listed_on).days for each in checked),
    )

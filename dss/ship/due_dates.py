"""When a planned job falls due, by the calendar or at the ship's real use."""

import datetime as dt
from bisect import bisect_right
from calendar import monthrange
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from dss.ship.counters import Reading
from dss.ship.jobs import Job, JobState

COUNTER_SLACK = 750
"""Hours by which a job may be logged ahead of a counter that is read monthly."""
_LONGEST_DAYS = 36_500
_CALENDAR_SLACK_DAYS = 3
"""The days by which a ship's own months and years may differ from the calendar's."""
_SHORT_MONTH_DAYS = 30
_ONE_DAY = dt.timedelta(1)
_NO_TIME = dt.timedelta()
_MOST_DATES = 50_000


class Running(NamedTuple):
    """How a unit runs: its last known counter, its use since, and its earlier readings."""

    counter: float | None
    read_on: dt.date
    hours_per_day: float
    readings: Sequence[Reading] = ()

    def counter_on(self, day: dt.date) -> float | None:
        """What the counter will show on a day, at the unit's usual use."""
        if self.counter is None:
            return None
        return self.counter + self.hours_per_day * max((day - self.read_on).days, 0)

    def day_after(self, start: dt.date, hours: float) -> dt.date:
        """The last day on which the unit has run no more than so many hours since a start."""
        days = hours // self.hours_per_day
        return start + dt.timedelta(min(max(days, -_LONGEST_DAYS), _LONGEST_DAYS))

    def day_of(self, hours: float) -> dt.date:
        """The last day on which the counter shows no more than these hours: between readings, if past."""
        assert self.counter is not None
        place = bisect_right(self.readings, hours, key=attrgetter("hours"))
        if hours >= self.counter or place == len(self.readings):
            return self.day_after(self.read_on, hours - self.counter)
        after = self.readings[place]
        if place == 0:
            return self.day_after(after.day, hours - after.hours)
        before = self.readings[place - 1]
        share = (hours - before.hours) / (after.hours - before.hours)
        return before.day + dt.timedelta(int(share * (after.day - before.day).days))


def months_after(day: dt.date, months: int) -> dt.date:
    """The same day of a later month, or that month's last day if it is shorter."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return dt.date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def due_date(job: Job, running: Running, with_tolerance: bool = False) -> dt.date | None:
    """The day on which a job falls due. `with_tolerance`, it is the last day on which it is not overdue."""
    if job.state == JobState.INACTIVE:
        return None
    if job.state == JobState.POSTPONED:
        return job.postponed_to
    more_hours = job.tolerance_hours if with_tolerance else 0.0
    more_days = dt.timedelta(job.tolerance_days) if with_tolerance else _NO_TIME
    by_calendar = _due_by_calendar(job)
    by_hours = _due_by_hours(job, running, more_hours)
    due = by_calendar or by_hours
    if by_calendar and by_hours:
        due = max(by_calendar, by_hours) if job.takes_later else min(by_calendar, by_hours)
    if due:
        return due + more_days
    listed = _due_as_listed(job, job.as_of or running.read_on)
    return listed and listed + (_NO_TIME if job.listed_overdue else more_days)


def hours_left(job: Job, running: Running, day: dt.date) -> float | None:
    """Running hours until a job that goes by them, if the counters tell."""
    counter = running.counter_on(day)
    if job.interval_hours is None or job.last_done_hours is None or counter is None:
        return None
    if job.last_done_hours > counter + COUNTER_SLACK or job.state == JobState.INACTIVE:
        return None
    return job.last_done_hours + job.interval_hours - counter


def _due_as_listed(job: Job, listed_on: dt.date) -> dt.date | None:
    """The due date by the list's own date and status, for a job with no figures to work from."""
    is_past = job.listed_due is not None and job.listed_due < listed_on
    if job.listed_overdue:
        return job.listed_due if is_past else listed_on - _ONE_DAY
    if is_past and (job.interval or job.listed_overdue is not None):
        return None  # a stale cell beside 'When docked', or beside 'Not due'
    return job.listed_due


def _due_by_calendar(job: Job) -> dt.date | None:
    """The due date by calendar months, unless the list's own due date counts them as 30 days."""
    if job.interval_days is None or job.last_done is None:
        return None
    return _after_interval(job.last_done, job.interval_days, job.interval_months, job.listed_due)


@lru_cache(_MOST_DATES)  # most of a list's jobs share their dates with others
def _after_interval(last_done: dt.date, days: float, months: int | None, listed: dt.date | None) -> dt.date:
    days = min(days, _LONGEST_DAYS)
    due = last_done + dt.timedelta(days)
    earliest = due
    if months and days < _LONGEST_DAYS:
        due = months_after(last_done, months)
        earliest = last_done + dt.timedelta(_SHORT_MONTH_DAYS * months)
    slack = dt.timedelta(min(_CALENDAR_SLACK_DAYS, days // 10))
    if listed and min(earliest, due) - slack <= listed <= due + slack:
        return listed
    return due


def _due_by_hours(job: Job, running: Running, more_hours: float) -> dt.date | None:
    """The due date by running hours. A list's own is often stale, so the counter comes first."""
    if job.interval_hours is None:
        return None
    left = hours_left(job, running, running.read_on)
    if left is not None and running.counter is not None:
        due = running.day_of(running.counter + left + more_hours)
        if left + more_hours >= 0:
            return due
        # A unit that hardly runs now would seem to have passed its hours before the job was last done.
        earliest = job.last_done or job.commissioned or dt.date.min
        return min(max(due, earliest), running.read_on - _ONE_DAY)
    listed_on = job.as_of or running.read_on
    if job.listed_remaining is not None:
        return running.day_after(listed_on, job.listed_remaining + more_hours)
    if job.last_done is None:
        return None
    guess = running.day_after(job.last_done, job.interval_hours + more_hours)
    # With no hours to go by, the ship's own word outweighs our guess.
    if job.listed_overdue:
        return min(guess, listed_on - _ONE_DAY)
    if job.listed_overdue is not None:
        return max(guess, listed_on)
    return guess

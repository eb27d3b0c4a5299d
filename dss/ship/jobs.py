"""Planned jobs, and when each falls due at the ship's real use."""

import datetime as dt
from dataclasses import dataclass, replace

_LONGEST_DAYS = 36_500
COUNTER_SLACK = 750
"""Hours by which a job may be logged ahead of a counter that is read monthly."""
_CALENDAR_SLACK = 3
"""Days by which a ship's own months and years may differ from average ones."""


@dataclass(frozen=True, kw_only=True)
class Job:
    """A job of a job list, or one that a history shows as not yet done."""

    vessel: str
    unit: str
    part: str = ""
    code: str = ""
    title: str = ""
    work_order: str = ""
    event: str = "service"
    """What doing it will be."""
    interval: str = ""
    """As typed."""
    interval_hours: float | None = None
    interval_days: float | None = None
    last_done: dt.date | None = None
    last_done_hours: float | None = None
    listed_due: dt.date | None = None
    listed_overdue: bool | None = None
    listed_remaining: float | None = None
    """Running hours, for a job that goes by them."""
    man_hours: float | None = None
    unit_code: str = ""
    unit_type: str = ""
    counter: float | None = None
    """The unit's running hours when the list was made."""
    as_of: dt.date | None = None
    """When the list was made, if it says."""
    whole_list: bool = False
    """Whether its sheet lists all of the unit's jobs, and so takes the place of older ones."""

    @property
    def is_once(self) -> bool:
        """Whether it is over when it is done, like an open work order."""
        return not self.interval and not self.whole_list and self.last_done is None

    def days_between(self, hours_per_day: float) -> float | None:
        """At a daily use. With two intervals, the shorter counts."""
        by_hours = self.interval_hours and self.interval_hours / hours_per_day
        return min(filter(None, (self.interval_days, by_hours)), default=None)

    def done_again(self, day: dt.date, hours: float | None) -> "Job":
        """The job after a history has shown it done since the list was made."""
        return replace(
            self,
            last_done=day,
            last_done_hours=hours,
            listed_due=None,
            listed_overdue=None,
            listed_remaining=None,
        )


@dataclass(frozen=True)
class Running:
    """How a unit runs: its last known counter, and its use since."""

    counter: float | None
    read_on: dt.date
    hours_per_day: float

    def counter_on(self, day: dt.date) -> float | None:
        """What the counter will show on a day, at the unit's usual use."""
        if self.counter is None:
            return None
        return self.counter + self.hours_per_day * max((day - self.read_on).days, 0)

    def day_after(self, start: dt.date, hours: float) -> dt.date:
        """The last day on which the unit has run no more than so many hours since a start."""
        days = hours // self.hours_per_day
        return start + dt.timedelta(min(max(days, -_LONGEST_DAYS), _LONGEST_DAYS))


def due_date(job: Job, running: Running) -> dt.date | None:
    """The last day on which a job is not overdue. With two intervals, the earlier counts."""
    dates = [day for day in (_due_by_calendar(job), _due_by_hours(job, running)) if day]
    if dates:
        return min(dates)
    listed_on = job.as_of or running.read_on
    is_past = job.listed_due is not None and job.listed_due < listed_on
    if job.listed_overdue:
        return job.listed_due if is_past else listed_on - dt.timedelta(1)
    if is_past and (job.interval or job.listed_overdue is not None):
        return None  # a stale cell beside 'When docked', or beside 'Not due'
    return job.listed_due


def hours_left(job: Job, running: Running, day: dt.date) -> float | None:
    """Running hours until a job that goes by them, if the counters tell."""
    counter = running.counter_on(day)
    if job.interval_hours is None or job.last_done_hours is None or counter is None:
        return None
    if job.last_done_hours > counter + COUNTER_SLACK:
        return None
    return job.last_done_hours + job.interval_hours - counter


def _due_by_calendar(job: Job) -> dt.date | None:
    if job.interval_days is None or job.last_done is None:
        return None
    due = job.last_done + dt.timedelta(min(job.interval_days, _LONGEST_DAYS))
    slack = min(_CALENDAR_SLACK, job.interval_days / 10)
    if job.listed_due and abs((job.listed_due - due).days) <= slack:
        return job.listed_due
    return due


def _due_by_hours(job: Job, running: Running) -> dt.date | None:
    """A list's own due date is often stale, so the counter comes first."""
    if job.interval_hours is None:
        return None
    left = hours_left(job, running, running.read_on)
    if left is not None:
        return running.day_after(running.read_on, left)
    listed_on = job.as_of or running.read_on
    if job.listed_remaining is not None:
        return running.day_after(listed_on, job.listed_remaining)
    if job.last_done is None:
        return None
    guess = running.day_after(job.last_done, job.interval_hours)
    # With no hours to go by, the ship's own word outweighs our guess.
    if job.listed_overdue:
        return min(guess, listed_on - dt.timedelta(1))
    if job.listed_overdue is not None:
        return max(guess, listed_on)
    return guess

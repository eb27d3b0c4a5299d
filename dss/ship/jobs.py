"""A planned job, as one edition of a job list has it."""

import datetime as dt
from enum import StrEnum
from typing import NamedTuple

ROUTINE_DAYS = 31
"""A job that comes round this often needs no planning from ashore."""
_WEEK_DAYS = 7


class JobState(StrEnum):
    """Whether a job's interval is in force."""

    PLANNED = "planned"
    POSTPONED = "postponed"
    INACTIVE = "inactive"
    """Out of force: also cancelled, not applicable, not fitted or scrapped."""


class Job(NamedTuple):
    """A job of a job list, or one that a history shows as not yet done. A fleet has half a million."""

    vessel: str
    unit: str
    part: str = ""
    code: str = ""
    title: str = ""
    work_order: str = ""
    event: str = "service"
    """The event that doing it will be."""
    interval: str = ""
    """The interval, as typed."""
    interval_hours: float | None = None
    interval_days: float | None = None
    interval_months: int | None = None
    """The same as `interval_days`, where that is a whole number of calendar months."""
    tolerance_hours: float = 0.0
    tolerance_days: float = 0.0
    takes_later: bool = False
    """Whether the interval says that the later of hours and days counts. Otherwise the earlier does."""
    interval_is_understood: bool = True
    last_done: dt.date | None = None
    last_done_hours: float | None = None
    commissioned: dt.date | None = None
    listed_due: dt.date | None = None
    status: str = ""
    """The status, as typed."""
    listed_overdue: bool | None = None
    listed_remaining: float | None = None
    """The running hours left by the list, for a job that goes by them."""
    state: str = JobState.PLANNED
    postponed_to: dt.date | None = None
    remark: str = ""
    unread: str = ""
    """A last-done cell that is neither a date nor hours, as typed."""
    man_hours: float | None = None
    unit_code: str = ""
    unit_type: str = ""
    counter: float | None = None
    """The unit's running hours when the list was made."""
    as_of: dt.date | None = None
    """When the list was made, if it says."""
    whole_list: bool = False
    """Whether its sheet lists all of the unit's jobs, and so takes the place of older ones."""
    is_on_survey_list: bool = False
    """Whether its sheet is a survey or sampling list, which names other sheets' units in its own words."""
    sheet: int = 0
    """The stored sheet that it stands in."""
    row: int = 0

    @property
    def is_once(self) -> bool:
        """Whether it is over when it is done, like an open work order."""
        return not self.interval and not self.whole_list and self.last_done is None

    @property
    def is_daily_or_weekly(self) -> bool:
        """Whether it is a routine that goes overdue whenever a list is saved a few days late."""
        return self.interval_days is not None and self.interval_days <= _WEEK_DAYS

    @property
    def full_title(self) -> str:
        """The job's title, after its part if it has one."""
        return ": ".join(dict.fromkeys(filter(None, (self.part, self.title))))

    def days_between(self, hours_per_day: float) -> float | None:
        """The interval in days at a daily use. Of two, the shorter counts unless the job says otherwise."""
        by_hours = self.interval_hours and self.interval_hours / hours_per_day
        choose = max if self.takes_later else min
        return choose(filter(None, (self.interval_days, by_hours)), default=None)

    def done_again(self, day: dt.date, hours: float | None) -> "Job":
        """The job after a history has shown it done since the list was made."""
        return self._replace(
            last_done=day,
            last_done_hours=hours,
            listed_due=None,
            listed_overdue=None,
            listed_remaining=None,
            state=JobState.PLANNED if self.state == JobState.POSTPONED else self.state,
            postponed_to=None,
        )

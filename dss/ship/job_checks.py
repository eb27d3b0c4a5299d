"""Checks one job's cells against its list's date, its ship's age and its unit's counter.

A cell that cannot be right is emptied, with what the sheet worked out from it, and becomes a query.
Only the ship's age and a counter's extra digit are judged from several jobs together.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from dss.model.counters import CounterStep
from dss.ship.counters import CounterLog, Reading
from dss.ship.due_dates import COUNTER_SLACK
from dss.ship.jobs import Job, JobState
from dss.ship.lexicon import Lexicon
from dss.ship.queries import QueryKind, Slip, in_words

GRACE = dt.timedelta(1)
"""The time by which a ship's date may be ahead of her list's."""
BUILDING_TIME = dt.timedelta(365)
"""How long before her delivery machinery may have been tested."""
_LONGEST_LIFE = dt.timedelta(50 * 365)
_LONGEST_SHORT_REMARK = 6
_EXTRA_DIGIT = 5
_USUAL_SHARE = 0.2
_FEWEST_COMMISSIONED = 3
_LONG_UNDONE_INTERVALS = 2


def built_on(jobs: Iterable[Job]) -> dt.date | None:
    """The earliest commissioning date that a good share of a vessel's jobs have."""
    dates = Counter(job.commissioned for job in jobs if job.commissioned)
    fewest = max(_USUAL_SHARE * dates.total(), _FEWEST_COMMISSIONED)
    return min((day for day, count in dates.items() if count >= fewest), default=None)


def counters_beyond_their_jobs(jobs: Iterable[Job]) -> set[float]:
    """A unit's listed counters that have a digit too many: far more than it can have run since any job."""
    steps: dict[float, dict[float, CounterStep]] = defaultdict(dict)
    for job in jobs:
        if job.counter and job.as_of and job.last_done and job.last_done_hours:
            step = CounterStep(job.counter - job.last_done_hours, (job.as_of - job.last_done).days)
            steps[job.counter][job.last_done_hours] = step
    return {
        counter
        for counter, by_hours in steps.items()
        if len(by_hours) > 1
        and counter > _EXTRA_DIGIT * max(by_hours)
        and all(step.outruns_the_clock for step in by_hours.values())
    }


def job_slip(job: Job, kind: QueryKind, text: str) -> Slip:
    """A query on a job's own row."""
    return Slip(kind, f"{job.full_title}: {text}", job.sheet, job.row, job.code or job.work_order)


def date_ahead(job: Job, last_done: dt.date) -> Slip:
    """The query on a job that claims to have been done after its list was made."""
    when = f"after its list of {in_words(job.as_of)}" if job.as_of else "which is still to come"
    return job_slip(
        job, QueryKind.DATE_AHEAD, f"last done on {in_words(last_done)}, {when}. It is set aside."
    )


@dataclass(frozen=True)
class JobCheck:
    """Screens the jobs of one unit."""

    built: dt.date | None
    counters: CounterLog
    lists: Lexicon

    def checked(self, job: Job) -> tuple[Job, list[Slip]]:
        """The job without its impossible cells, and a query for each."""
        slips: list[Slip] = []
        if job.state == JobState.INACTIVE:
            return job, slips
        job = self._with_sound_date(job, slips)
        job = self._with_sound_counter(job)
        job = self._with_sound_hours(job, slips)
        if self._does_not_apply(job):
            if job.listed_overdue:
                text = f"marked overdue, but its remark is '{job.remark:.60}'. It is taken as not applicable."
                slips.append(job_slip(job, QueryKind.OVERDUE_BUT_NOT_LATE, text))
            return job._replace(state=JobState.INACTIVE), slips
        return job, [*slips, *_what_is_unclear(job, has_slips=bool(slips))]

    def _with_sound_date(self, job: Job, slips: list[Slip]) -> Job:
        last_done = job.last_done
        if last_done is None:
            return job
        if last_done > (job.as_of or dt.date.today()) + GRACE:
            slips.append(date_ahead(job, last_done))
        elif self.built and last_done < min(self.built, job.commissioned or self.built) - BUILDING_TIME:
            text = (
                f"last done on {in_words(last_done)}, before she was built ({in_words(self.built)}). "
                "It is set aside."
            )
            slips.append(job_slip(job, QueryKind.DATE_BEFORE_BUILT, text))
        elif last_done < (job.as_of or dt.date.today()) - _LONGEST_LIFE:
            text = f"last done on {in_words(last_done)}, which is before her time. It is set aside."
            slips.append(job_slip(job, QueryKind.DATE_BEFORE_BUILT, text))
        else:
            return job
        if job.interval_hours and job.last_done_hours is not None:
            return job._replace(last_done=None, listed_due=None)
        # Her list's 'not due' came from that date. Its 'overdue' stands until she shows otherwise.
        return job._replace(last_done=None, listed_due=None, listed_overdue=job.listed_overdue or None)

    def _with_sound_counter(self, job: Job) -> Job:
        """The job less a counter set aside, which has its own query. The last sound reading then serves."""
        counters = self.counters
        if not (counters.set_aside or counters.meter_changes):
            return job
        set_aside = {(event.date and event.date.date(), event.hours) for event in counters.set_aside}
        if job.counter is not None and (job.as_of, job.counter) in set_aside:
            status = None if job.interval_hours else job.listed_overdue
            job = job._replace(counter=None, listed_remaining=None, listed_overdue=status)
        if job.counter is not None:
            job = job._replace(counter=counters.carried_on(job.counter, job.as_of))
        if job.last_done_hours is not None and job.last_done:
            job = job._replace(last_done_hours=counters.carried_on(job.last_done_hours, job.last_done))
        return job

    def _most_hours(self, job: Job) -> tuple[float, float] | None:
        """The counter that a job's hours are held against, and the most that they can be."""
        if job.counter is not None:
            return job.counter, job.counter + COUNTER_SLACK
        last: Reading | None = self.counters.readings[-1] if self.counters.readings else None
        if last is None:
            return None
        days = max(((job.last_done or job.as_of or dt.date.today()) - last.day).days, 0)
        return last.hours, last.hours + max(CounterStep.most_hours_in(days), COUNTER_SLACK)

    def _with_sound_hours(self, job: Job, slips: list[Slip]) -> Job:
        limits = self._most_hours(job) if job.interval_hours and job.last_done_hours else None
        if limits is None or job.last_done_hours is None:
            return job
        counter, most = limits
        if job.last_done_hours <= most:
            return job
        text = (
            f"last done at {job.last_done_hours:,.0f} h, but the counter shows {counter:,.0f} h. "
            "The hours are set aside."
        )
        slips.append(job_slip(job, QueryKind.HOURS_BEYOND_COUNTER, text))
        # The sheet worked its 'not due' out from those hours.
        is_overdue = job.listed_overdue or None
        return job._replace(last_done_hours=None, listed_remaining=None, listed_overdue=is_overdue)

    def _does_not_apply(self, job: Job) -> bool:
        """Whether its remark is 'N/A', which may only mean 'no remark', and it has also been left undone."""
        remark = self.lists.plain(job.remark)
        place = self.lists["not-applicable"].first_in(remark) if remark else None
        if place is None or (place and len(remark.split()) > _LONGEST_SHORT_REMARK):
            return False
        if job.last_done is None:
            return not job.last_done_hours
        if job.interval_hours and job.counter is not None and job.last_done_hours is not None:
            return job.counter - job.last_done_hours > _LONG_UNDONE_INTERVALS * job.interval_hours
        days = ((job.as_of or dt.date.today()) - job.last_done).days
        return job.interval_days is not None and days > _LONG_UNDONE_INTERVALS * max(job.interval_days, 30)


def _is_late_by_old_hours(job: Job) -> bool:
    """Whether its date was brought up to date and its hours, which make it overdue, were not."""
    if (
        not (job.interval_hours and job.last_done and job.as_of and job.counter)
        or job.last_done_hours is None
    ):
        return False
    since = CounterStep(job.counter - job.last_done_hours, (job.as_of - job.last_done).days)
    return since.hours > job.interval_hours and since.outruns_the_clock


def _what_is_unclear(job: Job, has_slips: bool) -> list[Slip]:
    """Queries on what leaves a job's due date in doubt."""
    slips = []
    is_timed = bool(job.interval_hours or job.interval_days)
    if not job.interval_is_understood:
        taken = f"It is taken as {_interval_in_words(job)}." if is_timed else "It gives no due date."
        slips.append(job_slip(job, QueryKind.INTERVAL, f"its interval is '{job.interval:.60}'. {taken}"))
    if _is_late_by_old_hours(job) and job.last_done:
        text = (
            f"last done on {in_words(job.last_done)} at {job.last_done_hours:,.0f} h, but it cannot have "
            f"run from there to {job.counter:,.0f} h since. The hours count, so it is overdue."
        )
        slips.append(job_slip(job, QueryKind.HOURS_AGAINST_DATE, text))
    has_last = job.last_done or (job.interval_hours and job.last_done_hours is not None)
    if job.unread:
        text = f"'{job.unread:.40}' under last done is no date or hours. It is set aside."
        slips.append(job_slip(job, QueryKind.UNREAD_CELL, text))
    elif job.state == JobState.POSTPONED and not job.postponed_to:
        slips.append(job_slip(job, QueryKind.NO_DUE_DATE, "postponed, with no new date."))
    elif is_timed and not (has_last or has_slips or job.listed_due):
        slips.append(job_slip(job, QueryKind.NO_DUE_DATE, "it gives no last date or hours."))
    return slips


def _interval_in_words(job: Job) -> str:
    hours = job.interval_hours and f"{job.interval_hours:,.0f} h"
    days = job.interval_days and f"{job.interval_days:,.0f} days"
    return " or ".join(text for text in (hours, days) if text)

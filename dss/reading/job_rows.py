"""Makes a job of each row of a job list, once its columns are known."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from dss.reading.columns import Columns
from dss.reading.intervals import Interval
from dss.reading.job_kinds import job_kinds
from dss.reading.list_dates import day_in_text
from dss.reading.vocabulary import Vocabulary
from dss.ship.jobs import Job, JobState
from dss.ship.lexicon import Lexicon
from dss.ship.names import Naming
from dss.ship.sheets import SAME_WEEK

_TEXTS = (
    *("vessel", "unit", "part", "code", "job_code", "title", "type"),
    *("interval", "interval_unit", "other_interval", "status", "event"),
)
_NUMBERS = ("last_done_hours", "due_hours", "counter", "man_hours")
_DATES = ("last_done", "due", "commissioned", "as_of", "postponed_to")
FIELDS_READ = {*_TEXTS, *_NUMBERS, *_DATES, "remaining", "note"}
_MOST_STATUSES = 1000


def _unit_in(header: str, vocabulary: Vocabulary) -> str:
    """The one unit of time that a header names, if it does."""
    named = vocabulary.lists.plain(header).split()
    units = [word for word in named if vocabulary.intervals.days_in(word) is not None]
    return units[0] if len(units) == 1 else ""


class _Row(NamedTuple):
    """One row's cells, each read by itself."""

    vessel: str
    unit: str
    part: str
    code: str
    job_code: str
    title: str
    type: str
    interval: str
    interval_unit: str
    other_interval: str
    status: str
    event: str
    last_done_hours: float | None
    due_hours: float | None
    counter: float | None
    man_hours: float | None
    remaining: float | None
    last_done: dt.date | None
    due: dt.date | None
    commissioned: dt.date | None
    as_of: dt.date | None
    postponed_to: dt.date | None
    typed_status: str
    typed_last_done: str
    remark: str
    last_done_text: str
    last_hours_text: str
    number: int


def _rows_of(columns: Columns) -> Iterator[_Row]:
    """The rows that are jobs."""
    by_column: list[Sequence[Any]] = [
        *map(columns.words, _TEXTS),
        *(columns.numbers(field, _NUMBERS, vital=False) for field in _NUMBERS),
        columns.numbers("remaining", _NUMBERS, vital=False, signed=True),
        *map(columns.days, _DATES),
        *map(columns.as_typed, ("status", "last_done", "note")),
        *map(columns.text, ("last_done", "last_done_hours")),
        columns.table.row_numbers,
    ]
    rows = list(zip(*by_column, strict=True))
    return (_Row._make(rows[position]) for position in columns.sound_positions())


def _unread(row: _Row, goes_by_hours: bool) -> str:
    """A last-done cell that the job's due date needs, and that is filled with something else."""
    if goes_by_hours and row.last_done_hours is not None:
        return ""
    if goes_by_hours and row.last_hours_text:
        return row.last_hours_text
    return "" if row.last_done else row.last_done_text


class _Status(NamedTuple):
    """What a status cell says."""

    says_overdue: bool | None
    is_empty: bool
    is_inactive: bool
    is_postponed: bool


@lru_cache(_MOST_STATUSES)
def _status_of(tidied: str, typed: str, lists: Lexicon) -> _Status:
    plain = lists.plain(typed)
    says_overdue = False if lists["not-due"].holds(lists.plain(tidied)) else None
    is_out_of_force = lists["inactive"].holds(plain) or lists["cancelled"].holds(plain)
    return _Status(
        says_overdue=lists["overdue"].first_in(lists.plain(tidied)) == 0 or says_overdue,
        is_empty=not plain,
        is_inactive=is_out_of_force or lists["not-applicable"].first_in(plain) == 0,
        is_postponed=lists["postponed"].first_in(plain) == 0,
    )


class _JobMaker:
    """Makes a job of each row of one sheet."""

    def __init__(self, columns: Columns, is_by_machine: bool, vocabulary: Vocabulary, naming: Naming) -> None:
        headers = columns.headers
        self._is_by_machine = is_by_machine
        self._lists = vocabulary.lists
        self._intervals = vocabulary.intervals
        self._kinds = job_kinds(vocabulary, naming, columns.options.events)
        self._remaining_is_days = self._lists.has(headers.get("remaining", ""), "day")
        self._unit = _unit_in(headers.get("interval", ""), vocabulary)
        self._other_unit = _unit_in(headers.get("other_interval", ""), vocabulary)

    def _interval(self, row: _Row) -> Interval:
        first = self._intervals.read(row.interval, row.interval_unit or self._unit)
        if not row.other_interval:
            return first
        return first.joined_with(self._intervals.read(row.other_interval, self._other_unit))

    def job(self, row: _Row) -> Job:
        interval = self._interval(row)
        status = _status_of(row.status, row.typed_status, self._lists)
        unread = _unread(row, bool(interval.hours))

        last_hours = row.last_done_hours
        if interval.hours and last_hours is None and row.due_hours:
            last_hours = max(row.due_hours - interval.hours, 0)
        is_as_built = row.commissioned and row.last_done == row.commissioned
        # With both cells empty and a status worked out, the sheet counts from the unit's first hour.
        is_never_done = row.commissioned and not row.last_done and status.says_overdue is not None
        if last_hours is None and not unread and (is_as_built or (interval.hours and is_never_done)):
            last_hours = 0.0

        state = self._state(row, status, is_kept_up=bool(last_hours) or status.says_overdue is not None)
        every = f"{row.interval} {row.interval_unit}".strip() if row.interval else ""
        remaining = row.remaining if interval.hours and not self._remaining_is_days else None
        job = Job(
            vessel=row.vessel,
            unit=row.unit,
            part=row.part,
            code=row.job_code,
            title=row.title,
            event=self._kinds.of_planned_job(row.event, row.title, row.part, row.unit),
            interval=" / ".join(filter(None, (every, row.other_interval))),
            interval_hours=interval.hours,
            interval_days=interval.days,
            interval_months=interval.months,
            tolerance_hours=interval.tolerance_hours,
            tolerance_days=interval.tolerance_days,
            takes_later=interval.takes_later,
            interval_is_understood=interval.is_understood,
            last_done=row.last_done,
            last_done_hours=last_hours,
            commissioned=row.commissioned,
            listed_due=row.due,
            status=row.typed_status,
            listed_overdue=status.says_overdue,
            # With no hours to work from, a sheet's formula counts from zero.
            listed_remaining=remaining if last_hours is not None else None,
            state=state,
            remark=row.remark,
            unread=unread,
            man_hours=row.man_hours,
            unit_code=row.code,
            unit_type=row.type,
            counter=row.counter,
            as_of=row.as_of,
            whole_list=self._is_by_machine,
            row=row.number,
        )
        if state != JobState.POSTPONED:
            return job
        until = rf"\b{self._lists.any_of('until')}\b|:"
        _, *after = re.split(until, self._lists.english(job.status), flags=re.IGNORECASE)
        stated = day_in_text(after[-1]) if after else None
        return job._replace(postponed_to=row.postponed_to or stated or _moved_due_date(job))

    def _state(self, row: _Row, status: _Status, is_kept_up: bool) -> str:
        """A job's state. If it `is_kept_up` with hours or a status, 'N/A' last done only means no date."""
        if status.is_inactive:
            return JobState.INACTIVE
        if (
            not is_kept_up
            and self._lists["not-applicable"].first_in(self._lists.plain(row.typed_last_done)) == 0
        ):
            return JobState.INACTIVE
        # The date of an old postponement may still stand beside a job that has been done since.
        is_put_off = row.postponed_to is not None and not (
            row.last_done and row.postponed_to <= row.last_done
        )
        return (
            JobState.POSTPONED
            if (is_put_off and status.is_empty) or status.is_postponed
            else JobState.PLANNED
        )


def _moved_due_date(job: Job) -> dt.date | None:
    """A postponed job's due date, if the list has moved it on from the one that its interval gives."""
    if not (job.listed_due and job.last_done and job.interval_days):
        return job.listed_due
    is_moved = (job.listed_due - job.last_done).days > job.interval_days + SAME_WEEK.days
    return job.listed_due if is_moved else None


def jobs_in_rows(columns: Columns, is_by_machine: bool, vocabulary: Vocabulary, naming: Naming) -> list[Job]:
    """The job of each row that is neither rejected nor a heading."""
    maker = _JobMaker(columns, is_by_machine, vocabulary, naming)
    return list(map(maker.job, _rows_of(columns)))

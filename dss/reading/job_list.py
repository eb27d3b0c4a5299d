"""Reads a job list: each planned job with its interval, and when it was last done.

A class survey list or a sampling list is no machine. Each of its jobs is about another unit.
"""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

from dss.reading.columns import Columns
from dss.reading.job_kinds import JobKinds, names_unit
from dss.reading.list_dates import day_in_text
from dss.reading.table import HEADER_ROW
from dss.reading.vocabulary import Vocabulary
from dss.ship.classes import class_by_name
from dss.ship.jobs import Job, JobState
from dss.ship.names import Naming
from dss.ship.sheets import SAME_WEEK, Sheet

_TEXTS = (
    *("vessel", "unit", "part", "code", "job_code", "title", "type"),
    *("interval", "interval_unit", "other_interval", "status", "event"),
)
_NUMBERS = ("last_done_hours", "due_hours", "counter", "man_hours")
_DATES = ("last_done", "due", "commissioned", "as_of", "postponed_to")
_READ = {*_TEXTS, *_NUMBERS, *_DATES, "remaining", "note"}
_QUERIED = ("last_done", "last_done_hours", "remaining", "due", "status", "commissioned")
"""The fields whose unreadable cells need no note, since each is a query or changes no due date."""


def read_job_list(
    sheet: Sheet, columns: Columns, is_by_machine: bool, vocabulary: Vocabulary, naming: Naming
) -> None:
    """Fills in the sheet's jobs. They are dated once the whole file is read."""
    _choose_columns(columns, is_by_machine, vocabulary)
    columns.may_guess_thousands = True
    columns.unreported = _QUERIED
    _set_aside_other_rows(columns, vocabulary)
    columns.require_names()
    rows = _Rows(columns, is_by_machine, vocabulary, naming)
    sheet.jobs = under_their_subjects(list(map(rows.job, columns.sound_positions())), naming)
    if "interval" not in columns.headers and "last_done" in columns.headers:
        columns.notes.append("No column was recognised as the interval (--map interval=COLUMN).")


def date_job_list(sheet: Sheet, day: dt.date | None, counter_row: int) -> None:
    """Gives its jobs their list's day, and keeps each counter as a reading of that day.

    `counter_row` is where the sheet's heading states the counter, if no column does.
    """
    tomorrow = dt.date.today() + dt.timedelta(1)
    sheet.jobs = [
        job if job.as_of and job.as_of <= tomorrow else replace(job, as_of=day) for job in sheet.jobs
    ]
    readings = set()
    for job in sheet.jobs:
        reading = (job.vessel, job.unit, job.as_of, job.counter)
        if job.counter is not None and job.as_of and reading not in readings:
            readings.add(reading)
            sheet.entries.add(
                job.row if "counter" in sheet.headers else counter_row,
                vessel=job.vessel,
                unit=job.unit,
                code=job.unit_code,
                event="reading",
                date=dt.datetime.combine(job.as_of, dt.time()),
                hours=job.counter,
            )


def _choose_columns(columns: Columns, is_by_machine: bool, vocabulary: Vocabulary) -> None:
    headers = columns.headers
    table = columns.table
    candidates = vocabulary.candidates(table.headers)
    twins = [h for h in table.headers if h.startswith(f"{headers.get('last_done')} #")]
    for header in [*candidates.get("last_done", []), *twins]:  # a second 'Last done' may hold the hours
        if header not in headers.values() and table.numbers_in(header) > len(table.sample(header)) / 2:
            headers.setdefault("last_done_hours", header)
    second = [header for header in candidates.get("interval", []) if header not in headers.values()]
    if second:
        headers["other_interval"] = second[0]
    if is_by_machine:  # its columns name that machine's parts and jobs
        for field, other in (("part", "unit"), ("job_code", "code")):
            if other in headers and other not in columns.options.columns:
                headers.setdefault(field, headers.pop(other))
    if "date" in headers:
        headers.setdefault("last_done", headers["date"])
    if "hours" in headers:
        headers.setdefault("counter" if "last_done_hours" in headers else "last_done_hours", headers["hours"])
    for field, other in (("title", "event"), ("job_code", "work_order"), ("job_code", "number")):
        if other in headers:
            headers.setdefault(field, headers[other])
    columns.headers = {field: header for field, header in headers.items() if field in _READ}


def _is_signature(cell: str, vocabulary: Vocabulary) -> bool:
    return len(cell) < 40 and vocabulary.lists["signature"].first_in(vocabulary.lists.plain(cell)) == 0


def _is_job(filled: set[str], has_interval: bool, is_below_signature: bool) -> bool:
    """Whether a row with these fields filled is a job. Below a signature, names and dates fill them too."""
    is_described = bool(filled & {"title", "part"})
    if is_below_signature:
        return is_described and (has_interval or filled >= {"title", "interval", "job_code"})
    is_timed = bool(filled & {"interval", "last_done", "due"})
    return has_interval or (is_described and is_timed) or filled >= {"title", "job_code"}


def _set_aside_other_rows(columns: Columns, vocabulary: Vocabulary) -> None:
    """Sets aside headings, numbered blank lines and signatures, which are no fault of the file."""
    table = columns.table
    fields = ("title", "part", "interval", "last_done", "due", "job_code")
    cells = {field: columns.text(field) for field in fields}
    is_below_signature = False
    for position in range(len(columns)):
        row = [column[position] for column in table.columns.values()]
        if any(_is_signature(cell, vocabulary) for cell in row):
            is_below_signature = True
        filled = {field for field in fields if cells[field][position]}
        if next(filter(None, row), "").rstrip().endswith(":"):
            filled = set()  # a label such as 'Model:'
        has_interval = vocabulary.intervals.read(cells["interval"][position]).is_timed
        is_header = table.misfits.get(position) == HEADER_ROW
        if not is_header and _is_job(filled, has_interval, is_below_signature):
            is_below_signature = False
        else:
            columns.headings.add(position)


def _unit_in(header: str, vocabulary: Vocabulary) -> str:
    """The one unit of time that a header names, if it does."""
    named = vocabulary.lists.plain(header).split()
    units = [word for word in named if vocabulary.intervals.days_in(word) is not None]
    return units[0] if len(units) == 1 else ""


class _Rows:
    def __init__(self, columns: Columns, is_by_machine: bool, vocabulary: Vocabulary, naming: Naming) -> None:
        self._is_by_machine = is_by_machine
        self._lists = vocabulary.lists
        self._read_interval = vocabulary.intervals.read
        self._naming = naming
        self._kinds = JobKinds(vocabulary, naming, columns.options.events)
        self._texts = {field: columns.words(field) for field in _TEXTS}
        self._typed = {field: columns.as_typed(field) for field in ("status", "last_done", "note")}
        self._filled = {field: columns.text(field) for field in ("last_done", "last_done_hours")}
        self._numbers = {field: columns.numbers(field, _NUMBERS, vital=False) for field in _NUMBERS}
        self._remaining = columns.numbers("remaining", _NUMBERS, vital=False, signed=True)
        self._remaining_is_days = self._lists.has(columns.headers.get("remaining", ""), "day")
        self._dates = {field: columns.days(field) for field in _DATES}
        self._row_numbers = columns.table.row_numbers
        self._units = {
            name: _unit_in(columns.headers.get(name, ""), vocabulary)
            for name in ("interval", "other_interval")
        }

    def job(self, position: int) -> Job:
        text = {field: column[position] for field, column in self._texts.items()}
        typed = {field: column[position] for field, column in self._typed.items()}
        number = {field: column[position] for field, column in self._numbers.items()}
        day = {field: column[position] for field, column in self._dates.items()}
        first = self._read_interval(text["interval"], text["interval_unit"] or self._units["interval"])
        interval = first.joined_with(
            self._read_interval(text["other_interval"], self._units["other_interval"])
        )
        says_overdue = self._says_overdue(text["status"])
        unread = self._unread(position, bool(interval.hours))

        last_hours = number["last_done_hours"]
        if interval.hours and last_hours is None and number["due_hours"]:
            last_hours = max(number["due_hours"] - interval.hours, 0)
        is_as_built = day["commissioned"] and day["last_done"] == day["commissioned"]
        # With both cells empty and a status worked out, the sheet counts from the unit's first hour.
        is_never_done = day["commissioned"] and not day["last_done"] and says_overdue is not None
        if last_hours is None and not unread and (is_as_built or (interval.hours and is_never_done)):
            last_hours = 0.0

        state = self._state(typed, day, is_kept_up=bool(last_hours) or says_overdue is not None)
        every = f"{text['interval']} {text['interval_unit']}".strip() if text["interval"] else ""
        remaining = self._remaining[position] if interval.hours and not self._remaining_is_days else None
        job = Job(
            vessel=text["vessel"],
            unit=text["unit"],
            part=text["part"],
            code=text["job_code"],
            title=text["title"],
            event=self._event(text),
            interval=" / ".join(filter(None, (every, text["other_interval"]))),
            interval_hours=interval.hours,
            interval_days=interval.days,
            interval_months=interval.months,
            tolerance_hours=interval.tolerance_hours,
            tolerance_days=interval.tolerance_days,
            takes_later=interval.takes_later,
            interval_is_understood=interval.is_understood,
            last_done=day["last_done"],
            last_done_hours=last_hours,
            commissioned=day["commissioned"],
            listed_due=day["due"],
            status=typed["status"],
            listed_overdue=says_overdue,
            # With no hours to work from, a sheet's formula counts from zero.
            listed_remaining=remaining if last_hours is not None else None,
            state=state,
            remark=typed["note"],
            unread=unread,
            man_hours=number["man_hours"],
            unit_code=text["code"],
            unit_type=text["type"],
            counter=number["counter"],
            as_of=day["as_of"],
            whole_list=self._is_by_machine,
            row=self._row_numbers[position],
        )
        if state != JobState.POSTPONED:
            return job
        until = rf"\b{self._lists.any_of('until')}\b|:"
        _, *after = re.split(until, self._lists.english(job.status), flags=re.IGNORECASE)
        stated = day_in_text(after[-1]) if after else None
        return replace(job, postponed_to=day["postponed_to"] or stated or _moved_due_date(job))

    def _unread(self, position: int, goes_by_hours: bool) -> str:
        """A last-done cell that the job's due date needs, and that is filled with something else."""
        if goes_by_hours and self._numbers["last_done_hours"][position] is not None:
            return ""
        if goes_by_hours and self._filled["last_done_hours"][position]:
            return self._filled["last_done_hours"][position]
        return "" if self._dates["last_done"][position] else self._filled["last_done"][position]

    def _state(self, typed: dict[str, str], day: dict[str, dt.date | None], is_kept_up: bool) -> str:
        """A job's state. If it `is_kept_up` with hours or a status, 'N/A' last done only means no date."""
        postponed_to = day["postponed_to"]
        last_done = day["last_done"]
        status = self._lists.plain(typed["status"])
        does_not_apply = self._lists["not-applicable"]
        if any(self._lists[name].holds(status) for name in ("inactive", "cancelled")):
            return JobState.INACTIVE
        is_never_done = not is_kept_up and does_not_apply.first_in(self._lists.plain(typed["last_done"])) == 0
        if is_never_done or does_not_apply.first_in(status) == 0:
            return JobState.INACTIVE
        # The date of an old postponement may still stand beside a job that has been done since.
        is_put_off = postponed_to is not None and not (last_done and postponed_to <= last_done)
        if (is_put_off and not status) or self._lists["postponed"].first_in(status) == 0:
            return JobState.POSTPONED
        return JobState.PLANNED

    def _says_overdue(self, status: str) -> bool | None:
        if self._lists["overdue"].first_in(self._lists.plain(status)) == 0:
            return True
        return False if self._lists["not-due"].holds(self._lists.plain(status)) else None

    def _event(self, text: dict[str, str]) -> str:
        """What doing the job is to the whole unit: overhauling one part only services it."""
        kinds = self._kinds
        job_class = text["event"] if text["event"] != text["title"] else ""
        verdict = kinds.judge(job_class, kinds.stem(text["title"]), had_due_date=True)
        if verdict.event == "overhaul":
            part = text["part"]
            is_whole = self._naming.is_whole(part) or names_unit(part, text["unit"], self._naming)
            return (kinds.for_unit(verdict, text["unit"], "").event or "service") if is_whole else "service"
        return "inspection" if verdict.event == "inspection" else "service"


def _moved_due_date(job: Job) -> dt.date | None:
    """A postponed job's due date, if the list has moved it on from the one that its interval gives."""
    if not (job.listed_due and job.last_done and job.interval_days):
        return job.listed_due
    is_moved = (job.listed_due - job.last_done).days > job.interval_days + SAME_WEEK.days
    return job.listed_due if is_moved else None


def is_survey_list(name: str, naming: Naming) -> bool:
    """Whether a sheet's or a unit's name is such as 'CMS' or 'Lube oil analysis'."""
    return naming.lists.has(name, "survey-sheet") and class_by_name(name, naming) is None


def _names_equipment(text: str, naming: Naming) -> bool:
    return bool(class_by_name(text, naming) or naming.parts.in_text(text, of_engine=False))


def under_their_subjects(jobs: Sequence[Job], naming: Naming) -> list[Job]:
    """The jobs, with those of a survey list under what they name. The register then finds their units."""
    lists = {unit for unit in {job.unit for job in jobs} if is_survey_list(unit, naming)}
    items = [job for job in jobs if job.unit in lists]
    in_part = sum(_names_equipment(job.part, naming) for job in items)
    in_title = sum(_names_equipment(job.title, naming) for job in items)
    if not (in_part or in_title):
        return list(jobs)

    def under_its_subject(job: Job) -> Job:
        subject = (job.part if in_part >= in_title else job.title) or job.part or job.title or job.unit
        # The counter and the code in such a sheet's heading are those of the sheet that it was copied from.
        return replace(
            job,
            unit=subject,
            event="inspection",
            counter=None,
            unit_code="",
            is_on_survey_list=True,
        )

    return [under_its_subject(job) if job.unit in lists else job for job in jobs]

"""Reads a job list: each planned job with its interval, and when it was last done."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass

from dss.files import words
from dss.reading.columns import Columns
from dss.reading.intervals import Interval, days_in, read_interval
from dss.reading.job_kinds import JobKinds, title_stem
from dss.reading.numbers import read_number
from dss.reading.table import HEADER_ROW
from dss.reading.vocabulary import Vocabulary
from dss.ship.jobs import COUNTER_SLACK, Job
from dss.ship.names import Naming
from dss.ship.sheets import Sheet

_TEXTS = (
    "vessel",
    "unit",
    "part",
    "code",
    "job_code",
    "title",
    "interval",
    "interval_unit",
    "other_interval",
    "status",
    "type",
)
_NUMBERS = ("last_done_hours", "due_hours", "counter", "man_hours")
_DATES = ("last_done", "due", "commissioned", "as_of")
_PLACES_NAMED = 6
_READ = {*_TEXTS, *_NUMBERS, *_DATES, "remaining", "event"}


@dataclass(frozen=True)
class Machine:
    """What the labels of a sheet for one machine say."""

    name: str = ""
    as_of: dt.date | None = None


def read_job_list(
    sheet: Sheet, columns: Columns, machine: Machine, vocabulary: Vocabulary, naming: Naming
) -> None:
    """Fills in the sheet."""
    _choose_columns(columns, machine, vocabulary)
    columns.may_guess_thousands = True
    _set_aside_other_rows(columns, vocabulary)
    columns.require_names()
    rows = _Rows(columns, machine, vocabulary, JobKinds(vocabulary, naming, columns.options.events))
    readings = set()
    for position in columns.sound_positions():
        job = rows.job(position)
        sheet.jobs.append(job)
        reading = (job.vessel, job.unit, job.as_of, job.counter)
        if job.counter is not None and job.as_of and reading not in readings:
            readings.add(reading)
            is_from_label = "counter" not in columns.headers
            sheet.entries.add(
                0 if is_from_label else columns.table.row_numbers[position],
                vessel=job.vessel,
                unit=job.unit,
                code=job.unit_code,
                event="reading",
                date=dt.datetime.combine(job.as_of, dt.time()),
                hours=job.counter,
            )
    if "interval" not in columns.headers and "last_done" in columns.headers:
        columns.notes.append("No column was recognised as the interval (--map interval=COLUMN).")
    sheet.slips = rows.slips


def _choose_columns(columns: Columns, machine: Machine, vocabulary: Vocabulary) -> None:
    headers = columns.headers
    table = columns.table
    candidates = vocabulary.candidates(table.headers)
    twins = [h for h in table.headers if h.startswith(f"{headers.get('last_done')} #")]
    for header in [*candidates.get("last_done", []), *twins]:  # a second 'Last done' may hold the hours
        cells = table.sample(header)
        numbers = [cell for cell in cells if read_number(cell, "") is not None]
        if header not in headers.values() and len(numbers) > len(cells) / 2:
            headers.setdefault("last_done_hours", header)
    second = [header for header in candidates.get("interval", []) if header not in headers.values()]
    if second:
        headers["other_interval"] = second[0]
    if machine.name:  # the sheet is about one machine, so its columns name that machine's parts and jobs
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
    return len(cell) < 40 and vocabulary.lists["signature"].first_in(words(cell)) == 0


def _is_job(filled: set[str], has_interval: bool, is_below_signature: bool) -> bool:
    """`filled` are the row's fields. Below a signature, names and dates fill them too, so more is asked."""
    is_described = bool(filled & {"title", "part"})
    if is_below_signature:
        return is_described and (has_interval or filled >= {"title", "interval", "job_code"})
    is_timed = bool(filled & {"interval", "last_done", "due"})
    return has_interval or (is_described and is_timed) or filled >= {"title", "job_code"}


def _set_aside_other_rows(columns: Columns, vocabulary: Vocabulary) -> None:
    """Headings, numbered blank lines and signatures are not jobs, and are no fault of the file."""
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
        has_interval = read_interval(cells["interval"][position]) != Interval()
        is_header = table.misfits.get(position) == HEADER_ROW
        if not is_header and _is_job(filled, has_interval, is_below_signature):
            is_below_signature = False
        else:
            columns.headings.add(position)
    cancelled = [vocabulary.lists["cancelled"].holds(words(cell)) for cell in columns.text("status")]
    columns.reject(cancelled, "its status says that the job is cancelled")


def _unit_in(header: str) -> str:
    """The one unit of time that a header names, if it does."""
    units = [word for word in words(header).split() if days_in(word) is not None]
    return units[0] if len(units) == 1 else ""


class _Rows:
    """A job list's columns, read."""

    def __init__(self, columns: Columns, machine: Machine, vocabulary: Vocabulary, kinds: JobKinds) -> None:
        self._machine = machine
        self._lists = vocabulary.lists
        self._kinds = kinds
        self._texts = {field: columns.words(field) for field in (*_TEXTS, "event")}
        self._numbers = {field: columns.numbers(field, _NUMBERS, vital=False) for field in _NUMBERS}
        self._remaining = columns.numbers("remaining", _NUMBERS, vital=False, signed=True)
        self._remaining_is_days = "day" in words(columns.headers.get("remaining", ""))
        self._dates = {field: columns.days(field) for field in _DATES}
        self._row_numbers = columns.table.row_numbers
        self._units = {
            name: _unit_in(columns.headers.get(name, "")) for name in ("interval", "other_interval")
        }
        # The label's date is sometimes not kept up, but a list is as new as the last job done in it.
        done = [day for day in self._dates["last_done"] if day and day <= dt.date.today()]
        self._as_of = machine.as_of and max([machine.as_of, *done])
        self.slips: dict[str, list[int]] = {}
        """What is amiss -> the rows where it is."""

    def job(self, position: int) -> Job:
        text = {field: column[position] for field, column in self._texts.items()}
        number = {field: column[position] for field, column in self._numbers.items()}
        day = {field: column[position] for field, column in self._dates.items()}
        first = read_interval(text["interval"], text["interval_unit"] or self._units["interval"])
        second = read_interval(text["other_interval"], self._units["other_interval"])
        interval = Interval(first.hours or second.hours, first.days or second.days)
        last_hours = number["last_done_hours"]
        if interval.hours and last_hours is None and number["due_hours"]:
            last_hours = max(number["due_hours"] - interval.hours, 0)
        if last_hours is None and day["last_done"] and day["last_done"] == day["commissioned"]:
            last_hours = 0.0
        if day["last_done"] and day["last_done"] > dt.date.today() + dt.timedelta(1):
            self._note("its last-done date is in the future, and was left empty", position)
            day["last_done"] = None
        counter = number["counter"]
        is_ahead = last_hours is not None and counter is not None and last_hours > counter + COUNTER_SLACK
        if interval.hours and is_ahead:
            self._note(
                "it was last done at more hours than the counter shows, so its date and status count",
                position,
            )
        if interval != Interval() and day["last_done"] is None and last_hours is None and not day["due"]:
            self._note("it gives no last date or hours, so it has no due date", position)
        every = f"{text['interval']} {text['interval_unit']}".strip() if text["interval"] else ""
        remaining = self._remaining[position] if interval.hours and not self._remaining_is_days else None
        return Job(
            vessel=text["vessel"],
            unit=text["unit"],
            part=text["part"],
            code=text["job_code"],
            title=text["title"],
            event=self._event(text),
            interval=" / ".join(filter(None, (every, text["other_interval"]))),
            interval_hours=interval.hours,
            interval_days=interval.days,
            last_done=day["last_done"],
            last_done_hours=last_hours,
            listed_due=day["due"],
            listed_overdue=self._says_overdue(text["status"]),
            # With no hours to work from, a sheet's formula counts from zero.
            listed_remaining=remaining if last_hours is not None and not is_ahead else None,
            man_hours=number["man_hours"],
            unit_code=text["code"],
            unit_type=text["type"],
            counter=number["counter"],
            as_of=day["as_of"] or self._as_of,
            whole_list=bool(self._machine.name),
        )

    def _note(self, slip: str, position: int) -> None:
        self.slips.setdefault(slip, []).append(self._row_numbers[position])

    def _says_overdue(self, status: str) -> bool | None:
        if self._lists["overdue"].first_in(words(status)) == 0:
            return True
        return False if words(status) in ("not due", "ok", "due") else None

    def _event(self, text: dict[str, str]) -> str:
        """What doing the job is to the whole unit: overhauling one part only services it."""
        kinds = self._kinds
        job_class = text["event"] if text["event"] != text["title"] else ""
        verdict = kinds.judge(job_class, title_stem(text["title"]), had_due_date=True)
        if verdict.event == "overhaul":
            is_whole = kinds.is_whole_unit(text["part"]) or kinds.names_unit(text["part"], text["unit"])
            return (kinds.for_unit(verdict, text["unit"], "").event or "service") if is_whole else "service"
        return "inspection" if verdict.event == "inspection" else "service"


def note_on_intervals(jobs: list[Job]) -> str:
    """Names the intervals that give no due date, or is empty."""
    untimed = Counter(
        job.interval for job in jobs if job.interval and not (job.interval_hours or job.interval_days)
    )
    if not untimed:
        return ""
    shown = ", ".join(f"'{text:.30}' ({jobs:,})" for text, jobs in untimed.most_common(10))
    return f"Some jobs go by neither hours nor the calendar, so no due date is worked out for them: {shown}."


def notes_on_slips(sheets: list[Sheet]) -> list[str]:
    """One note for each kind of slip in a file's job lists, with its first few places."""
    places: dict[str, list[str]] = {}
    for sheet in sheets:
        for slip, rows in sheet.slips.items():
            places.setdefault(slip, []).extend(
                f"'{sheet.name}' row {n}" if sheet.name else f"row {n}" for n in rows
            )
    notes = []
    for slip, found in places.items():
        more = f" and {len(found) - _PLACES_NAMED:,} more" if len(found) > _PLACES_NAMED else ""
        notes.append(f"Check the job in {', '.join(found[:_PLACES_NAMED])}{more}: {slip}.")
    return notes

"""Reads a job list: each planned job with its interval, and when it was last done.

A class survey list or a sampling list is no machine. Each of its jobs is about another unit.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import compress

from dss.reading.columns import Columns
from dss.reading.job_rows import FIELDS_READ, jobs_in_rows
from dss.reading.table import HEADER_ROW, Table
from dss.reading.vocabulary import Vocabulary
from dss.ship.classes import class_by_name
from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.sheets import Sheet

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
    sheet.jobs = under_their_subjects(jobs_in_rows(columns, is_by_machine, vocabulary, naming), naming)
    if "interval" not in columns.headers and "last_done" in columns.headers:
        columns.notes.append("No column was recognised as the interval (--map interval=COLUMN).")


def date_job_list(sheet: Sheet, day: dt.date | None, counter_row: int) -> None:
    """Gives its jobs their list's day, and keeps each counter as a reading of that day.

    `counter_row` is where the sheet's heading states the counter, if no column does.
    """
    tomorrow = dt.date.today() + dt.timedelta(1)
    sheet.jobs = [
        job if job.as_of and job.as_of <= tomorrow else job._replace(as_of=day) for job in sheet.jobs
    ]
    first_rows = {(job.vessel, job.unit, job.as_of, job.counter): job for job in reversed(sheet.jobs)}
    for job in sorted(first_rows.values(), key=lambda job: job.row):
        if job.counter is not None and job.as_of:
            sheet.entries.add(
                job.row if "counter" in sheet.headers else counter_row,
                vessel=job.vessel,
                unit=job.unit,
                code=job.unit_code,
                event="reading",
                date=dt.datetime.combine(job.as_of, dt.time()),
                hours=job.counter,
            )


def _is_one_figure_a_unit(table: Table, headers: Mapping[str, str]) -> bool:
    """Whether each unit has one figure for hours, whenever its jobs were done. That is its counter."""
    if "last_done" not in headers:
        return False
    hours = table.columns[headers["hours"]]
    units = table.columns[headers["unit"]] if "unit" in headers else [""] * len(hours)
    days = table.columns[headers["last_done"]]
    done = {
        (unit, figure, day) for unit, figure, day in zip(units, hours, days, strict=True) if figure and day
    }
    figures = {(unit, figure) for unit, figure, _ in done}
    return len(done) > len(figures) == len({unit for unit, _ in figures})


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
        is_counter = "last_done_hours" in headers or _is_one_figure_a_unit(table, headers)
        headers.setdefault("counter" if is_counter else "last_done_hours", headers["hours"])
    for field, other in (("title", "event"), ("job_code", "work_order"), ("job_code", "number")):
        if other in headers:
            headers.setdefault(field, headers[other])
    columns.headers = {field: header for field, header in headers.items() if field in FIELDS_READ}


def _signature_rows(table: Table, vocabulary: Vocabulary) -> set[int]:
    """The positions of the rows with a cell such as 'Checked by'."""
    found: set[int] = set()
    for column in table.columns.values():
        signatures = set(filter(vocabulary.is_signature, set(column)))
        if signatures:
            found.update(position for position, cell in enumerate(column) if cell in signatures)
    return found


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
    signatures = _signature_rows(table, vocabulary)
    intervals = columns.text("interval")
    rows = zip(*table.columns.values(), strict=True)
    described = zip(*map(columns.text, fields), strict=True)
    is_below_signature = False
    for position, (row, cells) in enumerate(zip(rows, described, strict=True)):
        if position in signatures:
            is_below_signature = True
        filled = set(compress(fields, cells))
        if next(filter(None, row), "").rstrip().endswith(":"):
            filled = set()  # a label such as 'Model:'
        has_interval = vocabulary.intervals.read(intervals[position]).is_timed
        is_header = table.misfits.get(position) == HEADER_ROW
        if not is_header and _is_job(filled, has_interval, is_below_signature):
            is_below_signature = False
        else:
            columns.headings.add(position)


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
        return job._replace(
            unit=subject,
            event="inspection",
            counter=None,
            unit_code="",
            is_on_survey_list=True,
        )

    return [under_its_subject(job) if job.unit in lists else job for job in jobs]

"""Reads a job history: what was done, what is still to come, and which defects are open."""

import datetime as dt
import re
from collections import Counter
from dataclasses import replace
from typing import Any

from dss.errors import InputError
from dss.files import words
from dss.reading.columns import Columns
from dss.reading.currencies import take_currencies
from dss.reading.defect_list import is_out_of_service
from dss.reading.job_kinds import JobKinds
from dss.reading.judged_rows import JudgedRows
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary, header_words
from dss.ship.defects import Defect
from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.sheets import NUMBER_FIELDS, Entries, Sheet

_READ = {
    *("vessel", "unit", "type", "event", "date", "hours", "part", "code", "work_order", "note", "title"),
    *("due", "status", "count", "reported", "currency", "severity", *NUMBER_FIELDS),
}
_SHARED_BY_MERGED_ROWS = ("cost", "man_hours", "downtime_hours", "repair_hours")
_MOST_IN_A_ROW = 1000
_FEW_WORDS = 12


def read_history(sheet: Sheet, columns: Columns, vocabulary: Vocabulary, naming: Naming) -> None:
    """Fills in the sheet."""
    _choose_columns(columns)
    _mark_breakdowns(columns, vocabulary)
    kinds = JobKinds(vocabulary, naming, columns.options.events)
    columns.require_names()
    undone = _statuses(sheet, columns, vocabulary)
    currencies = take_currencies(columns, vocabulary.lists["currency"].plain)
    values = _values(columns, naming)
    values["currency"] = currencies
    judged = JudgedRows(columns, kinds, values)
    values["event"] = judged.events
    values["job_group"] = judged.groups
    values["severity"] = _severities(columns, vocabulary)
    undone |= _date_rows(columns, values, undone)
    counts = _counts(columns)
    sound = columns.sound_positions()
    for position in sorted(undone.intersection(sound)):
        _keep_as_open(sheet, {name: column[position] for name, column in values.items()}, naming)
    done = [position for position in sound if position not in undone] if undone else sound
    sheet.entries = _entries(columns, values, done, counts)
    sheet.titles = judged.title_groups(done)
    sheet.classes = judged.classes(vocabulary)
    # What is doubtful in a history, and the user should look at, goes into the columns' notes.
    _note_classes(columns, sheet)
    _note_other_candidates(columns, vocabulary)
    _note_shared_names(columns)
    _note_future_dates(columns, sheet.entries)
    _note_backward_dates(columns)


def _is_todays_counter(columns: Columns) -> bool:
    """A counter that is the same on all of a unit's rows was not read at each job."""
    units = set(columns.text("unit"))
    readings = set(zip(columns.text("unit"), columns.text("counter"), strict=True))
    return len(readings) == len(units) and len(units) < len(columns)


def _choose_columns(columns: Columns) -> None:
    """Where a history has no columns of its own for when a job was done, 'Last done' serves."""
    headers = columns.headers
    refused = {field for field, header in columns.options.columns.items() if not header}
    if "counter" in headers and _is_todays_counter(columns):
        del headers["counter"]
    for field, other in (("date", "last_done"), ("hours", "last_done_hours"), ("hours", "counter")):
        if other in headers and field not in headers and field not in refused:
            headers[field] = headers[other]
    columns.headers = {field: header for field, header in headers.items() if field in _READ}


def _breakdown_marks(header: str, cells: set[str], vocabulary: Vocabulary) -> dict[str, str]:
    """Each cell of a column that marks a breakdown -> the class that it stands for."""
    marks = {}
    is_flag = vocabulary.event_of(header) == "failure"
    for cell in cells:
        is_ticked = is_flag and vocabulary.lists["yes"].holds(vocabulary.lists.plain(cell))
        names_a_breakdown = vocabulary.is_event_word(cell) and vocabulary.event_of(cell) == "failure"
        if is_ticked or names_a_breakdown:
            marks[cell] = header if is_flag else cell
    return marks


def _mark_breakdowns(columns: Columns, vocabulary: Vocabulary) -> None:
    """A second column may say why work was done: 'Reason' is 'Breakdown', or 'Unplanned' is 'Yes'."""
    if "event" in columns.options.values:
        return
    table = columns.table
    for header in table.headers:
        is_read = header in columns.headers.values() and header != columns.headers.get("severity")
        is_taken = is_read or vocabulary.header_has(header, "status-header")
        if is_taken or len(set(table.sample(header))) > _FEW_WORDS:
            continue
        cells = table.tidied(header)
        marks = _breakdown_marks(header, set(cells), vocabulary)
        if marks:
            pairs = zip(cells, columns.text("event"), strict=True)
            columns.overrule("event", [marks.get(cell, own) for cell, own in pairs])
            columns.headers["reason"] = header
            columns.notes.append(f"Jobs that '{header}' marks as breakdowns were taken as such.")
            return


def _status_headers(columns: Columns) -> list[str]:
    """Some systems have several, such as a user's status beside the system's."""
    unused = [header for header in columns.table.headers if header not in columns.headers.values()]
    lists = columns.table.vocabulary.lists
    endings = tuple(lists["status-header"].plain)
    headers = [header for header in unused if lists.plain(header_words(header)).endswith(endings)]
    if "status" in columns.headers:
        headers.append(columns.headers["status"])
    return headers


def _statuses(sheet: Sheet, columns: Columns, vocabulary: Vocabulary) -> set[int]:
    """Rejects cancelled jobs, and returns the positions of those not yet done."""
    plain = vocabulary.lists.plain
    undone: set[int] = set()
    for header in _status_headers(columns):
        cells = columns.table.tidied(header)
        statuses = set(cells)
        cancelled = {cell for cell in statuses if _is_cancelled(cell, vocabulary)}
        signing_off = {cell for cell in statuses if vocabulary.lists["signing-off"].holds(plain(cell))}
        waiting = {cell for cell in statuses if _is_waiting(plain(cell), vocabulary)} - signing_off
        for position, cell in enumerate(cells):
            if cell in cancelled:
                columns.reasons.setdefault(position, f"'{header}' says that the job was not done")
                work_order = columns.text("work_order")[position]
                if work_order:
                    sheet.cancelled.add((columns.text("vessel")[position], work_order))
            elif cell in waiting or (cell in signing_off and not columns.text("date")[position]):
                undone.add(position)
    return undone


def _is_cancelled(status: str, vocabulary: Vocabulary) -> bool:
    codes = words(status).split() if re.fullmatch(r"[A-Z]{3,4}( +[A-Z]{3,4})+", status) else []
    return any(map(vocabulary.lists["cancelled"].holds, [vocabulary.lists.plain(status), *codes]))


def _is_waiting(status: str, vocabulary: Vocabulary) -> bool:
    """SAP lists several statuses in one cell, and a released order may be a finished one too."""
    waiting = vocabulary.lists["not-done"]
    if status in waiting.plain:
        return True
    return waiting.holds(status) and vocabulary.lists["closed"].first_in(status) is None


def _values(columns: Columns, naming: Naming) -> dict[str, list[Any]]:
    values: dict[str, list[Any]] = {
        field: columns.words(field)
        for field in ("vessel", "unit", "part", "code", "work_order", "title", "type")
    }
    values["note"] = columns.words("note") if any(columns.text("note")) else values["title"]
    whole = {part for part in set(values["part"]) if part and naming.is_whole(part)}
    if whole:
        values["part"] = ["" if part in whole else part for part in values["part"]]
    values["date"] = list(columns.dates("date"))  # its gaps are filled in later
    values["due"] = columns.dates("due", vital=False)
    values["reported"] = columns.dates("reported", vital="date" not in columns.headers)
    for field in NUMBER_FIELDS:
        values[field] = columns.numbers(field, NUMBER_FIELDS, vital=field == "hours", signed=field == "cost")
    for field in _SHARED_BY_MERGED_ROWS:  # one cost over three rows is not three costs
        repeats = columns.table.merged_from_above(columns.headers[field]) if field in columns.headers else ()
        if repeats:
            numbered = zip(columns.table.row_numbers, values[field], strict=True)
            values[field] = [None if row in repeats else value for row, value in numbered]
    return values


def _severities(columns: Columns, vocabulary: Vocabulary) -> list[str]:
    """Each row's severity, or an empty text where its cell does not say whether the unit stopped."""
    cells = columns.text("severity")
    meanings = {cell: vocabulary.severity_of(cell) for cell in set(cells)}
    unclear = [f"'{cell:.30}'" for cell in sorted(meanings) if cell and not meanings[cell]]
    if unclear:
        columns.notes.append(
            f"These severities do not say whether the unit stopped: {', '.join(unclear[:8])}. "
            "Their jobs were judged by downtime, cost, man-hours and title."
        )
    return [meanings[cell] for cell in cells]


def _date_rows(columns: Columns, values: dict[str, list[Any]], undone: set[int]) -> set[int]:
    """Dates the jobs that give no day of completion. Returns those that have not been done at all."""
    dates = values["date"]
    statuses = columns.text("status")
    not_started = set()
    for position in [place for place, date in enumerate(dates) if date is None and place not in undone]:
        has_hours = values["hours"][position] is not None
        if values["due"][position] and not has_hours and not statuses[position]:
            not_started.add(position)
        elif values["reported"][position]:
            dates[position] = values["reported"][position]
        elif not has_hours:
            columns.reasons.setdefault(position, "it has neither a date nor running hours")
    return not_started


def _counts(columns: Columns) -> list[float | None]:
    counts = columns.numbers("count")
    if "count" in columns.headers:
        odd = [count is not None and (count % 1 or not 0 < count <= _MOST_IN_A_ROW) for count in counts]
        columns.reject(odd, f"its count is not a whole number from 1 to {_MOST_IN_A_ROW:,}")
    return counts


def _keep_as_open(sheet: Sheet, row: dict[str, Any], naming: Naming) -> None:
    """A repair that is still to be done is an open defect. Any other job is a job to come."""
    asked = row["reported"] or row["date"]
    due = row["due"] and row["due"].date()
    if row["event"] in ("failure", "defect"):
        defect = Defect(
            vessel=row["vessel"],
            unit=row["unit"],
            number=row["work_order"],
            description=row["title"] or row["note"],
            raised=asked and asked.date(),
            target=due,
            out_of_service=is_out_of_service(f"{row['title']}. {row['note']}", row["unit"], naming),
        )
        sheet.defects.append(defect)
        return
    job = Job(
        vessel=row["vessel"],
        unit=row["unit"],
        part=row["part"],
        title=row["title"] or row["event"].capitalize(),
        work_order=row["work_order"],
        event=row["event"],
        listed_due=due or (row["date"] and row["date"].date()),
        man_hours=row["man_hours"],
        unit_code=row["code"],
        unit_type=row["type"],
    )
    sheet.jobs.append(job)


def _entries(
    columns: Columns, values: dict[str, list[Any]], done: list[int], counts: list[float | None]
) -> Entries:
    del values["reported"]
    values["row"] = columns.table.row_numbers
    positions = done
    copies: list[int] = []  # 0 for a row itself, and then 1, 2 and so on if it stands for several
    if "count" in columns.headers:
        positions = []
        for position in done:
            times = int(counts[position] or 1)
            positions += [position] * times
            copies += range(times)
    if len(done) < len(columns) or len(positions) > len(done):
        values = {name: [column[position] for position in positions] for name, column in values.items()}
    if len(positions) > len(done):
        values["copy"] = copies
        for field in _SHARED_BY_MERGED_ROWS:
            values[field] = [
                None if copy else value for copy, value in zip(copies, values[field], strict=True)
            ]
        columns.notes.append(f"Each row was stored as often as '{columns.headers['count']}' says.")
    return Entries(values.pop("row"), values)


def _note_classes(columns: Columns, sheet: Sheet) -> None:
    if not sheet.titles:
        return
    if not sheet.classes and "event" not in columns.headers:
        columns.notes.append(
            "No column gives the class of each job, "
            "so failures were told from planned work by their titles alone. "
            "Check them, or say that every row is one kind of event (--set event=failure)."
        )
    judged_by_title = {group.job_class for group in sheet.titles}
    unknown = [
        f"'{word:.40}'" for word, event in sheet.classes.items() if not event and word in judged_by_title
    ]
    if unknown:
        columns.notes.append(
            f"Some job classes are not known, so their jobs were judged by title: {', '.join(unknown[:8])}. "
            "If one means a breakdown, say so (--event WORD=failure)."
        )


def _note_other_candidates(columns: Columns, vocabulary: Vocabulary) -> None:
    used = columns.headers
    others = [
        h for h in vocabulary.candidates(columns.table.headers).get("unit", []) if h not in used.values()
    ]
    if others and "unit" in used and "unit" not in columns.options.columns:
        columns.notes.append(
            f"'{used['unit']}' was taken as the unit, and not '{others[0]}' (--map unit=COLUMN)."
        )


def _note_shared_names(columns: Columns) -> None:
    if "code" not in columns.headers or "part" in columns.headers:
        return
    coded = set(zip(*map(columns.text, ("vessel", "unit", "code")), strict=True))
    codes = Counter((vessel, unit) for vessel, unit, code in coded if code)
    shared = [unit for (_, unit), number in codes.items() if number > 1]
    if shared:
        columns.notes.append(
            f"'{min(shared)}' has several codes, but counts as one unit. "
            "If these are different machines, take the unit from the code's column (--map unit=COLUMN)."
        )


def _note_future_dates(columns: Columns, entries: Entries) -> None:
    tomorrow = dt.datetime.now() + dt.timedelta(days=1)
    dated = zip(entries.rows, entries.columns["date"], strict=True)
    future = [row for row, date in dated if date and date > tomorrow]
    if future:
        columns.notes.append(f"{len(future)} rows are dated in the future, the first being row {future[0]}.")


def _date_header(table: Table, word_list: str) -> str:
    """The first header that has a word for a date and one of this list, or an empty text."""
    has = table.vocabulary.header_has
    return next((each for each in table.headers if has(each, "date-header") and has(each, word_list)), "")


def _note_backward_dates(columns: Columns) -> None:
    table = columns.table
    span = {"start": _date_header(table, "start-header"), "end": _date_header(table, "end-header")}
    if not all(span.values()):
        return
    both = Columns(table, span, replace(columns.options, values={}))
    try:
        starts = both.dates("start", vital=False)
        ends = both.dates("end", vital=False)
    except InputError:
        return
    pairs = zip(table.row_numbers, starts, ends, strict=True)
    backward = [str(row) for row, start, end in pairs if start and end and end < start]
    if backward:
        columns.notes.append(f"These rows end before they start; check them: {', '.join(backward[:20])}.")

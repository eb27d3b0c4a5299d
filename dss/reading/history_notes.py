"""What the user should look at in a job history that was read."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dss.errors import InputError
from dss.reading.columns import Columns
from dss.reading.vocabulary import Vocabulary, header_words
from dss.ship.sheets import Entries, Sheet


def note_doubts(sheet: Sheet, columns: Columns, vocabulary: Vocabulary) -> None:
    """Adds what is doubtful in a history to the columns' notes."""
    _note_classes(columns, sheet)
    _note_other_candidates(columns, vocabulary)
    _note_shared_names(columns)
    _note_future_dates(columns, sheet.entries)
    _note_backward_dates(columns)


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


def _date_header(headers: Sequence[str], word: str) -> str:
    """The first header that has both 'date' and this word, or an empty text."""
    return next((header for header in headers if {"date", word} <= set(header_words(header).split())), "")


def _note_backward_dates(columns: Columns) -> None:
    table = columns.table
    span = {"start": _date_header(table.headers, "start"), "end": _date_header(table.headers, "end")}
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

"""Gives a table its meaning as a log: which column is which field, and what each row says."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dss.descriptions import EVENTS, FIELDS
from dss.errors import InputError, suggest
from dss.reading.columns import Columns, match_columns
from dss.reading.options import IGNORE, ReadOptions
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary, header_words, words

NUMERIC = ("hours", "repair_hours", "cost")
_NOT_DONE = {
    "cancelled",
    "canceled",
    "open",
    "planned",
    "postponed",
    "deferred",
    "due",
    "overdue",
    "not done",
    "pending",
}
_RUNNING_NUMBER = re.compile(
    r"(?<=[^\W\d])(?:[ _-]+|[ _-]*(?:no\.? ?|#))\d+$|^(?:no\.? ?|#)\d+ +", re.IGNORECASE
)


@dataclass
class ParsedLog:
    table: Table
    headers: dict[str, str]
    values: dict[str, list[Any]]
    """Field -> a value for every row of the table. `type_guess` serves where no type is known."""
    reasons: dict[int, str]
    notes: list[str]


def _header_named(name: str, table: Table) -> str:
    matches = [header for header in table.headers if words(header) == words(name)]
    if not matches:
        raise InputError(f"there is no column '{name}'. {suggest(name, table.headers)}")
    return name if name in matches else matches[0]


def propose_columns(table: Table, vocabulary: Vocabulary, options: ReadOptions) -> dict[str, str]:
    chosen = {field: name and _header_named(name, table) for field, name in options.columns.items()}
    candidates = match_columns(table, vocabulary)

    def filled(header: str) -> int:
        return sum(map(bool, table.tidied(header)))

    def recognised(header: str) -> int:
        return sum(
            n for cell, n in Counter(table.columns[header]).most_common(100) if vocabulary.event_of(cell)
        )

    if "event" not in chosen:
        # Headers such as "Type" and "Status" hold the event only if their words say so.
        loose = [] if "event" in options.values else candidates.get("type", [])
        named = [h for h in candidates.get("event", []) if h not in chosen.values()]
        vague = [
            h for h in (*named, *loose) if header_words(h) in ("type", "status") and h not in chosen.values()
        ]
        usable = [h for h in named if h not in vague]
        usable += [h for h in vague if recognised(h) > len(table.row_numbers) / 2]
        if usable:
            chosen["event"] = max(usable, key=recognised)
    is_ours = {"unit", "event"} <= set(map(words, table.headers))
    for field, headers in candidates.items():
        free = [header for header in headers if header not in chosen.values()]
        if (
            not is_ours
        ):  # beside "Running Hours", a bare "Hours" is labour; beside "Component", "Unit" is a measure
            free.sort(key=lambda header: header_words(header) == field)
        if field == "date":  # a due date is not when a job was done
            free = [h for h in free if not {"due", "next", "planned"} & set(header_words(h).split())]
        if field not in chosen and field != "event" and free:
            by_fullness = filled if field == "date" else lambda header: bool(filled(header))
            chosen[field] = max(free, key=by_fullness) if len(free) > 1 else free[0]
    return {field: chosen[field] for field in FIELDS if chosen.get(field)}


def event_words(
    table: Table, header: str, vocabulary: Vocabulary, options: ReadOptions
) -> dict[str, str | None]:
    """Each word of the event column, commonest first, and what it is taken to mean."""
    stated = {words(word): event for word, event in options.events.items()}
    counts = Counter(cell for n, cell in enumerate(table.tidied(header)) if cell and n not in table.misfits)
    spellings: dict[str, str] = {}
    for cell, _ in counts.most_common():
        spellings.setdefault(words(cell), cell)
    return {cell: stated.get(word) or vocabulary.event_of(cell) for word, cell in spellings.items()}


def guess_type(unit: str) -> str:
    """'SW pump 2' is of the type 'SW pump'."""
    return _RUNNING_NUMBER.sub("", unit)


def _require(headers: Mapping[str, str], options: ReadOptions, table: Table) -> None:
    for fields in (["unit"], ["event"], ["date", "hours"]):
        if not any(field in headers or options.values.get(field) for field in fields):
            one_value = f", or give every row one value (--set {fields[0]}=...)" if len(fields) == 1 else ""
            raise InputError(
                f"no column was recognised as the {' or '.join(fields)}. "
                f"Choose one (--map {fields[0]}=COLUMN)"
                f"{one_value}. The columns are: {', '.join(table.headers[:40])}."
            )


def _events(columns: Columns, vocabulary: Vocabulary) -> list[str | None]:
    stated = {words(word): event for word, event in columns.options.events.items()}

    def meaning(cell: str) -> str | None:
        event = stated.get(words(cell)) or vocabulary.event_of(cell)
        return None if event == IGNORE else event

    def why_not(cell: str) -> str:
        if stated.get(words(cell)) == IGNORE:
            return f"the event '{cell:.40}' is set to be ignored"
        return (
            f"the event '{cell:.40}' is not known: say which of {', '.join(EVENTS)} it is (--event "
            "WORD=EVENT)"
        )

    loose = sorted(
        c
        for c in set(columns.text("event"))
        if not vocabulary.is_event_word(c) and words(c) not in stated and meaning(c)
    )
    if loose:
        shown = ", ".join(f"'{cell:.40}' as {meaning(cell)}" for cell in loose[:8]) + " and more" * (
            len(loose) > 8
        )
        columns.notes.append(
            f"Some events were recognised by one word only; check them (--event WORD=EVENT): {shown}."
        )
    return columns.convert("event", meaning, why_not)


def _reject_undone_jobs(columns: Columns) -> None:
    for header in (h for h in columns.table.headers if header_words(h).endswith("status")):
        if header not in columns.headers.values():
            cells = columns.table.tidied(header)
            undone = {cell for cell in set(cells) if words(cell) in _NOT_DONE}
            columns.reject([cell in undone for cell in cells], f"'{header}' says that the job was not done")


def _note_doubts(columns: Columns, vocabulary: Vocabulary) -> None:
    candidates, used = match_columns(columns.table, vocabulary), columns.headers
    for field in ("unit", "hours", "date"):
        others = [header for header in candidates.get(field, []) if header not in used.values()]
        if others and field in used and field not in columns.options.columns:
            columns.notes.append(
                f"'{used[field]}' was taken as the {field}, and not '{others[0]}' (--map {field}=COLUMN)."
            )
    if "code" in used and "part" not in used:
        coded = {row for row in zip(*map(columns.text, ("vessel", "unit", "code")), strict=True) if row[2]}
        if shared := [unit for (_, unit), n in Counter(row[:2] for row in coded).items() if n > 1]:
            columns.notes.append(
                f"'{min(shared)}' has several codes, but counts as one unit. "
                "If these are different machines, "
                "take the unit from the code's column (--map unit=COLUMN)."
            )


def _note_odd_dates(columns: Columns, dates: list[dt.datetime | None]) -> None:
    table, tomorrow = columns.table, dt.datetime.now() + dt.timedelta(days=1)
    if future := [table.row_numbers[n] for n, date in enumerate(dates) if date and date > tomorrow]:
        columns.notes.append(f"{len(future)} rows are dated in the future, the first being row {future[0]}.")
    span = {
        end: next((h for h in table.headers if {"date", end} <= set(header_words(h).split())), "")
        for end in ("start", "end")
    }
    if all(span.values()):
        both = Columns(table, span, replace(columns.options, values={}))
        try:
            pairs = zip(table.row_numbers, both.dates("start", False), both.dates("end", False), strict=True)
        except InputError:
            return
        if backward := [str(row) for row, start, end in pairs if start and end and end < start]:
            columns.notes.append(f"These rows end before they start; check them: {', '.join(backward[:20])}.")


def parse_log(table: Table, vocabulary: Vocabulary, options: ReadOptions) -> ParsedLog:
    headers = propose_columns(table, vocabulary, options)
    _require(headers, options, table)
    columns = Columns(table, headers, options)
    values: dict[str, list[Any]] = {
        f: columns.text(f) for f in ("vessel", "unit", "part", "code", "work_order", "note")
    }
    columns.reject([not unit for unit in values["unit"]], "it names no unit")
    if any(values["vessel"]):
        reason = (
            "it names no vessel though other rows do: fill that column down, or state the vessel (--vessel)"
        )
        columns.reject([not vessel for vessel in values["vessel"]], reason)
    _reject_undone_jobs(columns)
    _note_doubts(columns, vocabulary)
    columns.reject([not event for event in columns.text("event")], "it names no event")
    values["event"], values["date"] = _events(columns, vocabulary), columns.dates("date")
    values |= {field: columns.numbers(field, NUMERIC, vital=field == "hours") for field in NUMERIC}
    undated = [
        date is None and hours is None for date, hours in zip(values["date"], values["hours"], strict=True)
    ]
    columns.reject(undated, "it has neither a date nor running hours")
    _note_odd_dates(columns, values["date"])
    grouped = {words(unit): kind for unit, kind in options.types.items()}
    units = set(values["unit"])
    stated, guessed = (
        {unit: grouped.get(words(unit)) for unit in units},
        {unit: guess_type(unit) for unit in units},
    )
    values["type"] = [
        stated[unit] or kind for unit, kind in zip(values["unit"], columns.text("type"), strict=True)
    ]
    values["type_guess"] = [guessed[unit] for unit in values["unit"]]
    return ParsedLog(table, headers, values, columns.reasons, columns.notes)

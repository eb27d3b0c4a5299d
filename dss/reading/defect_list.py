"""Reads a defect list."""

import re

from dss.files import words
from dss.reading.columns import Columns
from dss.reading.job_kinds import names_unit
from dss.reading.vocabulary import Vocabulary
from dss.ship.defects import Defect
from dss.ship.names import Naming
from dss.ship.sheets import Sheet

_TEXTS = ("vessel", "unit", "number", "work_order", "title", "note", "status", "priority", "severity")
_READ = (*_TEXTS, "reported", "due", "date")
_CLAUSE = re.compile(r"[.,;:()\n]| - ")


def is_out_of_service(text: str, unit: str, naming: Naming) -> bool:
    """Whether a defect's words say that its unit cannot be used. 'Gauge out of order' does not."""
    for clause in map(words, _CLAUSE.split(naming.lists.english(text))):
        start = naming.lists["out-of-service"].first_in(clause)
        if start is None:
            continue
        before = re.split(rf" {naming.lists.any_of('and')} ", clause[:start])[-1].split()
        passed_over = naming.lists["about-the-unit"].plain | naming.lists["duty"].plain
        subject = " ".join(word for word in before if word not in passed_over)
        is_about_the_unit = not subject or names_unit(subject, unit, naming)
        if is_about_the_unit and naming.lists["denial"].plain.isdisjoint(before):
            return True
    return False


def read_defect_list(sheet: Sheet, columns: Columns, vocabulary: Vocabulary, naming: Naming) -> None:
    """Fills in the sheet's defects."""
    headers = {field: header for field, header in columns.headers.items() if field in _READ}
    if "reported" not in headers and "date" in headers:
        _find_day_raised(headers, columns, vocabulary)
    columns.headers = headers
    columns.require_names()
    raised = columns.days("reported")
    targets = columns.days("due")
    closed = columns.days("date")
    lists = vocabulary.lists
    for position in columns.sound_positions():
        cell = {field: columns.text(field)[position] for field in _TEXTS}
        status = lists.plain(cell["status"])
        is_waiting = lists["not-done"].holds(status)
        is_over = lists["closed"].first_in(status) == 0 or lists["cancelled"].holds(status)
        is_open = not is_over and (is_waiting or closed[position] is None)
        said = f"{cell['title']}. {cell['note']}. {cell['status']}"
        defect = Defect(
            vessel=cell["vessel"],
            unit=cell["unit"],
            number=cell["number"] or cell["work_order"],
            description=cell["title"] or cell["note"],
            raised=raised[position],
            target=targets[position],
            closed=None if is_open else closed[position],
            is_open=is_open,
            out_of_service=is_out_of_service(said, cell["unit"], naming),
            is_urgent=lists["urgent"].holds(lists.plain(cell["priority"] or cell["severity"])),
        )
        sheet.defects.append(defect)


def _find_day_raised(headers: dict[str, str], columns: Columns, vocabulary: Vocabulary) -> None:
    """Takes a plain 'Date' as the day raised. The day closed is then the emptier column."""
    candidates = vocabulary.candidates(columns.table.headers).get("date", []) or [headers["date"]]
    by_fullness = sorted(candidates, key=lambda header: len(columns.table.sample(header)), reverse=True)
    del headers["date"]
    for header in by_fullness:
        says_closed = vocabulary.says_closed(header)
        headers.setdefault("date" if says_closed or "reported" in headers else "reported", header)

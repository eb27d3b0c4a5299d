"""Decides which column holds which field, and which kind of sheet that makes it."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from dss.descriptions import COLUMNS
from dss.errors import InputError, suggest
from dss.files import words
from dss.reading.dates import is_serial, read_date
from dss.reading.options import DAY_FIRST, MONTH_FIRST, ReadOptions
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary, header_words
from dss.ship.names import Naming
from dss.ship.sheets import SheetType

_PARTS_SHARE = 0.5
_UNNAMED = re.compile(r"(\w*id|column \d+)$|^$")
"""A key such as 'assetid', or a column with no header."""


def header_named(name: str, table: Table) -> str:
    """The table's header that the user means by this name."""
    matches = [header for header in table.headers if words(header) == words(name)]
    # A header may have gained its unit from the row below it.
    matches = matches or [header for header in table.headers if header_words(header) == words(name)]
    if not matches:
        raise InputError(f"there is no column '{name}'. {suggest(name, table.headers)}")
    return name if name in matches else matches[0]


def looks_like_date(cell: str) -> bool:
    """Whether a cell reads as a date. A bare number does not, though Excel could take it for one."""
    return not is_serial(cell) and bool(read_date(cell, DAY_FIRST) or read_date(cell, MONTH_FIRST))


def propose_columns(table: Table, vocabulary: Vocabulary, options: ReadOptions) -> dict[str, str]:
    """Field -> header, for every field that a column seems to hold."""
    chosen = {field: name and header_named(name, table) for field, name in options.columns.items()}
    candidates = vocabulary.candidates(table.headers)
    if "event" not in chosen:
        classes = _class_columns(table, vocabulary, candidates, "event" in options.values)
        classes = [header for header in classes if header not in chosen.values()]
        chosen["event"] = classes[0] if classes else ""
        if len(classes) > 1 and "title" not in candidates:  # 'Job Action' beside 'Job Type'
            chosen.setdefault("title", classes[1])
    is_ours = {"unit", "event"} <= set(map(words, table.headers))
    for field, headers in candidates.items():
        # An earlier release read a title as the note, and may have remembered it so.
        taken = [header for other, header in chosen.items() if (field, other) != ("title", "note")]
        free = [header for header in headers if header not in taken]
        if field == "date":
            free = [header for header in free if not vocabulary.header_has(header, "not-yet")]
        if field in ("vessel", "unit"):
            free = [header for header in free if _can_hold_names(header, table)]
        if field not in chosen and free:
            chosen[field] = _best(field, free, table, vocabulary, is_ours)
    return {field: chosen[field] for field in COLUMNS if chosen.get(field)}


def split_equipment_columns(
    headers: dict[str, str], table: Table, naming: Naming, vocabulary: Vocabulary, options: ReadOptions
) -> None:
    """Of two columns such as 'Equipment' and 'Component', takes one for machines and one for parts, if so."""
    if "part" in headers or options.columns.keys() & {"unit", "part"}:
        return
    others = [header for field, header in headers.items() if field != "unit"]
    rivals = [each for each in vocabulary.candidates(table.headers).get("unit", []) if each not in others]

    def share_of_parts(header: str) -> float:
        cells = set(table.sample(header)) if len(rivals) > 1 else set()
        named = [cell for cell in cells if not naming.component_type(cell)]
        return sum(bool(naming.parts.in_text(cell, of_engine=True)) for cell in named) / max(len(cells), 1)

    with_parts = [header for header in rivals if share_of_parts(header) >= _PARTS_SHARE]
    with_machines = [header for header in rivals if header not in with_parts and table.sample(header)]
    if with_parts and with_machines:
        is_right_already = headers.get("unit") in with_machines
        headers["unit"] = headers["unit"] if is_right_already else with_machines[0]
        headers["part"] = with_parts[0]


def _can_hold_names(header: str, table: Table) -> bool:
    """Whether a column's cells can be names: 'Installation' may hold dates, and 'Item' line numbers."""
    cells = table.sample(header, 20)
    may_be_line_number = table.vocabulary.header_is(header, "line-number")
    if may_be_line_number and all(cell.replace(".", "").isdecimal() for cell in cells):
        return False
    return not cells or not all(
        cell[:1].isdigit() and len(cell) > 8 and looks_like_date(cell) for cell in cells
    )


def _best(field: str, headers: list[str], table: Table, vocabulary: Vocabulary, is_ours: bool) -> str:
    if len(headers) == 1:
        return headers[0]

    def merit(header: str) -> tuple[bool, bool, int]:
        filled = sum(map(bool, table.tidied(header)))
        if field == "date" and not any(re.search(r"\d", cell) for cell in table.sample(header, 50)):
            filled = 0  # such as a column of time zones
        match = vocabulary.field_of(header)
        is_loose = not (match and match.is_exact)
        # Beside 'Running Hours', a bare 'Hours' is labour. Beside 'Component', 'Unit' is a measure.
        is_bare = header_words(header) == field and not is_ours and field in ("hours", "unit", "date")
        return (filled > 0, not is_bare and not is_loose, filled if is_loose or is_bare else 0)

    return max(headers, key=merit)


def _class_columns(
    table: Table, vocabulary: Vocabulary, candidates: Mapping[str, list[str]], is_stated: bool
) -> list[str]:
    """The columns that may hold the job class, the likeliest first."""
    vague = [] if is_stated else [*candidates.get("type", []), *candidates.get("status", [])]
    merits = {}
    for header in [*candidates.get("event", []), *vague]:
        cells = Counter(table.sample(header))
        events: Counter[str | None] = Counter()
        for cell, rows in cells.most_common(100):
            events[vocabulary.event_of(cell)] += rows
        known = events.total() - events[None]
        # Headers such as 'Type' and 'Status' hold the class only if their words say so.
        is_vague = vocabulary.header_is(header, "vague-class")
        if header in vague and not is_vague:
            continue
        if vocabulary.header_is(header, "status-header") and not events["failure"] + events["suspension"]:
            continue
        if not is_vague or known > cells.total() / 2:
            merits[header] = (events["failure"] > 0, known)
    return sorted(merits, key=merits.__getitem__, reverse=True)


def unused_columns(table: Table, used: Mapping[str, str]) -> list[str]:
    """Filled columns that look like hours, a count or a date, by their header or by their cells."""
    lists = table.vocabulary.lists
    unused = []
    for header in table.headers:
        cells = [] if header in used.values() else table.sample(header)
        if not cells:
            continue
        name = lists.plain(header_words(header))
        is_numbering = lists["numbering"].holds(name.rpartition(" ")[2]) or _UNNAMED.search(name)
        numbers = table.numbers_in(header, 50)
        dates = sum(map(looks_like_date, cells[:50]))
        most = len(cells[:50]) / 2
        is_measured = not lists["measured"].plain.isdisjoint(lists.plain(header).split())
        is_named = is_measured and any(re.search(r"\d", cell) for cell in cells)
        if is_named or dates > most or (numbers > most and not is_numbering):
            unused.append(header)
    return unused


@dataclass(frozen=True)
class Clues:
    """What tells one kind of sheet from another."""

    table: Table
    headers: Mapping[str, str]
    names: str
    """The words of the sheet's name, its file's name and its titles."""
    vocabulary: Vocabulary
    options: ReadOptions

    def has(self, *fields: str) -> bool:
        """Whether a column or the user gives any of these."""
        return any(field in self.headers or self.options.values.get(field) for field in fields)

    def cells(self, field: str) -> list[str]:
        """A sample of a field's cells, or none if no column holds it."""
        return self.table.sample(self.headers[field]) if field in self.headers else []

    def is_named(self, word_list: str) -> bool:
        """Whether the sheet's names have a word of this list."""
        return self.vocabulary.lists.has(self.names, word_list)

    @property
    def classes(self) -> set[str | None]:
        """The events that a sample of its job classes stands for."""
        return set(map(self.vocabulary.event_of, set(self.cells("event"))))


def kind_of(clues: Clues) -> SheetType | None:
    """The kind of a sheet with headers. A schedule has headers of its own, and is not told here."""
    if "event" in clues.options.values:
        return SheetType.HISTORY
    if _is_job_list(clues):
        return SheetType.JOB_LIST
    if _is_defect_list(clues):
        return SheetType.DEFECTS
    if _is_counter_table(clues):
        return SheetType.COUNTERS
    if clues.has("event", "title") and clues.has("date", "hours", "last_done", "last_done_hours", "reported"):
        return SheetType.HISTORY
    return None


def _is_job_list(clues: Clues) -> bool:
    if not clues.has("title", "part", "event") or "failure" in clues.classes:
        return False
    done = clues.cells("date")
    if not clues.has("interval"):
        return clues.has("due") and not done and not clues.has("reported", "event", "hours")
    rows = sum(map(clues.table.is_record, range(min(len(clues.table.row_numbers), 2000))))
    if len(done) <= rows / 3:
        return True
    if clues.has("last_done") and not clues.has("due"):
        return False
    # A history may give intervals too. There a job comes again and again, and says that it is done.
    lists = clues.vocabulary.lists
    closed = sum(lists["closed"].holds(lists.plain(cell)) for cell in clues.cells("status"))
    if clues.has("work_order") or closed > rows / 3:
        return False
    fields = [field for field in ("vessel", "unit", "part", "job_code", "title") if field in clues.headers]
    jobs = set(zip(*(clues.table.columns[clues.headers[field]][:2000] for field in fields), strict=True))
    return clues.has("due", "due_hours", "remaining") and len(jobs) > 0.9 * rows


def _is_defect_list(clues: Clues) -> bool:
    planned_work = {"service", "overhaul", "inspection", "reading"}
    if not clues.has("title", "note", "reported") or clues.classes & planned_work:
        return False
    can_be_open = clues.has("status") or (clues.has("reported") and clues.has("date", "due"))
    about_defects = clues.vocabulary.lists.has(" ".join(clues.table.headers), "defect-sheet")
    if clues.is_named("defect-sheet") or about_defects or clues.classes == {"defect"}:
        return can_be_open or (clues.has("reported") and "failure" not in clues.classes)
    is_unclassed = clues.has("reported") and not clues.has("hours", "work_order")
    return can_be_open and is_unclassed and "failure" not in clues.classes


def _is_counter_table(clues: Clues) -> bool:
    if clues.has("event") or not clues.has("hours", "counter"):
        return False
    lists = clues.vocabulary.lists
    says_so = lists.has(" ".join(clues.table.headers), "counter-header")
    if clues.has("title"):
        return clues.is_named("counter-sheet") and not clues.has("work_order", "due", "man_hours")
    dates = clues.cells("date") or clues.cells("as_of")
    read_together = len(dates) > 3 and len(set(dates)) <= len(dates) / 2
    # A unit's name may say so too, as 'Main engine run hours' does.
    names_say_so = any(lists.has(cell, "counter-sheet") for cell in clues.cells("unit")[:50])
    return says_so or clues.is_named("counter-sheet") or read_together or names_say_so


def why_unknown(clues: Clues) -> str:
    """What a sheet lacks to be read as a history, and the cure."""
    if not clues.has("unit") and not clues.table.labels.get("unit"):
        return lacks("unit", clues.table)
    return lacks("date" if clues.has("event", "title") else "event", clues.table)


def lacks(field: str, table: Table) -> str:
    """The refusal of a table that has no column for a needed field."""
    shown = ", ".join(header[:40] for header in table.headers[:40])
    if field == "date":
        cure = "date or hours. Choose one (--map date=COLUMN)"
    else:
        cure = f"{field}. Choose one (--map {field}=COLUMN), or give every row one value (--set {field}=...)"
    return f"no column was recognised as the {cure}. The columns are: {shown}."

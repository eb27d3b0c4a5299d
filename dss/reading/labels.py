"""Reads 'Label:' and value, as in the block above a table's headers."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from dss.files import words
from dss.reading.cells import is_error
from dss.reading.vocabulary import Vocabulary, header_words

_WANTED = {
    "vessel": "vessel",
    "unit": "unit",
    "code": "code",
    "hours": "counter",
    "counter": "counter",
    "date": "as_of",
    "as_of": "as_of",
    "reported": "as_of",
}
_LONGEST_TITLE = 120
_MOST_CELLS = 20_000
_REACH = 4
"""Cells to the right of a label in which its value may stand."""


def read_labels(rows: Iterable[Sequence[str]], vocabulary: Vocabulary) -> dict[str, str]:
    """The labelled values: any of vessel, unit, code, counter and as_of. One with no value is empty text."""
    found: dict[str, str] = {}
    says_as_of = False
    for row in rows:
        cells = list(map(vocabulary.tidy.cell, row))
        for place, cell in enumerate(cells):
            if not cell:
                continue
            cell = _with_colon(cell, vocabulary)
            name = _label_of(cell, vocabulary)
            # 'Date updated' says more than a bare 'Date', wherever it stands.
            is_as_of = name == "as_of" and "as_of" in vocabulary.candidates([cell.partition(":")[0]])
            if not name or (found.get(name) and (says_as_of or not is_as_of)):
                continue
            value = cell.partition(":")[2].strip() or _value_beside(cells[place + 1 :], vocabulary)
            is_usable = value.casefold() not in vocabulary.lists["everything"].as_typed and not is_error(
                value
            )
            if (is_usable and value) or name not in found:
                found[name] = value if is_usable else ""
                says_as_of = says_as_of or (is_as_of and bool(found[name]))
    return found


@lru_cache(_MOST_CELLS)
def _with_colon(cell: str, vocabulary: Vocabulary) -> str:
    """A cell such as 'Status as of 14 November 2026' as a label and its value."""
    start = re.search(r"\d", cell) if len(cell) < _LONGEST_TITLE else None
    before = cell[: start.start()] if start else ""
    if not start or ":" in before:
        return cell
    phrases = [words(header) for header in vocabulary.columns.get("as_of", ())]
    phrase = next((each for each in phrases if f" {words(before)}".endswith(f" {each}")), None)
    return f"{phrase}: {cell[start.start() :]}" if phrase else cell


def _is_another_date(label: str, vocabulary: Vocabulary) -> bool:
    """Whether a label only has the word in it, as 'Date of build' and 'Next docking date' do."""
    rest = vocabulary.lists["plain-name"].removed_from(vocabulary.lists.plain(header_words(label)))
    return bool(vocabulary.lists["list-date"].removed_from(rest))


def _names_a_counter(label: str, vocabulary: Vocabulary) -> bool:
    """Whether a label starts as 'Total running hours' does, and is not of the hours since some work."""
    lists = vocabulary.lists
    start = rf"{lists.any_of('counter-label')} {lists.any_of('hour')}\b"
    return bool(re.match(start, lists.plain(label))) and not lists.has(label, "since")


@lru_cache(_MOST_CELLS)
def _label_of(cell: str, vocabulary: Vocabulary) -> str | None:
    label, colon, _ = cell.partition(":")
    match = vocabulary.field_of(label) if 0 < len(label) < 40 else None
    if colon and not match and _names_a_counter(label, vocabulary):
        return "counter"
    is_loose_date = match is not None and not match.is_exact and match.field == "date"
    if is_loose_date and _is_another_date(label, vocabulary):
        return None
    if match and (colon or match.is_exact):
        return _WANTED.get(match.field)
    return None


def _value_beside(cells: Sequence[str], vocabulary: Vocabulary) -> str:
    value = next((cell for cell in cells[:_REACH] if cell not in ("", ":")), "")
    if value.endswith(":") or _label_of(value, vocabulary):
        return ""
    return value

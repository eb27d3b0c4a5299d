"""Reads 'Label:' and value, as in the block above a table's headers."""

import re
from collections.abc import Iterable, Sequence

from dss.reading.cells import is_error, tidy
from dss.reading.vocabulary import Vocabulary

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
_COUNTER = re.compile(r"(total |current |present )?run(ning)? h(ou)?rs?\b(?!.*since)", re.IGNORECASE)
_REACH = 4
"""Cells to the right of a label in which its value may stand."""
_EVERYTHING = {"all", "any", "fleet", "various", "all vessels", "all ships"}


def read_labels(rows: Iterable[Sequence[str]], vocabulary: Vocabulary) -> dict[str, str]:
    """Any of vessel, unit, code, counter and as_of. A label with no value gives an empty text."""
    found: dict[str, str] = {}
    for row in rows:
        cells = [tidy(cell) for cell in row]
        for place, cell in enumerate(cells):
            name = _label_of(cell, vocabulary)
            if not name or found.get(name):
                continue
            value = cell.partition(":")[2].strip() or _value_beside(cells[place + 1 :], vocabulary)
            is_usable = value.casefold() not in _EVERYTHING and not is_error(value)
            found[name] = value if is_usable else ""
    return found


def _label_of(cell: str, vocabulary: Vocabulary) -> str | None:
    label, colon, _ = cell.partition(":")
    match = vocabulary.field_of(label) if 0 < len(label) < 40 else None
    if colon and not match and _COUNTER.match(label):
        return "counter"
    if match and (colon or match.is_exact):
        return _WANTED.get(match.field)
    return None


def _value_beside(cells: Sequence[str], vocabulary: Vocabulary) -> str:
    value = next((cell for cell in cells[:_REACH] if cell not in ("", ":")), "")
    if value.endswith(":") or _label_of(value, vocabulary):
        return ""
    return value

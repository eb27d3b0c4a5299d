"""Numbers as people write them. The decimal mark is settled once for a whole column."""

import math
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple
from unicodedata import normalize

from dss.reading.grid import StoredNumber
from dss.reading.options import Question

_DECORATION = re.compile(r"^[$€£¥]|[$€£¥]$|[\s'\u2019]")
_FORMS = {
    ".": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?"),
}
_SIMPLE = re.compile(r"[0-9]{1,15}([.,])[0-9]{1,2}")
_PLAIN = re.compile(r"[0-9]{1,11}+(?:\.[0-9]{1,2})?")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


def _bare(text: str) -> str:
    return _DECORATION.sub("", normalize("NFKC", text)).replace("\u2212", "-")


class _Votes(NamedTuple):
    demands: dict[str, str]
    """A decimal mark -> a cell that can be read only with it."""
    either: list[str]
    """The cells that could take either mark."""


def _votes(cells: Iterable[str]) -> _Votes:
    demands: dict[str, str] = {}
    either = []
    for cell in cells:
        if cell.isdecimal() or isinstance(cell, StoredNumber):
            continue
        simple = _SIMPLE.fullmatch(cell)
        if simple:
            demands.setdefault(simple[1], cell)
            continue
        bare = _bare(cell)
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(bare)]
        if len(marks) == 2 and "e" in bare.lower():  # nobody groups the thousands of 3.270E+03
            marks = [mark for mark in marks if mark in bare] or marks
        if len(marks) == 1:
            demands.setdefault(marks[0], cell)
        elif marks and ("." in bare or "," in bare):
            either.append(bare)
    return _Votes(demands, either)


def decimal_mark(header: str, cells: Collection[str], other_cells: Iterable[str], delimiter: str) -> str:
    """The mark for a whole column, or an empty text if its cells need none. It asks if it cannot tell."""
    demands, either = _votes(cells)
    if len(demands) == 1:
        return next(iter(demands))
    if not either:
        return ""  # each cell speaks for itself
    separator = "," if "," in either[0] else "."
    if not demands and all(separator in cell for cell in either):
        elsewhere = _votes(other_cells).demands
        if len(elsewhere) == 1:
            return next(iter(elsewhere))
        whole = [cell for cell in cells if cell.isdecimal()]
        # Beside whole numbers, nothing would write a decimal with a last zero: 860 and 1.250.
        if whole and max(map(len, whole)) <= 3 and any(cell.endswith("0") for cell in either):
            return "." if separator == "," else ","
        if whole and max(map(len, whole)) > 3 and separator == "." and delimiter == ",":
            return "."  # beside 4480, the point in 1.234 is not grouping thousands
        if delimiter == "," and separator == ",":
            return "."  # only a computer with decimal points separates its columns by commas
    raise Question(
        "decimal",
        f"in the column '{header}', {min(either)} could have a decimal mark or a thousands separator. "
        "Say which mark is the decimal one (--decimal point or --decimal comma).",
        ["point", "comma"],
    )


def plain_numbers(cells: list[str]) -> list[float] | None:
    """The values, if every cell is like 1250 or 1250.5 and so can be read in only one way."""
    try:
        values = list(map(float, cells))
    except ValueError:
        return None
    return values if all(map(_PLAIN.fullmatch, cells)) else None


def is_duration(text: str) -> bool:
    """Whether a cell gives hours, minutes and seconds, and so needs no unit from its header."""
    return text.count(":") == 2 and bool(_CLOCK.fullmatch(text))


def read_number(text: str, mark: str) -> float | None:
    """None if it is no number. A time such as 2:30 gives hours."""
    if text.isdecimal() or isinstance(text, StoredNumber):
        value = float(text)
        return value if math.isfinite(value) else None
    simple = _SIMPLE.fullmatch(text)
    if simple and simple[1] == mark:
        return float(text.replace(",", "."))
    bare = _bare(text)
    for decimal in mark or ".,":
        if _FORMS[decimal].fullmatch(bare):
            value = float(bare.replace("," if decimal == "." else ".", "").replace(",", "."))
            return value if math.isfinite(value) else None
    clock = _CLOCK.fullmatch(bare)
    if clock:
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    return None

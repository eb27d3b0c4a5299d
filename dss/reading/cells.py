"""One cell's text."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import filterfalse

from dss.reading.grid import UNSAVED, StoredNumber

_EMPTY = {"", "n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "-", "--", "\u2013", "\u2014"}
_NO_DATE = re.compile(
    r"(0?0[/.-]0?1|0?1[/.-]0?0|0?0[/.-]0?0)[/.-](00|1900|0000)( 0?0:00(:00)?)?|1900-01-00|0000-00-00"
)
_SURELY_TIDY = re.compile(r"(?![-='0Dd]|1[/.-]0|1900)(?=.{5})[!-~]++(?: [!-~]++)*+")
_DITTOS = {'"', "''", "\u3003", "\u201d", "-do-", "-DO-", "- do -", "ditto", "Ditto", "DITTO"}
_ERRORS = {"#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", UNSAVED}


def is_error(cell: str) -> bool:
    """Whether a cell holds a formula's failure in place of a value."""
    return cell in _ERRORS


def has_error(cells: Sequence[str]) -> bool:
    """Whether any cell holds one of Excel's errors, such as #N/A."""
    return not _ERRORS.isdisjoint(cells)


def tidy(cell: str) -> str:
    """A cell without stray spaces, and empty if it only says that there is nothing."""
    if isinstance(cell, StoredNumber):
        return cell
    text = " ".join(cell.split())
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\u200b", "").replace("\ufeff", "")).strip()
    if text.startswith('="') and text.endswith('"'):  # how exports keep a code from becoming a number
        text = text[2:-1]
    elif text.startswith(("'=", "'+", "'-", "'@")):  # how exports keep text from becoming a formula
        text = text[1:]
    return "" if text.lower() in _EMPTY or (text[0] in "01" and _NO_DATE.fullmatch(text)) else text


def _with_dittos_filled(cells: list[str]) -> list[str]:
    filled = []
    above = ""
    for cell in cells:
        filled.append(above if cell in _DITTOS else cell)
        above = filled[-1] or above
    return filled


def tidy_column(cells: list[str]) -> list[str]:
    """A column's cells through `tidy`, with ditto marks filled in. It is quick, as most need nothing done."""
    distinct = cells if len(set(cells[:2000])) > 1900 else set(cells)  # a huge set is slow
    doubtful = {cell: tidy(cell) for cell in filterfalse(_SURELY_TIDY.fullmatch, distinct)}
    changed = {cell: tidied for cell, tidied in doubtful.items() if tidied != cell}
    if changed:
        cells = list(map(changed.get, cells, cells))
    return cells if _DITTOS.isdisjoint(doubtful.values()) else _with_dittos_filled(cells)

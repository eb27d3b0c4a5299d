"""One cell's text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, filterfalse

from dss.reading.grid import UNSAVED, StoredNumber
from dss.ship.lexicon import Lexicon

_DASHES = {"", "-", "--", "\u2013", "\u2014"}
_NO_DATE = re.compile(
    r"(0?0[/.-]0?1|0?1[/.-]0?0|0?0[/.-]0?0)[/.-](00|1900|0000)( 0?0:00(:00)?)?|1900-01-00|0000-00-00"
)
_SURELY_TIDY = re.compile(r"(?![-='0]|1[/.-]0|1900)(?=.{5})[!-~]++(?: [!-~]++)*+")
_DITTO_MARKS = {'"', "''", "\u3003", "\u201d"}
_MOST_CELLS = 100_000
_SHORT_COLUMN = 5000
_ERRORS = {"#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", UNSAVED}


def is_error(cell: str) -> bool:
    """Whether a cell holds a formula's failure in place of a value."""
    return cell in _ERRORS


def has_error(cells: Sequence[str]) -> bool:
    """Whether any cell holds one of Excel's errors, such as #N/A."""
    return not _ERRORS.isdisjoint(cells)


def _in_each_case(phrases: Iterable[str]) -> set[str]:
    return {typed for phrase in phrases for typed in (phrase, phrase.upper(), phrase.capitalize())}


class Tidier:
    """Makes cells ready to be read, with the language packs' words for 'nothing' and 'the same'."""

    def __init__(self, lists: Lexicon) -> None:
        self._empty = _DASHES | lists["nothing"].as_typed
        self._dittos = _DITTO_MARKS | _in_each_case(lists["ditto"].as_typed)
        self._own_words = _in_each_case(self._empty) | self._dittos
        # A stored number equals its text, and must not be taken for it.
        self.cell = lru_cache(_MOST_CELLS, typed=True)(self._cell)

    def _cell(self, cell: str) -> str:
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
        return "" if text.lower() in self._empty or (text[0] in "01" and _NO_DATE.fullmatch(text)) else text

    def _with_dittos_filled(self, cells: list[str]) -> list[str]:
        filled = []
        above = ""
        for cell in cells:
            filled.append(above if cell in self._dittos else cell)
            above = filled[-1] or above
        return filled

    def column(self, cells: list[str]) -> list[str]:
        """A column's cells, with ditto marks filled in. A long one is quick, as most need nothing done."""
        if len(cells) <= _SHORT_COLUMN:
            tidied = list(map(self.cell, cells))
            return tidied if self._dittos.isdisjoint(tidied) else self._with_dittos_filled(tidied)
        distinct = cells if len(set(cells[:2000])) > 1900 else set(cells)  # a huge set is slow
        suspects = chain(
            filterfalse(_SURELY_TIDY.fullmatch, distinct), self._own_words.intersection(distinct)
        )
        doubtful = {cell: self._cell(cell) for cell in suspects}
        changed = {cell: tidied for cell, tidied in doubtful.items() if tidied != cell}
        if changed:
            cells = list(map(changed.get, cells, cells))
        return cells if self._dittos.isdisjoint(doubtful.values()) else self._with_dittos_filled(cells)

"""A sheet as rows of text cells. Nothing is read as a number or a date yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

Rows = Iterator[Sequence[str]]

UNSAVED = "#UNCALCULATED"
"""Stands for a formula whose value the workbook does not hold."""


class StoredNumber(str):
    """A workbook cell that holds a real number, so its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Merge:
    """Merged cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """One sheet's cells as text, whatever kind of file it came from."""

    rows: Rows
    delimiter: str = ""
    sheet: str = ""
    epoch_1904: bool = False
    merges: list[Merge] = field(default_factory=list)
    """The merged cells. Each one's value stands in its first column, in every one of its rows."""
    notes: list[str] = field(default_factory=list)
    is_hidden: bool = False


def put(rows: list[Any], row: int, column: int, text: str) -> None:
    """Sets a cell, and makes room for it."""
    rows += [()] * (row + 1 - len(rows))
    rows[row] = rows[row] or []  # all empty rows are one and the same
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = text


def fill_down(rows: list[Any], merges: Sequence[Merge]) -> None:
    """Copies a cell that is merged over several rows into each of them."""
    for merge in merges:
        if merge.top >= len(rows) or merge.left >= len(rows[merge.top]):
            continue
        for row in range(merge.top + 1, min(merge.bottom + 1, len(rows))):
            if any(rows[row]):
                put(rows, row, merge.left, rows[merge.top][merge.left])

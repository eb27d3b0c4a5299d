"""Finds a table's headers: under any titles and labels, in one row or two, and with any row of units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from dss.errors import InputError
from dss.reading.grid import Merge
from dss.reading.vocabulary import Vocabulary

_DEEPEST = 60
_NOTATION = r"[$€£]|[dmy]{1,4}(?:[-/. ]+[dmy]{1,4}){2}(?: +hh?:mm)?|hh?:mm"

Top = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Heading:
    """A table's headers, and the rows that they take up. Rows count from 0."""

    names: list[str]
    first_row: int
    last_row: int


def find_heading(top: Top, merges: Sequence[Merge], vocabulary: Vocabulary) -> Heading:
    """Finds the headers in `top`, the first rows of a sheet."""
    position = _best_row(top[:_DEEPEST], vocabulary)
    heading = Heading(list(top[position]), position, position)
    for upper in (position - 1, position):
        joined = _two_rows(top, upper, merges, vocabulary)
        if joined and _is_better(joined.names, heading.names, vocabulary):
            heading = joined
    return _with_units(heading, top, vocabulary)


def _best_row(rows: Top, vocabulary: Vocabulary) -> int:
    filled = [sum(map(bool, map(str.strip, row))) for row in rows]
    if not any(filled):
        raise InputError("it is empty. Export it again.")
    widest = max(filled)
    wide = [position for position, count in enumerate(filled) if count > 0.6 * widest]
    scores = [vocabulary.score(row) for row in rows]
    scores = [0 if score and _holds_labels(row) else score for score, row in zip(scores, rows, strict=True)]
    best = max(range(len(rows)), key=lambda position: (scores[position], position in wide, -position))
    return best if scores[best] >= 2 else wide[0]


def _holds_labels(row: Sequence[str]) -> bool:
    """Whether a row is of the kind 'Vessel:', 'Tern'. Headers may end in colons too, but then all do."""
    ends = [cell.rstrip().endswith(":") for cell in row if cell.strip()]
    return any(ends) and not all(ends) and sum(ends) >= len(ends) / 3


def _is_better(joined: Sequence[str], single: Sequence[str], vocabulary: Vocabulary) -> bool:
    names = [name for name in single if name.strip()]
    has_twins = len(set(names)) < len(names)
    return vocabulary.score(joined) + has_twins > vocabulary.score(single)


def _two_rows(top: Top, upper: int, merges: Sequence[Merge], vocabulary: Vocabulary) -> Heading | None:
    """Joins two rows: 'Last done' over 'Date' and 'Hours' gives 'Last done Date' and 'Last done Hours'."""
    if upper < 0 or upper + 1 >= len(top):
        return None
    width = max(len(top[upper]), len(top[upper + 1]))
    above = [cell.strip() for cell in top[upper]] + [""] * (width - len(top[upper]))
    below = [cell.strip() for cell in top[upper + 1]] + [""] * (width - len(top[upper + 1]))
    has_values = any(cell[:1].isdigit() for cell in below)
    if has_values or _holds_labels(above) or sum(map(bool, above)) < 2 or sum(map(bool, below)) < 2:
        return None
    spread = _spread(above, below, [merge for merge in merges if merge.top == upper])
    names = []
    for group, own in zip(spread, below, strict=True):
        both = f"{group} {own}".strip()
        match = vocabulary.field_of(both)
        if not own or own == group:
            names.append(group)
        elif (match and match.is_exact) or below.count(own) > 1 or not vocabulary.field_of(own):
            names.append(both)
        else:
            names.append(own)
    return Heading(names, upper, upper + 1)


def _spread(above: list[str], below: list[str], merges: Sequence[Merge]) -> list[str]:
    """A group's name over each of its columns. With no merges to go by, it runs to the next name."""
    spread = list(above)
    for column in range(1, len(above)):
        merged = any(merge.left < column <= merge.right for merge in merges)
        if not above[column] and below[column] and (merged or not merges):
            spread[column] = spread[column - 1]
    return spread


def _with_units(heading: Heading, top: Top, vocabulary: Vocabulary) -> Heading:
    row = [cell.strip() for cell in top[heading.last_row + 1]] if heading.last_row + 1 < len(top) else []
    # A header merged down over the row of units stands in both rows.
    units = {
        column: cell
        for column, (cell, name) in enumerate(zip(row, heading.names, strict=False))
        if cell not in ("", "-", name.strip())
    }
    a_unit = re.compile(
        rf"[(\[]?(?:{vocabulary.lists.any_of('column-unit')}|{_NOTATION})\.?[)\]]?", re.IGNORECASE
    )
    if not units or not all(a_unit.fullmatch(vocabulary.lists.english(unit)) for unit in units.values()):
        return heading
    names = list(heading.names)
    for column, unit in units.items():
        names[column] = f"{names[column]} ({unit.strip('()[]')})"
    return Heading(names, heading.first_row, heading.last_row + 1)

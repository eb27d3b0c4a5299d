"""Finds the table in a grid of cells, under any title rows and among blank ones."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, filterfalse, islice

from dss.errors import InputError
from dss.reading.decoding import Grid, StoredNumber, read_grid

MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
_SHARED_CELLS = 20_000
TOTAL_ROW = "it is a total row, not a record"
HEADER_ROW = "it repeats the headers"
_EMPTY = {"", "n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "-", "--", "\u2013", "\u2014"}
_NO_DATE = re.compile(
    r"(0?0[/.-]0?1|0?1[/.-]0?0|0?0[/.-]0?0)[/.-](00|1900|0000)( 0?0:00(:00)?)?|1900-01-00|0000-00-00"
)
_SURELY_TIDY = re.compile(r"(?![='0]|1[/.-]0|1900)(?=.{5})[!-~]+(?: [!-~]+)*")
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|totalt|gesamt)\b\W*(\d+\W*)?(rows|records|jobs|hours)?\W*$",
    re.IGNORECASE,
)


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


@dataclass
class Table:
    headers: list[str]
    row_numbers: list[int]
    columns: dict[str, list[str]]
    """Cells as typed."""
    misfits: dict[int, str]
    """Position -> why that row cannot be a record, whatever the columns mean."""
    grid: Grid
    digest: str

    def tidied(self, header: str) -> list[str]:
        cells = self.columns[header]
        distinct = cells if len(set(cells[:2000])) > 1900 else set(cells)  # a huge set is slow
        clean = {
            cell: tidied
            for cell in filterfalse(_SURELY_TIDY.fullmatch, distinct)
            if (tidied := tidy(cell)) != cell
        }
        return list(map(clean.get, cells, cells)) if clean else cells


def _header_position(rows: Sequence[Sequence[str]], score: Callable[[Sequence[str]], int]) -> int:
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    if not any(filled):
        raise InputError("it is empty. Export the log again.")
    wide = [position for position, count in enumerate(filled) if count > 0.6 * max(filled)]
    best = max(range(len(rows)), key=lambda position: (score(rows[position]), position in wide, -position))
    return best if score(rows[best]) >= 2 else wide[0]


def _distinct(row: Sequence[str]) -> list[str]:
    headers: list[str] = []
    for number, cell in enumerate(row, 1):
        name = " ".join(cell.split()) or f"column {number}"
        headers.append(f"{name} #{number}" if name in headers else name)
    return headers


def read_table(
    content: bytes,
    score: Callable[[Sequence[str]], int],
    sheet: str | None = None,
    encoding: str | None = None,
) -> Table:
    grid = read_grid(content, sheet, encoding, score)
    top = list(islice(grid.rows, 60))
    position = _header_position(top, score)
    header_row = list(top[position])
    while not header_row[-1].strip() and (grid.delimiter or not any(r[len(header_row) - 1] for r in top)):
        header_row.pop()
    headers, width = _distinct(header_row), len(header_row)
    if width > MAX_COLUMNS:
        raise InputError(f"it has {width:,} columns and the limit is {MAX_COLUMNS}. Export fewer.")
    table = Table(
        headers,
        [],
        {header: [] for header in headers},
        {},
        grid,
        hashlib.sha256(content + grid.sheet.encode()).hexdigest(),
    )
    # Equal cells share one string, to keep a million rows in memory, unless a column hardly repeats.
    shared: list[dict[str, str]] = [{} for _ in headers]
    numbered = enumerate(chain(top[position + 1 :], grid.rows), position + 2)
    while block := list(islice(numbered, 200)):  # small blocks die before the garbage collector looks
        kept = []
        for number, row in block:
            first = next(filter(str.strip, row), None)
            if first is None:
                continue
            cells, here = list(row[:width]), len(table.row_numbers)
            if len(row) > width and any(map(str.strip, row[width:])):
                table.misfits[here] = (
                    "it has more cells than there are headers: a comma or semicolon needs quotes"
                )
                cells[-1] = (grid.delimiter or " ").join(row[width - 1 :])
            elif _TOTAL.match(first.strip()):
                table.misfits[here] = TOTAL_ROW
            elif cells == header_row:
                table.misfits[here] = HEADER_ROW
            table.row_numbers.append(number)
            kept.append(cells + [""] * (width - len(cells)))
        for column, known, values in zip(
            table.columns.values(), shared, zip(*kept, strict=True), strict=False
        ):
            column.extend(map(known.setdefault, values, values) if len(known) < _SHARED_CELLS else values)
        if len(table.row_numbers) > MAX_ROWS:
            raise InputError(f"it has over {MAX_ROWS:,} rows. Split it into smaller files.")
    return table

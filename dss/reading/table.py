"""Finds the table in a grid of cells, and sets aside the rows that are not its records."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count, islice

from dss.errors import InputError
from dss.files import words
from dss.reading.grid import Grid
from dss.reading.headers import find_heading
from dss.reading.labels import read_labels
from dss.reading.numbers import read_number
from dss.reading.vocabulary import Vocabulary

MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
TOTAL_ROW = "it is a total row, not a record"
HEADER_ROW = "it repeats the headers"
_TOO_WIDE = "it has more cells than there are headers: a comma or semicolon needs quotes"
_TOP_ROWS = 400
_SHARED_CELLS = 20_000
_BLOCK_ROWS = 200
"""The rows read at once. Small blocks die before the garbage collector looks."""


@dataclass
class Table:
    """The part of a sheet that has headers, with the labels and bands around its rows."""

    grid: Grid
    vocabulary: Vocabulary
    headers: list[str]
    top: list[Sequence[str]]
    """The sheet's first rows, whatever they hold."""
    header_row: int
    """Where the headers start in `top`."""
    labels: dict[str, str]
    """What the block above the headers says."""
    row_numbers: list[int] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    """A header -> its cells, as typed."""
    misfits: dict[int, str] = field(default_factory=dict)
    """Position -> why that row cannot be a record, whatever the columns mean."""
    bands: dict[int, str] = field(default_factory=dict)
    """Position -> the text of a row that holds nothing else, and so may head the rows below."""
    inner_labels: dict[int, dict[str, str]] = field(default_factory=dict)
    """Position -> what a row such as 'Vessel: Tern' says of the rows below."""
    _tidied: dict[str, list[str]] = field(default_factory=dict)

    def tidied(self, header: str) -> list[str]:
        """A column's cells, made ready to be read."""
        if header not in self._tidied:
            self._tidied[header] = self.vocabulary.tidy.column(self.columns[header])
        return self._tidied[header]

    def sample(self, header: str, most: int = 2000) -> list[str]:
        """The filled cells among a column's first."""
        tidied = map(self.vocabulary.tidy.cell, self.columns[header][:most])
        others = self.misfits.keys() | self.bands.keys() | self.inner_labels.keys()
        return [cell for position, cell in enumerate(tidied) if cell and position not in others]

    def numbers_in(self, header: str, most: int = 2000) -> int:
        """How many of a column's first filled cells are numbers."""
        bare = map(self.vocabulary.bare_number, self.sample(header)[:most])
        return sum(read_number(cell, "") is not None for cell in bare)

    def is_record(self, position: int) -> bool:
        """Whether the row holds data, and is no band, label or misfit."""
        return not (position in self.misfits or position in self.bands or position in self.inner_labels)

    def merged_from_above(self, header: str) -> set[int]:
        """The numbers of the rows whose cell in this column only repeats the one above."""
        column = self.headers.index(header)
        merges = [merge for merge in self.grid.merges if merge.left == column]
        last = self.row_numbers[-1] if self.row_numbers else 0
        return {row + 1 for merge in merges for row in range(merge.top + 1, min(merge.bottom + 1, last))}

    @cached_property
    def layout(self) -> str:
        """A hash of the headers. Stored mappings go by it, so it must not change."""
        return hashlib.sha256(repr((sorted(map(words, self.headers)),)).encode()).hexdigest()[:24]


def _distinct(row: Sequence[str]) -> list[str]:
    headers: list[str] = []
    for number, cell in enumerate(row, 1):
        name = " ".join(cell.split()) or f"column {number}"
        headers.append(f"{name} #{number}" if name in headers else name)
    return headers


def _width(names: Sequence[str], grid: Grid, below: Sequence[Sequence[str]]) -> int:
    """A table's width. A column with no header counts in a workbook; in text it shows a stray delimiter."""
    rows = [names] if grid.delimiter else [names, *below]
    widest = 0
    for row in rows:
        beyond = enumerate(row[widest:], widest + 1)
        widest = max((place for place, cell in beyond if cell.strip()), default=widest)
    return widest


def find_table(grid: Grid, vocabulary: Vocabulary) -> Table:
    """Finds the header row among a sheet's first rows, and takes the rows under it."""
    top = list(islice(grid.rows, _TOP_ROWS))
    heading = find_heading(top, grid.merges, vocabulary)
    body = top[heading.last_row + 1 :]
    width = _width(heading.names, grid, body)
    if width > MAX_COLUMNS:
        raise InputError(f"it has {width:,} columns and the limit is {MAX_COLUMNS}. Export fewer.")
    headers = _distinct([*heading.names, *[""] * width][:width])
    labels = read_labels(top[: heading.first_row], vocabulary)
    columns: dict[str, list[str]] = {header: [] for header in headers}
    table = Table(grid, vocabulary, headers, top, heading.first_row, labels, columns=columns)
    sorter = _RowSorter(table, top[heading.first_row : heading.last_row + 1], vocabulary)
    # Equal cells share one string, to keep a million rows in memory, unless a column hardly repeats.
    shared: list[dict[str, str]] = [{} for _ in headers]
    rows = chain(body, grid.rows)
    for first_number in count(heading.last_row + 2, _BLOCK_ROWS):
        block = list(islice(rows, _BLOCK_ROWS))
        if not block:
            break
        by_column = sorter.columns_of(first_number, block)
        for column, known, values in zip(table.columns.values(), shared, by_column, strict=False):
            column.extend(map(known.setdefault, values, values) if len(known) < _SHARED_CELLS else values)
        if len(table.row_numbers) > MAX_ROWS:
            raise InputError(f"it has over {MAX_ROWS:,} rows. Split it into smaller files.")
    if sorter.rows_with_strays:
        grid.notes.append(
            f"Rows with a stray cell beside the table, which was not read: {len(sorter.rows_with_strays):,}, "
            f"the first being row {sorter.rows_with_strays[0]:,}."
        )
    return table


class _RowSorter:
    """Tells a table's records from its totals, bands, labels and repeated headers."""

    def __init__(self, table: Table, header_rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> None:
        self._table = table
        self._vocabulary = vocabulary
        self._is_total = vocabulary.total_row.match
        self._width = len(table.headers)
        self._header_rows = [self._fitted(row) for row in header_rows]
        self.rows_with_strays: list[int] = []

    def _fitted(self, row: Sequence[str]) -> list[str]:
        return [*row[: self._width], *[""] * (self._width - len(row))]

    def _is_label_row(self, first: str, row: Sequence[str]) -> bool:
        """Whether a row has labels of ours, as may follow 'Model:'. A title 'Ship: hull cleaned' is none."""
        if first.endswith(":"):
            return bool(read_labels([row], self._vocabulary))
        others = [cell for cell in row if cell.strip() and ":" not in cell]
        return not others and bool(read_labels([[first]], self._vocabulary))

    def _are_plain_records(self, by_column: Sequence[Sequence[str]]) -> bool:
        """Whether no row of a full block could be anything else, judged by its first two filled columns."""
        header_starts = {row[0] for row in self._header_rows}
        starts = set(by_column[0])
        could_be_other = any(
            not cell.strip() or ":" in cell or cell in header_starts or self._is_total(cell.strip())
            for cell in starts
        )
        return not could_be_other and any(map(all, by_column[1:]))

    def columns_of(self, first_number: int, block: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
        """Notes what each row of a block is. Most blocks need no look at their single rows."""
        if set(map(len, block)) == {self._width}:
            by_column = list(zip(*block, strict=True))
            if self._are_plain_records(by_column):
                self._table.row_numbers += range(first_number, first_number + len(block))
                return by_column
        numbered = enumerate(block, first_number)
        kept = [self._cells_of(number, row) for number, row in numbered if any(map(str.strip, row))]
        return list(zip(*kept, strict=True))

    def _cells_of(self, number: int, row: Sequence[str]) -> list[str]:
        table = self._table
        position = len(table.row_numbers)
        table.row_numbers.append(number)
        cells = self._fitted(row)
        first = next(filter(str.strip, row)).strip()
        is_too_wide = len(row) > self._width and any(map(str.strip, row[self._width :]))
        if is_too_wide and not table.grid.delimiter:  # a stray cell does not spoil its row
            self.rows_with_strays.append(number)
        if is_too_wide and table.grid.delimiter:
            table.misfits[position] = _TOO_WIDE
            cells[-1] = table.grid.delimiter.join(row[self._width - 1 :])
        elif is_too_wide and not any(map(str.strip, cells)):
            table.inner_labels[position] = {}
        elif self._is_total(first):
            table.misfits[position] = TOTAL_ROW
        elif cells in self._header_rows:
            table.misfits[position] = HEADER_ROW
        elif ":" in first and self._is_label_row(first, row):
            table.inner_labels[position] = read_labels([row], self._vocabulary)
        elif cells.count("") == self._width - 1 and self._vocabulary.page_number.fullmatch(first):
            table.inner_labels[position] = {}
        elif self._width > 2 and cells.count("") == self._width - 1:
            table.bands[position] = self._vocabulary.tidy.cell(first)
        return cells

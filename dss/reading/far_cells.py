"""Keeps a stray cell far from a sheet's table from filling the memory with the empty cells between.

Calamine would keep a place for each. An xlsx sheet is packed, without its empty rows and columns.
In an ods file the long gaps are closed: a run of rows becomes one row that says how many it stands for.
"""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass

_FILLED_CELL = re.compile(rb'(<(?:\w+:)?c\b[^>]*?\br=")([A-Z]{1,3})(\d+)("[^>]*(?<!/)>)')
_FAR_COLUMN = re.compile(rb'r="([A-Z]{2,3})\d')
_ROW = re.compile(rb' r="[A-Z]*(\d+)"')
_LETTERS = 26
_HARMLESS_AREA = 2_000_000
_AREA_FOR_EACH_CELL = 10
_WIDEST_GAP = 50
"""More empty columns in a row than any table has inside it."""
_CELLS = "content.xml"
_GAP = "\ue000 empty rows: "
"""The mark of a run of empty rows. It starts with a character for private use, which no export has."""
_EMPTY_ROWS = re.compile(
    rb'<table:table-row\b[^>]*?table:number-rows-repeated="(\d{4,7})"[^>]*?'
    rb"(?:/>|>(?:\s*<table:table-cell\b[^>]*/>)*\s*</table:table-row>)"
)
_EMPTY_CELLS = re.compile(rb'<table:table-cell\b[^>]*?table:number-columns-repeated="(\d{3,})"[^>]*?/>')
_WIDER_THAN_ANY_TABLE = 510


def column_number(letters: bytes) -> int:
    """The number of a column's letters, where A is 0."""
    number = 0
    for letter in letters:
        number = _LETTERS * number + letter - ord("A") + 1
    return number - 1


def _column_letters(number: int) -> bytes:
    ahead, last = divmod(number, _LETTERS)
    return (_column_letters(ahead - 1) if ahead else b"") + bytes([ord("A") + last])


@dataclass(frozen=True)
class Packed:
    """A sheet's XML with its empty rows and columns taken out."""

    xml: bytes
    rows: Sequence[int]
    """Where each of its rows really is, as with `columns`."""
    columns: Sequence[int]

    def unpacked(self, packed_rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
        """Puts the cells back in their own rows and columns."""
        rows: list[Sequence[str]] = [()] * (self.rows[-1] + 1)
        for place, cells in zip(self.rows, packed_rows, strict=False):
            row = [""] * (self.columns[len(cells) - 1] + 1 if cells else 0)
            for column, cell in zip(self.columns, cells, strict=False):
                row[column] = cell
            rows[place] = row
        return rows


def _is_mostly_empty(xml: bytes) -> bool:
    """Whether a sheet is mostly empty cells, by a quick guess that errs towards yes."""
    width = max(map(column_number, set(_FAR_COLUMN.findall(xml))), default=_LETTERS)
    last_rows = _ROW.findall(xml, max(xml.rfind(b' r="'), 0))
    area = width * max(map(int, last_rows), default=0)
    return area > max(_HARMLESS_AREA, _AREA_FOR_EACH_CELL * xml.count(b"c>"))


def packed(xml: bytes) -> Packed | None:
    """The sheet without its gaps, or None if it is ordinary. Calamine keeps every cell up to the farthest."""
    if not _is_mostly_empty(xml):
        return None
    letters = set()
    numbers = set()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[2])
        numbers.add(cell[3])
    if not letters:
        return None
    new_letters = {old: _column_letters(new) for new, old in enumerate(sorted(letters, key=column_number))}
    new_numbers = {old: b"%d" % new for new, old in enumerate(sorted(numbers, key=int), 1)}
    return Packed(
        xml=_FILLED_CELL.sub(
            lambda cell: cell[1] + new_letters[cell[2]] + new_numbers[cell[3]] + cell[4], xml
        ),
        rows=[int(number) - 1 for number in new_numbers],
        columns=list(map(column_number, new_letters)),
    )


def columns_to_keep(rows: Sequence[Sequence[str]]) -> list[int] | None:
    """The columns outside any wide run of empty ones, or None if there is no such run."""
    wide_rows = (row for row in rows if len(row) > _WIDEST_GAP)
    filled = {column for row in wide_rows for column, cell in enumerate(row) if cell}
    filled.update(range(max((len(row) for row in rows if len(row) <= _WIDEST_GAP), default=0)))
    kept: list[int] = []
    for column in sorted(filled):
        after_last = kept[-1] + 1 if kept else 0
        kept += [column] if column - after_last > _WIDEST_GAP else range(after_last, column + 1)
    return kept if kept and len(kept) <= kept[-1] else None


def _one_row(rows: re.Match[bytes]) -> bytes:
    if b"office:value-type" in rows[0]:
        return rows[0]
    cell = b'<table:table-cell office:value-type="string"><text:p>%b%b</text:p></table:table-cell>'
    return b"<table:table-row>" + cell % (_GAP.encode(), rows[1]) + b"</table:table-row>"


def _fewer_cells(cells: re.Match[bytes]) -> bytes:
    if b"office:value-type" in cells[0] or int(cells[1][:9]) <= _WIDER_THAN_ANY_TABLE:
        return cells[0]
    return b'<table:table-cell table:number-columns-repeated="%d"/>' % _WIDER_THAN_ANY_TABLE


def with_gaps_closed(content: bytes) -> bytes:
    """An ods file with its long gaps closed. Any other kind of workbook comes back as it is."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as original:
        if _CELLS not in original.namelist():
            return content
        closed = io.BytesIO()
        with zipfile.ZipFile(closed, "w") as copy:
            for name in original.namelist():
                part = original.read(name)
                if name == _CELLS:
                    part = _EMPTY_CELLS.sub(_fewer_cells, _EMPTY_ROWS.sub(_one_row, part))
                copy.writestr(name, part)
    return closed.getvalue()


def with_gaps_opened(rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Puts the empty rows back, so that every row has its own number. Those at the end are not needed."""
    opened: list[Sequence[str]] = []
    waiting = 0
    for row in rows:
        if not row:
            waiting += 1
        elif row[0].startswith(_GAP):
            waiting += int(row[0].removeprefix(_GAP))
        else:
            opened += [()] * waiting
            opened.append(row)
            waiting = 0
    return opened

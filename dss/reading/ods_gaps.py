"""Closes the long runs of empty rows and cells that a stray cell leaves in an ods file.

Calamine would keep a place for each. A run of rows becomes one row that says how many it stands for.
"""

import io
import re
import zipfile
from collections.abc import Sequence

_CELLS = "content.xml"
_GAP = "\ue000 empty rows: "
"""The mark of a run of empty rows. It starts with a character for private use, which no export has."""
_EMPTY_ROWS = re.compile(
    rb'<table:table-row\b[^>]*?table:number-rows-repeated="(\d{4,7})"[^>]*?'
    rb"(?:/>|>(?:\s*<table:table-cell\b[^>]*/>)*\s*</table:table-row>)"
)
_EMPTY_CELLS = re.compile(rb'<table:table-cell\b[^>]*?table:number-columns-repeated="(\d{3,})"[^>]*?/>')
_WIDER_THAN_ANY_TABLE = 510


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

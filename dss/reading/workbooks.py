"""From a workbook's bytes to a grid for each sheet."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from typing import Any

from dss.errors import InputError, suggest
from dss.reading.grid import Grid, Merge, StoredNumber, fill_down, put
from dss.reading.xlsx_details import XlsxDetails

_DATEMODE_1904 = b"\x22\x00\x02\x00\x01\x00"
"""The record by which an xls file says that its days count from 1904."""
_DAY_ZERO = dt.datetime(1899, 12, 31)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _duration(length: dt.timedelta) -> str:
    minutes, seconds = divmod(round(abs(length.total_seconds())), 60)
    sign = "-" if length < dt.timedelta() else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else StoredNumber(f"{cell:.15g}")
    if isinstance(cell, dt.timedelta):
        return _duration(cell)
    if isinstance(cell, dt.time):
        return _duration(dt.datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO)
    if isinstance(cell, dt.datetime) and cell.year == 1900:  # over 24 hours, shown as a time of day
        return _duration(cell - _DAY_ZERO)
    return cell.isoformat() if isinstance(cell, dt.date) else str(cell)


def workbook_grids(content: bytes, only: str | None) -> Iterator[Grid]:
    """Every sheet, or the one named."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        details = XlsxDetails(content)
        epoch_1904 = details.counts_from_1904 or _DATEMODE_1904 in content[:8192]
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if only and only not in workbook.sheet_names:
            raise InputError(f"there is no sheet '{only}'. {suggest(only, workbook.sheet_names)}")
        for about in workbook.sheets_metadata:
            if only and about.name != only:
                continue
            if about.typ != SheetTypeEnum.WorkSheet:
                yield Grid(iter([]), sheet=about.name)
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            rows = [list(map(_cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            for cell in details.cells_as_shown(about.name):
                put(rows, cell.row, cell.column, cell.text)
            merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or []]
            fill_down(rows, merges)
            yield Grid(iter(rows), sheet=about.name, epoch_1904=epoch_1904, merges=merges)
    except (CalamineError, zipfile.BadZipFile, IndexError, OSError) as error:
        raise InputError(
            f"the workbook cannot be opened ({error}). Save it again, with no password."
        ) from None

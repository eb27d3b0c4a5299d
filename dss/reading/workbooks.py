"""From a workbook's bytes to a grid for each sheet."""

import datetime as dt
import io
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from dss.errors import InputError, suggest
from dss.reading.far_cells import columns_to_keep, packed, with_gaps_closed, with_gaps_opened
from dss.reading.grid import Grid, Merge, StoredNumber, fill_down
from dss.reading.xlsx_details import XlsxDetails
from dss.subprocess_runner import Budget, Stopped, Why, run_in_subprocess

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_MOST_LETTERS = 200_000_000
_TOO_MUCH = "Delete any columns of long text and sheets that you do not need, or split it into smaller files."
_DATEMODE_1904 = b"\x22\x00\x02\x00\x01\x00"
"""The record by which an xls file says that its days count from 1904."""
_XLS = b"\xd0\xcf\x11\xe0"
_SECTOR = 512
_SHEET_BEGINS = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_CELLS_END = b"\x3e\x02\x12\x00"
"""The start of the record that follows a sheet's cells in an xls file."""
_WIPED = "Part of the file seems to have been wiped, so rows may be missing. Check them, or export it again."
_DAY_ZERO = dt.datetime(1899, 12, 31)


def is_workbook(content: bytes) -> bool:
    """Whether a file is a workbook, by its first bytes, as its name may mislead."""
    return content.startswith((b"PK\x03\x04", _XLS))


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


def _rows_of(sheet: "CalamineSheet") -> list[Sequence[str]]:
    """A sheet's rows from A1, each without its empty end."""
    margin = [""] * sheet.start[1] if sheet.start else []
    shared: dict[str, str] = {}  # equal texts take the room of one
    rows: list[Sequence[str]] = []
    try:
        for cells in sheet.iter_rows():
            while cells and cells[-1] == "":
                cells.pop()
            texts = [
                shared.setdefault(each, each) if type(each) is str else _cell_text(each) for each in cells
            ]
            rows.append(margin + texts if texts else ())
    except MemoryError:
        raise
    except BaseException:  # a panic in Rust is no Exception
        raise InputError(
            f"sheet '{sheet.name}', row {len(rows) + 1}: a cell holds a date or time that cannot exist. "
            "Excel shows it as ####. Mend it, and save the workbook again."
        ) from None
    return rows


def _without_gaps(rows: list[Sequence[str]], merges: list[Merge]) -> None:
    """Brings stray cells from far to the right up to the table."""
    kept = columns_to_keep(rows)
    if kept:
        rows[:] = [[row[column] for column in kept[: bisect_left(kept, len(row))]] or () for row in rows]
        merges[:] = [
            replace(each, left=bisect_left(kept, each.left), right=bisect_right(kept, each.right) - 1)
            for each in merges
        ]


def _read_sheet(
    workbook: "CalamineWorkbook", name: str, details: XlsxDetails
) -> tuple[list[Sequence[str]], list[Merge]]:
    from python_calamine import CalamineWorkbook

    xml = details.xml_of(name)
    small = packed(xml)
    if small:
        workbook = CalamineWorkbook.from_filelike(details.with_only(name, small.xml))
    sheet = workbook.get_sheet_by_name(name)
    rows = small.unpacked(_rows_of(sheet)) if small else with_gaps_opened(_rows_of(sheet))
    details.mend(rows, xml)
    merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or []]
    fill_down(rows, merges)
    _without_gaps(rows, merges)
    return rows, merges


def _read_sheets(content: bytes, only: str | None) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    details = XlsxDetails(content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(with_gaps_closed(content)))
    if only and only not in workbook.sheet_names:
        raise InputError(f"there is no sheet '{only}'. {suggest(only, workbook.sheet_names)}")
    epoch_1904 = details.counts_from_1904 or _DATEMODE_1904 in content[:8192]
    grids = []
    letters = 0
    for about in workbook.sheets_metadata:
        if only and about.name != only:
            continue
        has_cells = about.typ == SheetTypeEnum.WorkSheet
        rows, merges = _read_sheet(workbook, about.name, details) if has_cells else ([], [])
        letters += sum(sum(map(len, row)) for row in rows)
        hidden = about.visible != SheetVisibleEnum.Visible
        grid = Grid(iter(rows), sheet=about.name, epoch_1904=epoch_1904, merges=merges, is_hidden=hidden)
        grids.append(grid)
    if letters > _MOST_LETTERS:
        raise InputError(f"its cells hold {letters / 1e6:,.0f} million letters. {_TOO_MUCH}")
    if _has_wiped_sector(content):
        for grid in grids:
            grid.notes.append(_WIPED)
    return grids


def budget_for(content: bytes) -> Budget:
    """What reading a workbook may take. A large file is allowed more."""
    megabytes = len(content) / 1e6
    least = 1300 if content.startswith(_XLS) else 700  # an xls sheet is held whole, up to its farthest cell
    return Budget(seconds=20 + 3 * megabytes, megabytes=min(least + 40 * megabytes, 4000))


def _has_wiped_sector(content: bytes) -> bool:
    """Whether an xls file has a sector of zeros among its cells. It has no checksum, and Calamine goes on."""
    first = content.find(_SHEET_BEGINS) if content.startswith(_XLS) else -1
    if first < 0:
        return False
    sectors = range(first - first % _SECTOR + _SECTOR, content.rfind(_CELLS_END) - _SECTOR, _SECTOR)
    return any(content.count(0, start, start + _SECTOR) == _SECTOR for start in sectors)


def workbook_grids(content: bytes, only: str | None) -> list[Grid]:
    """A grid for every sheet, or for the one named."""
    try:
        grids = run_in_subprocess(
            partial(_read_sheets, content, only), budget_for(content), "Reading the workbook"
        )
    except Stopped as stopped:
        cure = "It is damaged or has a password. Save it again from Excel, with no password."
        if stopped.why != Why.CRASH:
            cure = f"{_TOO_MUCH} Look for a stray cell far from the table too (Ctrl+End)."
        raise InputError(f"the workbook cannot be opened: reading it {stopped}. {cure}") from None
    return grids


def _read_sound_ones(contents: Sequence[bytes], only: str | None) -> list[list[Grid] | None]:
    found: list[list[Grid] | None] = [None] * len(contents)
    for place, content in enumerate(contents):
        with suppress(Exception):  # it is read again by itself, which tells what is wrong
            found[place] = _read_sheets(content, only) if is_workbook(content) else None
    return found


def grids_of_several(contents: Sequence[bytes], only: str | None) -> Sequence[list[Grid] | None]:
    """The grids of some small workbooks, read by one process. None stands for a file to be read by itself."""
    if sum(map(is_workbook, contents)) > 1:
        with suppress(Stopped):
            budget = budget_for(b"".join(contents))
            return run_in_subprocess(partial(_read_sound_ones, contents, only), budget, "Reading workbooks")
    return [None] * len(contents)

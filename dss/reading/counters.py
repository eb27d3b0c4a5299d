"""Reads counter readings: a row for each, a grid of units by dates, or a bare list of names and hours."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Any

from dss.reading.columns import Columns
from dss.reading.dates import date_order, read_date
from dss.reading.mapping import looks_like_date
from dss.reading.numbers import decimal_mark, read_number
from dss.reading.options import ReadOptions
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary
from dss.ship.sheets import Sheet

_READ = ("vessel", "unit", "code", "type", "note", "date", "hours")
_MOST_HOURS = 600_000
_SEVERAL = "Where a machine has several figures, the greatest was taken as its counter."
_NO_DATE = "The counters have no date, so they are taken as read today. Add a row 'Date:' above them if not."


@dataclass(frozen=True)
class Cell:
    """A reading in a sheet that is no plain table, still as text."""

    row: int
    unit: str
    hours: str
    date: str = ""
    is_one_of_several: bool = False


def _day_of_reading(as_of: dt.date | None, notes: list[str]) -> dt.datetime:
    if as_of is None and _NO_DATE not in notes:
        notes.append(_NO_DATE)
    return dt.datetime.combine(as_of or dt.date.today(), dt.time())


def read_counter_table(sheet: Sheet, columns: Columns, as_of: dt.date | None) -> None:
    """Fills in a sheet that has a row for each reading."""
    headers = columns.headers
    for field, other in (("hours", "counter"), ("date", "as_of"), ("unit", "title")):
        if other in headers:
            headers.setdefault(field, headers[other])
    columns.headers = {field: header for field, header in headers.items() if field in _READ}
    columns.require_names()
    hours = columns.numbers("hours")
    dates = columns.dates("date")
    columns.reject([value is None for value in hours], "it has no counter reading")
    if any(dates):
        columns.reject([date is None for date in dates], "it has no date")
    else:
        dates = [_day_of_reading(as_of, columns.notes)] * len(columns)
    sound = columns.sound_positions()
    values: dict[str, list[Any]] = {
        field: columns.words(field) for field in ("vessel", "unit", "code", "type", "note")
    }
    sheet.entries.rows = [columns.table.row_numbers[position] for position in sound]
    values |= {"date": dates, "hours": hours}
    for field, column in values.items():
        sheet.entries.columns[field] = [column[position] for position in sound]
    sheet.entries.columns["event"] = ["reading"] * len(sound)


def _is_number(cell: str) -> bool:
    return read_number(cell, "") is not None


def _as_figure(cell: str, vocabulary: Vocabulary) -> str:
    """'1,200' for '1,200 hrs'. Any other cell as it is."""
    bare = vocabulary.bare_number(cell)
    return bare if _is_number(bare) else cell


def _figures(table: Table, header: str) -> list[str]:
    return [_as_figure(cell, table.vocabulary) for cell in table.tidied(header)]


def _is_name(cell: str) -> bool:
    return sum(map(str.isalpha, cell)) > 1 and not _is_number(cell) and not looks_like_date(cell)


def loose_readings(table: Table, vocabulary: Vocabulary) -> list[Cell]:
    """The readings of a sheet whose name says that it holds counters, but whose headers do not."""
    cells = list(_dates_across(table)) or list(_dates_down(table))
    if cells:
        return cells if _mostly_rising(cells) else []
    return list(_pairs(table.top, vocabulary))


def _month_end(header: str) -> str:
    """'Jan 2026' as its last day, or today if that is to come. Any other header as it is."""
    first = read_date(f"1 {header}", None) if header[:1].isalpha() else None
    if first is None:
        return header
    last = (first + dt.timedelta(31)).replace(day=1) - dt.timedelta(1)
    return min(last.date(), max(dt.date.today(), first.date())).isoformat()


def _dates_across(table: Table) -> Iterator[Cell]:
    dated = [header for header in table.headers if looks_like_date(_month_end(header))]
    if len(dated) < 2:
        return
    named = [header for header in table.headers if any(map(_is_name, _figures(table, header)))]
    if not named:
        return
    for header in dated:
        for row, unit, hours in zip(
            table.row_numbers, table.tidied(named[0]), _figures(table, header), strict=True
        ):
            if unit and _is_number(hours):
                yield Cell(row, unit, hours, _month_end(header))


def _dates_down(table: Table) -> Iterator[Cell]:
    dated = [header for header in table.headers if sum(map(looks_like_date, table.sample(header, 50))) > 1]
    if len(dated) != 1 or any(map(_is_name, table.sample(table.headers[0]))):
        return
    dates = table.tidied(dated[0])
    for header in table.headers:
        for row, date, hours in zip(table.row_numbers, dates, _figures(table, header), strict=True):
            if not header.startswith("column ") and looks_like_date(date) and _is_number(hours):
                yield Cell(row, header, hours, date)


def _mostly_rising(cells: Sequence[Cell]) -> bool:
    """Whether the figures go one way, as a counter does. Hours run in each month do not, and are not read."""
    steps = [
        (read_number(later.hours, "") or 0) - (read_number(earlier.hours, "") or 0)
        for earlier, later in pairwise(sorted(cells, key=lambda cell: cell.unit))
        if earlier.unit == later.unit
    ]
    return min(sum(step < 0 for step in steps), sum(step > 0 for step in steps)) <= len(steps) / 10


def _pairs(rows: Sequence[Sequence[str]], vocabulary: Vocabulary) -> Iterator[Cell]:
    """Each name with the figures after it. Beside this month's hours, the total is the greatest."""
    for number, row in enumerate(rows, 1):
        filled = [_as_figure(cell, vocabulary) for cell in map(vocabulary.tidy.cell, row) if cell]
        for place, name in enumerate(filled):
            figures = list(takewhile(_is_number, filled[place + 1 :]))
            match = vocabulary.field_of(name.rstrip(":"))
            is_label = match is not None and (match.is_exact or match.field == "date")
            if figures and _is_name(name) and not is_label and not vocabulary.total_row.match(name):
                greatest = max(figures, key=lambda figure: read_number(figure, "") or 0)
                yield Cell(number, name.rstrip(": "), greatest, is_one_of_several=len(figures) > 1)


def read_loose_counters(
    sheet: Sheet, cells: Sequence[Cell], vessel: str, as_of: dt.date | None, options: ReadOptions
) -> None:
    """Fills in the sheet from `loose_readings`."""
    marks = {"point": ".", "comma": ","}
    mark = marks.get(options.decimal or "") or decimal_mark(
        sheet.name, {cell.hours for cell in cells}, (), ""
    )
    order = options.date_order or date_order(sheet.name, {cell.date for cell in cells})
    if any(cell.is_one_of_several for cell in cells):
        sheet.notes.append(_SEVERAL)
    for cell in cells:
        hours = read_number(cell.hours, mark)
        date = read_date(cell.date, order) if cell.date else _day_of_reading(as_of, sheet.notes)
        if date is None or hours is None or not 0 <= hours < _MOST_HOURS:
            sheet.rejected[cell.row] = f"'{cell.hours:.40}' is not a dated reading of running hours"
        else:
            sheet.entries.add(
                cell.row, vessel=vessel, unit=cell.unit, event="reading", date=date, hours=hours
            )

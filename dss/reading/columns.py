"""Reads whole columns of a table, and keeps the first reason why each row cannot be used."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, count, filterfalse
from typing import Any, TypeVar, cast

from dss.errors import InputError
from dss.reading.cells import has_error, is_error
from dss.reading.dates import check_half_converted, date_order, hinted_order, is_serial, read_date
from dss.reading.grid import UNSAVED
from dss.reading.numbers import decimal_mark, is_duration, plain_numbers, read_number
from dss.reading.options import Question, ReadOptions
from dss.reading.table import Table

T = TypeVar("T")
_ROWS_NAMED = 12
_UNSAVED_CURE = "Open the workbook in Excel, let it calculate, save it, and import it again."


def _rows_in_words(numbers: Sequence[int]) -> str:
    named = ", ".join(map(str, numbers[:_ROWS_NAMED]))
    more = f" and {len(numbers) - _ROWS_NAMED:,} more" if len(numbers) > _ROWS_NAMED else ""
    return f"row{'s' if len(numbers) > 1 else ''} {named}{more}"


class Columns:
    """A `vital` column costs a row that it cannot be read in. Any other costs only a note."""

    def __init__(self, table: Table, headers: Mapping[str, str], options: ReadOptions) -> None:
        self.table = table
        self._vocabulary = table.vocabulary
        self.headers = dict(headers)
        """Field -> the header that it is read from."""
        self.options = options
        self.reasons = dict(table.misfits)
        self.notes = list(table.grid.notes)
        self.around: dict[str, list[str]] = {}
        """Field -> each row's value from labels, bands or the sheet's name, where its cell is empty."""
        self.headings: set[int] = set(table.inner_labels)
        """The positions of rows that only speak of other rows."""
        self.usual_order: str | None = None
        """The order of day and month that the file's other columns and sheets show."""
        self.may_guess_thousands = False
        """Whether '9,900' may be taken as a whole number where nothing else settles it."""
        self.unreported: Sequence[str] = ()
        """The fields whose unreadable cells the sheet's reader reports by itself."""
        self._texts: dict[str, list[str]] = {}
        # One list serves for all the fields that have no column, so nobody may change it.
        self._blank = [""] * len(self)
        self._unknown: list[Any] = [None] * len(self)

    def __len__(self) -> int:
        return len(self.table.row_numbers)

    def text(self, field: str) -> list[str]:
        """Each row's own cell, else what the user stated, else what stands around it."""
        if field not in self._texts:
            header = self.headers.get(field)
            cells = self.table.tidied(header) if header else self._blank
            stated = self._vocabulary.tidy.cell(self.options.values.get(field, ""))
            if stated:
                cells = [cell or stated for cell in cells]
            elif field in self.around:
                cells = [cell or other for cell, other in zip(cells, self.around[field], strict=True)]
            self._texts[field] = cells
        return self._texts[field]

    def as_typed(self, field: str) -> list[str]:
        """A field's own cells, in which 'N/A' is still 'N/A'."""
        header = self.headers.get(field)
        return list(map(" ".join, map(str.split, self.table.columns[header]))) if header else self._blank

    def overrule(self, field: str, cells: list[str]) -> None:
        """Puts other cells in the place of a field's own."""
        self._texts[field] = cells

    def words(self, field: str, vital: bool = False) -> list[str]:
        """As `text`, with any error cell reported and left empty."""
        cells = self.text(field)
        if not any(cells) or not has_error(cells):
            return cells
        why_not = self._why_not(field, "") if vital else None
        values = self.convert(field, lambda cell: None if is_error(cell) else cell, why_not)
        return [value or "" for value in values]

    def _distinct(self, field: str) -> set[str]:
        cells = self.text(field)
        others = self.headings | self.table.misfits.keys()
        if others:
            cells = [cell for position, cell in enumerate(cells) if position not in others]
        return set(cells) - {""}

    def _why_not(self, field: str, otherwise: str) -> Callable[[str], str]:
        def why_not(cell: str) -> str:
            problem = "is a formula's error: mend the formula" if is_error(cell) else otherwise
            return f"'{cell:.40}' under '{self.headers.get(field, field)}' {problem}"

        return why_not

    def convert(
        self, field: str, read: Callable[[str], T | None], why_not: Callable[[str], str] | None
    ) -> list[T | None]:
        """Reads each distinct cell once. With `why_not` the column is vital."""
        values = {cell: read(cell) for cell in self._distinct(field)}
        cells = self.text(field)
        unread = {cell for cell, value in values.items() if value is None}
        if unread:
            positions = [place for place, cell in enumerate(cells) if cell in unread]
            self._report(field, [place for place in positions if place not in self.headings], why_not)
        return list(map(values.get, cells))

    def _report(self, field: str, positions: Sequence[int], why_not: Callable[[str], str] | None) -> None:
        header = self.headers.get(field, field)
        cells = self.text(field)
        rows: dict[str, list[int]] = {}
        for position in positions:
            kind = cells[position] if is_error(cells[position]) else ""
            rows.setdefault(kind, []).append(self.table.row_numbers[position])
        if UNSAVED in rows:
            problem = (
                f"'{header}' holds formulas with no saved value, in {_rows_in_words(rows.pop(UNSAVED))}."
            )
            if why_not:
                raise InputError(f"the column {problem} {_UNSAVED_CURE}")
            self.notes.append(f"The column {problem} {_UNSAVED_CURE}")
        if why_not:
            for position in positions:
                self.reasons.setdefault(position, why_not(cells[position]))
            return
        for error, numbers in () if field in self.unreported else rows.items():
            example = error or next(cells[place] for place in positions if not is_error(cells[place]))
            self.notes.append(
                f"Some cells under '{header}' could not be read and were left empty, "
                f"such as '{example:.40}': {_rows_in_words(numbers)}."
            )

    def decimal_mark(self, field: str, peers: Sequence[str] = ()) -> str:
        """`peers` are the other numeric fields, which may show what the file's decimal mark is."""
        if self.options.decimal:
            return "." if self.options.decimal == "point" else ","
        bare = self._vocabulary.bare_number
        others = (bare(cell) for peer in peers if peer != field for cell in self.text(peer)[:5000])
        header = self.headers.get(field, field)
        try:
            return decimal_mark(
                header, set(map(bare, self._distinct(field))), others, self.table.grid.delimiter
            )
        except Question:
            if not self.may_guess_thousands:
                raise
            return "." if any("," in cell for cell in self._distinct(field)) else ","

    def numbers(
        self, field: str, peers: Sequence[str] = (), vital: bool = True, signed: bool = False
    ) -> list[float | None]:
        """A field's cells as numbers. `peers` are the fields that help to tell the decimal mark."""
        if not any(self.text(field)):
            return self._unknown
        header = self.headers.get(field, field)
        factor = self._vocabulary.hours_in_unit(header) if field.endswith("hours") else 1.0
        may_be_plain = factor == 1 and self.options.decimal != "comma"
        plain = plain_numbers(self.text(field)) if may_be_plain else None
        if plain:
            return cast(list[float | None], plain)
        mark = self.decimal_mark(field, peers)
        if factor != 1 and not all(map(is_duration, self._distinct(field))):
            self.notes.append(f"'{header}' was turned into hours, at {factor:.4g} h for each of its units.")

        def read(cell: str) -> float | None:
            value = read_number(self._vocabulary.bare_number(cell), mark)
            if value is None or abs(value) >= 1e12 or (value < 0 and not signed):
                return None
            return value if factor == 1 or is_duration(cell) else value * factor

        def why_not(cell: str) -> str:
            negative = (read_number(cell, mark) or 0) < 0
            return self._why_not(field, "is negative" if negative else "is not a usable number")(cell)

        return self.convert(field, read, why_not if vital else None)

    def _date_order(self, header: str, cells: set[str]) -> str | None:
        if self.options.date_order:
            return self.options.date_order
        try:
            return date_order(header, cells)
        except Question:
            order = hinted_order(header) or self.usual_order
            if order is None:
                raise
            return order

    def dates(self, field: str, vital: bool = True) -> list[dt.datetime | None]:
        """A field's cells as dates, all read with one order of day and month."""
        if not any(self.text(field)):
            return self._unknown
        header = self.headers.get(field, field)
        cells = self._distinct(field)
        self._check_conversion(header, cells, vital)
        order = self._date_order(header, cells)
        epoch_1904 = self.options.epoch_1904 or self.table.grid.epoch_1904
        serial = min(filter(is_serial, cells), default=None)
        if serial:
            day = read_date(serial, None, epoch_1904)
            cure = "" if epoch_1904 else " If that is four years early, they count from 1904 (--excel-1904)."
            self.notes.append(
                f"'{header}' holds Excel day numbers: {serial} was read as {day:%Y-%m-%d}.{cure}"
            )
        why_not = self._why_not(field, f"is not a {order} date" if order else "is not a date")

        def read(cell: str) -> dt.datetime | None:
            return read_date(cell, order, epoch_1904) or read_date(
                self._vocabulary.lists.english(cell), order
            )

        return self.convert(field, read, why_not if vital else None)

    def _check_conversion(self, header: str, cells: set[str], vital: bool) -> None:
        try:
            check_half_converted(header, cells)
        except InputError as error:
            if vital:
                raise
            self.notes.append(f"Check the dates: {error}")

    def days(self, field: str) -> list[dt.date | None]:
        """A column of dates that is not vital, without their times."""
        moments = self.dates(field, vital=False)
        return [moment and moment.date() for moment in moments] if any(moments) else self._unknown

    def reject(self, lacking: Sequence[object], reason: str) -> None:
        """Rejects each row for which `lacking` is true. A row keeps its first reason."""
        for position in compress(count(), lacking):
            self.reasons.setdefault(position, reason)

    def require_names(self) -> None:
        """Rejects the rows that do not say which unit they are about."""
        self.reject([not unit for unit in self.words("unit", vital=True)], "it names no unit")
        vessels = self.words("vessel", vital=True)
        if any(vessel for position, vessel in enumerate(vessels) if self.table.is_record(position)):
            cure = "fill that column down, or state the vessel (--vessel)"
            self.reject([not each for each in vessels], f"it names no vessel though other rows do: {cure}")

    def sound_positions(self) -> list[int]:
        """The rows that are neither rejected nor headings."""
        others = self.headings | self.reasons.keys()
        return list(filterfalse(others.__contains__, range(len(self))))

    def rejected_rows(self) -> dict[int, str]:
        """Row number -> why."""
        positions = sorted(self.reasons.keys() - self.headings)
        return {self.table.row_numbers[position]: self.reasons[position] for position in positions}

"""Reads whole columns of a table, and keeps the first reason why each row cannot be used."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, count
from typing import TypeVar

from dss.reading.dates import check_half_converted, date_order, is_serial, read_date
from dss.reading.numbers import decimal_mark, read_number
from dss.reading.options import ReadOptions
from dss.reading.table import Table, tidy
from dss.reading.vocabulary import Vocabulary, hours_in_unit

T = TypeVar("T")


def match_columns(table: Table, vocabulary: Vocabulary) -> dict[str, list[str]]:
    """Field -> the headers that may hold it, the best-known header first."""
    found = sorted(
        (match[1], position, match[0], header)
        for position, header in enumerate(table.headers)
        if (match := vocabulary.field_of(header))
    )
    candidates: dict[str, list[str]] = {}
    for _, _, field, header in found:
        candidates.setdefault(field, []).append(header)
    return candidates


class Columns:
    def __init__(self, table: Table, headers: Mapping[str, str], options: ReadOptions) -> None:
        self.table, self.headers, self.options = table, headers, options
        self.reasons = dict(table.misfits)
        self.notes = list(table.grid.notes)
        self._fits = [position not in table.misfits for position in range(len(table.row_numbers))]
        self._texts: dict[str, list[str]] = {}

    def text(self, field: str) -> list[str]:
        if field not in self._texts:
            header, value = self.headers.get(field), tidy(self.options.values.get(field, ""))
            cells = self.table.tidied(header) if header else [""] * len(self.table.row_numbers)
            self._texts[field] = [cell or value for cell in cells] if value else cells
        return self._texts[field]

    def _distinct(self, field: str) -> set[str]:
        return set(compress(self.text(field), self._fits)) - {""}

    def convert(
        self, field: str, read: Callable[[str], T | None], why_not: Callable[[str], str] | None
    ) -> list[T | None]:
        """Reads each distinct cell once. Without `why_not`, an unreadable one costs a note, not the row."""
        values = {cell: read(cell) for cell in self._distinct(field)}
        cells = self.text(field)
        if unread := {cell for cell, value in values.items() if value is None}:
            if why_not:
                for position, cell in enumerate(cells):
                    if cell in unread:
                        self.reasons.setdefault(position, why_not(cell))
            else:
                self.notes.append(
                    f"Some cells under '{self.headers.get(field, field)}' could not be read and were left "
                    "empty, "
                    f"such as '{min(unread):.40}'. The source rows keep them."
                )
        return list(map(values.get, cells))

    def numbers(self, field: str, peers: Sequence[str] = (), vital: bool = True) -> list[float | None]:
        """`peers` are the other numeric fields, which may show what the file's decimal mark is."""
        header = self.headers.get(field, field)
        mark = {"point": ".", "comma": ","}.get(self.options.decimal or "")
        if mark is None:
            others = {cell for peer in peers if peer != field for cell in self.text(peer)[:5000]}
            mark = decimal_mark(header, self._distinct(field), others, self.table.grid.delimiter)
        factor = hours_in_unit(header) if field.endswith("hours") else 1.0
        if factor != 1:
            self.notes.append(f"'{header}' was turned into hours, at {factor:.4g} h for each of its units.")

        def read(cell: str) -> float | None:
            value = read_number(cell, mark)
            return value * factor if value is not None and (0 <= value < 1e12 or field == "cost") else None

        def why_not(cell: str) -> str:
            negative = (read_number(cell, mark) or 0) < 0
            return f"'{cell:.40}' under '{header}' {'is negative' if negative else 'is not a usable number'}"

        return self.convert(field, read, why_not if vital else None)

    def dates(self, field: str, vital: bool = True) -> list[dt.datetime | None]:
        header, cells = self.headers.get(field, field), self._distinct(field)
        check_half_converted(header, cells)
        order = self.options.date_order or date_order(header, cells)
        epoch_1904 = self.options.epoch_1904 or self.table.grid.epoch_1904
        if serial := min(filter(is_serial, cells), default=None):
            day = read_date(serial, None, epoch_1904)
            cure = "" if epoch_1904 else " If that is four years early, they count from 1904 (--excel-1904)."
            self.notes.append(
                f"'{header}' holds Excel day numbers: {serial} was read as {day:%Y-%m-%d}.{cure}"
            )
        kind = f"{order} date" if order else "date"

        def why_not(cell: str) -> str:
            return f"'{cell:.40}' under '{header}' is not a {kind}"

        return self.convert(
            field, lambda cell: read_date(cell, order, epoch_1904), why_not if vital else None
        )

    def reject(self, lacking: Sequence[object], reason: str) -> None:
        for position in compress(count(), lacking):
            self.reasons.setdefault(position, reason)

"""Tables as Excel, CSV and calendar files. Text is never written as a formula."""

import csv
import datetime as dt
import hashlib
import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dss.answer import Rows
from dss.errors import InputError
from dss.estimate import Estimate
from dss.presentation.wording import headers_of, plain

MARK = b"Written by ship-dss"
"""Tells our workbooks and reports from the user's own files."""
_EXCEL_ROWS = 1_048_575
_WIDEST_COLUMN = 55
_WIDEST_HEADER = 14
_A4 = 9
_FIRST_SEQUENCE = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)


def _flat(rows: Rows) -> tuple[list[str], list[list[Any]]]:
    """An estimate becomes three columns of numbers."""
    keys = headers_of(rows)
    ranged = {key for row in rows for key, value in row.items() if isinstance(value, Estimate)}
    headers = [key + end for key in keys for end in (("", ": low", ": high") if key in ranged else ("",))]

    def cells(key: str, value: Any) -> list[Any]:
        return (
            [value.value, value.low, value.high]
            if isinstance(value, Estimate)
            else [value, None, None][: 1 + 2 * (key in ranged)]
        )

    return headers, [[each for key in keys for each in cells(key, row.get(key))] for row in rows]


def sheet_name(title: str) -> str:
    """A title as Excel allows it for a sheet."""
    return re.sub(r"[][:*?/\\']", " ", title)[:31].strip()


class _Sheet:
    """Writes tables one under another, set up to print on the width of a page."""

    def __init__(self, book: Any, name: str) -> None:
        self._sheet = book.add_worksheet(sheet_name(name))
        self._line = 0
        self._widths: dict[int, int] = {}
        top = {"valign": "top"}
        self._formats = {
            "title": book.add_format({"bold": True}),
            "header": book.add_format({"bold": True, "text_wrap": True, "bottom": 1, **top}),
            "text": book.add_format({"text_wrap": True, **top}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm", **top}),
            "date": book.add_format({"num_format": "yyyy-mm-dd", **top}),
            "thousands": book.add_format({"num_format": "#,##0", **top}),
            "number": book.add_format(top),
        }

    def _cell(self, column: int, value: Any) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            value = "no limit"
        kind = "number"
        if isinstance(value, str):
            kind = "text"
        elif isinstance(value, dt.date):
            kind = "time" if isinstance(value, dt.datetime) else "date"
        elif isinstance(value, float) and abs(value) >= 1000 and value.is_integer():
            kind = "thousands"
        write = self._sheet.write_string if kind == "text" else self._sheet.write
        write(self._line, column, value, self._formats[kind])
        self._widths[column] = max(self._widths.get(column, 0), min(len(str(value or "")), _WIDEST_COLUMN))

    def add(self, rows: Rows, title: str | None) -> None:
        if len(rows) > _EXCEL_ROWS:
            raise InputError(f"{len(rows):,} rows are more than Excel holds. Export them as CSV.")
        headers, body = _flat(rows)
        if title:
            self._sheet.write_string(self._line, 0, title, self._formats["title"])
            self._line += 1
        elif headers:
            self._sheet.freeze_panes(1, 0)
            self._sheet.repeat_rows(0)
            self._sheet.autofilter(0, 0, len(body), len(headers) - 1)
        for column, header in enumerate(headers):
            self._sheet.write_string(self._line, column, header, self._formats["header"])
            self._widths[column] = max(self._widths.get(column, 0), min(len(header), _WIDEST_HEADER))
        for row in body:
            self._line += 1
            for column, value in enumerate(row):
                self._cell(column, value)
        self._line += 2

    def finish(self) -> None:
        for column, width in self._widths.items():
            self._sheet.set_column(column, column, width + 3)
        self._sheet.set_landscape()
        self._sheet.set_paper(_A4)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer("&L&A&RPage &P of &N")


def workbook(sheets: Mapping[str, Mapping[str, Rows]]) -> bytes:
    """Sheet name -> title -> table. A lone table has its headers on the first row."""
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        for name, tables in sheets.items():
            sheet = _Sheet(book, name)
            for title, rows in tables.items():
                sheet.add(rows, title if len(tables) > 1 else None)
            sheet.finish()
    with zipfile.ZipFile(packed, "a") as archive:
        archive.comment = MARK  # a spreadsheet program drops it when it saves the file
    return packed.getvalue()


def csv_file(rows: Rows) -> bytes:
    def safe(value: Any) -> Any:
        return (
            f"'{value}"
            if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
            else plain(value)
        )

    text = io.StringIO()
    headers, body = _flat(rows)
    csv.writer(text).writerows([safe(value) for value in row] for row in (headers, *body))
    return text.getvalue().encode("utf-8-sig")  # the mark makes Excel read it as UTF-8


@dataclass(frozen=True)
class Entry:
    """One job in a calendar."""

    identity: str
    """Tells it from the vessel's other jobs. It holds no date, so a newer list moves the job."""
    summary: str
    date: dt.date
    port: str
    note: str


def entries_of(system: str, work: Rows) -> list[Entry]:
    """From the work list of one model."""
    summaries = [f"{job['Unit']}: {job['Work']}" for job in work]
    return [
        Entry(f"{system} {summary}", summary, job["Date"], job["Port"], f"{system}. {job.get('Note', '')}")
        for summary, job in zip(summaries, work, strict=True)
    ]


def calendar(vessel: str, entries: Sequence[Entry]) -> bytes:
    from icalendar import Calendar, Event, Timezone

    book = Calendar()
    book.add("prodid", "-//ship-dss//work list//EN")
    book.add("version", "2.0")
    book.add("method", "PUBLISH")
    if not entries:  # a calendar must hold something
        book.add_component(Timezone.from_tzid("UTC"))
    now = dt.datetime.now(dt.UTC)
    seen: Counter[str] = Counter()
    for entry in entries:
        seen[entry.identity] += 1
        identity = f"{vessel.casefold()}\n{entry.identity}\n{seen[entry.identity]}"
        event = Event()
        event.add("uid", hashlib.sha256(identity.encode()).hexdigest()[:32])
        # A calendar takes an event in place of one that it has only if this number has risen.
        event.add("sequence", int((now - _FIRST_SEQUENCE).total_seconds()))
        event.add("dtstamp", now)
        event.add("last-modified", now)
        event.add("dtstart", entry.date)
        event.add("summary", f"{vessel}: {entry.summary}")
        event.add("location", entry.port)
        event.add("description", entry.note.strip())
        book.add_component(event)
    return bytes(book.to_ical())


def table_file(suffix: str, title: str, rows: Rows) -> bytes:
    if suffix.lower() == ".xlsx":
        return workbook({title: {title: rows}})
    if suffix.lower() != ".csv":
        raise InputError(f"a table cannot be written as '{suffix}'. End the name in .xlsx or .csv.")
    return csv_file(rows)

"""Tables as Excel, CSV and calendar files. Text is never written as a formula."""

import csv
import datetime as dt
import hashlib
import io
import math
import re
from collections.abc import Mapping
from typing import Any

from dss.errors import InputError
from dss.estimate import Estimate
from dss.presentation.answer import Rows, headers_of
from dss.presentation.wording import plain

_EXCEL_ROWS = 1_048_575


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


def workbook(sheets: Mapping[str, Mapping[str, Rows]]) -> bytes:
    """Sheet name -> title -> table. A lone table has its headers on the first row."""
    import xlsxwriter

    packed = io.BytesIO()
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd",
    }
    with xlsxwriter.Workbook(packed, options) as book:
        bold, timed = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for number, (name, tables) in enumerate(sheets.items(), 1):
            safe = re.sub(r"[][:*?/\\']", " ", f"{number} {name}" if len(sheets) > 1 else name)[:31]
            sheet, line = book.add_worksheet(safe), 0
            for title, rows in tables.items():
                if len(rows) > _EXCEL_ROWS:
                    raise InputError(f"{len(rows):,} rows are more than Excel holds. Export them as CSV.")
                headers, body = _flat(rows)
                for position, row in enumerate(
                    [[title]] * (len(tables) > 1) + [headers, *body], 1 - (len(tables) > 1)
                ):
                    for column, value in enumerate(row):
                        if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
                            sheet.write_string(
                                line,
                                column,
                                value if isinstance(value, str) else "no limit",
                                bold if position < 2 else None,
                            )
                        else:
                            sheet.write(
                                line, column, value, timed if isinstance(value, dt.datetime) else None
                            )
                    line += 1
                line += 1
            sheet.autofit(400)
    return packed.getvalue()


def csv_file(rows: Rows) -> bytes:
    def safe(value: Any) -> Any:
        return (
            f"'{value}"
            if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
            else plain(value)
        )

    text, (headers, body) = io.StringIO(), _flat(rows)
    csv.writer(text).writerows([safe(value) for value in row] for row in (headers, *body))
    return text.getvalue().encode("utf-8-sig")  # the mark makes Excel read it as UTF-8


def calendar(title: str, work: Rows) -> bytes:
    from icalendar import Calendar, Event

    book = Calendar()
    book.add("prodid", "-//ship-dss//work list//EN")
    book.add("version", "2.0")
    seen: dict[str, int] = {}
    for job in work:
        # The identifier leaves out the date, so importing a newer list moves a job and does not double it.
        summary = f"{job['Unit']}: {job['Work']}"
        seen[summary] = seen.get(summary, 0) + 1
        event = Event()
        event.add("uid", hashlib.sha256(f"{title} {summary} {seen[summary]}".encode()).hexdigest()[:32])
        event.add("dtstamp", dt.datetime.now(dt.UTC))
        event.add("dtstart", job["Date"])
        event.add("summary", summary)
        event.add("location", job["Port"])
        event.add("description", f"{title}. {job.get('Note', '')}".strip())
        book.add_component(event)
    return bytes(book.to_ical())


def table_file(suffix: str, title: str, rows: Rows) -> bytes:
    if suffix.lower() == ".xlsx":
        return workbook({title: {title: rows}})
    if suffix.lower() != ".csv":
        raise InputError(f"a table cannot be written as '{suffix}'. End the name in .xlsx or .csv.")
    return csv_file(rows)

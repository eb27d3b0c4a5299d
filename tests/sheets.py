"""Writes synthetic workbooks, laid out as ships keep them."""

import datetime as dt
import io

import openpyxl

TODAY = dt.date(2026, 6, 15)
JOB_HEADERS = [
    *("Code No.", "Sub-category", "Description", "Intervals", "Commisioning Date"),
    *("Last Done (dd-mm-yy)", "Last Done (Run Hours)", "Due Date", "Remaining Intervals", "Status"),
]
COMMISSIONED = dt.date(2019, 3, 1)


def workbook(sheets):
    """From each sheet's name to its rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def ago(days):
    return TODAY - dt.timedelta(days)


def job(title, interval, last_done=None, hours=None, status="", part="Complete unit", code="J-1", due=None):
    return [code, part, title, interval, COMMISSIONED, last_done, hours, due, None, status]


def machine(name, counter, jobs, vessel="Gannet", headers=JOB_HEADERS, updated=TODAY):
    return [
        ["Name of Vessel:", None, vessel, "Class No.:", None, "synthetic"],
        ["Name of Machinery:", None, name, "Machinery Code No.:", None, "X"],
        ["Model:", None, "X-1", "Running Hours:", None, counter],
        ["Maker:", None, "Made up", None, "Date updated:", updated],
        headers,
        *jobs,
        [],
        [None, "Checked by:", None, "Approved by:"],
        [None, None, "Second engineer", None, None, "Chief engineer"],
    ]

"""Synthetic weekly lists of real size: an example ship's 4,000 jobs, as deck and engine workbooks."""

import csv
import datetime as dt
import io
import zipfile
from collections import defaultdict

import xlsxwriter

from data.example_jobs import DAYS
from dss.files import DATA
from tests import sheets

MODEL_SHIP = "Dunlin"
LISTED_ON = dt.date(2026, 11, 30)
FIRST_ON_DECK = "Windlass"
HOURS_A_WEEK = 80


def _example_rows(name):
    with (DATA / "example-fleet" / name).open(encoding="utf-8") as file:
        return [row[1:] for row in csv.reader(file) if row[0] == MODEL_SHIP]


def _job_in_week(row, first_day, week, counter):
    """A job as her list has it so many weeks after `first_day`, if the crew does all that falls due."""
    part, code, title, interval, last_done, hours, remark = row
    today = first_day + dt.timedelta(weeks=week)
    try:
        last_done = dt.date.fromisoformat(last_done) + (first_day - LISTED_ON)
    except ValueError:
        return [*sheets.job(title, interval, last_done, part=part, code=code), remark]
    if interval in DAYS and (first_day - last_done).days <= DAYS[interval]:
        last_done = today - dt.timedelta((today - last_done).days % DAYS[interval])
    if interval.isdigit() and hours and counter:
        now = counter + HOURS_A_WEEK * week
        since = (now - int(hours)) % int(interval)
        if now - since > counter:
            hours = now - since
            last_done = today - dt.timedelta(7 * since // HOURS_A_WEEK)
    return [*sheets.job(title, interval, last_done, hours, part=part, code=code), remark]


def _workbook(rows_by_sheet):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"default_date_format": "dd-mmm-yy"}) as book:
        for rows in rows_by_sheet:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return packed.getvalue()


def lists_of_week(first_day, week):
    """The model ship's two workbooks, by department."""
    counters = {unit: int(hours) for unit, _, hours in _example_rows("counters.csv")}
    jobs = defaultdict(list)
    for unit, *row in _example_rows("job-list.csv"):
        jobs[unit].append(_job_in_week(row, first_day, week, counters.get(unit)))
    departments = defaultdict(list)
    for unit, rows in jobs.items():
        is_on_deck = unit.startswith(FIRST_ON_DECK) or "deck" in departments
        counter = counters[unit] + HOURS_A_WEEK * week if unit in counters else None
        day = first_day + dt.timedelta(weeks=week)
        sheet = sheets.machine(unit, counter, rows, MODEL_SHIP, [*sheets.JOB_HEADERS, "Remarks"], day)
        departments["deck" if is_on_deck else "engine"].append(sheet)
    return {name: _workbook(each) for name, each in departments.items()}


def _renamed(workbook, vessel):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(MODEL_SHIP.encode(), vessel.encode())
            new.writestr(name, content, zipfile.ZIP_DEFLATED, 1)
    return packed.getvalue()


def write_drop(folder, vessels, first_day, week):
    """Writes one week's lists for so many sisters, and returns their paths."""
    paths = []
    for department, workbook in lists_of_week(first_day, week).items():
        for number in range(1, vessels + 1):
            path = folder / f"ship-{number}-{department}-{first_day + dt.timedelta(weeks=week)}.xlsx"
            path.write_bytes(_renamed(workbook, f"Ship {number}"))
            paths.append(path)
    return paths

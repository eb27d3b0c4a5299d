"""Reads the real fleet's status cells without the product's readers, to hold its answers against."""

import datetime as dt

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from dss.analyses.jobs_due import jobs_of
from tests.helpers import PUBLIC

REAL_FLEET = PUBLIC / "real-fleet"


def marked_overdue(vessel, day):
    """The file, sheet and row of each job that her lists of a day mark overdue, on a sheet in sight."""
    places = set()
    for path in REAL_FLEET.glob(f"{vessel.lower()}-*-{day}.xlsx"):
        book = CalamineWorkbook.from_path(path)
        for name in [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]:
            rows = enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1)
            places |= {(path.name, name, number) for number, row in rows if row[9:10] == ["OVERDUE"]}
    return places


def against_their_cells(services, vessel, day):
    """Each job that we or her list call overdue -> whether the two agree, and if not, what says why."""
    on = dt.date.fromisoformat(day)
    equipment = services.equipment(on)
    ours = {}
    for unit in equipment.units(vessel):
        for job, due in zip(unit.jobs, jobs_of(unit, equipment, on), strict=True):
            place = equipment.fleet.sheets[job.sheet]
            ours[place.file, place.name, job.row] = due
    queries = services.snapshot().logs.queries_on(on)
    queried = {(query.file, query.sheet, query.row) for query in queries}
    saved_late = {query.file for query in queries if "routines" in query.text}
    theirs = marked_overdue(vessel, day)
    overdue = {place for place, due in ours.items() if due.overdue}

    def verdict(place):
        if place in theirs & overdue:
            return "agreed"
        if place in queried:
            return "queried"
        is_routine = place in ours and ours[place].is_daily_or_weekly
        return "routine, queried as one" if is_routine and place[0] in saved_late else "unexplained"

    return {place: verdict(place) for place in theirs | overdue}

"""A ship's work list, port by port."""

from functools import partial

from dss.advice.context import ShipContext
from dss.advice.tasks import Origin
from dss.advice.work.actions import actions as actions
from dss.advice.work.notes import Line, lines
from dss.advice.work.schedule import AHEAD_DAYS, Stop, WorkList, of_ship
from dss.answer import Answer, Download, Rows
from dss.files import file_stem
from dss.presentation import exports
from dss.presentation.attention import name_of, overdue_on
from dss.presentation.equipment import job_rows
from dss.presentation.wording import about, counted, day, number, rounded
from dss.ship.practice import Norms


def _method(norms: Norms) -> list[str]:
    return [
        f"The list holds what falls due in the next {AHEAD_DAYS} days at each unit's own daily use, "
        "without daily to monthly routines. Each job stands once, when it is next due. "
        "With no overhaul job in her list, the interval comes from the history. "
        "A shorter interval that is advised counts at once, and a longer one only when her job list has it.",
        "Overhauls, and repairs of units that are out, go to a workshop. "
        "A repair that cannot wait goes to the next call, and the crew does an overhaul of up "
        f"to {norms['crew_overhaul_man_hours']:g} man-hours if no workshop comes in time. "
        "Other jobs need a port only if they need a surveyor or would stop the ship. Each goes to the last "
        "call that keeps it in time, or else to the first that it fits, unless her overhaul policy chooses.",
        "A job must fit the stay. Each engineer not on watch gives "
        f"an assumed {norms['port_hours_a_day']:g} h a day, as do the fitters hired at a workshop. "
        "No call takes more units out of a group than it can spare, counting those that are out of service. "
        "At sea, long jobs on one group start on different days.",
    ]


def _row(line: Line) -> dict[str, str]:
    task = line.task
    assumed = ", assumed" if task.effort.hours_are_assumed else ""
    return {
        "Unit": task.unit,
        "Work": task.title,
        "Due": day(task.due),
        "Takes": f"{about(task.effort.hours)} h, {about(task.effort.man_hours)} man-hours{assumed}",
        "Note": line.note,
    }


def _title(stop: Stop) -> str:
    hands = f"{about(stop.man_hours)} of the crew's {about(stop.crew_man_hours)} man-hours"
    if stop.man_hours > stop.crew_man_hours:
        hands = (
            f"{about(stop.man_hours)} man-hours, "
            f"of which {about(stop.man_hours - stop.crew_man_hours)} from ashore"
        )
    return f"{stop.port}, {day(stop.date)}: {number(round(stop.hours))} h in port, {hands}"


def _tables(work: WorkList) -> dict[str, Rows]:
    """A table for each call that has work, one for what fits no call, and one for the work at sea."""
    tables: dict[str, list[dict[str, str]]] = {}
    for line in lines(work):
        title = "Fits no call" if work.stops else "For a port or a workshop"
        if line.date:
            title = (
                _title(line.stop) if line.stop else "For the crew under way, one unit of a group at a time"
            )
        tables.setdefault(title, []).append(_row(line))
    return dict(tables)


def _sheet_row(line: Line, vessel: str) -> dict[str, object]:
    task = line.task
    return {
        "Vessel": vessel,
        "Code": task.code,
        "Unit": task.unit,
        "Work": task.title,
        "Due": task.due,
        "Port": line.where,
        "Date": line.date,
        "Takes, h": rounded(task.effort.hours),
        "Man-hours": rounded(task.effort.man_hours),
        "Note": f"{line.note} The hours are assumed.".strip() if task.effort.hours_are_assumed else line.note,
    }


def _printed(work: WorkList) -> Rows:
    """One table for the report. Plain jobs at sea come last, so a full page leaves them off first."""
    rows = []
    for line in sorted(
        lines(work), key=lambda e: not (e.stop or e.task.is_overhaul or e.task.origin != Origin.JOB_LIST)
    ):
        where = f"{line.where}, {day(line.stop.date)}" if line.stop else line.where
        rows.append({"Where": where, **_row(line), "Takes": ""})
    return rows


def _data(line: Line) -> dict[str, object]:
    task = line.task
    place = {"port": line.stop.port if line.stop else None, "date": line.date}
    effort = {"hours": task.effort.hours, "man_hours": task.effort.man_hours}
    return {"unit": task.unit, "title": task.title, "due": task.due, **place, **effort, "note": line.note}


def calendar(ship: ShipContext) -> bytes:
    """Her work list as a calendar file. An overdue job with no port stands on the day of the advice."""
    work = ship.once(of_ship)
    entries = [
        exports.Entry(
            identity=f"{line.task.unit} {line.task.identity}",
            summary=f"{line.task.unit}: {line.task.title}",
            date=work.day_of(line.task),
            port=line.where,
            note=f"Due {day(line.task.due)}. {line.note}",
        )
        for line in lines(work)
    ]
    return exports.calendar(name_of(ship.vessel), entries)


def _finding(work: WorkList) -> str:
    first = next((stop for stop in work.stops if stop.tasks), None)
    if first:
        return (
            f"Her next work in port is at {first.port} on {day(first.date)}: "
            f"{counted(len(first.tasks), 'job')}."
        )
    if not work.tasks:
        return "Her files show no work due in the next six months, beyond routines."
    return (
        f"She has {counted(len(work.tasks), 'job')} due in the next six months, "
        f"{len(work.unplaced) or 'none'} of them for a port."
    )


def warnings_of(work: WorkList) -> list[str]:
    """Says why some jobs have no port, if any has none."""
    warnings = []
    if not work.stops:
        warnings.append("She has no schedule ahead, so no job has a port. Import her schedule.")
    elif not any(stop.has_workshop for stop in work.stops):
        warnings.append(
            "No port on her route has a workshop, so no overhaul has a port. "
            "The crew is given the small ones. Tick those that have one."
        )
    elif work.unplaced:
        warnings.append(f"No call fits {counted(len(work.unplaced), 'job')}. The reasons are below.")
    return warnings


def answer(ship: ShipContext) -> Answer:
    """Her work of the next six months, port by port."""
    work = ship.once(of_ship)
    sheet = [_sheet_row(line, ship.vessel) for line in lines(work)]
    stem = file_stem(f"{ship.vessel} work")
    downloads = [
        Download(
            "Work list for Excel", f"{stem}.xlsx", partial(exports.table_file, ".xlsx", "Work list", sheet)
        ),
        Download("Work list for a calendar", f"{stem}.ics", partial(calendar, ship)),
    ]
    return Answer(
        _finding(work),
        [overdue_on(ship.jobs, ship.on)] if ship.jobs else [],
        warnings_of(work),
        tables=_tables(work),
        sheets={
            "Work list": sheet,
            "Overdue jobs": job_rows([job for job in ship.jobs if job.overdue], ship.on),
        },
        printed=_printed(work),
        method=_method(ship.norms),
        asks=["workshops", "shore_hands"] if work.stops else [],
        downloads=downloads if sheet else [],
        data=list(map(_data, lines(work))),
    )

"""A ship's work list: what is late, what is coming and in which port, and her class survey items."""

from collections.abc import Sequence
from functools import partial

from dss.advice.context import ShipContext
from dss.advice.coverage import coverage
from dss.advice.tasks import Task
from dss.advice.work import words
from dss.advice.work.actions import actions as actions
from dss.advice.work.matters import matters
from dss.advice.work.notes import Line, lines
from dss.advice.work.orders import order_day
from dss.advice.work.ranking import AHEAD_DAYS, ASK_THE_SHIP, WORTH_AN_ACTION, seems_stale, weight_of
from dss.advice.work.schedule import Obstacle, Stop, WorkList, of_ship
from dss.advising import MOST_ACTIONS
from dss.analyses.planned_jobs import PlannedJob
from dss.answer import Answer, Download, Rows
from dss.files import file_stem
from dss.presentation import exports
from dss.presentation.attention import name_of
from dss.presentation.equipment import job_rows
from dss.presentation.wording import about, counted, day, number, rounded, sentence
from dss.ship.practice import Norms

_LARGER_MAN_HOURS = 4


def _method(norms: Norms) -> list[str]:
    return [
        "A piece of work is the jobs of one unit, or of one cylinder, that fall due within 3% of their "
        "interval of each other. Its importance is its most important job's. Late work is ranked by that, by "
        "its size, how late it is, a wait for spares, and whether a sound reserve stands behind the unit.",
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


def _row(line: Line, ship: ShipContext) -> dict[str, object]:
    task = line.task
    package = task.package
    return {
        "Unit": task.unit,
        "Work": sentence(task.title),
        "Importance": sentence(task.importance),
        "Due": task.due if package or not task.due_is_assumed else None,
        "Now": sentence(words.state_of(package.main, ship.on)) if package else "Open",
        "Jobs": len(package.jobs) if package else None,
        "Man-hours": about(task.effort.man_hours) + ("*" if task.effort.hours_are_assumed else ""),
        "Note": ASK_THE_SHIP if package and seems_stale(package, ship) else line.note,
    }


def _title(stop: Stop) -> str:
    hands = f"{about(stop.man_hours)} of the crew's {about(stop.crew_man_hours)} man-hours"
    if stop.man_hours > stop.crew_man_hours:
        hands = (
            f"{about(stop.man_hours)} man-hours, "
            f"of which {about(stop.man_hours - stop.crew_man_hours)} from ashore"
        )
    return f"{stop.port}, {day(stop.date)}: {number(round(stop.hours))} h in port, {hands}"


def _is_larger(task: Task) -> bool:
    return task.effort.man_hours >= _LARGER_MAN_HOURS or task.importance == "life-limited"


def _ranked(work: WorkList, ship: ShipContext) -> list[Line]:
    """What is late or wrong, the most pressing first, and then the rest by due date."""
    every = sorted(lines(work), key=lambda line: line.task.due)
    late = sorted((line for line in every if line.task.is_open), key=lambda e: -weight_of(e.task, ship))
    return late + [line for line in every if not line.task.is_open]


def _survey_item(job: PlannedJob) -> str:
    return job.listed.title if job.is_class_item else job.listed.full_title


def _survey_rows(ship: ShipContext) -> Rows:
    jobs = [job for package in ship.packages if package.is_survey for job in package.jobs]
    return [
        {"Due": job.due.due, "Item": _survey_item(job), "Unit": job.due.unit, "Code": job.due.code}
        | {"Last done": job.due.last_done, "Now": sentence(words.state_of(job, ship.on))}
        for job in sorted(jobs, key=lambda job: job.due.due or ship.on)
    ]


def _tables(ranked: Sequence[Line], ship: ShipContext) -> tuple[dict[str, Rows], dict[str, Rows]]:
    """The tables to show, and the small coming work that is one click away."""
    late = [line for line in ranked if line.task.is_open]
    tables = {"Late work and open defects, the most pressing first": [_row(line, ship) for line in late]}
    for stop in (stop for stop in ship.once(of_ship).stops if stop.tasks):
        tables[_title(stop)] = [_row(line, ship) for line in ranked if line.stop is stop]
    coming = [line for line in ranked if not (line.task.is_open or line.stop)]
    rows = {line: {**_row(line, ship), "Where": line.where} for line in coming}
    tables["Larger work in the next six months"] = [rows[line] for line in coming if _is_larger(line.task)]
    smaller = [rows[line] for line in coming if not _is_larger(line.task)]
    return {**tables, "Class survey items": _survey_rows(ship)}, {
        "Smaller work in the next six months": smaller
    }


def _case(task: Task, ship: ShipContext) -> Answer:
    """One package, opened to its rows."""
    package = task.package
    assert package
    state = words.state_of(package.main, ship.on)
    details = [f"It is {package.importance}.", task.reason]
    order_by = order_day(package, ship)
    if order_by and not package.is_late:
        details.append(f"Its parts must be ordered by {day(order_by)}.")
    return Answer(
        f"{task.unit}, {task.title}: {state}.",
        details,
        tables={
            counted(len(package.jobs), "job"): [
                {**row, "Unit": ""} for row in words.job_rows(package.jobs, ship.on)
            ]
        },
        asks=[f"importance.{words.label_of(package)}"],
    )


def _sheet_row(line: Line, vessel: str) -> dict[str, object]:
    task = line.task
    return {
        "Vessel": vessel,
        "Code": task.code,
        "Unit": task.unit,
        "Work": task.title,
        "Importance": task.importance,
        "Jobs": len(task.package.jobs) if task.package else None,
        "Due": task.due,
        "Port": line.where,
        "Date": line.date,
        "Takes, h": rounded(task.effort.hours),
        "Man-hours": rounded(task.effort.man_hours),
        "Note": f"{line.note} The hours are assumed.".strip() if task.effort.hours_are_assumed else line.note,
    }


def _printed(ranked: Sequence[Line], ship: ShipContext) -> Rows:
    """One table for the report: defects, late work that matters, and the larger work and that in port."""

    def is_grave(task: Task) -> bool:
        is_large_and_pressing = _is_larger(task) and weight_of(task, ship) >= WORTH_AN_ACTION
        return bool(task.defect) or task.is_ruled or is_large_and_pressing or task in raised

    raised = [matter.lead for matter in ship.once(matters)[:MOST_ACTIONS]]
    rows = []
    for line in ranked:
        task = line.task
        is_planned = line.stop or (task.package and task.package.is_overhaul)
        if (task.is_open and is_grave(task)) or is_planned:
            where = f"{line.where}, {day(line.stop.date)}" if line.stop else ""
            rows.append({**_row(line, ship), "Jobs": None, "Man-hours": "", "Due": None, "Where": where})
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


def _finding(work: WorkList, has_job_list: bool) -> list[str]:
    """The finding, and then its details."""
    late = [task.package for task in work.tasks if task.package and task.is_overdue]
    coming = [task for task in work.tasks if not task.is_open]
    said = ["Her lists show no work as late, beyond daily and weekly routines."]
    if not has_job_list:
        said = ["No job list of hers is on file, so what is late is not known."]
    if late:
        jobs = counted(sum(len(package.jobs) for package in late), "job")
        said = [f"{counted(len(late), 'piece of work is', 'pieces of work are')} late, with {jobs} in all."]
    larger = sum(map(_is_larger, coming))
    if coming:
        said.append(f"In the next six months {len(coming):,} fall due, {larger or 'none'} of them larger.")
    first = next((stop for stop in work.stops if stop.tasks), None)
    if any(task.effort.hours_are_assumed for task in work.tasks):
        said.append("A star marks man-hours that are assumed.")
    return said + ([f"Her next work in port is at {first.port} on {day(first.date)}."] if first else [])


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
    elif unfitted := [each for each in work.unplaced if each.why != Obstacle.SPARES]:
        warnings.append(f"No call fits {counted(len(unfitted), 'job')}. The reasons are below.")
    return warnings


def answer(ship: ShipContext) -> Answer:
    """What is late, and her work of the next six months."""
    work = ship.once(of_ship)
    ranked = _ranked(work, ship)
    finding, *details = _finding(work, bool(ship.jobs))
    if ship.packages and not any(package.main.is_class_item for package in ship.packages):
        details.append("Her files hold no class survey list, so only the surveys among her jobs are here.")
    tables, smaller = _tables(ranked, ship)
    packaged = [(line.task, line.task.package) for line in ranked if line.task.package]
    sheet = [_sheet_row(line, ship.vessel) for line in ranked]
    stem = file_stem(f"{ship.vessel} work")
    downloads = [
        Download(
            "Work list for Excel", f"{stem}.xlsx", partial(exports.table_file, ".xlsx", "Work list", sheet)
        ),
        Download("Work list for a calendar", f"{stem}.ics", partial(calendar, ship)),
    ]
    return Answer(
        finding,
        details,
        warnings_of(work),
        tables=tables,
        more_tables=smaller,
        cases={words.label_of(package): partial(_case, task, ship) for task, package in packaged},
        sheets={
            "Work list": sheet,
            "Overdue jobs": job_rows([job for job in ship.jobs if job.overdue], ship.on),
            "Class survey": tables["Class survey items"],
        },
        printed=_printed(ranked, ship),
        method=[coverage(ship), *_method(ship.norms)],
        asks=["lead_days", "workshops", "shore_hands"] if work.stops else ["lead_days"],
        downloads=downloads if sheet else [],
        data=list(map(_data, lines(work))),
    )

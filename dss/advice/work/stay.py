"""The work for one port stay or docking, given only its day and its length."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from dss.advice.context import ShipContext
from dss.advice.packages import Package
from dss.advice.tasks import Task
from dss.advice.work import words
from dss.advice.work.ranking import seems_stale, weight_of
from dss.advice.work.schedule import Obstacle, Planner, Stop, stop_for
from dss.analyses.planned_jobs import PlannedJob
from dss.answer import Answer, Rows
from dss.errors import InputError
from dss.presentation import exports
from dss.presentation.wording import about, counted, day, number, sentence

_LONGEST_DAYS = 365
_FURTHEST_DAYS = 1830
_NEXT_CHANCE = {False: dt.timedelta(30), True: dt.timedelta(90)}
"""Assumed: how soon after a stay, and after a docking, there is another chance for such work."""
_LEAST_MAN_HOURS = 1.0
"""Smaller jobs are done in passing, and need no place in a plan."""
_MOST_GIVEN_UP = 0.25
"""The share of its interval by which work may be brought forward."""
_WHY_NOT = {
    Obstacle.SPARES: "It waits for spares",
    Obstacle.NO_WORKSHOP: "It needs a workshop",
    Obstacle.STAY: "It takes longer than the stay",
    Obstacle.HANDS: "The hands are taken up",
    Obstacle.RESERVE: "Its group has no more units to spare",
}
METHOD = [
    "The stay takes what will be late or due within a month after it, or three after a docking, and needs a "
    "port or is a large job, a defect that matters or late by a rule. Jobs of under an hour are left out. "
    "The most pressing work is placed first.",
    "Each engineer not on watch gives the usual hours a day, as do the fitters hired at a workshop. No more "
    "units of a group are stopped than it can spare, counting those that are out of service.",
    "Work on an opened unit or cylinder is offered early if it gives up at most a quarter of its interval, "
    "and fits the hands that are left. Man-hours with a star are assumed.",
]


@dataclass(frozen=True)
class StayWork:
    """One piece of work, and what the stay makes of it."""

    unit: str
    title: str
    codes: list[str]
    due: dt.date
    man_hours: float
    hours: float
    note: str
    task: Task = field(repr=False)


@dataclass(frozen=True)
class Stay:
    """The plan for one stay."""

    vessel: str
    date: dt.date
    hours: float
    man_hours: float
    man_hours_at_hand: float
    work: list[StayWork]
    left_out: list[StayWork]
    bring_forward: list[StayWork]
    when_docked: list[PlannedJob] = field(repr=False)


def _work(task: Task, note: str = "") -> StayWork:
    codes = words.codes_of([task])
    return StayWork(
        task.unit, task.title, codes, task.due, task.effort.man_hours, task.effort.hours, note, task
    )


def _is_for_the_stay(task: Task, planner: Planner, ship: ShipContext, until: dt.date) -> bool:
    package = task.package
    if task.is_minor or (package and (package.due > until or seems_stale(package, ship))):
        return False
    if not package:
        return task.importance != "routine"
    if package.is_overhaul or package.importance == "life-limited" or task.needs_surveyor:
        return True
    if package.main.due.is_routine or task.effort.man_hours < _LEAST_MAN_HOURS:
        return False
    return planner.needs_port(task) or (task.is_ruled and task.is_overdue)


def _note(task: Task, stop: Stop, ship: ShipContext) -> str:
    package = task.package
    if not package:
        return ""
    said = ["Needs a surveyor."] if task.needs_surveyor else []
    is_needed_sooner = package.due < stop.date
    if is_needed_sooner and (task.cannot_wait or task.is_ruled):
        said.append("It cannot wait for the stay without consent: do it sooner.")
    elif is_needed_sooner and not task.is_overdue:
        said.append("It falls due before the stay.")
    if package.order_by and not task.is_overdue:
        order_by = min(package.order_by, stop.date - dt.timedelta(ship.particulars.lead_days))
        said.append(
            f"Order the parts by {day(order_by)}." if order_by > ship.on else "Are the parts on board?"
        )
    return " ".join(said)


def _opened_with(later: Package, opened: Sequence[Package]) -> Package | None:
    """The package that opens what a later one would have to open again."""
    if not (later.order_by and not later.main.due.is_routine):
        return None
    cylinders = {job.due.position for job in later.jobs}
    alike = [each for each in opened if each.unit == later.unit]
    return next((each for each in alike if each.position is None or cylinders == {each.position}), None)


def _to_bring_forward(stop: Stop, later: Sequence[Task], ship: ShipContext) -> list[StayWork]:
    opened = [task.package for task in stop.tasks if task.package and task.package.is_overhaul]
    hands_left = stop.crew_man_hours + stop.shore_man_hours - stop.man_hours
    offers = []
    for task in later:
        host = _opened_with(task.package, opened) if task.package else None
        if not (host and task.package):
            continue
        use = ship.equipment.uses[ship.units[task.unit].key].hours
        early = (task.due - stop.date).days
        given_up = early / (task.package.main.listed.days_between(use) or 1)
        fits = task.engine_man_hours <= hands_left and task.effort.hours <= stop.hours
        if fits and given_up <= _MOST_GIVEN_UP:
            hands_left -= task.engine_man_hours
            cost = f"{counted(early, 'day')} early, {given_up:.0%} of its interval"
            note = f"It is open for the {host.work}. That is {cost}."
            offers.append(_work(task, note))
    return offers


def _when_docked(ship: ShipContext) -> list[PlannedJob]:
    jobs = (job for unit in ship.units for job in ship.jobs_of(unit))
    return [job for job in jobs if ship.naming.lists.has(job.listed.interval, "docking")]


def plan_stay(ship: ShipContext, date: dt.date, hours: float, has_workshop: bool, is_docking: bool) -> Stay:
    """Fills a stay with the most pressing work that fits. A docking has a workshop."""
    if not 0 <= (date - ship.on).days <= _FURTHEST_DAYS:
        raise InputError(
            f"the stay must begin on {day(ship.on)} or in the five years after. Give another day."
        )
    if not 1 <= hours <= 24 * _LONGEST_DAYS:
        raise InputError(f"a stay lasts from an hour to {_LONGEST_DAYS} days. Give another length.")
    stop = stop_for("", date, hours, has_workshop or is_docking, ship.particulars, ship.norms)
    planner = Planner([stop], ship.tasks, ship.norms, None)
    until = date + dt.timedelta(hours=hours) + _NEXT_CHANCE[is_docking]
    wanted = [task for task in ship.tasks if _is_for_the_stay(task, planner, ship, until)]
    wanted.sort(key=lambda task: (-weight_of(task, ship), not task.is_ruled, task.due))
    left_out = []
    for task in wanted:
        has_no_spares = bool(task.is_overdue and task.package and task.package.waiting_for_spares)
        comes_in_time = (date - ship.on).days >= ship.particulars.lead_days
        obstacle = Obstacle.SPARES if has_no_spares and not comes_in_time else planner.hindrance(task, stop)
        if obstacle:
            left_out.append(_work(task, f"{_WHY_NOT[obstacle]}."))
        else:
            stop.tasks.append(task)
    later = [task for task in ship.tasks if task.package and task.due > until]
    return Stay(
        vessel=ship.vessel,
        date=date,
        hours=hours,
        man_hours=stop.man_hours,
        man_hours_at_hand=stop.crew_man_hours + stop.shore_man_hours,
        work=[_work(task, _note(task, stop, ship)) for task in stop.tasks],
        left_out=left_out,
        bring_forward=_to_bring_forward(stop, later, ship),
        when_docked=_when_docked(ship) if is_docking else [],
    )


def _rows(every: Sequence[StayWork], on: dt.date) -> Rows:
    rows = []
    for each in every:
        package = each.task.package
        waits = "Chase the spares. " if package and package.is_late and package.waiting_for_spares else ""
        row = {
            "Unit": each.unit,
            "Work": sentence(each.title),
            "Importance": sentence(each.task.importance),
            "Due": words.due_in_words(package, on) if package else "Open",
            "Man-hours": about(each.man_hours) + ("*" if each.task.effort.hours_are_assumed else ""),
            "Note": waits + ("For the deck crew. " if each.task.is_for_deck else "") + each.note,
        }
        rows.append(row)
    return rows


def stay_answer(stay: Stay, on: dt.date) -> Answer:
    """What to do in a stay, what does not fit, and what could be brought forward."""
    length = f"{number(stay.hours)} h" if stay.hours < 48 else f"{number(stay.hours / 24)} days"
    at_hand = about(stay.man_hours_at_hand)
    details = [f"The engine department's work takes {about(stay.man_hours)} of its {at_hand} man-hours."]
    on_deck = sum(each.man_hours for each in stay.work if each.task.is_for_deck)
    if on_deck:
        details.append(f"The deck crew's takes {about(on_deck)}: ask the mate whether that fits.")
    if stay.left_out:
        details.append(f"{counted(len(stay.left_out), 'more is', 'more are')} wanted, but left out.")
    if stay.bring_forward:
        details.append(f"{len(stay.bring_forward):,} could be brought forward while their units are open.")
    fitting = counted(len(stay.work), "piece of work fits", "pieces of work fit")
    return Answer(
        f"{fitting} in {length} from {day(stay.date)}.",
        details,
        tables={
            "The work for the stay, the most pressing first": _rows(stay.work, on),
            "Could be brought forward": _rows(stay.bring_forward, on),
            "Left out": _rows(stay.left_out, on),
            "Listed for when she is docked, and not counted above": words.job_rows(stay.when_docked, on),
        },
        method=METHOD,
    )


def stay_workbook(stay: Stay, on: dt.date) -> bytes:
    """The plan on one sheet, to send to the ship."""
    tables = {title: rows for title, rows in stay_answer(stay, on).tables.items() if rows}
    nothing: dict[str, Rows] = {"Work": []}
    return exports.workbook({"Stay": tables or nothing})

"""A ship's work list, port by port."""

import datetime as dt
from dataclasses import dataclass

from dss.analyses.advice.tasks import AHEAD_DAYS, Origin, Task
from dss.analyses.advice.work_list import (
    CREWS_OVERHAUL_MAN_HOURS,
    WORKING_HOURS_A_DAY,
    Stop,
    UnderWay,
    Unfit,
    Unplaced,
    WorkList,
)
from dss.presentation.answer import Answer, Rows
from dss.presentation.wording import about, counted, day, number

METHOD = [
    f"The list holds what falls due in the next {AHEAD_DAYS} days at each unit's own daily use, "
    "without daily to monthly routines. Each job stands once, when it is next due. "
    "With no overhaul job in her list, the interval comes from the history. "
    "A shorter interval that is advised counts at once, and a longer one only when her job list has it.",
    "Overhauls, and repairs of units that are out, go to a workshop. "
    "A repair that cannot wait goes to the next call, and the crew does an overhaul of up "
    f"to {CREWS_OVERHAUL_MAN_HOURS} man-hours if no workshop comes in time. "
    "Other jobs need a port only if they need a surveyor or would stop the ship. "
    "Each goes to the last call that keeps it in time, or else to the first that it fits.",
    "A job must fit the stay. Each engineer not "
    f"on watch gives an assumed {WORKING_HOURS_A_DAY:.0f} h a day, as do the fitters hired at a workshop. "
    "No call takes more units out of a group than it can spare, counting those that are out of service. "
    "At sea, long jobs on one group start on different days.",
]
UNFIT = {
    Unfit.NO_SCHEDULE: "She has no schedule ahead, so no port is named.",
    Unfit.BEYOND_SCHEDULE: "Falls due after her schedule ends.",
    Unfit.NO_WORKSHOP: "Needs a workshop, and her route has none.",
    Unfit.STAY: "No stay at a workshop is long enough. Split it, or take a riding squad.",
    Unfit.HANDS: "No call has the hands for it. Hire more fitters, or take a riding squad.",
    Unfit.RESERVE: "Its group cannot spare another unit at any call that it fits.",
}


@dataclass(frozen=True)
class Line:
    """A task with its place. One that fits no call has no date."""

    task: Task
    stop: Stop | None
    date: dt.date | None
    note: str

    @property
    def where(self) -> str:
        if self.stop:
            return self.stop.port
        return "At sea" if self.date else ""


def lateness(task: Task, stop: Stop | None) -> str:
    if stop and task.cannot_wait and not stop.is_next:
        return "It should not wait so long, but no earlier call fits it. Hire hands, or lengthen a stay."
    if not stop or stop.date <= task.due or task.is_overdue or task.origin == Origin.KEEPS_FAILING:
        return ""
    if task.origin == Origin.DEFECT and task.due_is_assumed:
        return ""
    return f"{counted((stop.date - task.due).days, 'day')} late: no earlier call fits it."


def _note(task: Task, stop: Stop | None) -> str:
    said = ["Overdue."] if task.is_overdue else []
    said += filter(None, [lateness(task, stop)])
    if task.is_overhaul and task.member.item.duty.out_until:
        said.append("The unit is out of service, so this may go with its repair.")
    if task.cannot_wait and stop and stop.date < task.due:
        said.append("It cannot wait for its target date.")
    if task.is_overhaul and task.member.carries_for_another:
        said.append("It falls due sooner for as long as another of its group is out.")
    if task.origin == Origin.HISTORY:
        said.append(f"By the {task.interval_hours:,.0f} h in her history.")
    if task.origin == Origin.SHORTENED:
        said.append(f"At the advised {task.interval_hours:,.0f} h.")
    if task.due_is_assumed:
        said.append("No target date is set." if task.origin == Origin.DEFECT else "Its daily use is assumed.")
    return " ".join(said)


def _note_at_sea(placed: UnderWay, today: dt.date) -> str:
    said = [_note(placed.task, None)]
    if placed.start != max(placed.task.due, today):
        said.append(f"Start on {day(placed.start)}, clear of other long jobs.")
    if placed.leaves_no_reserve:
        said.append("With another of its group out, she has no reserve meanwhile.")
    return " ".join(filter(None, said))


def _note_unplaced(unplaced: Unplaced) -> str:
    return f"{_note(unplaced.task, None)} {UNFIT[unplaced.why]}".strip()


def lines(work: WorkList) -> list[Line]:
    """In port, then without a call, then under way."""
    found = [Line(task, stop, stop.date, _note(task, stop)) for stop in work.stops for task in stop.tasks]
    found += [Line(each.task, None, None, _note_unplaced(each)) for each in work.unplaced]
    found += [Line(each.task, None, each.start, _note_at_sea(each, work.on)) for each in work.under_way]
    return found


def _row(task: Task, note: str) -> dict[str, str]:
    assumed = ", assumed" if task.effort.hours_are_assumed else ""
    return {
        "Unit": task.unit,
        "Work": task.title,
        "Due": day(task.due),
        "Takes": f"{about(task.effort.hours)} h, {about(task.effort.man_hours)} man-hours{assumed}",
        "Note": note,
    }


def _title(stop: Stop) -> str:
    hands = f"{about(stop.man_hours)} of the crew's {about(stop.crew_man_hours)} man-hours"
    if stop.man_hours > stop.crew_man_hours:
        hands = (
            f"{about(stop.man_hours)} man-hours, "
            f"of which {about(stop.man_hours - stop.crew_man_hours)} from ashore"
        )
    return f"{stop.port}, {day(stop.date)}: {number(round(stop.hours))} h in port, {hands}"


def tables(work: WorkList) -> dict[str, Rows]:
    found: dict[str, Rows] = {
        _title(stop): [_row(task, _note(task, stop)) for task in stop.tasks]
        for stop in work.stops
        if stop.tasks
    }
    if work.stops:
        found["Fits no call"] = [_row(each.task, _note_unplaced(each)) for each in work.unplaced]
    else:
        found["For a port or a workshop"] = [
            _row(each.task, _note(each.task, None)) for each in work.unplaced
        ]
    found["For the crew under way, one unit of a group at a time"] = [
        _row(each.task, _note_at_sea(each, work.on)) for each in work.under_way
    ]
    return found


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


def work_list(work: WorkList) -> Answer:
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
    return Answer(_finding(work), warnings=warnings, tables=tables(work), method=METHOD)

"""Each task of a work list with its place, and a note on why it stands there."""

import datetime as dt
from dataclasses import dataclass

from dss.advice.tasks import Origin, Task
from dss.advice.work.schedule import Obstacle, Stop, UnderWay, Unplaced, WorkList
from dss.analyses.installed import Member
from dss.presentation.wording import counted, day

OBSTACLES = {
    Obstacle.SPARES: "It has no date until its spares come.",
    Obstacle.BEYOND_SCHEDULE: "Falls due after her schedule ends.",
    Obstacle.NO_WORKSHOP: "Needs a workshop, and her route has none.",
    Obstacle.STAY: "No stay at a workshop is long enough. Split it, or take a riding squad.",
    Obstacle.HANDS: "No call has the hands for it. Hire more fitters, or take a riding squad.",
    Obstacle.RESERVE: "Its group cannot spare another unit at any call that it fits.",
}


@dataclass(frozen=True, eq=False)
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
        return "At sea" if self.date else "In port"


def lateness(task: Task, stop: Stop | None) -> str:
    if stop and task.cannot_wait and not stop.is_next:
        return "It should not wait so long, but no earlier call fits it. Hire hands, or lengthen a stay."
    if not stop or stop.date <= task.due or task.is_overdue or task.origin == Origin.KEEPS_FAILING:
        return ""
    if task.origin == Origin.DEFECT and task.due_is_assumed:
        return ""
    return f"{counted((stop.date - task.due).days, 'day')} late: no earlier call fits it."


def no_call(task: Task, work: WorkList) -> str:
    """Says why a task has no call in time, if she has a schedule and it has none."""
    unplaced = [each.why for each in work.unplaced if each.task is task and work.stops]
    return OBSTACLES[unplaced[0]] if unplaced else lateness(task, work.stop_of(task))


def _carries_for_another(member: Member) -> bool:
    out = {item.name for item in member.system.items if item.duty.out_until}
    return member.item.name not in out and not out.isdisjoint(member.in_its_group)


def _note(task: Task, stop: Stop | None) -> str:
    said = list(filter(None, [lateness(task, stop)]))
    if task.is_overhaul and task.member and task.member.item.duty.out_until:
        said.append("The unit is out of service, so this may go with its repair.")
    if task.cannot_wait and stop and stop.date < task.due:
        said.append("It cannot wait for its target date.")
    if task.is_overhaul and task.member and _carries_for_another(task.member):
        said.append("It falls due sooner for as long as another of its group is out.")
    if task.package and task.origin == Origin.HISTORY:
        said.append(f"By the {task.package.main.due.interval_hours:,.0f} h in her history.")
    if task.package and task.origin == Origin.SHORTENED:
        said.append(f"At the advised {task.package.main.due.interval_hours:,.0f} h.")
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
    obstacle = "" if unplaced.why == Obstacle.NO_SCHEDULE else OBSTACLES[unplaced.why]  # that is said once
    return f"{_note(unplaced.task, None)} {obstacle}".strip()


def lines(work: WorkList) -> list[Line]:
    """Every task's line: in port, then without a call, then under way."""
    found = [Line(task, stop, stop.date, _note(task, stop)) for stop in work.stops for task in stop.tasks]
    found += [Line(each.task, None, None, _note_unplaced(each)) for each in work.unplaced]
    found += [Line(each.task, None, each.start, _note_at_sea(each, work.on)) for each in work.under_way]
    return found

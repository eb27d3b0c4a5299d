"""What an action for some work rests on: its pieces of work, and all that is wrong with them."""

from collections.abc import Iterator, Sequence

from dss.advice.context import ShipContext
from dss.advice.standing import Grounds
from dss.advice.tasks import Task
from dss.files import words
from dss.ship.defects import RemarkDefect

_LATE_BY = {0.25: "a quarter of", 0.5: "half", 0.75: "three quarters of", 1.0: "all of"}
_LONG_INTERVAL_HOURS = 2000


def _marks(task: Task) -> Iterator[str]:
    if not task.package:
        yield f"{task.unit}|{task.identity}"
    for job in task.package.jobs if task.package else ():
        row = job.listed
        yield f"{task.unit}|{row.code or words(row.full_title)}|{row.last_done or row.last_done_hours}"


def _share_late_when_listed(task: Task) -> float:
    """How late a long job was by her list's own counter, so that only a new list can make it later."""
    assert task.package
    row = task.package.main.listed
    if row.counter is None or row.last_done_hours is None or (row.interval_hours or 0) < _LONG_INTERVAL_HOURS:
        return 0.0
    return (row.counter - row.last_done_hours) / (row.interval_hours or 1) - 1


def _troubles(task: Task) -> Iterator[str]:
    package = task.package
    if task.is_ruled:
        yield "it is now governed by a rule or a life limit"
    if package and task.is_overdue:
        where = f"cylinder {package.position} of {task.unit}" if package.position else task.unit
        yield f"the work on {where} is late"
        late_by = _share_late_when_listed(task)
        yield from (
            f"{where} is late by {said} its interval" for share, said in _LATE_BY.items() if late_by > share
        )


def _ailments(ship: ShipContext) -> dict[str, list[str]]:
    """A unit -> its outage, its run of failures and its defects, each as a clause."""
    found: dict[str, list[str]] = {}
    for task in (each for each in ship.tasks if not each.package and not each.is_minor):
        what = "keeps failing"
        if task.defect:
            what = (
                "is out of service" if task.ends_outage else f"has the defect '{task.defect.description:.60}'"
            )
        found.setdefault(task.unit, []).append(f"{task.unit} {what}")
    return found


def grounds_of(tasks: Sequence[Task], ship: ShipContext) -> Grounds:
    """The grounds of an action for some tasks. What ails their units' reserves makes it worse too."""
    units = {task.unit for task in tasks}
    units |= {partner for unit in units for partner in ship.partners_of(unit)}
    troubles = [trouble for task in tasks for trouble in _troubles(task)]
    troubles += [ailment for unit in units for ailment in ship.once(_ailments).get(unit, ())]
    days = [task.package.main.due.listed_on for task in tasks if task.package]
    of_remarks = [ship.units[task.unit] for task in tasks if isinstance(task.defect, RemarkDefect)]
    days += [remark.jobs[0].as_of for unit in of_remarks for remark in unit.remarks]
    return Grounds(
        marks=frozenset(mark for task in tasks for mark in _marks(task)),
        troubles=frozenset(troubles),
        listed_on=max(filter(None, days), default=None),
    )

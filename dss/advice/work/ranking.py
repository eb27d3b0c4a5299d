"""Weighs a task: its importance, times its consequence, times how late or near it is.

The weights are ours. They only put true things in order, and no figure on a page comes from them.
"""

import math

from dss.advice.context import ShipContext
from dss.advice.deferral.verdict import reserves_in_doubt
from dss.advice.packages import Package
from dss.advice.tasks import Origin, Task
from dss.advising import Priority

AHEAD_DAYS = 183
WORTH_AN_ACTION = 1.0
ASK_THE_SHIP = "Ask the ship whether it was done, or applies."
"""What to do about a row that seems stale."""
_IMPORTANCE = {"life-limited": 4.0, "statutory": 3.0, "critical": 2.0, "routine": 0.5}
_PRIORITIES: dict[Priority, float] = {"urgent": 6.0, "overdue": 2.0, "due": WORTH_AN_ACTION, "minor": 0.0}
_STOPS_THE_UNIT = 20.0
"""What multiplies the importance of a unit that is out, or keeps failing."""
_DEFECT = {True: 1.2, False: 0.9}
"""By whether its unit is essential or safety equipment."""
_SMALLEST, _LARGEST = 0.4, 2.5
_CLEARLY_LATE = 0.1
"""The share of an interval by which planned work commonly slips."""
_STALE_INTERVALS, _STALE_DAYS = 3, 365
_LONG_PLANNED_MAN_HOURS = 50
_DAYS_TO_DECIDE = 30


def seems_stale(package: Package, ship: ShipContext) -> bool:
    """Whether its row is likelier to be wrong than the work to be so late, as no remark explains it."""
    if package.waiting_for_spares:
        return False
    main = package.main
    is_ancient = main.share_late > _STALE_INTERVALS and (main.due.days_late or 0) > _STALE_DAYS
    remarks = ship.known.logs.naming.remarks
    return is_ancient or all(remarks.doubts_the_job(job.listed.remark) for job in package.jobs)


def _consequence(package: Package, ship: ShipContext) -> float:
    """How much hangs on it: by its size, or by its unit where a rule or a life limit governs it."""
    a_day = ship.norms["crew_overhaul_man_hours"]
    by_size = min(max(math.sqrt(package.effort.man_hours / a_day), _SMALLEST), _LARGEST)
    if package.importance == "life-limited":
        is_essential = ship.packers[package.unit].usual_importance != "routine"
        return max(by_size, 1.5) if is_essential else 0.45
    if package.importance == "statutory":
        return 1.0 if package.concern else max(by_size, 0.6)
    return max(by_size, 1.0) if package.concern else by_size


def _lateness(package: Package, ship: ShipContext) -> float:
    share = package.main.share_late
    if seems_stale(package, ship):
        return 0.25
    if package.importance == "life-limited":
        lateness = 1 + min(share, _CLEARLY_LATE)  # a life has no tolerance
    else:
        lateness = 0.5 + 0.5 * min(share / _CLEARLY_LATE, 1)
    lateness += 0.2 * min(share, 1)
    return 1.5 * lateness if package.waiting_for_spares else lateness


def _nearness(package: Package, ship: ShipContext) -> float:
    """Work that is not late counts only if it must be prepared from ashore, and it is time to."""
    is_long_planned = package.effort.man_hours >= _LONG_PLANNED_MAN_HOURS or package.main.is_whole_overhaul
    if is_long_planned or package.importance == "life-limited":
        horizon = max(AHEAD_DAYS, ship.particulars.lead_days + _DAYS_TO_DECIDE)
    elif package.is_overhaul or package.is_survey:
        horizon = ship.particulars.lead_days + _DAYS_TO_DECIDE
    else:
        return 0.0
    days = max((package.due - ship.on).days, 0)
    return 0.0 if days > horizon or seems_stale(package, ship) else 0.9 - 0.4 * days / horizon


def weight_of(task: Task, ship: ShipContext) -> float:
    """How pressing a task is. From WORTH_AN_ACTION up, it may have an action of its own."""
    weight = _IMPORTANCE[task.importance]
    package = task.package
    if task.is_minor:
        return _IMPORTANCE["routine"] * _SMALLEST if task.is_overdue or task.defect else 0.0
    if task.ends_outage or task.origin == Origin.KEEPS_FAILING:
        return weight * _STOPS_THE_UNIT if task.importance != "routine" else _PRIORITIES["overdue"]
    if task.defect:
        titles = ship.known.logs.naming.titles
        is_vital = ship.packers[task.unit].usual_importance != "routine"
        weight *= 2.0 if task.cannot_wait else _DEFECT[is_vital]
        weight *= _SMALLEST if titles.is_cosmetic_defect(task.defect.description, task.unit) else 1.0
    elif package:
        urgency = _lateness(package, ship) if package.is_late else _nearness(package, ship)
        weight *= _consequence(package, ship) * urgency
    has_no_reserve = bool(task.member and task.member.serves and not task.member.reserves)
    return 1.2 * weight if has_no_reserve or reserves_in_doubt(ship, task.unit) else weight


def priority_of(weight: float, is_late: bool) -> Priority:
    """The place of a weight among all advisors' actions. What is not late is never urgent."""
    priority = next(name for name, least in _PRIORITIES.items() if weight >= least)
    return "overdue" if priority == "urgent" and not is_late else priority

"""The actions for what is wrong, overdue or falling due."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass

from dss.advice.context import ShipContext
from dss.advice.deferral import advisor as deferral
from dss.advice.deferral.assessment import Assessment, gain_by_overhaul, pressing
from dss.advice.deferral.deficiencies import Deficiency, DeficiencyType, deficiencies, deficiency_of
from dss.advice.phrases import NEXT_MONTH, basis
from dss.advice.tasks import Origin, Task
from dss.advice.work.notes import OBSTACLES, lateness
from dss.advice.work.schedule import of_ship
from dss.advising import Action, Priority
from dss.analyses.repeats import repeat_failures
from dss.presentation import chances
from dss.presentation.wording import counted, day, listed, times
from dss.ship.periods import Period

_SOON_DAYS = 60
_GAIN_DAYS = 90


@dataclass(frozen=True)
class _Place:
    date: dt.date
    port: str | None


def _place_of(task: Task, ship: ShipContext) -> _Place:
    stop = ship.once(of_ship).stop_of(task)
    return _Place(ship.once(of_ship).day_of(task), stop.port if stop else None)


def _run_of_failures(ship: ShipContext, unit: str) -> str:
    """A unit's most striking run of repeat failures in the last year, in words."""
    fleet = ship.equipment.fleet
    found = fleet.find(ship.vessel, unit)
    runs = repeat_failures(fleet, [found], Period.year_to(ship.on)) if found else []
    if not runs:
        return "Its last repair may not have reached the cause."
    run = runs[0]
    alike = f", {'each time' if run.alike == run.failures else times(run.alike)} '{run.title}'"
    said = f"It has failed {times(run.failures)} in {counted(run.days or 1, 'day')}"
    return (
        f"{said}{alike if run.title and run.alike > 1 else ''}. The repairs may not have reached the cause."
    )


def _for_deficiency(found: Assessment, task: Task, ship: ShipContext) -> Action:
    deficiency = found.deficiency
    unit = deficiency.unit
    said = f"{deficiency.title.rstrip('.')}." if deficiency.title else ""
    texts = {
        DeficiencyType.OUT: f"Get {unit} back in service.",
        DeficiencyType.KEEPS_FAILING: f"Open up {unit}, and find why it keeps failing.",
        DeficiencyType.DEFECT: f"Repair the defect on {unit}.",
        DeficiencyType.OVERHAUL: f"Overhaul {unit}, which is overdue.",
    }
    if deficiency.type == DeficiencyType.KEEPS_FAILING:
        said = _run_of_failures(ship, unit)
    if deficiency.type == DeficiencyType.OVERHAUL:
        said = f"It fell due on {day(task.due)}."
    is_grave = deficiency.type in (DeficiencyType.OUT, DeficiencyType.KEEPS_FAILING)
    worth = "It is in none of her systems, so no risk is counted."
    priority: Priority = "overdue" if is_grave or found.is_for_safety else "minor"
    weight = 0.0
    if found.onward:
        onward = found.onward[-1]
        worth = deferral.added_risk(found, onward)
        matters = bool(found.serves) or found.is_for_safety
        priority = "urgent" if is_grave and matters else "overdue"
        weight = onward.added_hours if matters else 0.0
    if deficiency.is_ruled:
        worth = deferral.RULED
        priority = "urgent"
        weight = math.inf
    elif found.is_for_safety and deficiency.type == DeficiencyType.OUT:
        said += " The rules may require it, so she may need the flag's or class's consent to sail."
        priority = "urgent"
        weight = math.inf
    elif task.cannot_wait and found.onward and found.is_too_much(found.onward[-1]):
        said += " That is too much risk to sail on with."
    place = _place_of(task, ship)
    assumed = (
        " How soon the defect breaks down is assumed." if deficiency.type == DeficiencyType.DEFECT else ""
    )
    return Action(
        kind={DeficiencyType.OVERHAUL: "overhaul", DeficiencyType.KEEPS_FAILING: "investigate"}.get(
            deficiency.type, "repair"
        ),
        unit=unit,
        text=texts[deficiency.type],
        date=place.date,
        port=place.port,
        worth=worth,
        sure=basis(ship.risk) + assumed if found.onward else "",
        why=" ".join(filter(None, [said, deferral.must_not_fail(found), _no_call(task, ship)])),
        priority=priority,
        see="" if deficiency.type == DeficiencyType.OVERHAUL else "deferral",
        weight=weight,
    )


def _no_call(task: Task, ship: ShipContext) -> str:
    late = lateness(task, ship.once(of_ship).stop_of(task))
    return next((OBSTACLES[each.why] for each in ship.once(of_ship).unplaced if each.task is task), late)


def _pressing(ship: ShipContext) -> Iterator[Action]:
    """An action for each of the gravest things that are wrong."""
    tasks = {deficiency_of(task): task for task in ship.once(of_ship).tasks}
    for found in ship.once(pressing):
        yield _for_deficiency(found, tasks[found.deficiency], ship)


def _late_for_safety(ship: ShipContext) -> list[Deficiency]:
    jobs = [
        each for each in ship.once(deficiencies) if each.type == DeficiencyType.JOB and not each.is_cosmetic
    ]
    return [each for each in jobs if each.is_ruled or ship.is_for_safety(each.unit)]


def _safety_jobs(ship: ShipContext) -> Iterator[Action]:
    """One action for all the overdue jobs that the rules may require."""
    late = _late_for_safety(ship)
    if not late:
        return
    units = list(dict.fromkeys(deficiency.unit for deficiency in late))
    oldest = min(late, key=lambda deficiency: deficiency.due or ship.on)
    yield Action(
        kind="backlog",
        see="deferral",
        unit=oldest.unit,
        text=f"Do {counted(len(late), 'overdue job')} for safety or class now: {listed(units, 3)}.",
        date=ship.on,
        worth="Such an overdue job can be a deficiency in port state control.",
        sure="Overdue by her own list.",
        why=f"The oldest is '{oldest.title}', due on {day(oldest.due or ship.on)}.",
        priority="overdue",
        weight=math.inf,
    )


def _backlog(ship: ShipContext) -> Iterator[Action]:
    """The overdue jobs and defects that have no action of their own."""
    named = [*(found.deficiency for found in ship.once(pressing)), *_late_for_safety(ship)]
    rest = [deficiency for deficiency in ship.once(deficiencies) if deficiency not in named]
    if not rest:
        return
    units = sorted({deficiency.unit for deficiency in rest}, key=lambda unit: (-ship.hours_lost(unit), unit))
    first = "first " if len(units) > 3 else ""
    stopping = [unit for unit in units if ship.hours_lost(unit)]
    what = (
        "overdue job"
        if all(deficiency.type in (DeficiencyType.JOB, DeficiencyType.OVERHAUL) for deficiency in rest)
        else "open item"
    )
    yield Action(
        kind="backlog",
        see="deferral",
        unit="",
        text=(
            f"Clear {counted(len(rest), f'other {what}' if named else what)}, {first}on {listed(units[:3])}."
        ),
        date=ship.on + NEXT_MONTH,
        worth=(
            f"A breakdown can stop the ship on {len(stopping) or 'none'} "
            f"of the {counted(len(units), 'unit')}."
        ),
        sure="Overdue by her own list. What each job prevents is not known.",
        why="Those named cost her most when they break down." if first else "",
        priority="overdue",
    )


def _due_overhauls(ship: ShipContext) -> Iterator[Action]:
    """The overhauls that come soon, or that no call keeps in time."""
    for task in ship.once(of_ship).tasks:
        place = _place_of(task, ship)
        is_soon = (min(place.date, task.due) - ship.on).days <= _SOON_DAYS
        is_late = place.date > task.due
        if not task.is_overhaul or task.is_overdue or not (is_soon or is_late):
            continue
        gain = gain_by_overhaul(task.member, _GAIN_DAYS)
        worth = "It keeps her to the interval. The log does not show that it lowers the risk."
        if gain:
            worth = (
                f"Its chance of failing in {_GAIN_DAYS} days falls from {chances.with_reach(gain.before)} "
                f"to {chances.share(gain.after.value)}."
            )
        interval = f" at {task.interval_hours:,.0f} h" if task.interval_hours else ""
        advised = ", the shorter interval that is advised" if task.origin == Origin.SHORTENED else ""
        yield Action(
            kind="overhaul",
            unit=task.unit,
            text=f"Overhaul {task.unit}.",
            date=place.date,
            port=place.port,
            worth=worth,
            sure="The date rests on an assumed daily use."
            if task.due_is_assumed
            else "The date is by its counter and daily use.",
            why=f"It falls due on {day(task.due)}{interval}{advised}. {_no_call(task, ship)}".strip(),
            priority="due",
            weight=-(place.date - ship.on).days,
        )


def actions(ship: ShipContext) -> list[Action]:
    """The actions for what is wrong, overdue or falling due."""
    return [*_pressing(ship), *_safety_jobs(ship), *_backlog(ship), *_due_overhauls(ship)]

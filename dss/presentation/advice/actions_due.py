"""The actions for what is amiss, overdue or falling due."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass

from dss.analyses.advice.tasks import Origin, Task
from dss.analyses.advice.waiting import Assessment, Deficiency, DeficiencyType, gain_by_overhaul
from dss.presentation import chances
from dss.presentation.advice import waiting, work_list
from dss.presentation.advice.action import NEXT_MONTH, Action, Rank, basis
from dss.presentation.wording import counted, day, listed, times
from dss.workspace.ship_advice import ShipAdvice, matter_of

_SOON_DAYS = 60
_GAIN_DAYS = 90


@dataclass(frozen=True)
class _Place:
    date: dt.date
    port: str | None


def _place_of(task: Task, advice: ShipAdvice) -> _Place:
    stop = advice.work.stop_of(task)
    return _Place(advice.work.day_of(task), stop.port if stop else None)


def _run_of_failures(advice: ShipAdvice, unit: str) -> str:
    run = advice.last_run_of(unit)
    if not run:
        return "Its last repair may not have reached the cause."
    alike = f", {'each time' if run.alike == run.failures else times(run.alike)} '{run.title}'"
    said = f"It has failed {times(run.failures)} in {counted(run.days or 1, 'day')}"
    return (
        f"{said}{alike if run.title and run.alike > 1 else ''}. The repairs may not have reached the cause."
    )


def _amiss(found: Assessment, task: Task, advice: ShipAdvice) -> Action:
    matter = found.matter
    unit = matter.unit
    said = f"{matter.title.rstrip('.')}." if matter.title else ""
    texts = {
        DeficiencyType.OUT: f"Get {unit} back in service.",
        DeficiencyType.KEEPS_FAILING: f"Open up {unit}, and find why it keeps failing.",
        DeficiencyType.DEFECT: f"Repair the defect on {unit}.",
        DeficiencyType.OVERHAUL: f"Overhaul {unit}, which is overdue.",
    }
    if matter.amiss == DeficiencyType.KEEPS_FAILING:
        said = _run_of_failures(advice, unit)
    if matter.amiss == DeficiencyType.OVERHAUL:
        said = f"It fell due on {day(task.due)}."
    is_grave = matter.amiss in (DeficiencyType.OUT, DeficiencyType.KEEPS_FAILING)
    worth = "It is in none of her systems, so no risk is counted."
    rank = Rank.BEHIND if is_grave or found.is_for_safety else Rank.TIDY
    weight = 0.0
    if found.onward:
        onward = found.onward[-1]
        worth = waiting.added_risk(found, onward)
        matters = bool(found.serves) or found.is_for_safety
        rank = Rank.AMISS if is_grave and matters else Rank.BEHIND
        weight = onward.added_hours if matters else 0.0
    if matter.is_ruled:
        worth = waiting.RULED
        rank = Rank.AMISS
        weight = math.inf
    elif found.is_for_safety and matter.amiss == DeficiencyType.OUT:
        said += " The rules may require it, so she may need the flag's or class's consent to sail."
        rank = Rank.AMISS
        weight = math.inf
    elif task.cannot_wait and found.onward and found.is_too_much(found.onward[-1]):
        said += " That is too much risk to sail on with."
    place = _place_of(task, advice)
    assumed = " How soon the defect breaks down is assumed." if matter.amiss == DeficiencyType.DEFECT else ""
    return Action(
        kind={DeficiencyType.OVERHAUL: "overhaul", DeficiencyType.KEEPS_FAILING: "investigate"}.get(
            matter.amiss, "repair"
        ),
        vessel=advice.vessel,
        unit=unit,
        text=texts[matter.amiss],
        date=place.date,
        port=place.port,
        worth=worth,
        sure=basis(advice) + assumed if found.onward else "",
        why=" ".join(filter(None, [said, waiting.must_not_fail(found), _no_call(task, advice)])),
        rank=rank,
        weight=weight,
    )


def _no_call(task: Task, advice: ShipAdvice) -> str:
    late = work_list.lateness(task, advice.work.stop_of(task))
    return next((work_list.UNFIT[each.why] for each in advice.work.unplaced if each.task is task), late)


def pressing_matters(advice: ShipAdvice) -> Iterator[Action]:
    """One for each of the gravest things that are amiss."""
    tasks = {matter_of(task): task for task in advice.work.tasks}
    for found in advice.pressing:
        yield _amiss(found, tasks[found.matter], advice)


def _late_for_safety(advice: ShipAdvice) -> list[Deficiency]:
    jobs = [each for each in advice.matters if each.amiss == DeficiencyType.JOB and not each.is_cosmetic]
    return [each for each in jobs if each.is_ruled or advice.is_for_safety(each.unit)]


def safety_jobs(advice: ShipAdvice) -> Iterator[Action]:
    """One for all the overdue jobs that the rules may require."""
    late = _late_for_safety(advice)
    if not late:
        return
    units = list(dict.fromkeys(matter.unit for matter in late))
    oldest = min(late, key=lambda matter: matter.due or advice.on)
    yield Action(
        kind="backlog",
        vessel=advice.vessel,
        unit=oldest.unit,
        text=f"Do {counted(len(late), 'overdue job')} for safety or class now: {listed(units, 3)}.",
        date=advice.on,
        worth="Such an overdue job can be a deficiency in port state control.",
        sure="Overdue by her own list.",
        why=f"The oldest is '{oldest.title}', due on {day(oldest.due or advice.on)}.",
        rank=Rank.BEHIND,
        weight=math.inf,
    )


def backlog(advice: ShipAdvice) -> Iterator[Action]:
    """The overdue jobs and defects that have no action of their own."""
    named = [*(found.matter for found in advice.pressing), *_late_for_safety(advice)]
    rest = [matter for matter in advice.matters if matter not in named]
    if not rest:
        return
    effects = {member.name: member.effect.hours for kind in advice.kinds for member in kind.members}
    units = sorted({matter.unit for matter in rest}, key=lambda unit: (-effects.get(unit, 0), unit))
    first = "first " if len(units) > 3 else ""
    stopping = [unit for unit in units if effects.get(unit)]
    what = (
        "overdue job"
        if all(matter.amiss in (DeficiencyType.JOB, DeficiencyType.OVERHAUL) for matter in rest)
        else "open item"
    )
    yield Action(
        kind="backlog",
        vessel=advice.vessel,
        unit="",
        text=(
            f"Clear {counted(len(rest), f'other {what}' if named else what)}, {first}on {listed(units[:3])}."
        ),
        date=advice.on + NEXT_MONTH,
        worth=(
            f"A breakdown can stop the ship on {len(stopping) or 'none'} "
            f"of the {counted(len(units), 'unit')}."
        ),
        sure="Overdue by her own list. What each job prevents is not known.",
        why="Those named cost her most when they break down." if first else "",
        rank=Rank.BEHIND,
    )


def due_overhauls(advice: ShipAdvice) -> Iterator[Action]:
    """Those that come soon, or that no call keeps in time."""
    for task in advice.work.tasks:
        place = _place_of(task, advice)
        is_soon = (min(place.date, task.due) - advice.on).days <= _SOON_DAYS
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
            vessel=advice.vessel,
            unit=task.unit,
            text=f"Overhaul {task.unit}.",
            date=place.date,
            port=place.port,
            worth=worth,
            sure="The date rests on an assumed daily use."
            if task.due_is_assumed
            else "The date is by its counter and daily use.",
            why=f"It falls due on {day(task.due)}{interval}{advised}. {_no_call(task, advice)}".strip(),
            rank=Rank.DUE,
            weight=-(place.date - advice.on).days,
        )

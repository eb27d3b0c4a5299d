"""One ranked list of what to do. What is amiss now comes first, and then what saves most."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from dss.analyses.advice.overhauls import Verdict
from dss.analyses.advice.tasks import Origin, Task
from dss.analyses.advice.waiting import Amiss, Assessment, Matter, gain_by_overhaul
from dss.analyses.critical import Standby
from dss.estimate import Estimate
from dss.presentation import chances
from dss.presentation.advice import crew, inspections, overhauls, phrases, spares, waiting, work_list
from dss.presentation.assumptions import how_often
from dss.presentation.wording import counted, day, listed, sentence, times
from dss.workspace.ship_advice import ShipAdvice, matter_of

CHANGE_NOTHING = "Change nothing. Her files show nothing amiss, and no change that would clearly pay."
ORDER = (
    "Faulty protective devices, and units that are out or keep failing, come first. "
    "Then come other defects and overdue work, each by the ship's time at stake, and then what saves most."
)
_SOON_DAYS = 60
_NEXT_MONTH = dt.timedelta(30)
_GAIN_DAYS = 90


class Rank(IntEnum):
    AMISS = 0
    BEHIND = 1
    SAVES = 2
    DUE = 3
    TIDY = 4


@dataclass(frozen=True, kw_only=True)
class Action:
    kind: str
    vessel: str
    unit: str
    """A unit or a type. It is empty for the whole ship."""
    text: str
    date: dt.date | None
    port: str | None = None
    worth: str
    """What it saves, or the risk that it removes."""
    sure: str
    why: str
    rank: Rank = field(repr=False)
    weight: float = field(default=0.0, repr=False)
    """Orders the actions of one rank."""

    @property
    def when(self) -> str:
        return phrases.by_when(self.date, self.port)


@dataclass(frozen=True)
class _Place:
    date: dt.date
    port: str | None


def _place_of(task: Task, advice: ShipAdvice) -> _Place:
    stop = advice.work.stop_of(task)
    return _Place(advice.work.day_of(task), stop.port if stop else None)


def _basis(advice: ShipAdvice) -> str:
    rates = (
        "From her own log and her sisters'" if advice.ship.has_history else "The failure rates are assumed"
    )
    return rates + (", with her systems not yet reviewed." if advice.ship.proposed else ".")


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
        Amiss.OUT: f"Get {unit} back in service.",
        Amiss.KEEPS_FAILING: f"Open up {unit}, and find why it keeps failing.",
        Amiss.DEFECT: f"Repair the defect on {unit}.",
        Amiss.OVERHAUL: f"Overhaul {unit}, which is overdue.",
    }
    if matter.amiss == Amiss.KEEPS_FAILING:
        said = _run_of_failures(advice, unit)
    if matter.amiss == Amiss.OVERHAUL:
        said = f"It fell due on {day(task.due)}."
    is_grave = matter.amiss in (Amiss.OUT, Amiss.KEEPS_FAILING)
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
    elif found.is_for_safety and matter.amiss == Amiss.OUT:
        said += " The rules may require it, so she may need the flag's or class's consent to sail."
        rank = Rank.AMISS
        weight = math.inf
    elif task.cannot_wait and found.onward and found.is_too_much(found.onward[-1]):
        said += " That is too much risk to sail on with."
    place = _place_of(task, advice)
    assumed = " How soon the defect breaks down is assumed." if matter.amiss == Amiss.DEFECT else ""
    return Action(
        kind={Amiss.OVERHAUL: "overhaul", Amiss.KEEPS_FAILING: "investigate"}.get(matter.amiss, "repair"),
        vessel=advice.vessel,
        unit=unit,
        text=texts[matter.amiss],
        date=place.date,
        port=place.port,
        worth=worth,
        sure=_basis(advice) + assumed if found.onward else "",
        why=" ".join(filter(None, [said, waiting.must_not_fail(found), _no_call(task, advice)])),
        rank=rank,
        weight=weight,
    )


def _no_call(task: Task, advice: ShipAdvice) -> str:
    late = work_list.lateness(task, advice.work.stop_of(task))
    return next((work_list.UNFIT[each.why] for each in advice.work.unplaced if each.task is task), late)


def _matters(advice: ShipAdvice) -> Iterator[Action]:
    tasks = {matter_of(task): task for task in advice.work.tasks}
    for found in advice.pressing:
        yield _amiss(found, tasks[found.matter], advice)


def _late_for_safety(advice: ShipAdvice) -> list[Matter]:
    jobs = [each for each in advice.matters if each.amiss == Amiss.JOB and not each.is_cosmetic]
    return [each for each in jobs if each.is_ruled or advice.is_for_safety(each.unit)]


def _safety_jobs(advice: ShipAdvice) -> Iterator[Action]:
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


def _backlog(advice: ShipAdvice) -> Iterator[Action]:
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
        "overdue job" if all(matter.amiss in (Amiss.JOB, Amiss.OVERHAUL) for matter in rest) else "open item"
    )
    yield Action(
        kind="backlog",
        vessel=advice.vessel,
        unit="",
        text=(
            f"Clear {counted(len(rest), f'other {what}' if named else what)}, {first}on {listed(units[:3])}."
        ),
        date=advice.on + _NEXT_MONTH,
        worth=(
            f"A breakdown can stop the ship on {len(stopping) or 'none'} "
            f"of the {counted(len(units), 'unit')}."
        ),
        sure="Overdue by her own list. What each job prevents is not known.",
        why="Those named cost her most when they break down." if first else "",
        rank=Rank.BEHIND,
    )


def _due_overhauls(advice: ShipAdvice) -> Iterator[Action]:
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


def _saving(
    kind: str, unit: str, advice: ShipAdvice, saved: Estimate, *, text: str, sure: str, why: str
) -> Action:
    ship = advice.particulars
    assumed = "" if ship.is_stated("day_rate") else " at assumed prices"
    return Action(
        kind=kind,
        vessel=advice.vessel,
        unit=unit,
        text=text,
        date=advice.on + _NEXT_MONTH,
        worth=f"Saves {phrases.money(saved, ship, 'a year')}{assumed}.",
        sure=sure,
        why=why,
        rank=Rank.SAVES,
        weight=saved.value / ship.day_rate,
    )


def _intervals(advice: ShipAdvice) -> Iterator[Action]:
    for each in advice.overhauls:
        if each.verdict != Verdict.KEEP:
            yield _saving(
                "interval",
                each.type,
                advice,
                each.advised.saving,
                text=overhauls.proposal(each),
                sure=overhauls.how_sure(each),
                why=overhauls.why(each),
            )
        elif each.fails_after_overhaul:
            yield Action(
                kind="interval",
                vessel=advice.vessel,
                unit=each.type,
                text=f"Review how {each.type} is overhauled.",
                date=advice.on + _NEXT_MONTH,
                worth=f"Each breakdown costs {phrases.money(each.breakdown_price, advice.particulars)}.",
                sure="More than chance would give.",
                why=overhauls.clustering(each),
                rank=Rank.SAVES,
            )


def _routines(advice: ShipAdvice) -> Iterator[Action]:
    for each in advice.firm_inspections:
        if each.is_change:
            yield _saving(
                "inspection",
                each.type,
                advice,
                each.best.saving,
                text=inspections.proposal(each),
                sure=f"That it pays: {phrases.in_ten(each.best.chance_it_pays)}.",
                why=inspections.why(each),
            )


def _crew(advice: ShipAdvice) -> Iterator[Action]:
    why = crew.shortage(advice.crew) if advice.particulars.safe_manning else ""
    if not why or not advice.crew.recommended:
        return
    now = advice.crew.level(advice.crew.engineers)
    then = advice.crew.level(advice.crew.recommended)
    stop = next(iter(advice.work.stops), None)
    yield Action(
        kind="crew",
        vessel=advice.vessel,
        unit="",
        text=f"Bring her to {counted(then.engineers, 'engineer')}.",
        date=stop.date if stop else advice.on,
        port=stop.port if stop else None,
        worth=f"Each would then work {phrases.with_range(then.hours_a_week)} h a week.",
        sure="By what you stated." if now.is_below_safe_manning else "Part of the work is assumed.",
        why=why,
        rank=Rank.AMISS if now.is_below_safe_manning else Rank.BEHIND,
    )


def _spares(advice: ShipAdvice) -> Iterator[Action]:
    if not advice.particulars.carried:
        return
    for each in advice.spares:
        if each.carried and each.carried.sets < each.advised.sets:
            yield Action(
                kind="spares",
                vessel=advice.vessel,
                unit=each.type,
                text=f"Order {spares.sets(each.advised.sets - each.carried.sets)} of spares for {each.type}.",
                date=advice.on,
                worth=(
                    "The chance of running short in a year falls "
                    f"from {chances.with_reach(each.carried.runs_short)} "
                    f"to {chances.share(each.advised.runs_short.value)}."
                ),
                sure=_basis(advice),
                why=f"She keeps {spares.sets(each.carried.sets)}. {spares.terms(advice.particulars)}",
                rank=Rank.BEHIND,
                weight=each.carried.stops_ship.value,
            )


def _test(units: Sequence[Standby], advice: ShipAdvice) -> Action:
    """For units that are tested alike, and should be."""
    first = units[0]
    now = (
        f"It is tested {how_often(first.test_every_hours)}."
        if first.test_every_hours
        else "No test is in her job list."
    )
    breaks_rule = bool(
        first.longest_hours and first.test_every_hours and first.test_every_hours > 1.05 * first.longest_hours
    )
    before = chances.with_reach(first.fails_when_needed)
    after = chances.share(first.fails_if_advised.value)
    is_gain = first.fails_if_advised.value < first.fails_when_needed.value
    return Action(
        kind="test",
        vessel=advice.vessel,
        unit=first.unit,
        text=f"Test {listed([unit.unit for unit in units], 3)} {how_often(first.advised_hours)}.",
        date=advice.on + dt.timedelta(hours=first.advised_hours),
        worth=(
            "The chance that it fails "
            f"when needed {f'falls from {before} to {after}' if is_gain else f'is then {before}'}."
        ),
        sure="Its failure rate while idle is assumed.",
        why=f"{now} Least testing: {first.rule}." if first.rule else now,
        rank=Rank.BEHIND if breaks_rule else Rank.TIDY,
        weight=first.fails_when_needed.value - first.fails_if_advised.value,
    )


def _tests(advice: ShipAdvice) -> Iterator[Action]:
    """With no job list, a test that is not on file may well be done, so only a logged one is judged."""
    alike: dict[object, list[Standby]] = {}
    for unit in advice.ship.standby:
        is_seldom = unit.test_every_hours is not None and 1.05 * unit.advised_hours < unit.test_every_hours
        is_missing = unit.test_every_hours is None and bool(unit.rule) and advice.has_job_list
        if (is_seldom or is_missing) and not unit.is_out:
            alike.setdefault((unit.system, unit.test_every_hours, unit.advised_hours), []).append(unit)
    return (_test(units, advice) for units in alike.values())


def ranked(every: Sequence[Action]) -> list[Action]:
    return sorted(every, key=lambda action: (action.rank, -action.weight))


def actions(advice: ShipAdvice) -> list[Action]:
    sources = (
        _matters,
        _crew,
        _safety_jobs,
        _backlog,
        _intervals,
        _routines,
        _due_overhauls,
        _spares,
        _tests,
    )
    return ranked([action for source in sources for action in source(advice)])


def rows(every: Sequence[Action]) -> list[dict[str, str]]:
    return [
        {"What": a.text, "When": a.when, "Worth": a.worth, "How sure": sentence(a.sure), "Why": a.why}
        for a in every
    ]

"""The actions that change how a ship is looked after: intervals, routines, crew, spares and tests."""

import datetime as dt
from collections.abc import Iterator, Sequence

from dss.analyses.advice.overhauls import Verdict
from dss.analyses.critical import Standby
from dss.estimate import Estimate
from dss.presentation import chances
from dss.presentation.advice import crew, inspections, overhauls, phrases, spares
from dss.presentation.advice.action import NEXT_MONTH, Action, Rank, basis
from dss.presentation.assumptions import how_often
from dss.presentation.wording import counted, listed
from dss.workspace.ship_advice import ShipAdvice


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
        date=advice.on + NEXT_MONTH,
        worth=f"Saves {phrases.money(saved, ship, 'a year')}{assumed}.",
        sure=sure,
        why=why,
        rank=Rank.SAVES,
        weight=saved.value / ship.day_rate,
    )


def overhaul_intervals(advice: ShipAdvice) -> Iterator[Action]:
    """Intervals to change, and overhauls after which failures cluster."""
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
                date=advice.on + NEXT_MONTH,
                worth=f"Each breakdown costs {phrases.money(each.breakdown_price, advice.particulars)}.",
                sure="More than chance would give.",
                why=overhauls.clustering(each),
                rank=Rank.SAVES,
            )


def inspection_routines(advice: ShipAdvice) -> Iterator[Action]:
    """Only changes that rest on more than assumptions."""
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


def manning(advice: ShipAdvice) -> Iterator[Action]:
    """More engineers, if she is short of them."""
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


def spare_sets(advice: ShipAdvice) -> Iterator[Action]:
    """For the types of which she carries too few."""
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
                sure=basis(advice),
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


def standby_tests(advice: ShipAdvice) -> Iterator[Action]:
    """With no job list, a test that is not on file may well be done, so only a logged one is judged."""
    alike: dict[object, list[Standby]] = {}
    for unit in advice.ship.standby:
        is_seldom = unit.test_every_hours is not None and 1.05 * unit.advised_hours < unit.test_every_hours
        is_missing = unit.test_every_hours is None and bool(unit.rule) and advice.has_job_list
        if (is_seldom or is_missing) and not unit.is_out:
            alike.setdefault((unit.system, unit.test_every_hours, unit.advised_hours), []).append(unit)
    return (_test(units, advice) for units in alike.values())

"""How many engineers does the whole ship need, over a year?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dss.analyses.advice.kinds import EquipmentType, mean_with_interval
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.model.samples import DRAWS, lognormal_factors, seeded_rng, stratified_uniform
from dss.ship.fleet import UnitRecord
from dss.ship.names import Naming
from dss.ship.particulars import ON_WATCH, Particulars
from dss.ship.periods import Period
from dss.ship.routines import USUAL_ROUTINE, effort_of_job

WEEKS = 365 / 7
MOST_HOURS_A_WEEK = 168 - 77
"""STCW and the Maritime Labour Convention give 77 hours of rest in any seven days."""
USUAL_HOURS_A_WEEK = 63
"""Assumed. Maintenance beyond it is bought from ashore."""
DUTY_HOURS_A_WEEK = 56
"""Assumed for rounds, alarms and stand-by, where the engine room is unmanned at night."""
OTHER_HOURS_A_WEEK = 40
"""Assumed for bunkering, drills and paperwork."""
_DUTIES_OUT_BY = 0.4
"""The share by which the assumed duties may be more, or less."""
_YEAR_HOURS = 8760


@dataclass(frozen=True)
class Workload:
    """Man-hours a year."""

    planned: float
    planned_assumed: float
    """The part of that for which her files give no man-hours."""
    repairs: Estimate
    watches: float
    other: float


@dataclass(frozen=True)
class Level:
    """A year with so many engineers."""

    engineers: int
    hours_a_week: Estimate
    """For each of them, if nothing is bought from ashore."""
    keeps_rest_hours: bool
    is_below_safe_manning: bool
    pay: float
    bought_ashore: Estimate
    downtime_hours: Estimate
    total_cost: Estimate


@dataclass(frozen=True)
class CrewAdvice:
    """What each size of crew would cost her, and the best if her safe manning is known."""

    engineers: int
    on_watch: int
    is_assumed: bool
    safe_manning: int | None
    recommended: int | None
    """None until safe manning is known."""
    workload: Workload
    levels: list[Level]

    def level(self, engineers: int) -> Level:
        """The figures for a crew of this size."""
        return next(level for level in self.levels if level.engineers == engineers)


@dataclass(frozen=True)
class Planned:
    """One unit's planned man-hours a year."""

    known: float = 0.0
    assumed: float = 0.0


def _listed(unit: UnitRecord, hours_per_day: float, kind: EquipmentType, naming: Naming) -> Planned:
    hours = {False: 0.0, True: 0.0}
    for job in unit.jobs:
        days = job.days_between(hours_per_day)
        if days:
            effort = effort_of_job(job, unit, kind.overhaul, naming)
            hours[effort.hours_are_assumed] += effort.man_hours * 365 / days
    return Planned(known=hours[False], assumed=hours[True])


def _logged(unit: UnitRecord, kind: EquipmentType, period: Period) -> Planned:
    known = 0.0
    assumed = 0.0
    for event in unit.events:
        is_planned = event.event in ("overhaul", "service", "inspection", "defect")
        if is_planned and event.date and period.holds(event.date.date()):
            took = event.man_hours or event.job_hours
            known += took or 0.0
            assumed += (
                0.0 if took else (kind.overhaul if event.event == "overhaul" else USUAL_ROUTINE).man_hours
            )
    years = max(period.days, 30) / 365
    return Planned(known / years, assumed / years)


def planned_work(kinds: Sequence[EquipmentType], history: Period | None, naming: Naming) -> Planned:
    """By each unit's job list, or by her history where that shows more."""
    units = []
    for kind in kinds:
        for member in kind.members:
            if member.unit:
                listed = _listed(member.unit, member.hours_per_day, kind, naming)
                logged = _logged(member.unit, kind, history) if history else Planned()
                units.append(max(listed, logged, key=lambda each: each.known + each.assumed))
    return Planned(sum(each.known for each in units), sum(each.assumed for each in units))


def mean_wait(repairers: int, busy: Array, repair_hours: Array) -> Array:
    """For a free repairer, by Erlang's formula. `busy` is the mean number of repairs in hand."""
    busy = np.minimum(busy, 0.99 * repairers)
    blocked = np.ones(len(busy))
    for count in range(1, repairers + 1):
        blocked = busy * blocked / (count + busy * blocked)
    must_wait = repairers * blocked / (repairers - busy * (1 - blocked))
    return np.asarray(must_wait * repair_hours / (repairers - busy))


def _yearly(kinds: Sequence[EquipmentType], for_each: Callable[[EquipmentType], float]) -> Array:
    """A figure for each breakdown, summed over a year."""
    yearly = [kind.breakdowns * for_each(kind) for kind in kinds]
    return np.asarray(np.sum([np.zeros(DRAWS), *yearly], axis=0))


def _either_way(name: str) -> Array:
    """From -1 to 1, evenly over the draws."""
    return 2 * stratified_uniform(seeded_rng(name)) - 1


def advise_crew(kinds: Sequence[EquipmentType], planned: Planned, ship: Particulars) -> CrewAdvice:
    """Weighs pay against downtime, given her planned work and her expected repairs."""
    # Each of these is an array, with a year's total for each posterior draw.
    breakdowns = _yearly(kinds, lambda kind: 1.0)
    hours_under_repair = _yearly(kinds, lambda kind: kind.repair.hours)
    repair_man_hours = _yearly(kinds, lambda kind: kind.repair.man_hours)
    stops = _yearly(kinds, lambda kind: kind.effect.stops)
    hours_lost = _yearly(kinds, lambda kind: kind.effect.hours) * lognormal_factors("hours lost")
    repairs_in_hand = hours_under_repair / _YEAR_HOURS
    hours_a_repair = hours_under_repair / np.maximum(breakdowns, 1e-9)

    # Man-hours a year.
    watches = WEEKS * (168 if ship.keeps_watches else DUTY_HOURS_A_WEEK)
    other = WEEKS * OTHER_HOURS_A_WEEK
    maintenance = planned.known + planned.assumed * lognormal_factors("planned work") + repair_man_hours
    assumed_duties = other if ship.keeps_watches else other + watches
    work = maintenance + watches + other + assumed_duties * _DUTIES_OUT_BY * _either_way("duties")

    def level(engineers: int) -> Level:
        wait = mean_wait(engineers - ON_WATCH, repairs_in_hand, hours_a_repair)
        downtime = hours_lost + stops * wait
        bought = np.clip(work - engineers * USUAL_HOURS_A_WEEK * WEEKS, 0, maintenance) * ship.man_hour_price
        pay = 12.0 * engineers * ship.monthly_pay
        a_week = mean_with_interval(work / engineers / WEEKS)
        return Level(
            engineers=engineers,
            hours_a_week=a_week,
            keeps_rest_hours=a_week.value <= MOST_HOURS_A_WEEK,
            is_below_safe_manning=engineers < (ship.safe_manning or 0),
            pay=pay,
            bought_ashore=mean_with_interval(bought),
            downtime_hours=mean_with_interval(downtime),
            total_cost=mean_with_interval(pay + bought + downtime * ship.hour_rate),
        )

    without_help = int(work.mean() / WEEKS / USUAL_HOURS_A_WEEK) + 1
    most = max(ship.engineers, ship.safe_manning or 0, without_help) + 1
    levels = [level(engineers) for engineers in range(ON_WATCH + 1, most + 1)]
    allowed = [each for each in levels if each.keeps_rest_hours and not each.is_below_safe_manning]
    cheapest = min(allowed, key=lambda each: each.total_cost.value)
    return CrewAdvice(
        engineers=ship.engineers,
        on_watch=ON_WATCH,
        is_assumed=not ship.is_stated("engineers"),
        safe_manning=ship.safe_manning,
        recommended=cheapest.engineers if ship.safe_manning else None,
        workload=Workload(
            planned.known + planned.assumed,
            planned.assumed,
            mean_with_interval(repair_man_hours),
            watches,
            other,
        ),
        levels=levels,
    )

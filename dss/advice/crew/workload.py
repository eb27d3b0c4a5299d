"""How many engineers does the whole ship need? A year's workload, with repairs as an M/M/c queue.

A crew costs its pay, the work that it leaves to be bought ashore, and the ship's time lost. The wait for
a repairer is C(c, a) h / (c - a), by Erlang's C formula. Kleinrock (1975), Queueing Systems, volume 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dss.advice.context import ShipContext
from dss.advice.crew.planned import Planned, planned_work
from dss.advice.equipment import EquipmentType
from dss.analyses.minor_work import minor_work
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.model.samples import DRAWS, lognormal_factors, seeded_rng, stratified_uniform
from dss.ship.money import MissingRate
from dss.ship.particulars import Particulars
from dss.ship.practice import Norms
from dss.workspace.prices import ShipPrices

WEEKS = 365 / 7
WEEK_HOURS = 168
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
    """The hours of each engineer, if the ratings take their share and nothing is bought from ashore."""
    keeps_rest_hours: bool
    is_overworked: bool
    """Whether her logged man-hours and stated watches alone would break the rest hours."""
    is_below_safe_manning: bool
    downtime_hours: Estimate
    pay: float | None = None
    """The crew's whole cost. It and the other costs are None if they lack an exchange rate."""
    bought_ashore: Estimate | None = None
    total_cost: Estimate | None = None


@dataclass(frozen=True)
class CrewAdvice:
    """What each size of crew would cost her, and the best if her safe manning is known."""

    engineers: int
    on_watch: int
    is_assumed: bool
    safe_manning: int | None
    recommended: int | None
    """The cheapest lawful crew, or None until her safe manning and her prices are known."""
    ratings: int
    planned_man_hours: float
    """The engine department's planned work in a year."""
    workload: Workload
    levels: list[Level]
    missing_rate: MissingRate | None = field(default=None, repr=False)

    def level(self, engineers: int) -> Level:
        """The figures for a crew of this size."""
        return next(level for level in self.levels if level.engineers == engineers)


def mean_wait(repairers: int, busy: Array, repair_hours: Array) -> Array:
    """The mean wait for a free repairer. `busy` is the mean number of repairs in hand."""
    busy = np.minimum(busy, 0.99 * repairers)
    blocked = np.ones(len(busy))
    for count in range(1, repairers + 1):
        blocked = busy * blocked / (count + busy * blocked)
    must_wait = repairers * blocked / (repairers - busy * (1 - blocked))
    return np.asarray(must_wait * repair_hours / (repairers - busy))


def _yearly(types: Sequence[EquipmentType], for_each: Callable[[EquipmentType], float]) -> Array:
    """A figure for each breakdown, summed over a year."""
    yearly = [equipment.breakdowns * for_each(equipment) for equipment in types]
    return np.asarray(np.sum([np.zeros(DRAWS), *yearly], axis=0))


def _priced(level: Level, bought_hours: Array, downtime: Array, prices: ShipPrices) -> Level:
    """A level with its costs, by her own cost models and any further ones for staffing."""
    wages = prices.added({"engineer_months": 12.0 * level.engineers})
    year = {"hours": _YEAR_HOURS}
    pay = wages + prices.total({**year, "staff": level.engineers, "pay": wages}, "staffing")
    further = prices.total({**year, "downtime_hours": downtime}, "staffing") - prices.total(year, "staffing")
    bought = prices.added({"man_hours": bought_hours})
    total = pay + bought + prices.added({"off_hire_hours": downtime}) + further
    return replace(level, pay=float(pay), bought_ashore=Estimate.of(bought), total_cost=Estimate.of(total))


def advise_crew(
    types: Sequence[EquipmentType],
    planned: Planned,
    ship: Particulars,
    norms: Norms,
    prices: ShipPrices,
    minor_man_hours: float = 0.0,
) -> CrewAdvice:
    """Weighs pay against downtime, given a year's planned work, breakdowns and minor jobs."""
    # Each of these is an array, with a year's total for each posterior draw.
    breakdowns = _yearly(types, lambda equipment: 1.0)
    hours_under_repair = _yearly(types, lambda equipment: equipment.efforts.repair.hours)
    repair_man_hours = _yearly(types, lambda equipment: equipment.efforts.repair.man_hours) + minor_man_hours
    stops = _yearly(types, lambda equipment: equipment.effect.stops)
    hours_lost = _yearly(types, lambda equipment: equipment.effect.hours) * lognormal_factors("hours lost")
    repairs_in_hand = hours_under_repair / _YEAR_HOURS
    hours_a_repair = hours_under_repair / np.maximum(breakdowns, 1e-9)

    # Man-hours a year.
    watches = WEEKS * (WEEK_HOURS if ship.keeps_watches else norms["duty_hours_a_week"])
    other = WEEKS * norms["other_hours_a_week"]
    one_engineers = WEEKS * norms["work_hours_a_week"]
    errors = np.sqrt(lognormal_factors("planned work"))  # about twice either way, as a sum of many guesses
    maintenance = planned.known + planned.assumed * errors / errors.mean() + repair_man_hours
    assumed_duties = other if ship.keeps_watches else other + watches
    either_way = 2 * stratified_uniform(seeded_rng("duties")) - 1
    work = maintenance + watches + other + assumed_duties * _DUTIES_OUT_BY * either_way

    on_watch = int(norms["on_watch"])
    hands_needed = int(work.mean() / min(one_engineers, WEEKS * most_hours_a_week(norms))) + 1
    on_duty = int((watches + other) / WEEKS / most_hours_a_week(norms)) + 1
    without_help = max(hands_needed - ship.ratings, on_duty)
    logged = planned.known + (watches if ship.keeps_watches else 0.0)
    levels = []
    missing_rate = None
    for engineers in range(on_watch + 1, max(ship.engineers, ship.safe_manning or 0, without_help) + 2):
        downtime = hours_lost + stops * mean_wait(engineers - on_watch, repairs_in_hand, hours_a_repair)
        hands = engineers + ship.ratings
        # Ratings share the maintenance, but keep no engineer's watch.
        a_week = Estimate.of(np.maximum(work / hands, (work - maintenance) / engineers) / WEEKS)
        level = Level(
            engineers=engineers,
            hours_a_week=a_week,
            keeps_rest_hours=a_week.value <= most_hours_a_week(norms),
            is_overworked=logged / hands / WEEKS > most_hours_a_week(norms),
            is_below_safe_manning=engineers < (ship.safe_manning or 0),
            downtime_hours=Estimate.of(downtime),
        )
        try:
            level = _priced(level, np.clip(work - hands * one_engineers, 0, maintenance), downtime, prices)
        except MissingRate as lacking:
            missing_rate = lacking
        levels.append(level)
    lawful = [each for each in levels if each.keeps_rest_hours and not each.is_below_safe_manning]
    costs = {each.engineers: each.total_cost.value for each in lawful if each.total_cost}
    repairs = Estimate.of(repair_man_hours)
    return CrewAdvice(
        engineers=ship.engineers,
        on_watch=on_watch,
        is_assumed=not ship.is_stated("engineers"),
        safe_manning=ship.safe_manning,
        recommended=min(costs, key=costs.__getitem__) if ship.safe_manning and not missing_rate else None,
        ratings=ship.ratings,
        planned_man_hours=round(planned.known + planned.assumed),
        workload=Workload(planned.known + planned.assumed, planned.assumed, repairs, watches, other),
        levels=levels,
        missing_rate=missing_rate,
    )


def most_hours_a_week(norms: Norms) -> float:
    """The hours of work that the rest-hour rules allow in any seven days."""
    return WEEK_HOURS - norms["rest_hours_a_week"]


def of_ship(ship: ShipContext) -> CrewAdvice:
    """The advice for a ship, from the work in her files."""
    minor = minor_work(ship.equipment.fleet, ship.vessel)
    planned = ship.once(planned_work)
    return advise_crew(
        ship.types, planned, ship.particulars, ship.norms, ship.prices, minor.man_hours / minor.years
    )

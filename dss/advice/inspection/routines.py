"""How often should a type be inspected? The delay-time model, priced by what a breakdown does to this ship.

Faults arise at the rate that gives the present breakdowns under the present routine. A routine that catches
a share c of them costs its inspections, c mendings and 1 - c breakdowns for each fault.
Christer and Waller (1984), Delay time models of industrial inspection maintenance problems.
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from dss.advice.context import ShipContext
from dss.advice.equipment import WORTH_MAN_HOURS, EquipmentType, is_worth_a_change
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.delay_time import FEWEST_EVENTS, DelayModel, InspectionRecord, posterior_delay
from dss.ship.routines import Effort, Routine
from dss.workspace.prices import ShipPrices, Usage, times, together

ROUTINES = {1.0: "daily", 3.5: "twice a week", 7.0: "weekly", 14.0: "fortnightly", 30.0: "monthly"}
ROUTINES |= {91.0: "quarterly"}
MENDING_SHARE = 1 / 3
"""A fault that is found in time is assumed to cost this share of a repair, and to stop nothing."""
OUT_BY = 3.0
"""How wrong the warning time is made, to show how much it matters."""
WORTH_LESS_MAN_HOURS = 40
"""What a rarer routine must save in a year."""
_SAME = 1.2
_STANDS_OUT = 0.4
_MOST_LONGER = 3.6
_DOUBT_IF_STATED = 0.35
_DOUBT_IF_ASSUMED = 0.9
"""The spreads of the warning time's logarithm: about twice and six times either way."""


class WarningSource(StrEnum):
    """Where the time from first sign to breakdown comes from."""

    LOG = "from the log"
    STATED = "as you stated"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class Option:
    """One routine, with a year's figures for all the type's units."""

    days: float | None
    """The days between inspections, or None for no regular one."""
    breakdowns: Estimate
    man_hours: float
    cost: Estimate
    saving: Estimate
    """The saving against the present routine."""
    chance_it_pays: float
    is_worth_it: bool
    downtime_hours: float
    """The time for which the units are stopped, by inspections and breakdowns."""
    chance_it_is_cheapest: float


@dataclass(frozen=True)
class InspectionAdvice:
    """One type's present inspection routine, beside the best that a ship can keep."""

    type: str
    units: list[str]
    routine: Routine | None
    present: Option
    best: Option
    """The present one, unless another is worth the change."""
    options: list[Option]
    warning_days: float
    """The time from first sign to breakdown, at her daily use."""
    warning_from: WarningSource
    give_a_sign: Estimate
    """The share of its faults that an inspection at the right moment would find."""
    inspections_logged: int
    defects_found: int | None
    """The defects that those inspections found, or None if no ship with the type logs what she finds."""
    best_if_sooner: float | None
    """The best routine's days if the warning were OUT_BY times shorter."""
    best_if_later: float | None
    breakdown_price: Estimate
    stops: float
    """The share of its breakdowns that stop the ship."""
    hours_per_day: float
    is_logged: bool
    part: str | None = None
    """The part from which most of its breakdowns come, if one stands out."""

    @property
    def is_change(self) -> bool:
        """Whether the best differs from the present one."""
        return self.best.days != self.present.days

    @property
    def is_firm(self) -> bool:
        """Whether it rests on more than an assumed warning time and an assumed failure rate."""
        return self.warning_from != WarningSource.ASSUMED and self.is_logged


def _days_to_try(equipment: EquipmentType) -> list[float | None]:
    """The routines to try, the present one first. Only a plain look gets rarer, and by one step."""
    routine = equipment.routine
    if routine is None:
        return [None, *ROUTINES]
    must_stay = equipment.is_for_safety or routine.is_heavy or routine.is_round
    longest = routine.days if must_stay else routine.days * _MOST_LONGER
    differing = [days for days in ROUTINES if not routine.days / _SAME < days < routine.days * _SAME]
    return [routine.days, *(days for days in differing if days <= longest)]


def _a_years_inspections(equipment: EquipmentType, days: float | None) -> list[tuple[float, Effort]]:
    """How many inspections of each effort. A heavy one stays as it is, and plain looks go between."""
    routine = equipment.routine
    looks = len(equipment.members) * 365 / days if days else 0.0
    if not routine:
        return [(looks, equipment.efforts.inspection)]
    if not routine.is_heavy:
        return [(looks, routine.effort)]
    heavy_ones = len(equipment.members) * 365 / routine.days
    return [(heavy_ones, routine.effort), (looks - heavy_ones, equipment.efforts.inspection)]


def _one_inspection(effort: Effort, prices: ShipPrices) -> Usage:
    return {"parts_cost": prices.convert(effort.cost), "man_hours": effort.man_hours, "inspections": 1.0}


class _Year(NamedTuple):
    """A year under one routine, in each draw."""

    breakdowns: Array
    man_hours: float
    downtime_hours: Array
    cost: Array


def _year(
    equipment: EquipmentType, days: float | None, faults: Array, caught: Array, prices: ShipPrices
) -> _Year:
    inspections = _a_years_inspections(equipment, days)
    mended = faults * caught
    breakdowns = faults - mended
    downtime = breakdowns * equipment.efforts.repair.hours + sum(
        count * each.hours for count, each in inspections
    )
    usage = together(
        *(times(count, _one_inspection(effort, prices)) for count, effort in inspections),
        times(mended * MENDING_SHARE, equipment.one_repair(prices)),
        times(breakdowns, equipment.one_breakdown(prices)),
    )
    counts = {"inspections": usage["inspections"], "defects_mended": mended, "breakdowns": breakdowns}
    further = prices.total(
        counts | {"hours": equipment.hours_a_year, "downtime_hours": downtime}, "inspection"
    )
    man_hours = sum(count * effort.man_hours for count, effort in inspections)
    return _Year(breakdowns, man_hours, downtime, prices.added(usage) + further)


def _options(equipment: EquipmentType, delay: DelayModel, prices: ShipPrices) -> list[Option]:
    """Each routine that may be tried, the present one first."""
    tried = _days_to_try(equipment)
    caught = [delay.caught(days and days * equipment.hours_per_day) for days in tried]
    faults = equipment.breakdowns / (1 - caught[0])
    years = [_year(equipment, days, faults, share, prices) for days, share in zip(tried, caught, strict=True)]
    cheapest = np.argmin([year.cost for year in years], axis=0)
    # A look has uses that no log shows, so it is not given up for a few hours' work.
    least, least_for_less = prices.added({"man_hours": [WORTH_MAN_HOURS, WORTH_LESS_MAN_HOURS]})
    options = []
    for place, (days, year) in enumerate(zip(tried, years, strict=True)):
        saving = years[0].cost - year.cost
        is_less_care = year.man_hours < years[0].man_hours
        option = Option(
            days=days,
            breakdowns=Estimate.of(year.breakdowns),
            man_hours=year.man_hours,
            cost=Estimate.of(year.cost),
            saving=Estimate.of(saving),
            chance_it_pays=float(np.mean(saving > 0)),
            is_worth_it=is_worth_a_change(
                saving, years[0].cost, least_for_less if is_less_care else least, is_less_care
            ),
            downtime_hours=float(year.downtime_hours.mean()),
            chance_it_is_cheapest=float(np.mean(cheapest == place)),
        )
        options.append(option)
    return options


def _best(options: list[Option]) -> Option:
    worthwhile = [option for option in options if option.is_worth_it]
    return max(worthwhile, key=lambda option: option.saving.value, default=options[0])


def _known(equipment: EquipmentType, record: InspectionRecord) -> WarningSource:
    if equipment.warning_is_stated:
        return WarningSource.STATED
    return WarningSource.LOG if record.defects.total() >= FEWEST_EVENTS else WarningSource.ASSUMED


def _weakest_part(equipment: EquipmentType) -> str | None:
    least = _STANDS_OUT * equipment.breakdowns.mean()
    return next((part for part, own in equipment.breakdowns_by_part.items() if own.mean() > least), None)


def advise_inspections(
    equipment: EquipmentType, record: InspectionRecord, prices: ShipPrices
) -> InspectionAdvice:
    """The advice for one type. The log's `record` counts whether the warning time is stated or assumed."""
    usual_hours = equipment.warning_hours
    doubt = _DOUBT_IF_STATED if equipment.warning_is_stated else _DOUBT_IF_ASSUMED
    delay = posterior_delay(record, usual_hours, doubt, equipment.name)
    known = _known(equipment, record)
    if known == WarningSource.LOG:
        usual_hours = float(np.median(delay.median_hours))
    options = _options(equipment, delay, prices)
    sooner = _options(equipment, replace(delay, median_hours=delay.median_hours / OUT_BY), prices)
    later = _options(equipment, replace(delay, median_hours=delay.median_hours * OUT_BY), prices)
    return InspectionAdvice(
        type=equipment.name,
        units=equipment.units,
        routine=equipment.routine,
        present=options[0],
        best=_best(options) if equipment.is_logged else options[0],
        options=sorted(options, key=lambda option: option.days or math.inf),
        warning_days=usual_hours / equipment.hours_per_day,
        warning_from=known,
        give_a_sign=Estimate.of(delay.share),
        inspections_logged=record.rounds.total(),
        defects_found=record.defects.total() if record.recording_rounds else None,
        best_if_sooner=_best(sooner).days,
        best_if_later=_best(later).days,
        breakdown_price=Estimate.of(prices.added(equipment.one_breakdown(prices))),
        stops=equipment.effect.stops,
        hours_per_day=equipment.hours_per_day,
        is_logged=equipment.is_logged,
        part=_weakest_part(equipment),
    )


def of_type(ship: ShipContext, equipment: EquipmentType) -> InspectionAdvice:
    """The advice for one of a ship's types."""
    return advise_inspections(equipment, ship.known.logs.inspection_record(equipment.name), ship.prices)


def if_logged(ship: ShipContext, equipment: EquipmentType) -> InspectionAdvice | None:
    """The advice for a type whose failures are logged."""
    return ship.once(of_type, equipment) if equipment.is_logged else None


def if_firm(ship: ShipContext, equipment: EquipmentType) -> InspectionAdvice | None:
    """The advice for a type if it rests on more than assumptions. For most types that takes no work."""
    is_informed = equipment.warning_is_stated or ship.known.logs.has_finds(equipment.name)
    advice = ship.once(of_type, equipment) if equipment.is_logged and is_informed else None
    return advice if advice and advice.is_firm else None

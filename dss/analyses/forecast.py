"""Each unit's chance of failing, and each ship's failures and repair cost in the period ahead."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from dss.analyses.estimates import Estimates
from dss.descriptions import Array
from dss.errors import InputError
from dss.estimate import Estimate
from dss.fitting.estimate.of_type import Wear
from dss.fitting.estimate.outlook import (
    TRIALS,
    Ahead,
    chance_of_failing,
    failures_ahead,
    mean_of_repairs,
    with_range,
)
from dss.model.samples import DRAWS, seeded_rng
from dss.ship.fleet import UnitRecord

DEFAULT_HOURS = 500.0
YEAR_DAYS = 365
_MONTH_DAYS = 30
_USE_SIGMA = 0.5
"""How far out, in logarithms, an assumed daily use may be."""
_COST_SHAPE = 1.0
"""Of the gamma distribution of one repair's cost, which makes it as uncertain as it is large."""


@dataclass(frozen=True)
class UnitForecast:
    """One unit's chance of failing soon, and its failures in the coming year."""

    vessel: str
    unit: str
    type: str
    chance: Estimate
    """Of failing in the next so many running hours, from its age at its last record."""
    chance_in_a_month: Estimate
    """The same in 30 days of its usual use."""
    failures: float
    """Expected in the next 12 months."""
    wear: Wear
    keeps_failing: bool
    is_age_known: bool
    use_is_assumed: bool
    has_history: bool
    """Whether its own ship has one."""
    is_assumed: bool
    """Whether no ship has logged any running of its type."""


@dataclass(frozen=True)
class VesselForecast:
    """One vessel's failures in the coming year, and their cost."""

    vessel: str
    failures: Estimate
    """In the next 12 months. The range is of what will happen, and not only of its mean."""
    cost: Estimate | None
    """Of their repairs. None if the fleet logs no costs."""
    has_history: bool
    assumed_units: int


@dataclass(frozen=True)
class Forecast:
    """What each unit and each vessel is likely to do next."""

    on: dt.date
    hours: float
    units: list[UnitForecast]
    vessels: list[VesselForecast]
    warnings: list[str] = field(default_factory=list)

    def of_vessel(self, vessel: str) -> "Forecast":
        """Only her part of it."""
        others = tuple(f"{each.vessel}'s " for each in self.vessels if each.vessel != vessel)
        return replace(
            self,
            units=[unit for unit in self.units if unit.vessel == vessel],
            vessels=[each for each in self.vessels if each.vessel == vessel],
            warnings=[warning for warning in self.warnings if not warning.startswith(others)],
        )

    def widened(self, sigma: float) -> "Forecast":
        """For a fleet whose past has fallen outside the ranges."""
        units = [
            replace(
                unit,
                chance=unit.chance.widened(sigma, most=1),
                chance_in_a_month=unit.chance_in_a_month.widened(sigma, most=1),
            )
            for unit in self.units
        ]
        vessels = [
            replace(
                each,
                failures=widened_count(each.failures, sigma),
                cost=each.cost.widened(sigma) if each.cost else None,
            )
            for each in self.vessels
        ]
        return replace(self, units=units, vessels=vessels)


def widened_count(count: Estimate, sigma: float) -> Estimate:
    """Counted from a half, so that a range near nothing can grow too."""
    wider = count.plus(0.5).widened(sigma).plus(-0.5)
    return Estimate(
        count.value, min(max(round(wider.low), 0), count.value), max(round(wider.high), count.value)
    )


def _play(estimates: Estimates, units: Sequence[UnitRecord], days: Mapping[str, int]) -> Array:
    """The failures of units of one type in each vessel's days ahead, a row for each unit."""
    equipment = estimates.equipment
    estimate = estimates.of_type(units[0].type)
    assert estimate
    interval = estimate.pool.habits.overhaul_hours
    ahead = []
    for unit in units:
        hours = days.get(unit.vessel, 0) * equipment.uses[unit.key].hours
        ahead.append(Ahead(estimate.of_unit(unit.key), hours, estimate.latest[unit.key].ends_since_overhaul))
    return failures_ahead(ahead, interval, units[0].type)


def _in_service_by_type(estimates: Estimates) -> Iterator[list[UnitRecord]]:
    """Each type's units, without those that were sold or scrapped."""
    for units in estimates.units_by_type.values():
        in_service = [unit for unit in units if not unit.is_retired]
        if in_service:
            yield in_service


def failures_by_vessel(estimates: Estimates, days: Mapping[str, int]) -> dict[str, Estimate]:
    """`days` has how far ahead to look for each vessel."""
    totals: dict[str, Array] = defaultdict(lambda: np.zeros(TRIALS * DRAWS))
    for units in _in_service_by_type(estimates):
        for unit, counts in zip(units, _play(estimates, units, days), strict=True):
            totals[unit.vessel] += counts
    return {vessel: _count(total) for vessel, total in totals.items()}


def _count(sample: Array) -> Estimate:
    """Its range ends on whole numbers."""
    return with_range(float(sample.mean()), sample, is_count=True)


def _costs(units: Sequence[UnitRecord]) -> list[float]:
    return [breakdown.cost for unit in units for breakdown in unit.breakdowns if breakdown.cost > 0]


def forecast(estimates: Estimates, day: dt.date, hours: float = DEFAULT_HOURS) -> Forecast:
    """`estimates` knows nothing after the day."""
    if not 0 < hours < 1e7:
        raise InputError(f"hours is {hours:g}. It must be above 0.")
    fleet = estimates.equipment.fleet
    all_costs = _costs(list(fleet.units.values()))
    usual_cost = fmean(all_costs or [1])
    failures: dict[str, Array] = defaultdict(lambda: np.zeros(TRIALS * DRAWS))
    costs: dict[str, Array] = defaultdict(lambda: np.zeros(TRIALS * DRAWS))
    found = []
    for units in _in_service_by_type(estimates):
        kind = units[0].type
        counts = _play(estimates, units, dict.fromkeys(fleet.vessels, YEAR_DAYS))
        mean_cost = np.tile(mean_of_repairs(_costs(units), usual_cost, f"{kind} cost"), TRIALS)
        spent = seeded_rng(kind, "cost").gamma(counts * _COST_SHAPE, mean_cost / _COST_SHAPE)
        for unit, own_counts, own_spent in zip(units, counts, spent, strict=True):
            failures[unit.vessel] += own_counts
            costs[unit.vessel] += own_spent
            found.append(unit_forecast(estimates, unit, hours, float(own_counts.mean())))
    vessels = [
        VesselForecast(
            vessel=vessel,
            failures=_count(total),
            cost=with_range(float(costs[vessel].mean()), costs[vessel]) if all_costs else None,
            has_history=fleet.has_history(vessel),
            assumed_units=sum(unit.is_assumed for unit in found if unit.vessel == vessel),
        )
        for vessel, total in failures.items()
    ]
    return Forecast(
        on=day,
        hours=hours,
        units=sorted(found, key=lambda unit: -unit.chance.value),
        vessels=sorted(vessels, key=lambda vessel: (not vessel.has_history, -vessel.failures.value)),
        warnings=fleet.gaps_in_failures(),
    )


def unit_forecast(estimates: Estimates, unit: UnitRecord, hours: float, failures: float) -> UnitForecast:
    """For the unit's next so many running hours."""
    estimate = estimates.of_type(unit.type)
    assert estimate
    draws = estimate.of_unit(unit.key)
    use = estimates.equipment.uses[unit.key]
    chance = chance_of_failing(draws, hours)
    in_a_month = chance_of_failing(draws, _MONTH_DAYS * use.hours)
    if use.is_assumed and any(event.hours for event in unit.events):
        in_a_month = in_a_month.widened(_USE_SIGMA, most=1)
    elif use.is_assumed:  # its log is by the calendar, so it is the running hours that are in doubt
        chance = chance.widened(_USE_SIGMA, most=1)
    return UnitForecast(
        vessel=unit.vessel,
        unit=unit.name,
        type=unit.type,
        chance=chance,
        use_is_assumed=use.is_assumed,
        chance_in_a_month=in_a_month,
        failures=failures,
        wear=estimate.wear,
        keeps_failing=draws.keeps_failing,
        is_age_known=draws.is_age_known,
        has_history=estimates.equipment.fleet.has_history(unit.vessel),
        is_assumed=not estimate.pool.hours,
    )

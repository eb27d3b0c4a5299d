"""The posterior predictive forecast: each unit's chance of failing, and each ship's failures and their cost.

A ship's count is the sum of her units' simulated counts, draw by draw, so its range includes chance. Her cost
is a sum of so many exponentials. Gelman and others (2013), Bayesian Data Analysis.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from dss.analyses.equipment import Equipment
from dss.analyses.failure_rates import TRIALS
from dss.analyses.installed import InstalledType, Member
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.estimate.of_type import Wear
from dss.fitting.estimate.outlook import mean_of_repairs
from dss.model.samples import DRAWS, seeded_rng

DEFAULT_HOURS = 500.0
_MONTH_DAYS = 30
_USE_SIGMA = 0.5
"""How far out, in logarithms, an assumed daily use may be."""


@dataclass(frozen=True)
class UnitForecast:
    """One unit's chance of failing soon, and its failures in the coming year."""

    vessel: str
    unit: str
    type: str
    chance: Estimate
    """The chance of failing in the next so many running hours, from its age at its last record."""
    chance_in_a_month: Estimate
    """The same in 30 days of its usual use."""
    failures: float
    """The number to be expected in the next 12 months."""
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
    """The number in the next 12 months. The range is of what will happen, and not only of its mean."""
    cost: Estimate | None
    """The cost of their repairs. None if the fleet logs no costs, or some lack an exchange rate."""
    currency: str
    has_history: bool
    assumed_units: int
    minor_jobs: float
    """The corrective jobs that stop nothing, in 12 months at her recent rate. `cost` includes them."""


@dataclass(frozen=True)
class Forecast:
    """What each unit and each vessel is likely to do next."""

    on: dt.date
    hours: float
    units: list[UnitForecast]
    vessels: list[VesselForecast]
    warnings: list[str] = field(default_factory=list)

    def widened(self, sigma: float) -> "Forecast":
        """The forecast with wider ranges, for a fleet whose past has fallen outside them."""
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
    """A count with a wider range. It is counted from a half, so that a range near nothing can grow too."""
    wider = count.plus(0.5).widened(sigma).plus(-0.5)
    return Estimate(
        count.value, min(max(round(wider.low), 0), count.value), max(round(wider.high), count.value)
    )


def predicted_count(expected: float, counts: Array) -> Estimate:
    """A number of failures, with the whole numbers that hold 95% of the simulated counts."""
    low, high = np.quantile(counts, [0.025, 0.975], method="inverted_cdf")
    return Estimate(expected, float(min(low, expected)), float(max(high, expected)))


def _cost(
    types: Sequence[InstalledType], logged: Mapping[str, Sequence[float]], minor: float
) -> Estimate | None:
    """The cost of a year's repairs, from the fleet's `logged` costs of each type, and of her `minor` jobs."""
    if not any(logged.values()):
        return None
    usual = fmean(cost for costs in logged.values() for cost in costs)
    spent = np.full(TRIALS * DRAWS, minor)
    for each in types:
        means = np.tile(mean_of_repairs(logged.get(each.name, []), usual, f"{each.name} cost"), TRIALS)
        spent += seeded_rng(each.name, "cost").gamma(sum(year.counts for year in each.year_ahead), means)
    return Estimate.of(spent)


def _unit(
    member: Member, installed: InstalledType, failures: float, hours: float, equipment: Equipment
) -> UnitForecast:
    unit = member.unit
    estimate = installed.estimate
    assert unit and estimate
    use = equipment.uses[unit.key]
    chance = member.failure_rate.chance_of_failing(hours)
    in_a_month = member.failure_rate.chance_of_failing(_MONTH_DAYS * use.hours)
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
        keeps_failing=estimate.of_unit(unit.key).keeps_failing or member.failure_rate.keeps_failing,
        is_age_known=estimate.of_unit(unit.key).is_age_known,
        has_history=equipment.fleet.has_history(unit.vessel),
        is_assumed=not estimate.pool.hours,
    )


def unit_forecasts(types: Sequence[InstalledType], hours: float, equipment: Equipment) -> list[UnitForecast]:
    """The forecast of each unit of one ship, for its next so many running hours."""
    return [
        _unit(member, installed, float(year.expected.mean()), hours, equipment)
        for installed in types
        for member, year in zip(installed.members, installed.year_ahead, strict=True)
        if member.unit
    ]


def vessel_forecast(
    types: Sequence[InstalledType],
    units: Sequence[UnitForecast],
    costs: Mapping[str, Sequence[float]],
    currency: str,
    minor_jobs: float,
    minor_cost: float,
) -> VesselForecast:
    """The forecast of the ship that has these types and units. `costs` are in her `currency`."""
    counts = np.asarray(sum(year.counts for each in types for year in each.year_ahead))
    return VesselForecast(
        vessel=units[0].vessel,
        failures=predicted_count(sum(float(each.breakdowns.mean()) for each in types), counts),
        cost=_cost(types, costs, minor_cost),
        minor_jobs=minor_jobs,
        currency=currency,
        has_history=units[0].has_history,
        assumed_units=sum(unit.is_assumed for unit in units),
    )

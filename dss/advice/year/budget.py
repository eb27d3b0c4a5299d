"""A ship's man-hours and money by month. Money is only what is logged or stated."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy.special import gammaincinv

from dss.advice.context import ShipContext
from dss.advice.crew import workload
from dss.advice.crew.planned import MONTHS, coming_months, planned_work
from dss.advice.packages import Package
from dss.estimate import Estimate
from dss.files import slug
from dss.ship.due_dates import months_after
from dss.ship.money import MissingRate, Money, logged_costs
from dss.workspace import forecasts

_SDS_IN_A_RANGE = 3.92
_FEWEST_LOGGED_DAYS = 90


@dataclass(frozen=True)
class Month:
    """One month of one ship. The first has all that is late."""

    vessel: str
    month: str
    """As 2027-03."""
    man_hours: float
    """The engine department's planned work and expected repairs."""
    cost: Estimate | None
    """Parts and services, or None if nothing in it is priced."""
    currency: str
    planned_cost: float | None
    repair_cost: float | None


@dataclass(frozen=True)
class Budget:
    """A ship's next twelve months."""

    vessel: str
    currency: str
    months: list[Month]
    total: Estimate | None
    priced: int
    unpriced: int
    """The larger pieces of work that have no price, and so are in no sum."""
    hours_are_assumed: bool
    warnings: list[str] = field(default_factory=list)


class _Spending(NamedTuple):
    """One doing of a priced package, with the days between which it may fall."""

    amount: float
    day: dt.date
    earliest: dt.date
    latest: dt.date


def is_larger(package: Package) -> bool:
    """Whether it is worth planning and pricing from ashore."""
    return package.is_overhaul or package.importance == "life-limited"


def price_of(package: Package, ship: ShipContext) -> Sequence[Money]:
    """What its parts and services cost: as stated for it, or else as the log shows. Empty if neither."""
    packer = ship.packers[package.unit]
    stated = packer.stated_price(package.jobs)
    return stated or (() if package.effort.cost_is_assumed else package.effort.cost)


def _spendings(package: Package, amount: float, ship: ShipContext, end: dt.date) -> Iterator[_Spending]:
    """Each time that a package comes round. A later time is as unsure as the first, for its distance."""
    use = ship.equipment.uses[ship.units[package.unit].key].hours
    between = package.main.listed.days_between(use)
    first = max((package.due - ship.on).days, 0)
    early = min((package.due - package.due_from).days / max(first, 1), 0.5)
    late = min((package.due_to - package.due).days / max(first, 1), 1.0)
    yield _Spending(amount, *(max(day, ship.on) for day in (package.due, package.due_from, package.due_to)))
    horizon = 2 * (end - ship.on).days
    for days in range(first, horizon, max(round(between), 1))[1:] if between else ():
        yield _Spending(amount, *(ship.on + dt.timedelta(days * share) for share in (1, 1 - early, 1 + late)))


def _within(spendings: Sequence[_Spending], start: dt.date, end: dt.date) -> Estimate:
    """What is spent from one day up to another: as due, for sure, and at most."""
    return Estimate(
        sum(each.amount for each in spendings if start <= each.day < end),
        sum(each.amount for each in spendings if start <= each.earliest and each.latest < end),
        sum(each.amount for each in spendings if start <= each.latest and each.earliest < end),
    )


def _routine_cost(ship: ShipContext) -> float:
    """A year's logged cost of the planned jobs that no package prices, at her past rate."""
    period = ship.equipment.fleet.history_periods.get(slug(ship.vessel))
    if not period:
        return 0.0
    in_packages = {(each.unit, job.listed.title) for each in ship.packages for job in each.jobs}
    events = [
        event
        for unit in ship.units.values()
        for event in unit.events
        if event.cost and not event.severity and (unit.name, event.title) not in in_packages
    ]
    small = [each for each in events if each.event in ("service", "inspection", "defect")]
    of_parts = [each for each in events if each.event == "overhaul" and each.part]
    return (
        ship.prices.convert(logged_costs([*small, *of_parts])) * 365 / max(period.days, _FEWEST_LOGGED_DAYS)
    )


def _a_month_of(year: Estimate) -> Estimate:
    """A month's repairs, as a gamma distribution with a twelfth of the year's mean and variance."""
    mean = year.value / MONTHS
    variance = ((year.high - year.low) / _SDS_IN_A_RANGE) ** 2 / MONTHS
    if not (mean and variance):
        return Estimate(mean, mean, mean)
    low, high = gammaincinv(mean**2 / variance, [0.025, 0.975]) * variance / mean
    return Estimate(mean, float(min(low, mean)), float(max(high, mean)))


def _sum(planned: Estimate, repairs: Estimate | None) -> Estimate | None:
    if repairs is None:
        return planned if planned.high else None
    return Estimate(planned.value + repairs.value, planned.low + repairs.low, planned.high + repairs.high)


def _repairs(ship: ShipContext) -> tuple[Estimate | None, list[str]]:
    """A year's repair cost as the forecast has it, if her own log tells of it."""
    if not ship.equipment.fleet.has_history(ship.vessel):
        return None, []
    found = forecasts.of_vessel(ship.layouts, ship.vessel, ship.run)
    lacking = [warning for warning in found.warnings if warning.startswith(forecasts.NO_COST)]
    return (found.vessels[0].cost if found.vessels else None), lacking


def budget_of(ship: ShipContext) -> Budget:
    """Her budget, in her currency."""
    starts = coming_months(ship.on)
    end = months_after(starts[-1], 1)
    repairs, warnings = _repairs(ship)
    spendings: list[_Spending] = []
    routine = 0.0
    coming = [package for package in ship.packages if package.due_from < end]
    prices = {package: price_of(package, ship) for package in coming}
    try:
        routine = _routine_cost(ship)
        amounts = {package: ship.prices.convert(price) for package, price in prices.items() if price}
        spendings = [each for package in amounts for each in _spendings(package, amounts[package], ship, end)]
    except MissingRate as lacking:
        warnings.append(f"No planned work is priced in {ship.prices.currency}, as {lacking}")

    planned = ship.once(planned_work)
    has_history = ship.equipment.fleet.has_history(ship.vessel)
    repair_hours = ship.once(workload.of_ship).workload.repairs.value if has_history else 0.0
    months = []
    for start in starts:
        work = _within(spendings, start, months_after(start, 1)).plus(routine / MONTHS)
        month = Month(
            vessel=ship.vessel,
            month=f"{start:%Y-%m}",
            man_hours=round((planned.routine + repair_hours) / MONTHS + planned.by_month[start]),
            cost=_sum(work, repairs and _a_month_of(repairs)),
            currency=ship.prices.currency,
            planned_cost=work.value or None,
            repair_cost=repairs.value / MONTHS if repairs else None,
        )
        months.append(month)
    return Budget(
        vessel=ship.vessel,
        currency=ship.prices.currency,
        months=months,
        total=_sum(_within(spendings, starts[0], end).plus(routine), repairs),
        priced=sum(bool(price) for package, price in prices.items() if package.due < end),
        unpriced=sum(is_larger(each) and each.due < end and not prices[each] for each in coming),
        hours_are_assumed=planned.assumed >= planned.known,
        warnings=warnings,
    )

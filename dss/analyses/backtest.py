"""A rolling-origin backtest: estimate on the log up to a date, and compare with what came next.

The coverage is the share of counts inside their 95% predictive ranges, and a binomial test judges it.
Tashman (2000), Out-of-sample tests of forecasting accuracy.
"""

import datetime as dt
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.special import bdtr, pdtrik

from dss.analyses.equipment import Equipment
from dss.analyses.estimates import Estimates
from dss.analyses.forecast import predicted_count, widened_count
from dss.estimate import Estimate
from dss.files import slug
from dss.registry import Catalog
from dss.ship.fleet import Fleet
from dss.ship.periods import Period

MOST_PERIODS = 6
_MANY_RECORDS = 300_000
_ENOUGH_IF_SLOW = 20
"""Each half-year reads the whole log again, so after so many records, fewer forecasts must do."""
ENOUGH_FORECASTS = 100
"""A large fleet gives so many in fewer half-years, and more would only take time."""
_FEWEST_DAYS_KNOWN = 180
_FEWEST_DAYS_AHEAD = 90
_WIDENINGS = (0.15, 0.25, 0.4, 0.6, 0.9, 1.3, 2.0)
_TRIALS = 4
_ENOUGH_HELD = 0.9
_ALARM = 0.1
"""The ranges have not held if sound ones would do as badly less often than this."""


@dataclass(frozen=True)
class Checked:
    """One ship in one half-year."""

    vessel: str
    start: dt.date
    end: dt.date
    predicted: Estimate
    actual: int
    constant_rate: Estimate
    """What her own past failures a day would have predicted."""

    @property
    def held(self) -> bool:
        """Whether what happened lay inside the forecast's range."""
        return _holds(self.predicted, self.actual)


@dataclass(frozen=True)
class Check:
    """How the forecast did on the log's own past, beside a plain constant rate."""

    periods: list[Checked]
    covered: float | None
    """The share of periods inside their ranges. None if the log is too short to check."""
    constant_rate_covered: float | None
    mean_error: float | None
    constant_rate_mean_error: float | None
    widening: float
    """The extra spread, in logarithms, that the ranges need on this fleet. 0 if they held."""

    @classmethod
    def of(cls, periods: Sequence[Checked], widening: float) -> "Check":
        """Sums up the periods that were checked."""
        if not periods:
            return cls([], None, None, None, None, widening)
        return cls(
            periods=sorted(periods, key=lambda period: (period.vessel.casefold(), period.start)),
            covered=fmean(period.held for period in periods),
            constant_rate_covered=fmean(_holds(period.constant_rate, period.actual) for period in periods),
            mean_error=fmean(abs(period.predicted.value - period.actual) for period in periods),
            constant_rate_mean_error=fmean(abs(each.constant_rate.value - each.actual) for each in periods),
            widening=widening,
        )

    def of_vessel(self, vessel: str) -> "Check":
        """One vessel's part of the check. The widening stays the fleet's."""
        return self.of([period for period in self.periods if period.vessel == vessel], self.widening)


def _holds(predicted: Estimate, actual: int) -> bool:
    return predicted.low <= actual <= predicted.high


def _half_years(last: dt.date) -> Iterator[Period]:
    """The half-years back from a day. They follow the calendar, so a later import does not move them."""
    end = last
    while True:
        start = dt.date(end.year, 1 if end.month < 7 else 7, 1)
        yield Period(start, end)
        end = start - dt.timedelta(1)


def _failures(fleet: Fleet, vessel: str, period: Period) -> int:
    return sum(period.holds(each.day) for unit in fleet.aboard(vessel) for each in unit.breakdowns)


def _at_constant_rate(past: Fleet, vessel: str, days: int) -> Estimate:
    known = past.logged_periods[slug(vessel)]
    mean = _failures(past, vessel, known) * days / known.days
    if not mean:
        return Estimate(0.0, 0.0, 0.0)
    low, high = (float(math.ceil(pdtrik(chance, mean))) for chance in (0.025, 0.975))
    return Estimate(mean, min(low, mean), max(high, mean))


def _predicted(estimates: Estimates, vessel: str, days: int) -> Estimate:
    """A vessel's failures in so many days, by the estimate of each type."""
    ahead = []
    for unit in (unit for unit in estimates.equipment.units(vessel) if not unit.is_retired):
        estimate = estimates.of_type(unit.type)
        assert estimate
        hours = days * estimates.equipment.uses[unit.key].hours
        ahead.append(estimates.series(unit).failures(hours, estimate.pool.habits.overhaul_hours, _TRIALS))
    counts = np.sum([each.counts for each in ahead], axis=0)
    return predicted_count(sum(float(each.expected.mean()) for each in ahead), counts)


def _check_period(fleet: Fleet, catalog: Catalog, half: Period) -> list[Checked]:
    """The check of one half-year. Each ship is forecast as far as her own log goes."""
    past = fleet.known_on(half.start - dt.timedelta(1))
    ahead = {}
    for vessel in past.vessels:
        whole = fleet.failure_periods.get(slug(vessel))
        known = past.history_periods.get(slug(vessel))
        if not whole or not known or min(known.days, (half.start - whole.start).days) < _FEWEST_DAYS_KNOWN:
            continue
        period = Period(half.start, min(half.end, whole.end))
        if period.days >= _FEWEST_DAYS_AHEAD:
            ahead[vessel] = period
    if not ahead:
        return []
    estimates = Estimates(Equipment(past), catalog, as_counted=True)
    return [
        Checked(
            vessel,
            period.start,
            period.end,
            _predicted(estimates, vessel, period.days),
            _failures(fleet, vessel, period),
            _at_constant_rate(past, vessel, period.days),
        )
        for vessel, period in ahead.items()
        if not all(unit.is_retired for unit in estimates.equipment.units(vessel))
    ]


def _widening(periods: Sequence[Checked]) -> float:
    held = sum(period.held for period in periods)
    if held >= _ENOUGH_HELD * len(periods) or bdtr(held, len(periods), 0.95) > _ALARM:
        return 0.0
    for sigma in _WIDENINGS:
        if (
            fmean(_holds(widened_count(each.predicted, sigma), each.actual) for each in periods)
            >= _ENOUGH_HELD
        ):
            return sigma
    return _WIDENINGS[-1]


def check(fleet: Fleet, catalog: Catalog, progress: Callable[[float], None] = lambda share: None) -> Check:
    """Checks the forecast over the last three years at most."""
    periods: list[Checked] = []
    records = sum(len(unit.events) for unit in fleet.units.values())
    if fleet.failure_periods:
        halves = _half_years(max(period.end for period in fleet.failure_periods.values()))
        for number, half in zip(range(MOST_PERIODS), halves, strict=False):
            progress(number / MOST_PERIODS)
            periods += _check_period(fleet, catalog, half)
            is_slow = (number + 1) * records >= _MANY_RECORDS
            if len(periods) >= (_ENOUGH_IF_SLOW if is_slow else ENOUGH_FORECASTS):
                break
    return Check.of(periods, _widening(periods))

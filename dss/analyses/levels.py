"""How the rate of a ship's logged failures has moved with the years, and when it changed."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from dss.descriptions import Array
from dss.estimate import Estimate
from dss.files import slug
from dss.fitting.estimate.drift import Drift, drift_of
from dss.ship.fleet import Fleet
from dss.ship.periods import Period
from dss.ship.unit_record import UnitKey, UnitRecord

_QUARTER_DAYS = 91
_FEWEST_QUARTERS = 6
_MOST_QUARTERS = 120
_FEWEST_FAILURES = 12
_LEAST_USE = 0.05
"""An idle unit can fail too, so a quarter counts for at least this share of its usual running."""
_FEWEST_SINCE = 2
_WORTH_SAYING = 1.6


@dataclass(frozen=True)
class RateChange:
    """A marked change in how many failures a ship logs."""

    vessel: str
    since: dt.date
    ratio: Estimate
    """Her rate since then, over her rate before."""


@dataclass(frozen=True, eq=False)
class Level:
    """A ship's drift, with each unit's running in each quarter."""

    drift: Drift
    running: Mapping[UnitKey, Array]
    change: RateChange | None

    def factor(self, unit: UnitKey, share_read: float = 1.0) -> Array:
        """The coming year's rate over the mean of the time in which a unit ran, or of its latest share."""
        running = self.running.get(unit, np.ones(self.drift.past.shape[1]))
        is_read = np.cumsum(running) > (1 - share_read) * running.sum()
        return np.asarray(self.drift.ahead / np.average(self.drift.past, axis=1, weights=running * is_read))


def _running(unit: UnitRecord, period: Period, edges: Array) -> Array:
    """A unit's running in each quarter: by its counter if it has one, and otherwise its days in use."""
    in_use = unit.period_within(period)
    days = np.clip(edges, in_use.start.toordinal(), in_use.end.toordinal() + 1)
    read_on = np.array([each.moment.toordinal() for each in unit.readings])
    hours = np.array([each.hours for each in unit.readings])
    if len(hours) < 2 or hours[-1] <= hours[0] or read_on[-1] == read_on[0]:
        return np.asarray(np.diff(days), dtype=float)
    a_day = (hours[-1] - hours[0]) / (read_on[-1] - read_on[0])
    counter = np.interp(days, read_on, hours) + a_day * (days - np.clip(days, read_on[0], read_on[-1]))
    return np.asarray(np.maximum(np.diff(counter), _LEAST_USE * a_day * np.diff(days)))


def _change(vessel: str, counts: Array, usual: Array, drift: Drift, edges: Array) -> RateChange | None:
    """The likeliest single change, by the Poisson likelihood ratio, if it is large and still holds."""
    splits = np.arange(_FEWEST_SINCE, len(counts) - _FEWEST_SINCE + 1)
    seen = np.cumsum(counts)[splits - 1]
    expected = np.cumsum(usual)[splits - 1].clip(1e-9, usual.sum() - 1e-9)
    later = counts.sum() - seen
    fit = xlogy(seen, seen / expected) + xlogy(later, later / (usual.sum() - expected))
    split = int(splits[fit.argmax()])
    ratios = drift.past[:, split:].mean(axis=1) / drift.past[:, :split].mean(axis=1)
    ratio = Estimate.of(ratios, float(np.median(ratios)))
    has_risen = ratio.value > _WORTH_SAYING and ratio.low > 1
    has_fallen = ratio.value < 1 / _WORTH_SAYING and ratio.high < 1
    return (
        RateChange(vessel, dt.date.fromordinal(int(edges[split])), ratio) if has_risen or has_fallen else None
    )


def level_of(fleet: Fleet, vessel: str) -> Level | None:
    """A ship's level, or None if her log is short or a steady rate explains it."""
    period = fleet.failure_periods.get(slug(vessel))
    if not period or period.days < _FEWEST_QUARTERS * _QUARTER_DAYS:
        return None
    quarters = min(-(-period.days // _QUARTER_DAYS), _MOST_QUARTERS)
    edges = np.asarray(period.end.toordinal() + 1 - _QUARTER_DAYS * np.arange(quarters, -1, -1), dtype=float)
    counted = {}
    running = {}
    for unit in fleet.aboard(vessel):
        in_use = unit.period_within(period)
        days = [each.day.toordinal() for each in unit.breakdowns if each.day and in_use.holds(each.day)]
        counts = np.histogram(days, edges)[0]
        if counts.any():
            counted[unit.key] = counts
            running[unit.key] = _running(unit, period, edges)
    counts = np.array(list(counted.values()), dtype=float)
    if counts.sum() < _FEWEST_FAILURES:
        return None
    usual = np.array([running[key] * counted[key].sum() / running[key].sum() for key in counted])
    drift = drift_of(counts, usual)
    if not drift:
        return None
    name = fleet.aboard(vessel)[0].vessel
    return Level(drift, running, _change(name, counts.sum(axis=0), usual.sum(axis=0), drift, edges))

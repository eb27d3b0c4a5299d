"""How far a unit's coming daily use may be from its usual one, by how much its counter has varied.

Its running hours are a Brownian motion with drift. Over T days, the logarithm of the mean daily use then has
the variance c^2 + v / (u^2 T), where u is the usual use, v the variance that a day adds, and c what no
length of time averages out, such as a new trade.
"""

import datetime as dt
import math
from dataclasses import dataclass

from dss.descriptions import HOURS_A_DAY
from dss.model.counters import CounterStep
from dss.ship.unit_record import UnitRecord
from dss.ship.usage import DailyUse

_Z = 1.645
"""Nine times in ten."""
_LASTING_SIGMA = 0.1
_ASSUMED_SIGMA = 0.6
_SPELL_DAYS = 3.0
"""Assumed until its counter tells: a unit runs or stands for about so long at a stretch."""
_PRIOR_STEPS = 3
_LEAST_STEP_DAYS = 20
_MOST_STEPS = 24
_MOST_SIGMA = 1.2


@dataclass(frozen=True)
class UseSpread:
    """The spread of one unit's use."""

    hours_per_day: float
    daily_variance: float
    lasting_sigma: float

    def over(self, days: float) -> tuple[float, float]:
        """The least and the most running hours a day that it is likely to average over so many days."""
        by_chance = self.daily_variance / (self.hours_per_day**2 * max(days, 1.0))
        factor = math.exp(_Z * min(math.sqrt(self.lasting_sigma**2 + by_chance), _MOST_SIGMA))
        return self.hours_per_day / factor, min(self.hours_per_day * factor, HOURS_A_DAY)


def _steps(unit: UnitRecord) -> list[CounterStep]:
    """Its counter's latest steps of some weeks each. A job's last day and hours are a reading too."""
    read: dict[dt.date, float] = {
        job.last_done: job.last_done_hours
        for job in unit.listed_jobs
        if job.last_done and job.last_done_hours and job.interval_hours
    }
    read |= {each.day: each.hours for each in unit.readings}
    steps: list[CounterStep] = []
    later = max(read, default=None)
    for day in sorted(read, reverse=True):
        assert later
        step = CounterStep(read[later] - read[day], (later - day).days)
        if (later - day).days >= _LEAST_STEP_DAYS and not (step.falls or step.outruns_the_clock):
            steps.append(step)
            later = day
    return steps[:_MOST_STEPS]


def spread_of(unit: UnitRecord, use: DailyUse) -> UseSpread:
    """A unit's spread. The variance of running and standing in spells counts for a few of its steps."""
    in_spells = use.hours * (HOURS_A_DAY - use.hours) * _SPELL_DAYS
    seen = [(step.hours - use.hours * step.days) ** 2 / step.days for step in _steps(unit) if step.days]
    variance = (_PRIOR_STEPS * in_spells + sum(seen)) / (_PRIOR_STEPS + len(seen))
    return UseSpread(use.hours, variance, _ASSUMED_SIGMA if use.is_assumed else _LASTING_SIGMA)

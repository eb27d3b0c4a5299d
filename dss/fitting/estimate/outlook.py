"""From a unit's posterior draws to its chance of failing, and to the failures of a period ahead."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.estimate.chains import STAYS_THROUGH_OVERHAUL, TROUBLE_AFTER_REPAIR, trouble_stays
from dss.fitting.estimate.pooling import UnitDraws
from dss.model.evidence import ASSUMED_REPAIR_HOURS
from dss.model.samples import DRAWS, seeded_rng, stratified_uniform

TRIALS = 4
"""How many times a period is played out in each draw."""
_ENDS = np.array([0.025, 0.975])
_MOST_FAILURES = 100
"""Of one unit in one period. Nobody would go on repairing it."""
_PRIOR_REPAIRS = 2.0
"""How many logged repairs an assumed mean is worth."""


def with_range(value: float, sample: Array, is_count: bool = False) -> Estimate:
    """A mean, with the middle 95% of what it is the mean of. A long tail may put the mean outside that."""
    # Not np.quantile, whose checks take ten times as long as the sort.
    ordered = np.sort(sample, axis=None)
    if is_count:
        low, high = ordered[np.ceil(_ENDS * len(ordered)).astype(int) - 1]
    else:
        low, high = np.interp(_ENDS * (len(ordered) - 1), np.arange(len(ordered)), ordered)
    return Estimate(value, float(min(low, value)), float(max(high, value)))


def chance_of_failing(unit: UnitDraws, hours: float) -> Estimate:
    """Within so many running hours."""
    usual = unit.hazard(unit.age, unit.age + hours)
    if_sound = -np.expm1(-usual - unit.lingering_rate * hours)
    if_troubled = -np.expm1(-usual - unit.trouble_rate * hours)
    mean = np.mean(if_sound + unit.trouble_chance * (if_troubled - if_sound))
    return with_range(float(mean), np.where(unit.is_troubled, if_troubled, if_sound))


def mean_of_repairs(logged: Sequence[float], assumed: float | None, label: str) -> Array:
    """The mean time, or cost, of a repair in each draw."""
    count = _PRIOR_REPAIRS + len(logged)
    total = _PRIOR_REPAIRS * (assumed or ASSUMED_REPAIR_HOURS) + sum(logged)
    return np.asarray(total / gammaincinv(count + 1, stratified_uniform(seeded_rng(label, "repairs"))))


@dataclass(frozen=True)
class Ahead:
    """A unit and the running that it has before it."""

    draws: UnitDraws
    hours: float
    since_overhaul: float | None


def failures_ahead(units: Sequence[Ahead], overhaul_hours: float | None, label: str) -> Array:
    """Plays the period out: a row for each unit of one type, and TRIALS columns for each draw."""
    rng = seeded_rng(label, "ahead")

    def gathered(name: str) -> Array:
        return np.array([np.tile(getattr(unit.draws, name), TRIALS) for unit in units]).ravel()

    def for_each_trial(values: Sequence[float]) -> Array:
        return np.repeat(np.array(values, dtype=float), TRIALS * DRAWS)

    shape = gathered("shape")
    scale = gathered("scale")
    renews = gathered("repair_renews").astype(bool)
    trouble_rate = gathered("trouble_rate")
    age = gathered("age")
    streak = gathered("streak")
    troubled = rng.random(age.size) < gathered("trouble_chance")
    left = for_each_trial([unit.hours for unit in units])
    known = for_each_trial([np.nan if unit.since_overhaul is None else unit.since_overhaul for unit in units])
    interval = overhaul_hours or np.inf
    # One that is overdue already is taken to be overhauled soon.
    to_overhaul = np.maximum(interval - np.where(np.isnan(known), age, known), min(0.05 * interval, 500))
    counts = np.zeros(age.size)
    going = np.flatnonzero(left > 0)
    while going.size:
        budget = (age[going] / scale[going]) ** shape[going] + rng.exponential(size=going.size)
        by_wear = scale[going] * budget ** (1 / shape[going]) - age[going]
        by_trouble = np.where(troubled[going], rng.exponential(1 / trouble_rate[going]), np.inf)
        run = np.minimum(np.minimum(by_wear, by_trouble), to_overhaul[going])
        goes_on = (run < left[going]) & (counts[going] < _MOST_FAILURES)
        going = going[goes_on]
        run = run[goes_on]
        fails = run < to_overhaul[going]
        counts[going] += fails
        left[going] -= run
        to_overhaul[going] = np.where(fails, to_overhaul[going] - run, interval)
        age[going] = np.where(fails & ~renews[going], age[going] + run, 0.0)
        # Only a logged streak counts. One that grew here would feed on itself, and inflate the mean.
        streak[going] *= troubled[going]
        stays = trouble_stays(streak[going]) * np.where(fails, 1, STAYS_THROUGH_OVERHAUL)
        troubled[going] = rng.random(going.size) < np.where(
            troubled[going], stays, TROUBLE_AFTER_REPAIR * fails
        )
    return counts.reshape(len(units), TRIALS * DRAWS)

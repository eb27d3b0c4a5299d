"""How often a component fails in the long run, in each posterior draw."""

import numpy as np
from scipy.special import exprel

from dss.descriptions import Array
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution
from dss.model.system import Item

_STEPS = 48
_MOST_HAZARD = 1e4
_LONG_RUN_YEARS = 10


def _hazard(distributions: SampledDistribution, hours: Array, stretch: float) -> Array:
    return np.minimum(distributions.hazard(hours / stretch), _MOST_HAZARD)


def _renewals(hazards: Array) -> Array:
    """Solves the renewal equation on an even grid, exactly for a constant rate. Rows are ages, from 0."""
    failed = -np.expm1(-hazards)
    mean_failed = 1 - np.exp(-hazards[:-1]) * exprel(-np.diff(hazards, axis=0))  # within each step
    gains = np.zeros_like(mean_failed)
    mean_alive = np.maximum(1 - mean_failed[0], 1e-9)
    so_far = np.zeros(DRAWS)
    for step in range(len(gains)):
        earlier = np.einsum("sw,sw->w", gains[:step], mean_failed[step:0:-1])
        gains[step] = (failed[step + 1] + earlier - so_far) / mean_alive
        so_far += gains[step]
    counts = np.vstack([np.zeros(DRAWS), gains.cumsum(axis=0)])
    # Where a life is shorter than a step, the grid cannot see its shape.
    first = hazards[1]
    return np.asarray(np.where(first > 1, first * np.arange(len(hazards))[:, None], counts))


class Failing:
    """One component without any trouble that it has now."""

    def __init__(self, item: Item) -> None:
        item = item.when_sound()
        assert item.failure
        samples = item.fit_samples or item.samples or ParameterSamples()
        self._distributions = samples.failure_or(item.failure)
        self._stretch = item.failure.stretch
        self._ages = samples.ages_or(item.age)
        kept = item.maintenance.age_kept if samples.age_kept is None else samples.age_kept
        self._repair_renews = np.broadcast_to(np.less(kept, 0.5), DRAWS)

    def rates_if_overhauled(self, intervals: Array) -> Array:
        """Failures a running hour: a row for each interval between overhauls."""
        ages = np.linspace(0, intervals.max(), _STEPS + 1)
        hazards = _hazard(self._distributions, np.outer(ages, np.ones(DRAWS)), self._stretch)
        failures = np.where(self._repair_renews, _renewals(hazards), hazards)
        places = np.minimum(intervals / ages[1], _STEPS - 1e-9)
        below = places.astype(int)
        between = failures[below] + (places - below)[:, None] * (failures[below + 1] - failures[below])
        return np.asarray(between / intervals[:, None])

    def rate_if_left(self, hours_a_year: float) -> Array:
        """Failures a running hour with no overhaul. If a repair does not renew it, those of the next year."""
        renewed = self.rates_if_overhauled(np.array([_LONG_RUN_YEARS * hours_a_year]))[0]
        now = _hazard(self._distributions, self._ages, self._stretch)
        ageing = (_hazard(self._distributions, self._ages + hours_a_year, self._stretch) - now) / hours_a_year
        return np.asarray(np.where(self._repair_renews, renewed, ageing))

"""The gamma-Poisson conjugate update of a type's generic failure rate by a ship's own few failures.

The prior is Gamma(a = (rate/sd)^2, b = rate/sd^2). After n failures in T hours it is Gamma(a + n, b + T).
Hamada, Wilson, Reese and Martz (2008), Bayesian Reliability.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from dss.estimate import Estimate


@dataclass(frozen=True)
class GenericUpdate:
    """A generic rate before and after the update. Rates are per hour."""

    source: str
    generic_rate: Estimate
    updated_rate: Estimate
    own_weight: float
    """The share of the updated rate that rests on the ship's own running hours."""
    shape: float
    hours: float

    def draws_of_mean(self, number: int = 200) -> list[float]:
        """Mean lives from the posterior, stratified and in a fixed random order."""
        chances = np.random.default_rng(0).permutation((np.arange(number) + 0.5) / number)
        return [float(mean) for mean in self.hours / gammaincinv(self.shape, chances)]


def _gamma(shape: float, hours: float) -> Estimate:
    return Estimate(shape / hours, *(float(gammaincinv(shape, chance) / hours) for chance in (0.025, 0.975)))


def update_generic(rate: float, sd: float, source: str, failures: int, hours: float) -> GenericUpdate:
    """Updates a generic rate, given with its standard deviation, by so many failures in so many hours."""
    prior_shape = (rate / sd) ** 2
    prior_hours = rate / sd**2
    shape = prior_shape + failures
    total = prior_hours + hours
    return GenericUpdate(
        source, _gamma(prior_shape, prior_hours), _gamma(shape, total), hours / total, shape, total
    )

"""The priors of the hierarchical model: a lognormal shape and rate, and each ship's effect by shrinkage.

From y = log((failures + 0.5) / (expected + 0.5)), centred and of variance v, her effect is y s^2 / (s^2 + v),
averaged over the spread s between ships. Hamada, Wilson, Reese and Martz (2008), Bayesian Reliability.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from dss.descriptions import Array

SHAPE_MEDIAN = 1.4
SHAPE_SIGMA = 0.55
SHIP_SIGMAS = {0.1: 0.48, 0.3: 0.18, 0.6: 0.2, 1.0: 0.14}
"""How much ships may differ in the logarithm of a type's rate -> the chance of that."""
UNIT_SIGMAS = {0.05: 0.92, 0.55: 0.08}
"""How much the units of one ship may differ in that logarithm -> the chance of that."""
WIDE_SIGMA = 1.1
DEFAULT_SIGMA = 1.0
"""The spread of the log rate, for a type's default that states none."""
FAILURES_A_YEAR = 0.3
_ALL_SHIP_SIGMAS = np.array([0.05, 0.2, 0.4, 0.8])


@dataclass(frozen=True)
class RatePrior:
    """A lognormal failure rate for each running hour."""

    median: float
    sigma: float
    source: str

    @classmethod
    def wide(cls, hours_per_day: float) -> "RatePrior":
        """A wide prior by the calendar, since a unit that seldom runs fails more for each hour run."""
        source = f"an assumed {FAILURES_A_YEAR} failures a year for each unit, within a wide range"
        return cls(FAILURES_A_YEAR / (365 * hours_per_day), WIDE_SIGMA, source)

    @classmethod
    def around(cls, mean: float, sd: float | None, source: str) -> "RatePrior":
        """A prior with this mean, and this standard deviation if there is one."""
        sigma = math.sqrt(math.log1p((sd / mean) ** 2)) if sd else DEFAULT_SIGMA
        return cls.with_mean(mean, sigma, source)

    @classmethod
    def with_mean(cls, mean: float, sigma: float, source: str) -> "RatePrior":
        """A prior with this mean, and this spread of its logarithm."""
        return cls(mean * math.exp(-(sigma**2) / 2), sigma, source)

    @property
    def mean(self) -> float:
        """Its mean rate."""
        return self.median * math.exp(self.sigma**2 / 2)

    def log_density(self, log_rates: Array) -> Array:
        """The log density, with a long tail so that a log can overrule a default that is far out."""
        gaps = log_rates - math.log(self.median)
        far = max(2.5 * self.sigma, 2.5)
        near = 0.95 / self.sigma * np.exp(-0.5 * (gaps / self.sigma) ** 2)
        return np.asarray(np.log(near + 0.05 / far * np.exp(-0.5 * (gaps / far) ** 2)))


@dataclass(frozen=True)
class ShipEffect:
    """What a ship's other equipment says of her: a normal distribution for the logarithm of her factor."""

    mean: float = 0.0
    variance: float = 0.0


@dataclass(frozen=True)
class Tally:
    """Failures seen, beside those that were to be expected."""

    failures: float
    expected: float
    """The failures that she would have had, had she been like the fleet."""


def ship_effects(tallies: Mapping[str, Tally]) -> dict[str | None, ShipEffect]:
    """Each ship's effect, shrunk as far as the ships agree. Under None is that of an unknown ship."""
    known = {ship: tally for ship, tally in tallies.items() if tally.expected > 0}
    if len(known) < 2:
        return {None: ShipEffect()}
    seen = np.array([math.log((each.failures + 0.5) / (each.expected + 0.5)) for each in known.values()])
    noise = np.array([2 / (each.failures + each.expected + 1) for each in known.values()])
    seen -= np.average(seen, weights=1 / noise)
    between = _ALL_SHIP_SIGMAS[:, None] ** 2
    fit = -0.5 * (seen**2 / (between + noise) + np.log(between + noise)).sum(axis=1)
    chances = softmax(fit)
    trust = chances @ (between / (between + noise))
    found: dict[str | None, ShipEffect] = {None: ShipEffect(0.0, float(chances @ between.ravel()))}
    for ship, share, own, own_noise in zip(known, trust, seen, noise, strict=True):
        found[ship] = ShipEffect(float(share * own), float(share * own_noise))
    return found

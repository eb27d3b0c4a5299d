"""Parameter uncertainty by Monte Carlo: each component's figures in each of 400 posterior draws.

A figure's mean and 95% range are those of its values over the draws, which are stratified (Latin hypercube).
McKay, Beckman and Conover (1979), A comparison of three methods for selecting values of input variables.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.model.life import Life

Index = NDArray[np.intp]
DRAWS = 400
"""Draw n is the same draw for every component, so units of one type are worse or better together."""
_EVERY_DRAW = np.arange(DRAWS)
_ROUGH_SIGMA = 0.7
_TABULATED = 25
"""How many draws serve for a family with no closed form, since each needs a table."""


@dataclass(frozen=True, eq=False)
class SampledDistribution:
    """A distribution for each draw: hours = location + scale * (cumulative hazard) ** power."""

    scale: Array
    power: Array
    location: Array
    tabulated: tuple[Life, ...] = ()
    """Where there is no closed form. Draw n takes the nth, going round, wherever its scale is 0."""

    @classmethod
    def of(cls, life: Life) -> "SampledDistribution":
        """A life's own draws, or the life itself throughout if it has none. Its stretch is left out."""
        plain = life.stretched(1 / life.stretch)
        if not plain.closed_form:
            drawn = tuple(plain.drawn(n) for n in range(min(len(plain.draws), _TABULATED) or 1))
            return cls(np.zeros(DRAWS), np.zeros(DRAWS), np.zeros(DRAWS), drawn)
        forms = [plain.drawn(n).closed_form or plain.closed_form for n in range(len(plain.draws) or 1)]
        columns = np.array([(form.scale, form.power, form.location) for form in forms]).T
        scale, power, location = (np.resize(column, DRAWS) for column in columns)
        return cls(scale, power, location)

    def _where_tabulated(self, draws: Index) -> Iterator[tuple[Life, NDArray[np.bool_]]]:
        for place, life in enumerate(self.tabulated):
            yield life, (draws % len(self.tabulated) == place) & (self.scale[draws] == 0)

    def hazard(self, hours: Array, draws: Index = _EVERY_DRAW) -> Array:
        """The cumulative hazard of each of some draws, at its own age."""
        with np.errstate(all="ignore"):
            lived = np.maximum(hours - self.location[draws], 0)
            hazards = (lived / self.scale[draws]) ** (1 / self.power[draws])
        for life, own in self._where_tabulated(draws):
            hazards[own] = life.hazard(hours[own])
        return np.where(np.isnan(hazards), 0.0, hazards)

    def age_at(self, hazards: Array, draws: Index) -> Array:
        """The age at which each of some draws reaches its own cumulative hazard."""
        with np.errstate(all="ignore"):
            ages = self.location[draws] + self.scale[draws] * hazards ** self.power[draws]
        for life, own in self._where_tabulated(draws):
            ages[own] = life.age_at(hazards[own])
        return np.asarray(ages)

    def with_trouble(self, extra_rates: Array, ages: Array) -> "SampledDistribution":
        """The distributions with an extra rate added, in some draws, to the unit's present one."""
        present = np.nan_to_num(self.hazard(ages + 1) - self.hazard(ages))
        is_troubled = extra_rates > 0
        return SampledDistribution(
            np.where(is_troubled, 1 / np.maximum(extra_rates + present, 1e-300), self.scale),
            np.where(is_troubled, 1.0, self.power),
            np.where(is_troubled, 0.0, self.location),
            self.tabulated,
        )


@dataclass(frozen=True, eq=False)
class ParameterSamples:
    """A component's uncertain figures in each draw. Whatever is None is the same in every draw."""

    failure: SampledDistribution | None = None
    repair: SampledDistribution | None = None
    ages: Array | None = None
    age_kept: Array | None = None
    """1 where a repair leaves the unit as old as it was, and 0 where it renews it."""
    chance_factors: Array | None = None
    """Multiplies its chances of failing to start, of a common cause, and of being past mending on board."""
    sound_failure: SampledDistribution | None = None
    """For a unit that may be troubled: its failure law once the cause is found."""
    overhauled_failure: SampledDistribution | None = None
    """For a unit of several lives, whose law holds only from its present ages: its law when all is new."""

    def with_trouble(self, extra_rates: Array) -> "ParameterSamples":
        assert self.failure and self.ages is not None
        return replace(
            self, failure=self.failure.with_trouble(extra_rates, self.ages), sound_failure=self.failure
        )

    def when_sound(self) -> "ParameterSamples":
        return replace(self, failure=self.sound_failure or self.failure, sound_failure=None)

    def when_overhauled(self) -> "ParameterSamples":
        return replace(self, failure=self.overhauled_failure or self.failure, ages=np.zeros(DRAWS))

    def failure_or(self, life: Life) -> SampledDistribution:
        """Each draw's failure law, which is `life` in all of them unless it varies."""
        return self.failure or SampledDistribution.of(life.without_draws())

    def ages_or(self, age: float) -> Array:
        """Each draw's starting age, which is `age` in all of them unless it varies."""
        return np.full(DRAWS, age) if self.ages is None else self.ages


def seeded_rng(*names: str) -> np.random.Generator:
    """Random numbers that depend only on some names, so that an estimate never changes by itself."""
    return np.random.default_rng(list(hashlib.sha256("\n".join(names).encode()).digest()[:16]))


def stratified_uniform(rng: np.random.Generator) -> Array:
    """A number from 0 to 1 for each draw: one from each equal slice, in random order."""
    return np.asarray((rng.permutation(DRAWS) + rng.random(DRAWS)) / DRAWS)


def sample_rows(weights: Array, uniforms: Array) -> Index:
    """A column from each row of weights, picked by that row's uniform variate."""
    so_far = weights.cumsum(axis=1)
    return np.asarray((so_far >= uniforms[:, None] * so_far[:, -1:]).argmax(axis=1))


@lru_cache(maxsize=2048)
def lognormal_factors(label: str) -> Array:
    """The error factors of an assumed figure: a mean of 1, and within about four times either way."""
    normal = NormalDist(0, _ROUGH_SIGMA)
    factors = np.exp([normal.inv_cdf(share) for share in stratified_uniform(seeded_rng(label, "rough"))])
    factors /= factors.mean()
    factors.flags.writeable = False  # every caller gets the same array
    return np.asarray(factors)


def ages_in_service(life: Life, oldest: float | None, label: str) -> Array:
    """The ages of units met at a random moment, when each is renewed at failure or at `oldest`."""
    ages = np.linspace(0, oldest or float(life.age_at(12)), 400)
    lived = life.survival_area(ages)
    return np.asarray(np.interp(stratified_uniform(seeded_rng(label)) * lived[-1], lived, ages))

"""What is not known about a component, as the values that it has in each of many posterior draws."""

import hashlib
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from dss.descriptions import Array
from dss.model.life import Life

DRAWS = 400
"""Draw n is the same draw for every component, so units of one type are worse or better together."""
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
        """From a life's draws, or the life itself in every draw if it has none. Its stretch is left out."""
        plain = life.stretched(1 / life.stretch)
        if not plain.closed_form:
            drawn = tuple(plain.drawn(n) for n in range(min(len(plain.draws), _TABULATED) or 1))
            return cls(np.zeros(DRAWS), np.zeros(DRAWS), np.zeros(DRAWS), drawn)
        forms = [plain.drawn(n).closed_form or plain.closed_form for n in range(len(plain.draws) or 1)]
        columns = np.array([(form.scale, form.power, form.location) for form in forms]).T
        scale, power, location = (np.resize(column, DRAWS) for column in columns)
        return cls(scale, power, location)

    def hazard(self, hours: Array) -> Array:
        """Each draw's cumulative hazard at its own age. The last axis goes over the draws."""
        with np.errstate(all="ignore"):
            closed = (np.maximum(hours - self.location, 0) / self.scale) ** (1 / self.power)
        for first, life in enumerate(self.tabulated):
            draws = slice(first, None, len(self.tabulated))
            tabulated = life.hazard(hours[..., draws])
            closed[..., draws] = np.where(self.scale[draws] > 0, closed[..., draws], tabulated)
        return np.where(np.isnan(closed), 0.0, closed)

    def with_trouble(self, extra_rates: Array, ages: Array) -> "SampledDistribution":
        """Where a draw has an extra rate, the unit fails at that and its present rate together."""
        present = np.nan_to_num(self.hazard(ages + 1) - self.hazard(ages))
        is_troubled = extra_rates > 0
        return SampledDistribution(
            np.where(is_troubled, 1 / np.maximum(extra_rates + present, 1e-300), self.scale),
            np.where(is_troubled, 1.0, self.power),
            np.where(is_troubled, 0.0, self.location),
            self.tabulated,
        )


@dataclass(frozen=True, eq=False, repr=False)
class ParameterSamples:
    """Whatever is None is the same in every draw."""

    failure: SampledDistribution | None = None
    repair: SampledDistribution | None = None
    ages: Array | None = None
    age_kept: Array | None = None
    """1 where a repair leaves the unit as old as it was, and 0 where it renews it."""
    chance_factors: Array | None = None
    """Multiplies its chances of failing to start, of a common cause, and of being past mending on board."""
    sound_failure: SampledDistribution | None = None
    """For a unit that may be troubled: its failure law once the cause is found."""

    def when_sound(self) -> "ParameterSamples":
        return replace(self, failure=self.sound_failure or self.failure, sound_failure=None)

    def failure_or(self, life: Life) -> SampledDistribution:
        """Each draw's failure law, which is `life` in all of them unless it varies."""
        return self.failure or SampledDistribution.of(life.without_draws())

    def ages_or(self, age: float) -> Array:
        """Each draw's starting age, which is `age` in all of them unless it varies."""
        return np.full(DRAWS, age) if self.ages is None else self.ages

    def __repr__(self) -> str:
        """Results are remembered by it, so it changes with every value."""
        digest = hashlib.sha256()
        for part in (getattr(self, each.name) for each in fields(self)):
            arrays = (
                [part.scale, part.power, part.location] if isinstance(part, SampledDistribution) else [part]
            )
            digest.update(b"|".join(b"" if array is None else array.tobytes() for array in arrays))
        return f"Spread({digest.hexdigest()[:16]})"


def seeded_rng(*names: str) -> np.random.Generator:
    """Random numbers that depend only on some names, so that an estimate never changes by itself."""
    return np.random.default_rng(list(hashlib.sha256("\n".join(names).encode()).digest()[:16]))


def stratified_uniform(rng: np.random.Generator) -> Array:
    """A number from 0 to 1 for each draw: one from each equal slice, in random order."""
    return np.asarray((rng.permutation(DRAWS) + rng.random(DRAWS)) / DRAWS)


@lru_cache(maxsize=2048)
def lognormal_factors(label: str) -> Array:
    """For a figure that no log has checked: a mean of 1, and within about four times either way."""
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

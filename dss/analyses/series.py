"""A unit as a series system: its parts, each with a life of its own, and the rest of it.

It runs for as long as all of them do, so their survival chances multiply and their failures add up.
Rausand and Høyland (2004), System Reliability Theory.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dss.analyses.failure_rates import TRIALS, FailureRateModel, Failures
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution

_SOON_HOURS = 500.0
_LATER_HOURS = 1500.0
_SHAPES = (0.3, 12.0)
_NEXT_TO_NONE = 1e-12


@dataclass(frozen=True, eq=False)
class PartLife:
    """The life of one part in its position."""

    part: str
    """The part's key."""
    position: int | None
    model: FailureRateModel
    interval: float | None
    """Its own renewal interval in running hours, or None if only the unit's overhaul renews it."""


@dataclass(frozen=True, eq=False)
class Series:
    """How a unit fails. With no parts of their own, `rest` is the whole of it."""

    rest: FailureRateModel
    parts: Sequence[PartLife] = ()

    @property
    def models(self) -> list[FailureRateModel]:
        """All its lives."""
        return [self.rest, *(each.model for each in self.parts)]

    @property
    def failing_parts(self) -> list[PartLife]:
        """The parts that keep failing."""
        return [each for each in self.parts if each.model.trouble and each.model.trouble.keeps_failing]

    @property
    def keeps_failing(self) -> bool:
        """Whether one of its lives probably has a fault that the repairs have not cured."""
        return any(each.trouble and each.trouble.keeps_failing for each in self.models)

    def renewed(self, at_age: float, every: float) -> "Series":
        """The unit under a renewal policy, in running hours. None of its lives runs for longer than that."""

        def under_policy(model: FailureRateModel) -> FailureRateModel:
            return replace(model, policy=replace(model.policy, renew_at_age=at_age, renew_every=every))

        parts = [replace(each, model=under_policy(each.model)) for each in self.parts]
        return Series(under_policy(self.rest), parts)

    def chance_of_failing(self, hours: float) -> Estimate:
        """The chance of a failure within so many running hours."""
        drawn, averaged = np.sum([each.hazards(hours) for each in self.models], axis=0)
        return Estimate.of(-np.expm1(-drawn), float(-np.expm1(-averaged).mean()))

    def long_run_rate(self, overhaul_hours: float) -> Array:
        """The failures a running hour at an overhaul interval. A part with its own interval keeps that."""
        of_parts = [each.model.long_run_rate(each.interval or overhaul_hours) for each in self.parts]
        return np.asarray(self.rest.long_run_rate(overhaul_hours) + sum(of_parts))

    def failures(self, hours: float, overhaul_hours: float | None, trials: int = TRIALS) -> Failures:
        """Plays out so many running hours from the unit's present state."""
        every = [self.rest.failures(hours, overhaul_hours, trials)]
        every += [each.model.failures(hours, each.interval or overhaul_hours, trials) for each in self.parts]
        return Failures(*(np.sum(column, axis=0) for column in zip(*every, strict=True)))

    def as_one_life(self) -> ParameterSamples:
        """The unit without any trouble, as the one power law under minimal repair that the engine takes."""
        as_new = [replace(each, age=np.zeros(DRAWS)) for each in self.models]
        return ParameterSamples(
            failure=_power_law_like(self.models, self.rest.age),
            ages=self.rest.age,
            age_kept=np.ones(DRAWS),
            overhauled_failure=_power_law_like(as_new, np.zeros(DRAWS)),
        )


def _power_law_like(models: Sequence[FailureRateModel], age: Array) -> SampledDistribution:
    """The law that, from an age, has the lives' summed hazard in the coming hours and grows as that does."""

    def gained(start: float) -> Array:
        ends = [
            (each.life.hazard(each.age + start), each.life.hazard(each.age + start + _SOON_HOURS))
            for each in models
        ]
        total = np.nan_to_num(sum(later - earlier for earlier, later in ends), nan=math.inf)
        return np.asarray(np.clip(total, _NEXT_TO_NONE, 1 / _NEXT_TO_NONE))

    soon = gained(0.0)
    midway = age + _SOON_HOURS / 2
    shape = np.clip(1 + np.log(gained(_LATER_HOURS) / soon) / np.log1p(_LATER_HOURS / midway), *_SHAPES)
    end = age + _SOON_HOURS
    scale = end * ((1 - (age / end) ** shape) / soon) ** (1 / shape)
    return SampledDistribution(scale, 1 / shape, np.zeros(DRAWS))

"""A model with every name looked up: what the engine and the analyses work on."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dss.descriptions import Array, State, Variable
from dss.model.duty import Duty, Turns
from dss.model.life import Life
from dss.model.samples import ParameterSamples
from dss.model.schema import Component, Model
from dss.model.structure import Structure

_PRESENT_HOURS = 100.0
"""The running time over which a present failure rate is taken."""


@dataclass(frozen=True)
class MaintenancePolicy:
    """What the repair policies decide for one component."""

    rank: float = 0.0
    age_kept: float = 0.0
    restores_last_run: bool = False
    renew_at_age: float = math.inf
    renew_every: float = math.inf

    @property
    def renews(self) -> bool:
        """Whether there is preventive renewal, by age or by the calendar."""
        return min(self.renew_at_age, self.renew_every) < math.inf


@dataclass(frozen=True)
class Item:
    """One single component."""

    name: str
    written_as: str
    written: Component
    failure: Life | None
    repair: Life | None
    wait: Life | None
    startup: Life | None
    age: float
    maintenance: MaintenancePolicy
    states: Sequence[State] = ()
    samples: ParameterSamples | None = None
    """What is not known about it. Every simulation allows for this."""
    fit_samples: ParameterSamples | None = None
    """The same with what a pinned fit leaves open, for which only the headline risk allows."""
    follows_log: bool = False
    has_logged_age: bool = False
    keeps_failing: bool = False
    duty: Duty = field(default_factory=Duty)

    @property
    def kind(self) -> str:
        """What it is studied with: its type, or its own name if it has none."""
        return self.written.type or self.written_as

    @property
    def is_by_parts(self) -> bool:
        """Whether its failure law stands for the lives of several parts."""
        return bool(self.samples and self.samples.overhauled_failure)

    @property
    def starts_new_unasked(self) -> bool:
        ages = self.failure is not None and self.failure.family.role != "constant-rate"
        is_stated = self.written.age_hours is not None or self.has_logged_age
        return ages and not self.age and not is_stated

    def when_sound(self) -> "Item":
        """Without any trouble that it may have now."""
        samples = self.samples and self.samples.when_sound()
        return replace(self, samples=samples, fit_samples=self.fit_samples and self.fit_samples.when_sound())

    def failing_oftener(self, factor: float) -> "Item":
        """With its present failure rate multiplied for as long as it is not sound."""
        if factor == 1 or not (self.failure and self.samples and self.samples.failure):
            return self
        rates = self.hazard_ahead(_PRESENT_HOURS) / _PRESENT_HOURS
        troubled = self.samples.with_trouble((factor - 1) * np.minimum(rates, 1.0))
        return replace(self, samples=replace(troubled, sound_failure=self.samples.when_sound().failure))

    def out_until(self, hour: float) -> "Item":
        """Out of service until an hour of the mission: 0 is not at all, and infinity is throughout."""
        return replace(self, duty=replace(self.duty, out_until=hour))

    def hazard_ahead(self, hours: float) -> Array:
        """The cumulative hazard of its next running hours, in each posterior draw."""
        assert self.failure
        samples = self.samples or ParameterSamples()
        distributions = samples.failure_or(self.failure)
        ages = samples.ages_or(self.age)
        with np.errstate(invalid="ignore"):
            return np.asarray(
                np.nan_to_num(distributions.hazard(ages + hours) - distributions.hazard(ages), nan=np.inf)
            )

    def chances_of_failing(self, hours: float) -> Array:
        """Within so many running hours, in each posterior draw."""
        assert self.failure
        if not self.samples:
            return np.array([self.failure.cdf(hours, self.age)], dtype=float)
        return np.asarray(-np.expm1(-self.hazard_ahead(hours)))

    def chance_of_failing(self, hours: float) -> float:
        """Within so many running hours, over all that is not known about it."""
        return float(self.chances_of_failing(hours).mean())

    @property
    def mean_outage(self) -> float:
        """Mean hours from failure to service with a free crew and a spare at hand."""
        stages = (self.wait, self.repair, self.startup)
        return sum(stage.mean for stage in stages if stage) if self.repair else math.inf


@dataclass(frozen=True)
class System:
    model: Model
    hours: float
    items: tuple[Item, ...]
    structure: Structure
    common_causes: Mapping[str, tuple[str, ...]]
    variables: tuple[Variable, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    turns: Turns = field(default_factory=dict)

    def with_items(self, change: Callable[[Item], Item]) -> "System":
        return replace(self, items=tuple(map(change, self.items)))

    def all_in_service(self) -> "System":
        """With nothing out of service at the start."""
        return self.with_items(lambda item: item.out_until(0.0))

    def with_fit_uncertainty(self) -> "System":
        """With all that pinned fits leave open, for a simulation to allow for."""
        return self.with_items(lambda item: replace(item, samples=item.fit_samples or item.samples))

    def at_typical_figures(self) -> "System":
        """With one failure model and age for each component, where there are many possible ones."""
        return self.with_items(lambda item: replace(item, samples=None, fit_samples=None))

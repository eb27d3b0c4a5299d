"""A unit's failures over time: a generalised renewal process with virtual age, simulated by Monte Carlo.

With cumulative hazard H and virtual age v, the next failure comes at H^-1(H(v) + E), for an exponential E.
A repair keeps a share of the age: none is renewal, and all is minimal repair, which gives an NHPP.
The expected count is the integrated hazard along each path, which is far steadier than the count itself.
Kijima (1989), Some results for repairable systems with general repair.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dss.descriptions import Array
from dss.fitting.estimate.chains import STAYS_THROUGH_OVERHAUL, TROUBLE_AFTER_REPAIR, trouble_stays
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.pooling import UnitDraws
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution, seeded_rng
from dss.model.system import Item, MaintenancePolicy
from dss.ship.unit_record import UnitKey

TRIALS = 8
"""How many times a period is played out in each draw."""
_RUNAWAY_FACTOR = 10
_RUNAWAY_STEPS = 100
"""Wear has run away in a path with so many failures, and so many times as many as the median path.

Nobody would go on repairing such a unit, so the path ends there.
"""
_STRATIFIED_STEPS = 3
_MOST_STEPS = 600
"""After so many failures and renewals, the rest of a period is taken to go on alike."""


class Failures(NamedTuple):
    """A unit's failures in one period."""

    counts: Array
    """What happened in each trial of each draw."""
    expected: Array
    """The mean in each draw."""


@dataclass(frozen=True, eq=False)
class FailureRateModel:
    """How one unit fails and is renewed. Each array has an entry for each posterior draw."""

    label: str
    """Seeds its random numbers."""
    life: SampledDistribution
    age: Array
    age_kept: Array
    since_overhaul: float | None = None
    policy: MaintenancePolicy = field(default_factory=MaintenancePolicy)
    """Its renewals, in running hours."""
    trouble: UnitDraws | None = None
    """The estimate of a fault that repairs do not cure, if the unit follows the log."""

    @classmethod
    def estimated(cls, label: str, unit: UnitDraws, since_overhaul: float | None) -> "FailureRateModel":
        """The model of a unit by its type's estimate alone."""
        life = SampledDistribution(unit.scale, 1 / unit.shape, np.zeros(DRAWS))
        return cls(
            label, life, unit.age, np.where(unit.repair_renews, 0.0, 1.0), since_overhaul, trouble=unit
        )

    @classmethod
    def of_log(cls, label: str, estimate: TypeEstimate, unit: UnitKey) -> "FailureRateModel":
        """The model of a unit of an estimate, as its record leaves it."""
        return cls.estimated(label, estimate.of_unit(unit), estimate.latest[unit].ends_since_overhaul)

    @classmethod
    def of(cls, label: str, item: Item, hours_per_day: float) -> "FailureRateModel":
        """The model of a system's component, with its repair policies and without any trouble."""
        item = item.when_sound()
        assert item.failure
        samples = item.fit_samples or item.samples or ParameterSamples()
        policy = item.maintenance
        return cls(
            label=label,
            life=samples.failure_or(item.failure),
            age=samples.ages_or(item.age),
            age_kept=np.full(DRAWS, policy.age_kept) if samples.age_kept is None else samples.age_kept,
            policy=replace(policy, renew_every=policy.renew_every * hours_per_day / 24),
        )

    def hazards(self, hours: float) -> tuple[Array, Array]:
        """The cumulative hazard of so many running hours: with trouble as drawn, and averaged over it."""
        hazard = self.life.hazard
        before_renewal = np.clip(self.policy.renew_at_age - self.age, 0, min(hours, self.policy.renew_every))
        period = min(self.policy.renew_at_age, self.policy.renew_every, hours)
        whole_periods, rest = np.divmod(hours - before_renewal, period)
        with np.errstate(invalid="ignore"):
            usual = np.nan_to_num(hazard(self.age + before_renewal) - hazard(self.age), nan=np.inf)
            usual += np.nan_to_num(whole_periods * hazard(np.full(DRAWS, period))) + hazard(rest)
        trouble = self.trouble
        if not trouble:
            return usual, usual
        if_sound = trouble.lingering_rate * hours
        if_troubled = trouble.trouble_rate * hours
        lasts = (1 - trouble.trouble_chance) * np.exp(-if_sound) + trouble.trouble_chance * np.exp(
            -if_troubled
        )
        averaged = -np.log(np.maximum(lasts, 1e-300))
        return usual + np.where(trouble.is_troubled, if_troubled, if_sound), usual + averaged

    def long_run_rate(self, overhaul_hours: float) -> Array:
        """The failures a running hour of a sound unit that is overhauled at this interval."""
        just_overhauled = replace(self, age=np.zeros(DRAWS), trouble=None)
        return just_overhauled.failures(overhaul_hours, None).expected / overhaul_hours

    def failures(self, hours: float, overhaul_hours: float | None, trials: int = TRIALS) -> Failures:
        """Plays out so many running hours from the unit's present state."""
        paths = _Paths(self, hours, overhaul_hours or math.inf, trials)
        while paths.going.size and paths.steps < _MOST_STEPS:
            paths.step()
        stretch = np.ones(paths.left.size)
        stretch[paths.going] = hours / np.maximum(hours - paths.left[paths.going], 1e-9)
        expected = (paths.expected * stretch).reshape(trials, DRAWS).mean(axis=0)
        return Failures(np.round(paths.counts * stretch).astype(np.float32), expected)


class _Paths:
    """Every trial of every draw, advanced together from one failure or renewal to the next."""

    def __init__(self, model: FailureRateModel, hours: float, interval: float, trials: int) -> None:
        self.model = model
        self.interval = interval
        self.trials = trials
        self.steps = 0
        self.runaway = _RUNAWAY_STEPS
        self.rng = seeded_rng(model.label, "ahead")
        self.draw = np.tile(np.arange(DRAWS), trials)
        size = self.draw.size
        self.going = np.arange(size if hours > 0 else 0)
        self.left = np.full(size, float(hours))
        self.age = model.age[self.draw]
        self.repaired_at_age = self.age.copy()
        since = self.age if model.since_overhaul is None else np.full(size, model.since_overhaul)
        # One that is overdue already is taken to be overhauled soon.
        self.to_overhaul = np.maximum(interval - since, min(0.05 * interval, 500))
        self.to_renewal = np.full(size, model.policy.renew_every)
        self.counts = np.zeros(size)
        self.expected = np.zeros(size)
        self.trouble_rate = np.zeros(size)
        self.streak = np.zeros(size)
        if model.trouble:
            is_troubled = self.rng.random(size) < model.trouble.trouble_chance[self.draw]
            self.trouble_rate = is_troubled * model.trouble.trouble_rate[self.draw]
            self.streak = model.trouble.streak[self.draw].astype(float)

    def _exponentials(self) -> Array:
        """An exponential for each path. The first few are stratified, and common to all of a unit's runs."""
        self.steps += 1
        if self.steps > _STRATIFIED_STEPS:
            return self.rng.exponential(size=self.going.size)
        rng = seeded_rng(self.model.label, f"step {self.steps}")
        strata = (np.arange(self.trials)[:, None] + rng.integers(self.trials, size=DRAWS)) % self.trials
        uniforms = (strata.ravel() + rng.random(self.draw.size)) / self.trials
        return np.asarray(-np.log1p(-uniforms[self.going]))

    def step(self) -> None:
        """Takes each path to its next failure, its next renewal or its end."""
        going = self.going
        life = self.model.life
        draw = self.draw[going]
        age = self.age[going]
        trouble_rate = self.trouble_rate[going]
        budget = self._exponentials()
        with np.errstate(all="ignore"):
            reached = life.hazard(age, draw)
            by_wear = np.fmax(life.age_at(reached + budget, draw) - age, 0)
            by_trouble = self.rng.exponential(size=going.size) / trouble_rate
            by_age = np.maximum(self.model.policy.renew_at_age - age, 0)
            planned = np.minimum.reduce([self.to_overhaul[going], self.to_renewal[going], by_age])
            run = np.minimum.reduce([by_wear, by_trouble, planned, self.left[going]])
            worn = np.where(run < by_wear, life.hazard(age + run, draw) - reached, budget)
        self.expected[going] += worn + trouble_rate * run
        if 2 * going.size > self.draw.size:  # most paths are still going
            self.runaway = max(_RUNAWAY_STEPS, _RUNAWAY_FACTOR * self.steps)
        goes_on = (run < self.left[going]) & (self.counts[going] < self.runaway)
        self.going = going[goes_on]
        self._renew(run[goes_on], fails=(run < planned)[goes_on])

    def _renew(self, run: Array, fails: Array) -> None:
        going = self.going
        model = self.model
        draw = self.draw[going]
        self.counts[going] += fails
        self.left[going] -= run
        for to_go, period in ((self.to_overhaul, self.interval), (self.to_renewal, model.policy.renew_every)):
            to_go[going] = np.where(run < to_go[going], to_go[going] - run, period)
        untouched = self.repaired_at_age[going] * model.policy.restores_last_run
        repaired = untouched + model.age_kept[draw] * (self.age[going] + run - untouched)
        self.age[going] = self.repaired_at_age[going] = np.where(fails, repaired, 0.0)
        if model.trouble:
            was_troubled = self.trouble_rate[going] > 0
            # Only a logged streak counts. One that grew here would feed on itself, and inflate the mean.
            self.streak[going] *= was_troubled
            stays = trouble_stays(self.streak[going]) * np.where(fails, 1, STAYS_THROUGH_OVERHAUL)
            chance = np.where(was_troubled, stays, TROUBLE_AFTER_REPAIR * fails)
            self.trouble_rate[going] = (self.rng.random(going.size) < chance) * model.trouble.trouble_rate[
                draw
            ]

"""The likelihood of a unit's record under a Weibull hazard with a hidden state, by the forward algorithm.

At age t, h(t) = rate * shape * (t / pivot)^(shape - 1), and L = prod(h at failures) exp(-integral of h),
summed over unknown ages and states. A repair may leave the unit troubled, which adds TROUBLE_FACTOR * rate
until a repair or an overhaul reaches the cause. Running on without a failure shows that it is not.
Rabiner (1989), A tutorial on hidden Markov models and selected applications in speech recognition.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from dss.descriptions import Array
from dss.fitting.history import Ages, Span, Step

TROUBLE_AFTER_REPAIR = 0.04
_TROUBLE_STAYS = 0.6
_STAYS_WORTH = 2.5
"""How many repairs that assumption counts for, against a unit's own run of repairs that did not cure it."""
_LONGEST_STREAK = 4
"""A longer run counts for no more. Otherwise a busy unit's whole life would pass for one run of trouble."""
STAYS_THROUGH_OVERHAUL = 0.5
"""The chance that trouble outlasts an overhaul, as a share of that for a repair."""
TROUBLE_FACTOR = 25.0
"""A troubled unit's extra failure rate, as a multiple of its usual one."""
_MANY_FAILURES = 50
_BUSY_TICKS = 5
"""A unit is busy if its failures are, on average, fewer than so many ticks of its clock apart."""
_SHARE_OF_A_GAP = 0.02
_AGES_TRIED = 12
_AGE_EDGES = np.linspace(0, 1, _AGES_TRIED + 1) ** 2
_AGE_WIDTHS = np.diff(_AGE_EDGES)
_TINY = 1e-300
_LEAST_LOG_AGE = -100.0


@dataclass(frozen=True)
class Chain:
    """One unit's unbroken running, as steps from each failure or overhaul to the next."""

    steps: Sequence[Step] = ()
    since_renewal: float | None = None
    """The running hours since its last renewal, at its start and if known, as is `since_overhaul`."""
    since_overhaul: float | None = None
    opens_with_failure: bool = False
    counter: float = 0.0
    """The hour counter at its start, or 0 if it has none."""
    resolution: float = 1.0

    @classmethod
    def of(cls, span: Span) -> "Chain":
        """The chain of a span of observation."""
        opens_with_failure = span.marks[0].event == "failure"
        return cls(span.steps, span.age, span.since_overhaul, opens_with_failure, span.start, span.resolution)

    def latest_share(self, share: float) -> "Chain":
        """The chain's end, cut at a share of its running hours so that no failure decides where."""
        to_skip = (1 - share) * self.hours
        counter = self.counter + to_skip
        ages = Ages(self.counter, self.since_renewal, self.since_overhaul)
        for place, step in enumerate(self.steps):
            run = min(step.hours, to_skip)
            ages.run(run)
            if step.hours > to_skip:
                steps = [Step(step.hours - run, step.ends_in), *self.steps[place + 1 :]]
                return Chain(steps, ages.since_renewal, ages.since_overhaul, False, counter, self.resolution)
            to_skip -= run
            ages.undergo(step.ends_in)
        return self

    @cached_property
    def is_busy(self) -> bool:
        """Whether it fails so often that several failures in one tick of its clock are mere chance."""
        failures = self.failures
        return failures >= _MANY_FAILURES and 0 < self.hours < failures * _BUSY_TICKS * self.resolution

    @property
    def moment(self) -> float:
        """The hours within which two failures are at once."""
        half = self.resolution / 2
        return min(half, _SHARE_OF_A_GAP * self.hours / self.failures) if self.is_busy else half

    @property
    def trouble_factor(self) -> float:
        """A busy unit has no state of trouble, as its clock could not show a quicker run of failures."""
        return 0.0 if self.is_busy else TROUBLE_FACTOR

    def without_ties(self) -> "Chain":
        """The chain with the failures of one moment as one. It keeps all its running hours."""
        at_once = self.moment
        steps: list[Step] = []
        carried = 0.0
        follows_failure = self.opens_with_failure
        for step in self.steps:
            if follows_failure and step.ends_in == "failure" and step.hours <= at_once:
                carried += step.hours
            else:
                steps.append(Step(step.hours + carried, step.ends_in) if carried else step)
                carried = 0.0
            follows_failure = step.ends_in == "failure"
        return replace(self, steps=steps)

    @property
    def failures(self) -> int:
        """How many steps ended in a failure."""
        return sum(step.ends_in == "failure" for step in self.steps)

    @property
    def hours(self) -> float:
        """The running hours of all its steps."""
        return sum(step.hours for step in self.steps)

    @property
    def ends_since_overhaul(self) -> float | None:
        """The running hours from the last overhaul to its end, if known."""
        if self.overhauls_at:
            return self.hours - self.overhauls_at[-1]
        return None if self.since_overhaul is None else self.since_overhaul + self.hours

    @property
    def overhauls_at(self) -> list[float]:
        """The running hours from its start to each overhaul."""
        ends = accumulate(step.hours for step in self.steps)
        return [float(end) for end, step in zip(ends, self.steps, strict=True) if step.ends_in == "overhaul"]


@dataclass(frozen=True)
class Habits:
    """What a type's units have in common, from which an unknown age is guessed."""

    overhaul_hours: float | None
    """The usual interval between overhauls, if the type has them and that can be told."""
    usual_counter: float
    service_hours: float
    """How long such a unit may be expected to run, if it is never overhauled."""


@dataclass(frozen=True)
class Hazard:
    """A Weibull hazard. Its arrays broadcast: a grid for the likelihood, and one entry a draw afterwards."""

    shape: Array
    rate: Array
    """The mean failure rate from new up to the pivot, which hardly depends on the shape."""
    pivot: float
    repair_renews: bool

    def between(self, earlier: Array, later: Array) -> Array:
        """The failures to be expected between two ages."""
        powers = self._power(later, self.shape) - self._power(earlier, self.shape)
        return np.asarray(self.rate * self.pivot * powers)

    def at(self, age: Array) -> Array:
        """The failure rate at an age."""
        return np.asarray(self.rate * self.shape * self._power(age, self.shape - 1))

    def _power(self, age: Array, exponent: Array) -> Array:
        """(age / pivot) ** exponent, several times faster than `**` for few ages and many exponents."""
        return np.asarray(np.exp(exponent * np.log(age / self.pivot + _TINY).clip(_LEAST_LOG_AGE)))


def trouble_stays(streak: Array) -> Array:
    """The chance that one more repair fails to cure a troubled unit."""
    counted = np.minimum(streak, _LONGEST_STREAK)
    return np.asarray((_TROUBLE_STAYS * _STAYS_WORTH + counted) / (_STAYS_WORTH + counted))


def _since_overhaul(chain: Chain, habits: Habits) -> tuple[Array, Array]:
    """The ages that a unit may have had at a chain's start, and their chances, if a repair does not renew."""
    if chain.since_overhaul is not None:
        return np.array([chain.since_overhaul]), np.ones(1)
    interval = habits.overhaul_hours
    ran = chain.overhauls_at[0] if chain.overhauls_at else chain.hours
    oldest = (
        max(1.15 * interval - ran, 0.15 * interval) if interval else chain.counter or habits.usual_counter
    )
    ages = oldest * (_AGE_EDGES[1:] - _AGE_WIDTHS / 2)
    chances = _AGE_WIDTHS
    if interval and chain.overhauls_at:  # it was probably about due when it was overhauled
        near_due = chances * np.exp(-0.5 * ((ages + ran - interval) / (0.15 * interval)) ** 2) + _TINY
        chances = 0.1 * chances + 0.9 * near_due / near_due.sum()
    elif not interval and chain.counter:  # as likely as not, it has never been overhauled
        chances = chances / 2
        chances[-1] += 0.5
    return ages, chances


def _start(chain: Chain, habits: Habits, hazard: Hazard) -> tuple[Array, Array]:
    """The ages at a chain's start and their chances, shaped to broadcast against the hazard."""
    spread = (-1, *[1] * np.broadcast(hazard.shape, hazard.rate).ndim)
    if hazard.repair_renews and chain.since_renewal is not None:
        return np.reshape(chain.since_renewal, spread), np.ones(1).reshape(spread)
    ages, chances = _since_overhaul(chain, habits)
    if not hazard.repair_renews or len(ages) == 1:
        return ages.reshape(spread), chances.reshape(spread)
    # It has lasted to its age either since the overhaul, or since a repair that came after that.
    widths = _AGE_WIDTHS * ages[-1]
    overhauled_earlier = 1 - np.cumsum(chances) + chances / 2
    renewals = chances.reshape(spread) + hazard.rate * (widths * overhauled_earlier).reshape(spread)
    lived = hazard.between(np.zeros(1), ages.reshape(spread))
    weights = renewals * np.exp(lived[0] - lived) + _TINY
    return ages.reshape(spread), weights / weights.sum(axis=0)


class ForwardFilter:
    """Goes through a chain's steps, summing over the ages and states that the unit may be in.

    The first axis of `ages`, `sound` and `troubled` goes over those ages.
    """

    def __init__(self, chain: Chain, habits: Habits, hazard: Hazard) -> None:
        self._hazard = hazard
        self._trouble_rate = chain.trouble_factor * hazard.rate
        self._moment = chain.moment
        size = np.broadcast(hazard.shape, hazard.rate).shape
        self.ages, chances = _start(chain, habits, hazard)
        self.sound = np.broadcast_to(chances, (len(self.ages), *size))
        self.troubled: Array | None = None
        """The chance of each age and being troubled, beside `sound`. None before any repair, for speed."""
        self.streak = np.zeros(size)
        """How many repairs in a row have probably failed to cure it."""
        self.log_likelihood = np.zeros(size)
        if chain.opens_with_failure:
            self.troubled = self.sound * TROUBLE_AFTER_REPAIR
            self.sound = self.sound - self.troubled
        for step in chain.steps:
            self._take(step)

    def _take(self, step: Step) -> None:
        self._run(step.hours)
        if step.ends_in == "failure":
            self._fail()
        if step.ends_in == "overhaul":
            self._overhaul()
        if step.ends_in == "overhaul" or (step.ends_in == "failure" and self._hazard.repair_renews):
            self._renew()
        self._normalise()

    def _run(self, hours: float) -> None:
        gained = self._hazard.between(self.ages, self.ages + hours)
        least = gained.min(axis=0)  # taken out first, so that nothing underflows
        self.log_likelihood -= least
        self.ages = self.ages + hours
        survives = np.exp(least - gained) if len(self.ages) > 1 else 1.0
        self.sound = self.sound * survives
        if self.troubled is not None:
            self.troubled = self.troubled * survives * np.exp(-self._trouble_rate * hours)

    def _fail(self) -> None:
        usual = self._hazard.at(np.maximum(self.ages, self._moment))
        was_sound = self.sound * usual
        troubled = TROUBLE_AFTER_REPAIR * was_sound
        either = was_sound
        if self.troubled is not None:
            was_troubled = self.troubled * (usual + self._trouble_rate)
            either = was_sound + was_troubled
            self.streak = (self.streak + 1) * was_troubled.sum(axis=0) / (either.sum(axis=0) + _TINY)
            troubled += trouble_stays(self.streak) * was_troubled
        self.troubled = troubled
        self.sound = either - troubled

    def _overhaul(self) -> None:
        if self.troubled is not None:
            cured = self.troubled * (1 - STAYS_THROUGH_OVERHAUL * trouble_stays(self.streak))
            self.sound = self.sound + cured
            self.troubled = self.troubled - cured

    def _renew(self) -> None:
        self.ages = np.zeros_like(self.ages[:1])
        self.sound = self.sound.sum(axis=0, keepdims=True)
        if self.troubled is not None:
            self.troubled = self.troubled.sum(axis=0, keepdims=True)

    def _normalise(self) -> None:
        self.sound += _TINY
        total = self.sound.sum(axis=0) + self.trouble_chance
        self.log_likelihood += np.log(total)
        self.sound /= total
        if self.troubled is not None:
            self.troubled /= total

    @property
    def trouble_chance(self) -> Array | float:
        """The chance that the unit now has a fault that its repairs have not cured."""
        return 0.0 if self.troubled is None else np.asarray(self.troubled.sum(axis=0))

    @property
    def age_chances(self) -> Array:
        """The chance of each of `ages`."""
        return self.sound if self.troubled is None else self.sound + self.troubled

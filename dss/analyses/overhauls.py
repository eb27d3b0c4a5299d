"""Follows a duty unit and its spare along a route, for many minimum reliabilities at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array, OverhaulPolicy
from dss.errors import blaming
from dss.model.life import Life, integrate
from dss.model.schema import Overhauled
from dss.model.timeline import Call, Timeline

Index = NDArray[np.int64]


@dataclass(frozen=True)
class Pair:
    """A duty unit of a known age, and a spare as new."""

    name: str
    written: Overhauled
    life: Life
    age: float
    timeline: Timeline
    keeps_age: bool = False
    """Whether repairs have left the duty unit as old as it was, however many there have been."""

    @cached_property
    def spent(self) -> float:
        """The cumulative hazard that the duty unit has behind it, which repairs have already answered."""
        return float(self.life.hazard(self.age)) if self.keeps_age else 0.0

    @cached_property
    def first_life(self) -> tuple[Array, Array]:
        """Running hours from the start, and the integral of the duty unit's chance of having failed."""
        runs = np.linspace(0, self.marks[-1] + 1, 8001)
        areas = integrate(lambda run: self.life.cdf(run, self.age), runs[:-1], runs[1:])
        return runs, np.append(0.0, np.cumsum(areas))

    @cached_property
    def workshops(self) -> list[Call]:
        return self.timeline.workshops(self.written.overhaul_hours)

    @cached_property
    def marks(self) -> Array:
        """Running hours at the start, at each workshop, and at the end."""
        return self.timeline.running(
            self.written.runs, [0, *(c.arrives for c in self.workshops), self.timeline.end]
        )

    @cached_property
    def curves(self) -> tuple[Array, Array, Array]:
        """Ages, cumulative hazards and integrals of the cdf, as a table because every stop reads them."""
        oldest = self.age + self.marks[-1] + 1
        ages = np.unique(
            [*np.linspace(0, oldest, 4001), *self.life.age_at(np.geomspace(1e-5, 8, 4001)).clip(0, oldest)]
        )
        return ages, np.minimum(self.life.hazard(ages), 700), self.life.cdf_area(ages)

    def ceiling(self, overhauls: Array) -> Array:
        """The reliability that a unit starts from after so many overhauls."""
        return np.maximum(1 - self.written.loss_per_overhaul * overhauls, 1e-9)

    def age_limit(self, minimum: Array, overhauls: Array, spent: float) -> Array:
        ages, hazards, _ = self.curves
        allowed = np.log(self.ceiling(overhauls) / minimum) + spent
        return np.asarray(np.interp(allowed, hazards, ages, left=0.0, right=np.inf))


class Walk:
    """Each array has one entry for each of the limits tried."""

    def __init__(
        self, pair: Pair, policy: OverhaulPolicy, size: int, limit_for: Callable[[Index, Array, float], Array]
    ) -> None:
        self.pair = pair
        self._limit_for = limit_for
        self.overhauls, self.waiting, self.unreliable, self.failures = np.zeros((4, size))
        self._duty_overhauls, self._spare_overhauls, self._began = np.zeros((3, size))
        self._start_age = np.full(size, pair.age)
        self._ends = limit_for(np.arange(size), self._duty_overhauls, pair.spent) - pair.age
        self.passes_minimum = np.zeros(size, dtype=bool)
        self.signature = np.zeros(size, dtype=np.int64)
        """Equal for two limits when their overhauls fall at the same calls."""
        self.stops: list[int] = []
        self.changes: list[tuple[float, float]] = [(0.0, 0.0)]
        """For the first limit only, like `stops`: the running hours and overhauls at each change of duty."""
        with blaming(f"the overhaul policy '{policy.name}'"):
            self._sail(policy)

    def _close_life(self, which: Index, at: Array | float) -> None:
        ages, hazards, areas = self.pair.curves
        first = self._start_age[which]
        run = at - self._began[which]
        ceiling = self.pair.ceiling(self._duty_overhauls[which])
        failed_hours = np.interp(first + run, ages, areas) - np.interp(first, ages, areas)
        if self.pair.spent:
            failed_hours = np.where(first > 0, np.interp(run, *self.pair.first_life), failed_hours)
        self.unreliable[which] += run * (1 - ceiling) + ceiling * failed_hours
        self.failures[which] += np.interp(first + run, ages, hazards) - np.interp(first, ages, hazards)

    def _change_over(self, which: Index, at: Array | float) -> None:
        """The spare takes the duty, and the worn unit will be the next spare, one overhaul older."""
        if not which.size:
            return
        self._close_life(which, at)
        fresh = self._spare_overhauls[which]
        self._spare_overhauls[which] = self._duty_overhauls[which] + 1
        self._duty_overhauls[which] = fresh
        self._began[which] = at
        self._start_age[which] = 0.0
        self._ends[which] = at + self._limit_for(which, fresh, 0.0)
        if which[0] == 0:
            self.changes.append((float(self._began[0]), float(fresh[0])))

    def _overhaul(self, which: Index, stop: int, cause: int) -> None:
        self.overhauls[which] += 1
        self.signature[which] = self.signature[which] * 1_000_003 + 2 * stop + cause + 1
        if which.size and which[0] == 0:
            self.stops.append(stop)

    def _sail(self, policy: OverhaulPolicy) -> None:
        marks = self.pair.marks.tolist()
        for stop, here in enumerate(marks[1:]):
            is_workshop = stop < len(marks) - 2
            if (worn := np.flatnonzero(self._ends < here)).size:
                # A unit that cannot reach even the first workshop gives way to its spare at the start.
                if policy.may_wait or (stop == 0 and self.pair.age > 0):
                    at = np.maximum(self._ends[worn], marks[stop]) if policy.may_wait else np.zeros(worn.size)
                    self.waiting[worn] += (here - at) * policy.may_wait
                    self._change_over(worn, at)
                    if is_workshop:
                        self._overhaul(worn, stop, 0)
                    else:
                        self.signature[worn] += 7
                self.passes_minimum |= self._ends < here
            if is_workshop:
                left = self._ends - here
                due = policy.overhaul_now(left, marks[stop + 2] - here) | (left <= 0)
                if (chosen := np.flatnonzero(due)).size:
                    chosen = chosen[
                        self._start_age[chosen] + here > self._began[chosen]
                    ]  # not one that has never run
                    self._change_over(chosen, here)
                    self._overhaul(chosen, stop, 1)
        self._close_life(np.arange(len(self.overhauls)), marks[-1])
        self.signature += self.passes_minimum * 3

    def quantities(self) -> dict[str, Array | float]:
        written = self.pair.written
        return {
            "running_hours": float(self.pair.marks[-1]),
            "unreliable_hours": self.unreliable,
            "overhauls": self.overhauls,
            "overhaul_hours": self.overhauls * written.overhaul_hours,
            "waiting_hours": self.waiting,
            "expected_failures": self.failures,
            **{key: getattr(written, key) for key in ("motor_kw", "pumping_kw", "wear")},
        }


def walk_to_minimum(pair: Pair, policy: OverhaulPolicy, minimums: Array) -> Walk:
    return Walk(
        pair,
        policy,
        len(minimums),
        lambda which, overhauls, spent: pair.age_limit(minimums[which], overhauls, spent),
    )


def walk_to_schedule(pair: Pair, hours: float) -> Walk:
    """Overhaul at the last workshop before each so many running hours."""
    schedule = OverhaulPolicy(
        name="present schedule", overhaul_now=lambda left, gap: left < gap, may_wait=False
    )
    return Walk(pair, schedule, 1, lambda which, overhauls, spent: np.full(len(which), hours))

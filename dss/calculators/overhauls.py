"""Reliability-threshold overhauls of a duty unit and its spare along a route, for many thresholds at once.

After n overhauls R(t) = (1 - n * loss) exp(-H(t)), so the age limit is H^-1(ln((1 - n * loss) / minimum)).
On age-based policies: Jardine and Tsang (2013), Maintenance, Replacement, and Reliability.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array, OverhaulPolicy
from dss.errors import blaming
from dss.model.life import Life, integrate
from dss.model.schema import Overhauled
from dss.model.timeline import Call, Timeline

Index = NDArray[np.int64]
LimitFor = Callable[[Index, Array, float], Array]
"""The age allowed, for some of the limits, after so many overhauls and with so much hazard already spent."""


class Table(NamedTuple):
    """A curve, read between its points."""

    places: Array
    values: Array

    def at(self, places: Array) -> Array:
        return np.asarray(np.interp(places, self.places, self.values))

    def gain(self, start: Array, run: Array) -> Array:
        """How much it rises over a run from a start."""
        return self.at(start + run) - self.at(start)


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
    def first_life(self) -> Table:
        """The integral of the duty unit's chance of having failed, by running hours from the start."""
        runs = np.linspace(0, self.marks[-1] + 1, 8001)
        areas = integrate(lambda run: self.life.cdf(run, self.age), runs[:-1], runs[1:])
        return Table(runs, np.append(0.0, np.cumsum(areas)))

    @cached_property
    def workshops(self) -> list[Call]:
        """The calls at which it could be overhauled."""
        return self.timeline.workshops(self.written.overhaul_hours)

    @cached_property
    def marks(self) -> Array:
        """Running hours at the start, at each workshop, and at the end."""
        return self.timeline.running(
            self.written.runs, [0, *(c.arrives for c in self.workshops), self.timeline.end]
        )

    @cached_property
    def _ages(self) -> Array:
        """The points of the tables below, which are worked out once because every stop reads them."""
        oldest = self.age + self.marks[-1] + 1
        by_hours = np.linspace(0, oldest, 4001)
        by_hazard = self.life.age_at(np.geomspace(1e-5, 8, 4001)).clip(0, oldest)
        return np.unique(np.concatenate([by_hours, by_hazard]))

    @cached_property
    def hazard(self) -> Table:
        """The cumulative hazard, by age."""
        return Table(self._ages, np.minimum(self.life.hazard(self._ages), 700))

    @cached_property
    def failed_hours(self) -> Table:
        """The integral of the chance of having failed, by age."""
        return Table(self._ages, self.life.cdf_area(self._ages))

    def ceiling(self, overhauls: Array) -> Array:
        """The reliability that a unit starts from after so many overhauls."""
        return np.maximum(1 - self.written.loss_per_overhaul * overhauls, 1e-9)

    def age_limit(self, minimum: Array, overhauls: Array, spent: float) -> Array:
        """The age at which the reliability falls to the minimum."""
        allowed = np.log(self.ceiling(overhauls) / minimum) + spent
        return np.asarray(np.interp(allowed, self.hazard.values, self.hazard.places, left=0.0, right=np.inf))


class Walk:
    """A pair taken along its route under one policy. Each array has an entry for each of the limits tried."""

    def __init__(self, pair: Pair, policy: OverhaulPolicy, size: int, limit_for: LimitFor) -> None:
        self.pair = pair
        self._limit_for = limit_for
        self.overhauls = np.zeros(size)
        self.waiting = np.zeros(size)
        """Running hours with no spare, while a worn unit waits for a workshop."""
        self.unreliable = np.zeros(size)
        """Running hours, each weighed by the chance that the duty unit has failed by then."""
        self.failures = np.zeros(size)
        self._duty_overhauls = np.zeros(size)
        self._spare_overhauls = np.zeros(size)
        self._start_age = np.full(size, pair.age)
        # The running hours at which the duty unit took over, and at which it will reach its limit.
        self._began = np.zeros(size)
        self._ends = limit_for(np.arange(size), self._duty_overhauls, pair.spent) - pair.age
        self.passes_minimum = np.zeros(size, dtype=bool)
        self.signature = np.zeros(size, dtype=np.int64)
        """A hash of the plan, equal for two limits when their overhauls fall at the same calls."""
        self.stops: list[int] = []
        self.changes: list[tuple[float, float]] = [(0.0, 0.0)]
        """The running hours and overhauls at each change of duty. Like `stops`, for the first limit only."""
        with blaming(f"the overhaul policy '{policy.name}'"):
            self._sail(policy)

    def _close_life(self, which: Index, at: Array | float) -> None:
        """Adds up the duty unit's turn, which ends at these running hours."""
        first = self._start_age[which]
        run = at - self._began[which]
        ceiling = self.pair.ceiling(self._duty_overhauls[which])
        failed_hours = self.pair.failed_hours.gain(first, run)
        if self.pair.spent:
            failed_hours = np.where(first > 0, self.pair.first_life.at(run), failed_hours)
        self.unreliable[which] += run * (1 - ceiling) + ceiling * failed_hours
        self.failures[which] += self.pair.hazard.gain(first, run)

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

    def _overhaul(self, which: Index, stop: int, is_planned: bool) -> None:
        self.overhauls[which] += 1
        self.signature[which] = self.signature[which] * 1_000_003 + 2 * stop + is_planned + 1
        if which.size and which[0] == 0:
            self.stops.append(stop)

    def _wear_out(self, worn: Index, policy: OverhaulPolicy, stop: int, is_workshop: bool) -> None:
        """Changes over the units that reach their limit on the way to a stop."""
        marks = self.pair.marks
        if policy.may_wait:
            at = np.maximum(self._ends[worn], marks[stop])
            self.waiting[worn] += marks[stop + 1] - at
        elif stop == 0 and self.pair.age > 0:
            at = np.zeros(worn.size)  # it cannot reach even the first workshop, so its spare sails
        else:
            return
        self._change_over(worn, at)
        if is_workshop:
            self._overhaul(worn, stop, is_planned=False)
        else:
            self.signature[worn] += 7

    def _call_at_workshop(self, policy: OverhaulPolicy, stop: int, here: float, following: float) -> None:
        left = self._ends - here
        due = np.flatnonzero(policy.overhaul_now(left, following - here) | (left <= 0))
        if not due.size:
            return
        has_run = self._start_age[due] + here > self._began[due]
        self._change_over(due[has_run], here)
        self._overhaul(due[has_run], stop, is_planned=True)

    def _sail(self, policy: OverhaulPolicy) -> None:
        marks = self.pair.marks.tolist()
        for stop, here in enumerate(marks[1:]):
            is_workshop = stop < len(marks) - 2
            worn = np.flatnonzero(self._ends < here)
            if worn.size:
                self._wear_out(worn, policy, stop, is_workshop)
                self.passes_minimum |= self._ends < here
            if is_workshop:
                self._call_at_workshop(policy, stop, here, following=marks[stop + 2])
        self._close_life(np.arange(len(self.overhauls)), marks[-1])
        self.signature += self.passes_minimum * 3

    def quantities(self) -> dict[str, Array | float]:
        """What the cost models price."""
        written = self.pair.written
        return {
            "running_hours": float(self.pair.marks[-1]),
            "unreliable_hours": self.unreliable,
            "overhauls": self.overhauls,
            "overhaul_hours": self.overhauls * written.overhaul_hours,
            "waiting_hours": self.waiting,
            "expected_failures": self.failures,
            "motor_kw": written.motor_kw,
            "pumping_kw": written.pumping_kw,
            "wear": written.wear,
        }


def walk_to_minimum(pair: Pair, policy: OverhaulPolicy, minimums: Array) -> Walk:
    """Walks the route with each unit's limit at the age where its reliability falls to the minimum."""

    def limit_for(which: Index, overhauls: Array, spent: float) -> Array:
        return pair.age_limit(minimums[which], overhauls, spent)

    return Walk(pair, policy, len(minimums), limit_for)


def walk_to_schedule(pair: Pair, hours: float) -> Walk:
    """Walks the route with an overhaul at the last workshop before each so many running hours."""

    def limit_for(which: Index, overhauls: Array, spent: float) -> Array:
        return np.full(len(which), hours)

    schedule = OverhaulPolicy(
        name="present schedule", overhaul_now=lambda left, gap: left < gap, may_wait=False
    )
    return Walk(pair, schedule, 1, limit_for)

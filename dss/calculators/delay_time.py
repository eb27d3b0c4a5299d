"""The delay-time model: how many breakdowns slip between inspections held every T hours.

With defects at rate k and delays of distribution F, a round has N(T) = k times the integral of F from 0 to T.
Christer and Waller (1984), Delay time models of industrial inspection maintenance problems.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dss.descriptions import Array
from dss.engine.program import Draft
from dss.engine.running import Run, announcing_compile
from dss.errors import InputError
from dss.estimate import Estimate
from dss.model.life import Life

NEVER = 1e12
_BATCHES = 20
_T95 = 2.093  # Student's t for 20 batches


class Simulated(NamedTuple):
    """Rates for each running hour. That of breakdowns has an interval, from batch means."""

    defects: float
    breakdowns: Estimate


@dataclass(frozen=True)
class Defects:
    """How defects arise, turn into breakdowns, and are found. `rate` is for each running hour."""

    rate: float
    delay: Life
    inspection_hours: float
    breakdown_hours: float
    detection: float = 1.0
    retries: bool = True
    rate_after_mending: float = 1.0
    growth_per_hour: float = 0.0
    overhaul_every_hours: float = NEVER
    source: str = ""
    draws: tuple[Mapping[str, float], ...] = field(default=(), repr=False)
    bounds: Mapping[str, Estimate] = field(default_factory=dict)
    """The ranges of the inputs that were fitted to the log."""
    notes: tuple[str, ...] = ()

    @property
    def needs_simulation(self) -> bool:
        """Whether the defect rate changes, in which case there is no formula."""
        return self.rate_after_mending != 1 or self.growth_per_hour > 0

    def share_breaking_down(self, intervals: Array) -> Array:
        """The share of defects that break down, at a steady rate. It is exact for any delay."""
        missed = 1 - self.detection
        if not missed or not self.retries:
            return np.asarray(self.detection * self.delay.cdf_area(intervals) / intervals + missed)
        looks = np.arange(math.ceil(math.log(1e-7) / math.log(missed)) + 1)
        areas = np.diff(self.delay.cdf_area(intervals[:, None] * looks))
        return np.asarray(areas @ (self.detection * missed ** looks[:-1]) / intervals + missed ** looks[-1])

    def simulate(self, interval: float, defects: int, run: Run) -> Simulated:
        """Follows so many defects, with inspections at this interval."""
        from dss.engine.kernel.defects import SETTINGS, run_defects  # most inspections need no Numba

        draft = Draft()
        draft.law(self.delay)
        overhaul = self.overhaul_every_hours if self.growth_per_hour else math.inf
        given = (
            self.rate,
            self.growth_per_hour,
            overhaul,
            self.rate_after_mending,
            self.detection,
            self.retries,
            interval,
        )
        batches = np.empty((_BATCHES, 2))
        if self.rate * overhaul < 1e-3:
            raise InputError(
                "defects are over a thousand times rarer than overhauls. Remove the rate's growth."
            )
        with announcing_compile(run):
            memory = draft.finish().load(run.seed)
            room_for_open_defects = np.empty((4096, 2))
            settings = np.array([given], SETTINGS)
            if not run_defects(memory, settings, defects // _BATCHES, room_for_open_defects, batches):
                raise InputError(
                    "thousands of defects would be present at once. Check the defect rate and the delay."
                )
        hours, breakdowns = batches.sum(axis=0)
        rate = breakdowns / hours
        margin = _T95 * np.std(batches[:, 1] - rate * batches[:, 0], ddof=1) * math.sqrt(_BATCHES) / hours
        breaking_down = Estimate(float(rate), float(max(rate - margin, 0)), float(rate + margin))
        return Simulated(float(defects / hours), breaking_down)


@dataclass(frozen=True)
class Correction:
    """Simulated rates over the steady-rate ones, by interval. It varies slowly, so it smooths well."""

    log_intervals: Array = field(default_factory=lambda: np.zeros(1))
    defects: Array = field(default_factory=lambda: np.ones(1))
    breakdowns: Array = field(default_factory=lambda: np.ones(1))

    def rates(self, plan: Defects, intervals: Array) -> tuple[Array, Array]:
        """The corrected rates of defects and of breakdowns for each running hour, at these intervals."""
        defects = np.interp(np.log(intervals), self.log_intervals, self.defects)
        breakdowns = np.interp(np.log(intervals), self.log_intervals, self.breakdowns)
        return plan.rate * defects, plan.rate * breakdowns * plan.share_breaking_down(intervals)

    @classmethod
    def simulated(cls, plan: Defects, intervals: Array, defects: int, run: Run) -> "Correction":
        """The correction from runs of so many defects, at each of these intervals."""
        found = [plan.simulate(interval, defects, run) for interval in intervals]
        arising = np.array([each.defects for each in found]) / plan.rate
        steady = plan.rate * plan.share_breaking_down(intervals)
        sharp = np.array([each.breakdowns.relative_width < 0.1 for each in found]) & (steady > 0)
        breaking = np.array([each.breakdowns.value for each in found]) / np.where(sharp, steady, 1)
        return cls(np.log(intervals), arising, np.where(sharp, breaking, arising))

    def sharpened(self, near: "Correction") -> "Correction":
        """This correction, with a parabola through a closer set of runs in place of its own values there."""
        inside = np.linspace(near.log_intervals[0], near.log_intervals[-1], 40)
        below = self.log_intervals < inside[0]
        above = self.log_intervals > inside[-1]

        def spliced(ours: Array, theirs: Array, degree: int = 2) -> Array:
            smooth = np.polynomial.Polynomial.fit(near.log_intervals, theirs, degree)(inside)
            return np.concatenate([ours[below], smooth, ours[above]])

        places = spliced(self.log_intervals, near.log_intervals, 1)
        return Correction(
            places, spliced(self.defects, near.defects), spliced(self.breakdowns, near.breakdowns)
        )

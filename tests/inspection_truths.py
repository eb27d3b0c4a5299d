"""Synthetic pumps whose faults are known, to judge the inspection advice by what it would really save."""

import math
from dataclasses import dataclass

import numpy as np

from dss.advice.inspection.routines import MENDING_SHARE, advise_inspections
from dss.fitting.delay_time import InspectionRecord
from dss.fitting.history import Mark, Span
from dss.ship.routines import Routine
from tests.helpers import exp
from tests.plants import LOOK, PRICES, kind_of, pumps

LOGGED_UNITS = 4
LOGGED_DAYS = 4 * 365


@dataclass(frozen=True)
class Truth:
    """A lone pump that runs all day. The fleet has logged several like it."""

    faults_a_year: float = 6
    with_sign: float = 0.7
    warning_days: float = 15
    """The median of a Weibull."""
    shape: float = 1.0
    routine_days: int = 30
    recorded: float = 1.0
    """The share of the finds that are written down."""

    @classmethod
    def drawn(cls, rng):
        return cls(
            faults_a_year=rng.uniform(1, 8),
            with_sign=rng.choice([0.1, 0.3, 0.5, 0.7, 0.9, 1.0]),
            warning_days=rng.choice([3, 7, 15, 30, 60]),
            shape=rng.choice([0.8, 1, 2]),
            routine_days=int(rng.choice([7, 14, 30, 91])),
            recorded=rng.choice([0, 0.5, 1, 1]),
        )

    @property
    def scale(self):
        return self.warning_days / math.log(2) ** (1 / self.shape)

    def breakdowns(self, days):
        """A year's, by summing over when in the round a fault arises."""
        until_inspection = (np.arange(2000) + 0.5) * days / 2000
        caught = np.exp(-((until_inspection / self.scale) ** self.shape)).mean()
        return self.faults_a_year * (1 - self.with_sign * caught)

    def _span(self, rng):
        """Each event is logged by its day."""
        marks = [Mark(24.0 * day, "inspection") for day in range(0, LOGGED_DAYS, self.routine_days)]
        count = rng.poisson(self.faults_a_year * LOGGED_DAYS / 365)
        for arises in rng.uniform(0, LOGGED_DAYS, count):
            warning = self.scale * rng.weibull(self.shape) if rng.random() < self.with_sign else 0.0
            next_look = math.ceil(arises / self.routine_days) * self.routine_days
            if arises + warning < next_look:
                marks.append(Mark(24.0 * round(arises + warning), "failure"))
            elif rng.random() < self.recorded:
                marks.append(Mark(24.0 * next_look, "defect"))
        logged = [mark for mark in marks if mark.clock < 24 * LOGGED_DAYS]
        return Span("Pump", None, sorted(logged, key=lambda mark: mark.clock), vessel="Gannet")

    def findings(self, rng):
        spans = [self._span(rng) for _ in range(LOGGED_UNITS)]
        return InspectionRecord.of(spans, ["Gannet"] if self.recorded else [])

    def kind(self, stated_days=None):
        """Its present breakdowns are known."""
        life = exp(8760 / self.breakdowns(self.routine_days))
        routine = Routine(self.routine_days, "Look", "a test", LOOK)
        stated = stated_days and 24 * stated_days
        return kind_of(pumps(1, life), routine=routine, stated=stated)

    def saving(self, days):
        """A year's, at the mean prices that the advice uses."""
        kind = self.kind()
        each_caught = (
            PRICES.added(kind.one_breakdown(PRICES)).mean()
            - MENDING_SHARE * PRICES.added(kind.one_repair(PRICES)).mean()
        )
        more_caught = self.breakdowns(self.routine_days) - self.breakdowns(days)
        more_looks = 365 / days - 365 / self.routine_days
        return more_caught * each_caught - more_looks * LOOK.man_hours * PRICES.price("man_hour_price")


@dataclass(frozen=True)
class Record:
    """How the changes that were advised turned out."""

    changes: int
    paid: float
    said_to_pay: float
    ranges_held: float
    true_over_claimed: float


def record_of_advice(count, seed):
    """Half of the truths have their warning time stated, and somewhat wrongly."""
    rng = np.random.default_rng(seed)
    advised = []
    true_savings = []
    for _ in range(count):
        truth = Truth.drawn(rng)
        stated = truth.warning_days * rng.lognormal(0, 0.35) if rng.random() < 0.5 else None
        advice = advise_inspections(truth.kind(stated), truth.findings(rng), PRICES)
        if advice.is_firm and advice.is_change:
            advised.append(advice.best)
            true_savings.append(truth.saving(advice.best.days))
    held = [
        each.saving.low <= true <= each.saving.high for each, true in zip(advised, true_savings, strict=True)
    ]
    return Record(
        changes=len(advised),
        paid=float(np.mean(np.array(true_savings) > 0)),
        said_to_pay=float(np.mean([each.chance_it_pays for each in advised])),
        ranges_held=float(np.mean(held)),
        true_over_claimed=sum(true_savings) / sum(each.saving.value for each in advised),
    )

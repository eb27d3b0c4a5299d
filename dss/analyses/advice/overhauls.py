"""Should a type's overhaul interval be kept, shortened or extended?"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import bdtrc

from dss.analyses.advice.kinds import EquipmentType, is_worth_a_change, mean_with_interval
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.of_type import Wear
from dss.model.samples import DRAWS, seeded_rng, stratified_uniform
from dss.ship.particulars import Particulars
from dss.ship.routines import Interval

FACTORS = (0.5, 0.75, 1.0, 1.25)
"""A log says little of ages far beyond the interval in use, so an extension goes one step at a time."""
USUAL_STAY_HOURS = 24.0
"""An overhaul of a unit with no reserve holds the ship for as long as it lasts beyond this."""
FEWEST_INTERVALS_RUN = 3
MOST_UNSEEN = 0.5
"""Assumed. In half the draws an extension adds up to so many breakdowns between two overhauls."""
_AGE_BANDS = (0.0, 0.1, 0.4, 0.7, 1.0, np.inf)
"""As shares of the interval."""
_FEWEST_IN_CLUSTER = 3
_BY_CHANCE = 0.025


class Verdict(StrEnum):
    """What to do with the interval in use."""

    KEEP = "keep"
    SHORTEN = "shorten"
    EXTEND = "extend"


class Reason(StrEnum):
    """Why an interval is kept."""

    NO_HISTORY = "no history"
    LITTLE_RUN = "little run"
    SAFETY = "safety"
    NO_WEAR = "no wear"
    CAUSE_UNKNOWN = "cause unknown"
    UNSURE = "unsure"
    BEST = "best"


@dataclass(frozen=True)
class Option:
    """One interval, with a year's figures for all the type's units."""

    hours: float
    breakdowns: Estimate
    cost: Estimate
    saving: Estimate
    """Against the interval in use."""
    chance_it_pays: float


@dataclass(frozen=True)
class AgeBand:
    """What the fleet's log shows of units at some running time since their overhaul."""

    from_hours: float
    to_hours: float
    hours_run: float
    failures: int


@dataclass(frozen=True)
class OverhaulAdvice:
    """One type's overhaul interval in use, beside the advised one, with the evidence."""

    type: str
    units: list[str]
    in_use: Interval
    verdict: Verdict
    reason: Reason | None
    present: Option
    advised: Option
    options: list[Option]
    wear: Wear | None
    failures_logged: int
    hours_logged: float
    by_age: list[AgeBand]
    fails_after_overhaul: bool
    overhaul_price: Estimate
    breakdown_price: Estimate
    stops: float
    """The share of its breakdowns that stop the ship."""
    cost_is_assumed: bool


def failures_by_age(chains: Sequence[Chain], interval: float) -> list[AgeBand]:
    """Of the running time whose last overhaul is known."""
    edges = np.array(_AGE_BANDS) * interval
    began = []
    ended = []
    failed_at = []
    for chain in chains:
        age = chain.since_overhaul
        for step in chain.steps:
            if age is not None:
                began.append(age)
                age += step.hours
                ended.append(age)
                if step.ends_in == "failure":
                    failed_at.append(age)
            if step.ends_in == "overhaul":
                age = 0.0
    hours = np.diff(np.clip(edges[:, np.newaxis], began, ended), axis=0).sum(axis=1)
    bands_failed_in = np.maximum(np.searchsorted(edges, failed_at) - 1, 0)
    failures = np.bincount(bands_failed_in, minlength=len(hours))
    return [
        AgeBand(float(edges[band]), float(edges[band + 1]), float(hours[band]), int(failures[band]))
        for band in range(len(hours))
    ]


def clusters_after_overhaul(bands: Sequence[AgeBand]) -> bool:
    """Whether the first band has more failures than its running time explains."""
    first = bands[0]
    if first.failures < _FEWEST_IN_CLUSTER or not first.hours_run:
        return False
    share = first.hours_run / sum(band.hours_run for band in bands)
    return bool(bdtrc(first.failures - 1, sum(band.failures for band in bands), share) < _BY_CHANCE)


def _wears(kind: EquipmentType) -> bool:
    lives = [member.item.failure for member in kind.members if member.item.failure]
    return all(life.wears and not life.wear_is_unproven for life in lives)


def _barred(kind: EquipmentType, in_use: Interval, hours: float, is_clustered: bool) -> Reason | None:
    """Why an interval may not be advised, whatever it would save."""
    follows_log = any(member.item.follows_log for member in kind.members)
    if not kind.is_logged:
        return Reason.NO_HISTORY
    if hours < in_use.hours:
        return None if _wears(kind) and not is_clustered else Reason.NO_WEAR
    if kind.is_for_safety:
        return Reason.SAFETY
    if is_clustered or any(member.item.keeps_failing for member in kind.members):
        return Reason.CAUSE_UNKNOWN
    hours_logged = kind.estimate.pool.hours if kind.estimate else 0.0
    return Reason.LITTLE_RUN if follows_log and hours_logged < FEWEST_INTERVALS_RUN * in_use.hours else None


def _hours_held(kind: EquipmentType) -> float:
    holds_her = any(member.serves and not member.reserves for member in kind.members)
    return max(kind.overhaul.hours - USUAL_STAY_HOURS, 0.0) if holds_her else 0.0


def _unseen_breakdowns(kind: EquipmentType, intervals: Array, in_use: float) -> Array:
    """A year's in each draw, from wear that sets in beyond the interval in use, where no log can show it."""
    if not any(member.item.follows_log for member in kind.members):
        return np.zeros((len(intervals), DRAWS))
    each_cycle = MOST_UNSEEN * np.maximum(2 * stratified_uniform(seeded_rng(kind.name, "unseen wear")) - 1, 0)
    return np.outer((intervals > in_use) * kind.hours_a_year / intervals, each_cycle)


def _why_kept(options: Sequence[Option], barred: Sequence[Reason | None], now: int) -> Reason:
    if Reason.NO_HISTORY in barred:
        return Reason.NO_HISTORY
    cheapest = max(range(len(options)), key=lambda n: options[n].saving.value)
    if cheapest == now:
        return Reason.BEST
    return barred[cheapest] or Reason.UNSURE


def advise_overhauls(kind: EquipmentType, ship: Particulars) -> OverhaulAdvice | None:
    """None if it has no interval in use."""
    in_use = kind.interval
    if not in_use:
        return None
    intervals = in_use.hours * np.array(FACTORS)
    now = FACTORS.index(1.0)
    overhaul_price = kind.overhaul_price(ship) + _hours_held(kind) * ship.hour_rate
    breakdown_price = kind.breakdown_price(ship)
    breakdowns = kind.breakdowns_if_overhauled(intervals) + _unseen_breakdowns(kind, intervals, in_use.hours)
    costs = breakdowns * breakdown_price + kind.hours_a_year / intervals[:, None] * overhaul_price
    savings = costs[now] - costs
    options = [
        Option(
            hours=float(hours),
            breakdowns=mean_with_interval(breakdowns[n]),
            cost=mean_with_interval(costs[n]),
            saving=mean_with_interval(savings[n]),
            chance_it_pays=float(np.mean(savings[n] > 0)),
        )
        for n, hours in enumerate(intervals)
    ]
    by_age = failures_by_age(kind.estimate.chains if kind.estimate else [], in_use.hours)
    is_clustered = clusters_after_overhaul(by_age)
    barred = [_barred(kind, in_use, hours, is_clustered) for hours in intervals]
    sound = [
        n
        for n in range(len(options))
        if not barred[n] and is_worth_a_change(savings[n], costs[now], ship, n > now)
    ]
    best = max(sound, key=lambda n: options[n].saving.value, default=now)
    verdict = Verdict.SHORTEN if best < now else Verdict.EXTEND
    reason = None
    if best == now:
        verdict = Verdict.KEEP
        reason = _why_kept(options, barred, now)
    estimate = kind.estimate
    return OverhaulAdvice(
        type=kind.name,
        units=kind.units,
        in_use=in_use,
        verdict=verdict,
        reason=reason,
        present=options[now],
        advised=options[best],
        options=options,
        wear=estimate.wear if estimate else None,
        failures_logged=estimate.pool.failures if estimate else 0,
        hours_logged=estimate.pool.hours if estimate else 0.0,
        by_age=by_age,
        fails_after_overhaul=is_clustered,
        overhaul_price=mean_with_interval(overhaul_price),
        breakdown_price=mean_with_interval(breakdown_price),
        stops=kind.effect.stops,
        cost_is_assumed=kind.overhaul.cost_is_assumed or kind.repair.cost_is_assumed,
    )

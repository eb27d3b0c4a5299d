"""How often should a type be looked at, given what its breakdowns do to this ship?"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.special import gamma, gammainc

from dss.analyses.advice.kinds import Kind, is_worth_a_change, summed_up
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.delay_time import DelayFit
from dss.model.spread import WORLDS, evenly, luck_of, rough_factors
from dss.ship.particulars import Particulars
from dss.ship.routines import USUAL_ROUTINE, Routine

ROUTINES = {1.0: "daily", 3.5: "twice a week", 7.0: "weekly", 14.0: "fortnightly", 30.0: "monthly"}
ROUTINES |= {91.0: "quarterly"}
GIVE_A_SIGN = Estimate(0.5, 0.3, 0.7)
"""The assumed share of present breakdowns that an inspection at the right moment would have caught."""
MENDING_SHARE = 1 / 3
"""A fault that is found in time is assumed to cost this share of a repair, and to stop nothing."""
OUT_BY = 3.0
"""How wrong the warning time is made, to show how much it matters."""
_SAME = 1.2
_MOST_LONGER = 3.2


class Known(StrEnum):
    """Where the time from first sign to breakdown comes from."""

    LOG = "from the log"
    STATED = "as you stated"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class _Warning:
    """The time from first sign to breakdown, as a Weibull in each world."""

    shape: Array
    scale: Array
    share: Array
    """Of the present breakdowns, those that had such a time."""
    known: Known

    @property
    def usual_hours(self) -> float:
        return float(np.median(self.scale * math.log(2) ** (1 / self.shape)))

    def share_missed(self, hours: float) -> Array:
        """Of the faults, those that break down before the next inspection."""
        if hours == math.inf:
            return np.ones(WORLDS)
        lived = (
            self.scale
            * gamma(1 + 1 / self.shape)
            * gammainc(1 / self.shape, (hours / self.scale) ** self.shape)
        )
        return np.asarray(np.maximum(1 - lived / hours, 1e-9))


def _warning(kind: Kind, fit: DelayFit | None) -> _Warning:
    stated = kind.stated.warning_hours
    if fit and not stated:
        shapes = np.resize([draw["shape"] for draw in fit.draws], WORLDS)
        scales = np.resize([draw["scale"] for draw in fit.draws], WORLDS)
        return _Warning(shapes, scales, np.ones(WORLDS), Known.LOG)
    doubt = rough_factors(f"{kind.name} warning") ** (0.5 if stated else 1.0)
    usual = (stated or kind.usual_warning_hours) * doubt / np.median(doubt)
    share = GIVE_A_SIGN.low + (GIVE_A_SIGN.high - GIVE_A_SIGN.low) * evenly(luck_of(kind.name, "sign"))
    return _Warning(np.ones(WORLDS), usual / math.log(2), share, Known.STATED if stated else Known.ASSUMED)


@dataclass(frozen=True)
class Option:
    """One routine, with a year's figures for all the type's units."""

    days: float | None
    """None is no regular inspection."""
    breakdowns: Estimate
    man_hours: float
    cost: Estimate
    saving: Estimate
    """Against the present routine."""
    chance_it_pays: float
    is_worth_it: bool


@dataclass(frozen=True)
class InspectionAdvice:
    """One type's present inspection routine, beside the best that a ship can keep."""

    type: str
    units: list[str]
    routine: Routine | None
    present: Option
    best: Option
    """The present one, unless another is worth the change."""
    options: list[Option]
    warning_days: float
    """At her daily use."""
    warning_from: Known
    best_if_sooner: float | None
    """The best routine's days if the warning were OUT_BY times shorter."""
    best_if_later: float | None
    breakdown_price: Estimate
    stops: float
    """The share of its breakdowns that stop the ship."""
    hours_per_day: float
    is_logged: bool

    @property
    def is_change(self) -> bool:
        """Whether the best differs from the present one."""
        return self.best.days != self.present.days

    @property
    def is_firm(self) -> bool:
        """Whether it rests on more than an assumed warning time and an assumed failure rate."""
        return self.warning_from != Known.ASSUMED and self.is_logged


def _days_to_try(kind: Kind, present: float | None) -> list[float | None]:
    """The present routine first. Less care goes a step at a time, and never for safety equipment."""
    if present is None:
        return [None, *ROUTINES]
    longest = present if kind.is_for_safety else present * _MOST_LONGER
    others = [days for days in ROUTINES if days <= longest and not present / _SAME < days < present * _SAME]
    return [present, *others]


def _options(kind: Kind, warning: _Warning, ship: Particulars) -> list[Option]:
    """The faults arise at the rate that gives its present breakdowns under its present routine."""
    tried = _days_to_try(kind, kind.routine.days if kind.routine else None)
    missed = np.array(
        [warning.share_missed(days * kind.hours_per_day if days else math.inf) for days in tried]
    )
    faults = kind.breakdowns * warning.share / missed[0]
    breakdowns = kind.breakdowns * (1 - warning.share) + faults * missed
    each_look = (kind.routine.effort if kind.routine else USUAL_ROUTINE).man_hours
    man_hours = np.array([len(kind.members) * each_look * 365 / days if days else 0.0 for days in tried])
    mending = faults * (1 - missed) * MENDING_SHARE * kind.repair_price(ship)
    costs = breakdowns * kind.breakdown_price(ship) + mending + man_hours[:, None] * ship.man_hour_price
    savings = costs[0] - costs
    return [
        Option(
            days=days,
            breakdowns=summed_up(breakdowns[n]),
            man_hours=float(man_hours[n]),
            cost=summed_up(costs[n]),
            saving=summed_up(savings[n]),
            chance_it_pays=float(np.mean(savings[n] > 0)),
            is_worth_it=is_worth_a_change(savings[n], costs[0], ship, bool(man_hours[n] < man_hours[0])),
        )
        for n, days in enumerate(tried)
    ]


def _best(options: list[Option]) -> Option:
    worthwhile = [option for option in options if option.is_worth_it]
    return max(worthwhile, key=lambda option: option.saving.value, default=options[0])


def advise_inspections(kind: Kind, fit: DelayFit | None, ship: Particulars) -> InspectionAdvice:
    """`fit` is the log's own word on the warning time, if it has one."""
    warning = _warning(kind, fit)
    options = _options(kind, warning, ship)
    sooner = _options(kind, replace(warning, scale=warning.scale / OUT_BY), ship)
    later = _options(kind, replace(warning, scale=warning.scale * OUT_BY), ship)
    return InspectionAdvice(
        type=kind.name,
        units=kind.units,
        routine=kind.routine,
        present=options[0],
        best=_best(options),
        options=sorted(options, key=lambda option: option.days or math.inf),
        warning_days=warning.usual_hours / kind.hours_per_day,
        warning_from=warning.known,
        best_if_sooner=_best(sooner).days,
        best_if_later=_best(later).days,
        breakdown_price=summed_up(kind.breakdown_price(ship)),
        stops=kind.effect.stops,
        hours_per_day=kind.hours_per_day,
        is_logged=kind.is_logged,
    )

"""How often should a type be looked at, given what its breakdowns do to this ship?"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from dss.analyses.advice.kinds import EquipmentType, is_worth_a_change, mean_with_interval
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.warning_time import Findings, Signs, weigh_signs
from dss.ship.particulars import Particulars
from dss.ship.routines import USUAL_ROUTINE, Effort, Routine

ROUTINES = {1.0: "daily", 3.5: "twice a week", 7.0: "weekly", 14.0: "fortnightly", 30.0: "monthly"}
ROUTINES |= {91.0: "quarterly"}
MENDING_SHARE = 1 / 3
"""A fault that is found in time is assumed to cost this share of a repair, and to stop nothing."""
OUT_BY = 3.0
"""How wrong the warning time is made, to show how much it matters."""
WORTH_LESS_MAN_HOURS = 40
"""What a rarer routine must save in a year."""
_SAME = 1.2
_MOST_LONGER = 3.6
_FEWEST_DEFECTS = 5
"""With so many found by inspection, the warning time counts as coming from the log."""
_DOUBT_IF_STATED = 0.35
_DOUBT_IF_ASSUMED = 0.9
"""The spreads of the warning time's logarithm: about twice and six times either way."""


class Known(StrEnum):
    """Where the time from first sign to breakdown comes from."""

    LOG = "from the log"
    STATED = "as you stated"
    ASSUMED = "assumed"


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
    give_a_sign: Estimate
    """The share of its faults that an inspection at the right moment would find."""
    inspections_logged: int
    defects_found: int | None
    """By those inspections. None if no ship with the type logs what she finds."""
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


def _days_to_try(kind: EquipmentType) -> list[float | None]:
    """The present routine first. Less care goes a step at a time, and only for a plain look."""
    routine = kind.routine
    if routine is None:
        return [None, *ROUTINES]
    must_stay = kind.is_for_safety or routine.is_heavy or routine.is_round
    longest = routine.days if must_stay else routine.days * _MOST_LONGER
    differing = [days for days in ROUTINES if not routine.days / _SAME < days < routine.days * _SAME]
    return [routine.days, *(days for days in differing if days <= longest)]


def _a_years_looking(kind: EquipmentType, days: float | None) -> Effort:
    """For all its units. A heavy inspection stays as it is, and plain looks fill the time between."""
    routine = kind.routine
    looks = len(kind.members) * 365 / days if days else 0.0
    if not routine:
        return USUAL_ROUTINE.times(looks)
    if not routine.is_heavy:
        return routine.effort.times(looks)
    heavy_ones = len(kind.members) * 365 / routine.days
    heavy = routine.effort.times(heavy_ones)
    between = USUAL_ROUTINE.times(looks - heavy_ones)
    return replace(heavy, man_hours=heavy.man_hours + between.man_hours)


def _is_worth_it(saving: Array, present_cost: Array, ship: Particulars, is_less_care: bool) -> bool:
    """A look has uses that no log shows, so it is not given up for a few hours' work."""
    if is_less_care and saving.mean() < WORTH_LESS_MAN_HOURS * ship.man_hour_price:
        return False
    return is_worth_a_change(saving, present_cost, ship, is_less_care)


def _options(kind: EquipmentType, signs: Signs, ship: Particulars) -> list[Option]:
    """The faults arise at the rate that gives its present breakdowns under its present routine."""
    tried = _days_to_try(kind)
    missed = np.array([1 - signs.caught(days and days * kind.hours_per_day) for days in tried])
    faults = kind.breakdowns / missed[0]
    breakdowns = faults * missed
    looking = [_a_years_looking(kind, days) for days in tried]
    inspecting = np.array([[each.cost + each.man_hours * ship.man_hour_price] for each in looking])
    mending = (faults - breakdowns) * MENDING_SHARE * kind.repair_price(ship)
    costs = breakdowns * kind.breakdown_price(ship) + mending + inspecting
    savings = costs[0] - costs
    return [
        Option(
            days=days,
            breakdowns=mean_with_interval(breakdowns[n]),
            man_hours=looking[n].man_hours,
            cost=mean_with_interval(costs[n]),
            saving=mean_with_interval(savings[n]),
            chance_it_pays=float(np.mean(savings[n] > 0)),
            is_worth_it=_is_worth_it(savings[n], costs[0], ship, bool(inspecting[n] < inspecting[0])),
        )
        for n, days in enumerate(tried)
    ]


def _best(options: list[Option]) -> Option:
    worthwhile = [option for option in options if option.is_worth_it]
    return max(worthwhile, key=lambda option: option.saving.value, default=options[0])


def _known(kind: EquipmentType, findings: Findings) -> Known:
    if kind.stated.warning_hours:
        return Known.STATED
    return Known.LOG if findings.defects.total() >= _FEWEST_DEFECTS else Known.ASSUMED


def advise_inspections(kind: EquipmentType, findings: Findings, ship: Particulars) -> InspectionAdvice:
    """The log's `findings` count whether the warning time is stated or assumed."""
    stated = kind.stated.warning_hours
    usual_hours = stated or kind.usual_warning_hours
    doubt = _DOUBT_IF_STATED if stated else _DOUBT_IF_ASSUMED
    signs = weigh_signs(findings, usual_hours, doubt, kind.name)
    known = _known(kind, findings)
    if known == Known.LOG:
        usual_hours = float(np.median(signs.usual_hours))
    options = _options(kind, signs, ship)
    sooner = _options(kind, replace(signs, usual_hours=signs.usual_hours / OUT_BY), ship)
    later = _options(kind, replace(signs, usual_hours=signs.usual_hours * OUT_BY), ship)
    return InspectionAdvice(
        type=kind.name,
        units=kind.units,
        routine=kind.routine,
        present=options[0],
        best=_best(options),
        options=sorted(options, key=lambda option: option.days or math.inf),
        warning_days=usual_hours / kind.hours_per_day,
        warning_from=known,
        give_a_sign=mean_with_interval(signs.share),
        inspections_logged=findings.rounds.total(),
        defects_found=findings.defects.total() if findings.recording_rounds else None,
        best_if_sooner=_best(sooner).days,
        best_if_later=_best(later).days,
        breakdown_price=mean_with_interval(kind.breakdown_price(ship)),
        stops=kind.effect.stops,
        hours_per_day=kind.hours_per_day,
        is_logged=kind.is_logged,
    )

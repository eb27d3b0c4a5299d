"""Block replacement: should a type's overhaul interval be kept, shortened or extended?

At an interval T, a running hour costs (overhaul + breakdown x M(T)) / T, where M is the expected number of
failures between two overhauls. Barlow and Proschan (1965), Mathematical Theory of Reliability.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import bdtrc

from dss.advice.context import ByType, ShipContext
from dss.advice.equipment import WORTH_MAN_HOURS, EquipmentType, is_worth_a_change
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.of_type import Wear
from dss.model.samples import DRAWS, seeded_rng, stratified_uniform
from dss.ship.routines import WITH_THE_UNIT, Interval
from dss.workspace.prices import ShipPrices, times, together

FACTORS = (0.5, 0.75, 1.0, 1.25)
"""A log says little of ages far beyond the interval in use, so an extension goes one step at a time."""
PART_FACTORS = (0.15, 0.2, 0.25, 0.3, 0.375, 0.45, 0.55, 0.65, 0.8, 1.0, 1.25)
"""A part is cheap beside its breakdown, so its best interval may be far shorter."""
WORTH_A_LETTER_MAN_HOURS = 100
"""What an extension must save in a year, as the price of so many man-hours, to be put to the maker."""
FEWEST_INTERVALS_RUN = 3
MOST_UNSEEN = 0.5
"""Assumed. In half the draws an extension adds up to so many breakdowns between two overhauls."""
_AGE_BANDS = (0.0, 0.1, 0.4, 0.7, 1.0, np.inf)
"""The edges of the age bands, as shares of the interval."""
_WORTH_ASKING_BREAKDOWNS = 1.0
"""The breakdowns a year that a shorter interval must prevent, for its prices to be asked for."""
_FEWEST_IN_CLUSTER = 3
_BY_CHANCE = 0.025
_WORST_COUNTED = 0.975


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
    RENEWED_SOONER = "renewed sooner"
    NO_WEAR = "no wear"
    CAUSE_UNKNOWN = "cause unknown"
    NO_PRICE = "no breakdown price"
    WEARS_UNPRICED = "wears, and no renewal is priced"
    UNSURE = "unsure"
    BEST = "best"


@dataclass(frozen=True)
class Option:
    """One interval, with a year's figures in the long run for all the type's units."""

    hours: float
    breakdowns: Estimate
    cost: Estimate
    saving: Estimate
    """The saving against the interval in use."""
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
    part: str | None = None
    """None where it is of the whole unit."""
    break_even_price: float | None = None
    """The price of a breakdown at which the longer interval stops paying, if that would save anything."""
    subject: str = ""
    """What it is called where a cost is stated of it."""
    sooner: Option | None = None
    sooner_pays_from: float | None = None
    """For wear that no price can judge: a shorter interval, and how many renewals a breakdown must cost."""


def failures_by_age(chains: Sequence[Chain], interval: float) -> list[AgeBand]:
    """The failures and hours in each age band, of the running time whose last overhaul is known."""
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


def _wears(equipment: EquipmentType) -> bool:
    """Whether anything wears that this interval renews."""
    if equipment.part or equipment.parts:
        with_it = [
            part for part in equipment.parts if part.interval and part.interval.source == WITH_THE_UNIT
        ]
        return any(each.estimate and each.estimate.wears for each in (equipment, *with_it))
    lives = [member.item.failure for member in equipment.members if member.item.failure]
    return all(life.wears and not life.wear_is_unproven for life in lives)


def _barred(
    equipment: EquipmentType, in_use: Interval, hours: float, is_clustered: bool, is_priced: bool
) -> Reason | None:
    """Why an interval may not be advised, whatever it would save."""
    follows_log = any(member.item.follows_log for member in equipment.members)
    if not equipment.is_logged:
        return Reason.NO_HISTORY
    policies = [member.item.maintenance for member in equipment.members]
    if any(min(each.renew_at_age, each.renew_every) < max(hours, in_use.hours) for each in policies):
        return Reason.RENEWED_SOONER
    if hours < in_use.hours:
        return None if _wears(equipment) and not is_clustered else Reason.NO_WEAR
    if equipment.is_for_safety:
        return Reason.SAFETY
    if in_use.source == WITH_THE_UNIT:
        return Reason.UNSURE
    if is_clustered or any(member.item.keeps_failing for member in equipment.members):
        return Reason.CAUSE_UNKNOWN
    hours_logged = equipment.estimate.pool.hours if equipment.estimate else 0.0
    if follows_log and hours_logged < FEWEST_INTERVALS_RUN * in_use.hours:
        return Reason.LITTLE_RUN
    return None if is_priced else Reason.NO_PRICE


def _hours_held(equipment: EquipmentType, stay_hours: float) -> float:
    """The ship's time that an overhaul loses, where a unit has no reserve and it outlasts a usual stay."""
    holds_her = any(member.serves and not member.reserves for member in equipment.members)
    return max(equipment.efforts.overhaul.hours - stay_hours, 0.0) if holds_her else 0.0


def long_run_breakdowns(equipment: EquipmentType, interval: float) -> Array:
    """A year's breakdowns of all its units in each draw, once they have settled at an interval."""
    breakdowns = sum(
        each.failure_rate.long_run_rate(interval) * each.hours_a_year for each in equipment.members
    )
    # In a few draws an old unit fails without end, which would swamp the mean. Nobody would let it.
    return np.asarray(np.minimum(breakdowns, np.sort(breakdowns)[int(_WORST_COUNTED * DRAWS)]))


def _unseen_breakdowns(equipment: EquipmentType, intervals: Array, in_use: float) -> Array:
    """A year's breakdowns from wear that sets in beyond the interval in use, where no log can show it."""
    if not any(member.item.follows_log for member in equipment.members):
        return np.zeros((len(intervals), DRAWS))
    each_cycle = MOST_UNSEEN * np.maximum(
        2 * stratified_uniform(seeded_rng(equipment.subject, "unseen wear")) - 1, 0
    )
    return np.outer((intervals > in_use) * equipment.hours_a_year / intervals, each_cycle)


def _why_kept(options: Sequence[Option], barred: Sequence[Reason | None], now: int) -> Reason:
    for reason in (Reason.NO_HISTORY, Reason.RENEWED_SOONER):
        if barred[now] == reason:
            return reason
    cheapest = max(range(len(options)), key=lambda n: options[n].saving.value)
    if cheapest == now:
        return Reason.BEST
    return barred[cheapest] or Reason.UNSURE


def _intervals_to_try(in_use: Interval, is_of_a_part: bool) -> Array:
    """The shortest first. A part's are round figures, as a job list would have them."""
    if not is_of_a_part:
        return np.array([in_use.hours * factor for factor in FACTORS])
    step = next(step for step in (500, 250, 50, 1e-3) if in_use.hours >= 10 * step or step < 1)
    others = [max(round(in_use.hours * factor / step), 1) * step for factor in PART_FACTORS if factor != 1]
    return np.array(sorted({in_use.hours, *others}))


def advise_overhauls(
    equipment: EquipmentType, prices: ShipPrices, stay_hours: float, given: tuple[float, float] | None = None
) -> OverhaulAdvice | None:
    """The advice for a type with an interval in use. `given` are costs of an overhaul and a breakdown."""
    in_use = equipment.interval
    if not in_use:
        return None
    intervals = _intervals_to_try(in_use, bool(equipment.part))
    now = int(np.searchsorted(intervals, in_use.hours))
    overhauls = equipment.hours_a_year / intervals[:, None]
    breakdowns = np.array([long_run_breakdowns(equipment, hours) for hours in intervals])
    breakdowns += _unseen_breakdowns(equipment, intervals, in_use.hours)
    overhaul = {**equipment.one_overhaul(prices), "off_hire_hours": _hours_held(equipment, stay_hours)}
    breakdown = equipment.one_breakdown(prices)
    overhaul_price = prices.added(overhaul)
    breakdown_price = prices.added(breakdown)
    least = float(prices.added({"man_hours": WORTH_MAN_HOURS}))
    if given:
        least *= given[0] / overhaul_price.mean()
        overhaul_price *= given[0] / overhaul_price.mean()
        breakdown_price *= given[1] / breakdown_price.mean()
        costs = overhauls * overhaul_price + breakdowns * breakdown_price
    else:
        on_voyage: dict[str, Array | float] = {
            "running_hours": equipment.hours_a_year,
            "expected_failures": breakdowns,
            "overhauls": overhauls,
        }
        on_voyage["overhaul_hours"] = overhauls * equipment.efforts.overhaul.hours
        costs = prices.added(together(times(overhauls, overhaul), times(breakdowns, breakdown)))
        costs += prices.total(on_voyage, "voyage")
    savings = costs[now] - costs
    options = [
        Option(
            hours=float(hours),
            breakdowns=Estimate.of(breakdowns[n]),
            cost=Estimate.of(costs[n]),
            saving=Estimate.of(savings[n]),
            chance_it_pays=float(np.mean(savings[n] > 0)),
        )
        for n, hours in enumerate(intervals)
    ]
    by_age = failures_by_age(equipment.estimate.chains if equipment.estimate else [], in_use.hours)
    is_clustered = clusters_after_overhaul(by_age)
    is_priced = bool(given) or not equipment.efforts.repair.cost_is_assumed
    barred = [_barred(equipment, in_use, hours, is_clustered, is_priced) for hours in intervals]
    for_a_letter = least * WORTH_A_LETTER_MAN_HOURS / WORTH_MAN_HOURS
    sound = [
        n
        for n in range(len(options))
        if not barred[n]
        and is_worth_a_change(savings[n], costs[now], for_a_letter if n > now else least, n > now)
    ]
    added = float(np.mean(breakdowns[-1] - breakdowns[now]))
    spared = float(np.mean((overhauls[now] - overhauls[-1]) * overhaul_price))
    best = max(sound, key=lambda n: options[n].saving.value, default=now)
    verdict = Verdict.SHORTEN if best < now else Verdict.EXTEND
    reason = None
    if best == now:
        verdict = Verdict.KEEP
        reason = _why_kept(options, barred, now)
    halved = int(np.argmin(abs(intervals - in_use.hours / 2)))
    prevented = float(np.mean(breakdowns[now] - breakdowns[halved]))
    is_unpriced = bool(equipment.part) and equipment.efforts.overhaul.cost_is_assumed and not given
    pays_from = None
    if reason and is_unpriced and not barred[halved] and prevented >= _WORTH_ASKING_BREAKDOWNS:
        reason = Reason.WEARS_UNPRICED
        pays_from = float(np.mean(overhauls[halved] - overhauls[now])) / prevented
    estimate = equipment.estimate
    return OverhaulAdvice(
        type=equipment.name,
        units=equipment.units,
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
        overhaul_price=Estimate.of(overhaul_price),
        breakdown_price=Estimate.of(breakdown_price),
        stops=equipment.effect.stops,
        cost_is_assumed=equipment.efforts.overhaul.cost_is_assumed
        or equipment.efforts.repair.cost_is_assumed,
        part=equipment.part or None,
        break_even_price=spared / added if added > 0 and barred[-1] in (None, Reason.NO_PRICE) else None,
        subject=equipment.subject,
        sooner=options[halved] if pays_from else None,
        sooner_pays_from=pays_from,
    )


def of_type(
    ship: ShipContext, equipment: EquipmentType, given: tuple[float, float] | None = None
) -> OverhaulAdvice | None:
    """The advice for one of a ship's types."""
    return advise_overhauls(equipment, ship.prices, ship.norms["port_stay_hours"], given)


def if_logged(ship: ShipContext, equipment: EquipmentType) -> OverhaulAdvice | None:
    """The advice for a type whose failures are logged. No other's interval is ever changed."""
    return ship.once(of_type, equipment) if equipment.is_logged else None


def of_ship(ship: ShipContext) -> ByType[OverhaulAdvice]:
    """The advice for those of a ship's types whose failures are logged, the largest saving first."""
    found = ship.each_type(if_logged, with_parts=True)
    found.advice.sort(key=lambda each: (-each.advised.saving.value, -each.present.cost.value))
    return found

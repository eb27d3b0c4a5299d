"""A ship's equipment type by type, with all that the advice on each needs to know."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from dss.analyses.advice.effects import Effect
from dss.analyses.advice.rates import Failing
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.outlook import with_range
from dss.model.samples import DRAWS, lognormal_factors
from dss.model.structure import Group
from dss.model.system import Item, System
from dss.ship.fleet import UnitRecord
from dss.ship.particulars import Particulars, TypeFacts
from dss.ship.routines import Effort, Interval, Routine

SURE_ENOUGH = 0.8
"""A change is advised only if it pays with at least this chance."""
SURE_FOR_LESS_CARE = 0.95
_WORTH_MAN_HOURS = 10
_WORTH_SHARE = 0.03
_WORST_COUNTED = 0.975


def mean_with_interval(draws: Array) -> Estimate:
    """The mean over the posterior draws, with its range."""
    return with_range(float(draws.mean()), draws)


def _within_reason(breakdowns: Array) -> Array:
    """In a few draws an old unit fails without end, which would swamp the mean. Nobody would let it."""
    worst_counted = np.sort(breakdowns)[..., [int(_WORST_COUNTED * DRAWS)]]
    return np.asarray(np.minimum(breakdowns, worst_counted))


def is_worth_a_change(saving: Array, present_cost: Array, ship: Particulars, is_less_care: bool) -> bool:
    """Nobody rewrites a job list for a saving that is small, or doubtful."""
    least = max(_WORTH_MAN_HOURS * ship.man_hour_price, _WORTH_SHARE * present_cost.mean())
    return bool(
        saving.mean() >= least
        and np.mean(saving > 0) >= (SURE_FOR_LESS_CARE if is_less_care else SURE_ENOUGH)
    )


@dataclass(frozen=True)
class Member:
    """One unit in its place."""

    item: Item
    system: System
    unit: UnitRecord | None
    hours_per_day: float
    effect: Effect
    group: Group | None
    """The nearest group around it that can spare a member."""
    is_for_safety: bool
    """Whether a rule requires it, so that money alone cannot decide on less care."""

    @property
    def name(self) -> str:
        """The unit's name, or the component's if it is tied to no unit."""
        return self.unit.name if self.unit else self.item.name

    @property
    def serves(self) -> bool:
        """Whether its system serves propulsion, power or steering."""
        return bool(self.system.model.serves)

    @property
    def reserves(self) -> int:
        """How many of its group can be spared."""
        return len(self.group.members) - self.group.need if self.group else 0

    @property
    def carries_for_another(self) -> bool:
        """Whether another of its group is out of service."""
        structure = self.system.structure
        group = (
            {name for each in self.group.members for name in structure.under(each)} if self.group else set()
        )
        out = {item.name for item in self.system.items if item.duty.out_until}
        return self.item.name not in out and bool(group & out)

    @property
    def hours_a_year(self) -> float:
        """Its running hours in a year."""
        return 365 * self.hours_per_day


@dataclass(frozen=True, eq=False)
class EquipmentType:
    """All the units of one type aboard."""

    name: str
    members: Sequence[Member]
    interval: Interval | None
    routine: Routine | None
    repair: Effort
    overhaul: Effort
    stated: TypeFacts
    usual_warning_hours: float
    """Assumed, from first sign to breakdown."""
    estimate: TypeEstimate | None
    is_logged: bool
    """Whether her own history, or a figure in her model, tells how often it fails."""

    @property
    def units(self) -> list[str]:
        """Their names."""
        return [member.name for member in self.members]

    @property
    def hours_per_day(self) -> float:
        """The mean over its units."""
        return fmean(member.hours_per_day for member in self.members)

    @property
    def hours_a_year(self) -> float:
        """Of all its units together."""
        return sum(member.hours_a_year for member in self.members)

    @property
    def serves(self) -> bool:
        """Whether any of them serves propulsion, power or steering."""
        return any(member.serves for member in self.members)

    @property
    def is_for_safety(self) -> bool:
        """Whether any of them is there for emergencies."""
        return any(member.is_for_safety for member in self.members)

    @property
    def effect(self) -> Effect:
        """What one breakdown does to the ship, as a mean over its units."""
        return Effect(
            stops=fmean(member.effect.stops for member in self.members),
            hours=fmean(member.effect.hours for member in self.members),
        )

    def breakdowns_if_overhauled(self, intervals: Array) -> Array:
        """A year's, of all its units: a row for each interval, and a column for each draw."""
        each = [Failing(m.item).rates_if_overhauled(intervals) * m.hours_a_year for m in self.members]
        return _within_reason(np.sum(each, axis=0))

    @cached_property
    def breakdowns(self) -> Array:
        """A year's in each draw, as it is looked after now."""
        if self.interval:
            return np.asarray(self.breakdowns_if_overhauled(np.array([self.interval.hours]))[0])
        each = [Failing(m.item).rate_if_left(m.hours_a_year) * m.hours_a_year for m in self.members]
        return _within_reason(np.sum(each, axis=0))

    def _price(self, effort: Effort, job: str, ship: Particulars) -> Array:
        """In each draw. An assumed cost may be out by four times either way, and a logged one far less."""
        doubt = lognormal_factors(f"{self.name} {job}") ** (1.0 if effort.cost_is_assumed else 0.25)
        return np.asarray((effort.cost + effort.man_hours * ship.man_hour_price) * doubt / doubt.mean())

    def repair_price(self, ship: Particulars) -> Array:
        """Of one repair."""
        return self._price(self.repair, "repair", ship)

    def overhaul_price(self, ship: Particulars) -> Array:
        """Of one overhaul."""
        return self._price(self.overhaul, "overhaul", ship)

    def breakdown_price(self, ship: Particulars) -> Array:
        """The repair, and the ship's time that it loses."""
        lost = self.effect.hours * lognormal_factors(f"{self.name} effect")
        return np.asarray(self.repair_price(ship) + lost * ship.hour_rate)

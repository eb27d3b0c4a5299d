"""A ship's units in their places, by type, with the one count of their failures that every answer uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from dss.analyses.failure_rates import Failures
from dss.analyses.series import Series
from dss.descriptions import Array
from dss.fitting.estimate.of_type import TypeEstimate
from dss.model.structure import Group
from dss.model.system import Item, System
from dss.ship.routines import Interval
from dss.ship.unit_record import UnitRecord


@dataclass(frozen=True, eq=False)
class Member:
    """One unit in its place in a system."""

    item: Item
    system: System
    unit: UnitRecord | None
    hours_per_day: float
    group: Group | None
    """The nearest group around it that can spare a member."""
    is_for_safety: bool
    """Whether a rule requires it, so that money alone cannot decide on less care."""
    failure_rate: Series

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
        """How many of its k-out-of-n group can be spared."""
        return len(self.group.members) - self.group.need if self.group else 0

    @property
    def in_its_group(self) -> list[str]:
        """The components of its group, its own among them."""
        members = self.group.members if self.group else ()
        return [name for each in members for name in self.system.structure.under(each)]

    @property
    def hours_a_year(self) -> float:
        """The unit's running hours in a year."""
        return 365 * self.hours_per_day


@dataclass(frozen=True, eq=False)
class InstalledType:
    """All the units of one type aboard. Or one part of them, with a member for each of its positions."""

    name: str
    members: Sequence[Member]
    interval: Interval | None
    estimate: TypeEstimate | None
    play_year_ahead: Callable[[], Sequence[Failures]]
    """It is slow, and a ship with no history seldom needs it."""
    part: str
    """The part's name, or an empty text for whole units."""
    parts: Sequence["InstalledType"]
    """The parts that have lives of their own. `estimate` is then of the rest, and `year_ahead` of all."""

    @property
    def year_ahead(self) -> Sequence[Failures]:
        """Each member's failures in the next 12 months, as it is looked after now."""
        return self.play_year_ahead()

    @property
    def subject(self) -> str:
        """What it is called where something is stated of it, such as 'Aux engine: Fuel valve'."""
        return f"{self.name}: {self.part}" if self.part else self.name

    @property
    def breakdowns(self) -> Array:
        """The failures to be expected of all its units in the next 12 months, in each draw."""
        return np.asarray(sum(each.expected for each in self.year_ahead))

    @property
    def units(self) -> list[str]:
        """The names of its units."""
        return list(dict.fromkeys(member.name for member in self.members))

    @property
    def hours_per_day(self) -> float:
        """The mean daily use of its units."""
        return fmean(member.hours_per_day for member in self.members)

    @property
    def hours_a_year(self) -> float:
        """The yearly running hours of all its units together."""
        return sum(member.hours_a_year for member in self.members)

    @property
    def is_for_safety(self) -> bool:
        """Whether any of its units is there for emergencies."""
        return any(member.is_for_safety for member in self.members)

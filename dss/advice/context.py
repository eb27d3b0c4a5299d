"""All that the advisors read of one ship. Each part is worked out when it is first asked for."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

from dss.advice.effects import Effect, breakdown_effects
from dss.advice.equipment import EquipmentType, equipment_type
from dss.advice.prices import ShipPrices
from dss.advice.tasks import Task, open_tasks
from dss.analyses.installed import Member
from dss.analyses.jobs_due import DueJob, jobs_due
from dss.engine.running import Run
from dss.model.timeline import Timeline
from dss.ship.money import MissingRate
from dss.ship.passage import timeline_from
from dss.workspace.installed import installed_types
from dss.workspace.ship_layouts import Layouts
from dss.workspace.ships import Ship, Ships

T = TypeVar("T")


class ByType(NamedTuple, Generic[T]):
    """One kind of advice for a ship's types."""

    advice: list[T]
    withheld: dict[str, MissingRate]
    """The types for which an exchange rate is lacking."""

    @property
    def rates_to_ask(self) -> list[str]:
        """The keys of the exchange rates that would let the rest be advised on."""
        return sorted({lacking.key for lacking in self.withheld.values()})


class ShipContext:
    """One ship as things stood on the day of the layouts' snapshot."""

    def __init__(self, layouts: Layouts, vessel: str, run: Run) -> None:
        self.layouts = layouts
        self.vessel = vessel
        self.run = run
        self.known = layouts.known
        self.on = self.known.day
        self.norms = self.known.norms
        self.particulars = self.known.particulars_of(vessel)
        self.equipment = self.known.logs.equipment
        self._results: dict[object, Any] = {}

    def once(self, work: Callable[..., T], *options: object) -> T:
        """The result of `work(self, *options)`, which advisors share."""
        if (work, options) not in self._results:
            self._results[work, options] = work(self, *options)
        return cast(T, self._results[work, options])

    @cached_property
    def risk(self) -> Ship:
        """Her risk on the coming voyage."""
        return Ships(self.layouts).evaluate(self.vessel, self.run)

    @cached_property
    def prices(self) -> ShipPrices:
        """Her cost models and prices."""
        return ShipPrices.of(
            self.known, self.vessel, [file.model.costs for file in self.layouts.saved(self.vessel)]
        )

    @cached_property
    def types(self) -> list[EquipmentType]:
        """Her units by type."""
        installed = installed_types(self.layouts, self.vessel)
        resolved = self.layouts.resolved(self.layouts.of(self.vessel)).systems.values()
        serving = [system for system in resolved if system.model.serves]
        found = self.known.cache.memoize(breakdown_effects, serving, self.run)
        effects = {}
        for member in (member for each in installed for member in each.members if member.serves):
            by_component = found[[system.model for system in serving].index(member.system.model)]
            effects[member] = by_component.get(member.item.name, Effect())
        return [equipment_type(each, effects, self.vessel, self.known) for each in installed]

    @cached_property
    def members(self) -> dict[str, tuple[Member, EquipmentType]]:
        """A unit's name -> its place in a system, and its type."""
        return {member.name: (member, each) for each in self.types for member in each.members}

    @cached_property
    def jobs(self) -> list[DueJob]:
        """Her planned jobs, the soonest due first."""
        return jobs_due(self.equipment, self.on, self.vessel)

    @cached_property
    def tasks(self) -> list[Task]:
        """The work before her, the soonest due first, without routines."""
        return open_tasks(self.types, self.equipment, self.on)

    @cached_property
    def timeline(self) -> Timeline | None:
        """Her coming port calls, if she has a route."""
        return timeline_from(self.known.route_of(self.vessel), self.on)

    def each_type(self, advise: Callable[["ShipContext", EquipmentType], T | None]) -> "ByType[T]":
        """Some advice for each of her types, less those that have none or lack an exchange rate."""
        found = ByType[T]([], {})
        for equipment in self.types:
            try:
                found.advice.extend(filter(None, [self.once(advise, equipment)]))
            except MissingRate as lacking:
                found.withheld[equipment.name] = lacking
        return found

    def hours_lost(self, unit: str) -> float:
        """The ship's time that one breakdown of a unit loses."""
        return self.members[unit][1].effects[unit].hours if unit in self.members else 0.0

    def is_for_safety(self, unit: str) -> bool:
        """Whether a unit is there for emergencies."""
        return unit in self.members and self.members[unit][0].is_for_safety

    def code_of(self, unit: str) -> str:
        """A unit's code in the planned-maintenance system, or an empty text."""
        found = self.equipment.fleet.find(self.vessel, unit)
        return found.code if found else ""

"""All that the advisors read of one ship. Each part is worked out when it is first asked for."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

from dss.advice.effects import Effect, breakdown_effects
from dss.advice.equipment import EquipmentType, efforts_of_type, equipment_type
from dss.advice.packages import Package, Packer
from dss.advice.sizing import Sizer
from dss.advice.tasks import Task, overhauls_by_history, repairs_of, task_of
from dss.analyses.installed import Member
from dss.analyses.jobs_due import DueJob, jobs_due
from dss.analyses.planned_jobs import PlannedJob
from dss.descriptions import Importance
from dss.engine.running import Run
from dss.model.schema import Model
from dss.model.timeline import Timeline
from dss.ship.classes import UnitClass
from dss.ship.money import MissingRate
from dss.ship.passage import timeline_from
from dss.ship.routines import UsualEfforts
from dss.ship.unit_record import UnitRecord
from dss.workspace.installed import installed_types
from dss.workspace.prices import ShipPrices
from dss.workspace.services import Services
from dss.workspace.ship_layouts import Layouts
from dss.workspace.ships import Ship, Ships
from dss.workspace.snapshot import JOB_FACTS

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


def _efforts(ship: "ShipContext", kind: str) -> UsualEfforts:
    return efforts_of_type(kind, ship.vessel, ship.known)


class ShipContext:
    """One ship as things stood on the day of the layouts' snapshot."""

    def __init__(self, layouts: Layouts, vessel: str, run: Run) -> None:
        self.layouts = layouts
        self.vessel = vessel
        self.run = run
        self.known = layouts.known
        self.on = self.known.day
        self.norms = self.known.norms
        self.naming = self.known.logs.naming
        self.particulars = self.known.particulars_of(vessel)
        self.equipment = self.known.logs.equipment
        self.lacks_a_rate = False
        """Whether some advice has been withheld for want of an exchange rate."""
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
        return [equipment_type(each, self._effect_of, self.vessel, self.known) for each in installed]

    @cached_property
    def _effects(self) -> list[tuple[Model, dict[str, Effect]]]:
        resolved = self.layouts.resolved(self.layouts.of(self.vessel)).systems.values()
        serving = [system for system in resolved if system.model.serves]
        found = self.known.cache.memoize(breakdown_effects, serving, self.run)
        return [(system.model, effects) for system, effects in zip(serving, found, strict=True)]

    def _effect_of(self, member: Member) -> Effect:
        if not member.serves:
            return Effect()
        effects = next(effects for model, effects in self._effects if model == member.system.model)
        return effects.get(member.item.name, Effect())

    @cached_property
    def members(self) -> dict[str, tuple[Member, EquipmentType]]:
        """A unit's name -> its place in a system, and its type."""
        return {member.name: (member, each) for each in self.types for member in each.members}

    @cached_property
    def jobs(self) -> list[DueJob]:
        """Her planned jobs, the soonest due first."""
        return jobs_due(self.equipment, self.on, self.vessel)

    @cached_property
    def units(self) -> dict[str, UnitRecord]:
        """Her units by name."""
        return {unit.name: unit for unit in self.equipment.units(self.vessel) if not unit.is_retired}

    @cached_property
    def packers(self) -> dict[str, Packer]:
        """A unit's name -> what weighs, sizes and groups its jobs."""
        proposer = self.known.logs.proposer
        models = (file.model for file in self.layouts.of(self.vessel).systems)
        serving = [model for model in models if proposer.as_it_serves(model).serves]
        essential = {unit.name for model in serving for unit in proposer.units_of(model).values()}
        packers = {}
        for name, unit in self.units.items():
            importance: Importance = "critical" if name in essential else "routine"
            if self.equipment.fleet.class_of(unit) == UnitClass.SAFETY:
                importance = "statutory"
            sizer = Sizer(unit, self.once(_efforts, unit.type), self.norms)
            stated = self.known.stated.get(JOB_FACTS, {})
            lead_days = self.particulars.lead_days
            packers[name] = Packer(unit, sizer, importance, stated, lead_days, self.on, self.naming.parts)
        return packers

    def jobs_of(self, unit: str) -> list[PlannedJob]:
        """The planned jobs of one of her units."""
        return self.known.logs.planned_jobs(self.units[unit], self.on)

    @cached_property
    def packages(self) -> list[Package]:
        """Her planned work, the soonest due first. It takes no simulation."""
        found = [
            each for unit, packer in self.packers.items() for each in packer.packages(self.jobs_of(unit))
        ]
        if self.equipment.fleet.has_history(self.vessel):
            for installed in installed_types(self.layouts, self.vessel):
                found += overhauls_by_history(installed, self.packers, self.equipment, self.on)
        return sorted(found, key=lambda package: package.due)

    @cached_property
    def tasks(self) -> list[Task]:
        """Her packages and her repairs, the soonest due first."""
        members = {name: member for name, (member, _) in self.members.items()}
        tasks = [task_of(package, members.get(package.unit)) for package in self.packages]
        for name, packer in self.packers.items():
            tasks += repairs_of(packer, members.get(name), self.known.logs)
        return sorted(map(self._with_department, tasks), key=lambda task: task.due)

    def _with_department(self, task: Task) -> Task:
        unit = self.units[task.unit]
        job = task.package.main.listed if task.package else next(iter(unit.listed_jobs), None)
        return task if self.equipment.fleet.is_for_engineers(unit, job) else replace(task, is_for_deck=True)

    @cached_property
    def timeline(self) -> Timeline | None:
        """Her coming port calls, if she has a route."""
        return timeline_from(self.known.route_of(self.vessel), self.on)

    def each_type(
        self, advise: Callable[["ShipContext", EquipmentType], T | None], with_parts: bool = False
    ) -> "ByType[T]":
        """Some advice for each of her types, less those that have none or lack an exchange rate."""
        found = ByType[T]([], {})
        parts = [part for each in self.types for part in each.parts] if with_parts else []
        for equipment in (*self.types, *parts):
            try:
                found.advice.extend(filter(None, [self.once(advise, equipment)]))
            except MissingRate as lacking:
                found.withheld[equipment.name] = lacking
                self.lacks_a_rate = True
        return found

    def hours_lost(self, unit: str) -> float:
        """The ship's time that one breakdown of a unit loses."""
        return self._effect_of(self.members[unit][0]).hours if unit in self.members else 0.0

    def is_for_safety(self, unit: str) -> bool:
        """Whether a unit is there for emergencies."""
        return unit in self.members and self.members[unit][0].is_for_safety

    def partners_of(self, unit: str) -> list[str]:
        """The other units of a unit's redundant group."""
        member = self.members[unit][0] if unit in self.members else None
        if not member or not member.group:
            return []
        structure = member.system.structure
        names = {item.name: item.written.unit or item.name for item in member.system.items}
        sets = [structure.under(each) for each in member.group.members]
        return [names[name] for each in sets if member.item.name not in each for name in each]

    def is_logged(self, unit: str) -> bool:
        """Whether a unit's failure rate is more than assumed."""
        return unit in self.members and self.members[unit][1].is_logged

    def code_of(self, unit: str) -> str:
        """A unit's code in the planned-maintenance system, or an empty text."""
        found = self.equipment.fleet.find(self.vessel, unit)
        return found.code if found else ""


def context_for(services: Services, vessel: str, day: dt.date) -> ShipContext:
    """A vessel as things stood on a day, for questions that need no simulation."""
    layouts = services.ships(day).layouts
    name = layouts.known.logs.equipment.fleet.vessel_named(vessel)
    return ShipContext(layouts.of_vessel(name), name, Run())

"""A whole ship: her systems run together, and what follows from that."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dss.analyses.critical import OnFile, SinglePoint, Standby, single_points, standby_units
from dss.analyses.ship_risk import FunctionRisk, Loss, SystemRisk, on_passage, ship_risk
from dss.digits import listed
from dss.engine.crew import Crew, Person
from dss.engine.running import Run
from dss.errors import InputError
from dss.model.duty import SELDOM_HOURS
from dss.model.system import Item, System
from dss.ship.particulars import Particulars
from dss.ship.passage import Passage, coming_voyage, so_many_days
from dss.ship.practice import Norms
from dss.ship.unit_record import UnitRecord
from dss.workspace import forecasts
from dss.workspace.ship_layouts import Layout, Layouts

_A_RUN_A_MONTH = 0.5 / 30
"""Half an hour a month, in hours a day."""


def crew_of(ship: Particulars, norms: Norms) -> Crew:
    """A ship's engineers, all alike, as the engine takes them."""
    return Crew((Person(),) * ship.engineers, int(norms["on_watch"]))


@dataclass(frozen=True)
class UnitOut:
    """A unit that is out of service, and until when if that is known."""

    unit: str
    system: str | None
    until: dt.date | None
    """None if no date is set, or it has passed."""


@dataclass(frozen=True)
class Ship:
    """One ship's risk on one passage, as plain values that can be kept on disk."""

    vessel: str
    on: dt.date
    passage: Passage
    functions: list[FunctionRisk]
    any_function: Loss | None
    systems: list[SystemRisk]
    proposed: list[str]
    """The names of the systems that are not yet saved."""
    unplaced: list[str]
    missing: list[str]
    out: list[UnitOut]
    keeps_failing: list[str]
    single_points: list[SinglePoint]
    standby: list[Standby]
    crew: Crew = field(repr=False)
    crew_is_assumed: bool = field(repr=False)
    has_history: bool
    borrows_history: bool
    """Whether another ship's log tells of any of her systems' types."""
    widening: float
    """What the check against the past calls for."""
    problems: list[str]
    log_doubts: list[str]
    """What in her logging puts these figures in doubt."""
    histories: int
    seed: int


def _taken_out(system: System, units: Mapping[str, UnitRecord], out: Sequence[UnitRecord]) -> System:
    """The system with some of its `units` out of service throughout."""
    keys = {unit.key for unit in out}

    def change(item: Item) -> Item:
        if item.name in units and units[item.name].key in keys:
            return item.out_until(math.inf)
        return item

    return system.with_items(change)


class Ships:
    """Works out whole ships' risks, as things stood on the day of the layouts' snapshot."""

    def __init__(self, layouts: Layouts) -> None:
        self.layouts = layouts
        self._known = layouts.known
        self._logs = layouts.known.logs

    def voyage(self, vessel: str) -> Passage | None:
        """The passage for which her risk is given."""
        return coming_voyage(self._known.route_of(vessel), self._known.day)

    def _units(self, system: System) -> dict[str, UnitRecord]:
        return self._logs.proposer.units_of(system.model)

    def _standby(self, system: System) -> list[Standby]:
        on_file = {}
        for name, unit in self._units(system).items():
            usual = self._logs.proposer.group_for(unit)
            use = self._logs.equipment.uses[unit.key]
            on_file[name] = OnFile(
                testing=self._logs.testing(unit),
                longest_hours=usual.longest_test_hours,
                rule=usual.test_rule,
                is_in_regular_use=use.hours >= SELDOM_HOURS and not use.is_assumed,
                is_run=use.hours > _A_RUN_A_MONTH and not use.is_assumed,
                is_logged=self._logs.has_history_of(unit.type, unit.vessel),
            )
        return standby_units(system, on_file)

    def _out(self, systems: Sequence[System], passage: Passage, asked: Sequence[UnitRecord]) -> list[UnitOut]:
        found = []
        for system in systems:
            for item in (item for item in system.items if item.duty.out_until):
                hours = item.duty.out_until
                until = passage.start + dt.timedelta(hours=hours) if hours < 1e6 else None
                found.append(UnitOut(item.written.unit or item.name, system.model.name, until))
        placed = {unit.key for system in systems for unit in self._units(system).values()}
        return found + [UnitOut(unit.name, None, None) for unit in asked if unit.key not in placed]

    def _unit(self, vessel: str, name: str) -> UnitRecord:
        fleet = self._logs.equipment.fleet
        unit = fleet.find(vessel, name) or fleet.find(vessel, fleet.register.require(vessel, name))
        if not unit:
            raise InputError(f"{vessel} had no unit '{name}' on {self._known.day}. Give a later date.")
        return unit

    def _set_aside(self) -> list[str]:
        """Files that cannot be read, and so may hold a system of any ship."""
        models = [f"A saved system is left out, and may be hers. {why}" for why in self.layouts.unread]
        plugins = [
            f"The plugin {plugin.name} is set aside, with any system that it holds: {plugin.problem}"
            for plugin in self._known.catalog.plugins
            if plugin.problem
        ]
        return models + plugins

    def _borrows_history(self, systems: Sequence[System]) -> bool:
        return any(self._logs.events(item.kind) for system in systems for item in system.items)

    def _failing_apart(self, layout: Layout) -> list[str]:
        """Names the parts of machines that have failed, and that her files put under no machine."""
        fleet = self._logs.equipment.fleet
        naming = fleet.register.naming
        failing = [
            unit.name
            for unit in fleet.aboard(layout.vessel)
            if unit.breakdowns and unit.name in layout.unplaced and naming.parts.ends_in_a_part(unit.name)
        ]
        said = (
            f"Breakdowns are logged on {listed(failing, 4)}, which is in none of her systems, so these "
            "risks leave them out. If it is part of a machine, merge the two on the Equipment page."
        )
        return [said] if failing else []

    def evaluate(self, vessel: str, run: Run, days: float | None = None, out: Sequence[str] = ()) -> Ship:
        """A ship's risk in so many `days`, or on her coming voyage. `out` stay out of service throughout."""
        if not self._logs.equipment.fleet.vessels:
            raise InputError(f"nothing is recorded by {self._known.day}. Import files, or give a later date.")
        layout = self.layouts.of(vessel)
        vessel = layout.vessel
        today = self._known.day
        passage = (
            so_many_days(today, days) if days is not None else self.voyage(vessel) or so_many_days(today)
        )
        asked_out = [self._unit(vessel, name) for name in out]
        resolved, problems = self.layouts.resolved(layout)
        named = {
            reference: _taken_out(on_passage(system, passage, today), self._units(system), asked_out)
            for reference, system in resolved.items()
        }
        systems = list(named.values())
        particulars = self._known.particulars_of(vessel)
        crew = crew_of(particulars, self._known.norms)
        widening = forecasts.check(self._logs, run).widening
        risk = self._known.cache.memoize(ship_risk, named, crew, run, widening)
        return Ship(
            vessel=vessel,
            on=today,
            passage=passage,
            functions=risk.functions,
            any_function=risk.any_function,
            systems=risk.systems,
            proposed=[file.model.name for file in layout.systems if file.is_proposed],
            unplaced=layout.unplaced,
            missing=layout.missing,
            out=self._out(systems, passage, asked_out),
            keeps_failing=[i.written.unit or i.name for s in systems for i in s.items if i.keeps_failing],
            single_points=[point for system in systems for point in single_points(system)],
            standby=[unit for system in systems for unit in self._standby(system)],
            crew=crew,
            crew_is_assumed=not particulars.is_stated("engineers"),
            has_history=self._logs.equipment.fleet.has_history(vessel),
            borrows_history=self._borrows_history(systems),
            widening=widening,
            problems=self._set_aside() + problems,
            log_doubts=forecasts.doubts_on_log(self._logs, vessel) + self._failing_apart(layout),
            histories=risk.histories,
            seed=risk.seed,
        )

"""All the advice for one ship. Each part is worked out when it is first asked for."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from dss.analyses.advice.crew import CrewAdvice, advise_crew, planned_work
from dss.analyses.advice.effects import breakdown_effects
from dss.analyses.advice.inspections import InspectionAdvice, advise_inspections
from dss.analyses.advice.kinds import EquipmentType
from dss.analyses.advice.overhauls import OverhaulAdvice, advise_overhauls
from dss.analyses.advice.spares import SpareAdvice, advise_spares
from dss.analyses.advice.tasks import Origin, Task, tasks_ahead
from dss.analyses.advice.waiting import Assessment, Assessor, Deficiency, DeficiencyType, not_counted
from dss.analyses.advice.work_list import WorkList, work_list
from dss.analyses.jobs_due import DueJob, jobs_due
from dss.analyses.repeats import Repeat, repeat_failures
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.files import slug, words
from dss.model.system import System
from dss.model.timeline import Timeline
from dss.ship.passage import Passage, passages_ahead, timeline_from
from dss.ship.periods import Period
from dss.workspace.folder import Folder
from dss.workspace.models import system_key
from dss.workspace.ship_kinds import kinds_of, members_of
from dss.workspace.ship_layouts import as_file
from dss.workspace.ships import Ship, crew_of
from dss.workspace.snapshot import Snapshot

_MOST_ASSESSED = 8
"""Matters that are simulated for the list of actions. The page that asks 'Can it wait?' takes any."""


def matter_of(task: Task) -> Deficiency | None:
    """What is amiss until a task is done, if anything."""
    if task.origin == Origin.DEFECT:
        amiss = DeficiencyType.MINOR if task.is_minor else DeficiencyType.DEFECT
        if task.ends_outage:
            amiss = DeficiencyType.OUT
        return Deficiency(amiss, task.unit, task.defect, task.due, is_ruled=task.is_ruled)
    if task.origin == Origin.KEEPS_FAILING:
        return Deficiency(DeficiencyType.KEEPS_FAILING, task.unit)
    if task.is_overdue and task.is_overhaul:
        return Deficiency(DeficiencyType.OVERHAUL, task.unit, task.title, task.due)
    if task.is_overdue:
        return Deficiency(
            DeficiencyType.JOB,
            task.unit,
            task.title,
            task.due,
            task.interval_days,
            is_cosmetic=task.is_minor,
            is_ruled=task.is_ruled,
        )
    return None


class ShipAdvice:
    """`ship` is her risk on the coming voyage, with nothing taken out that is not really out."""

    def __init__(self, ship: Ship, known: Snapshot, folder: Folder, run: Run) -> None:
        self.ship = ship
        self.vessel = ship.vessel
        self.on: dt.date = ship.on
        self.particulars = known.particulars_of(ship.vessel)
        self._known = known
        self._folder = folder
        self._run = run
        self._equipment = known.logs.equipment
        self._inspections: dict[EquipmentType, InspectionAdvice] = {}

    def _loose_systems(self) -> list[System]:
        """Each type that is in no system, as one that serves nothing, so that its work and costs count."""
        logs = self._known.logs
        units = filter(None, (self._equipment.fleet.find(self.vessel, name) for name in self.ship.unplaced))
        return [self._known.system(as_file(each)) for each in logs.proposer.loose_systems(list(units))]

    @cached_property
    def kinds(self) -> list[EquipmentType]:
        """Her units by type, with all that the advice needs to know of each."""
        systems = list(self.ship.resolved.values())
        serving = [system for system in systems if system.model.serves]
        effects = self._folder.remembered(
            ("effects", list(map(system_key, serving)), self._run.seed),
            lambda: breakdown_effects(serving, self._run),
        )
        members = []
        for system, by_component in zip(serving, effects, strict=True):
            members += members_of(system, by_component, self._known)
        serving_nothing = [system for system in systems if not system.model.serves]
        for system in serving_nothing + self._loose_systems():
            members += members_of(system, {}, self._known)
        return kinds_of(members, self._known)

    @cached_property
    def overhauls(self) -> list[OverhaulAdvice]:
        """The largest saving first."""
        found = filter(None, (advise_overhauls(kind, self.particulars) for kind in self.kinds))
        return sorted(found, key=lambda each: (-each.advised.saving.value, -each.present.cost.value))

    def _inspection_of(self, kind: EquipmentType) -> InspectionAdvice:
        if kind not in self._inspections:
            findings = self._known.logs.findings(kind.name)
            self._inspections[kind] = advise_inspections(kind, findings, self.particulars)
        return self._inspections[kind]

    @cached_property
    def inspections(self) -> list[InspectionAdvice]:
        """Of the types that run or are looked at, with the dearest in breakdowns first."""
        found = map(self._inspection_of, self.kinds)
        return sorted(found, key=lambda each: -each.present.breakdowns.value * each.breakdown_price.value)

    @cached_property
    def firm_inspections(self) -> list[InspectionAdvice]:
        """Only those that rest on more than assumptions, which is far less work."""
        logs = self._known.logs
        logged = [kind for kind in self.kinds if kind.is_logged]
        informed = [kind for kind in logged if kind.stated.warning_hours or logs.has_finds(kind.name)]
        return [advice for advice in map(self._inspection_of, informed) if advice.is_firm]

    @cached_property
    def spares(self) -> list[SpareAdvice]:
        """For the types that she cannot do without."""
        critical = [kind for kind in self.kinds if kind.serves or kind.is_for_safety]
        found = [advise_spares(kind, self.particulars) for kind in critical]
        return sorted(found, key=lambda each: -each.stocks[0].stops_ship.value)

    @cached_property
    def crew(self) -> CrewAdvice:
        """How many engineers she needs in the long run."""
        history = self._equipment.fleet.history_periods.get(slug(self.vessel))
        planned = planned_work(self.kinds, history, self._known.logs.naming)
        return advise_crew(self.kinds, planned, self.particulars)

    @cached_property
    def timeline(self) -> Timeline | None:
        """Her coming port calls, if she has a route."""
        return timeline_from(self._known.route_of(self.vessel), self.on)

    @cached_property
    def _tasks(self) -> list[Task]:
        overhauls = {advice.type: advice for advice in self.overhauls}
        return tasks_ahead(self.kinds, overhauls, self._equipment, self.on)

    @cached_property
    def work(self) -> WorkList:
        """The jobs due and advised, by port."""
        repairs = [
            each for each in self.pressing if each.matter.amiss in (DeficiencyType.OUT, DeficiencyType.DEFECT)
        ]
        too_risky = [each.matter for each in repairs if each.onward and each.is_too_much(each.onward[-1])]
        tasks = [
            replace(task, cannot_wait=True) if matter_of(task) in too_risky else task for task in self._tasks
        ]
        return work_list(tasks, self.timeline, self.particulars, self.on)

    @cached_property
    def planned_jobs(self) -> list[DueJob]:
        """All of her jobs, the soonest due first."""
        return jobs_due(self._equipment, self.on, self.vessel)

    @cached_property
    def overdue_jobs(self) -> list[DueJob]:
        """Routines too, which the work list leaves out."""
        return [job for job in self.planned_jobs if job.overdue_when_listed]

    @property
    def has_job_list(self) -> bool:
        """Whether any of her units has planned jobs."""
        return any(unit.jobs for unit in self._equipment.units(self.vessel))

    def is_for_safety(self, unit: str) -> bool:
        """Whether the unit is there for emergencies."""
        return any(
            member.is_for_safety for kind in self.kinds for member in kind.members if member.name == unit
        )

    def code_of(self, unit: str) -> str:
        """The unit's code in the planned-maintenance system, or an empty text."""
        found = self._equipment.fleet.find(self.vessel, unit)
        return found.code if found else ""

    def last_run_of(self, unit: str) -> Repeat | None:
        """Its most striking run of repeat failures in the last year."""
        found = self._equipment.fleet.find(self.vessel, unit)
        runs = repeat_failures(self._equipment.fleet, [found], Period.year_to(self.on)) if found else []
        return runs[0] if runs else None

    def prepared(self) -> "ShipAdvice":
        """Does the simulations that all the advice needs."""
        _ = self.kinds
        return self

    def matter_with(self, unit: str, title: str | None = None) -> Deficiency:
        """The gravest thing amiss with a unit, or one by words of its title. With none, its being out."""
        name = self._equipment.fleet.register.require(self.vessel, unit)
        own = [matter for matter in self.matters if matter.unit == name]
        if title is None:
            return own[0] if own else Deficiency(DeficiencyType.OUT, name)
        for matter in own:
            if set(words(title).split()) <= set(words(matter.title).split()):
                return matter
        cure = suggest(title, [matter.title for matter in own if matter.title])
        raise InputError(f"{name} has no open defect or overdue job '{title}'. {cure}")

    @cached_property
    def matters(self) -> list[Deficiency]:
        """All that is amiss: the gravest kind first, and within a kind what a breakdown costs her most."""
        tasks = sorted(
            self._tasks, key=lambda task: (-task.member.effect.hours, not task.member.is_for_safety)
        )
        found = list(dict.fromkeys(filter(None, map(matter_of, tasks))))
        naming = self._known.logs.naming
        for job in (job for job in self.overdue_jobs if job.is_routine):
            is_cosmetic = naming.titles.is_cosmetic_job(job.title)
            is_ruled = naming.titles.is_ruled(f"{job.part} {job.title}")
            found.append(
                Deficiency(
                    DeficiencyType.JOB, job.unit, job.title, job.due, job.interval_days, is_cosmetic, is_ruled
                )
            )
        order = [
            DeficiencyType.OUT,
            DeficiencyType.KEEPS_FAILING,
            DeficiencyType.DEFECT,
            DeficiencyType.OVERHAUL,
            DeficiencyType.JOB,
            DeficiencyType.MINOR,
        ]
        return sorted(found, key=lambda matter: (order.index(matter.amiss), not matter.is_ruled))

    def _assess(self, matter: Deficiency, passages: Sequence[Passage], with_reliefs: bool) -> Assessment:
        uncounted = not_counted(matter, self.is_for_safety(matter.unit))
        if matter.unit in self.ship.unplaced or not matter.can_be_counted:
            return uncounted
        assessor = Assessor(self.on, crew_of(self.particulars), self._run, self.ship.widening)
        kind = next((kind for kind in self.kinds if matter.unit in kind.units), None)
        if not kind:
            return uncounted
        member = kind.members[kind.units.index(matter.unit)]
        inputs = (system_key(member.system), kind.stated, kind.usual_warning_hours, assessor)
        return self._folder.remembered(
            ("waiting", matter, passages, with_reliefs, inputs),
            lambda: assessor.assess(matter, member, kind, passages, with_reliefs),
        )

    def can_it_wait(self, matter: Deficiency) -> Assessment:
        """As far as each of her next ports."""
        return self._assess(matter, passages_ahead(self.timeline, self.on), with_reliefs=True)

    @cached_property
    def pressing(self) -> list[Assessment]:
        """The gravest matters, each for her coming voyage."""
        grave = [
            matter
            for matter in self.matters
            if matter.amiss not in (DeficiencyType.JOB, DeficiencyType.MINOR)
        ]
        most = max(_MOST_ASSESSED, sum(matter.amiss == DeficiencyType.OUT for matter in grave))
        return [self._assess(matter, [self.ship.passage], with_reliefs=False) for matter in grave[:most]]

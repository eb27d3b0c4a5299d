"""The questions that can be asked of one model. Heavy libraries load only for the question asked."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from dss.descriptions import ComponentType
from dss.engine.running import Run
from dss.errors import InputError, at, suggest
from dss.files import read_bytes
from dss.model.schema import FORMAT, Model, Route
from dss.model.system import System
from dss.model.timeline import lay_out
from dss.reading.opening import Upload
from dss.workspace.models import ModelFile, Models
from dss.workspace.snapshot import Snapshot

if TYPE_CHECKING:
    from dss.analyses.fault_tree import TreeResult
    from dss.analyses.long_run import LongRun
    from dss.analyses.reliability import Simulation
    from dss.analyses.replay import Replay
    from dss.analyses.what_if import Comparison, Sensitivity
    from dss.calculators.inspection import Advice
    from dss.calculators.replacement import Replacement
    from dss.calculators.risk import RiskPlan
    from dss.calculators.staffing import StaffingResult
    from dss.calculators.voyage import VoyagePlan

T = TypeVar("T")
Reference = str | Path | ModelFile
"""A model's name, its path, or the open file."""


def inspection_of(kind: str, vessel: str | None = None) -> ModelFile:
    """A model that only inspects one type, on what the logs and plugins know of it."""
    document = {"format": FORMAT, "name": kind, "vessel": vessel, "inspections": {kind: {"type": kind}}}
    return ModelFile(kind, "", (document,))


def _with_workshops(route: Route, workshops: Sequence[str], today: dt.date) -> Route:
    """The route with a workshop in these ports, and in no other."""
    ports = {call.port for call in lay_out(route, today).calls}
    for port in workshops:
        if port not in ports:
            raise InputError(f"the route has no port '{port}'. {suggest(port, ports)}")
    legs = [leg.model_copy(update={"workshop": leg.to in workshops}) for leg in route.legs]
    return route.model_copy(update={"legs": legs})


def _overhaul_plan(
    model: Model,
    known: Snapshot,
    day: dt.date,
    minimum: float | None,
    sweeps: Run | None,
    workshops: Sequence[str] | None,
) -> VoyagePlan:
    from dss.calculators.voyage import plan_overhauls

    route = known.route_for(model)
    if route and workshops:
        route = _with_workshops(route, workshops, day)
    return plan_overhauls(model, known.evidence, route, day, minimum, sweeps)


def _parts_due(model: Model, known: Snapshot, day: dt.date) -> RiskPlan:
    from dss.calculators.risk import plan_by_risk

    return plan_by_risk(model, known.evidence, known.route_for(model), day)


class Studies:
    """Opens a model, fills it in from the logs, runs an analysis on it, and caches the result."""

    def __init__(self, models: Models, snapshot: Callable[[], Snapshot]) -> None:
        """`snapshot` gives the store as it stands at the time of asking."""
        self._models = models
        self._snapshot = snapshot

    def system(self, model: Reference) -> System:
        """The model with every failure model, repair time and age filled in."""
        return self._snapshot().system(self._models.open(model))

    def _of_system(self, model: Reference, analysis: Callable[..., T], *options: object) -> T:
        """The cached result of an analysis that takes the model's system and then some options."""
        file = self._models.open(model)
        system = self.system(file)
        with at(file.reference):
            return self._snapshot().cache.memoize(analysis, system, *options)

    def _of_model(self, model: Reference, analysis: Callable[..., T], *options: object) -> T:
        """The cached result of an analysis that takes the model and the snapshot, and then some options."""
        file = self._models.open(model)
        written = file.model
        known = self._snapshot()
        with at(file.reference):
            return known.cache.memoize(analysis, written, known, *options)

    def check(self, file: ModelFile) -> None:
        """Raises what any page would raise about this model, short of simulating it."""
        model = file.model
        if not (model.components or model.inspections or model.parts or model.overhauls):
            raise InputError("there is nothing in this system yet. Add a component.")
        if model.components:
            for variant in (file, *file.what_ifs().values()):
                self.system(variant)
        if model.inspections:
            self.inspect(file, Run())
        if model.parts:
            self.risk(file)
        if model.overhauls and self._snapshot().route_for(model):
            self.plan(file)

    def simulate(
        self,
        model: Reference,
        run: Run,
        times: Sequence[float] | None = None,
        rare: bool | None = None,
        uncertainty: bool = False,
    ) -> Simulation:
        """How likely is it to fail on its mission?"""
        from dss.analyses.reliability import simulate
        from dss.workspace.forecasts import widened

        result = self._of_system(model, simulate, run, times, rare, uncertainty)
        return widened(result, self._snapshot().logs, run)

    def long_run(self, model: Reference, run: Run) -> LongRun:
        """How much is it down, once it has settled?"""
        from dss.analyses.long_run import long_run

        return self._of_system(model, long_run, run)

    def sensitivity(self, model: Reference, run: Run, sweep: str | None = None) -> Sensitivity:
        """Which of its figures matter most?"""
        from dss.analyses.what_if import sensitivity

        return self._of_system(model, sensitivity, run, sweep)

    def replay(self, model: Reference, run: Run, history: int | None = None, at_mean: bool = False) -> Replay:
        """What happens in one history?"""
        from dss.analyses.replay import replay

        return self._of_system(model, replay, run, history, at_mean)

    def tree(
        self, source: Reference | Upload, hours: float | None = None, top: str | None = None, most: int = 100
    ) -> TreeResult:
        """Which failures together stop it? Of a block model, or of an Open-PSA file."""
        from dss.analyses.fault_tree import solve
        from dss.model.fault_tree import tree_of
        from dss.model.open_psa import MAX_XML_BYTES, read_open_psa

        if hours is not None and not 0 <= hours < 1e9:
            raise InputError(f"hours is {hours:g}. It must be 0 or more.")
        if isinstance(source, str | Path) and str(source).lower().endswith(".xml"):
            with at(str(source)):
                source = Upload(str(source), read_bytes(Path(source), MAX_XML_BYTES))
        if isinstance(source, Upload):
            with at(source.name):
                return self._snapshot().cache.memoize(solve, read_open_psa(source.content, hours, top), most)
        file = self._models.open(source)
        system = self.system(file)
        with at(file.reference):
            return self._snapshot().cache.memoize(solve, tree_of(system, hours, top), most)

    def compare(self, model: Reference, others: Mapping[str, Reference], run: Run) -> Comparison:
        """What would each change do? With no others, they are the model's own what-ifs."""
        from dss.analyses.what_if import compare

        file = self._models.open(model)
        base = self.system(file)
        others = others or file.what_ifs()
        if not others:
            raise InputError(
                f"{file.reference}: there is nothing to compare it with. Add [what_ifs], or name a change."
            )
        variants = {name: self.system(other) for name, other in others.items()}
        return self._snapshot().cache.memoize(compare, base, variants, run)

    def replacement(
        self, model: Reference, planned: float, breakdown: float, only: str | None = None
    ) -> list[Replacement]:
        """At what age does it pay to replace each kind of component, at these two costs?"""
        from dss.calculators.replacement import best_replacement_ages

        return best_replacement_ages(self.system(model), planned, breakdown, only)

    def staff(self, models: Sequence[Reference], run: Run) -> StaffingResult:
        """How many engineers do these systems need between them?"""
        from dss.calculators.staffing import staff

        known = self._snapshot()
        first = self._models.open(models[0])
        stated = known.particulars_of(first.model.vessel).safe_manning if first.model.vessel else None
        if stated and stated > first.model.staffing.safe_manning and not first.model.staffing.lineups:
            # Her safe manning document holds for every case.
            first = first.changed({"staffing": {"safe_manning": stated}})
        systems = list(map(self.system, (first, *models[1:])))
        with at(first.reference):
            return known.cache.memoize(staff, systems, run, known.catalog)

    def with_inspections(self, file: ModelFile) -> ModelFile:
        """A system that describes no inspection is offered one for each of its types."""
        if file.model.inspections:
            return file
        known = self._snapshot()
        offered = {}
        for component in file.model.components.values():
            if not component.type:
                continue
            kind = known.catalog.find(ComponentType, component.type)
            if (kind and kind.inspection) or known.logs.type_named(component.type):
                offered[component.type] = {"type": component.type}
        return file.changed({"inspections": offered or {name: {} for name in file.model.components}})

    def inspect(self, model: Reference, run: Run, only: str | None = None) -> list[Advice]:
        """How often should each of its inspections be made?"""
        from dss.workspace.inspections import advise_all

        file = self._models.open(model)
        offered = self.with_inspections(file)
        # With nothing known of its types either, the model's own refusal names the cure.
        has_types = all(each.type for each in offered.model.inspections.values())
        return self._of_model(offered if has_types else file, advise_all, run, only)

    def plan(
        self,
        model: Reference,
        today: dt.date | None = None,
        minimum: float | None = None,
        sweeps: Run | None = None,
        workshops: Sequence[str] | None = None,
    ) -> VoyagePlan:
        """In which ports should its units be overhauled, to keep a minimum reliability?"""
        return self._of_model(
            model, _overhaul_plan, today or self._snapshot().day, minimum, sweeps, workshops
        )

    def risk(self, model: Reference, today: dt.date | None = None) -> RiskPlan:
        """Which of its parts are near their limit?"""
        return self._of_model(model, _parts_due, today or self._snapshot().day)

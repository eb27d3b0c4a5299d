"""The questions that can be asked of one model. Heavy libraries load only for the question asked."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from dss.descriptions import ComponentType, CostModel
from dss.engine.running import Run
from dss.errors import InputError, at, suggest
from dss.files import read_bytes
from dss.model.schema import FORMAT, Route
from dss.model.system import System
from dss.model.timeline import lay_out
from dss.reading.opening import Upload
from dss.workspace.folder import Folder
from dss.workspace.models import ModelFile, Models, system_key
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


class Studies:
    """Opens a model, fills it in from the logs, runs an analysis on it, and remembers the result."""

    def __init__(self, folder: Folder, models: Models, snapshot: Callable[[], Snapshot]) -> None:
        """`snapshot` gives the store as it stands at the time of asking."""
        self._folder = folder
        self._models = models
        self._snapshot = snapshot

    def system(self, model: Reference) -> System:
        """The model with every failure model, repair time and age filled in."""
        return self._snapshot().system(self._models.open(model))

    def _of_system(self, model: Reference, asked: object, analysis: Callable[[System], T]) -> T:
        """`asked` must hold the question's name and all its options, as the result is remembered by it."""
        file = self._models.open(model)
        system = self.system(file)
        with at(file.reference):
            return self._folder.remembered((asked, system_key(system)), lambda: analysis(system))

    def _of_model(self, model: Reference, asked: object, analysis: Callable[[ModelFile, Snapshot], T]) -> T:
        """As `_of_system`, for an analysis that looks into the logs itself."""
        file = self._models.open(model)
        known = self._snapshot()
        written = file.model.model_dump(exclude_unset=True)
        with at(file.reference):
            return self._folder.remembered((asked, written, known.stamp), lambda: analysis(file, known))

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
        from dss.workspace.forecasts import Forecasts

        asked = ("simulate", run, times, rare, uncertainty)
        result = self._of_system(model, asked, lambda system: simulate(system, run, times, rare, uncertainty))
        return Forecasts(self._folder, self._snapshot()).checked(result, run)

    def long_run(self, model: Reference, run: Run) -> LongRun:
        """How much is it down, once it has settled?"""
        from dss.analyses.long_run import long_run

        return self._of_system(model, ("long run", run), lambda system: long_run(system, run))

    def sensitivity(self, model: Reference, run: Run, sweep: str | None = None) -> Sensitivity:
        """Which of its figures matter most?"""
        from dss.analyses.what_if import sensitivity

        asked = ("sensitivity", run, sweep)
        return self._of_system(model, asked, lambda system: sensitivity(system, run, sweep))

    def replay(self, model: Reference, run: Run, history: int | None = None, at_mean: bool = False) -> Replay:
        """What happens in one history?"""
        from dss.analyses.replay import replay

        asked = ("replay", run, history, at_mean)
        return self._of_system(model, asked, lambda system: replay(system, run, history, at_mean))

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
                tree = read_open_psa(source.content, hours, top)
                return self._folder.remembered(("tree", tree, most), lambda: solve(tree, most))
        asked = ("tree", hours, top, most)
        return self._of_system(source, asked, lambda system: solve(tree_of(system, hours, top), most))

    def compare(self, model: Reference, others: Mapping[str, Reference], run: Run) -> Comparison:
        """What would each change do? With no others, they are the model's own what-ifs."""
        from dss.analyses.what_if import compare

        file = self._models.open(model)
        evidence = self._snapshot().evidence
        base = file.system(evidence)
        others = others or file.what_ifs()
        if not others:
            raise InputError(
                f"{file.reference}: there is nothing to compare it with. Add [what_ifs], or name a change."
            )
        variants = {name: self._models.open(other).system(evidence) for name, other in others.items()}
        keys = {name: system_key(variant) for name, variant in variants.items()}
        asked = ("compare", system_key(base), keys, run)
        return self._folder.remembered(asked, lambda: compare(base, variants, run))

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
        files = [self._models.open(model) for model in models]
        systems = [file.system(known.evidence) for file in files]
        asked = ("staff", [system_key(system) for system in systems], run)
        with at(files[0].reference):
            return self._folder.remembered(asked, lambda: staff(systems, run, known.catalog))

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

        def inspections(file: ModelFile, known: Snapshot) -> list[Advice]:
            offered = self.with_inspections(file).model
            # With nothing known of its types either, the model's own refusal names the cure.
            has_types = all(each.type for each in offered.inspections.values())
            return advise_all(offered if has_types else file.model, known, run, only)

        return self._of_model(model, ("inspect", run, only), inspections)

    def plan(
        self,
        model: Reference,
        today: dt.date | None = None,
        minimum: float | None = None,
        sweeps: Run | None = None,
        workshops: Sequence[str] | None = None,
    ) -> VoyagePlan:
        """In which ports should its units be overhauled, to keep a minimum reliability?"""
        from dss.calculators.voyage import plan_overhauls

        day = today or self._snapshot().day

        def overhauls(file: ModelFile, known: Snapshot) -> VoyagePlan:
            route = known.route_for(file.model)
            if route and workshops:
                route = _with_workshops(route, workshops, day)
            return plan_overhauls(file.model, known.evidence, route, day, minimum, sweeps)

        return self._of_model(model, ("plan", day, minimum, sweeps, workshops), overhauls)

    def optional_costs(self, analysis: str) -> list[str]:
        """The cost models that apply only if a model adds them."""
        every = self._folder.catalog.every(CostModel)
        return [each.name for each in every if each.analysis == analysis and not each.default]

    def risk(self, model: Reference, today: dt.date | None = None) -> RiskPlan:
        """Which of its parts are near their limit?"""
        from dss.calculators.risk import plan_by_risk

        day = today or self._snapshot().day

        def parts(file: ModelFile, known: Snapshot) -> RiskPlan:
            return plan_by_risk(file.model, known.evidence, known.route_for(file.model), day)

        return self._of_model(model, ("risk", day), parts)

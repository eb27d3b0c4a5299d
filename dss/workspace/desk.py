"""The questions that a workspace answers. Heavy libraries load only for the question asked."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from dss.analyses.equipment import Equipment
from dss.descriptions import ComponentType, CostModel
from dss.engine.running import Run
from dss.errors import InputError, at, suggest
from dss.files import read_bytes
from dss.model.schema import FORMAT
from dss.model.system import System
from dss.model.timeline import lay_out
from dss.reading.opening import Upload
from dss.store import lists
from dss.store.sharing import Busy
from dss.workspace.equipment import RegisterEditor
from dss.workspace.folder import Folder
from dss.workspace.imports import Importer
from dss.workspace.knowledge import Knowledge
from dss.workspace.logbook import Logbook
from dss.workspace.models import ModelFile, Models, system_key
from dss.workspace.ship_layouts import Layouts
from dss.workspace.stating import Stating

if TYPE_CHECKING:
    from dss.analyses.fault_tree import TreeResult
    from dss.analyses.inspection import Advice
    from dss.analyses.long_run import LongRun
    from dss.analyses.overview import LastImport, Overview
    from dss.analyses.reliability import Simulation
    from dss.analyses.replacement import Replacement
    from dss.analyses.replay import Replay
    from dss.analyses.risk import RiskPlan
    from dss.analyses.staffing import StaffingResult
    from dss.analyses.voyage import VoyagePlan
    from dss.analyses.what_if import Comparison, Sensitivity
    from dss.workspace.forecasts import Forecasts
    from dss.workspace.refits import Refits
    from dss.workspace.ship_advice import ShipAdvice
    from dss.workspace.ship_review import ShipReview
    from dss.workspace.ships import Ships

T = TypeVar("T")
Reference = str | Path | ModelFile


@dataclass(frozen=True)
class _Reading:
    """What was last read of the store, and how the store stood then."""

    known: Knowledge
    stamp: object
    writes: int


class Desk:
    """Everything that the front ends can ask of a workspace."""

    def __init__(
        self, path: str | Path | None = None, fixed_day: dt.date | None = None, is_shared: bool = False
    ) -> None:
        """`fixed_day` stands for today where files are never brought up to date. Pages share a desk."""
        self.folder = Folder(path)
        self.importer = Importer(self.folder)
        self.logbook = Logbook(self.folder)
        self.register = RegisterEditor(self.folder)
        self.stating = Stating(self.folder)
        self.models = Models(self.folder, lambda reference: self.layouts().proposed(reference))
        self._fixed_day = fixed_day
        self._is_shared = is_shared
        self._last: _Reading | None = None

    def knowledge(self) -> Knowledge:
        """Read again only if the store has changed, so that browsing seldom needs its lock."""
        store = self.folder.store
        stamp = store.stamp()
        writes = store.writes
        catalog = self.folder.catalog
        last = self._last
        is_usable = last and last.known.catalog is catalog and last.known.day == self.today
        if last and is_usable and stamp and stamp == last.stamp:
            return last.known
        # While another program imports, a page goes on with what it knew, unless it has saved since.
        can_do_without = self._is_shared and last and is_usable and writes == last.writes
        logs = last.known.logs if last else None
        try:
            known = Knowledge.read(store, catalog, self.folder.naming, logs, self.today, not can_do_without)
        except Busy:
            if last and can_do_without:
                return last.known
            raise
        self._last = _Reading(known, stamp, writes)
        return known

    @property
    def today(self) -> dt.date:
        return self._fixed_day or dt.date.today()

    def equipment(self, day: dt.date | None = None) -> Equipment:
        """The fleet's units as they stood on a day."""
        return self.knowledge().logs.equipment_on(day or self.today)

    def vessels(self) -> list[str]:
        """Kept, so that a page can name them without reading every record."""
        logs = self.knowledge().logs
        return self.folder.kept("vessels", logs.revision, lambda: logs.equipment.fleet.vessels)

    def built_by_hand(self) -> list[str]:
        """The saved models, less those that began as proposals, which are judged as part of their ship."""

        def work() -> list[str]:
            layouts = self.layouts()
            aboard = (file for vessel in self.vessels() for file in layouts.saved(vessel))
            proposed = {file.reference for file in aboard if file.model.template}
            return [reference for reference in self.models.own() if reference not in proposed]

        return self.folder.kept("built by hand", (self.vessels(), self.models.stamp()), work)

    def overview(self, vessel: str | None = None, day: dt.date | None = None) -> Overview:
        """What the files themselves show, of one vessel or of all."""
        from dss.analyses.overview import overview

        on = day or self.today
        name = None if vessel is None else self.equipment(on).fleet.vessel_named(vessel)
        inputs = ("overview", self.knowledge().logs.revision, name, on, dt.date.today())

        def work() -> Overview:
            return overview(self.equipment(on), on, self._last_import(), name)

        return (
            self.folder.kept("overview", inputs, work)
            if name is None
            else self.folder.remembered(inputs, work)
        )

    def _last_import(self) -> LastImport | None:
        from dss.analyses.overview import LastImport

        live = [each for each in self.logbook.imports() if not each["undone_at"]]
        if not live:
            return None
        last = live[0]
        with self.folder.store.reading() as db:
            defects = lists.current_defects(db, without_import=last["id"])
        return LastImport(last["id"], last["file"], last["imported_at"].date(), len(live) == 1, defects)

    def refits(self) -> Refits:
        from dss.workspace.refits import Refits

        return Refits(self.folder, self.knowledge())

    def forecasts(self) -> Forecasts:
        from dss.workspace.forecasts import Forecasts

        return Forecasts(self.folder, self.knowledge())

    def layouts(self) -> Layouts:
        return Layouts(self.models, self.knowledge())

    def ships(self, day: dt.date | None = None) -> Ships:
        """As things stood on a day."""
        from dss.workspace.ships import Ships

        known = self.knowledge().on(day or self.today)
        return Ships(self.folder, Layouts(self.models, known), self.forecasts())

    def advice(self, vessel: str, run: Run, day: dt.date | None = None) -> ShipAdvice:
        """For her coming voyage, as things stood on a day."""
        from dss.workspace.ship_advice import ShipAdvice

        ships = self.ships(day)
        known = ships.layouts.known
        ship = ships.evaluate(vessel, run)
        models = [(file.reference, file.text) for file in ship.layout.systems]
        return self.folder.remembered(
            ("advice", ship.vessel, known.day, known.stamp, models, ship.problems, run),
            lambda: ShipAdvice(ship, known, self.folder, run.unwatched()),
        )

    def ship_review(self) -> ShipReview:
        from dss.workspace.ship_review import ShipReview

        return ShipReview(self.folder, self.models, self.knowledge())

    def system(self, model: Reference) -> System:
        return self.knowledge().system(self.models.open(model))

    def check(self, file: ModelFile) -> None:
        """Raises what any page would raise about this model, short of simulating it."""
        model = file.model
        if not (model.components or model.inspections or model.parts or model.overhauls):
            raise InputError("there is nothing in this system yet. Add a component.")
        for variant in (file, *self.what_ifs(file).values()) if model.components else ():
            self.system(variant)
        if model.inspections:
            self.inspect(file, Run())
        if model.parts:
            self.risk(file)
        if model.overhauls and self.knowledge().route_for(model):
            self.plan(file)

    def _of_system(self, model: Reference, analysis: Callable[..., T], *options: Any) -> T:
        file = self.models.open(model)
        system = self.system(file)
        with at(file.reference):
            return self.folder.remembered(
                (analysis.__name__, system_key(system), options), lambda: analysis(system, *options)
            )

    def simulate(
        self,
        model: Reference,
        run: Run,
        times: Sequence[float] | None = None,
        rare: bool | None = None,
        uncertainty: bool = False,
    ) -> Simulation:
        from dss.analyses.reliability import simulate

        return self.forecasts().checked(self._of_system(model, simulate, run, times, rare, uncertainty), run)

    def long_run(self, model: Reference, run: Run) -> LongRun:
        from dss.analyses.long_run import long_run

        return self._of_system(model, long_run, run)

    def sensitivity(self, model: Reference, run: Run, sweep: str | None = None) -> Sensitivity:
        from dss.analyses.what_if import sensitivity

        return self._of_system(model, sensitivity, run, sweep)

    def replay(self, model: Reference, run: Run, history: int | None = None, at_mean: bool = False) -> Replay:
        from dss.analyses.replay import replay

        return self._of_system(model, replay, run, history, at_mean)

    def tree(
        self, source: Reference | Upload, hours: float | None = None, top: str | None = None, most: int = 100
    ) -> TreeResult:
        """Of a block model, or of an Open-PSA file."""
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
                return self.folder.remembered(("tree", tree, most), lambda: solve(tree, most))

        def block_tree(system: System, *options: Any) -> TreeResult:
            return solve(tree_of(system, hours, top), most)

        return self._of_system(source, block_tree, hours, top, most)

    def compare(self, model: Reference, others: Mapping[str, Reference], run: Run) -> Comparison:
        """With no others, against the model's own what-ifs."""
        from dss.analyses.what_if import compare

        file = self.models.open(model)
        evidence = self.knowledge().evidence
        base = file.system(evidence)
        others = others or self.what_ifs(file)
        if not others:
            raise InputError(
                f"{file.reference}: there is nothing to compare it with. Add [what_ifs], or name a change."
            )
        variants = {name: self.models.open(other).system(evidence) for name, other in others.items()}
        keys = [system_key(base), *((name, system_key(each)) for name, each in variants.items())]
        return self.folder.remembered(("compare", keys, run), lambda: compare(base, variants, run))

    def what_ifs(self, file: ModelFile) -> dict[str, ModelFile]:
        named = file.model.what_ifs.items()
        return {
            name: replace(file.changed(changes), reference=f"{file.reference}: what_ifs.{name}")
            for name, changes in named
        }

    def replacement(
        self, model: Reference, planned: float, breakdown: float, only: str | None = None
    ) -> list[Replacement]:
        from dss.analyses.replacement import best_replacement_age

        items = [item for item in self.system(model).items if item.failure]
        if only and not any(only in (item.kind, item.written_as) for item in items):
            raise InputError(
                f"the model has no type or component '{only}'. {suggest(only, {i.kind for i in items})}"
            )
        found: dict[object, Replacement] = {}
        kinds = set()
        for item in items:
            assert item.failure
            key = (item.kind, item.follows_log or item.failure.key, item.upkeep.age_kept)
            if only in (None, item.kind, item.written_as) and key not in found:
                name = item.written_as if item.kind in kinds else item.kind
                found[key] = best_replacement_age(
                    name, item.failure, planned, breakdown, item.upkeep.age_kept
                )
                kinds.add(item.kind)
        return list(found.values())

    def staff(self, models: Sequence[Reference], run: Run) -> StaffingResult:
        from dss.analyses.staffing import staff

        known = self.knowledge()
        files = [self.models.open(model) for model in models]
        systems = [file.system(known.evidence) for file in files]
        with at(files[0].reference):
            return self.folder.remembered(
                ("staff", list(map(system_key, systems)), run), lambda: staff(systems, run, known.catalog)
            )

    def _of_model(self, model: Reference, work: Callable[[ModelFile, Knowledge], T], *options: Any) -> T:
        file = self.models.open(model)
        known = self.knowledge()
        written = file.model.model_dump(exclude_unset=True)
        with at(file.reference):
            return self.folder.remembered(
                (work.__name__, written, known.stamp, options), lambda: work(file, known)
            )

    def inspection_of(self, kind: str, vessel: str | None = None) -> ModelFile:
        """A model that only inspects one type, on what the logs and plugins know of it."""
        document = {"format": FORMAT, "name": kind, "vessel": vessel, "inspections": {kind: {"type": kind}}}
        return ModelFile(kind, "", (document,))

    def with_inspections(self, file: ModelFile) -> ModelFile:
        """A system that describes no inspection is offered one for each of its types."""
        if file.model.inspections:
            return file
        known = self.knowledge()
        offered = {}
        for component in file.model.components.values():
            kind = known.catalog.find(ComponentType, component.type or "")
            if component.type and ((kind and kind.inspection) or known.logs.type_named(component.type)):
                offered[component.type] = {"type": component.type}
        return file.changed({"inspections": offered or {name: {} for name in file.model.components}})

    def inspect(self, model: Reference, run: Run, only: str | None = None) -> list[Advice]:
        from dss.workspace.inspections import advise_all

        def inspections(file: ModelFile, known: Knowledge) -> list[Advice]:
            offered = self.with_inspections(file).model
            # With nothing known of its types either, the model's own refusal names the cure.
            has_types = all(each.type for each in offered.inspections.values())
            return advise_all(offered if has_types else file.model, known, run, only)

        return self._of_model(model, inspections, run, only)

    def plan(
        self,
        model: Reference,
        today: dt.date | None = None,
        minimum: float | None = None,
        sweeps: Run | None = None,
        workshops: Sequence[str] | None = None,
    ) -> VoyagePlan:
        from dss.analyses.voyage import plan_overhauls

        day = today or self.today

        def overhauls(file: ModelFile, known: Knowledge) -> VoyagePlan:
            route = known.route_for(file.model)
            if route and workshops:
                ports = {call.port for call in lay_out(route, day).calls}
                for port in set(workshops) - ports:
                    raise InputError(f"the route has no port '{port}'. {suggest(port, ports)}")
                legs = [leg.model_copy(update={"workshop": leg.to in workshops}) for leg in route.legs]
                route = route.model_copy(update={"legs": legs})
            return plan_overhauls(file.model, known.evidence, route, day, minimum, sweeps)

        return self._of_model(model, overhauls, day, minimum, sweeps, workshops)

    def optional_costs(self, analysis: str) -> list[str]:
        return [
            each.name
            for each in self.folder.catalog.every(CostModel)
            if each.analysis == analysis and not each.default
        ]

    def risk(self, model: Reference, today: dt.date | None = None) -> RiskPlan:
        from dss.analyses.risk import plan_by_risk

        day = today or self.today

        def parts(file: ModelFile, known: Knowledge) -> RiskPlan:
            return plan_by_risk(file.model, known.evidence, known.route_for(file.model), day)

        return self._of_model(model, parts, day)

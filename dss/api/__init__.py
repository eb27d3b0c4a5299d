"""Workspace, the way in for scripts. The front ends use the fuller Services behind it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING

from dss.advice.deferral.deficiencies import deficiency_named
from dss.advice.deferral.verdict import Ruling, rule_on
from dss.advice.ship_advice import advise
from dss.api import questions, released
from dss.engine.running import Run
from dss.model.evidence import Subject
from dss.reading.options import ReadOptions
from dss.reports import ship as whole_ship
from dss.workspace.imports import ImportResult, uploads_of
from dss.workspace.services import Services

if TYPE_CHECKING:
    from dss.analyses.forecast import Forecast
    from dss.analyses.reliability import Simulation
    from dss.calculators.inspection import Advice
    from dss.calculators.replacement import Replacement
    from dss.calculators.staffing import StaffingResult
    from dss.fitting.refit import Refit


class Workspace:
    """For scripts: a folder of logs, models and plugins, and the product's main loop on it."""

    def __init__(self, path: str | Path | None = None) -> None:
        self._services = Services(path)

    def import_log(
        self, file: str | Path, *, type: str | None = None, vessel: str | None = None
    ) -> ImportResult:
        """Imports a file. `type` and `vessel` stand in for columns that it lacks."""
        stated = {"type": type, "vessel": vessel}
        options = ReadOptions(values={field: value for field, value in stated.items() if value})
        return self._services.importer.run(uploads_of([file]), options)

    def fit(self, type: str, *, model: str | None = None, accept: bool = False) -> Refit:
        """Fits a type's lives in the logs. With `accept`, the result is used from now on."""
        refits = self._services.refits()
        found = refits.of_log(Subject(type), model)
        if accept:
            refits.accept(found.proposal(self._services.folder.catalog, model), found.lives)
        return found

    def simulate(
        self, model: str | Path, *, histories: int | None = None, seed: int = 1, workers: int | None = None
    ) -> Simulation:
        """How likely is a system to fail on its mission?"""
        return self._services.studies.simulate(model, Run(histories, seed, workers=workers))

    def inspect(
        self, model: str | Path | None = None, *, type: str | None = None, vessel: str | None = None
    ) -> Sequence[Advice | released.Inspection]:
        """How often should what a model holds be inspected, or a `type` on a vessel?"""
        file = self._services.models.open(model) if model else None
        return questions.inspect(self._services, file, type, vessel, Run())[0]

    def staff(
        self, model: str | Path, *, histories: int | None = None, seed: int = 1
    ) -> StaffingResult | released.Staffing:
        """What does each further engineer do for a system's downtime and cost, or for its ship's?"""
        return questions.staff(self._services, [self._services.models.open(model)], Run(histories, seed))[0]

    def replace(
        self, model: str | Path, *, planned_cost: float | None = None, breakdown_cost: float | None = None
    ) -> Sequence[Replacement | released.Overhaul]:
        """At what age should what a model holds be renewed? A ship's system needs no costs."""
        file = self._services.models.open(model)
        return questions.replacement(self._services, file, planned_cost, breakdown_cost, None)[0]

    def ship(self, vessel: str, *, on: dt.date | None = None) -> SimpleNamespace:
        """What should be done on a ship, and how likely is she to lose propulsion, power or steering?"""
        advice = advise(self._services, vessel, Run(), on)
        return SimpleNamespace(**whole_ship.as_json(advice, advice.context.risk))

    def wait(self, vessel: str, unit: str, *, job: str | None = None, on: dt.date | None = None) -> Ruling:
        """Can a unit's defect or overdue `job` wait?"""
        ship = advise(self._services, vessel, Run(), on).context
        return rule_on(ship, deficiency_named(ship, unit, job))

    def forecast(
        self, vessel: str | None = None, *, hours: float = 500.0, on: dt.date | None = None
    ) -> Forecast:
        """How likely is each unit to fail in so many running hours, and how often each ship in a year?"""
        return self._services.as_of(on or self._services.today).forecast(Run(), vessel, hours)

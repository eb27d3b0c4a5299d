"""The one way in. Scripts use Workspace; the front ends use the fuller Services behind it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from dss.engine.running import Run
from dss.model.evidence import Subject
from dss.reading.options import ReadOptions
from dss.workspace.imports import ImportResult, uploads_of
from dss.workspace.services import Services

if TYPE_CHECKING:
    from dss.analyses.reliability import Simulation
    from dss.calculators.inspection import Advice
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

    def inspect(self, model: str | Path) -> list[Advice]:
        """How often should each of a model's inspections be made?"""
        return self._services.studies.inspect(model, Run())

    def staff(self, model: str | Path, *, histories: int | None = None, seed: int = 1) -> StaffingResult:
        """What does each further engineer do for a system's downtime and cost?"""
        return self._services.studies.staff([model], Run(histories, seed))

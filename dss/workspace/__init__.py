"""The one way in. Scripts use Workspace; the front ends use the fuller Desk behind it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from dss.engine.running import Run
from dss.model.evidence import Subject
from dss.reading.options import ReadOptions
from dss.workspace.desk import Desk
from dss.workspace.imports import ImportResult, uploads_of

if TYPE_CHECKING:
    from dss.analyses.inspection import Advice
    from dss.analyses.reliability import Simulation
    from dss.analyses.staffing import StaffingResult
    from dss.fitting.refit import Refit


class Workspace:
    """For scripts: a folder of logs, models and plugins, and the product's main loop on it."""

    def __init__(self, path: str | Path | None = None) -> None:
        self._desk = Desk(path)

    def import_log(
        self, file: str | Path, *, type: str | None = None, vessel: str | None = None
    ) -> ImportResult:
        stated = {"type": type, "vessel": vessel}
        options = ReadOptions(values={field: value for field, value in stated.items() if value})
        return self._desk.importer.run(uploads_of([file]), options)

    def fit(self, type: str, *, model: str | None = None, accept: bool = False) -> Refit:
        refits = self._desk.refits()
        found = refits.of_log(Subject(type), model)
        if accept:
            refits.accept(found.proposal(self._desk.folder.catalog, model), found.lives)
        return found

    def simulate(
        self, model: str | Path, *, histories: int | None = None, seed: int = 1, workers: int | None = None
    ) -> Simulation:
        return self._desk.simulate(model, Run(histories, seed, workers=workers))

    def inspect(self, model: str | Path) -> list[Advice]:
        return self._desk.inspect(model, Run())

    def staff(self, model: str | Path, *, histories: int | None = None, seed: int = 1) -> StaffingResult:
        return self._desk.staff([model], Run(histories, seed))

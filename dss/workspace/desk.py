"""Where the front ends begin: it hands out a helper for each job. Heavy libraries load only when needed."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from dss.analyses.equipment import Equipment
from dss.engine.running import Run
from dss.store import lists
from dss.store.sharing import Busy
from dss.workspace.equipment import RegisterEditor
from dss.workspace.folder import Folder
from dss.workspace.imports import Importer
from dss.workspace.knowledge import Knowledge
from dss.workspace.logbook import Logbook
from dss.workspace.models import Models
from dss.workspace.ship_layouts import Layouts
from dss.workspace.stating import Stating
from dss.workspace.studies import Studies

if TYPE_CHECKING:
    from dss.analyses.overview import LastImport, Overview
    from dss.workspace.forecasts import Forecasts
    from dss.workspace.refits import Refits
    from dss.workspace.ship_advice import ShipAdvice
    from dss.workspace.ship_review import ShipReview
    from dss.workspace.ships import Ships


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
        self.studies = Studies(self.folder, self.models, self.knowledge)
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
        logs = last.known.logs if last else None
        if last and (last.known.catalog is not catalog or last.known.day != self.today):
            last = None
        if last and stamp and stamp == last.stamp:
            return last.known
        # While another program imports, a page goes on with what it knew, unless it has saved since.
        fallback = last.known if last and self._is_shared and writes == last.writes else None
        try:
            known = Knowledge.read(store, catalog, self.folder.naming, logs, self.today, waits=not fallback)
        except Busy:
            if fallback:
                return fallback
            raise
        self._last = _Reading(known, stamp, writes)
        return known

    @property
    def today(self) -> dt.date:
        """The day from which answers count."""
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

        if name is None:
            return self.folder.kept("overview", inputs, work)
        return self.folder.remembered(inputs, work)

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
        """For fitting failure models to the logs."""
        from dss.workspace.refits import Refits

        return Refits(self.folder, self.knowledge())

    def forecasts(self) -> Forecasts:
        """For what each unit and ship is likely to do next."""
        from dss.workspace.forecasts import Forecasts

        return Forecasts(self.folder, self.knowledge())

    def layouts(self) -> Layouts:
        """For each ship's systems, saved or proposed."""
        return Layouts(self.models, self.knowledge())

    def ships(self, day: dt.date | None = None) -> Ships:
        """For whole ships' risks, as things stood on a day."""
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
        """For changing and accepting a ship's systems."""
        from dss.workspace.ship_review import ShipReview

        return ShipReview(self.folder, self.models, self.knowledge())

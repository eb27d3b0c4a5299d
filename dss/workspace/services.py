"""Where the front ends begin: it hands out a helper for each job. Heavy libraries load only when needed."""

from __future__ import annotations

import copy
import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from dss.analyses.equipment import Equipment
from dss.engine.running import Run
from dss.files import slug
from dss.store import lists
from dss.store.sharing import Busy
from dss.workspace.equipment import RegisterEditor
from dss.workspace.folder import Folder
from dss.workspace.imports import Importer
from dss.workspace.logbook import Logbook
from dss.workspace.models import Models
from dss.workspace.settings import Settings
from dss.workspace.ship_layouts import Layouts
from dss.workspace.snapshot import Snapshot
from dss.workspace.studies import Studies

if TYPE_CHECKING:
    from dss.analyses.overview import LastImport, Overview
    from dss.ship.editions import DoneJob
    from dss.workspace.forecasts import Forecasts
    from dss.workspace.refits import Refits
    from dss.workspace.ship_advice import ShipAdvice
    from dss.workspace.ship_review import ShipReview
    from dss.workspace.ships import Ships


RECENT_DAYS = 14
"""A job list that is older than this says little of today."""


@dataclass(frozen=True)
class _Reading:
    """What was last read of the store, and how the store stood then."""

    known: Snapshot
    stamp: object
    writes: int


class _Shelf:
    """Keeps what was last read of the store, for a services and for its views of other days."""

    def __init__(self, folder: Folder, is_shared: bool) -> None:
        self._folder = folder
        self._is_shared = is_shared
        self._last: _Reading | None = None

    def snapshot(self, day: dt.date) -> Snapshot:
        """Read again only if the store has changed, so that browsing seldom needs its lock."""
        known = self._latest(day)
        return known if known.day == day else replace(known, day=day)

    def _latest(self, day: dt.date) -> Snapshot:
        store = self._folder.store
        stamp = store.stamp()
        writes = store.writes
        catalog = self._folder.catalog
        last = self._last
        logs = last.known.logs if last else None
        if last and last.known.catalog is not catalog:
            last = None
        if last and stamp and stamp == last.stamp:
            return last.known
        # While another program imports, a page goes on with what it knew, unless it has saved since.
        fallback = last.known if last and self._is_shared and writes == last.writes else None
        try:
            known = Snapshot.read(store, catalog, self._folder.naming, logs, day, waits=not fallback)
        except Busy:
            if fallback:
                return fallback
            raise
        self._last = _Reading(known, stamp, writes)
        return known


class Services:
    """Everything that the front ends can ask of a workspace."""

    def __init__(
        self, path: str | Path | None = None, fixed_day: dt.date | None = None, is_shared: bool = False
    ) -> None:
        """`fixed_day` stands for today where files are never brought up to date. Pages share a services."""
        self.folder = Folder(path)
        self.importer = Importer(self.folder)
        self.logbook = Logbook(self.folder)
        self.register = RegisterEditor(self.folder)
        self.settings = Settings(self.folder)
        self.models = Models(self.folder, lambda reference: self.layouts().proposed(reference))
        self.studies = Studies(self.folder, self.models, self.snapshot)
        self._fixed_day = fixed_day
        self._own_days: Mapping[str, dt.date] = {}
        self._shelf = _Shelf(self.folder, is_shared)

    def as_of(self, day: dt.date, own_days: Mapping[str, dt.date] | None = None) -> Services:
        """The same workspace as it stood on a day. `own_days` has the vessels that are shown on another."""
        view = copy.copy(self)
        view._fixed_day = day
        view._own_days = own_days or {}
        view.studies = Studies(self.folder, self.models, lambda: view.snapshot().on(day))
        return view

    def snapshot(self) -> Snapshot:
        """What the store holds now."""
        return self._shelf.snapshot(self.today)

    @property
    def today(self) -> dt.date:
        """The day from which answers count."""
        return self._fixed_day or dt.date.today()

    def day_of(self, vessel: str | None) -> dt.date:
        """The day from which a vessel's answers count."""
        return self.today if vessel is None else self._own_days.get(vessel, self.today)

    def last_days(self) -> dict[str, dt.date]:
        """Each vessel whose newest job list and records are not recent -> the day on which they end."""
        logs = self.snapshot().logs

        def work() -> dict[str, dt.date]:
            fleet = logs.equipment.fleet
            days = {}
            for vessel in fleet.vessels:
                listed_on = fleet.listed_on(vessel)
                logged = fleet.logged_periods.get(slug(vessel))
                if listed_on:
                    days[vessel] = max(listed_on, logged.end) if logged else listed_on
            return days

        days = self.folder.kept("last days", logs.revision, work)
        return {vessel: day for vessel, day in days.items() if (self.today - day).days > RECENT_DAYS}

    def equipment(self, day: dt.date | None = None) -> Equipment:
        """The fleet's units as they stood on a day."""
        return self.snapshot().logs.equipment_on(day or self.today)

    def vessels(self) -> list[str]:
        """Kept, so that a page can name them without reading every record."""
        logs = self.snapshot().logs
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

        on = day or self.day_of(vessel)
        name = None if vessel is None else self.equipment(on).fleet.vessel_named(vessel)
        own_days = {} if day else self._own_days
        logs = self.snapshot().logs
        inputs = ("overview", logs.revision, name, on, own_days, dt.date.today())

        def work() -> Overview:
            equipment = self.equipment(on)
            changes = logs.stored.changes(equipment.fleet)
            doubts = logs.stored.vessel_doubts()
            return replace(
                overview(equipment, on, self._last_import(), name, own_days),
                list_changes=[each for each in changes if name in (None, each.vessel)],
                vessel_doubts=[each for each in doubts if name in (None, each.vessel, each.other)],
                queries=[query for query in logs.queries_on(on) if name in (None, query.vessel)],
            )

        if name is None:
            return self.folder.kept("overview", inputs, work)
        return self.folder.remembered(inputs, work)

    def jobs_done(self, after: dt.date, day: dt.date, vessel: str | None = None) -> list[DoneJob]:
        """What was done after one day and by another, as the lists and the histories show."""
        from dss.analyses.jobs_due import jobs_done

        signed_off = self.snapshot().logs.stored.signed_off(after, day, vessel)
        return jobs_done(self.equipment(day), signed_off, after, vessel)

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

        return Refits(self.folder, self.snapshot())

    def forecasts(self) -> Forecasts:
        """For what each unit and ship is likely to do next."""
        from dss.workspace.forecasts import Forecasts

        return Forecasts(self.folder, self.snapshot())

    def layouts(self) -> Layouts:
        """For each ship's systems, saved or proposed."""
        return Layouts(self.models, self.snapshot())

    def ships(self, day: dt.date | None = None) -> Ships:
        """For whole ships' risks, as things stood on a day."""
        from dss.workspace.ships import Ships

        known = self.snapshot().on(day or self.today)
        return Ships(self.folder, Layouts(self.models, known), self.forecasts())

    def advice(self, vessel: str, run: Run, day: dt.date | None = None) -> ShipAdvice:
        """For her coming voyage, as things stood on a day."""
        from dss.workspace.ship_advice import ShipAdvice

        ships = self.ships(day or self.day_of(vessel))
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

        return ShipReview(self.folder, self.models, self.snapshot())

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
from dss.store.database import Store, rows_of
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
    from dss.analyses.backtest import Check
    from dss.analyses.due_check import DueCheck
    from dss.analyses.forecast import Forecast
    from dss.analyses.overview import LastImport, Overview
    from dss.analyses.part_states import PartState
    from dss.ship.editions import DoneJob
    from dss.ship.money import Exchange
    from dss.workspace.logs import Logs
    from dss.workspace.refits import Refits
    from dss.workspace.ship_review import ShipReview
    from dss.workspace.ships import Ships


RECENT_DAYS = 14
"""A job list that is older than this says little of today."""


@dataclass(frozen=True)
class _LastRead:
    """What was last read of the store, and how the store stood then."""

    known: Snapshot
    stamp: object
    writes: int


class _SnapshotReader:
    """Keeps what was last read of the store, for a workspace and for its views of other days."""

    def __init__(self, folder: Folder, is_shared: bool) -> None:
        self._folder = folder
        self._is_shared = is_shared
        self._last: _LastRead | None = None

    def snapshot(self, day: dt.date) -> Snapshot:
        """The store's snapshot. It is read again only after a change, so browsing seldom needs the lock."""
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
            known = Snapshot.read(self._folder, logs, day, waits=not fallback)
        except Busy:
            if fallback:
                return fallback
            raise
        self._last = _LastRead(known, stamp, writes)
        return known


def _last_days(logs: Logs) -> dict[str, dt.date]:
    """Each vessel with a job list -> the day on which her lists and records end."""
    fleet = logs.equipment.fleet
    days = {}
    for vessel in fleet.vessels:
        listed_on = fleet.listed_on(vessel)
        logged = fleet.logged_periods.get(slug(vessel))
        if listed_on:
            days[vessel] = max(listed_on, logged.end) if logged else listed_on
    return days


def _last_import(store: Store) -> LastImport | None:
    from dss.analyses.overview import LastImport

    with store.reading() as db:
        live = rows_of(db, "SELECT * FROM imports WHERE undone_at IS NULL ORDER BY id DESC")
        if not live:
            return None
        last = live[0]
        defects = lists.current_defects(db, without_import=last["id"])
    return LastImport(last["id"], last["file"], last["imported_at"].date(), len(live) == 1, defects)


def _overview(
    logs: Logs,
    exchange: Exchange,
    vessel: str | None,
    on: dt.date,
    own_days: Mapping[str, dt.date],
    today: dt.date,
) -> Overview:
    """The overview on a day. It depends on `today` too, since a record dated later is taken as mistyped."""
    from dss.analyses.overview import overview

    equipment = logs.equipment_on(on)
    return replace(
        overview(equipment, on, _last_import(logs.store), exchange, vessel, own_days),
        list_changes=[each for each in logs.stored.changes(equipment.fleet) if vessel in (None, each.vessel)],
        vessel_doubts=[
            each for each in logs.stored.vessel_doubts() if vessel in (None, each.vessel, each.other)
        ],
        queries=[query for query in logs.queries_on(on) if vessel in (None, query.vessel)],
    )


def _due_check(logs: Logs, vessel: str, run: Run) -> DueCheck:
    from dss.analyses.due_check import check_due_dates, days_to_check

    days = days_to_check([each.day for each in logs.stored.editions if each.vessel == vessel and each.day])

    def as_known(day: dt.date) -> Equipment:
        run.progress(days.index(day) / len(days), "Checking her due dates")
        return logs.known_on(day).equipment

    return check_due_dates(vessel, days, as_known, logs.equipment)


class Services:
    """Everything that the front ends can ask of a workspace."""

    def __init__(
        self, path: str | Path | None = None, fixed_day: dt.date | None = None, is_shared: bool = False
    ) -> None:
        """`fixed_day` stands for today where files are never brought up to date. Pages share one."""
        self.folder = Folder(path)
        self.importer = Importer(self.folder)
        self.logbook = Logbook(self.folder, lambda: self.snapshot().logs.equipment.fleet)
        self.register = RegisterEditor(self.folder)
        self.settings = Settings(self.folder)
        self.models = Models(self.folder, lambda reference: self.layouts().proposed(reference))
        self.studies = Studies(self.models, self.snapshot)
        self._fixed_day = fixed_day
        self._own_days: Mapping[str, dt.date] = {}
        self._reader = _SnapshotReader(self.folder, is_shared)

    def as_of(self, day: dt.date, own_days: Mapping[str, dt.date] | None = None) -> Services:
        """The same workspace as it stood on a day. `own_days` has the vessels that are shown on another."""
        view = copy.copy(self)
        view._fixed_day = day
        view._own_days = own_days or {}
        view.studies = Studies(self.models, lambda: view.snapshot().on(day))
        return view

    def snapshot(self) -> Snapshot:
        """What the store holds now."""
        return self._reader.snapshot(self.today)

    @property
    def today(self) -> dt.date:
        """The day from which answers count."""
        return self._fixed_day or dt.date.today()

    def day_of(self, vessel: str | None) -> dt.date:
        """The day from which a vessel's answers count."""
        return self.today if vessel is None else self._own_days.get(vessel, self.today)

    def last_days(self) -> dict[str, dt.date]:
        """Each vessel whose newest job list and records are not recent -> the day on which they end."""
        days = self.folder.cache.persist("", _last_days, self.snapshot().logs)
        return {vessel: day for vessel, day in days.items() if (self.today - day).days > RECENT_DAYS}

    def equipment(self, day: dt.date | None = None) -> Equipment:
        """The fleet's units as they stood on a day."""
        return self.snapshot().logs.equipment_on(day or self.today)

    def vessels(self) -> list[str]:
        """The vessels' names. They are cached, so that a page can name them without reading every record."""
        return self.folder.cache.persist("", self.snapshot().logs.vessels)

    def overview(self, vessel: str | None = None, day: dt.date | None = None) -> Overview:
        """What the files themselves show, of one vessel or of all."""
        on = day or self.day_of(vessel)
        name = None if vessel is None else self.equipment(on).fleet.vessel_named(vessel)
        known = self.snapshot()
        inputs = (known.logs, known.exchange, name, on, {} if day else self._own_days, dt.date.today())
        return (
            known.cache.persist("", _overview, *inputs)
            if name is None
            else known.cache.memoize(_overview, *inputs)
        )

    def jobs_done(self, after: dt.date, day: dt.date, vessel: str | None = None) -> list[DoneJob]:
        """What was done after one day and by another, as the lists and the histories show."""
        from dss.analyses.jobs_due import jobs_done

        signed_off = self.snapshot().logs.stored.signed_off(after, day, vessel)
        return jobs_done(self.equipment(day), signed_off, after, vessel)

    def refits(self) -> Refits:
        """The service for fitting failure models to the logs."""
        from dss.workspace.refits import Refits

        return Refits(self.folder, self.snapshot())

    def forecast(self, run: Run, vessel: str | None = None, hours: float = 500.0) -> Forecast:
        """What each unit and ship is likely to do next, of one vessel or of all."""
        from dss.workspace.forecasts import forecast

        name = None if vessel is None else self.snapshot().logs.equipment.fleet.vessel_named(vessel)
        return forecast(self.models, self.snapshot().on(self.day_of(name)), run, name, hours)

    def parts(self, run: Run, vessel: str | None = None) -> list[PartState]:
        """The parts of one vessel or of all, as they stand."""
        from dss.analyses.part_states import part_states

        estimates = self.snapshot().logs.known_on(self.day_of(vessel)).estimates
        return part_states(estimates, vessel, self.forecast_check(run, vessel).widening)

    def forecast_check(self, run: Run, vessel: str | None = None) -> Check:
        """How the forecast would have done on the past of one vessel, or of all."""
        from dss.workspace.forecasts import check

        found = check(self.snapshot().logs.known_on(self.day_of(vessel)), run)
        return found if vessel is None else found.of_vessel(vessel)

    def due_check(self, run: Run, vessel: str) -> DueCheck:
        """How the ranges of a vessel's due dates would have done on her earlier lists."""
        logs = self.snapshot().logs.known_on(self.day_of(vessel))
        return logs.cache.persist(vessel, _due_check, logs, vessel, Run(progress=run.progress))

    def layouts(self, day: dt.date | None = None) -> Layouts:
        """Each ship's systems, saved or proposed, with all the records or with those of a day."""
        return Layouts.read(self.models, self.snapshot().on(day) if day else self.snapshot())

    def ships(self, day: dt.date | None = None) -> Ships:
        """The service for whole ships' risks, as things stood on a day."""
        from dss.workspace.ships import Ships

        return Ships(self.layouts(day or self.today))

    def ship_review(self) -> ShipReview:
        """The service for changing and accepting a ship's systems."""
        from dss.workspace.ship_review import ShipReview

        return ShipReview(self.folder, self.models, self.snapshot())

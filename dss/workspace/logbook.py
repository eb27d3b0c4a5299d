"""Listing, correcting and undoing what was imported."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from dss.descriptions import BREAKDOWN, MEANINGS
from dss.errors import InputError, suggest
from dss.model.events import Event
from dss.ship.fleet import Fleet
from dss.ship.severity import DoubtfulTitle, doubtful_titles, is_corrective
from dss.ship.sheets import StoredTitleGroup
from dss.store import job_lists, lists, records, register
from dss.store.database import Connection, one_value, rows_of, values_of
from dss.workspace.folder import Folder

_ITS_SHEETS = "(SELECT id FROM sheets WHERE import_id = $1)"
_ITS_ENTRIES = f"(SELECT id FROM entries WHERE sheet IN {_ITS_SHEETS})"
_ITS_VESSELS = f"SELECT DISTINCT vessel FROM entries WHERE sheet IN {_ITS_SHEETS}"


def _import(db: Connection, import_id: int) -> dict[str, Any]:
    for each in rows_of(db, "SELECT * FROM imports"):
        if each["id"] == import_id:
            return each
    raise InputError(f"there is no import {import_id}. `dss imports` lists them.")


class Logbook:
    """The stored records and past imports."""

    def __init__(self, folder: Folder, checked: Callable[[], Fleet]) -> None:
        """`checked` gives the checked records, which know their severities."""
        self._folder = folder
        self._checked = checked
        self._store = folder.store

    def imports(self) -> list[dict[str, Any]]:
        """Every import, the newest first, undone ones too. The keys are those of `dss imports --json`."""
        with self._store.reading() as db:
            return rows_of(db, "SELECT * FROM imports ORDER BY id DESC")

    def undo(self, import_id: int) -> int:
        """Undoes an import, and returns how many records went. One that another holds stays, under that."""
        with self._store.writing() as db:
            if _import(db, import_id)["undone_at"]:
                raise InputError(
                    f"import {import_id} is already undone. Import the file again to bring it back."
                )
            before = one_value(db, "SELECT count(*) FROM records")
            vessels = values_of(db, _ITS_VESSELS, [import_id])
            db.execute("UPDATE imports SET undone_at = ? WHERE id = ?", [dt.datetime.now(), import_id])
            db.execute(f"DELETE FROM entry_records WHERE entry IN {_ITS_ENTRIES}", [import_id])
            for table in ("entries", "defects", "schedules", "titles", "cancellations"):
                db.execute(f"DELETE FROM {table} WHERE sheet IN {_ITS_SHEETS}", [import_id])
            job_lists.remove_jobs(db, values_of(db, _ITS_SHEETS, [import_id]))
            db.execute("DELETE FROM decisions WHERE import_id = ?", [import_id])
            naming = self._folder.naming
            register.refresh(db, naming, set(map(naming.vessel_key, vessels)))
            return int(before - one_value(db, "SELECT count(*) FROM records"))

    def source_rows(self, import_id: int, rejected_only: bool) -> list[dict[str, Any]]:
        """An import's rows as they were typed, each with its number and any reason for rejecting it."""
        rows = []
        with self._store.reading() as db:
            _import(db, import_id)
            sheets = rows_of(db, "SELECT * FROM sheets WHERE import_id = ? ORDER BY id", [import_id])
            for sheet in sheets:
                place = (
                    {"source file": sheet["file"], "source sheet": sheet["name"]} if len(sheets) > 1 else {}
                )
                found = db.execute(
                    """SELECT own.cells, base.cells, row, own.reason FROM source_rows AS own
                    LEFT JOIN (FROM source_rows WHERE sheet = ?) AS base USING (row)
                    WHERE own.sheet = ? AND (own.reason IS NOT NULL OR NOT ?) ORDER BY row""",
                    [sheet["base"], sheet["id"], rejected_only],
                )
                for changed, before, row, reason in found.fetchall():
                    cells = [before[place] if cell is None else cell for place, cell in enumerate(changed)]
                    typed = dict(zip(sheet["headers"], cells, strict=True))
                    rows.append(typed | place | {"source row": row, "rejected because": reason})
        return rows

    def records(
        self,
        left_out: bool = False,
        limit: int | None = None,
        type: str | None = None,
        vessel: str | None = None,
        unit: str | None = None,
    ) -> list[dict[str, Any]]:
        """The records, as rows for a table. The vessel and the unit may be given in any spelling."""
        with self._store.reading() as db:
            if vessel or unit:
                known = register.read_register(db, self._folder.naming)
                if vessel:
                    vessel = known.vessel_named(vessel) or vessel
                if unit:
                    vessels = [vessel] if vessel else known.vessels
                    names = [known.unit_named(each, unit) for each in vessels]
                    unit = next(filter(None, names), unit)
            rows = records.list_records(db, left_out, limit, type=type, vessel=vessel, unit=unit)
        naming = self._folder.naming
        has_failures = any(row["event"] == "failure" for row in rows)
        judged = {event.id: event.severity for event in self._corrective_jobs()} if has_failures else {}
        for row in rows:
            severity = judged.get(row["id"]) or row["severity"] or BREAKDOWN
            row["severity"] = severity if row["event"] == "failure" else None
            found = naming.part_in(row["part"] or row["title"] or "", row["unit"])
            row["position"] = found.position if found else None
            if found and found.position:
                row["part"] = row["part"] or found.name
        return rows

    def correct(self, record_id: int, changes: Mapping[str, str], left_out: bool | None, reason: str) -> None:
        """Changes fields of a record, or leaves it out, and puts that on the trail."""
        with self._store.writing() as db:
            records.correct(db, record_id, changes, left_out, reason)

    def trail(self) -> list[dict[str, Any]]:
        """Every correction, the newest first."""
        with self._store.reading() as db:
            return rows_of(db, "SELECT * FROM trail ORDER BY changed_at DESC")

    def titles(self) -> list[StoredTitleGroup]:
        """The stored jobs by class and title, doubtful groups and large ones first."""
        with self._store.reading() as db:
            groups = lists.title_groups(db)
        judged: dict[str, Counter[str | None]] = defaultdict(Counter)
        for event in self._corrective_jobs():
            judged[event.job_group][None if event.chance_minor else event.severity or BREAKDOWN] += 1
        commonest = {key: counts.most_common(1)[0][0] for key, counts in judged.items()}
        return [
            StoredTitleGroup(
                **vars(each), severity=commonest.get(each.key) if each.event == "failure" else None
            )
            for each in groups
        ]

    def doubtful_titles(self) -> list[DoubtfulTitle]:
        """The corrective jobs that may or may not have stopped their units, by title."""
        return doubtful_titles(self._corrective_jobs())

    def _corrective_jobs(self) -> list[Event]:
        units = self._checked().units.values()
        return [event for unit in units for event in unit.events if is_corrective(event)]

    def groups_titled(self, events: Mapping[str, str]) -> dict[str, str]:
        """The key of each group with one of these titles (or classes, if it has none) -> its event."""
        groups = self.titles()
        title_stem = self._folder.naming.titles.stem
        keyed: dict[str, str] = {}
        for title, event in events.items():
            keys = [g.key for g in groups if title_stem(g.title or g.job_class) == title_stem(title)]
            if not keys:
                known = [group.title or group.job_class for group in groups]
                raise InputError(f"no stored job has the title '{title}'. {suggest(title, known)}")
            keyed |= dict.fromkeys(keys, event)
        return keyed

    def say_what_titles_mean(self, meanings: Mapping[str, str]) -> None:
        """Sets the event of each group, by its key, for the stored records and for every later import."""
        for event in meanings.values():
            if event not in MEANINGS:
                raise InputError(f"there is no event '{event}'. {suggest(event, MEANINGS)}")
        with self._store.writing() as db:
            register.refresh(db, self._folder.naming, register.keep_meanings(db, meanings))

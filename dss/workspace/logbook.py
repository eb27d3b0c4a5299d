"""Listing, correcting and undoing what was imported."""

from collections.abc import Mapping
from typing import Any

from dss.descriptions import EVENTS
from dss.errors import InputError, suggest
from dss.reading.job_kinds import title_stem
from dss.ship.sheets import TitleGroup
from dss.store import lists, records, register
from dss.store.database import rows_of
from dss.store.past_imports import PastImport, past_imports, source_rows, undo_import
from dss.workspace.folder import Folder


class Logbook:
    """The stored records and past imports."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._store = folder.store

    def imports(self) -> list[PastImport]:
        """Every import, the newest first, undone ones too."""
        with self._store.reading() as db:
            return past_imports(db)

    def undo(self, import_id: int) -> int:
        """Takes an import out again, and returns how many records went."""
        with self._store.writing() as db:
            return undo_import(db, import_id, self._folder.naming)

    def source_rows(self, import_id: int, rejected_only: bool) -> list[dict[str, Any]]:
        """An import's rows as they were typed."""
        with self._store.reading() as db:
            return source_rows(db, import_id, rejected_only)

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
        for row in rows:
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

    def titles(self) -> list[TitleGroup]:
        """The stored jobs by class and title, doubtful groups and large ones first."""
        with self._store.reading() as db:
            return lists.title_groups(db)

    def groups_titled(self, events: Mapping[str, str]) -> dict[str, str]:
        """The key of each group with one of these titles (or classes, if it has none) -> its event."""
        groups = self.titles()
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
            if event not in EVENTS:
                raise InputError(f"there is no event '{event}'. {suggest(event, EVENTS)}")
        with self._store.writing() as db:
            register.refresh(db, self._folder.naming, register.keep_meanings(db, meanings))

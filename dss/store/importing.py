"""Stores what the sheets of one drop say. Each row ends as added, duplicate or rejected."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from dss.errors import InputError
from dss.files import words
from dss.ship.names import Naming
from dss.ship.register import Choice, Decision, Doubt
from dss.ship.sheets import Sheet, TitleGroup
from dss.ship.vessels import VesselDoubt
from dss.store import lists
from dss.store.database import Connection, one_value, values_of
from dss.store.import_checks import doubts_about_import, refuse_second_reading
from dss.store.inserting import insert_sheets
from dss.store.register import decide, keep_meanings, refresh, vessel_doubts


@dataclass(frozen=True)
class Statements:
    """What the user says along with an import."""

    hours_per_day: float | None = None
    regrouped: Mapping[str, str] = field(default_factory=dict)
    """Unit -> the type that all its records move to."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """A group of titles -> its event, from now on."""
    decisions: Sequence[Decision] = ()


@dataclass(frozen=True)
class Stored:
    """What became of a drop."""

    id: int
    added: int
    duplicates: int
    types: list[str]
    vessels: list[str]
    new_units: int
    titles: list[TitleGroup]
    doubts: list[Doubt]
    vessel_doubts: list[VesselDoubt]
    notes: list[str]


def store_sheets(db: Connection, sheets: Sequence[Sheet], stated: Statements, naming: Naming) -> Stored:
    """All the sheets are one import."""
    import_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM imports")
    files = ", ".join(dict.fromkeys(sheet.file for sheet in sheets))
    rejected = sum(len(sheet.rejected) for sheet in sheets)
    db.execute(
        "INSERT INTO imports VALUES (?, ?, ?, 0, 0, ?, NULL)", [import_id, files, dt.datetime.now(), rejected]
    )
    insert_sheets(db, import_id, sheets, stated.hours_per_day)
    named = _names_in(sheets)
    decide(db, _regroupings(named, stated.regrouped), import_id)
    decide(db, stated.decisions)
    vessels = {vessel for vessel, _ in named}
    changed = set(map(naming.vessel_key, vessels)) | keep_meanings(db, stated.meanings)
    units_before = _count_units(db)
    db.execute("CREATE OR REPLACE TEMP TABLE before AS SELECT id, hours FROM records")
    register = refresh(db, naming, changed)
    refuse_second_reading(db, import_id)
    added = one_value(db, f"SELECT count(*) FROM records WHERE import_id = {import_id}")
    duplicates = sum(len(sheet.entries.rows) for sheet in sheets) - added
    db.execute("UPDATE imports SET added = ?, duplicates = ? WHERE id = ?", [added, duplicates, import_id])
    vessels |= {vessel for sheet in sheets for vessel in sheet.routes}
    return Stored(
        id=import_id,
        added=added,
        duplicates=duplicates,
        types=_types_of(db, import_id),
        vessels=sorted({register.vessel_named(vessel) or vessel for vessel in vessels} - {""}),
        new_units=max(_count_units(db) - units_before, 0),
        titles=lists.title_groups(db, import_id),
        doubts=register.doubts(),
        vessel_doubts=vessel_doubts(db, register),
        notes=doubts_about_import(db, import_id),
    )


def _count_units(db: Connection) -> int:
    return int(one_value(db, "SELECT count(DISTINCT (ship, lower(unit))) FROM spellings"))


def _types_of(db: Connection, import_id: int) -> list[str]:
    """The types of the records that an import holds."""
    return values_of(
        db,
        """SELECT type FROM records WHERE id IN (
            SELECT record FROM found JOIN numbered USING (job) JOIN sheets ON sheets.id = sheet
            WHERE import_id = ?
        ) GROUP BY type ORDER BY type""",
        [import_id],
    )


def _names_in(sheets: Sequence[Sheet]) -> set[tuple[str, str]]:
    """Each vessel and unit, as typed."""
    named: set[tuple[str, str]] = set()
    for sheet in sheets:
        columns = sheet.entries.columns
        named.update(zip(columns.get("vessel", ()), columns.get("unit", ()), strict=True))
        named.update(map(attrgetter("vessel", "unit"), sheet.jobs))
        named.update((defect.vessel, defect.unit) for defect in sheet.defects)
    return named


def _regroupings(named: set[tuple[str, str]], regrouped: Mapping[str, str]) -> list[Decision]:
    vessels = sorted({vessel for vessel, _ in named})
    for unit, kind in regrouped.items():
        if not words(kind):
            raise InputError(f"the type given for '{unit}' is empty. Name one.")
    return [
        Decision(Choice.TYPE, vessel, unit, kind) for vessel in vessels for unit, kind in regrouped.items()
    ]

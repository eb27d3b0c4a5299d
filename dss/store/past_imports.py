"""Past imports: what they remember, their source rows, and undoing one."""

import datetime as dt
import json
from typing import Any, TypedDict, cast

from dss.errors import InputError
from dss.ship.names import Naming
from dss.store.database import Connection, one_value, rows_of, values_of
from dss.store.editions import EDITIONS
from dss.store.register import refresh

_ITS_SHEETS = "(SELECT id FROM sheets WHERE import_id = $1)"


class PastImport(TypedDict):
    """One import, with its counts of rows. The keys are those of `dss imports --json`."""

    id: int
    file: str
    imported_at: dt.datetime
    added: int
    duplicates: int
    rejected: int
    undone_at: dt.datetime | None


def past_imports(db: Connection) -> list[PastImport]:
    """Every import, the newest first, undone ones too."""
    return cast(list[PastImport], rows_of(db, "SELECT * FROM imports ORDER BY id DESC"))


def _import(db: Connection, import_id: int) -> PastImport:
    for each in past_imports(db):
        if each["id"] == import_id:
            return each
    raise InputError(f"there is no import {import_id}. `dss imports` lists them.")


def remembered_mappings(db: Connection) -> dict[str, Any]:
    """A sheet's layout -> what the user stated for it in the latest live import."""
    found = db.execute(
        f"""SELECT layout, arg_max(stated, id), arg_max(from_format_1, id) FROM sheets
        WHERE layout IS NOT NULL AND id IN (SELECT sheet FROM {EDITIONS}) GROUP BY layout"""
    )
    return {
        layout: json.loads(stated) | {"from_format_1": is_old} for layout, stated, is_old in found.fetchall()
    }


def undo_import(db: Connection, import_id: int, naming: Naming) -> int:
    """Undoes an import, and returns how many records went. One that another holds stays, under that one."""
    if _import(db, import_id)["undone_at"]:
        raise InputError(f"import {import_id} is already undone. Import the file again to bring it back.")
    before = one_value(db, "SELECT count(*) FROM records")
    vessels = values_of(db, f"SELECT DISTINCT vessel FROM entries WHERE sheet IN {_ITS_SHEETS}", [import_id])
    db.execute("UPDATE imports SET undone_at = ? WHERE id = ?", [dt.datetime.now(), import_id])
    db.execute(
        f"DELETE FROM entry_records WHERE entry IN (SELECT id FROM entries WHERE sheet IN {_ITS_SHEETS})",
        [import_id],
    )
    for table in ("entries", "jobs", "defects", "schedules", "titles", "cancellations"):
        db.execute(f"DELETE FROM {table} WHERE sheet IN {_ITS_SHEETS}", [import_id])
    db.execute("DELETE FROM decisions WHERE import_id = ?", [import_id])
    refresh(db, naming, set(map(naming.vessel_key, vessels)))
    return int(before - one_value(db, "SELECT count(*) FROM records"))


def source_rows(db: Connection, import_id: int, rejected_only: bool) -> list[dict[str, Any]]:
    """The rows as they were typed, each with its number and any reason for rejecting it."""
    _import(db, import_id)
    sheets = rows_of(
        db, "SELECT id, file, name, headers FROM sheets WHERE import_id = ? ORDER BY id", [import_id]
    )
    rows = []
    for sheet in sheets:
        place = {"source file": sheet["file"], "source sheet": sheet["name"]} if len(sheets) > 1 else {}
        found = db.execute(
            """SELECT cells, row, reason FROM source_rows
            WHERE sheet = ? AND (reason IS NOT NULL OR NOT ?) ORDER BY row""",
            [sheet["id"], rejected_only],
        )
        for cells, row, reason in found.fetchall():
            typed = dict(zip(sheet["headers"], cells, strict=True))
            rows.append(typed | place | {"source row": row, "rejected because": reason})
    return rows

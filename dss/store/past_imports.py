"""Past imports: their source rows, and undoing one."""

import datetime as dt
from typing import Any

from dss.errors import InputError
from dss.store.database import Connection, rows_of


def _import(db: Connection, import_id: int) -> dict[str, Any]:
    if not (found := rows_of(db, "SELECT * FROM imports WHERE id = ?", [import_id])):
        raise InputError(f"there is no import {import_id}. `dss imports` lists them.")
    return found[0]


def undo_import(db: Connection, import_id: int) -> int:
    """Returns how many records went. One that another import also holds stays, under that import."""
    if _import(db, import_id)["undone_at"]:
        raise InputError(f"import {import_id} is already undone. Import the file again to bring it back.")
    db.execute("UPDATE imports SET undone_at = ? WHERE id = ?", [dt.datetime.now(), import_id])
    db.execute(
        """
        UPDATE records SET import_id = other.import_id, row = other.row FROM (
            SELECT record_id, min(import_id) AS import_id, arg_min(row, import_id) AS row FROM source_rows
            WHERE import_id IN (SELECT id FROM imports WHERE undone_at IS NULL) GROUP BY record_id
        ) AS other WHERE records.import_id = ? AND other.record_id = records.id
        """,
        [import_id],
    )
    for field, kind in (("type", "VARCHAR"), ("hours", "DOUBLE"), ("hours_per_day", "DOUBLE")):
        db.execute(
            f"""UPDATE records SET {field} = old::{kind} FROM trail
            WHERE record_id = id AND trail.import_id = ? AND field = ? AND {field}::VARCHAR = new""",
            [import_id, field],
        )
    db.execute("DELETE FROM documents WHERE kind = 'mapping' AND (body ->> 'import') = ?", [str(import_id)])
    db.execute("UPDATE meta SET log_revision = log_revision + 1")
    return int(db.execute("DELETE FROM records WHERE import_id = ?", [import_id]).fetchall()[0][0])


def source_rows(db: Connection, import_id: int, rejected_only: bool) -> tuple[list[str], list[list[Any]]]:
    """The rows as they were typed, each with its number and any reason for rejecting it."""
    headers = _import(db, import_id)["headers"]
    found = db.execute(
        "SELECT cells, row, reason FROM source_rows WHERE import_id = ? AND (reason IS NOT NULL OR NOT "
        "?) ORDER BY row",
        [import_id, rejected_only],
    ).fetchall()
    return [*headers, "source row", "rejected because"], [
        [*cells, row, reason] for cells, row, reason in found
    ]

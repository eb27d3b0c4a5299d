"""Stores a parsed log. Each row ends as added, duplicate or rejected."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from dss.errors import InputError
from dss.reading.options import ReadOptions
from dss.reading.parsing import NUMERIC, ParsedLog
from dss.store.database import Connection, one_value
from dss.store.matching import match_rows


@dataclass(frozen=True)
class ImportResult:
    id: int | None
    """None for a dry run."""
    added: int
    duplicates: int
    rejected: list[dict[str, Any]]
    columns: Mapping[str, str]
    types: list[str]
    notes: list[str]


_UNIT_TYPES = """
CREATE TEMP TABLE unit_types AS
SELECT vessel_key, unit_key, arg_max(type, recency) AS known_type FROM (
    SELECT lower(vessel) AS vessel_key, lower(unit) AS unit_key, type, id AS recency FROM records
    UNION ALL
    SELECT lower(vessel), lower(unit), type, row + (1::BIGINT << 50)
    FROM incoming WHERE type <> '' AND reason IS NULL
) GROUP BY ALL;
"""

_ADD = """
INSERT INTO records
SELECT id, $import_id, row, identity, outline, first_work_order, vessel, unit,
    coalesce(nullif(type, ''), known_type, type_guess), event, date, hours, part, code, work_order,
    repair_hours, cost, note, $hours_per_day, false
FROM fresh JOIN incoming USING (row)
LEFT JOIN unit_types ON vessel_key = lower(vessel) AND unit_key = lower(unit)
"""


def _arrow(parsed: ParsedLog) -> pa.Table:
    rows = parsed.table.row_numbers
    kinds = {"date": pa.timestamp("us"), **dict.fromkeys(NUMERIC, pa.float64())}
    columns = {
        field: pa.array(values, kinds.get(field, pa.string())) for field, values in parsed.values.items()
    }
    columns |= {
        f"cell_{n}": pa.array(cells, pa.string()) for n, cells in enumerate(parsed.table.columns.values())
    }
    columns["reason"] = pa.array(map(parsed.reasons.get, range(len(rows))), pa.string())
    return pa.table(columns | {"row": pa.array(rows, pa.int64())})


def _warnings(db: Connection, import_id: int) -> list[str]:
    falls = db.execute(
        """
        SELECT row, unit, before, hours FROM (
            SELECT *, lag(hours) OVER unit_rows AS before, lag(import_id) OVER unit_rows AS import_before
            FROM records WHERE date IS NOT NULL AND hours IS NOT NULL AND NOT left_out
            WINDOW unit_rows AS (PARTITION BY lower(vessel), lower(unit) ORDER BY date, hours)
        ) WHERE hours < before AND event <> 'installed' AND ? IN (import_id, import_before)
        ORDER BY row LIMIT 10
        """,
        [import_id],
    ).fetchall()
    notes = [
        f"Row {row}: the hour counter of {unit} falls from {before:,.0f} to {hours:,.0f}. The running time "
        "before that row is taken as unknown; correct the record if it is a slip."
        for row, unit, before, hours in falls
    ]
    guessed = one_value(
        db,
        """SELECT count(*) FROM fresh JOIN incoming USING (row)
        ANTI JOIN unit_types ON vessel_key = lower(vessel) AND unit_key = lower(unit)""",
    )
    if one_value(
        db,
        f"""SELECT count(*) FROM records WHERE vessel = '' AND import_id <> {import_id}
        AND lower(unit) IN (SELECT lower(unit) FROM records WHERE vessel = '' AND import_id = {import_id})""",
    ):
        notes.append(
            "No vessel is named, so these are taken to be the same units as in earlier files (--vessel)."
        )
    if guessed:
        notes.append("Units with no stated type were grouped by their names, less any running number.")
    return notes


def _refuse_second_reading(db: Connection, digest: str) -> None:
    """A file may serve another vessel or unit. Otherwise a different reading would double its rows."""
    earlier = db.execute(
        """
        SELECT min(imports.id) FROM imports
        JOIN source_rows ON source_rows.import_id = imports.id JOIN records ON records.id = record_id
        JOIN fresh ON fresh.row = source_rows.row JOIN incoming ON incoming.row = fresh.row
        WHERE digest = ? AND undone_at IS NULL AND lower(records.unit) = lower(incoming.unit)
            AND (lower(records.vessel) = lower(incoming.vessel) OR '' IN (records.vessel, incoming.vessel))
        """,
        [digest],
    ).fetchall()[0][0]
    if earlier:
        raise InputError(
            f"import {earlier} read this same file differently, so its rows would count twice. "
            "Undo that import "
            f"first (dss imports --undo {earlier})."
        )


def _amend(db: Connection, import_id: int, field: str, new_values: str, parameters: list[Any]) -> int:
    """Change records stored before, on the trail so that undoing the import restores them."""
    db.execute(
        f"""CREATE OR REPLACE TEMP TABLE amended AS SELECT DISTINCT ON (id) id, {field} AS old, new
        FROM records JOIN ({new_values}) USING (id) WHERE {field} IS DISTINCT FROM new""",
        parameters,
    )
    reason = f"stated by import {import_id}"
    db.execute(
        "INSERT INTO trail SELECT id, ?, ?, old, new, ?, ? FROM amended",
        [dt.datetime.now(), field, reason, import_id],
    )
    db.execute(f"UPDATE records SET {field} = new FROM amended WHERE amended.id = records.id")
    return int(one_value(db, "SELECT count(*) FROM amended"))


def _amend_stored(db: Connection, import_id: int, options: ReadOptions) -> list[str]:
    if options.types:
        regrouped = """SELECT id, new FROM records
            JOIN (SELECT unnest(?::VARCHAR[]) AS name, unnest(?::VARCHAR[]) AS new)
                ON lower(unit) = lower(name)
            WHERE lower(vessel) IN (SELECT lower(vessel) FROM incoming)"""
        _amend(db, import_id, "type", regrouped, [list(options.types), list(options.types.values())])
    if options.hours_per_day:
        _amend(
            db,
            import_id,
            "hours_per_day",
            "SELECT id, ?::DOUBLE AS new FROM matches",
            [options.hours_per_day],
        )
    newer_hours = """SELECT id, incoming.hours AS new
        FROM matches JOIN stored USING (id) JOIN staged USING (row) JOIN incoming USING (row)
        WHERE staged.identity <> stored.identity AND incoming.hours IS NOT NULL
            AND id NOT IN (SELECT record_id FROM trail WHERE field = 'hours' AND import_id IS NULL)"""
    changed = _amend(db, import_id, "hours", newer_hours, [])
    return [
        f"Stored records that now have this file's running hours: {changed:,}. The trail lists them."
    ] * bool(changed)


def store_log(db: Connection, name: str, parsed: ParsedLog, options: ReadOptions) -> ImportResult:
    table = parsed.table
    import_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM imports")
    db.register("incoming", _arrow(parsed))
    match_rows(db)
    _refuse_second_reading(db, table.digest)
    amendments = _amend_stored(db, import_id, options)
    db.execute(_UNIT_TYPES)
    db.execute(_ADD, {"import_id": import_id, "hours_per_day": options.hours_per_day})
    cells = ", ".join(f"cell_{n}" for n in range(len(table.headers)))
    db.execute(
        f"INSERT INTO source_rows SELECT ?, row, [{cells}], id, reason FROM incoming LEFT JOIN matches "
        "USING (row)",
        [import_id],
    )
    added = one_value(db, "SELECT count(*) FROM fresh")
    rejected = [
        {"row": table.row_numbers[n], "reason": reason} for n, reason in sorted(parsed.reasons.items())
    ]
    counts = [added, len(table.row_numbers) - added - len(rejected), len(rejected)]
    db.execute(
        "INSERT INTO imports VALUES (?, ?, ?, ?, ?, ?, ?, NULL, ?)",
        [import_id, name, dt.datetime.now(), table.headers, *counts, table.digest],
    )
    types = db.execute(
        "SELECT DISTINCT type FROM records WHERE id IN (SELECT id FROM matches) ORDER BY 1"
    ).fetchall()
    notes = [*parsed.notes, *amendments, *_warnings(db, import_id)]
    if (stated := options.values.get("type")) and counts[1] and (stated,) not in types:
        notes.append(
            f"Records already stored keep their type. To make it '{stated}', regroup their units (--group "
            "UNIT=TYPE)."
        )
    return ImportResult(
        import_id, added, counts[1], rejected, parsed.headers, [row[0] for row in types], notes
    )

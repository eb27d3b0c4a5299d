"""Stores a parsed log, and undoes an import. Each row ends as added, duplicate or rejected."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from dss.errors import InputError
from dss.logs.parsing import NUMERIC, ParsedLog
from dss.logs.store import Connection, one_value, rows_of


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


# A record's identity is fixed when it is first seen, so correcting it never lets it in again.
_STAGE = """
CREATE TEMP TABLE staged AS
SELECT row, work_order AS first_work_order, md5_number(concat_ws(chr(31),
    lower(vessel), lower(unit), lower(part), event,
    coalesce(epoch(date)::BIGINT::VARCHAR, ''), coalesce(round(hours * 1000)::BIGINT::VARCHAR, '')
)) AS identity
FROM incoming WHERE reason IS NULL;

-- Rows alike in everything, work order included, are one job listed twice.
CREATE TEMP TABLE repeats AS
SELECT row, first_row FROM (
    SELECT row, min(row) OVER (PARTITION BY identity, work_order, note, cost, repair_hours) AS first_row
    FROM staged JOIN incoming USING (row) WHERE work_order <> ''
) WHERE row <> first_row;
DELETE FROM staged WHERE row IN (SELECT row FROM repeats);

CREATE TEMP TABLE stored AS
SELECT id, identity, first_work_order FROM records WHERE identity IN (SELECT identity FROM staged);
CREATE TEMP TABLE matches (row BIGINT, id BIGINT);
"""

# The nth new row of a kind matches the nth stored one, so two real failures at one hour both stay.
_MATCH = """
INSERT INTO matches
SELECT row, id FROM (
    SELECT *, row_number() OVER (PARTITION BY {keys} ORDER BY row) AS nth
    FROM staged WHERE row NOT IN (SELECT row FROM matches) AND {new}
) JOIN (
    SELECT *, row_number() OVER (PARTITION BY {keys} ORDER BY id) AS nth
    FROM stored WHERE id NOT IN (SELECT id FROM matches) AND {old}
) USING ({keys}, nth)
"""
# One export may have work orders and another not, so a missing one matches any.
_PASSES = (
    {"keys": "identity, first_work_order", "new": "true", "old": "true"},
    {"keys": "identity", "new": "true", "old": "first_work_order = ''"},
    {"keys": "identity", "new": "first_work_order = ''", "old": "true"},
)

_NUMBER_NEW = """
CREATE TEMP TABLE fresh AS
SELECT *, (SELECT last_record FROM meta) + row_number() OVER (ORDER BY row) AS id
FROM staged WHERE row NOT IN (SELECT row FROM matches);
INSERT INTO matches SELECT row, id FROM fresh;
INSERT INTO matches SELECT repeats.row, id FROM repeats JOIN matches ON matches.row = first_row;
UPDATE meta SET log_revision = log_revision + 1, last_record = last_record + (SELECT count(*) FROM fresh);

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
SELECT id, $import_id, row, identity, first_work_order, vessel, unit,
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
    if guessed:
        notes.append("Units with no stated type were grouped by their names, less any running number.")
    return notes


def store_log(db: Connection, name: str, parsed: ParsedLog, hours_per_day: float | None) -> ImportResult:
    table = parsed.table
    import_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM imports")
    db.register("incoming", _arrow(parsed))
    db.execute(_STAGE)
    for each in _PASSES:
        db.execute(_MATCH.format(**each))
    db.execute(_NUMBER_NEW)
    db.execute(_ADD, {"import_id": import_id, "hours_per_day": hours_per_day})
    if hours_per_day:
        db.execute(
            "UPDATE records SET hours_per_day = ? WHERE id IN (SELECT id FROM matches)", [hours_per_day]
        )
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
        "INSERT INTO imports VALUES (?, ?, ?, ?, ?, ?, ?, NULL)",
        [import_id, name, dt.datetime.now(), table.headers, *counts],
    )
    types = db.execute(
        "SELECT DISTINCT type FROM records WHERE id IN (SELECT id FROM matches) ORDER BY 1"
    ).fetchall()
    notes = [*parsed.notes, *_warnings(db, import_id)]
    return ImportResult(
        import_id, added, counts[1], rejected, parsed.headers, [row[0] for row in types], notes
    )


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

"""Looks at an import beside what was stored before it. It runs just after the records are derived."""

import datetime as dt

from dss.errors import InputError
from dss.model.counters import fall_in_words
from dss.store.database import Connection, one_value

_SEEN_BEFORE = """
SELECT count(*) FROM sheets WHERE import_id = $1
    AND digest IN (SELECT digest FROM sheets WHERE import_id <> $1)
"""

_SECOND_READING = """
SELECT min(earlier.import_id) FROM sheets AS again
JOIN sheets AS earlier ON earlier.digest = again.digest AND earlier.import_id <> again.import_id
JOIN records ON records.sheet = again.id
JOIN entries AS new ON new.sheet = again.id AND new.row = records.row
JOIN entries AS old ON old.sheet = earlier.id AND old.row = records.row
WHERE again.import_id = ? AND lower(old.unit) = lower(new.unit)
    AND (lower(old.vessel) = lower(new.vessel) OR '' IN (old.vessel, new.vessel))
"""

# `CounterStep.falls`, in SQL so that a million rows need not be fetched. One day's rows go by their hours.
_FALLS = """
SELECT name, row, unit, earlier, hours FROM (
    SELECT row, sheet, unit, event, hours, import_id, lag(hours) OVER unit_rows AS earlier,
        lag(import_id) OVER unit_rows AS import_before
    FROM records WHERE date IS NOT NULL AND hours IS NOT NULL AND NOT left_out AND ship IN (FROM ships)
    WINDOW unit_rows AS (PARTITION BY vessel, unit ORDER BY date, hours)
) AS steps JOIN sheets ON sheets.id = sheet
WHERE hours < earlier AND event <> 'installed' AND ? IN (steps.import_id, import_before)
    AND kind = 'job history'  -- a reading that falls is a query
ORDER BY sheet, row LIMIT 10
"""

_NOT_TAKEN = """
SELECT count(*), min(entries.row) FROM numbered JOIN found USING (job)
JOIN entries ON entries.id = entry JOIN records ON records.id = record
WHERE varies AND entries.hours <> records.hours
    AND entries.sheet IN (SELECT id FROM sheets WHERE import_id = ?)
    AND record NOT IN (SELECT record_id FROM trail WHERE field = 'hours' AND import_id IS NULL)
"""

_SHARED_WITH_NAMELESS = """
SELECT bool_or(ship = ''), bool_or(ship <> '') FROM records WHERE import_id = $1
    AND lower(unit) IN (SELECT DISTINCT lower(unit) FROM records WHERE ship = '' AND import_id <> $1)
"""


def refuse_second_reading(db: Connection, import_id: int) -> None:
    """Refuses another reading of a file, which would double its rows, unless for another vessel or unit."""
    if not one_value(db, _SEEN_BEFORE, [import_id]):
        return
    earlier = one_value(db, _SECOND_READING, [import_id])
    if earlier:
        raise InputError(
            f"import {earlier} read this same file differently, so its rows would count twice. "
            f"Undo that import first (dss imports --undo {earlier})."
        )


def doubts_about_import(db: Connection, import_id: int) -> list[str]:
    """Notes for the user on an import. Changed hours are put on the trail too."""
    return [*_changed_hours(db, import_id), *_falling_counters(db, import_id), *_nameless(db, import_id)]


def _changed_hours(db: Connection, import_id: int) -> list[str]:
    notes = []
    changed = one_value(
        db,
        """INSERT INTO trail SELECT id, ?, 'hours', before.hours, records.hours, ?, ?
        FROM records JOIN before USING (id) WHERE before.hours IS DISTINCT FROM records.hours""",
        [dt.datetime.now(), f"stated by import {import_id}", import_id],
    )
    if changed:
        notes.append(
            f"Stored records that now have this file's running hours: {changed:,}. The trail lists them."
        )
    kept, row = db.execute(_NOT_TAKEN, [import_id]).fetchall()[0]
    if kept:
        notes.append(
            f"Records that keep the running hours of a newer export: {kept:,}, the first being row {row}. "
            "If this file has them right, correct the records (dss correct)."
        )
    return notes


def _falling_counters(db: Connection, import_id: int) -> list[str]:
    notes = []
    for sheet, row, unit, earlier, hours in db.execute(_FALLS, [import_id]).fetchall():
        place = f"Row {row} of '{sheet}'" if sheet else f"Row {row}"
        notes.append(fall_in_words(place, unit, earlier, hours))
    return notes


def _nameless(db: Connection, import_id: int) -> list[str]:
    also_nameless, now_named = db.execute(_SHARED_WITH_NAMELESS, [import_id]).fetchall()[0]
    if also_nameless:
        return ["No vessel is named, so these are taken to be the same units as in earlier files (--vessel)."]
    if now_named:
        return [
            "An earlier import has units of these names but no vessel. If it is the same ship, "
            "undo that import and repeat it with her name (--vessel), or jobs in both will count twice."
        ]
    return []

"""Reads stored records, and corrects them with a trail."""

import datetime as dt
import re
from collections.abc import Collection, Mapping
from typing import Any

from dss.descriptions import EVENTS, FIELDS, SEVERITIES
from dss.errors import InputError, suggest
from dss.files import slug
from dss.model.events import Event
from dss.ship.sheets import DATE_FIELDS, NUMBER_FIELDS
from dss.store.database import Connection, rows_of, values_of


def names_in(db: Connection, field: str) -> list[str]:
    """The distinct types or vessels, as typed."""
    return values_of(db, f"SELECT DISTINCT {field} FROM records ORDER BY 1")


def _filter(db: Connection, wanted: Mapping[str, str | None]) -> tuple[str, list[Any]]:
    clauses = ["true"]
    parameters = []
    for field, name in wanted.items():
        if name:
            clauses.append(f"{field} IN (SELECT unnest(?::VARCHAR[]))")
            parameters.append([each for each in names_in(db, field) if slug(each) == slug(name)])
    return " AND ".join(clauses), parameters


def list_records(
    db: Connection, left_out: bool, limit: int | None, **wanted: str | None
) -> list[dict[str, Any]]:
    """As rows for a table. `wanted` narrows them to a type, a vessel or a unit."""
    where, parameters = _filter(db, wanted)
    rows = rows_of(
        db,
        f"""SELECT id, {", ".join(FIELDS)}, import_id, row, left_out FROM records
        WHERE {where} AND (? OR NOT left_out)
        ORDER BY lower(vessel), lower(unit), date, hours, id LIMIT ?""",
        [*parameters, left_out, limit],
    )
    return [{key: None if value == "" else value for key, value in row.items()} for row in rows]


def all_events(db: Connection, vessels: Collection[str] | None = None) -> list[Event]:
    """Every record that is not left out: of all vessels, or of those with these names."""
    found = db.execute(
        f"""SELECT {", ".join(Event._fields)}
        FROM (
            SELECT * REPLACE (
                CASE WHEN note = title THEN '' ELSE note END AS note,
                CASE WHEN event = 'failure' THEN severity ELSE '' END AS severity,
                CASE WHEN event = 'failure' THEN job_group ELSE '' END AS job_group
            ), 0::DOUBLE AS chance_minor FROM records
        )
        WHERE NOT left_out AND ($1::VARCHAR[] IS NULL OR list_contains($1, vessel)) ORDER BY id""",
        [None if vessels is None else list(vessels)],
    )
    events: list[Event] = []
    while rows := found.fetchmany(50_000):
        events += map(Event._make, rows)
    return events


def vessels_with_history(db: Connection) -> list[str]:
    """Those whose failures would be in the store, had there been any. A job list or counters do not tell."""
    return values_of(
        db,
        """SELECT DISTINCT vessel FROM records WHERE event <> 'reading'
        OR sheet IN (SELECT id FROM sheets WHERE kind = 'job history')""",
    )


def _read_date(text: str) -> dt.datetime:
    day, _, time = text.replace("T", " ").partition(" ")
    digits = "-".join(part.zfill(2) for part in re.split(r"[-/.]", day))
    try:
        moment = dt.datetime.fromisoformat(f"{digits} {time}".strip()).replace(tzinfo=None)
    except ValueError:
        moment = None
    if moment is None or not 1920 < moment.year < 2200:
        raise InputError(f"'{text}' is not a date. Write it as 2024-03-31.")
    return moment


def _read_value(field: str, text: str) -> Any:
    if field not in FIELDS:
        raise InputError(f"there is no log field '{field}'. {suggest(field, FIELDS)}")
    if field == "event" and text not in EVENTS:
        raise InputError(f"there is no event '{text}'. {suggest(text, EVENTS)}")
    if field == "severity" and text not in ("", *SEVERITIES):
        raise InputError(f"there is no severity '{text}'. {suggest(text, SEVERITIES)}")
    if field in ("unit", "type") and not text:
        raise InputError(f"a record needs a {field}. Give one.")
    if field not in (*DATE_FIELDS, *NUMBER_FIELDS):
        return text
    if not text:
        return None
    if field in DATE_FIELDS:
        return _read_date(text)
    try:
        if 0 <= float(text) < 1e12:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{field} is '{text}'. Give a number of 0 or more, such as 1250.5.")


def correct(
    db: Connection, record_id: int, changes: Mapping[str, str], left_out: bool | None, reason: str
) -> None:
    """Changes fields of a record, or leaves it out, and puts each change on the trail."""
    found = rows_of(db, "SELECT * FROM records WHERE id = ?", [record_id])
    if not found:
        raise InputError(f"there is no record {record_id}. `dss records` lists them.")
    if not reason.strip():
        raise InputError("a correction needs a reason, for the trail. Give one.")
    old = found[0]
    new = {field: _read_value(field, text.strip()) for field, text in changes.items()}
    new |= {} if left_out is None else {"left_out": left_out}
    if (old | new)["date"] is None and (old | new)["hours"] is None:
        raise InputError("a record needs a date or running hours. Keep one, or leave the record out.")
    new = {field: value for field, value in new.items() if value != old[field]}
    if not new:
        raise InputError(f"that changes nothing in record {record_id}. Give a new value.")
    for field, value in new.items():
        db.execute(f"UPDATE records SET {field} = ? WHERE id = ?", [value, record_id])
        before, after = (None if each is None else str(each) for each in (old[field], value))
        db.execute(
            "INSERT INTO trail VALUES (?, ?, ?, ?, ?, ?, NULL)",
            [record_id, dt.datetime.now(), field, before, after, reason],
        )
    db.execute("UPDATE meta SET log_revision = log_revision + 1")

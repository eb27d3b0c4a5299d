"""The log of decisions on actions. Nothing changes or deletes an entry."""

import json
from dataclasses import asdict

from dss.ship.action_log import Evidence, LoggedDecision, Outcome
from dss.store.database import Connection, one_value, rows_of


def add_decision(db: Connection, entry: LoggedDecision) -> int:
    """Appends an entry, and returns its number. The store has one writer at a time, so none is lost."""
    number = int(one_value(db, "SELECT coalesce(max(number), 0) + 1 FROM action_log"))
    what = [entry.vessel, entry.action, str(entry.decision), entry.since, entry.until, entry.until_hours]
    grounds = [entry.note, entry.consent, json.dumps(asdict(entry.evidence))]
    db.execute(
        "INSERT INTO action_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [number, entry.at, entry.by, *what, *grounds],
    )
    return number


def all_decisions(db: Connection) -> list[LoggedDecision]:
    """The whole log, the oldest first."""
    rows = rows_of(
        db, 'SELECT * RENAME (decided_at AS "at", decided_by AS "by") FROM action_log ORDER BY number'
    )
    for row in rows:
        row["decision"] = Outcome(row["decision"])
        row["evidence"] = Evidence(**json.loads(row["evidence"]))
    return [LoggedDecision(**row) for row in rows]

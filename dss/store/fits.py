"""Keeps accepted fits. Nothing is deleted: a rollback lets the version before it count again."""

import datetime as dt
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from dss.errors import InputError
from dss.model.evidence import AcceptedFit
from dss.store.database import Connection, one_value


def fit_history(db: Connection) -> list[AcceptedFit]:
    """Every version of every accepted fit, oldest first."""
    fits = []
    for version, accepted_at, rolled_back_at, text in db.execute(
        "SELECT version, accepted_at, rolled_back_at, fit FROM fits ORDER BY version"
    ).fetchall():
        status = {"accepted_on": accepted_at.date().isoformat(), "rolled_back": rolled_back_at is not None}
        fits.append(AcceptedFit.from_json(json.loads(text) | status | {"version": version}))
    return fits


def accept(db: Connection, fit: AcceptedFit, data: Mapping[str, Any]) -> AcceptedFit:
    """Stores a fit and its data under the next version number."""
    version = one_value(db, "SELECT coalesce(max(version), 0) + 1 FROM fits")
    now = dt.datetime.now()
    db.execute(
        "INSERT INTO fits VALUES (?, ?, NULL, ?, ?)",
        [version, now, json.dumps(asdict(fit)), json.dumps(data)],
    )
    return replace(fit, version=version, accepted_on=now.date().isoformat())


def fitted_data(db: Connection, version: int) -> Any:
    """The data that were stored with a fit."""
    found = db.execute("SELECT data FROM fits WHERE version = ?", [version]).fetchall()
    if not found:
        raise InputError(f"there is no fit {version}. `dss fits` lists them.")
    return json.loads(found[0][0])


def roll_back(db: Connection, version: int) -> None:
    """Marks a fit as no longer in use. Nothing is deleted."""
    changed = db.execute(
        "UPDATE fits SET rolled_back_at = ? WHERE version = ? AND rolled_back_at IS NULL",
        [dt.datetime.now(), version],
    ).fetchall()[0][0]
    if not changed:
        raise InputError(f"there is no fit {version} to roll back. `dss fits` lists them.")

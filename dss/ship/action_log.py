"""What a superintendent has decided about an action, with the evidence as it then stood."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Outcome(StrEnum):
    """What can be decided about an action."""

    DONE = "done"
    DEFER = "defer"
    REJECT = "reject"


@dataclass(frozen=True)
class Evidence:
    """An action as it stood when it was decided. It is stored as JSON, so a new field needs a default."""

    text: str
    unit: str = ""
    worth: str = ""
    why: str = ""
    sure: str = ""
    priority: str = "due"
    codes: Sequence[str] = ()
    rows: Sequence[Mapping[str, Any]] = ()
    marks: Sequence[str] = ()
    """A key for each piece of work that it asked for. A job's changes when the job is done."""
    troubles: Sequence[str] = ()
    """All that was wrong, each as a clause."""
    listed_on: str = ""
    """The date of the list behind it, or else of her last record."""
    cannot_wait: bool = False


@dataclass(frozen=True, kw_only=True)
class LoggedDecision:
    """One entry of the log, which is only ever added to."""

    number: int = 0
    at: dt.datetime
    by: str
    vessel: str
    action: str
    """The action's id."""
    decision: Outcome
    since: dt.date
    """The day of the advice that it answered. It does not count on earlier days."""
    until: dt.date | None = None
    until_hours: float | None = None
    """The reading of its unit's counter at which a deferral ends."""
    note: str = ""
    consent: str = ""
    evidence: Evidence

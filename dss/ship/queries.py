"""Queries: what cannot be right in a ship's records, for her chief engineer to mend."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum


class QueryKind(StrEnum):
    """What is amiss. The kinds that matter most come first."""

    LATE_BUT_NOT_DUE = "late, though marked not due"
    LIST_DATE = "list's date in doubt"
    COUNTER_JUMPS = "counter gains more than the clock"
    COUNTER_FALLS = "counter falls"
    TWO_COUNTERS = "two counters on one day"
    DATE_AHEAD = "date ahead of its list"
    DATE_BEFORE_BUILT = "date before she was built"
    HOURS_BEYOND_COUNTER = "hours beyond the counter"
    GONE_BACK = "last done earlier than in the list before"
    HOURS_AGAINST_DATE = "hours that do not fit the date"
    OVERDUE_BUT_NOT_LATE = "marked overdue, though not late"
    INTERVAL = "interval not understood"
    UNREAD_CELL = "cell not understood"
    NO_DUE_DATE = "no due date"
    SAVED_LATE = "marked overdue a day or two early"
    """The kind for which one query on the list's date stands."""


@dataclass(frozen=True)
class Slip:
    """A query as a check finds it, before it is given its vessel, unit and file."""

    kind: QueryKind
    text: str
    sheet: int
    row: int
    code: str = ""
    is_mended: bool = False
    """Whether a later list or reading is sound again."""


@dataclass(frozen=True)
class Query:
    """One thing to ask the ship, and where it stands in her files."""

    vessel: str
    unit: str
    code: str
    kind: QueryKind
    text: str
    file: str
    sheet: str
    row: int | None
    is_mended: bool = False
    """Whether a later list or reading is sound again."""


@dataclass(frozen=True)
class SheetPlace:
    """Where a stored sheet came from."""

    file: str
    name: str
    edition: int
    """Its file's rank: greater for a newer export."""
    is_job_list: bool


@dataclass(frozen=True)
class DoubtfulDate:
    """A list that is not dated as its heading says, or whose file's name says otherwise."""

    vessel: str
    sheet: int
    day: dt.date | None
    stated: dt.date
    named: dt.date | None


def in_words(day: dt.date) -> str:
    """A day in words, such as 28 May 2022."""
    return f"{day.day} {day:%b %Y}"

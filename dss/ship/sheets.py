"""What a sheet says once it is read: the hand-over from reading to the store."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import chain
from operator import attrgetter
from typing import Any

from dss.ship.defects import Defect
from dss.ship.jobs import Job

NUMBER_FIELDS = ("hours", "repair_hours", "cost", "man_hours", "downtime_hours")
DATE_FIELDS = ("date", "due")
SAME_WEEK = dt.timedelta(3)
"""A list may be filed under a date so far from the one that it states."""


class SheetType(StrEnum):
    """The kinds of sheet that ships keep."""

    HISTORY = "job history"
    JOB_LIST = "job list"
    COUNTERS = "counter readings"
    DEFECTS = "defect list"
    SCHEDULE = "schedule"


@dataclass
class Entries:
    """Things that happened. They are kept by column, because there may be a million."""

    rows: list[int] = field(default_factory=list)
    """The sheet's row for each."""
    columns: dict[str, list[Any]] = field(default_factory=dict)
    """A record's field -> a value for each. Also `job_group`, and `copy` where a row counts for several."""

    def add(self, row: int, **values: Any) -> None:
        """Every entry added to one sheet gives the same fields."""
        self.rows.append(row)
        for name, value in values.items():
            self.columns.setdefault(name, []).append(value)


@dataclass(frozen=True)
class Dating:
    """The date of an edition of a job list, and what it was judged from."""

    day: dt.date | None
    """None if neither its headings nor its file's name give one."""
    stated: dt.date | None
    named: dt.date | None
    latest_work: dt.date | None


@dataclass(frozen=True)
class TitleGroup:
    """Jobs with one class and much the same title, and what they are taken to be."""

    key: str
    job_class: str
    title: str
    unit: str
    """One that had such a job."""
    event: str
    jobs: int
    doubtful: bool

    @property
    def taken_as(self) -> str:
        """What the user sees it taken as, and can correct."""
        return self.event


@dataclass(frozen=True)
class StoredTitleGroup(TitleGroup):
    """A group of stored jobs, whose severities have been judged."""

    severity: str | None
    """Of failures: that of most of them, unless the log cannot tell."""

    @property
    def taken_as(self) -> str:
        """Its severity if it has one, and otherwise its event."""
        return self.severity or self.event


@dataclass
class Source:
    """A sheet's rows as they were typed."""

    row_numbers: Sequence[int] = ()
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    digest: str = ""


@dataclass(eq=False)
class Sheet:
    """One sheet of a file, and all that it says. With no kind it was passed over."""

    file: str
    name: str
    kind: SheetType | None = None
    reason: str = ""
    """Why it was passed over."""
    failed: bool = False
    """Whether it was of a known kind, and so should have been read."""
    vessel_is_guessed: bool = False
    """Whether only its file's name was there to tell the vessel by."""
    source: Source = field(default_factory=Source)
    headers: dict[str, str] = field(default_factory=dict)
    """Field -> the header that it was read from."""
    entries: Entries = field(default_factory=Entries)
    jobs: list[Job] = field(default_factory=list)
    defects: list[Defect] = field(default_factory=list)
    cancelled: set[tuple[str, str]] = field(default_factory=set)
    """The vessel and work order of each cancelled job, which an earlier export may have had as open."""
    routes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """A vessel -> her schedule, as the keys of a model's [route]."""
    titles: list[TitleGroup] = field(default_factory=list)
    classes: dict[str, str | None] = field(default_factory=dict)
    """Each word of the class column, commonest first, and its meaning if it has one."""
    rejected: dict[int, str] = field(default_factory=dict)
    """Row -> why."""
    unused: list[str] = field(default_factory=list)
    """Headers of columns that look like hours, counts or dates, and were not read."""
    notes: list[str] = field(default_factory=list)
    file_notes: list[str] = field(default_factory=list)
    """Notes on its whole file, which only the file's first sheet carries."""
    layout: str = ""
    """Equal for sheets with the same headers."""
    stated: Mapping[str, Any] = field(default_factory=dict)
    """What the user said about it, to be remembered for the next sheet of this layout."""
    file_digest: str = ""
    as_of: dt.datetime | None = None
    """Its list's date, or else the latest thing in its file. It tells an older export from a newer."""
    dating: Dating | None = None
    """Of a job list, and of the counters that come with one."""

    @property
    def vessels(self) -> set[str]:
        """As typed."""
        named = set(map(attrgetter("vessel"), chain(self.jobs, self.defects)))
        return named | set(self.entries.columns.get("vessel", ()))

    @property
    def lacks_vessel(self) -> bool:
        """Whether any of its rows names no vessel."""
        return "" in self.vessels

    @property
    def not_read(self) -> list[str]:
        """The headers of the filled columns that nothing was taken from."""
        if not self.kind or not self.headers:
            return []
        used = self.headers.values()
        return [name for name, cells in self.source.columns.items() if name not in used and any(cells[:2000])]

    @property
    def rows_read(self) -> int:
        """Its jobs, readings, defects or legs."""
        if self.routes:
            return sum(len(route["legs"]) for route in self.routes.values())
        done = 0 if self.kind == SheetType.JOB_LIST else len(self.entries.rows)
        return done + len(self.jobs) + len(self.defects)

    @property
    def place(self) -> str:
        """Names it in a message."""
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

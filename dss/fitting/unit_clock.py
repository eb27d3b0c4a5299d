"""Puts one unit's rows in order, and finds its hour counter at each."""

import datetime as dt
import math
from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from dss.descriptions import HOURS_A_DAY, check_daily_use
from dss.model.events import Event
from dss.ship.usage import Basis, DailyUse

RENEWING = ("installed", "failure", "overhaul")
START = "start"
"""The event of a made-up row, at the stated start of observation."""
PART_RENEWAL = "part renewal"
"""What the overhaul of one part is to the whole unit: it only tells the time."""
# At one moment, a breakdown comes before the overhaul or the new unit that it led to.
_ORDER = (
    START,
    "failure",
    "defect",
    "inspection",
    "service",
    "overhaul",
    PART_RENEWAL,
    "reading",
    "suspension",
    "installed",
)


class Remark(StrEnum):
    """What the user is told about how rows were placed in running hours. Each is said once, with a count."""

    BETWEEN_READINGS = (
        "Dates whose running hours were taken between the counter readings on either side: {count}."
    )
    USUAL_USE = "Dates beyond a unit's counter readings, placed by its usual daily use: {count}."
    ASSUMED_USE = (
        "Dates whose running hours rest on an assumed daily use, as the unit has no counter: {count}."
    )
    UNPLACED = (
        "Events that could not be placed in running hours, and are left out: {count}. "
        "Add counter readings, or state the running hours a day (--hours-per-day)."
    )
    OPENS_WITH_FAILURE = (
        "Failures that only open a unit's record, with no running time before them: {count}. "
        "To count them, state the date from which the log is complete (--observed-from) and the hours a day."
    )
    LATE_START = (
        "Units observed from their first row, as their hours at the stated start are unknown: {count}. "
        "State the running hours a day (--hours-per-day)."
    )
    START_IGNORED = "Units with no dates, which are observed from hour 0 whatever the stated start: {count}."
    SAME_BREAKDOWN = (
        "Rows taken as further lines of one breakdown, by their work order or their parts: {count}."
    )
    ENDS_IN_FAILURE = (
        "Units whose records end at a failure: {count}. "
        "If they have run since, log their present hours; without that, lives look shorter than they are."
    )


class Placed(NamedTuple):
    """A row, and the unit's hour counter at it if that can be found."""

    row: Event
    counter: float | None
    hours_run: float | None = None
    """The running hours since the row before, once they are worked out and if they are known."""


@dataclass(frozen=True)
class Observation:
    """What the user can state about a log, beyond its rows."""

    observed_from: dt.date | None = None
    hours_per_day: float | None = None
    logged_from: dt.date | None = None
    """When the vessel's log begins. With it, a unit that only its failures tell of is watched throughout."""

    def __post_init__(self) -> None:
        if self.hours_per_day is not None:
            check_daily_use(self.hours_per_day)

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Observation":
        """The statements among the options that are kept with an accepted fit."""
        start = options.get("observed_from")
        return cls(dt.date.fromisoformat(start) if start else None, options.get("hours_per_day"))


def days_between(earlier: Event, later: Event) -> float:
    """The days from one row to another, or 0 if either has no date."""
    if not earlier.date or not later.date:
        return 0.0
    return (later.date - earlier.date).total_seconds() / 86_400


def _midnight(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, dt.time())


def _hours(row: Event) -> float:
    return row.hours or 0


def _at_one_moment(rows: Iterable[Event], is_first: bool) -> list[Event]:
    """Orders rows that have the same date or hours. `is_first` says that they open the unit's record."""
    rows = list(rows)
    installed = next((row for row in rows if row.event == "installed"), None)

    def rank(row: Event) -> int:
        if row.event == "installed" and is_first:
            return -1
        if row.event == "reading" and installed and abs(_hours(row) - _hours(installed)) <= HOURS_A_DAY:
            return len(_ORDER)  # it was read on the new unit
        return _ORDER.index(row.event)

    hours = [row.hours for row in rows if row.hours is not None]
    is_one_day = not hours or max(hours) - min(hours) <= HOURS_A_DAY
    has_two_counters = installed is not None and not is_first
    if is_one_day or has_two_counters:
        return sorted(rows, key=rank)
    return sorted(rows, key=lambda row: (row.hours or min(hours), rank(row)))


def _by_date(rows: Sequence[Event]) -> Iterator[Event]:
    """The dated rows in order. Times of day order a day's rows only if all of them have one."""

    def moment(row: Event) -> dt.datetime:
        assert row.date
        return row.date

    dated = sorted((row for row in rows if row.date), key=moment)
    is_first = True
    for day, group in groupby(dated, lambda row: moment(row).date()):
        of_day = list(group)
        if len(of_day) == 1:  # by far the commonest case
            yield of_day[0]
            is_first = False
            continue
        if moment(of_day[0]) == _midnight(day):
            of_day = [row._replace(date=_midnight(day)) for row in of_day]
        for _, of_moment in groupby(of_day, moment):
            yield from _at_one_moment(of_moment, is_first)
            is_first = False


def _by_hours(rows: Iterable[Event]) -> list[Event]:
    ordered: list[Event] = []
    for _, of_moment in groupby(sorted(rows, key=_hours), lambda row: row.hours):
        ordered += _at_one_moment(of_moment, is_first=not ordered)
    return ordered


def _with_undated(dated: list[Placed], undated: Iterable[Event]) -> list[Placed]:
    """Merges in the rows that have hours only, each where the counter first passes them."""
    waiting = deque(Placed(row, row.hours) for row in _by_hours(undated))
    merged: list[Placed] = []
    after_last_counter = 0
    for placed in dated:
        while waiting and placed.counter is not None and _hours(waiting[0].row) < placed.counter:
            merged.append(waiting.popleft())
        merged.append(placed)
        if placed.counter is not None:
            after_last_counter = len(merged)
    merged[after_last_counter:after_last_counter] = waiting
    return merged


class UnitClock:
    """One unit's `rows`, in order and with their counters, and `remarks` on how they were placed."""

    def __init__(
        self, rows: Sequence[Event], stated: Observation, log_end: dt.datetime | None, use: DailyUse | None
    ) -> None:
        """Places the rows. The register's `use` places those that no counter and no stated use can."""
        self.remarks: Counter[str] = Counter()
        self._blank = Event(rows[0].type, rows[0].vessel, rows[0].unit, "", "reading", None, None)

        # The daily uses that may place a row, the most trusted first: as stated for this fit, as stated
        # for the unit (in the register, or else with an import), and as the register has worked it out.
        self._for_this_fit = stated.hours_per_day
        self._own = next((row.hours_per_day for row in reversed(rows) if row.hours_per_day), None)
        if use and use.basis == Basis.STATED:
            self._own = use.hours
        self._registered = None
        if use and (use.basis != Basis.CALENDAR or stated.logged_from):
            self._registered = use

        # Such a unit was there for all of its vessel's log, though only its failures may tell of it.
        log_start = stated.logged_from if use else None
        is_sparse = bool(log_start) and all(row.event in RENEWING for row in rows)

        dated = list(_by_date(rows))
        if dated and stated.observed_from:
            dated = self._from_stated_start(dated, stated.observed_from)
        elif dated and log_start and (is_sparse or dated[0].event == "failure"):
            dated = self._from_log_start(dated, log_start)
        has_counter = any(row.hours for row in rows)
        runs_on = is_sparse or self._for_this_fit or self._own or (self._registered and not has_counter)
        if dated and runs_on:
            dated = self._to_log_end(dated, log_end)

        self.rows = _with_undated(self._counters(dated), (row for row in rows if not row.date))
        if self.rows and not self.rows[0].row.date and self.rows[0].row.event != "installed":
            # A log in hours alone is taken to begin with a new unit.
            self.rows.insert(0, Placed(self._blank._replace(event="installed", hours=0.0), 0.0))
        if stated.observed_from and not dated:
            self.remarks[Remark.START_IGNORED] += 1

    def _use(self, row: Event) -> float | None:
        """Running hours a day in the time leading up to a row."""
        return self._stated_use(row) or (self._registered.hours if self._registered else None)

    def _stated_use(self, row: Event) -> float | None:
        return self._for_this_fit or row.hours_per_day or self._own

    def _how_placed(self, row: Event) -> str:
        """The remark for a row that is placed by daily use."""
        stated = self._stated_use(row)
        if stated:
            use = f"the stated use of {stated:g} h a day"
            return f"Dates whose running hours were worked out from {use}: {{count}}."
        assert self._registered
        return Remark.ASSUMED_USE if self._registered.is_assumed else Remark.USUAL_USE

    def _from_stated_start(self, rows: list[Event], day: dt.date) -> list[Event]:
        """Puts a START row among the rows, unless the unit's hours on that day cannot be known."""
        start = self._blank._replace(event=START, date=_midnight(day))
        earlier = sum(days_between(row, start) > 0 for row in rows)
        if not earlier and rows[0].event == "installed":
            return rows
        if not earlier and not self._stated_use(rows[0]):
            if days_between(start, rows[0]) > 0:
                self.remarks[Remark.LATE_START] += 1
            return rows
        return [*rows[:earlier], start, *rows[earlier:]]

    def _from_log_start(self, rows: list[Event], day: dt.date) -> list[Event]:
        """Adds a row at the log's start, since a first failure says nothing without the time before it."""
        opening = self._blank._replace(date=_midnight(day))
        if rows[0].event == "installed" or days_between(opening, rows[0]) < 1:
            return rows
        return [opening, *rows]

    def _to_log_end(self, rows: list[Event], log_end: dt.datetime | None) -> list[Event]:
        """Adds a row at the log's end: a unit runs on after its last, unless that took it out of service."""
        closing = self._blank._replace(date=log_end, hours_per_day=rows[-1].hours_per_day)
        if rows[-1].event == "suspension" or days_between(rows[-1], closing) < 1:
            return rows
        return [*rows, closing]

    def _counters(self, rows: list[Event]) -> list[Placed]:
        """Each row's counter, logged or worked out. An unplaced row stays only if it breaks observation."""
        # The positions of the rows that have a reading, and each row's hours by daily use since the first.
        readings = [position for position, row in enumerate(rows) if row.hours is not None]
        by_use = [0.0]
        for before, row in pairwise(rows):
            by_use.append(by_use[-1] + (self._use(row) or 0) * days_between(before, row))

        placed = []
        for position, row in enumerate(rows):
            counter = row.hours
            if counter is None:
                following = bisect_left(readings, position)
                beside = readings[max(following - 1, 0) : following + 1]
                counter = self._from_readings(row, [rows[each] for each in beside])
                if counter is None and self._use(row):
                    self.remarks[self._how_placed(row)] += 1
                    start = beside[0] if beside else 0  # with no reading, the first row is hour 0
                    counter = max(_hours(rows[start]) + by_use[position] - by_use[start], 0)
            if counter is None and row.event in RENEWING:
                self.remarks[Remark.UNPLACED] += 1
            if counter is not None or row.event in (*RENEWING, START, "suspension"):
                placed.append(Placed(row, counter))
        return placed

    def _from_readings(self, row: Event, near: list[Event]) -> float | None:
        """The counter at a row, if the readings on either side of it settle that."""
        if len(near) == 2 and _hours(near[1]) >= _hours(near[0]):
            before, after = near
            self.remarks[Remark.BETWEEN_READINGS] += 1
            rise = _hours(after) - _hours(before)
            return _hours(before) + rise * days_between(before, row) / (days_between(before, after) or 1)
        if near and not days_between(near[0], row):
            return near[0].hours
        return None

    @property
    def resolution(self) -> float:
        """The smallest step of running hours that the log can show: a day's use, if it has dates only."""
        logged = [placed.row.hours for placed in self.rows if placed.row.hours]
        if not logged:
            return self._use(self._blank) or 1.0
        for step in (1.0, 0.1):
            if all(abs(math.remainder(hours, step)) < 1e-9 for hours in logged):
                return step
        return 0.01

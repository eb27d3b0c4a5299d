"""Puts one unit's rows in order, and finds its hour counter at each."""

import datetime as dt
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from dss.model.events import Event, check_daily_use
from dss.ship.usage import Basis, DailyUse

RENEWING = ("installed", "failure", "overhaul")
START = "start"
# At one moment, a breakdown comes before the overhaul or the new unit that it led to.
_ORDER = (
    START,
    "failure",
    "defect",
    "inspection",
    "service",
    "overhaul",
    "reading",
    "suspension",
    "installed",
)

Placed = tuple[Event, float | None]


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
        """From the options that are kept with an accepted fit."""
        start = options.get("observed_from")
        return cls(dt.date.fromisoformat(start) if start else None, options.get("hours_per_day"))


def days_between(earlier: Event, later: Event) -> float:
    return (later.date - earlier.date).total_seconds() / 86400 if later.date and earlier.date else 0.0


def _at_one_moment(rows: Iterable[Event], is_first: bool) -> list[Event]:
    rows = list(rows)
    new_counter = next((row.hours or 0 for row in rows if row.event == "installed"), None)

    def rank(row: Event) -> int:
        if row.event == "installed" and is_first:
            return -1
        of_new_unit = (
            row.event == "reading" and new_counter is not None and abs((row.hours or 0) - new_counter) <= 24
        )
        return len(_ORDER) if of_new_unit else _ORDER.index(row.event)

    hours = [row.hours for row in rows if row.hours is not None]
    if (
        hours and max(hours) - min(hours) > 24 and (is_first or new_counter is None)
    ):  # not one day's work after all
        return sorted(rows, key=lambda row: (row.hours or min(hours), rank(row)))
    return sorted(rows, key=rank)


def _by_date(rows: Sequence[Event]) -> Iterator[Event]:
    """Times of day order a day's rows only if all of them have one."""
    ordered = sorted(((row.date, row) for row in rows if row.date), key=lambda pair: pair[0])
    for number, (day, group) in enumerate(groupby(ordered, lambda pair: pair[0].date())):
        pairs = list(group)
        midnight = dt.datetime.combine(day, dt.time())
        if len(pairs) == 1:
            yield pairs[0][1]
        elif pairs[0][0] == midnight:
            yield from _at_one_moment((row._replace(date=midnight) for _, row in pairs), number == 0)
        else:
            for place, (_, same) in enumerate(groupby(pairs, lambda pair: pair[0])):
                yield from _at_one_moment((row for _, row in same), number == place == 0)


class UnitClock:
    def __init__(
        self, rows: Sequence[Event], stated: Observation, log_end: dt.datetime | None, use: DailyUse | None
    ) -> None:
        """`use` is the register's. It places the rows that no counter and no stated use can."""
        self.counts: Counter[str] = Counter()
        """How many rows got their hours in each way."""
        self._stated = stated.hours_per_day
        self._usual = next((row.hours_per_day for row in reversed(rows) if row.hours_per_day), None)
        self._registered = use if use and (use.basis != Basis.CALENDAR or stated.logged_from) else None
        is_counted = any(row.hours for row in rows)
        if use and use.basis == Basis.STATED:
            self._usual = use.hours
        blank = Event(rows[0].type, rows[0].vessel, rows[0].unit, "", "reading", None, None)
        dated = list(_by_date(rows))
        if dated and stated.observed_from:
            dated = self._with_start(
                dated, blank._replace(event=START, date=dt.datetime.combine(stated.observed_from, dt.time()))
            )
        is_sparse = bool(stated.logged_from and use) and all(row.event in RENEWING for row in rows)
        opens_late = is_sparse or (bool(stated.logged_from and use and dated) and dated[0].event == "failure")
        if dated and opens_late and stated.logged_from and not stated.observed_from:
            dated = self._from_log_start(dated, blank, stated.logged_from)
        end = blank._replace(date=log_end)
        runs_on = is_sparse or self._stated or self._usual or (self._registered and not is_counted)
        if dated and runs_on and dated[-1].event != "suspension" and days_between(dated[-1], end) >= 1:
            dated.append(end._replace(hours_per_day=dated[-1].hours_per_day))
        self.rows = self._with_undated(self._counters(dated), [row for row in rows if not row.date])
        if self.rows and not self.rows[0][0].date and self.rows[0][0].event != "installed":
            self.rows.insert(0, (blank._replace(event="installed", hours=0.0), 0.0))
        self.counts["start ignored"] += bool(stated.observed_from and not dated)

    def _use(self, row: Event) -> float | None:
        """Running hours a day in the time leading up to a row."""
        return self._stated_use(row) or (self._registered.hours if self._registered else None)

    def _stated_use(self, row: Event) -> float | None:
        return self._stated or row.hours_per_day or self._usual

    def _how_placed(self, row: Event) -> str:
        """The key under which a row placed by daily use is counted."""
        stated = self._stated_use(row)
        if stated or not self._registered:
            return f"{stated:g}"
        return "assumed use" if self._registered.is_assumed else "usual use"

    def _with_start(self, rows: list[Event], start: Event) -> list[Event]:
        place = sum(days_between(row, start) > 0 for row in rows)
        if place == 0 and (rows[0].event == "installed" or not self._stated_use(rows[0])):
            self.counts["late start"] += rows[0].event != "installed" and days_between(start, rows[0]) > 0
            return rows
        return [*rows[:place], start, *rows[place:]]

    def _from_log_start(self, rows: list[Event], blank: Event, start: dt.date) -> list[Event]:
        """A unit's first failure says nothing unless the time before it counts too."""
        opening = blank._replace(date=dt.datetime.combine(start, dt.time()))
        if rows[0].event == "installed" or days_between(opening, rows[0]) < 1:
            return rows
        return [opening, *rows]

    def _counters(self, rows: list[Event]) -> list[Placed]:
        """As logged, else between two readings, else by the stated use."""
        read = [position for position, row in enumerate(rows) if row.hours is not None]
        used = [0.0]
        for before, row in pairwise(rows):
            used.append(used[-1] + (self._use(row) or 0) * days_between(before, row))
        placed: list[Placed] = []
        for position, row in enumerate(rows):
            counter = row.hours
            if counter is None:
                place = bisect_left(read, position)
                near = read[max(place - 1, 0) : place + 1]
                first, last = (rows[near[end]] for end in (0, -1)) if near else (row, row)
                if len(near) == 2 and (rise := (last.hours or 0) - (first.hours or 0)) >= 0:
                    counter = (first.hours or 0) + rise * days_between(first, row) / (
                        days_between(first, last) or 1
                    )
                    self.counts["between"] += 1
                elif near and not days_between(first, row):
                    counter = first.hours
                elif self._use(row):
                    counter = max((first.hours or 0) + used[position] - (used[near[0]] if near else 0), 0)
                    self.counts[self._how_placed(row)] += 1
                elif row.event not in (*RENEWING, START, "suspension"):
                    continue
                self.counts["unplaced"] += counter is None and row.event in RENEWING
            placed.append((row, counter))
        return placed

    def _with_undated(self, dated: list[Placed], rows: list[Event]) -> list[Placed]:
        """A row with hours only goes where the counter first passes them."""
        rows.sort(key=lambda row: row.hours or 0)
        waiting = [
            row
            for n, (_, same) in enumerate(groupby(rows, lambda row: row.hours))
            for row in _at_one_moment(same, n == 0)
        ][::-1]
        last_read = max(
            (position for position, (_, counter) in enumerate(dated) if counter is not None), default=-1
        )
        merged: list[Placed] = []
        for position, (row, counter) in enumerate([*dated[: last_read + 1], (None, math.inf)]):
            while waiting and counter is not None and (waiting[-1].hours or 0) < counter:
                merged.append((waiting[-1], waiting.pop().hours))
            merged += [(row, counter)] if row else dated[position:]
        return merged

    @property
    def resolution(self) -> float:
        logged = [row.hours for row, _ in self.rows if row.hours]
        if not logged:
            return self._stated or self._usual or (self._registered.hours if self._registered else 1.0)
        return next(
            (step for step in (1.0, 0.1) if all(abs(math.remainder(h, step)) < 1e-9 for h in logged)), 0.01
        )

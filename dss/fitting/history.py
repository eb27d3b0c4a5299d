"""Cuts each unit's record into the spans of running time that were observed."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from dss.descriptions import HOURS_A_DAY
from dss.files import slug
from dss.fitting.unit_clock import (
    PART_RENEWAL,
    RENEWING,
    START,
    Observation,
    Placed,
    Remark,
    UnitClock,
    days_between,
)
from dss.model.counters import CounterStep, fall_in_words
from dss.model.events import Event
from dss.model.evidence import UnitAge
from dss.ship.unit_record import UnitKey
from dss.ship.usage import DailyUse

_MOST_NOTES = 10
_CUTTING = ("failure", "overhaul")
_ONE_BREAKDOWN_DAYS = 14
"""The days within which rows of one work order are one breakdown."""


class Mark(NamedTuple):
    """An event, at the unit's running hours since it was installed."""

    clock: float
    event: str
    row: Event | None = None


@dataclass(frozen=True)
class Step:
    """A stretch of running, and the event that ended it."""

    hours: float
    ends_in: str
    """The event: failure, overhaul, or nothing at the end of the record."""


@dataclass
class Span:
    """Unbroken observation of one unit. The first mark opens it, and is not itself an observation."""

    unit: str
    age: float | None
    """The running hours since the last renewal at the first mark, if known."""
    marks: list[Mark]
    resolution: float = 1.0
    """The smallest step of running hours that the log can show."""
    since_overhaul: float | None = None
    """The running hours since the last overhaul at the first mark, if known."""
    vessel: str = ""

    @property
    def failures(self) -> list[float]:
        """The clock at each failure that was observed."""
        return [mark.clock for mark in self.marks[1:] if mark.event == "failure"]

    @property
    def start(self) -> float:
        return self.marks[0].clock

    @property
    def end(self) -> float:
        return self.marks[-1].clock

    @property
    def steps(self) -> list[Step]:
        """Its running, cut at each failure and overhaul."""
        cuts = [mark for mark in self.marks[1:] if mark.event in _CUTTING]
        if len(self.marks) > 1 and self.marks[-1].event not in _CUTTING:
            cuts.append(Mark(self.end, ""))
        return [
            Step(later.clock - earlier.clock, later.event)
            for earlier, later in pairwise([self.marks[0], *cuts])
        ]


@dataclass
class History:
    """What the log shows of some units, in running hours."""

    spans: list[Span] = field(default_factory=list)
    ages: dict[UnitKey, UnitAge] = field(default_factory=dict)
    """Each unit's age at its last row."""
    job_hours: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    """Event -> how long each such job took."""
    notes: list[str] = field(default_factory=list)
    last_opening: Span | None = None
    """The last span, if it has only its first mark and so is not among the others."""


def _as_seen_by(event: Event, part: str) -> str:
    """What an event is to one part, or to the whole unit. What does not concern it only tells the time."""
    is_own = slug(event.part) == part if event.part else not part
    if is_own:
        return event.event
    if not part and event.event in ("overhaul", "installed"):
        return PART_RENEWAL
    if not part:  # a failure of any part is a failure of its unit
        concerns_it = event.event in ("failure", "defect", "inspection", "service")
    else:  # work on the whole unit is work on the part, but the unit's failure may be another part's
        concerns_it = not event.part and event.event not in ("failure", "defect")
    return event.event if concerns_it else "reading"


def _same_breakdown(earlier: Event, row: Event, hours_apart: float) -> bool:
    if not earlier.work_order or not row.work_order:
        return hours_apart == 0 and slug(earlier.part) != slug(row.part)
    return (
        earlier.work_order == row.work_order
        and hours_apart < _ONE_BREAKDOWN_DAYS * HOURS_A_DAY
        and days_between(earlier, row) < _ONE_BREAKDOWN_DAYS
    )


def _step_to(here: Placed, before: Placed | None, name: str, notes: list[str]) -> Placed:
    """How far the unit ran to this row. A doubtful counter is added to `notes`."""
    row = here.row
    if not before or before.row.event == "suspension" or here.counter is None or before.counter is None:
        return here
    days = days_between(before.row, row) if before.row.date and row.date else None
    step = CounterStep(here.counter - before.counter, days)
    if step.falls:
        if row.event != "installed":
            notes.append(fall_in_words(_place_of(row), name, before.counter, here.counter))
        return here
    if step.hours < 0:  # two entries of one day, read at different times
        return Placed(row, before.counter, 0.0)
    if step.outruns_the_clock:
        notes.append(
            f"{_place_of(row)}: the hour counter of {name} rises by more hours than have passed. "
            "It was used as logged; correct it if it is a slip."
        )
    return Placed(row, here.counter, step.hours)


def _place_of(row: Event) -> str:
    return f"Row {row.row} (record {row.id})"


def _steps(unit: UnitClock, name: str, notes: list[str]) -> Iterator[Placed]:
    """The unit's rows in order. Further lines of one breakdown only renew their parts."""
    step = None
    breakdown = None
    since_breakdown = 0.0
    for placed in unit.rows:
        step = _step_to(placed, step, name, notes)
        since_breakdown += math.inf if step.hours_run is None else step.hours_run
        if step.row.event == "failure":
            if breakdown and _same_breakdown(breakdown, step.row, since_breakdown):
                step = step._replace(row=step.row._replace(event=PART_RENEWAL))
                unit.remarks[Remark.SAME_BREAKDOWN] += 1
            else:
                breakdown = step.row
                since_breakdown = 0.0
        yield step


@dataclass
class Ages:
    """A unit's running hours as its rows go by. An age is None while it is unknown."""

    clock: float = 0.0
    since_renewal: float | None = None
    since_overhaul: float | None = None

    def run(self, hours: float) -> None:
        self.clock += hours
        if self.since_renewal is not None:
            self.since_renewal += hours
        if self.since_overhaul is not None:
            self.since_overhaul += hours

    def lose_track(self, counter: float | None) -> None:
        self.clock = max(self.clock, counter or 0)
        self.since_renewal = None
        self.since_overhaul = None

    def undergo(self, event: str) -> None:
        if event == "installed":
            self.clock = 0.0
        if event in RENEWING:
            self.since_renewal = 0.0
        if event in ("installed", "overhaul"):
            self.since_overhaul = 0.0


def _add_unit(history: History, unit: UnitClock, first: Event) -> None:
    """Adds the unit's spans and its last age. A span ends wherever running time is unknown."""
    name = " ".join(filter(None, (first.vessel, first.unit)))
    resolution = unit.resolution
    ages = Ages()
    span = None
    as_of = None
    is_observed = all(placed.row.event != START for placed in unit.rows)
    for row, counter, hours_run in _steps(unit, name, history.notes):
        if hours_run is None:
            ages.lose_track(counter)
            span = None
        else:
            ages.run(hours_run)

        if span and row.event == "installed":  # the old unit's span ends here
            span.marks.append(Mark(ages.clock, "reading"))
            span = None
        elif span:
            span.marks.append(Mark(ages.clock, row.event, row))
        ages.undergo(row.event)

        if row.event == START:
            is_observed = True
        if is_observed and not span:
            opening = Mark(ages.clock, row.event, row)
            span = Span(name, ages.since_renewal, [opening], resolution, ages.since_overhaul, row.vessel)
            history.spans.append(span)
            if row.event == "failure" and counter is not None:
                unit.remarks[Remark.OPENS_WITH_FAILURE] += 1
        if row.date:
            as_of = row.date.date()
        unit.remarks[Remark.ENDS_IN_FAILURE] = int(row.event == "failure")
    last_age = UnitAge(ages.since_renewal, ages.since_overhaul, ages.clock, as_of, first.type)
    history.ages[UnitKey.of(first.vessel, first.unit)] = last_age


def history_of(
    events: Iterable[Event],
    part: str = "",
    stated: Observation | None = None,
    log_ends: Mapping[str, dt.datetime] | None = None,
    uses: Mapping[UnitKey, DailyUse] | None = None,
) -> History:
    """The events' spans and ages. A unit with no counter has run to her last logged date in `log_ends`."""
    stated = stated or Observation()
    log_ends = log_ends or {}
    uses = uses or {}
    history = History()
    part = slug(part)

    # Grouping by spelling first saves making a key for each of a million rows.
    by_spelling: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for event in events:
        seen_as = _as_seen_by(event, part)
        if seen_as != event.event:
            event = event._replace(event=seen_as)
        by_spelling[event.vessel, event.unit].append(event)
        if event.job_hours:
            history.job_hours[seen_as].append(event.job_hours)
    by_unit: dict[UnitKey, list[Event]] = defaultdict(list)
    for (vessel, name), rows in by_spelling.items():
        by_unit[UnitKey.of(vessel, name)] += rows

    remarks: Counter[str] = Counter()
    for key, rows in sorted(by_unit.items()):
        unit = UnitClock(rows, stated, log_ends.get(key.vessel), uses.get(key))
        _add_unit(history, unit, rows[0])
        remarks += unit.remarks

    further = len(history.notes) - _MOST_NOTES
    if further > 0:
        history.notes[_MOST_NOTES:] = [f"{further} more rows have doubtful hour counters."]
    history.notes += [remark.format(count=count) for remark, count in remarks.items()]
    if history.spans and len(history.spans[-1].marks) == 1:
        history.last_opening = history.spans[-1]
    history.spans = [span for span in history.spans if len(span.marks) > 1]
    return history

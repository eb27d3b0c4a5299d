"""Cuts each unit's record into the spans of running time that were observed."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dss.files import slug
from dss.fitting.unit_clock import RENEWING, START, Observation, UnitClock, days_between
from dss.model.events import Event
from dss.model.evidence import UnitAge
from dss.ship.fleet import UnitKey
from dss.ship.usage import DailyUse

_REMARKS = {
    "between": "Dates whose running hours were taken between the counter readings on either side: {}.",
    "usual use": "Dates beyond a unit's counter readings, placed by its usual daily use: {}.",
    "assumed use": "Dates whose running hours rest on an assumed daily use, as the unit has no counter: {}.",
    "unplaced": "Events that could not be placed in running hours, and are left out: {}. "
    "Add counter readings, or state the running hours a day (--hours-per-day).",
    "opens with failure": "Failures that only open a unit's record, with no running time before them: {}. "
    "To count them, state the date from which the log is complete (--observed-from) and the hours a day.",
    "late start": "Units observed from their first row, as their hours at the stated start are unknown: {}. "
    "State the running hours a day (--hours-per-day).",
    "start ignored": "Units with no dates, which are observed from hour 0 whatever the stated start: {}.",
    "same breakdown": "Rows taken as further lines of one breakdown, by their work order or their parts: {}.",
    "ends in failure": "Units whose records end at a failure: {}. "
    "If they have run since, log their present hours; without that, lives look shorter than they are.",
}


class Mark(NamedTuple):
    clock: float
    event: str


@dataclass
class Span:
    """Unbroken observation of one unit. The first mark opens it, and is not itself an observation."""

    unit: str
    age: float | None
    """At the first mark, if known."""
    marks: list[Mark]
    resolution: float = 1.0
    since_overhaul: float | None = None
    """At the first mark, if known."""

    @property
    def failures(self) -> list[float]:
        return [mark.clock for mark in self.marks[1:] if mark.event == "failure"]


@dataclass
class History:
    spans: list[Span] = field(default_factory=list)
    ages: dict[tuple[str, str], UnitAge] = field(default_factory=dict)
    job_hours: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    """Event -> how long each such job took."""
    notes: list[str] = field(default_factory=list)
    last_opening: Span | None = None
    """The last span, if it has only its first mark and so is not among the others."""


def _as_seen_by(event: Event, part: str) -> str:
    """What happens to another part only tells the time. A failure of any part is a failure of its unit."""
    if slug(event.part) == part if event.part else not part:
        return event.event
    if part:
        return event.event if not event.part and event.event not in ("failure", "defect") else "reading"
    return event.event if event.event in ("failure", "defect", "inspection") else "reading"


def _same_breakdown(earlier: Event, row: Event, hours_apart: float) -> bool:
    if earlier.work_order and row.work_order:
        return earlier.work_order == row.work_order and hours_apart < 336 and days_between(earlier, row) < 14
    return hours_apart == 0 and slug(earlier.part) != slug(row.part)


def _steps(
    unit: UnitClock, name: str, notes: list[str]
) -> Iterator[tuple[Event, float | None, float | None]]:
    """Each row, its counter, and the running hours since the row before (None if unknown)."""
    before = None
    last = None
    breakdown = None
    since_breakdown = 0.0
    for row, counter in unit.rows:
        gap = None
        place = f"Row {row.row} (record {row.id}): the hour counter of {name}"
        if before and before.event != "suspension" and counter is not None and last is not None:
            gap = counter - last
            days = days_between(before, row) if before.date and row.date else None
            if -24 <= gap < 0 and days == 0:  # two entries of one day, read at different times
                gap = 0.0
                counter = last
            elif gap < 0:
                gap = None
                if row.event != "installed":
                    notes.append(
                        f"{place} falls from {last:,.0f} to {counter:,.0f}, so the running time before that "
                        "row "
                        "is unknown and is left out."
                    )
            elif days is not None and gap > 24 * days + 48:
                notes.append(
                    f"{place} rises by more hours than have passed. It was used as logged; "
                    "correct it if it is a slip."
                )
        since_breakdown += math.inf if gap is None else gap
        if row.event == "failure" and breakdown and _same_breakdown(breakdown, row, since_breakdown):
            row = row._replace(event="reading")
            unit.counts["same breakdown"] += 1
        elif row.event == "failure":
            breakdown = row
            since_breakdown = 0.0
        yield row, counter, gap
        before = row
        last = counter


def _walk(unit: UnitClock, first: Event, history: History) -> None:
    name = " ".join(filter(None, (first.vessel, first.unit)))
    resolution = unit.resolution
    age: float | None = None
    since_overhaul: float | None = None
    clock = 0.0
    span = None
    as_of = None
    observing = all(row.event != START for row, _ in unit.rows)
    for row, counter, gap in _steps(unit, name, history.notes):
        if gap is None:
            age = since_overhaul = span = None
            clock = max(clock, counter or 0)
        else:
            clock += gap
            age = None if age is None else age + gap
            since_overhaul = None if since_overhaul is None else since_overhaul + gap
        if span:
            span.marks.append(Mark(clock, "reading" if row.event == "installed" else row.event))
        if row.event == "installed":
            clock = 0.0
            span = None
        age = 0.0 if row.event in RENEWING else age
        since_overhaul = 0.0 if row.event in ("installed", "overhaul") else since_overhaul
        observing |= row.event == START
        if observing and not span:
            span = Span(name, age, [Mark(clock, row.event)], resolution, since_overhaul)
            history.spans.append(span)
            unit.counts["opens with failure"] += row.event == "failure" and counter is not None
        as_of = row.date.date() if row.date else as_of
        unit.counts["ends in failure"] = row.event == "failure"
    history.ages[slug(first.vessel), slug(first.unit)] = UnitAge(
        age, since_overhaul, clock, as_of, first.type
    )


def _summary(counts: Counter[str]) -> list[str]:
    stated = "Dates whose running hours were worked out from the stated use of {1} h a day: {0}."
    return [_REMARKS.get(key, stated).format(number, key) for key, number in counts.items()]


def history_of(
    events: Iterable[Event],
    part: str = "",
    stated: Observation | None = None,
    log_ends: dict[str, dt.datetime] | None = None,
    uses: Mapping[UnitKey, DailyUse] | None = None,
) -> History:
    """`log_ends` has each vessel's last logged date, to which a unit with no counter has run."""
    history = History()
    part = slug(part)
    spelled: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for event in events:
        seen = _as_seen_by(event, part)
        spelled[event.vessel, event.unit].append(event if seen == event.event else event._replace(event=seen))
        if event.job_hours:
            history.job_hours[seen].append(event.job_hours)
    units: dict[UnitKey, list[Event]] = defaultdict(list)
    for (vessel, name), rows in spelled.items():
        units[UnitKey.of(vessel, name)] += rows
    counts: Counter[str] = Counter()
    for key, rows in sorted(units.items()):
        unit = UnitClock(
            rows, stated or Observation(), (log_ends or {}).get(key.vessel), (uses or {}).get(key)
        )
        _walk(unit, rows[0], history)
        counts += unit.counts
    if len(history.notes) > 10:
        history.notes[10:] = [f"{len(history.notes) - 10} more rows have doubtful hour counters."]
    history.notes += _summary(counts)
    if history.spans and len(history.spans[-1].marks) == 1:
        history.last_opening = history.spans[-1]
    history.spans = [span for span in history.spans if len(span.marks) > 1]
    return history

"""Puts each unit's events on its running-hours clock, and cuts them into spans that were observed."""

import datetime as dt
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dss.errors import InputError
from dss.files import slug
from dss.model.events import Event
from dss.model.evidence import UnitAge

# At one instant, a breakdown comes before the overhaul that it led to.
_ORDER = {
    "installed": 0,
    "start": 1,
    "failure": 2,
    "defect": 3,
    "inspection": 4,
    "overhaul": 5,
    "suspension": 7,
}
RENEWING = ("installed", "failure", "overhaul")


@dataclass(frozen=True)
class Observation:
    """What the user can state about a log, beyond its rows."""

    observed_from: dt.date | None = None
    hours_per_day: float | None = None

    def __post_init__(self) -> None:
        if self.hours_per_day is not None and not 0 < self.hours_per_day <= 24:
            raise InputError("running hours a day must be above 0 and at most 24.")


class Mark(NamedTuple):
    clock: float
    event: str
    repair_hours: float | None = None


@dataclass
class Span:
    """Unbroken observation of one unit. The first mark opens it, and is not itself an observation."""

    unit: str
    age: float | None
    """At the first mark, if known."""
    marks: list[Mark]
    resolution: float = 1.0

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


def _as_seen_by(event: Event, part: str) -> str:
    """What happens to another part only tells the time. A failure of any part is a failure of its unit."""
    if slug(event.part) == part if event.part else not part:
        return event.event
    if part:
        return event.event if not event.part and event.event not in ("failure", "defect") else "reading"
    return event.event if event.event in ("failure", "defect", "inspection") else "reading"


def _days(later: dt.datetime | None, earlier: dt.datetime | None) -> float:
    return (later - earlier).total_seconds() / 86400 if later and earlier else 0.0


class _Unit:
    def __init__(self, rows: Sequence[Event], stated: Observation, log_end: dt.datetime | None) -> None:
        self.name = " ".join(filter(None, (rows[0].vessel, rows[0].unit)))
        self.per_day = stated.hours_per_day or next(
            (r.hours_per_day for r in reversed(rows) if r.hours_per_day), None
        )
        self.counts: Counter[str] = Counter()
        self.notes: list[str] = []
        dated = [row for row in rows if row.date]
        blank = rows[0]._replace(date=None, hours=None, repair_hours=None, row=0)
        self.start = None
        if len(dated) < len(rows) and all(row.hours is not None for row in rows):
            self.rows = sorted(rows, key=lambda row: (row.hours, _ORDER.get(row.event, 6)))
            if not dated and self.rows[0].event != "installed":
                self.rows.insert(0, blank._replace(event="installed", hours=0.0))
            return
        self.counts["unplaced"] += sum(row.event in RENEWING for row in rows if not row.date)
        if stated.observed_from:
            self.start = dt.datetime.combine(stated.observed_from, dt.time())
            dated.append(blank._replace(event="start", date=self.start))
        # A row with no counter reading takes that of another row of its day, so that it sorts among them.
        readings = {row.date: row.hours for row in dated if row.hours is not None}
        self.rows = sorted(
            dated,
            key=lambda r: (
                r.date,
                readings.get(r.date, 0) if r.hours is None else r.hours,
                _ORDER.get(r.event, 6),
            ),
        )
        if self.per_day and self.rows[-1].event != "suspension" and _days(log_end, self.rows[-1].date) > 0:
            self.rows.append(blank._replace(event="reading", date=log_end))

    def counters(self) -> list[float | None]:
        """The hour counter at each row: as logged, else between two readings, else by the stated use."""
        rows = self.rows
        read = [position for position, row in enumerate(rows) if row.hours is not None]
        values = [row.hours for row in rows]
        for position, row in enumerate(rows):
            if row.hours is not None:
                continue
            place = bisect_left(read, position)
            before, after = (rows[read[n]] if 0 <= n < len(read) else None for n in (place - 1, place))
            if before and after and (rise := (after.hours or 0) - (before.hours or 0)) >= 0:
                share = _days(row.date, before.date) / (_days(after.date, before.date) or 1)
                values[position], source = (before.hours or 0) + share * rise, "between"
            elif self.per_day:
                anchor = before or after or rows[0]
                values[position] = (anchor.hours or 0) + self.per_day * _days(row.date, anchor.date)
                source = f"{self.per_day:g}"
            else:
                source = "unplaced" if row.event in (*RENEWING, "start") else "unused"
            self.counts[source] += 1
        return values

    def steps(self) -> Iterator[tuple[Event, float | None, float | None]]:
        """Each row, its counter, and the running hours since the row before (None if unknown)."""
        before: Event | None = None
        last = None
        for row, counter in zip(self.rows, self.counters(), strict=True):
            if counter is None and row.event not in (*RENEWING, "start", "suspension"):
                continue
            gap = (
                None
                if counter is None or last is None or not before or before.event == "suspension"
                else counter - last
            )
            if gap is not None and gap < 0:
                gap = None
                if row.event != "installed":
                    self.notes.append(
                        f"Row {row.row} (record {row.id}): the hour counter of {self.name} falls from "
                        f"{last:,.0f} to "
                        f"{counter:,.0f}, so the running time before that row is unknown and is left out."
                    )
            elif gap and before and row.date and before.date and gap > 24 * _days(row.date, before.date) + 48:
                self.notes.append(
                    f"Row {row.row} (record {row.id}): the hour counter of {self.name} rises by more hours "
                    "than "
                    "have passed. It was used as logged; correct it if it is a slip."
                )
            yield row, counter, gap
            before, last = row, counter

    def resolution(self) -> float:
        logged = [row.hours for row in self.rows if row.hours]
        if not logged:
            return self.per_day or 1.0
        return next(
            (step for step in (1.0, 0.1) if all(abs(math.remainder(h, step)) < 1e-9 for h in logged)), 0.01
        )

    def walk(self, history: History) -> None:
        age: float | None = None
        since_overhaul: float | None = None
        clock, span, resolution, as_of = 0.0, None, self.resolution(), None
        observing = self.start is None
        for row, counter, gap in self.steps():
            if gap is None:
                age = since_overhaul = span = None
                clock = max(clock, counter or 0)
            else:
                clock += gap
                age = None if age is None else age + gap
                since_overhaul = None if since_overhaul is None else since_overhaul + gap
            if span:
                span.marks.append(
                    Mark(clock, "reading" if row.event == "installed" else row.event, row.repair_hours)
                )
            if row.event == "installed":
                clock, span = 0.0, None
            age = 0.0 if row.event in RENEWING else age
            since_overhaul = 0.0 if row.event in ("installed", "overhaul") else since_overhaul
            observing |= row.event == "start"
            if observing and not span:
                span = Span(self.name, age, [Mark(clock, row.event)], resolution)
                history.spans.append(span)
            as_of = row.date.date() if row.date else as_of
            self.counts["ends in failure"] = row.event == "failure"
        first = self.rows[0]
        history.ages[slug(first.vessel), slug(first.unit)] = UnitAge(
            age, since_overhaul, clock, as_of, first.type
        )


def _summary(counts: Counter[str]) -> Iterator[str]:
    if between := counts.pop("between", 0):
        yield f"Running hours for {between} dates were taken between the counter readings on either side."
    if unplaced := counts.pop("unplaced", 0):
        yield (
            f"{unplaced} events could not be placed in running hours and are left out. Add counter readings, "
            "or state the running hours a day (--hours-per-day)."
        )
    if open_ended := counts.pop("ends in failure", 0):
        yield (
            f"Units whose records end at a failure: {open_ended}. If they have run since, log their present "
            "hours; without that, lives look shorter than they are."
        )
    counts.pop("unused", 0)
    for per_day, number in counts.items():
        yield f"Running hours for {number} dates were worked out from the stated use of {per_day} h a day."


def history_of(
    events: Iterable[Event],
    part: str = "",
    stated: Observation | None = None,
    log_ends: dict[str, dt.datetime] | None = None,
) -> History:
    """`log_ends` has each vessel's last logged date, to which a unit with a stated daily use has run."""
    history, part = History(), slug(part)
    spelled: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for event in events:
        seen = _as_seen_by(event, part)
        spelled[event.vessel, event.unit].append(event if seen == event.event else event._replace(event=seen))
        if event.repair_hours:
            history.job_hours[seen].append(event.repair_hours)
    units: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for (vessel, name), rows in spelled.items():
        units[slug(vessel), name.casefold()] += rows
    counts: Counter[str] = Counter()
    for (vessel, _), rows in sorted(units.items()):
        unit = _Unit(rows, stated or Observation(), (log_ends or {}).get(vessel))
        unit.walk(history)
        counts += unit.counts
        history.notes += unit.notes
    if len(history.notes) > 10:
        history.notes[10:] = [f"{len(history.notes) - 10} more rows have doubtful hour counters."]
    history.notes += _summary(counts)
    history.spans = [span for span in history.spans if len(span.marks) > 1]
    return history

"""A unit's hour counter over time: which readings can be right, and where the meter was renewed.

The sound readings are the longest run in which the counter neither falls nor gains more than the clock.
That is a longest path in the graph of possible steps, found by dynamic programming.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from dss.model.counters import CounterStep
from dss.model.events import Event
from dss.ship.lexicon import Lexicon
from dss.ship.queries import QueryKind, SheetPlace, Slip, in_words

_LOOK_BACK = 60
"""How many readings in a row may be wrong."""
_LARGEST_RESTART_SHARE = 0.05
"""The share of the old counter under which it must start again to count as renewed, with no remark."""
_JOB_LIST_WEIGHT = 1.001
"""A tie-break: of two equally long runs the job list's counts, since its jobs' hours go by it."""
_TRIAL_HOURS = 2000
"""What a unit may have run before her delivery."""
_ONE_DAY = dt.timedelta(1)
_MONTH = dt.timedelta(30)


class Reading(NamedTuple):
    """What a counter showed at one moment, counted on across any renewed meter."""

    moment: dt.datetime
    hours: float
    is_first_of_meter: bool = False
    """Whether it is a meter's first. Some hours since the reading before it may then be uncounted."""

    @property
    def day(self) -> dt.date:
        """The day on which it was read."""
        return self.moment.date()


@dataclass(frozen=True)
class MeterChange:
    """A renewed hour meter."""

    day: dt.date
    hours_before: float
    """What is added to the new meter's figures to carry on the count."""
    is_certain: bool
    """Whether a remark or a reading shows it. Between two jobs of a history, hours may have been lost."""


@dataclass
class CounterLog:
    """What a unit's dated hours come to."""

    readings: list[Reading] = field(default_factory=list)
    """The sound readings, oldest first."""
    set_aside: list[Event] = field(default_factory=list)
    meter_changes: list[MeterChange] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)

    def carried_on(self, hours: float, day: dt.date | None) -> float:
        """A figure read off the meter on a day, as hours since the unit was new."""
        changes = [change for change in self.meter_changes if day is None or change.day <= day]
        if not changes:
            return hours
        last = changes[-1]
        is_carried_already = hours >= last.hours_before and _could_not_run(hours, last.day, day)
        return hours if is_carried_already else hours + last.hours_before


class _Point(NamedTuple):
    """A record that has both a date and hours."""

    moment: dt.datetime
    hours: float
    event: Event


def _could_not_run(hours: float, start: dt.date, end: dt.date | None) -> bool:
    return end is None or CounterStep(hours, (end - start).days).outruns_the_clock


def _step(earlier: _Point, later: _Point) -> CounterStep:
    return CounterStep(later.hours - earlier.hours, (later.moment - earlier.moment) / _ONE_DAY)


def _can_follow(earlier: _Point, later: _Point) -> bool:
    return _step(earlier, later).is_possible


@dataclass(frozen=True)
class CounterCheck:
    """Screens the counters of one vessel's units."""

    sheets: Mapping[int, SheetPlace]
    lists: Lexicon
    built: dt.date | None

    def log_of(self, events: Sequence[Event], impossible: Collection[float] = ()) -> CounterLog:
        """Screens one unit's records, in any order. `impossible` are hours that its job list rules out."""
        points = [_Point(e.date, e.hours, e) for e in events if e.date and e.hours is not None]
        points.sort(key=lambda point: (point.moment, point.hours))
        log = CounterLog()
        is_plain = all(_can_follow(*pair) for pair in pairwise(points))
        if is_plain and not impossible and not any(map(self._is_older_than_her, points[:1])):
            log.readings = [Reading(point.moment, point.hours) for point in points]
            return log
        points = self._without_corrected(points, log)
        for meter in self._by_meter(points):
            self._add_meter(meter, log, impossible)
        return log

    def _is_older_than_her(self, point: _Point) -> bool:
        """Whether it shows more hours than have passed since she was built."""
        if self.built is None or point.event.event != "reading":
            return False
        return _could_not_run(point.hours - _TRIAL_HOURS, self.built, point.moment.date())

    def _edition(self, point: _Point) -> int:
        place = self.sheets.get(point.event.sheet)
        return place.edition if place else 0

    def _without_corrected(self, points: list[_Point], log: CounterLog) -> list[_Point]:
        """The points, less readings that a newer export has replaced with another for that moment."""
        newest: dict[dt.datetime, int] = defaultdict(int)
        for point in points:
            if point.event.event == "reading":
                newest[point.moment] = max(newest[point.moment], self._edition(point))
        kept = []
        for point in points:
            if point.event.event == "reading" and self._edition(point) < newest[point.moment]:
                log.set_aside.append(point.event)
            else:
                kept.append(point)
        return kept

    def _is_said_to_be_new(self, point: _Point) -> bool:
        said = f"{point.event.title} {point.event.note}"
        return point.event.event == "installed" or self.lists.has(said, "new-meter")

    def _by_meter(self, points: list[_Point]) -> list[list[_Point]]:
        # On the day of a change, the old meter's last reading comes before the new one's first.
        points = sorted(points, key=lambda point: (point.moment, self._is_said_to_be_new(point)))
        meters: list[list[_Point]] = [[]]
        is_announced = False
        for place, point in enumerate(points):
            is_announced = is_announced or self._is_said_to_be_new(point)
            before = meters[-1][-1] if meters[-1] else None
            if before and not _can_follow(before, point):
                if is_announced or _starts_again(before, points[place:]):
                    meters.append([])
                is_announced = False
            elif not self._is_said_to_be_new(point):
                is_announced = False
            meters[-1].append(point)
        return meters

    def _weight(self, point: _Point) -> float:
        place = self.sheets.get(point.event.sheet)
        return _JOB_LIST_WEIGHT if place and place.is_job_list else 1.0

    def _longest_run(self, points: list[_Point]) -> list[_Point]:
        """The longest sound run, by its readings and the months that it spans. Of equal runs, the earlier."""
        points = [point for point in points if not self._is_older_than_her(point)]
        months = [(point.moment - points[0].moment) / _MONTH for point in points]
        scores: list[float] = []  # of the best run to each point: its readings, less the month of its start
        previous: list[int | None] = []
        # A counter that was not kept up repeats its figure, and then catches up in one step.
        first_seen: dict[float, _Point] = {}
        top = 0
        for place, point in enumerate(points):
            first_seen.setdefault(point.hours, point)
            earlier = range(max(place - _LOOK_BACK, 0), place)
            if place and _can_follow(points[top], point):  # nearly always, so no search is needed
                earlier = range(top, top + 1)
            possible = [n for n in earlier if _can_follow(first_seen[points[n].hours], point)]
            best = max(possible, key=scores.__getitem__, default=None)
            previous.append(best)
            scores.append(self._weight(point) + (-months[place] if best is None else scores[best]))
            top = max(top, place, key=scores.__getitem__)

        run = []
        last = max(range(len(points)), key=lambda n: round(scores[n] + months[n], 6), default=None)
        while last is not None:
            run.append(points[last])
            last = previous[last]
        return run[::-1]

    def _add_meter(self, points: list[_Point], log: CounterLog, impossible: Collection[float]) -> None:
        sound = self._longest_run([point for point in points if point.hours not in impossible])
        offset = self._offset(sound[0], log) if sound and log.readings else 0.0
        log.readings += [Reading(each.moment, each.hours + offset, each is sound[0]) for each in sound]
        sound_ids = {id(point) for point in sound}
        before = None
        for point in points:
            if id(point) in sound_ids:
                before = point
            else:
                log.set_aside.append(point.event)
                log.slips.append(_slip(point, before, sound))

    def _offset(self, first: _Point, log: CounterLog) -> float:
        """What carries the count on to a new meter. A new unit starts its own count."""
        last = log.readings[-1]
        if first.event.event == "installed":
            log.readings.clear()
            log.meter_changes.clear()
            return 0.0
        # A meter that does not start at zero has run its hours since the last reading, or is second-hand.
        is_second_hand = _could_not_run(first.hours, last.day, first.moment.date())
        offset = last.hours - (first.hours if is_second_hand else 0)
        is_certain = self._is_said_to_be_new(first) or first.event.event == "reading"
        log.meter_changes.append(MeterChange(first.moment.date(), offset, is_certain))
        if not self._is_said_to_be_new(first):
            text = (
                f"The counter starts again at {first.hours:,.0f} h on {in_words(first.moment)}, "
                f"after {last.hours:,.0f} h. It is taken as a renewed meter, and the count goes on."
            )
            log.slips.append(Slip(QueryKind.COUNTER_FALLS, text, first.event.sheet, first.event.row))
        return offset


def _starts_again(before: _Point, points: Sequence[_Point]) -> bool:
    """Whether the first of the points is near zero, and those after it count on from there for good."""
    first, *later = points[:_LOOK_BACK]
    is_small = not _could_not_run(first.hours, before.moment.date(), first.moment.date())
    is_fall = first.hours < before.hours * (_LARGEST_RESTART_SHARE if first.event.event == "reading" else 1)
    counts_on = bool(later) and later[0].hours > first.hours and _can_follow(first, later[0])
    comes_back = any(_can_follow(before, each) and not _can_follow(first, each) for each in later)
    return is_small and is_fall and counts_on and not comes_back


def _slip(point: _Point, before: _Point | None, sound: Sequence[_Point]) -> Slip:
    """Why a reading was set aside, by the nearest sound one that it cannot stand with."""
    after = next((each for each in sound if each.moment >= point.moment and each is not before), None)
    shown = f"{point.hours:,.0f} h on {in_words(point.moment)}"
    twin = next((each for each in (before, after) if each and each.moment == point.moment), None)
    kind = QueryKind.COUNTER_JUMPS
    if twin:
        kind = QueryKind.TWO_COUNTERS
        text = f"The counter is {shown} here, but {twin.hours:,.0f} h elsewhere."
    elif before and not _can_follow(before, point):
        kind, text = _step_in_words(before, point)
    elif after and not _can_follow(point, after):
        kind, text = _step_in_words(point, after)
    else:
        text = f"The counter shows {shown}, more than it can have run since it was new or since its jobs."
    is_mended = bool(sound) and sound[-1].moment > point.moment
    text += f" The {point.hours:,.0f} h is set aside."
    return Slip(kind, text, point.event.sheet, point.event.row, is_mended=is_mended)


def _step_in_words(earlier: _Point, later: _Point) -> tuple[QueryKind, str]:
    step = _step(earlier, later)
    span = (
        f"from {earlier.hours:,.0f} h on {in_words(earlier.moment)} "
        f"to {later.hours:,.0f} h on {in_words(later.moment)}"
    )
    if step.falls:
        return QueryKind.COUNTER_FALLS, f"The counter falls {span}."
    return QueryKind.COUNTER_JUMPS, f"The counter gains {step.hours:,.0f} h in {step.days:,.0f} days, {span}."

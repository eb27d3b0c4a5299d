"""All that a fleet's files say, unit by unit."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from dss.errors import InputError, suggest
from dss.files import slug, words
from dss.model.events import Event
from dss.ship.defects import Defect
from dss.ship.jobs import Job
from dss.ship.register import Register

_ONE_BREAKDOWN_DAYS = 14
_LAST_YEAR = dt.timedelta(365)


class UnitKey(NamedTuple):
    vessel: str
    unit: str

    @classmethod
    def of(cls, vessel: str, unit: str) -> "UnitKey":
        return cls(slug(vessel), unit.casefold())


@dataclass(frozen=True)
class Breakdown:
    """One failure of a unit, however many lines the log gives it."""

    day: dt.date | None
    title: str
    downtime_hours: float
    cost: float
    import_id: int


@dataclass(frozen=True)
class Period:
    """Days from `start` to `end`, both included."""

    start: dt.date
    end: dt.date

    @classmethod
    def year_to(cls, end: dt.date) -> "Period":
        return cls(end - _LAST_YEAR + dt.timedelta(1), end)

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    def holds(self, day: dt.date | None) -> bool:
        return day is not None and self.start <= day <= self.end


@dataclass
class UnitFile:
    """One unit's records, jobs and defects."""

    vessel: str
    name: str
    type: str = ""
    events: list[Event] = field(default_factory=list)
    listed_jobs: list[Job] = field(default_factory=list)
    listed_defects: list[Defect] = field(default_factory=list)

    @property
    def key(self) -> UnitKey:
        return UnitKey.of(self.vessel, self.name)

    @cached_property
    def code(self) -> str:
        codes = [job.unit_code for job in self.listed_jobs] + [event.code for event in self.events]
        return next(filter(None, reversed(codes)), "")

    @cached_property
    def breakdowns(self) -> list[Breakdown]:
        """Oldest first."""
        failures = [event for event in self.events if event.event == "failure"]
        failures.sort(key=lambda event: (event.date or dt.datetime.min, event.hours or 0))
        groups: list[list[Event]] = []
        for failure in failures:
            if groups and _is_further_line(groups[-1][0], failure):
                groups[-1].append(failure)
            else:
                groups.append([failure])
        return [
            Breakdown(
                day=lines[0].date and lines[0].date.date(),
                title=lines[0].title or lines[0].part,
                downtime_hours=max(line.downtime_hours or line.repair_hours or 0 for line in lines),
                cost=sum(line.cost or 0 for line in lines),
                import_id=lines[0].import_id,
            )
            for lines in groups
        ]

    @cached_property
    def _latest_by_title(self) -> dict[str, list[Event]]:
        """A title's words -> the last record of it for each part. An untitled one goes by its event."""
        latest: dict[tuple[str, str], Event] = {}
        for event in sorted(self.events, key=lambda event: event.date or dt.datetime.min):
            latest[event.title or event.event, event.part] = event
        by_title = defaultdict(list)
        for (title, _), event in latest.items():
            by_title[words(title)].append(event)
        return by_title

    def _done_since(self, title: str, part: str, since: dt.date | None) -> Event | None:
        records = self._latest_by_title.get(words(title), [])
        if len(records) > 1 or sum(words(job.title) == words(title) for job in self.listed_jobs) > 1:
            records = [event for event in records if words(event.part) == words(part)]
        later = [event for event in records if event.date and (since is None or event.date.date() > since)]
        return max(later, key=lambda event: event.date or dt.datetime.min, default=None)

    def _under_order(self, work_order: str) -> Event | None:
        return next((event for event in self.events if work_order and event.work_order == work_order), None)

    @cached_property
    def jobs(self) -> list[Job]:
        """The listed jobs, brought up to date by what the history shows as done since."""
        jobs = []
        for job in self.listed_jobs:
            if job.is_once and job.work_order:
                done = self._under_order(job.work_order)
            else:
                done = self._done_since(job.title, job.part, job.as_of if job.is_once else job.last_done)
            if not done:
                jobs.append(job)
            elif not job.is_once and done.date:
                jobs.append(job.done_again(done.date.date(), done.hours))
        return jobs

    @cached_property
    def defects(self) -> list[Defect]:
        """The listed defects, closed where the history shows the repair as done since."""
        defects = []
        for defect in self.listed_defects:
            day_before = defect.raised and defect.raised - dt.timedelta(1)
            repair = self._under_order(defect.number)
            if not defect.number and defect.description:
                repair = self._done_since(defect.description, "", day_before)
            if defect.is_open and repair and repair.event != "defect":
                defect = replace(defect, is_open=False, closed=repair.date and repair.date.date())
            defects.append(defect)
        return defects


def _is_further_line(first: Event, line: Event) -> bool:
    if first.work_order and line.work_order:
        days = (line.date - first.date).days if line.date and first.date else 0
        return first.work_order == line.work_order and days < _ONE_BREAKDOWN_DAYS
    return (first.date, first.hours) == (line.date, line.hours) and slug(first.part) != slug(line.part)


@dataclass(frozen=True)
class Fleet:
    register: Register
    units: Mapping[UnitKey, UnitFile]
    with_history: frozenset[str]
    """The slugs of the vessels whose failures are logged. Of the others, no failure means no knowledge."""

    @classmethod
    def of(
        cls,
        register: Register,
        events: Iterable[Event],
        jobs: Iterable[Job],
        defects: Iterable[Defect],
        with_history: Iterable[str],
    ) -> "Fleet":
        units: dict[UnitKey, UnitFile] = {}
        spelt: dict[tuple[str, str], UnitFile] = {}

        def file_of(vessel: str, name: str) -> UnitFile:
            if (vessel, name) not in spelt:
                spelt[vessel, name] = units.setdefault(UnitKey.of(vessel, name), UnitFile(vessel, name))
            return spelt[vessel, name]

        for event in events:
            unit = file_of(event.vessel, event.unit)
            unit.events.append(event)
            unit.type = event.type
        for job in jobs:
            file_of(job.vessel, job.unit).listed_jobs.append(job)
        for defect in defects:
            state = register.defect_states(defect.vessel, defect.unit).get(defect.key)
            file_of(defect.vessel, defect.unit).listed_defects.append(defect.as_stated(state))
        for placement in register.placements():
            known = units.get(UnitKey.of(placement.vessel, placement.unit))
            if known and not known.type:
                known.type = placement.chosen_type or placement.usual_type
        return cls(register, units, frozenset(map(slug, with_history)))

    def until(self, day: dt.date) -> "Fleet":
        """Without the records of later days."""
        end = dt.datetime.combine(day, dt.time.max)
        units = dict(self.units)
        for key, unit in self.units.items():
            kept = [event for event in unit.events if event.date is None or event.date <= end]
            if len(kept) < len(unit.events):
                units[key] = replace(unit, events=kept)
        return replace(self, units=units)

    @cached_property
    def _by_vessel(self) -> dict[str, list[UnitFile]]:
        by_vessel = defaultdict(list)
        for key, unit in self.units.items():
            by_vessel[key.vessel].append(unit)
        return by_vessel

    @property
    def vessels(self) -> list[str]:
        """Records with no vessel come under an empty name."""
        return sorted((units[0].vessel for units in self._by_vessel.values()), key=str.casefold)

    def aboard(self, vessel: str) -> Sequence[UnitFile]:
        return self._by_vessel.get(slug(vessel), [])

    def has_history(self, vessel: str) -> bool:
        return slug(vessel) in self.with_history

    def vessel_named(self, name: str) -> str:
        """The register's spelling of a vessel that must be known."""
        aboard = self.aboard(name) or self.aboard(self.register.vessel_named(name) or name)
        if not aboard:
            raise InputError(f"there is no vessel '{name}'. {suggest(name, filter(None, self.vessels))}")
        return aboard[0].vessel

    def find(self, vessel: str, unit: str) -> UnitFile | None:
        """A unit by any of its spellings."""
        as_given = self.units.get(UnitKey.of(vessel, unit))
        if as_given:
            return as_given
        name = self.register.unit_named(vessel, unit) or unit
        return self.units.get(UnitKey.of(self.register.vessel_named(vessel) or vessel, name))

    @cached_property
    def logged_periods(self) -> dict[str, Period]:
        """A vessel's slug -> her first and last dated records. A mistyped year in the future is ignored."""
        tomorrow = dt.datetime.now() + dt.timedelta(1)
        periods = {}
        for vessel, units in self._by_vessel.items():
            dates = {event.date for unit in units for event in unit.events}
            sound = [date for date in dates if date and date < tomorrow]
            if sound:
                periods[vessel] = Period(min(sound).date(), max(sound).date())
        return periods

    @cached_property
    def history_periods(self) -> dict[str, Period]:
        """As `logged_periods`, but counters read before her first job or after her last do not count."""
        periods = {}
        for vessel in self.with_history & self.logged_periods.keys():
            whole = self.logged_periods[vessel]
            dates = {e.date for unit in self._by_vessel[vessel] for e in unit.events if e.event != "reading"}
            days = sorted(date.date() for date in dates if date and whole.holds(date.date()))
            periods[vessel] = _period_of_jobs(days, whole)
        return periods


def _period_of_jobs(days: Sequence[dt.date], whole: Period) -> Period:
    """A log of breakdowns alone has long gaps, so only an unusual one shows that it had stopped."""
    if len(days) < 2:
        return whole
    unusual = max(7 * (days[-1] - days[0]) / (len(days) - 1), dt.timedelta(45))
    start = days[0] if days[0] - whole.start > unusual else whole.start
    end = days[-1] if whole.end - days[-1] > unusual else whole.end
    return Period(start, end)

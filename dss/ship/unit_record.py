"""All that the files say of one unit."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from dss.descriptions import MINOR
from dss.files import slug, words
from dss.model.events import Event
from dss.ship.counters import Reading
from dss.ship.defects import Defect
from dss.ship.jobs import Job, JobState
from dss.ship.money import Money, logged_costs
from dss.ship.periods import Period
from dss.ship.queries import Slip
from dss.ship.remarks import Remark

_ONE_BREAKDOWN_DAYS = 14


class UnitKey(NamedTuple):
    """What a unit is looked up by."""

    vessel: str
    unit: str

    @classmethod
    def of(cls, vessel: str, unit: str) -> "UnitKey":
        """From the register's names for the vessel and the unit."""
        return cls(slug(vessel), unit.casefold())


@dataclass(frozen=True)
class Breakdown:
    """One failure of a unit, however many lines the log gives it."""

    day: dt.date | None
    title: str
    downtime_hours: float
    """How long the unit was out. The repair's own hours stand in where that was not logged."""
    costs: tuple[Money, ...]
    import_id: int
    part: str = ""
    """As its part's cell has it."""


@dataclass
class UnitRecord:
    """One unit's records, jobs and defects."""

    vessel: str
    name: str
    type: str = ""
    events: list[Event] = field(default_factory=list)
    listed_jobs: list[Job] = field(default_factory=list)
    listed_defects: list[Defect] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    """Its counter's sound readings, oldest first. These and the next two are filled in by `checked`."""
    built: dt.date | None = None
    """When its ship was commissioned, if her job list says."""
    slips: list[Slip] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    """What the crew has written beside its jobs, each text once. `checked` fills these in too."""
    first_heard: dt.date | None = None
    last_heard: dt.date | None = None
    """Where a unit's many repairs begin long after its vessel's log does, or end long before."""

    @property
    def key(self) -> UnitKey:
        """What it is looked up by."""
        return UnitKey.of(self.vessel, self.name)

    @cached_property
    def code(self) -> str:
        """Its code in the planned-maintenance system, or an empty text."""
        codes = [job.unit_code for job in self.listed_jobs if not job.is_on_survey_list]
        codes += [event.code for event in self.events]
        return next(filter(None, reversed(codes)), "")

    @cached_property
    def retired_on(self) -> dt.date | None:
        """The day of its last record, if that says it was sold or scrapped, or if it has fallen silent."""
        last = max(
            self.events, key=lambda event: (event.date or dt.datetime.min, event.hours or 0), default=None
        )
        return last.date.date() if last and last.date and last.event == "suspension" else self.last_heard

    @property
    def is_retired(self) -> bool:
        """Whether it is no longer in use."""
        return self.retired_on is not None

    def period_within(self, logged: Period) -> Period:
        """The part of its vessel's log in which it was in use."""
        start = max(logged.start, self.first_heard or logged.start)
        return Period(start, max(min(logged.end, self.retired_on or logged.end), start))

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
                costs=tuple(logged_costs(lines)),
                import_id=lines[0].import_id,
                part=lines[0].part,
            )
            for lines in groups
        ]

    @cached_property
    def minor_jobs(self) -> list[Event]:
        """The corrective jobs that did not stop it."""
        return [event for event in self.events if event.severity == MINOR]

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
        if not records:
            return None
        if len(records) > 1 or sum(words(job.title) == words(title) for job in self.listed_jobs) > 1:
            records = [event for event in records if words(event.part) == words(part)]
        later = [event for event in records if event.date and (since is None or event.date.date() > since)]
        return max(later, key=lambda event: event.date or dt.datetime.min, default=None)

    def _under_order(self, work_order: str) -> Event | None:
        return next((event for event in self.events if work_order and event.work_order == work_order), None)

    @cached_property
    def jobs(self) -> list[Job]:
        """The listed jobs that apply, brought up to date by what the history shows as done since."""
        jobs = []
        for job in self.listed_jobs:
            if job.state == JobState.INACTIVE:
                continue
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
        """The listed defects, closed where the history shows the repair as done since, and its remarks'."""
        defects = []
        for defect in self.listed_defects:
            day_before = defect.raised and defect.raised - dt.timedelta(1)
            repair = self._under_order(defect.number)
            if not defect.number and defect.description:
                repair = self._done_since(defect.description, "", day_before)
            if defect.is_open and repair and repair.event != "defect":
                defect = replace(defect, is_open=False, closed=repair.date and repair.date.date())
            defects.append(defect)
        return defects + [remark.defect for remark in self.remarks if remark.is_defect]


def _is_further_line(first: Event, line: Event) -> bool:
    if first.work_order and line.work_order:
        days = (line.date - first.date).days if line.date and first.date else 0
        return first.work_order == line.work_order and days < _ONE_BREAKDOWN_DAYS
    return (first.date, first.hours) == (line.date, line.hours) and slug(first.part) != slug(line.part)

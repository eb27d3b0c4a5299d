"""Editions of a ship's job lists: which of them stand on a day, and what changed from one to the next.

A ship may keep several lists, such as deck and engine. Two editions are of one list if they share jobs.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from operator import itemgetter

from dss.files import words
from dss.ship.jobs import Job

_LEAST_SHARED_JOBS = 0.25
_MOST_UNITS = 0.5
_ALIKE_TITLES = 0.6


@dataclass(frozen=True, eq=False)
class Edition:
    """One vessel's jobs in one file."""

    vessel: str
    number: int
    """Its file's rank: greater for a newer export."""
    file: str
    import_id: int
    day: dt.date | None
    """The date that it states, or that of its file's name."""
    placed_on: dt.date
    """The edition's day, or failing that the day of the latest work in it."""
    is_job_list: bool
    """Whether it is a job list. If not, it holds a history's open work orders, which no later file drops."""
    is_by_machine: bool
    """Whether each unit has a sheet of its own, with all of its jobs."""
    keys: Mapping[str, frozenset[int]] = field(repr=False)
    """A unit -> the key of each of its jobs, which is the same in every edition."""

    def follows(self, older: "Edition") -> bool:
        """Whether it is a later edition of the same list."""
        if self.keys is older.keys:
            return self.is_job_list
        common = self.keys.keys() & older.keys.keys()
        if not (common and self.is_job_list and older.is_job_list):
            return False
        if self.is_by_machine and older.is_by_machine and len(common) > _MOST_UNITS * len(older.keys):
            return True
        shared = sum(len(self.keys[unit] & older.keys[unit]) for unit in common)
        return shared >= _LEAST_SHARED_JOBS * sum(len(older.keys[unit]) for unit in common)

    def covers(self, older: "Edition") -> bool:
        """Whether it has most of an older edition's units, so that any it lacks were dropped."""
        return len(self.keys.keys() & older.keys.keys()) > _MOST_UNITS * len(older.keys)


@dataclass(frozen=True)
class StandingEdition:
    """An edition that no newer one has wholly replaced."""

    edition: Edition
    keys: Mapping[str, frozenset[int]]
    """The keys of those of its jobs that still stand."""
    previous: Edition | None
    """The edition of the same list that it replaced."""


def _left_by(newer: Edition, older: StandingEdition) -> dict[str, frozenset[int]]:
    """The jobs of an older edition that still stand after a newer one."""
    if newer.follows(older.edition):
        if newer.covers(older.edition):
            return {}
        return {unit: keys for unit, keys in older.keys.items() if unit not in newer.keys}
    left = {unit: keys - newer.keys.get(unit, frozenset()) for unit, keys in older.keys.items()}
    return {unit: keys for unit, keys in left.items() if keys}


def standing_by_day(hers: Iterable[Edition]) -> dict[dt.date, list[StandingEdition]]:
    """Each day on which a vessel has an edition -> those that stand at its end."""
    by_day = {}
    standing: list[StandingEdition] = []
    for edition in sorted(hers, key=lambda edition: (edition.placed_on, edition.number)):
        replaced = [each.edition for each in standing if edition.follows(each.edition)]
        standing = [
            StandingEdition(each.edition, _left_by(edition, each), each.previous) for each in standing
        ]
        standing = [each for each in standing if each.keys]
        standing.append(StandingEdition(edition, edition.keys, replaced[-1] if replaced else None))
        by_day[edition.placed_on] = standing
    return by_day


def standing_editions(editions: Iterable[Edition], day: dt.date | None) -> list[StandingEdition]:
    """The editions that stand on a day, or now. Before a vessel's first list, that list serves."""
    by_vessel = defaultdict(list)
    for edition in sorted(editions, key=lambda edition: (edition.placed_on, edition.number)):
        by_vessel[edition.vessel].append(edition)
    standing = []
    for hers in by_vessel.values():
        last_day = max(day or dt.date.max, hers[0].placed_on)
        by_day = standing_by_day(edition for edition in hers if edition.placed_on <= last_day)
        standing += by_day[max(by_day)]
    return standing


@dataclass(frozen=True)
class DoneJob:
    """One doing of a planned job, as an edition signed it off."""

    vessel: str
    unit: str
    part: str
    code: str
    title: str
    date: dt.date
    hours: float | None


@dataclass(frozen=True)
class JobChange:
    """A job that one edition has added, dropped or retitled."""

    unit: str
    code: str
    title: str
    was: str = ""
    """The job's old title, if it was retitled."""


@dataclass(frozen=True)
class ListChanges:
    """What changed from one edition of a list to the next."""

    vessel: str
    file: str
    day: dt.date | None
    previous_file: str
    previous_day: dt.date | None
    done: int
    added: list[JobChange]
    dropped: list[JobChange]
    retitled: list[JobChange]


def _change(job: Job, was: str = "") -> JobChange:
    return JobChange(job.unit, job.code, job.full_title, was)


def _likeness(old: Job, new: Job) -> float:
    """How far two jobs that one edition dropped and added seem one job under two titles."""
    if (old.unit, old.interval_hours, old.interval_days) != (new.unit, new.interval_hours, new.interval_days):
        return 0.0
    return SequenceMatcher(None, words(old.full_title), words(new.full_title)).ratio()


def list_changes(
    edition: Edition, jobs: Mapping[int, Job], previous: Edition, previous_jobs: Mapping[int, Job]
) -> ListChanges:
    """What changed between two editions, whose jobs are given by their keys."""
    covers = edition.covers(previous)
    added = [job for key, job in jobs.items() if key not in previous_jobs]
    gone = [job for key, job in previous_jobs.items() if key not in jobs]
    dropped = [job for job in gone if covers or job.unit in edition.keys]
    pairs = [(previous_jobs[key], job) for key, job in jobs.items() if key in previous_jobs]

    added_by_unit = defaultdict(list)
    for job in added:
        added_by_unit[job.unit].append(job)
    for old in list(dropped):
        rivals = added_by_unit[old.unit]
        likeness, new = max(
            ((_likeness(old, job), job) for job in rivals), key=itemgetter(0), default=(0.0, old)
        )
        if likeness >= _ALIKE_TITLES:
            pairs.append((old, new))
            dropped.remove(old)
            rivals.remove(new)

    retyped = [(old, new) for old, new in pairs if (old.part, old.title) != (new.part, new.title)]
    retitled = [(old, new) for old, new in retyped if words(old.full_title) != words(new.full_title)]
    since = previous.placed_on
    return ListChanges(
        vessel=edition.vessel,
        file=edition.file,
        day=edition.day,
        previous_file=previous.file,
        previous_day=previous.day,
        done=sum(_was_done(job, since, edition.day or dt.date.today()) for job in jobs.values()),
        added=[_change(job) for rest in added_by_unit.values() for job in rest],
        dropped=list(map(_change, dropped)),
        retitled=[_change(new, old.full_title) for old, new in retitled],
    )


def _was_done(job: Job, after: dt.date, by: dt.date) -> bool:
    return job.last_done is not None and after < job.last_done <= by + dt.timedelta(1)

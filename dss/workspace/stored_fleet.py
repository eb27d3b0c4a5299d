"""A fleet's records as they are stored, from which her state on any day is put together."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace

from dss.analyses.equipment import Equipment
from dss.analyses.queries import queries_of
from dss.files import words
from dss.reading.job_kinds import as_corrected
from dss.ship.editions import DoneJob, Edition, ListChanges, list_changes, standing_editions
from dss.ship.fleet import Fleet
from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.queries import Query
from dss.ship.vessels import VesselDoubt
from dss.store import job_lists, lists, records
from dss.store.database import Connection
from dss.store.redating import doubtful_dates
from dss.store.register import read_register, vessel_doubts

Opener = Callable[[], AbstractContextManager[Connection]]
KeyedJobs = dict[int, Job]
_MOST_EDITIONS_KEPT = 200


@dataclass(frozen=True)
class StoredFleet:
    """An edition's jobs are read only when a day needs them, as a ship sends a hundred editions a year."""

    opened: Opener
    without_jobs: Fleet
    editions: Sequence[Edition]
    stated_titles: dict[str, str]
    _jobs: dict[Edition, KeyedJobs] = field(default_factory=dict)

    @classmethod
    def read(cls, opened: Opener, naming: Naming, vessels: Collection[str] | None = None) -> "StoredFleet":
        """Of all vessels, or of those with these names."""
        with opened() as db:
            defects = [
                each for each in lists.current_defects(db) if vessels is None or each.vessel in vessels
            ]
            fleet = Fleet.of(
                register=read_register(db, naming),
                events=records.all_events(db, vessels),
                defects=defects,
                with_history=records.vessels_with_history(db),
                sheets=job_lists.sheet_places(db),
            )
            editions = [
                each for each in job_lists.all_editions(db) if vessels is None or each.vessel in vessels
            ]
            newest = [each.edition for each in standing_editions(editions, None)]
            return cls(opened, fleet, editions, lists.stated_titles(db), job_lists.jobs_in(db, newest))

    def _jobs_in(self, editions: Sequence[Edition]) -> dict[Edition, KeyedJobs]:
        known = dict(self._jobs)
        missing = [edition for edition in editions if edition not in known]
        if missing:
            with self.opened() as db:
                known |= job_lists.jobs_in(db, missing)
            if len(known) > _MOST_EDITIONS_KEPT:
                self._jobs.clear()
            self._jobs.update({edition: known[edition] for edition in editions})
        return known

    def on(self, day: dt.date | None) -> Fleet:
        """With the lists that stood on a day, and no later record. None is for all that is stored."""
        standing = standing_editions(self.editions, day)
        by_edition = self._jobs_in([each.edition for each in standing])
        jobs = [
            job
            for each in standing
            for key, job in by_edition[each.edition].items()
            if key in each.keys.get(job.unit, ())
        ]
        fleet = self.without_jobs.until(day) if day else self.without_jobs
        return fleet.with_jobs(as_corrected(jobs, self.stated_titles, fleet.register.naming), standing)

    def has_nothing_after(self, day: dt.date) -> bool:
        """Whether that day's state is all that is stored."""
        return self.without_jobs.until(day) is self.without_jobs and all(
            edition.placed_on <= day for edition in self.editions
        )

    def known_on(self, day: dt.date) -> "StoredFleet":
        """Only what had been recorded by a day."""
        editions = [edition for edition in self.editions if edition.placed_on <= day]
        return replace(self, without_jobs=self.without_jobs.known_on(day), editions=editions)

    def _with_previous(self, fleet: Fleet) -> Iterator[tuple[Edition, KeyedJobs, Edition, KeyedJobs]]:
        """Each standing edition that replaced another, with its jobs, and then that other with its jobs."""
        pairs = [(each.edition, each.previous) for each in fleet.editions if each.previous]
        jobs = self._jobs_in([edition for pair in pairs for edition in pair])
        return ((new, jobs[new], old, jobs[old]) for new, old in pairs)

    def changes(self, fleet: Fleet) -> list[ListChanges]:
        """From each list's previous edition to the one that stands in `fleet`."""
        return [list_changes(*each) for each in self._with_previous(fleet)]

    def remarks_before(self, fleet: Fleet, vessel: str) -> set[tuple[str, str]]:
        """The unit and the words of each remark in a vessel's previous lists."""
        editions = [
            each.previous for each in fleet.editions if each.previous and each.edition.vessel == vessel
        ]
        with self.opened() as db:
            jobs = job_lists.jobs_in(db, editions, only_remarked=True)
        return {(job.unit, words(job.remark)) for each in editions for job in jobs[each].values()}

    def keys_of(self, fleet: Fleet, vessel: str, rows: Collection[tuple[int, int]]) -> set[int]:
        """The keys of some jobs of a vessel's standing lists, which are given by sheet and row."""
        editions = [each.edition for each in fleet.editions if each.edition.vessel == vessel]
        jobs = self._jobs_in(editions)
        return {key for each in editions for key, job in jobs[each].items() if (job.sheet, job.row) in rows}

    def queries(self, equipment: Equipment) -> list[Query]:
        """On the lists that stand in `equipment`, and on the dates of those before them."""
        previous = {
            (job.sheet, job.row): earlier[key]
            for _, jobs, _, earlier in self._with_previous(equipment.fleet)
            for key, job in jobs.items()
            if key in earlier
        }
        with self.opened() as db:  # an open reader blocks an import, so the checks come after
            ahead = job_lists.jobs_dated_ahead(db)
            dates = doubtful_dates(db)
        return queries_of(equipment, ahead, dates, previous)

    def signed_off(self, after: dt.date, by: dt.date, vessel: str | None) -> list[DoneJob]:
        """The jobs that any edition shows as done between two days."""
        with self.opened() as db:
            return job_lists.jobs_signed_off(db, after, by, vessel)

    def vessel_doubts(self) -> list[VesselDoubt]:
        """Pairs of vessels that may be one ship."""
        with self.opened() as db:
            return vessel_doubts(db, self.without_jobs.register)

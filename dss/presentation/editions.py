"""What changed from one edition of a job list to the next, and the jobs that were done."""

import datetime as dt
from collections.abc import Sequence

from dss.answer import Answer, Rows
from dss.presentation.wording import counted, day, listed, owned
from dss.ship.editions import DoneJob, JobChange, ListChanges

_MOST_NAMED = 2


def _named(changes: Sequence[JobChange], what: str) -> str:
    titles = [f"'{each.was}' is now '{each.title}'" if each.was else f"'{each.title}'" for each in changes]
    which = f" ({listed(titles)})" if len(titles) <= _MOST_NAMED else ""
    return f"{len(changes):,} {what}{which}" if changes else ""


def list_changes_in_words(changes: ListChanges) -> str:
    """One list's changes, in one sentence."""
    since = f"of {day(changes.previous_day)}" if changes.previous_day else changes.previous_file
    parts = [
        f"{counted(changes.done, 'job')} done",
        _named(changes.added, "added"),
        _named(changes.dropped, "dropped"),
        _named(changes.retitled, "retitled"),
    ]
    shown = listed([part for part in parts if part])
    return f"Since {owned(changes.vessel, 'list')} {since}, {changes.file} shows {shown}."


def change_rows(all_changes: Sequence[ListChanges]) -> Rows:
    """A row for each job that was added, dropped or retitled."""
    return [
        {
            "Vessel": changes.vessel,
            "Change": what,
            "Unit": job.unit,
            "Code": job.code,
            "Job": job.title,
            "Was": job.was,
        }
        for changes in all_changes
        for what, jobs in (
            ("Dropped", changes.dropped),
            ("Added", changes.added),
            ("Retitled", changes.retitled),
        )
        for job in jobs
    ]


def done_rows(jobs: Sequence[DoneJob]) -> Rows:
    """A row for each job done, the latest first."""
    return [
        {
            "Done": job.date,
            "Vessel": job.vessel,
            "Unit": job.unit,
            "Part": job.part,
            "Job": job.title,
            "Code": job.code,
        }
        for job in sorted(jobs, key=lambda job: job.date, reverse=True)
    ]


def done_answer(jobs: Sequence[DoneJob], after: dt.date | None, on: dt.date) -> Answer:
    """How many jobs were done, and which."""
    since = f" after {day(after)} and" if after else ""
    return Answer(
        finding=f"{counted(len(jobs), 'job was', 'jobs were')} done{since} by {day(on)}.",
        tables={"Jobs done, the latest first": done_rows(jobs)},
        method=[
            "A job list shows only when each job was last done, so a daily job counts once for each edition. "
            "A date that was ahead of its list, or that a later list took back, does not count."
        ],
    )

"""Gathers a fleet's queries: cells that were set aside, and statuses that the figures contradict."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import DueJob, jobs_of
from dss.ship.fleet import Fleet
from dss.ship.job_checks import GRACE, date_ahead, job_slip
from dss.ship.jobs import Job, JobState
from dss.ship.queries import DoubtfulDate, Query, QueryKind, Slip, in_words
from dss.ship.sheets import SAME_WEEK
from dss.ship.unit_record import UnitRecord

Place = tuple[int, int]
"""A job's stored sheet and its row."""
_KIND_ORDER = list(QueryKind)
_MOST_ROUTINES_NAMED = 5
_MOST_DATES_NAMED = 20


def _query(slip: Slip, vessel: str, unit: str, fleet: Fleet) -> Query:
    place = fleet.sheets[slip.sheet]
    row = slip.row or None
    return Query(vessel, unit, slip.code, slip.kind, slip.text, place.file, place.name, row, slip.is_mended)


def _contradiction(job: Job, due: DueJob) -> Slip | None:
    """The query on a status that a job's figures contradict. `due` is the job as on its list's day."""
    if job.state != JobState.PLANNED or due.due is None or bool(job.listed_overdue) == due.overdue:
        return None
    hours = due.hours_left if job.interval_hours and not job.interval_days else None
    if due.overdue:
        late = f"{-hours:,.0f} h late" if hours and hours < 0 else f"late since {in_words(due.due)}"
        if job.listed_overdue is None:
            status = f"its status is '{job.status:.40}'" if job.status else "it has no status"
            return job_slip(
                job, QueryKind.UNREAD_CELL, f"{late} by its figures, but {status}. Does it apply?"
            )
        return job_slip(job, QueryKind.LATE_BUT_NOT_DUE, f"{late}, but her list marks it '{job.status:.40}'.")
    left = f"it has {hours:,.0f} h left" if hours is not None else f"it is due on {in_words(due.due)}"
    is_nearly_due = hours is None and job.as_of and due.due - job.as_of <= SAME_WEEK
    kind = QueryKind.SAVED_LATE if is_nearly_due else QueryKind.OVERDUE_BUT_NOT_LATE
    return job_slip(job, kind, f"marked overdue, but {left}.")


def _contradictions(unit: UnitRecord, equipment: Equipment) -> Iterator[tuple[Job, Slip]]:
    """A unit's doubtful statuses. In a list with statuses, a late job with none is one, unless queried."""
    queried = {(slip.sheet, slip.row) for slip in unit.slips}
    with_statuses = {job.sheet for job in unit.jobs if job.listed_overdue is not None}
    as_listed = set(map(id, unit.listed_jobs))  # one that a history has moved on has no status to doubt
    for day in {job.as_of for job in unit.jobs if job.as_of and job.sheet in with_statuses}:
        for job, due in zip(unit.jobs, jobs_of(unit, equipment, day, with_ranges=False), strict=True):
            has_status = job.listed_overdue is not None or (job.sheet, job.row) not in queried
            is_checked = (
                job.as_of == day and job.sheet in with_statuses and has_status and id(job) in as_listed
            )
            slip = _contradiction(job, due) if is_checked else None
            if slip:
                yield job, slip


def _with_saved_late_as_one(found: Sequence[tuple[Job, Query]]) -> list[Query]:
    """The queries, with one for the hundreds that a list saved on another day than it states has."""
    queries = []
    by_file = defaultdict(list)
    for job, query in found:
        if job.is_daily_or_weekly or query.kind == QueryKind.SAVED_LATE:
            by_file[query.vessel, query.file].append((job, query))
        else:
            queries.append(query)
    for alike in by_file.values():
        if len(alike) <= _MOST_ROUTINES_NAMED:
            queries += [_by_itself(query) for _, query in alike]
            continue
        text = (
            f"{len(alike):,} routines and jobs that fall due about the list's date have a status that "
            "does not fit it. The list was probably saved on another day. They count by their figures, "
            "and this row is the first."
        )
        _, first = alike[0]
        queries.append(replace(first, kind=QueryKind.LIST_DATE, text=text))
        queries += [query for job, query in alike if not job.is_daily_or_weekly]
    return queries


def _by_itself(query: Query) -> Query:
    return (
        replace(query, kind=QueryKind.OVERDUE_BUT_NOT_LATE) if query.kind == QueryKind.SAVED_LATE else query
    )


def _of_date(doubt: DoubtfulDate) -> Slip:
    text = f"The list states {in_words(doubt.stated)}"
    if doubt.named and doubt.named != doubt.stated:
        text += f", and its file's name says {in_words(doubt.named)}"
    if doubt.day == doubt.stated:
        text += ". The stated date is used."
    elif doubt.day:
        text += f". It is taken to be of {in_words(doubt.day)}, as the work or the counters in it show."
    else:
        text += ". That cannot be, so it is taken as undated."
    return Slip(QueryKind.LIST_DATE, text, doubt.sheet, 0)


def _of_earlier_lists(fleet: Fleet, ahead: Iterable[Job], dates: Iterable[DoubtfulDate]) -> Iterator[Query]:
    """Dates ahead in the editions that have been replaced, and doubts about any edition's own date."""
    standing = {(each.edition.vessel, each.edition.number) for each in fleet.editions}
    newest = dict(sorted(standing))
    alike = defaultdict(list)
    for job in ahead:
        alike[job.vessel, job.as_of, job.last_done or dt.date.max].append(job)
    slips = []
    for (vessel, _, last_done), jobs in alike.items():
        found = [(vessel, job.unit, date_ahead(job, last_done)) for job in jobs]
        if len(found) > _MOST_DATES_NAMED:
            first = found[0][-1]
            text = f"{first.text} So are {len(found) - 1:,} more jobs with that date."
            found = [(vessel, jobs[0].unit, replace(first, text=text))]
        slips += found
    slips += [(doubt.vessel, "", _of_date(doubt)) for doubt in dates]
    for vessel, unit, slip in slips:
        place = fleet.sheets.get(slip.sheet)
        if place is None or place.edition > newest.get(vessel, 0):
            continue
        is_replaced = (vessel, place.edition) not in standing
        if is_replaced or slip.kind == QueryKind.LIST_DATE:
            yield _query(replace(slip, is_mended=is_replaced), vessel, unit, fleet)


def _gone_back(job: Job, earlier: Job) -> str:
    """How a job's last date or hours are earlier than in the previous edition, if they are."""
    if earlier.last_done and earlier.as_of and earlier.last_done > earlier.as_of + GRACE:
        return ""
    if job.last_done and earlier.last_done and job.last_done < earlier.last_done:
        return f"on {in_words(job.last_done)}, but the list before said {in_words(earlier.last_done)}"
    hours = job.last_done_hours
    was = earlier.last_done_hours
    if job.interval_hours and hours is not None and was and hours < was <= (earlier.counter or was):
        return f"at {hours:,.0f} h, but the list before said {was:,.0f} h"
    return ""


def _against_previous(
    unit: UnitRecord, equipment: Equipment, previous: Mapping[Place, Job]
) -> Iterator[Slip]:
    """Queries on figures gone back that make a job late. The newer stands, as it may mend a slip."""
    for job in unit.jobs:
        earlier = previous.get((job.sheet, job.row))
        how = _gone_back(job, earlier) if earlier else ""
        if how and job.as_of and jobs_of(replace(unit, listed_jobs=[job]), equipment, job.as_of)[0].overdue:
            yield job_slip(job, QueryKind.GONE_BACK, f"last done {how}. The newer counts, so it is overdue.")


def _of_twin_editions(fleet: Fleet) -> Iterator[Query]:
    for standing in fleet.editions:
        edition = standing.edition
        twin = standing.previous
        if twin and edition.day and twin.day == edition.day and twin.file != edition.file:
            text = f"{twin.file} is of {in_words(edition.day)} too. Of the two, this one counts."
            yield Query(edition.vessel, "", "", QueryKind.LIST_DATE, text, edition.file, "", None)


def queries_of(
    equipment: Equipment, ahead: Iterable[Job], dates: Iterable[DoubtfulDate], previous: Mapping[Place, Job]
) -> list[Query]:
    """A fleet's queries by vessel and kind, those that still stand first.

    `ahead` and `dates` are of all stored editions. `previous` has each job as the edition before had it.
    """
    fleet = equipment.fleet
    queries = list(_of_twin_editions(fleet))
    contradicted = []
    for unit in fleet.units.values():
        slips = [*unit.slips, *_against_previous(unit, equipment, previous)]
        queries += [_query(slip, unit.vessel, unit.name, fleet) for slip in slips]
        for job, slip in _contradictions(unit, equipment):
            contradicted.append((job, _query(slip, unit.vessel, unit.name, fleet)))
    queries += _with_saved_late_as_one(contradicted)
    # A date that is still ahead in the standing edition has its query there.
    queries += _of_earlier_lists(fleet, ahead, dates)

    def order(query: Query) -> tuple[str, bool, int, str, str, int]:
        kind = _KIND_ORDER.index(query.kind)
        return (query.vessel.casefold(), query.is_mended, kind, query.file, query.sheet, query.row or 0)

    return sorted(queries, key=order)

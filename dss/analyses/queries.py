"""Gathers a fleet's queries: cells that were set aside, and statuses that the figures contradict."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import DueJob, jobs_of
from dss.ship.fleet import Fleet, UnitFile
from dss.ship.job_checks import date_ahead, job_slip
from dss.ship.jobs import Job, JobState
from dss.ship.queries import DoubtfulDate, Query, QueryKind, Slip, in_words

_KIND_ORDER = list(QueryKind)
_MOST_ROUTINES_NAMED = 5
_MOST_DATES_NAMED = 20


def _query(slip: Slip, vessel: str, unit: str, fleet: Fleet) -> Query:
    place = fleet.sheets[slip.sheet]
    row = slip.row or None
    return Query(vessel, unit, slip.code, slip.kind, slip.text, place.file, place.name, row, slip.is_mended)


def _contradiction(job: Job, due: DueJob) -> Slip | None:
    """`due` is the job as it stood on its list's day."""
    if job.state != JobState.PLANNED or due.due is None or bool(job.listed_overdue) == due.overdue:
        return None
    hours = due.hours_left if job.interval_hours and not job.interval_days else None
    if due.overdue:
        late = f"{-hours:,.0f} h late" if hours and hours < 0 else f"late since {in_words(due.due)}"
        return job_slip(job, QueryKind.LATE_BUT_NOT_DUE, f"{late}, but her list does not mark it overdue.")
    left = f"it has {hours:,.0f} h left" if hours is not None else f"it is due on {in_words(due.due)}"
    return job_slip(job, QueryKind.OVERDUE_BUT_NOT_LATE, f"marked overdue, but {left}.")


def _contradictions(unit: UnitFile, equipment: Equipment) -> Iterator[tuple[Job, Slip]]:
    """In a list that gives statuses, a blank one calls a job not due. A row with a slip has its query."""
    queried = {(slip.sheet, slip.row) for slip in unit.slips}
    with_statuses = {job.sheet for job in unit.jobs if job.listed_overdue is not None}
    as_listed = set(map(id, unit.listed_jobs))  # one that a history has moved on has no status to doubt
    for day in {job.as_of for job in unit.jobs if job.as_of and job.sheet in with_statuses}:
        for job, due in zip(unit.jobs, jobs_of(unit, equipment, day), strict=True):
            has_status = job.listed_overdue is not None or (job.sheet, job.row) not in queried
            is_checked = (
                job.as_of == day and job.sheet in with_statuses and has_status and id(job) in as_listed
            )
            slip = _contradiction(job, due) if is_checked else None
            if slip:
                yield job, slip


def _of_routines(queries: Sequence[Query]) -> list[Query]:
    """A list that is saved on another day than it states has hundreds. One query stands for them."""
    alike = defaultdict(list)
    for query in queries:
        alike[query.vessel, query.file, query.kind].append(query)
    found = []
    for (_, _, kind), group in alike.items():
        if len(group) <= _MOST_ROUTINES_NAMED:
            found += group
            continue
        how = "are late" if kind == QueryKind.LATE_BUT_NOT_DUE else "are not late"
        text = (
            f"{len(group):,} daily and weekly routines {how} on the list's date, against their status. "
            "It was probably saved on another day than it states. This row is the first."
        )
        found.append(replace(group[0], kind=QueryKind.LIST_DATE, text=text))
    return found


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


def queries_of(equipment: Equipment, ahead: Iterable[Job], dates: Iterable[DoubtfulDate]) -> list[Query]:
    """By vessel and kind, those that still stand first. `ahead` and `dates` are of all stored editions."""
    fleet = equipment.fleet
    queries = []
    of_routines: list[Query] = []
    for unit in fleet.units.values():
        queries += [_query(slip, unit.vessel, unit.name, fleet) for slip in unit.slips]
        for job, slip in _contradictions(unit, equipment):
            query = _query(slip, unit.vessel, unit.name, fleet)
            (of_routines if job.is_daily_or_weekly else queries).append(query)
    queries += _of_routines(of_routines)
    # A date that is still ahead in the standing edition has its query there.
    queries += _of_earlier_lists(fleet, ahead, dates)

    def order(query: Query) -> tuple[str, bool, int, str, str, int]:
        kind = _KIND_ORDER.index(query.kind)
        return (query.vessel.casefold(), query.is_mended, kind, query.file, query.sheet, query.row or 0)

    return sorted(queries, key=order)

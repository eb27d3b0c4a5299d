"""Tells which entries of different sheets are one job, where they are not simply equal."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

_ROUTINE = {"service", "inspection"}
_PLANNED = {*_ROUTINE, "overhaul"}


@dataclass(frozen=True)
class Version:
    """One way in which some sheets tell of a job. Those compared share a unit, a part and about a day."""

    job: int
    """The id of the job's first entry."""
    sheets: frozenset[int]
    event: str
    date: dt.datetime | None
    hours: float | None
    work_order: str
    title: str
    note: str
    from_format_1: bool


def _events_agree(one: Version, other: Version) -> bool:
    if one.event == other.event:
        return True
    if one.work_order and one.title and (one.work_order, one.title) == (other.work_order, other.title):
        return True  # a job that has been given another class since
    # Format 1 had no services: planned work was an overhaul there, unless it was mapped to a reading.
    old, new = (one, other) if one.from_format_1 else (other, one)
    is_reread = old.from_format_1 and not new.from_format_1
    return is_reread and old.event in (*_PLANNED, "reading", "failure") and _may_now_be(old, new)


def _may_now_be(old: Version, new: Version) -> bool:
    if old.event == "failure":
        same_order = bool(old.work_order) and old.work_order == new.work_order
        return new.event in _ROUTINE and (same_order or old.note in (new.title, new.note))
    return new.event in _PLANNED


def _likeness(one: Version, other: Version) -> int | None:
    """How surely two versions are one job, the greater the surer, or None if they cannot be."""
    same_order = bool(one.work_order) and one.work_order == other.work_order
    if one.work_order and other.work_order and not same_order:
        return None
    if one.sheets & other.sheets or not _events_agree(one, other):
        return None
    is_untimed = any(date is None or date.time() == dt.time() for date in (one.date, other.date))
    same_moment = one.hours == other.hours and (is_untimed or one.date == other.date)
    if not (same_order or same_moment or one.hours is None or other.hours is None):
        return None
    # A breakdown may be reworded, but one day often has several routine jobs.
    titles_differ = bool(one.title and other.title) and one.title != other.title
    if titles_differ and one.event in _ROUTINE and not same_order:
        return None
    return 8 * (one.event == other.event) + 4 * same_order + 2 * (not titles_differ) + same_moment


def _joined(first: Version, second: Version) -> Version:
    return replace(
        first,
        sheets=first.sheets | second.sheets,
        hours=second.hours if first.hours is None else first.hours,
        work_order=first.work_order or second.work_order,
        title=first.title or second.title,
    )


def same_jobs(versions: Iterable[Version]) -> dict[int, int]:
    """A version's job -> the earlier job that it is. Two rows of one sheet are never joined."""
    jobs = {version.job: version for version in sorted(versions, key=lambda version: version.job)}
    likeness_of = {
        (one.job, other.job): _likeness(one, other) for one, other in combinations(jobs.values(), 2)
    }
    possible = [pair for pair, likeness in likeness_of.items() if likeness is not None]
    surest_first = sorted(possible, key=lambda pair: -(likeness_of[pair] or 0))

    joined_to: dict[int, int] = {}
    for pair in surest_first:
        first, second = sorted(joined_to.get(job, job) for job in pair)
        # Either may have been joined to another since, and so have a sheet or a work order that clashes.
        if _likeness(jobs[first], jobs[second]) is None:
            continue
        jobs[first] = _joined(jobs[first], jobs[second])
        for job, target in joined_to.items():
            if target == second:
                joined_to[job] = first
        joined_to[second] = first
    return joined_to

"""A package in words, and the rows of her lists that stand behind it."""

import datetime as dt
from collections.abc import Iterable, Mapping

from dss.advice.packages import Package
from dss.advice.tasks import Task
from dss.analyses.planned_jobs import PlannedJob
from dss.answer import Rows
from dss.presentation.wording import counted, day
from dss.ship.defects import RemarkDefect

_NAMED_BY_MONTH_DAYS = 300


def distance(job: PlannedJob, on: dt.date) -> str:
    """How far a job is from its due point, such as '1,257 h' or '9 days'."""
    due = job.due
    assert due.due
    hours = due.hours_left or 0
    is_late_by_hours = due.overdue and hours < 0
    comes_by_hours = not due.overdue and hours > 0 and not due.interval_days
    if is_late_by_hours or comes_by_hours:
        return f"{abs(hours):,.0f} h"
    return counted(abs((due.due - on).days), "day")


def state_of(job: PlannedJob, on: dt.date) -> str:
    """Such as '1,257 h late' or 'due in 5 h'."""
    due = job.due
    if not due.due:
        return ""
    if due.due == on and not due.hours_left:
        return "overdue from today" if due.overdue else "due today"
    if due.overdue:
        return f"{distance(job, on)} late" + (
            "" if due.overdue_when_listed else " unless done since her list"
        )
    return f"due in {distance(job, on)}" if due.due >= on else "due, and within its tolerance"


def due_in_words(package: Package, on: dt.date) -> str:
    """How late it is, or its due date with any range, such as '9 May 2027 (2 Apr to 30 Jun)'."""
    if package.overdue:
        return state_of(package.main, on)
    if package.due_from == package.due_to:
        return day(package.due)
    ends = [
        day(end).removesuffix(f" {package.due.year}") for end in (max(package.due_from, on), package.due_to)
    ]
    return f"{day(package.due)} ({ends[0]} to {ends[1]})"


def since(package: Package, on: dt.date) -> str:
    """When late work that goes by running hours fell due, such as 'since February'."""
    if not package.is_late or package.days_left is not None or (on - package.due).days < 28:
        return ""
    is_recent = (on - package.due).days < _NAMED_BY_MONTH_DAYS
    is_reckoned = package.due_from != package.due_to  # no earlier list shows when her counter got there
    since = "since about" if is_reckoned else "since"
    return f"{since} {package.due:%B}" if is_recent else f"{since} {package.due:%B %Y}"


def label_of(package: Package) -> str:
    """A name that tells a package from her others."""
    return f"{package.unit}: {package.title} ({package.codes[0] if package.codes else package.due})"


def _life_limits_first(job: PlannedJob) -> tuple[bool, int, int]:
    return job.traits.importance != "life-limited", job.listed.sheet, job.listed.row


def job_rows(jobs: Iterable[PlannedJob], on: dt.date) -> Rows:
    """Rows of her job lists, as evidence."""
    return [
        {
            "Code": job.due.code or (f"Row {job.listed.row}" if job.listed.row else ""),
            "Unit": job.due.unit,
            "Part": job.listed.part,
            "Job": job.listed.title,
            "Every": f"{job.due.interval_hours:,.0f} h"
            if job.due.interval_hours and not job.due.interval_days
            else job.due.interval,
            "Last done": job.due.last_done,
            "Now": state_of(job, on),
            "Remark": job.due.remark,
        }
        for job in sorted(jobs, key=_life_limits_first)
    ]


def evidence(tasks: Iterable[Task], on: dt.date) -> Rows:
    """The rows behind some tasks."""
    rows: list[Mapping[str, object]] = []
    for task in tasks:
        defect = task.defect
        if task.package:
            rows += job_rows(task.package.jobs, on)
        elif isinstance(defect, RemarkDefect):
            codes = ", ".join(defect.codes)
            rows.append({"Code": codes, "Unit": task.unit, "Part": defect.part, "Remark": defect.description})
        elif defect:
            raised = f"raised on {day(defect.raised)}" if defect.raised else "open"
            rows.append(
                {"Code": defect.number, "Unit": task.unit, "Now": raised, "Remark": defect.description}
            )
    return rows


def codes_of(tasks: Iterable[Task]) -> list[str]:
    """The codes of the jobs behind some tasks."""
    codes: list[str] = []
    for task in tasks:
        if task.package:
            codes += task.package.codes
        elif isinstance(task.defect, RemarkDefect):
            codes += task.defect.codes
    return list(dict.fromkeys(codes))

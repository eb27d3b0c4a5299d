"""The equipment register, a unit's history, and the jobs that are due."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from dss.analyses.equipment import Unit
from dss.analyses.jobs_due import SOON_DAYS, DueJob, backlog
from dss.answer import Answer, Chart, Figure, Rows
from dss.presentation import charts as draw
from dss.presentation.attention import overdue_on
from dss.presentation.imports import doubt_rows
from dss.presentation.wording import about, counted, day, hours, listed, owned, rounded, sentence, times
from dss.ship.classes import UnitClass
from dss.ship.jobs import JobState
from dss.ship.periods import Period
from dss.ship.register import Doubt
from dss.ship.unit_record import UnitRecord
from dss.ship.usage import Basis

_LANES = {
    "failure": ("Failure", draw.RED, "x", 13),
    "defect": ("Defect", draw.ORANGE, "triangle-up", 12),
    "overhaul": ("Overhaul", draw.GREEN, "diamond", 13),
    "installed": ("Installed", draw.GREEN, "star", 13),
    "service": ("Service", draw.BLUE, "circle", 7),
    "inspection": ("Inspection", draw.GREY, "circle", 5),
}
_MONTHS_AHEAD = 12
_CLASS_COUNTS = {
    UnitClass.MACHINE: "machines: {:,}",
    UnitClass.SAFETY: "safety equipment: {:,}",
    UnitClass.STRUCTURE: "structure: {:,}",
    UnitClass.OUTFIT: "outfit: {:,}",
}


def _age(unit: Unit) -> str:
    if unit.age_hours is None or (unit.age_is_assumed and unit.class_ != UnitClass.MACHINE):
        return ""
    return f"about {rounded(unit.age_hours):,.0f}" if unit.age_is_assumed else f"{unit.age_hours:,.0f}"


def _use(unit: Unit) -> str:
    if unit.use_from == Basis.CALENDAR:
        return "not known" if unit.class_ == UnitClass.MACHINE else ""
    return about(unit.hours_per_day) + (" (assumed)" if unit.use_is_assumed else "")


def unit_rows(units: Sequence[Unit]) -> Rows:
    return [
        {
            "Vessel": unit.vessel,
            "Unit": unit.unit,
            "Class": sentence(unit.class_),
            "Type": unit.type,
            "Code": unit.code,
            "Counter, h": unit.hours,
            "Since overhaul, h": _age(unit),
            "Hours a day": _use(unit),
            "Failures": unit.failures if unit.has_history else None,
        }
        for unit in units
    ]


def register(units: Sequence[Unit], doubts: Sequence[Doubt]) -> Answer:
    if not units:
        return Answer("There are no units yet. Import a ship's files first.")
    types = len({unit.type for unit in units})
    vessels = len({unit.vessel for unit in units})
    assumed = sum(unit.use_is_assumed and unit.class_ == UnitClass.MACHINE for unit in units)
    classes = Counter(unit.class_ for unit in units)
    details = [f"{sentence(listed([_CLASS_COUNTS[kind].format(n) for kind, n in classes.most_common()]))}."]
    if assumed:
        details.append(f"Daily use is assumed for {counted(assumed, 'machine')} with no counter to go by.")
    return Answer(
        finding=f"{counted(len(units), 'unit')} of {counted(types, 'type')} on {counted(vessels, 'vessel')}.",
        details=details,
        tables={"Units that may be one": doubt_rows(doubts), "Units": unit_rows(units)},
    )


def _timeline(unit: UnitRecord, on: dt.date) -> Chart | None:
    """By date, or by running hours for a log with no dates."""
    is_dated = any(event.date for event in unit.events) or bool(unit.defects or unit.jobs)
    marks: dict[str, list[tuple[object, str]]] = {event: [] for event in _LANES}
    for event in unit.events:
        place = event.date if is_dated else event.hours
        if event.event in marks and place is not None:
            marks[event.event].append((place, event.title or event.part))
    for defect in unit.defects:
        if defect.raised:
            marks["defect"].append((defect.raised, defect.description))
    if not any(event.event != "reading" for event in unit.events):
        for job in unit.jobs:
            if job.last_done:
                marks[job.event].append((job.last_done, f"{job.part} {job.title}".strip()))
    traces = []
    for lane, found in marks.items():
        name, hue, symbol, size = _LANES[lane]
        places = [place for place, _ in found]
        if found:
            labels = [label for _, label in found]
            traces.append(
                draw.points(name, places, [name] * len(found), hue, labels, symbol=symbol, size=size)
            )
    if not traces:
        return None
    x = "" if is_dated else "Running hours"
    lanes = {"type": "category", "autorange": "reversed"}
    height = 130 + 45 * len(traces)
    return draw.chart(f"History to {day(on)}", x, "", traces, yaxis=lanes, height=height, showlegend=False)


def _unit_finding(line: Unit, unit: UnitRecord, on: dt.date) -> str:
    name = owned(line.vessel, line.unit)
    if any(defect.out_of_service and defect.was_open_on(on) for defect in unit.defects):
        return f"{name} is out of service."
    if not line.has_history:
        return f"{name} has no job history here, so its failures are not known."
    if not line.failures:
        return f"{name} has not failed in the log."
    lately = sum(Period.year_to(on).holds(each.day) for each in unit.breakdowns)
    last = unit.breakdowns[-1].day
    text = f"{name} has failed {times(line.failures)} in the log"
    if 0 < lately < line.failures:
        text += f", {times(lately)} in the last 12 months"
    return f"{text}{f', last on {day(last)}' if last else ''}."


def one_unit(line: Unit, unit: UnitRecord, on: dt.date) -> Answer:
    read = f"read on {day(line.read_on)}" if line.read_on else ""
    figures = [
        Figure("Counter", "none" if line.hours is None else hours(round(line.hours)), read),
        Figure(
            "Since overhaul",
            f"{_age(line)} h" if _age(line) else "not known",
            "at its assumed daily use" if _age(line) and line.age_is_assumed else "",
        ),
        Figure("Running hours a day", _use(line).removesuffix(" (assumed)") or "none", line.use_from),
    ]
    weighty = [
        event for event in unit.events if event.event in ("failure", "overhaul", "installed", "defect")
    ]
    weighty.sort(key=lambda event: (event.date or dt.datetime.min, event.hours or 0), reverse=True)
    rows = [
        {
            "Date": event.date,
            "What": event.event.capitalize(),
            "Title": event.title,
            "Part": event.part,
            "Running hours": event.hours,
            "Downtime, h": event.downtime_hours or event.repair_hours,
            "Man-hours": event.man_hours,
            "Cost": event.cost,
            "Currency": event.currency,
        }
        for event in weighty
    ]
    timeline = _timeline(unit, on)
    code = f", code {line.code}" if line.code else ""
    also = f" The files also call it {', '.join(line.also_called)}." if line.also_called else ""
    return Answer(
        finding=_unit_finding(line, unit, on),
        details=[f"{sentence(line.class_)}, of the type {line.type}{code}.{also}"],
        figures=figures,
        charts=[timeline] if timeline else [],
        tables={"Failures and overhauls": rows},
    )


def _state(job: DueJob, on: dt.date) -> str:
    if job.state == JobState.INACTIVE:
        return "does not apply"
    if job.state == JobState.POSTPONED and not job.overdue:
        return f"postponed to {day(job.due)}" if job.due else "postponed"
    if job.overdue and not job.overdue_when_listed:
        return "due since the list"
    if job.due is None and job.hours_left is not None:
        return f"{job.hours_left:,.0f} h left, and it hardly runs"
    if not job.overdue:
        return "within its tolerance" if job.due and job.due < on else ""
    if job.hours_left is not None and job.hours_left < 0:
        return f"{-job.hours_left:,.0f} h over"
    return f"{counted(job.days_late, 'day')} over" if job.days_late else "from this day"


def job_rows(jobs: Sequence[DueJob], on: dt.date) -> Rows:
    return [
        {
            "Vessel": job.vessel,
            "Unit": job.unit,
            "Part": job.part,
            "Job": job.title,
            "Every": f"{job.interval_hours:,.0f} h"
            if job.interval_hours and not job.interval_days
            else job.interval,
            "Last done": job.last_done,
            "Due": f"{job.due} (assumed use)" if job.due and job.due_is_assumed else job.due,
            "Overdue": _state(job, on),
            "Code": job.code,
            "Remark": job.remark if job.overdue else "",
        }
        for job in jobs
    ]


def coming_due_chart(jobs: Sequence[DueJob], on: dt.date) -> Chart | None:
    """When each job is next due, month by month."""
    due = Counter(
        12 * (job.due.year - on.year) + job.due.month - on.month
        for job in jobs
        if job.due and not job.overdue and not job.is_routine
    )
    if not any(due[ahead] for ahead in range(_MONTHS_AHEAD)):
        return None
    months = [divmod(12 * on.year + on.month - 1 + ahead, 12) for ahead in range(_MONTHS_AHEAD)]
    labels = [f"{dt.date(year, month + 1, 1):%b %Y}" for year, month in months]
    bars = draw.columns(labels, [due[ahead] for ahead in range(_MONTHS_AHEAD)])
    title = "Jobs next due in each month, at the ship's real use (without daily to monthly routines)"
    return draw.chart(title, "", "Jobs", [bars], height=280, xaxis={"type": "category"})


def job_list(jobs: Sequence[DueJob], on: dt.date) -> Answer:
    if not jobs:
        return Answer("There are no planned jobs. Import a job list to see what is overdue.")
    behind = backlog(jobs, on)
    details = [f"{behind.due_soon:,} more fall due within {SOON_DAYS} days."]
    since = behind.overdue - behind.overdue_when_listed
    if since:
        details.insert(0, f"{since:,} of them fell due after their list was made, and may have been done.")
    return Answer(
        finding=overdue_on(jobs, on),
        details=details,
        tables={
            "Jobs, the soonest due first": job_rows([job for job in jobs if not job.is_late_routine], on),
            "Late daily and weekly routines": job_rows([job for job in jobs if job.is_late_routine], on),
        },
        method=["A job that goes by running hours is dated from the unit's counter and its daily use."],
    )

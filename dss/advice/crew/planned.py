"""The engine department's planned man-hours: in a year, and in each of the coming months."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field

from dss.advice.context import ShipContext
from dss.advice.sizing import Sizer
from dss.analyses.planned_jobs import PlannedJob
from dss.files import slug
from dss.ship.due_dates import months_after
from dss.ship.jobs import ROUTINE_DAYS
from dss.ship.periods import Period

MONTHS = 12
_FEWEST_LOGGED_DAYS = 30
_ONCE_DAYS = 1000
"""An interval by which a job comes only once in the coming months."""


@dataclass
class Planned:
    """Planned man-hours a year, in the long run."""

    known: float = 0.0
    assumed: float = 0.0
    routine: float = 0.0
    """The part of both that is the same in every month."""
    by_month: defaultdict[dt.date, float] = field(default_factory=lambda: defaultdict(float))
    """A month's first day -> the rest of the work that falls due in it. Late work is in the first."""

    def add(self, man_hours: float, is_assumed: bool) -> None:
        """Counts some man-hours a year."""
        if is_assumed:
            self.assumed += man_hours
        else:
            self.known += man_hours


def coming_months(on: dt.date) -> list[dt.date]:
    """The first days of this month and the eleven after it."""
    return [months_after(on.replace(day=1), ahead) for ahead in range(MONTHS)]


def _months_due(job: PlannedJob, days_between: float, on: dt.date) -> list[dt.date]:
    """The month of each time that a job falls due in the coming year."""
    if not job.due.due:
        return []
    first = max((job.due.due - on).days, 0)
    ahead = range(first, 31 * MONTHS, max(round(days_between), 1))
    return [(on + dt.timedelta(days)).replace(day=1) for days in ahead]


def _listed(sizer: Sizer, ship: ShipContext) -> Planned:
    """One unit's work by its job list. The jobs of one interval are sized together, as they are done."""
    unit = sizer.unit
    use = ship.equipment.uses[unit.key].hours
    a_job_of = {job.sheet: job for job in unit.jobs}
    sheets = {sheet for sheet, job in a_job_of.items() if ship.equipment.fleet.is_for_engineers(unit, job)}
    by_interval = defaultdict(list)
    for job in ship.jobs_of(unit.name):
        days = job.listed.days_between(use)
        if days and job.listed.sheet in sheets:
            by_interval[days].append(job)
    planned = Planned()
    for days, jobs in by_interval.items():
        for job, share in sizer.shares(jobs).items():
            planned.add(share.man_hours * 365 / days, share.is_assumed)
            if days <= ROUTINE_DAYS:
                planned.routine += share.man_hours * 365 / days
            else:
                for month in _months_due(job, days, ship.on):
                    planned.by_month[month] += share.man_hours
    return planned


def _logged(sizer: Sizer, period: Period, ship: ShipContext) -> Planned:
    """One unit's work by her history. Its overhauls stand in their months, if those are known."""
    planned = Planned()
    use = ship.equipment.uses[sizer.unit.key].hours
    coming = [each for each in ship.packages if each.unit == sizer.unit.name and each.main.is_whole_overhaul]
    for package in coming:
        for month in _months_due(package.main, package.main.listed.days_between(use) or _ONCE_DAYS, ship.on):
            planned.by_month[month] += package.effort.man_hours
    years = max(period.days, _FEWEST_LOGGED_DAYS) / 365
    for event in sizer.unit.events:
        is_planned = event.event in ("overhaul", "service", "inspection", "defect")
        if is_planned and event.date and period.holds(event.date.date()):
            took = event.man_hours or event.job_hours
            usual = sizer.usual.overhaul if event.event == "overhaul" else sizer.usual.inspection
            yearly = (took or usual.man_hours) / years
            planned.add(yearly, is_assumed=not took)
            is_dated = coming and event.event == "overhaul" and not event.part
            planned.routine += 0.0 if is_dated else yearly
    return planned


def planned_work(ship: ShipContext) -> Planned:
    """Her planned work: by each unit's job list, or by her history where that shows more."""
    fleet = ship.equipment.fleet
    history = fleet.history_periods.get(slug(ship.vessel))
    total = Planned()
    for packer in ship.packers.values():
        options = [_listed(packer.sizer, ship)]
        if history and fleet.is_for_engineers(packer.unit):
            options.append(_logged(packer.sizer, history, ship))
        most = max(options, key=lambda each: each.known + each.assumed)
        total.known += most.known
        total.assumed += most.assumed
        total.routine += most.routine
        for month, man_hours in most.by_month.items():
            total.by_month[month] += man_hours
    return total

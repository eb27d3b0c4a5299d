"""A unit's planned jobs, each with its due date and its traits, and what being late does to its risk."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import DueJob, jobs_of
from dss.ship.job_types import JobTypes, Traits
from dss.ship.jobs import Job
from dss.ship.unit_record import UnitRecord

DOUBLES_WHEN_LATE_BY = 0.2
"""Assumed: the share of its interval by which a late overhaul doubles its unit's failure rate."""
MOST_FOR_LATENESS = 4.0
FOR_A_DEFECT = 2.0
"""Assumed: what lateness at most, and an open defect, multiply a failure rate by."""
_HEAVY_MAN_HOURS = 8


@dataclass(frozen=True, eq=False)
class PlannedJob:
    """One row of a job list, with all that is known of it."""

    listed: Job
    due: DueJob
    traits: Traits
    is_whole_overhaul: bool

    @property
    def share_late(self) -> float:
        """How late it is, as a share of its interval. A job with no interval counts as one of a year."""
        due = self.due
        if not due.overdue:
            return 0.0
        if due.interval_hours and due.hours_left is not None and due.hours_left < 0:
            return -due.hours_left / due.interval_hours
        return (due.days_late or 0) / (due.interval_days or 365)

    @property
    def is_class_item(self) -> bool:
        """Whether it is a survey on class's own list, where the part's cell holds only class's code."""
        return self.listed.is_on_survey_list and "survey" in self.traits.works

    @property
    def is_heavy(self) -> bool:
        """Whether it renews the unit, or a part on which the unit's life hangs."""
        size = self.traits.size
        is_large = bool(size and size.rare and (size.man_hours or 0) >= _HEAVY_MAN_HOURS)
        return self.is_whole_overhaul or is_large or self.traits.importance == "life-limited"


def planned_jobs(unit: UnitRecord, equipment: Equipment, types: JobTypes, day: dt.date) -> list[PlannedJob]:
    """Those of a unit's jobs that apply."""
    naming = equipment.fleet.register.naming
    rows = zip(unit.jobs, jobs_of(unit, equipment, day), types.of_jobs(unit.jobs), strict=True)
    return [
        PlannedJob(job, due, traits, job.event == "overhaul" and naming.is_whole(job.part))
        for job, due, traits in rows
    ]


def rate_factor_for_lateness(jobs: Sequence[PlannedJob]) -> float:
    """What a unit's latest heavy job is assumed to multiply its failure rate by."""
    late = [job.share_late for job in jobs if job.due.overdue_when_listed and job.is_heavy]
    return min(1 + max(late, default=0.0) / DOUBLES_WHEN_LATE_BY, MOST_FOR_LATENESS)

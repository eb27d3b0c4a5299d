"""The man-hours of jobs that are done together: as logged, or else as the plugins' job types assume."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dss.analyses.planned_jobs import PlannedJob
from dss.model.events import Event
from dss.ship.practice import Norms
from dss.ship.routines import Effort, UsualEfforts, effort_of
from dss.ship.unit_record import UnitRecord

_MAN_HOURS_A_HAND = 4
"""A job takes on one more pair of hands for each so many man-hours, up to a team."""


class Share(NamedTuple):
    """One row's part of a package's man-hours."""

    man_hours: float
    is_assumed: bool


@dataclass(frozen=True)
class Sizer:
    """Sizes the work on one unit."""

    unit: UnitRecord
    usual: UsualEfforts
    """Its type's efforts."""
    norms: Norms

    @cached_property
    def _done_by_title(self) -> dict[str, list[Event]]:
        done = defaultdict(list)
        for event in self.unit.events:
            done[event.title].append(event)
        return done

    def _logged(self, job: PlannedJob) -> Effort | None:
        """What the job takes by her list or her history, if either says."""
        usual = self.usual.overhaul
        if not job.is_whole_overhaul:
            usual = effort_of(self._done_by_title.get(job.listed.title, []), self.usual.service)
        if job.listed.man_hours:
            return usual.of_size(job.listed.man_hours)
        return None if usual.hours_are_assumed else usual

    def _piece_of_work(self, job: PlannedJob) -> tuple[object, float]:
        """A key that is equal for the rows of one piece of work, and the man-hours of that piece."""
        size = job.traits.size
        if job.is_whole_overhaul and not (size and size.per_cylinder):
            return "whole", self.usual.overhaul.man_hours
        if not size or not size.man_hours:
            return job, self.usual.service.man_hours
        if not size.words:
            is_glance = job.traits.works == {"look"} and not size.rare
            return ("looks" if is_glance else job), size.man_hours
        if not size.per_cylinder:
            return (size.name, job.due.position), size.man_hours
        cylinders = 1 if job.due.position else self.norms["cylinders"]
        return (size.name, job.due.position), size.man_hours * cylinders

    def shares(self, jobs: Sequence[PlannedJob]) -> dict[PlannedJob, Share]:
        """Each row's man-hours, when all are done at once. Many rows may describe one piece of work."""
        shares = {}
        pieces = defaultdict(list)
        for job in jobs:
            logged = self._logged(job)
            if logged:
                shares[job] = Share(logged.man_hours, is_assumed=False)
            else:
                pieces[self._piece_of_work(job)].append(job)
        for (key, man_hours), rows in pieces.items():
            if key == "looks":  # one visit covers them, at a glance each
                man_hours = max(man_hours, len(rows) * self.norms["glance_man_hours"])
            shares |= dict.fromkeys(rows, Share(man_hours / len(rows), is_assumed=True))
        return shares

    def effort(self, jobs: Sequence[PlannedJob]) -> Effort:
        """What some rows take together."""
        whole = next((job for job in jobs if job.is_whole_overhaul), None)
        logged = self._logged(whole or jobs[0])
        if logged and (whole or len(jobs) == 1):
            return logged
        shares = self.shares(jobs)
        man_hours = sum(share.man_hours for share in shares.values())
        if whole and man_hours <= 2 * self.usual.overhaul.man_hours:
            # The overhaul covers the small jobs that go with it.
            return self.usual.overhaul
        hands = min(math.ceil(man_hours / _MAN_HOURS_A_HAND), self.norms["team"])
        is_assumed = any(share.is_assumed for share in shares.values())
        logged_rows = filter(None, map(self._logged, jobs))
        cost = tuple(money for each in logged_rows if not each.cost_is_assumed for money in each.cost)
        return Effort(man_hours, man_hours / hands, cost, is_assumed, cost_is_assumed=not cost)

"""Work packages: the jobs of one unit, or of one cylinder, that fall due together and are done at once."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dss.advice.package_titles import title_of
from dss.advice.sizing import Sizer
from dss.analyses.planned_jobs import PlannedJob
from dss.descriptions import IMPORTANCES, Importance, JobType
from dss.files import words
from dss.presentation.wording import rounded
from dss.ship.job_types import Traits, is_rare, likeness_of
from dss.ship.money import Money
from dss.ship.parts import Parts
from dss.ship.routines import Effort
from dss.ship.unit_record import UnitRecord

BY_RULE: tuple[Importance, ...] = ("life-limited", "statutory")
"""What is never traded against money."""
_TOGETHER = 0.03
"""Jobs fall due together if they do so within this share of the shorter interval."""
_LEAST_HOURS_APART = 24
_LEAST_DAYS_APART = 3
_ROUTINE_LAPSED_DAYS = 14
"""A daily or weekly job that is so late has lapsed, and not just been saved late."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Package:
    """One piece of work. Its due point is that of its main job."""

    vessel: str
    unit: str
    position: int | None
    """The cylinder, if it is one's alone."""
    title: str
    codes: list[str]
    importance: Importance
    overdue: bool
    hours_left: float | None
    """Negative if it is late, and None if it does not go by running hours."""
    days_left: int | None
    """The same for one that goes by the calendar."""
    due: dt.date
    due_from: dt.date
    due_to: dt.date
    """The range of `due`, by how her use has varied."""
    waiting_for_spares: bool
    remarks: list[str]
    man_hours: float
    order_by: dt.date | None
    """When its parts must be ordered, if it needs any."""
    jobs: Sequence[PlannedJob] = field(repr=False)
    """Its rows, the main one first."""
    work: str = field(repr=False)
    """Its title without the cylinder."""
    wording: str = field(repr=False)
    """The words of its main job without their numbers, which stay from one list to the next."""
    concern: JobType | None = field(repr=False)
    """The type of job that says why it matters."""
    effort: Effort = field(repr=False)
    is_overhaul: bool = field(repr=False)
    """Whether it opens its unit up for a team's day or more, and seldom."""

    @property
    def main(self) -> PlannedJob:
        """The row that stands for it."""
        return self.jobs[0]

    @property
    def is_late(self) -> bool:
        """Whether her list shows it as overdue. One that fell due after the list may have been done."""
        return self.main.due.overdue_when_listed

    @property
    def is_cosmetic(self) -> bool:
        """Whether it is only painting, paperwork or the like."""
        return self.importance == "routine" and all(job.traits.is_cosmetic for job in self.jobs)

    @property
    def reason(self) -> str:
        """Why it matters. A reason that holds for only a few of its rows names the first of them."""
        if not self.concern:
            return ""
        rows = [job.listed for job in self.jobs if job.traits.concern is self.concern]
        if self.importance == "life-limited" or 2 * len(rows) > len(self.jobs):
            return self.concern.reason
        return f"'{rows[0].part or rows[0].title}' is part of the work. {self.concern.reason}"

    @property
    def is_survey(self) -> bool:
        """Whether it is a surveyor's business."""
        return "survey" in self.main.traits.works


def _due_point(job: PlannedJob) -> tuple[bool, float]:
    """Whether running hours bring a job due, and the hours left or else the number of its due day."""
    due = job.due
    assert due.due
    if due.hours_left is not None and (not due.interval_days or due.hours_left < 0):
        return True, due.hours_left
    return False, due.due.toordinal()


def _are_together(main: PlannedJob, job: PlannedJob) -> bool:
    by_hours, point = _due_point(main)
    if by_hours:
        shorter = min(each.due.interval_hours or 0 for each in (main, job))
        tolerance = max(_TOGETHER * shorter, _LEAST_HOURS_APART)
    else:
        shorter = min(each.due.interval_days or 0 for each in (main, job))
        tolerance = max(_TOGETHER * shorter, _LEAST_DAYS_APART)
    return abs(_due_point(job)[1] - point) <= tolerance


def _by_due_point(jobs: Sequence[PlannedJob]) -> Iterator[list[PlannedJob]]:
    """Clusters jobs around the due points that have the most rows."""
    rows_at = Counter((_due_point(job), job.listed.interval) for job in jobs)

    def weight(job: PlannedJob) -> tuple[bool, int, bool]:
        return job.is_whole_overhaul, rows_at[_due_point(job), job.listed.interval], job.is_heavy

    left = sorted(jobs, key=weight, reverse=True)
    while left:
        main = left[0]
        yield [job for job in left if _are_together(main, job)]
        left = [job for job in left if not _are_together(main, job)]


def _keeps_apart(job: PlannedJob) -> tuple[object, ...]:
    """A key that differs for jobs which never share a package, as a survey or a sample is no opening-up."""
    concern = job.traits.concern
    errand = concern.name if concern and concern.ship_wide else ""
    return _due_point(job)[0], job.due.overdue, job.due.overdue_when_listed, errand


@dataclass(frozen=True)
class Packer:
    """Makes one unit's packages."""

    unit: UnitRecord
    sizer: Sizer
    usual_importance: Importance
    """That of a job of this unit, where no job type says otherwise."""
    stated: Mapping[str, Mapping[str, Any]]
    """The user's corrections and prices, by a job's likeness."""
    lead_days: float
    on: dt.date
    parts: Parts

    def likeness(self, job: PlannedJob) -> str:
        """A key that is equal for the same job on like units of any ship."""
        return likeness_of(job.listed, self.unit.type, self.parts)

    def _stated_of(self, job: PlannedJob) -> Mapping[str, Any]:
        return self.stated.get(self.likeness(job), {}) if self.stated else {}

    def stated_price(self, jobs: Sequence[PlannedJob]) -> list[Money]:
        """What the user has priced some rows at, as an amount for each currency."""
        amounts: dict[str, float] = defaultdict(float)
        for stated in (each for each in map(self._stated_of, jobs) if "price" in each):
            amounts[stated["currency"]] += stated["price"]
        return [Money(amount, currency) for currency, amount in amounts.items()]

    def importance_of(self, job: PlannedJob) -> Importance:
        """As the user has said, or else by its type, or else by its unit."""
        stated: Importance | None = self._stated_of(job).get("importance")
        if stated:
            return stated
        if job.traits.is_cosmetic:
            return "routine"
        return self.importance_by(job.traits)

    def importance_by(self, traits: Traits) -> Importance:
        """The importance of a job or a repair with these traits."""
        if traits.importance == "critical" and self.usual_importance in BY_RULE:
            return self.usual_importance  # safety equipment is no less statutory for being essential
        return traits.importance or self.usual_importance

    def _needs_planning(self, job: PlannedJob) -> bool:
        """Whether a job is in a package. Routines are not, until they are late."""
        due = job.due
        if not due.due or (due.is_routine and not due.overdue):
            return False
        if not due.is_daily_or_weekly:
            return True
        has_lapsed = ((due.listed_on or self.on) - due.due).days > _ROUTINE_LAPSED_DAYS
        return has_lapsed and self.importance_of(job) in BY_RULE

    def _by_cylinder(self, jobs: list[PlannedJob]) -> dict[int | None, list[PlannedJob]]:
        """Splits a cluster where a cylinder takes more than a team's day, and so is opened on its own."""
        a_day = self.sizer.norms["crew_overhaul_man_hours"]
        sizes = ((job.due.position, job.traits.size) for job in jobs)
        opened = {at for at, size in sizes if size and size.per_cylinder and (size.man_hours or 0) > a_day}
        by_cylinder = defaultdict(list)
        for job in jobs:
            by_cylinder[job.due.position if job.due.position in opened else None].append(job)
        return by_cylinder

    def package(self, jobs: Sequence[PlannedJob], position: int | None = None) -> Package:
        """The package of some rows, of which the first gives the due point."""
        due = jobs[0].due
        assert due.due
        importance = min(map(self.importance_of, jobs), key=IMPORTANCES.index)
        leading = [job for job in jobs if self.importance_of(job) == importance]
        concern = next(filter(None, (job.traits.concern for job in leading)), None)
        if concern and concern.importance not in (None, importance):
            concern = None  # the user has overruled it
        effort = self.sizer.effort(jobs)
        is_heavy = any(job.is_heavy for job in jobs)
        needs_parts = is_heavy or any(job.traits.needs_parts for job in jobs)
        is_opened = is_heavy or any("overhaul" in job.traits.works for job in jobs)
        is_large = effort.man_hours >= self.sizer.norms["crew_overhaul_man_hours"]
        is_overhaul = jobs[0].is_whole_overhaul or (is_opened and is_large and is_rare(jobs[0].listed))
        concerns = filter(None, (job.traits.concern for job in jobs))
        life_limit = next((each for each in concerns if each.importance == "life-limited"), None)
        # Overruled or not, a life limit names the work.
        work = title_of(jobs, life_limit or concern, is_overhaul, self.parts)
        position = position or self._sole_cylinder(jobs)
        texts = Counter(words(job.listed.remark) for job in jobs)
        remarks = [each for each in self.unit.remarks if texts[words(each.text)]]
        remarks.sort(key=lambda each: (not each.is_waiting, -texts[words(each.text)]))
        by_hours = _due_point(jobs[0])[0]
        return Package(
            vessel=self.unit.vessel,
            unit=self.unit.name,
            position=position,
            title=f"Cylinder {position}, {work}"
            if position and not self.parts.names_a_position(work)
            else work,
            codes=list(dict.fromkeys(job.due.code for job in jobs if job.due.code)),
            importance=importance,
            overdue=due.overdue,
            hours_left=due.hours_left,
            days_left=None if by_hours else (due.due - self.on).days,
            due=due.due,
            due_from=due.due_from or due.due,
            due_to=due.due_to or due.due,
            waiting_for_spares=any(each.is_waiting for each in remarks),
            remarks=[each.text for each in remarks],
            man_hours=rounded(effort.man_hours),
            order_by=due.due - dt.timedelta(self.lead_days) if needs_parts else None,
            jobs=jobs,
            work=work,
            wording=self.parts.without_numbers(jobs[0].listed.full_title),
            concern=concern,
            effort=effort,
            is_overhaul=is_overhaul,
        )

    def _sole_cylinder(self, jobs: Sequence[PlannedJob]) -> int | None:
        positions = {job.due.position for job in jobs}
        is_of_a_cylinder = any(job.traits.size and job.traits.size.per_cylinder for job in jobs)
        return positions.pop() if len(positions) == 1 and is_of_a_cylinder else None

    def packages(self, jobs: Sequence[PlannedJob]) -> Iterator[Package]:
        """Each of the unit's jobs that needs planning, once, when it is next due."""
        groups = defaultdict(list)
        for job in filter(self._needs_planning, jobs):
            groups[_keeps_apart(job)].append(job)
        for group in groups.values():
            for cluster in _by_due_point(group):
                for position, rows in self._by_cylinder(cluster).items():
                    yield self.package(rows, position)

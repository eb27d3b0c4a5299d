"""Shares a ship's work out among her port calls, within the stay, the hands and what can be spared."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import chain, count, pairwise

import numpy as np

from dss.advice.context import ShipContext
from dss.advice.deferral.assessment import pressing
from dss.advice.deferral.deficiencies import DeficiencyType, deficiency_of
from dss.advice.overhaul import intervals
from dss.advice.tasks import Origin, Task, overhaul_at, task_of
from dss.advice.work.ranking import AHEAD_DAYS
from dss.analyses.installed import Member
from dss.descriptions import OverhaulPolicy
from dss.errors import blaming
from dss.model.timeline import Call, Timeline
from dss.ship.particulars import Particulars
from dss.ship.practice import Norms

_DAYS_BEFORE_TARGET = 7
_LONG_JOB_HOURS = 4
"""Shorter jobs on one group can follow one another within a day."""


class Obstacle(StrEnum):
    """Why a task has no call."""

    SPARES = "spares"
    NO_SCHEDULE = "no schedule"
    BEYOND_SCHEDULE = "beyond schedule"
    NO_WORKSHOP = "no workshop"
    STAY = "stay"
    HANDS = "hands"
    RESERVE = "reserve"


@dataclass
class Stop:
    """One port call, and the work for it."""

    port: str
    date: dt.date
    hours: float
    has_workshop: bool
    crew_man_hours: float
    shore_man_hours: float
    is_next: bool = False
    tasks: list[Task] = field(default_factory=list)

    @property
    def man_hours(self) -> float:
        """The man-hours that the tasks placed here take from the engineers and the fitters."""
        return sum(task.engine_man_hours for task in self.tasks)


@dataclass(frozen=True)
class Unplaced:
    """A task that fits into no call, and why."""

    task: Task
    why: Obstacle


@dataclass(frozen=True)
class UnderWay:
    """A task for the crew at sea, and the day on which to start it."""

    task: Task
    start: dt.date
    leaves_no_reserve: bool
    """Whether it takes the last reserve, because another of its group is out of service."""
    end: dt.date
    """The first day after it."""
    is_large: bool
    """Whether it takes the crew's whole day."""

    def clashes_with(self, other: "UnderWay") -> bool:
        """Whether two long jobs overlap that need the same reserve, or each a whole day of the crew."""
        both = (self.task, other.task)
        overlap = self.start < other.end and other.start < self.end
        if not overlap or any(task.effort.hours < _LONG_JOB_HOURS for task in both):
            return False
        ours = self.task.member
        theirs = other.task.member
        share_reserve = (
            ours is not None
            and theirs is not None
            and bool(ours.group)
            and (ours.group == theirs.group and ours.system is theirs.system)
        )
        return (self.is_large and other.is_large) or (share_reserve and ours is not theirs)


@dataclass(frozen=True)
class WorkList:
    """A ship's tasks: by port, those to do under way, and those that fit nowhere."""

    on: dt.date
    stops: list[Stop]
    """Every call ahead, with work or without."""
    under_way: list[UnderWay]
    """The crew can do these at sea, on one unit of a group at a time."""
    unplaced: list[Unplaced]

    @property
    def until(self) -> dt.date:
        """The last day on which planned work may fall due and be in the list."""
        return self.on + dt.timedelta(AHEAD_DAYS)

    def stop_of(self, task: Task) -> Stop | None:
        """The call in which a task is placed, if it is."""
        return next((stop for stop in self.stops if any(task is each for each in stop.tasks)), None)

    def day_of(self, task: Task) -> dt.date:
        """When it is to be done. One that fits no call stands on its due date, or today if that is past."""
        stop = self.stop_of(task)
        if stop:
            return stop.date
        return next((each.start for each in self.under_way if each.task is task), max(task.due, self.on))

    @property
    def tasks(self) -> list[Task]:
        """All the tasks, wherever they are placed."""
        in_port = [task for stop in self.stops for task in stop.tasks]
        every = [*in_port, *(each.task for each in self.under_way), *(each.task for each in self.unplaced)]
        return sorted(every, key=lambda task: task.due)


def stop_for(
    port: str, date: dt.date, hours: float, has_workshop: bool, ship: Particulars, norms: Norms
) -> Stop:
    """A stay, with the hands that it has."""
    each_hand = min(hours, norms["port_hours_a_day"] * max(hours / 24, 1))
    return Stop(
        port=port,
        date=date,
        hours=hours,
        has_workshop=has_workshop,
        crew_man_hours=each_hand * (ship.engineers - norms["on_watch"]),
        shore_man_hours=each_hand * ship.shore_hands if has_workshop else 0.0,
    )


def _stop(call: Call, timeline: Timeline, ship: Particulars, norms: Norms, is_next: bool) -> Stop:
    arrives = max(call.arrives, 0)
    stop = stop_for(call.port, timeline.date(arrives), call.leaves - arrives, call.workshop, ship, norms)
    return replace(stop, is_next=is_next)


def _place_in_group(member: Member, name: str) -> str | None:
    """The member of its group that holds a component, which may be a set of several."""
    structure = member.system.structure
    if not member.group:
        return None
    return next((each for each in member.group.members if name in structure.under(each)), None)


def _stops_its_unit(task: Task) -> bool:
    """Whether a task is more than a sample, or a look that comes round as a routine."""
    jobs = task.package.jobs if task.package else ()
    is_light = [job.traits.works == {"sample"} or job.due.is_routine for job in jobs]
    return not (is_light and all(is_light))


class Planner:
    """Places tasks in calls, and keeps count of the units that are out."""

    def __init__(
        self, stops: list[Stop], tasks: Sequence[Task], norms: Norms, policy: OverhaulPolicy | None
    ) -> None:
        self.stops = stops
        self._norms = norms
        self._policy = policy
        self._back_on = {task.unit: dt.date.max for task in tasks if task.ends_outage}
        """The units that are out of service -> the last day on which each must be taken to be out."""

    def _out(self, member: Member, day: dt.date) -> list[str]:
        """The components of its system that are still out on a day."""
        out = [item for item in member.system.items if item.duty.out_until]
        units = {item.name: (item.written.unit or item.name) for item in out}
        return [name for name, unit in units.items() if self._back_on.get(unit, dt.date.max) >= day]

    def can_be_spared(self, member: Member | None, day: dt.date, beside: Sequence[Task] = ()) -> bool:
        """Whether its group still has enough, with those that are out and those that are worked on."""
        if not member or not member.group:
            return True
        out = self._out(member, day)
        if member.item.name in out:
            return True
        others = filter(None, (task.member for task in beside))
        worked_on = [other.item.name for other in others if other.system is member.system]
        stopped = {_place_in_group(member, name) for name in (member.item.name, *out, *worked_on)}
        return len(stopped - {None}) <= member.reserves

    def needs_port(self, task: Task) -> bool:
        """Whether the crew cannot do it under way."""
        member = task.member
        if task.is_minor:
            return False
        is_for_next_call = task.cannot_wait and not task.reason  # a protective device is mended at once
        if task.ends_outage or is_for_next_call or task.needs_surveyor:
            return True
        if task.is_overhaul and not self._is_for_the_crew(task):
            return True
        if not member or not member.serves or not _stops_its_unit(task):
            return False
        if member.is_for_safety and task.package and task.package.is_overhaul:
            return True  # nobody opens a steering gear under way
        return not (member.reserves and self.can_be_spared(member, task.due))

    def _is_for_the_crew(self, task: Task) -> bool:
        """A small overhaul of a unit with a reserve does not wait for a workshop that comes too late."""
        is_small = (
            not task.effort.hours_are_assumed
            and task.effort.man_hours <= self._norms["crew_overhaul_man_hours"]
        )
        is_in_time = any(stop.has_workshop and stop.date <= task.due for stop in self.stops)
        has_reserve = bool(task.member and task.member.reserves) and self.can_be_spared(task.member, task.due)
        return bool(self.stops) and is_small and has_reserve and not is_in_time

    def _day_by_policy(self, task: Task) -> dt.date:
        """The day of the workshop that her overhaul policy chooses, or else the task's due date."""
        if not (self._policy and task.is_overhaul and task.member):
            return task.due
        workshops = [stop.date for stop in self.stops if stop.has_workshop]
        use = task.member.hours_per_day
        for here, following in pairwise(workshops):
            hours_left = np.array([use * (task.due - here).days])
            with blaming(f"the overhaul policy '{self._policy.name}'"):
                is_chosen = self._policy.overhaul_now(hours_left, use * (following - here).days)[0]
            if is_chosen or here >= task.due or (following > task.due and not self._policy.may_wait):
                return here
        return workshops[-1] if workshops else task.due

    def _best_first(self, task: Task) -> list[Stop]:
        if task.cannot_wait:
            return self.stops
        latest = self._day_by_policy(task)
        in_time = [stop for stop in self.stops if stop.date <= latest]
        later = self.stops[len(in_time) :]
        if task.ends_outage:  # its target date allows for parts that have not come
            in_time = [stop for stop in in_time if (task.due - stop.date).days <= _DAYS_BEFORE_TARGET]
        return [*reversed(in_time), *later] or self.stops[::-1]

    def hindrance(self, task: Task, stop: Stop) -> Obstacle | None:
        """What keeps a task out of a call, beside the work that is there already."""
        any_workshop = any(each.has_workshop for each in self.stops)
        wants_workshop = task.ends_outage and any_workshop and not task.cannot_wait
        if (task.is_overhaul or wants_workshop) and not stop.has_workshop:
            return Obstacle.NO_WORKSHOP
        if task.effort.hours > stop.hours:
            return Obstacle.STAY
        if stop.man_hours + task.engine_man_hours > stop.crew_man_hours + stop.shore_man_hours:
            return Obstacle.HANDS
        return None if self.can_be_spared(task.member, stop.date, stop.tasks) else Obstacle.RESERVE

    def place(self, task: Task) -> Obstacle | None:
        """Puts a task at the last call that keeps it in time, or else at the first one after."""
        if not self.stops:
            return Obstacle.NO_SCHEDULE
        if task.due > self.stops[-1].date + dt.timedelta(30) and not task.cannot_wait:
            return Obstacle.BEYOND_SCHEDULE
        hindrances = []
        for stop in self._best_first(task):
            hindrance = self.hindrance(task, stop)
            if not hindrance:
                stop.tasks.append(task)
                if task.ends_outage:  # other work must not count on parts that may not have come
                    self._back_on[task.unit] = max(stop.date, task.due) if task.cannot_wait else stop.date
                return None
            hindrances.append(hindrance)
        return max(hindrances, key=list(Obstacle).index)

    def at_sea(self, task: Task, today: dt.date, booked: Sequence[UnderWay]) -> UnderWay:
        """Books a task on its due date, or else as little before it as will do, or else as soon after."""
        due = max(task.due, today)
        shifts = chain(range(0, (today - due).days - 1, -1), count(1))
        starts = (due + dt.timedelta(shift) for shift in shifts)
        lasts = dt.timedelta(math.ceil(task.effort.hours / self._norms["port_hours_a_day"]))
        is_large = task.effort.man_hours > self._norms["crew_overhaul_man_hours"]
        tries = (
            UnderWay(task, day, self._leaves_no_reserve(task, day), day + lasts, is_large) for day in starts
        )
        return next(each for each in tries if not any(map(each.clashes_with, booked)))

    def _leaves_no_reserve(self, task: Task, day: dt.date) -> bool:
        member = task.member
        if not member:
            return False
        out = {_place_in_group(member, name) for name in self._out(member, day)} - {None}
        own = _place_in_group(member, member.item.name)
        takes_the_last = bool(out) and own not in out and len(out) + 1 >= member.reserves
        return takes_the_last and task.effort.hours >= _LONG_JOB_HOURS


def _urgency(task: Task) -> tuple[list[bool], dt.date]:
    """The order of placing: repairs and what is late by rule, then the large jobs, which fit fewest calls."""
    is_repair = task.origin in (Origin.DEFECT, Origin.KEEPS_FAILING)
    first = (
        task.ends_outage,
        task.cannot_wait,
        task.is_ruled and task.is_overdue,
        is_repair,
        task.is_overhaul,
    )
    return [not each for each in first], task.due


def work_list(
    tasks: Sequence[Task],
    timeline: Timeline | None,
    ship: Particulars,
    norms: Norms,
    today: dt.date,
    policy: OverhaulPolicy | None = None,
) -> WorkList:
    """Places the tasks on the route, the most urgent first."""
    stops = []
    if timeline:
        ahead = [call for call in timeline.calls if call.arrives < timeline.end]
        stops = [_stop(call, timeline, ship, norms, is_next=call is ahead[0]) for call in ahead]
    planner = Planner(stops, tasks, norms, policy)
    under_way: list[UnderWay] = []
    unplaced = []
    for task in sorted(tasks, key=_urgency):
        if task.is_overdue and task.package and task.package.waiting_for_spares:
            unplaced.append(Unplaced(task, Obstacle.SPARES))
            continue
        if not planner.needs_port(task):
            long_jobs = [each for each in under_way if each.task.effort.hours >= _LONG_JOB_HOURS]
            under_way.append(planner.at_sea(task, today, long_jobs))
            continue
        why_not = planner.place(task)
        if why_not:
            unplaced.append(Unplaced(task, why_not))
    return WorkList(
        on=today,
        stops=stops,
        under_way=sorted(under_way, key=lambda each: each.start),
        unplaced=sorted(unplaced, key=lambda each: each.task.due),
    )


def _with_advised_intervals(ship: ShipContext) -> list[Task]:
    """Her tasks, with overhauls at any shorter interval that is advised. A longer one is not used."""
    tasks = list(ship.tasks)
    logged = ship.each_type(intervals.if_logged).advice
    for advice in (each for each in logged if each.verdict == intervals.Verdict.SHORTEN):
        for listed in [task for task in tasks if task.unit in advice.units and task.is_overhaul]:
            sooner = overhaul_at(advice.advised.hours, ship.packers[listed.unit], ship.equipment, ship.on)
            if sooner and not listed.is_overdue and sooner.due < listed.due:
                tasks[tasks.index(listed)] = replace(
                    task_of(sooner, listed.member),
                    origin=Origin.SHORTENED,
                    due=max(sooner.due, ship.on),
                    identity=listed.identity,
                    is_overdue=False,
                )
    return tasks


def of_ship(ship: ShipContext) -> WorkList:
    """A ship's work of the next six months, by port."""
    repairs = [
        each
        for each in ship.once(pressing)
        if each.deficiency.type in (DeficiencyType.OUT, DeficiencyType.DEFECT)
    ]
    too_risky = [each.deficiency for each in repairs if each.onward and each.is_too_much(each.onward[-1])]
    tasks = []
    for task in _with_advised_intervals(ship):
        if (task.due - ship.on).days <= AHEAD_DAYS or task.origin == Origin.DEFECT:
            tasks.append(
                replace(task, cannot_wait=True) if task.defect and deficiency_of(task) in too_risky else task
            )
    name = ship.particulars.overhaul_policy
    policy = ship.known.catalog.get(OverhaulPolicy, name) if name else None
    return work_list(tasks, ship.timeline, ship.particulars, ship.norms, ship.on, policy)

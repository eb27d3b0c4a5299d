"""How many hours a day each unit runs."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from statistics import median, mode

from dss.descriptions import HOURS_A_DAY
from dss.files import slug
from dss.model.counters import CounterStep
from dss.ship.counters import Reading
from dss.ship.fleet import Fleet
from dss.ship.unit_record import UnitKey, UnitRecord

_RECENT_DAYS = 380
"""What counts as recent: a year, and the half month by which a monthly reading may miss it."""
_FEWEST_RECENT_DAYS = 90
_FEWEST_JOB_DAYS = 20
_FEWEST_JOB_READINGS = 3
_LEAST_USE = 0.01
_BUSY_HOURS = 8.0
"""The usual hours a day from which a type shows whether its ship is at work."""
_IDLE_SHARE = 0.05


class Basis(StrEnum):
    """Where a unit's daily use comes from, the best first."""

    STATED = "stated"
    COUNTER = "from its counter"
    JOB_LIST = "from its job list"
    AGE = "from its counter over its age"
    BEFORE_LAY_UP = "assumed, as before she lay idle"
    SISTERS = "assumed, as its sister units"
    TYPE = "assumed, as usual for its type"
    CALENDAR = "assumed to age by the calendar"


@dataclass(frozen=True)
class DailyUse:
    """A unit's running hours a day."""

    hours: float
    basis: Basis

    @property
    def is_assumed(self) -> bool:
        """Whether it is neither stated nor taken from the unit's own recent running."""
        return self.basis in (Basis.BEFORE_LAY_UP, Basis.SISTERS, Basis.TYPE, Basis.CALENDAR)


def _bounded(hours_per_day: float) -> float:
    return min(max(hours_per_day, _LEAST_USE), HOURS_A_DAY)


def _use_between(readings: Sequence[Reading], fewest_days: float) -> float | None:
    """The daily use over some readings. A step that falls or outruns the clock is a new counter or a slip."""
    hours = 0.0
    days = 0.0
    for earlier, later in pairwise(readings):
        passed = (later.moment - earlier.moment) / dt.timedelta(days=1)
        step = CounterStep(later.hours - earlier.hours, passed)
        # A small slip is kept, as the next step makes up for it.
        if step.is_possible and not later.is_first_of_meter:
            hours += step.hours
            days += passed
    return _bounded(hours / days) if days >= fewest_days else None


def _recent_use(readings: Sequence[Reading]) -> float | None:
    if not readings:
        return None
    recent = [each for each in readings if (readings[-1].moment - each.moment).days <= _RECENT_DAYS]
    return _use_between(recent, _FEWEST_RECENT_DAYS) or _use_between(readings, 1)


def _uses_in_job_list(unit: UnitRecord) -> list[float]:
    """The daily use since each job's last day and hours. The many rows of one overhaul count once."""
    uses = {}
    for job in unit.listed_jobs:
        if job.counter is None or job.last_done_hours is None or not job.as_of or not job.last_done:
            continue
        days = (job.as_of - job.last_done).days
        step = CounterStep(job.counter - job.last_done_hours, days)
        if job.interval_hours and days >= _FEWEST_JOB_DAYS and not step.falls and not step.outruns_the_clock:
            uses[job.last_done, job.last_done_hours] = step.hours / days
    return list(uses.values())


def _over_its_age(unit: UnitRecord) -> float | None:
    """The daily use from its counter, over the days since it or else its ship was commissioned."""
    dates = [job.commissioned for job in unit.listed_jobs if job.commissioned]
    for start in (mode(dates) if dates else None, unit.built):
        if start and unit.readings:
            last = unit.readings[-1]
            days = (last.day - start).days
            if days >= _FEWEST_RECENT_DAYS and not CounterStep(last.hours, days).outruns_the_clock:
                return _bounded(last.hours / days)
    return None


def _from_one_list(unit: UnitRecord) -> DailyUse | None:
    """The median of a list's uses, since some are wrong. With few of them, the unit's age tells more."""
    listed = _uses_in_job_list(unit)
    by_age = _over_its_age(unit)
    if by_age and len(listed) < _FEWEST_JOB_READINGS:
        return DailyUse(by_age, Basis.AGE)
    return DailyUse(_bounded(median(listed)), Basis.JOB_LIST) if listed else None


def _own_use(unit: UnitRecord, fleet: Fleet) -> DailyUse | None:
    stated = fleet.register.stated_use(unit.vessel, unit.name)
    if stated:
        return DailyUse(stated, Basis.STATED)
    readings = unit.readings
    counted = _recent_use(readings)
    # A few weeks show only which pump was on duty, or that she lay in port.
    is_brief = bool(counted) and (readings[-1].moment - readings[0].moment).days < _FEWEST_RECENT_DAYS
    listed = _from_one_list(unit) if is_brief or not counted else None
    if listed:
        return listed
    if counted:
        return DailyUse(counted, Basis.COUNTER)
    with_import = next((event.hours_per_day for event in reversed(unit.events) if event.hours_per_day), None)
    return DailyUse(with_import, Basis.STATED) if with_import else None


def _assumed_use(unit: UnitRecord, sisters: Iterable[tuple[UnitRecord, float]], fleet: Fleet) -> DailyUse:
    sisters = list(sisters)
    aboard = [hours for sister, hours in sisters if sister.vessel == unit.vessel]
    if sisters:
        return DailyUse(median(aboard or [hours for _, hours in sisters]), Basis.SISTERS)
    naming = fleet.register.naming
    kind = naming.component_type(unit.type) or naming.component_type(unit.name)
    if kind and kind.hours_per_day:
        return DailyUse(kind.hours_per_day, Basis.TYPE)
    return DailyUse(HOURS_A_DAY, Basis.CALENDAR)


def _laid_up(fleet: Fleet, uses: Mapping[UnitKey, DailyUse]) -> set[str]:
    """The vessels on which most of the types that usually run have hardly run of late."""
    shares: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for key, use in uses.items():
        kind = fleet.register.naming.component_type(fleet.units[key].type)
        if kind and (kind.hours_per_day or 0) >= _BUSY_HOURS and use.basis != Basis.STATED:
            shares[key.vessel][kind.name] += use.hours / (kind.hours_per_day or 1)
    return {vessel for vessel, by_type in shares.items() if median(by_type.values()) < _IDLE_SHARE}


def _before_lay_up(unit: UnitRecord) -> DailyUse | None:
    """The daily use in the year before its counter stopped, since advice is for a ship that sails."""
    readings = list(unit.readings)
    while len(readings) > 1 and readings[-1].hours - readings[-2].hours < HOURS_A_DAY:
        readings.pop()
    use = _recent_use(readings)
    return DailyUse(use, Basis.BEFORE_LAY_UP) if use else None


def daily_uses(fleet: Fleet) -> dict[UnitKey, DailyUse]:
    """Every unit's daily use: from its own counter, else its sisters', else its type's usual duty."""
    own_uses = {key: _own_use(unit, fleet) for key, unit in fleet.units.items()}
    recent = {key: use for key, use in own_uses.items() if use}
    laid_up = _laid_up(fleet, recent)
    uses = {}
    known: dict[str, list[tuple[UnitRecord, float]]] = defaultdict(list)
    for key, use in recent.items():
        unit = fleet.units[key]
        own = _before_lay_up(unit) if key.vessel in laid_up and use.basis != Basis.STATED else use
        if own:
            uses[key] = own
            known[slug(unit.type)].append((unit, own.hours))
    for key, unit in fleet.units.items():
        if key not in uses:
            uses[key] = _assumed_use(unit, known[slug(unit.type)], fleet)
    return uses

"""The equipment register as it stands on a day: each unit's type, counter, age and daily use."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dss.fitting.history import history_of
from dss.model.evidence import UnitAge
from dss.ship.checking import checked
from dss.ship.classes import UnitClass
from dss.ship.fleet import Fleet
from dss.ship.unit_record import UnitKey, UnitRecord
from dss.ship.usage import Basis, DailyUse, daily_uses

_LONGEST_GAP_DAYS = 3650


@dataclass(frozen=True)
class Unit:
    """A line of the register."""

    vessel: str
    unit: str
    type: str
    class_: UnitClass
    code: str
    hours: float | None
    """The hour counter, as last read."""
    read_on: dt.date | None
    age_hours: float | None
    """Running hours since it was last overhauled or new, at its last record."""
    age_is_assumed: bool
    hours_per_day: float
    use_is_assumed: bool
    use_from: Basis
    failures: int
    """The number of its failures in the whole log."""
    has_history: bool
    also_called: list[str]


@dataclass(frozen=True)
class Counter:
    """A unit's hour counter, and the day on which it was read if that is known."""

    hours: float
    read_on: dt.date | None


def in_natural_order(name: str) -> list[str]:
    """A sort key that puts No.2 before No.10."""
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())]


def last_counter(unit: UnitRecord) -> Counter | None:
    """The latest reading that any of its files has."""
    readings = unit.readings
    undated = [event.hours for event in unit.events if event.hours is not None and not event.date]
    undated += [job.counter for job in unit.listed_jobs if job.counter is not None and not job.as_of]
    if undated and (not readings or max(undated) > readings[-1].hours):
        return Counter(max(undated), None)
    return Counter(readings[-1].hours, readings[-1].moment.date()) if readings else None


def _known_on(unit: UnitRecord) -> dt.date | None:
    """The day of its last counter, or else of its job list."""
    counter = last_counter(unit)
    if counter and counter.read_on:
        return counter.read_on
    return max((job.as_of for job in unit.listed_jobs if job.as_of), default=None)


class Equipment:
    """The one place where a unit's daily use and age are worked out."""

    def __init__(self, fleet: Fleet) -> None:
        """Checks the fleet's records, since everything that asks about a unit comes here."""
        self.fleet = checked(fleet)

    @cached_property
    def uses(self) -> Mapping[UnitKey, DailyUse]:
        """Each unit's running hours a day."""
        return daily_uses(self.fleet)

    @cached_property
    def log_ends(self) -> dict[str, dt.datetime]:
        """A vessel's slug -> her last logged day."""
        periods = self.fleet.logged_periods
        return {vessel: dt.datetime.combine(period.end, dt.time()) for vessel, period in periods.items()}

    def age(self, unit: UnitRecord, part: str = "") -> UnitAge | None:
        """A unit's age from its history, or from its job list if that shows a later overhaul."""
        logged = None
        if unit.events:
            logged = next(iter(history_of(unit.events, part, None, self.log_ends, self.uses).ages.values()))
            logged = self._brought_forward(logged, unit)
        listed = None if part else self.age_in_job_list(unit)
        if not listed or listed.since_overhaul is None:
            return logged
        if logged and logged.since_overhaul is not None and logged.since_overhaul <= listed.since_overhaul:
            return logged
        if logged and logged.since_renewal is not None and logged.since_renewal < listed.since_overhaul:
            return UnitAge(logged.since_renewal, listed.since_overhaul, logged.total, logged.as_of, unit.type)
        return listed

    def hours_since_last_record(self, unit: UnitRecord) -> float:
        """What a job list with no date shows on the counter, beyond the history's last reading."""
        counter = last_counter(unit)
        logged = [event.hours for event in unit.events if event.hours is not None]
        if not counter or counter.read_on or not logged:
            return 0.0
        return max(counter.hours - max(logged), 0.0)

    def _brought_forward(self, age: UnitAge, unit: UnitRecord) -> UnitAge:
        more = self.hours_since_last_record(unit)
        if not more:
            return age
        days = dt.timedelta(min(more / self.uses[unit.key].hours, _LONGEST_GAP_DAYS))
        return UnitAge(
            since_renewal=None if age.since_renewal is None else age.since_renewal + more,
            since_overhaul=None if age.since_overhaul is None else age.since_overhaul + more,
            total=None if age.total is None else age.total + more,
            as_of=age.as_of and min(age.as_of + days, dt.date.today()),
            type=age.type,
        )

    def hours_since(self, unit: UnitRecord, day: dt.date | None, hours: float | None) -> float | None:
        """A unit's running from a job's hours, or else from its day, up to its last counter or list."""
        counter = last_counter(unit)
        if counter and hours is not None and hours <= counter.hours:
            return counter.hours - hours
        known_on = _known_on(unit)
        if not (day and known_on and day <= known_on):
            return None
        read_on = [each.moment.toordinal() for each in unit.readings]
        if counter and read_on and read_on[0] <= day.toordinal() <= read_on[-1]:
            return counter.hours - float(
                np.interp(day.toordinal(), read_on, [each.hours for each in unit.readings])
            )
        return (known_on - day).days * self.uses[unit.key].hours

    def age_in_job_list(self, unit: UnitRecord) -> UnitAge | None:
        """A unit's age by the last overhaul that its job list shows, if any."""
        overhauls = [job for job in unit.jobs if job.event == "overhaul"]
        since = [self.hours_since(unit, job.last_done, job.last_done_hours) for job in overhauls]
        age = min((hours for hours in since if hours is not None), default=None)
        if age is None:
            return None
        counter = last_counter(unit)
        return UnitAge(age, age, counter.hours if counter else None, _known_on(unit), unit.type)

    def line(self, unit: UnitRecord) -> Unit:
        """The unit's row of the register."""
        counter = last_counter(unit)
        age = self.age(unit)
        use = self.uses[unit.key]
        spellings = set(self.fleet.register.names_of(unit.vessel, unit.name))
        return Unit(
            vessel=unit.vessel,
            unit=unit.name,
            type=unit.type,
            class_=self.fleet.class_of(unit),
            code=unit.code,
            hours=counter.hours if counter else None,
            read_on=counter.read_on if counter else None,
            age_hours=round(age.since_overhaul) if age and age.since_overhaul is not None else None,
            age_is_assumed=counter is None,
            hours_per_day=round(use.hours, 2),
            use_is_assumed=use.is_assumed,
            use_from=use.basis,
            failures=len(unit.breakdowns),
            has_history=self.fleet.has_history(unit.vessel),
            also_called=sorted(name for name in spellings if name.casefold() != unit.name.casefold()),
        )

    def units(self, vessel: str | None = None) -> list[UnitRecord]:
        """The units of one vessel or of all, by vessel, type and name."""
        units = self.fleet.units.values() if vessel is None else self.fleet.aboard(vessel)
        return sorted(
            units,
            key=lambda unit: (unit.vessel.casefold(), unit.type.casefold(), in_natural_order(unit.name)),
        )

    def register(self, vessel: str | None = None) -> list[Unit]:
        """A row for each unit, of one vessel or of all."""
        return [self.line(unit) for unit in self.units(vessel)]

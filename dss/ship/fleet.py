"""All that a fleet's files say, unit by unit."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from dss.errors import InputError, suggest
from dss.files import slug
from dss.model.events import Event
from dss.ship.classes import UnitClass, class_by_name
from dss.ship.defects import Defect, DefectState
from dss.ship.editions import StandingEdition
from dss.ship.jobs import Job
from dss.ship.periods import Period, filled_part
from dss.ship.queries import SheetPlace
from dss.ship.register import Register
from dss.ship.severity import is_corrective
from dss.ship.unit_record import UnitKey, UnitRecord

_ONE_RUN = dt.timedelta(20)


def _finder(units: dict[UnitKey, UnitRecord]) -> Callable[[str, str], UnitRecord]:
    """Finds a vessel's unit by name, and adds it if it is new. Each spelling is looked up only once."""
    return cache(lambda vessel, name: units.setdefault(UnitKey.of(vessel, name), UnitRecord(vessel, name)))


@dataclass(frozen=True)
class Fleet:
    """Every unit of every vessel, each with all that the files say of it."""

    register: Register
    units: Mapping[UnitKey, UnitRecord]
    with_history: frozenset[str]
    """The slugs of the vessels whose failures are logged. Of the others, no failure means no knowledge."""
    sheets: Mapping[int, SheetPlace] = field(default_factory=dict)
    editions: Sequence[StandingEdition] = ()
    """Those from which its jobs come."""

    @classmethod
    def of(
        cls,
        register: Register,
        events: Iterable[Event],
        defects: Iterable[Defect],
        with_history: Iterable[str],
        sheets: Mapping[int, SheetPlace] | None = None,
    ) -> "Fleet":
        """Sorts the records and defects by unit. `with_jobs` adds the jobs, and the types of the rest."""
        units: dict[UnitKey, UnitRecord] = {}
        record_of = _finder(units)
        for event in events:
            unit = record_of(event.vessel, event.unit)
            unit.events.append(event)
            unit.type = event.type
        for defect in defects:
            state = register.defect_states(defect.vessel, defect.unit).get(defect.key)
            record_of(defect.vessel, defect.unit).listed_defects.append(defect.as_stated(state))
        return cls(register, units, frozenset(map(slug, with_history)), sheets or {})

    def with_jobs(self, jobs: Iterable[Job], editions: Sequence[StandingEdition]) -> "Fleet":
        """With the jobs of some editions in place of its own."""
        units = {key: replace(unit, listed_jobs=[]) for key, unit in self.units.items()}
        record_of = _finder(units)
        for job in jobs:
            record_of(job.vessel, job.unit).listed_jobs.append(job)
        for placement in self.register.placements():
            known = units.get(UnitKey.of(placement.vessel, placement.unit))
            if known and not known.type:
                known.type = placement.chosen_type or placement.usual_type
        return replace(self, units=units, editions=editions)

    def until(self, day: dt.date) -> "Fleet":
        """Without the records of later days."""
        end = dt.datetime.combine(day, dt.time.max)
        units = dict(self.units)
        for key, unit in self.units.items():
            kept = [event for event in unit.events if event.date is None or event.date <= end]
            if len(kept) < len(unit.events):
                units[key] = replace(unit, events=kept)
        is_whole = all(unit is self.units[key] for key, unit in units.items())
        return self if is_whole else replace(self, units=units)

    @cached_property
    def last_recorded(self) -> dt.date:
        """The date of the latest record, list or defect."""
        days: list[dt.date | None] = [period.end for period in self.logged_periods.values()]
        days += [each.edition.placed_on for each in self.editions]
        for unit in self.units.values():
            days += [defect.raised for defect in unit.listed_defects]
        return max(filter(None, days), default=dt.date.min)

    def known_on(self, day: dt.date) -> "Fleet":
        """Only what had been recorded by a day: no later record, list, defect or unit."""
        units = {}
        for key, unit in self.until(day).units.items():
            jobs = [job for job in unit.listed_jobs if (job.as_of or job.last_done or day) <= day]
            defects = [defect for defect in unit.listed_defects if (defect.raised or day) <= day]
            if unit.events or jobs or defects:
                units[key] = replace(unit, listed_jobs=jobs, listed_defects=defects)
        return replace(self, units=units)

    @cached_property
    def _by_vessel(self) -> dict[str, list[UnitRecord]]:
        by_vessel = defaultdict(list)
        for key, unit in self.units.items():
            by_vessel[key.vessel].append(unit)
        return by_vessel

    @property
    def vessels(self) -> list[str]:
        """Records with no vessel come under an empty name."""
        return sorted((units[0].vessel for units in self._by_vessel.values()), key=str.casefold)

    def aboard(self, vessel: str) -> Sequence[UnitRecord]:
        """A vessel's units."""
        return self._by_vessel.get(slug(vessel), [])

    def is_minor(self, unit: UnitRecord, defect: Defect) -> bool:
        """Whether a defect cannot stop its unit: as the user has said, or else by its words."""
        state = self.register.defect_states(unit.vessel, unit.name).get(defect.key)
        if state:
            return state == DefectState.MINOR
        is_grave = defect.out_of_service or defect.is_urgent or self.class_of(unit) == UnitClass.SAFETY
        return not is_grave and self.register.naming.titles.is_cosmetic_defect(defect.description, unit.name)

    def class_of(self, unit: UnitRecord) -> UnitClass:
        """As the user has said, or by its name or type. Failing that, what has records is a machine."""
        stated = self.register.stated_class(unit.vessel, unit.name)
        if stated:
            return UnitClass(stated)
        naming = self.register.naming
        by_name = class_by_name(unit.name, naming) or class_by_name(unit.type, naming)
        runs = bool(unit.events) or any(job.interval_hours for job in unit.listed_jobs)
        return by_name or (UnitClass.MACHINE if runs else UnitClass.OUTFIT)

    def is_for_engineers(self, unit: UnitRecord, job: Job | None = None) -> bool:
        """Whether it is the engine department's work: by the name of its list's file, or else by the unit."""
        naming = self.register.naming
        place = self.sheets.get(job.sheet) if job else None
        file = naming.lists.plain(place.file) if place else ""
        is_engine, is_deck = (
            bool(naming.lists[name].found_in(file)) for name in ("engine-list", "deck-list")
        )
        if is_engine != is_deck:
            return is_engine
        if naming.lists["deck-unit"].found_in(naming.spelt_out(unit.name)):
            return False
        return self.class_of(unit) == UnitClass.MACHINE or naming.component_type(unit.name) is not None

    def listed_on(self, vessel: str) -> dt.date | None:
        """The date of her newest job list."""
        hers = [each.edition for each in self.editions if each.edition.vessel == vessel]
        return max((each.day for each in hers if each.day and each.is_job_list), default=None)

    def has_history(self, vessel: str) -> bool:
        """Whether her failures would have been imported, had there been any."""
        return slug(vessel) in self.with_history

    def vessel_named(self, name: str) -> str:
        """The register's spelling of a vessel that must be known."""
        aboard = self.aboard(name) or self.aboard(self.register.vessel_named(name) or name)
        if not aboard:
            raise InputError(f"there is no vessel '{name}'. {suggest(name, filter(None, self.vessels))}")
        return aboard[0].vessel

    def find(self, vessel: str, unit: str) -> UnitRecord | None:
        """A unit by any of its spellings."""
        as_given = self.units.get(UnitKey.of(vessel, unit))
        if as_given:
            return as_given
        name = self.register.unit_named(vessel, unit) or unit
        return self.units.get(UnitKey.of(self.register.vessel_named(vessel) or vessel, name))

    @cached_property
    def logged_periods(self) -> dict[str, Period]:
        """A vessel's slug -> her first and last dated records. A mistyped year in the future is ignored."""
        tomorrow = dt.datetime.now() + dt.timedelta(1)
        periods = {}
        for vessel, units in self._by_vessel.items():
            dates = {event.date for unit in units for event in unit.events}
            sound = [date for date in dates if date and date < tomorrow]
            if sound:
                periods[vessel] = Period(min(sound).date(), max(sound).date())
        return periods

    @cached_property
    def history_periods(self) -> dict[str, Period]:
        """As `logged_periods`, but without counters read long before her first job or after her last."""
        periods = {}
        for vessel in sorted(self.with_history & self.logged_periods.keys()):
            dates = {e.date for unit in self._by_vessel[vessel] for e in unit.events if e.event != "reading"}
            periods[vessel] = filled_part(
                [date.date() for date in dates if date], self.logged_periods[vessel]
            )
        return periods

    @cached_property
    def failure_periods(self) -> dict[str, Period]:
        """As `history_periods`, but only the time in which failures were logged, if plainly shorter."""
        days = {
            vessel: [day for unit in self._by_vessel[vessel] for day in _separate_failures(unit)]
            for vessel in self.history_periods
        }
        in_fleet = [day for listed in days.values() for day in listed]
        periods = {}
        for vessel, whole in self.history_periods.items():
            own = filled_part(days[vessel], whole)
            shared = filled_part(in_fleet, whole)  # one ship may have too few failures to show it
            start = max(own.start, shared.start)
            end = max(min(own.end, shared.end), start)  # never before the start, should the two not overlap
            is_new = any(e.event == "installed" for unit in self._by_vessel[vessel] for e in unit.events)
            if is_new:  # new machinery may well run long before its first failure
                start = whole.start
            periods[vessel] = Period(start, end)
        return periods

    def while_failures_were_logged(self, events: list[Event]) -> list[Event]:
        """Without the time in which a vessel logged other work but no failures."""
        periods = self.failure_periods
        short = {
            vessel: periods[vessel] for vessel in periods if periods[vessel] != self.logged_periods[vessel]
        }
        if not short:
            return events
        kept = []
        for event in events:
            period = short.get(slug(event.vessel))
            if not period or not event.date or period.holds(event.date.date()):
                kept.append(event)
        return kept

    def silent_units(self, vessel: str) -> list[UnitRecord]:
        """Her units that are taken as retired, though no record says so."""
        return [unit for unit in self.aboard(vessel) if unit.last_heard]

    def gaps_in_failures(self, only: Collection[str] | None = None) -> list[str]:
        """A warning for each vessel whose failures were logged over a shorter time than the rest."""
        warnings = []
        for vessel, failures in self.failure_periods.items():
            whole = self.logged_periods[vessel]
            if failures != whole and (only is None or vessel in only):
                name = self._by_vessel[vessel][0].vessel or "The vessel"
                warnings.append(
                    f"{name}'s failures seem to be logged only from {failures.start} to {failures.end}, "
                    f"a shorter time than her other records ({whole.start} to {whole.end}). "
                    "That would look like a trend, so the estimate and the trend use the shorter time. "
                    "Import the missing failures if they exist."
                )
        return warnings


def _separate_failures(unit: UnitRecord) -> list[dt.date]:
    """The days of its corrective jobs, with a run of them counted once, since they have one cause.

    A unit that is never long without one counts again after each such stretch.
    """
    days: list[dt.date] = []
    for day in sorted(event.date.date() for event in unit.events if event.date and is_corrective(event)):
        if not days or day - days[-1] > _ONE_RUN:
            days.append(day)
    return days

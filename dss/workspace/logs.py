"""The stored records, and what the fits and models look up in them."""

import datetime as dt
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from statistics import median
from typing import TYPE_CHECKING

from dss.analyses.equipment import Equipment
from dss.analyses.planned_jobs import FOR_A_DEFECT, PlannedJob, planned_jobs, rate_factor_for_lateness
from dss.descriptions import ComponentType, Practice
from dss.files import slug
from dss.fitting.history import History, history_of
from dss.fitting.unit_clock import Observation
from dss.model.duty import UnitUsage
from dss.model.estimated import Estimated, UnitReference
from dss.model.events import Event
from dss.model.evidence import AcceptedFit, Subject, UnitAge
from dss.registry import Catalog
from dss.ship.classes import UnitClass
from dss.ship.editions import DoneJob
from dss.ship.job_types import JobTypes
from dss.ship.names import Naming
from dss.ship.proposal import Proposer
from dss.ship.queries import Query
from dss.ship.testing import Testing, test_jobs, testing_of, tests_that_name
from dss.ship.unit_record import UnitKey, UnitRecord
from dss.store import job_lists
from dss.store.database import Store
from dss.workspace.cache import Cache
from dss.workspace.stored_fleet import StoredFleet

if TYPE_CHECKING:
    from dss.analyses.estimates import Estimates
    from dss.fitting.delay_time import InspectionRecord

_FEWEST_FINDS = 3
_FEWEST_OVERHAULS = 4
_DAYS_KEPT = 3


@dataclass(eq=False)
class Logs:
    """The records at one revision of the store. They are read only if something needs them."""

    store: Store
    catalog: Catalog
    naming: Naming
    cache: Cache
    revision: str
    types: list[str]
    listed_types: list[str]
    """The register's types, some of which may have no record."""
    until: dt.date | None = None
    """The day after which nothing is known, if they are part of `whole`."""
    whole: "Logs | None" = None

    def __post_init__(self) -> None:
        self.types = list({slug(name): name for name in self.types}.values())
        self._histories: dict[object, History] = {}
        self._testing: dict[UnitKey, Testing | None] = {}
        self._planned: dict[tuple[UnitKey, dt.date], list[PlannedJob]] = {}
        self._done: dict[tuple[str, str], list[Event]] = {}
        # These hold a whole fleet each, so only the days that were last asked for are kept.
        self.equipment_on = lru_cache(_DAYS_KEPT)(self._equipment_on)
        self.queries_on = lru_cache(_DAYS_KEPT)(self._queries_on)
        self._test_jobs = cache(lambda vessel: test_jobs(self.equipment.fleet.aboard(vessel), self.naming))
        self._earlier = lru_cache(_DAYS_KEPT)(lambda day: replace(self, until=day, whole=self))

    @property
    def cache_key(self) -> object:
        """What tells these records from all others."""
        return (self.revision, self.until)

    @cached_property
    def stored(self) -> StoredFleet:
        """The records and the editions of the lists, before they are checked."""
        if self.whole and self.until:
            return self.whole.stored.known_on(self.until)
        return StoredFleet.read(self.store.reading, self.naming)

    @cached_property
    def equipment(self) -> Equipment:
        """Every unit with its records, jobs and defects."""
        return Equipment(self.stored.on(None))

    @cached_property
    def estimates(self) -> "Estimates":
        """Each type's failure model, as the whole log has it."""
        from dss.analyses.estimates import Estimates

        return Estimates(self.equipment, self.catalog, self._signed_off)

    def _signed_off(self, unit: UnitRecord) -> list[DoneJob]:
        """What any edition of a unit's job list has shown as done."""
        return self._signed_off_by_unit.get(unit.key, []) if unit.listed_jobs else []

    @cached_property
    def _signed_off_by_unit(self) -> dict[UnitKey, list[DoneJob]]:
        by_unit = defaultdict(list)
        for job in self.stored.signed_off(dt.date.min, self.until or self.last_recorded(), None):
            by_unit[UnitKey.of(job.vessel, job.unit)].append(job)
        return by_unit

    @cached_property
    def proposer(self) -> Proposer:
        """Turns a ship's units into systems."""
        return Proposer(self.catalog, self.equipment.fleet)

    @cached_property
    def job_types(self) -> JobTypes:
        """Recognises the kinds of job that the plugins describe."""
        practices = self.catalog.every(Practice)
        return JobTypes([job_type for each in practices for job_type in each.job_types], self.naming)

    def planned_jobs(self, unit: UnitRecord, day: dt.date) -> list[PlannedJob]:
        """A unit's jobs as they stand on a day."""
        if (unit.key, day) not in self._planned:
            self._planned[unit.key, day] = planned_jobs(unit, self.equipment, self.job_types, day)
        return self._planned[unit.key, day]

    def described(self, kind: str) -> ComponentType | None:
        """The plugins' description of a type, if they have one."""
        return self.catalog.find(ComponentType, kind) or self.naming.component_type(kind)

    def has_failure_rate(self, unit: UnitRecord) -> bool:
        """Whether anything tells how often it fails: a log of its lives, or a known type of machinery."""
        if unit.breakdowns or self.jobs_done(unit.type, "failure"):
            return True
        is_machinery = self.equipment.fleet.class_of(unit) in (UnitClass.MACHINE, UnitClass.SAFETY)
        # Running from one overhaul to the next without a failure is logged evidence too.
        is_proven = (
            sum(bool(each.hours) for each in self.jobs_done(unit.type, "overhaul")) >= _FEWEST_OVERHAULS
        )
        return is_machinery and (is_proven or self.described(unit.type) is not None)

    def last_recorded(self) -> dt.date:
        """The date of the latest record, list or defect."""
        return self.equipment.fleet.last_recorded

    def late_in_editions(self) -> dict[tuple[str, int], dict[int, list[int]]]:
        """The jobs that each edition of each vessel showed as late."""
        with self.store.reading() as db:
            return job_lists.late_in_editions(db)

    def vessels(self) -> list[str]:
        """The names of the vessels."""
        return self.equipment.fleet.vessels

    def known_on(self, day: dt.date) -> "Logs":
        """The records without those of later days."""
        if day >= (self.until or self.cache.persist("", self.last_recorded)):
            return self
        return (self.whole or self)._earlier(day)

    def estimate_for(self, subject: Subject, whose: UnitReference) -> Estimated | None:
        """The estimate of a type on a vessel, and of one unit if it is in the register with that type."""
        from dss.analyses.estimates import Terms
        from dss.analyses.for_models import estimated, with_parts

        kind = self.type_named(subject.type)
        if subject.part and slug(subject.part) not in map(slug, self.names("part", subject.type)):
            return None  # a part that is never named has not been shown to be sound
        terms = Terms.of(subject.part, whose.options)
        estimate = self.estimates.of_type(kind, terms) if kind else None
        if not estimate:
            return None
        unit = self._find(subject.vessel, whose.unit) if whose.unit else None
        if unit and unit.key in estimate.latest:
            whole = estimated(estimate, estimate.of_unit(unit.key), self.catalog)
            has_parts = terms == Terms() and self.estimates.parts_of(unit).records.with_own_life
            return with_parts(whole, self.estimates.series(unit)) if has_parts else whole
        logged = self.equipment.age(unit) if unit else None
        age = logged.since_renewal if logged and logged.since_renewal is not None else whose.age_hours
        vessel = self.equipment.fleet.register.vessel_named(subject.vessel) or subject.vessel
        return estimated(estimate, estimate.of_any(vessel, whose.label, age), self.catalog)

    def failures_since(self, fit: AcceptedFit) -> int:
        """The failures since a fit, as it counts them: most families use only lives of known age."""
        from dss.fitting.lives import digest, lives_for

        if "life_table" in fit.options or not self.events(fit.subject.type, fit.subject.vessel):
            return 0
        lives = lives_for(fit.subject, self.history(fit.subject, Observation.of(fit.options)))
        if digest(lives) == fit.data_digest:
            return 0
        uses_all = fit.minimal_repair or fit.life(self.catalog).family.role == "constant-rate"
        return (lives if uses_all else lives.of_known_age()).failures - fit.failures

    def _equipment_on(self, day: dt.date) -> Equipment:
        """The fleet's units as they stood on a day."""
        return self.equipment if self.stored.has_nothing_after(day) else Equipment(self.stored.on(day))

    def _queries_on(self, day: dt.date) -> list[Query]:
        """What could not be right in the files, as they stood on a day."""
        return self.stored.queries(self.equipment_on(day))

    @cached_property
    def _events(self) -> dict[str, dict[str, list[Event]]]:
        """Type -> vessel -> events. A vessel with counters but no history would seem never to fail."""
        fleet = self.equipment.fleet
        slugs = {name: slug(name) for name in self.types}
        grouped: dict[str, dict[str, list[Event]]] = defaultdict(lambda: defaultdict(list))
        for key, unit in fleet.units.items():
            if key.vessel not in fleet.with_history:
                continue
            for event in unit.events:
                grouped[slugs.get(event.type) or slug(event.type)][key.vessel].append(event)
        return dict(grouped)

    def type_named(self, name: str) -> str | None:
        """The logs' spelling of a type, which may be asked for as 'D/G' and logged as 'Aux engine'."""
        if slug(name) in self._type_by_slug:
            return self._type_by_slug[slug(name)]
        key = self.naming.read(name).type_key
        alike = [known for known in self._type_by_slug.values() if self.naming.read(known).type_key == key]
        return alike[0] if len(alike) == 1 else None

    def subject_key(self, subject: str) -> str | None:
        """The key of a type, or of a part as in 'Aux engine: Fuel valve'. None if the files have no such."""
        kind = self.type_named(subject)
        if kind:
            return slug(kind)
        type_name, _, part = subject.rpartition(":")
        units = (
            self.estimates.units_by_type.get(slug(self.type_named(type_name) or "")) if type_name else None
        )
        if not units:
            return None
        records = self.estimates.parts_of(units[0]).records
        key = records.names.key_of(part)
        return f"{slug(units[0].type)}:{slug(key)}" if records.has_failed(key) else None

    @cached_property
    def _type_by_slug(self) -> dict[str, str]:
        return {slug(name): name for name in (*self.listed_types, *self.types)}

    def events(self, kind: str, vessel: str = "") -> list[Event]:
        """A type's records on one vessel, or on all that have a history."""
        by_vessel = self._events.get(slug(self.type_named(kind) or kind), {}) if self.types else {}
        if not vessel:
            return [event for events in by_vessel.values() for event in events]
        known = self.equipment.fleet.register.vessel_named(vessel)
        return by_vessel.get(slug(vessel)) or by_vessel.get(slug(known or vessel), [])

    def has_history_of(self, kind: str, vessel: str) -> bool:
        """Whether a vessel's history covers a type. One that it never mentions may be logged elsewhere."""
        return bool(kind and self.events(kind, vessel) and self.equipment.fleet.has_history(vessel))

    def names(self, field: str, kind: str = "", vessel: str = "") -> list[str]:
        """The vessels, units or parts in the histories, as typed."""
        kinds = [kind] if kind else self.types
        typed = {getattr(event, field) for each in kinds for event in self.events(each, vessel)}
        one_of_each = {slug(name): name for name in sorted(typed) if name}
        return sorted(one_of_each.values())

    def history(self, subject: Subject, stated: Observation | None = None) -> History:
        """The subject's records in running hours."""
        key = (subject.key[:3], stated or Observation())
        if key not in self._histories:
            events = self.events(subject.type, subject.vessel)
            if not (stated and stated.observed_from):
                events = self.equipment.fleet.while_failures_were_logged(events)
            uses = self.equipment.uses
            self._histories[key] = history_of(events, subject.part, stated, self.equipment.log_ends, uses)
        return self._histories[key]

    def _find(self, vessel: str, unit: str) -> UnitRecord | None:
        fleet = self.equipment.fleet
        found = fleet.find(vessel, unit) or fleet.find("", unit)
        if not found and not vessel:
            anywhere = list(filter(None, (fleet.find(each, unit) for each in fleet.vessels)))
            found = anywhere[0] if len(anywhere) == 1 else None
        return found

    def age_of(self, vessel: str, unit: str, part: str) -> UnitAge | None:
        """A unit's age, or one of its parts'. None if there is no such unit."""
        found = self._find(vessel, unit)
        return self.equipment.age(found, part) if found else None

    def daily_use(self, kind: str, vessel: str) -> float | None:
        """The usual running hours a day of a type's units: on a vessel if she has any, else anywhere."""
        name = self.type_named(kind)
        if not name:
            return None
        equipment = self.equipment
        units = [unit for unit in equipment.units() if slug(unit.type) == slug(name)]
        aboard = [unit for unit in units if slug(unit.vessel) == slug(vessel)]
        return median(equipment.uses[unit.key].hours for unit in aboard or units) if units else None

    def testing(self, unit: UnitRecord) -> Testing | None:
        """How often the unit is tested, if its files show that."""
        if unit.key not in self._testing:
            described = self.described(unit.type)
            names = [*self.proposer.group_for(unit).tested_as, *(described.called if described else ())]
            elsewhere = tests_that_name(names, self._test_jobs(unit.vessel), self.naming)
            use = self.equipment.uses[unit.key].hours
            self._testing[unit.key] = testing_of(unit, use, elsewhere, self.naming)
        return self._testing[unit.key]

    def _rate_factor(self, unit: UnitRecord, day: dt.date) -> float:
        """What its late overhauls and open defects multiply an assumed failure rate by. A log needs none."""
        fleet = self.equipment.fleet
        if fleet.has_history(unit.vessel):
            return 1.0
        factor = 1.0 if self.events(unit.type) else rate_factor_for_lateness(self.planned_jobs(unit, day))
        is_ailing = any(
            defect.was_open_on(day) and not (defect.out_of_service or fleet.is_minor(unit, defect))
            for defect in unit.defects
        )
        return factor * FOR_A_DEFECT if is_ailing else factor

    def aboard(self, day: dt.date, vessel: str, name: str) -> UnitUsage | None:
        """How a unit is used and tested, and how long it will be out of service from a day."""
        unit = self._find(vessel, name)
        if not unit:
            return None
        out_hours = 0.0
        for defect in unit.defects:
            if defect.out_of_service and defect.was_open_on(day):
                days = (defect.target - day).days if defect.target else 0
                # A target that has passed says nothing of when it will be mended.
                out_hours = max(out_hours, 24.0 * days if days > 0 else math.inf)
        testing = self.testing(unit)
        return UnitUsage(
            hours_per_day=self.equipment.uses[unit.key].hours,
            test_every_hours=testing.every_hours if testing else None,
            out_hours=out_hours,
            rate_factor=self._rate_factor(unit, day),
        )

    def jobs_done(self, kind: str, event: str) -> list[Event]:
        """A type's records of one event, on all ships. An overhaul counts only if it is of the whole unit."""
        if (kind, event) not in self._done:
            alike = [each for each in self.events(kind) if each.event == event]
            self._done[kind, event] = [each for each in alike if event != "overhaul" or not each.part]
        return self._done[kind, event]

    @cached_property
    def _recording_finds(self) -> set[str]:
        """The vessels whose logs say what their inspections find."""
        events = (event for unit in self.equipment.units(None) for event in unit.events)
        finds = Counter(event.vessel for event in events if event.event == "defect")
        return {vessel for vessel, count in finds.items() if count >= _FEWEST_FINDS}

    def has_finds(self, kind: str) -> bool:
        """Whether any inspection of a type is logged as having found a defect."""
        return bool(self._recording_finds and self.jobs_done(kind, "defect"))

    def inspection_record(self, kind: str) -> "InspectionRecord":
        """What happened between a type's inspections, on all ships."""
        from dss.fitting.delay_time import InspectionRecord

        is_inspected = self.jobs_done(kind, "inspection") or self.jobs_done(kind, "defect")
        spans = self.history(Subject(kind)).spans if is_inspected else []  # a history is slow to lay out
        return InspectionRecord.of(spans, self._recording_finds)

    def repair_times(self, kind: str) -> list[float]:
        """The hours of each of a type's repairs that has them logged."""
        return [event.job_hours for event in self.jobs_done(kind, "failure") if event.job_hours]

"""The estimate of every type in a fleet, from its register and its log as they stand."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean, median
from typing import Any

from dss.analyses.equipment import Equipment, last_counter
from dss.analyses.sisters import Exposure, exposures
from dss.descriptions import ComponentType
from dss.files import slug
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.pooling import Pool, UnitLog, habits_of
from dss.fitting.estimate.priors import RatePrior, ShipEffect, Tally, ship_effects
from dss.fitting.history import History, Step, history_of
from dss.fitting.unit_clock import Observation
from dss.model.events import Event
from dss.model.evidence import part_defaults
from dss.model.life import Life
from dss.registry import Catalog
from dss.ship.periods import Period
from dss.ship.unit_record import UnitRecord
from dss.ship.usage import Basis

_MOST_STEPS = 4000
"""The failures and overhauls of one type beyond which only the latest part of each record is read."""
_UNDATED_HOURS_A_DAY = 12.0


@dataclass(frozen=True)
class Terms:
    """What the user can state about an estimate."""

    part: str = ""
    like: str | None = None
    """The type whose default is the prior."""
    stated: Observation = field(default_factory=Observation)

    @classmethod
    def of(cls, part: str, options: Mapping[str, Any]) -> "Terms":
        """The terms among the options that are kept with an accepted fit."""
        return cls(slug(part), options.get("like"), Observation.of(options))


class Estimates:
    """A fleet's estimates. Each is made when it is first asked for, so every import refreshes them all."""

    def __init__(self, equipment: Equipment, catalog: Catalog) -> None:
        self.equipment = equipment
        self._catalog = catalog
        self._made: dict[tuple[str, Terms], TypeEstimate] = {}

    @cached_property
    def units_by_type(self) -> dict[str, list[UnitRecord]]:
        """A type's slug -> its units."""
        by_type = defaultdict(list)
        for unit in self.equipment.units():
            by_type[slug(unit.type)].append(unit)
        return dict(by_type)

    def of_type(self, kind: str, terms: Terms | None = None) -> TypeEstimate | None:
        """A type's estimate, or None if the register has no such type."""
        key = (slug(kind), terms or Terms())
        if key not in self._made and key[0] in self.units_by_type:
            self._made[key] = self._estimate(self.units_by_type[key[0]], key[1])
        return self._made.get(key)

    def _estimate(self, units: Sequence[UnitRecord], terms: Terms) -> TypeEstimate:
        fleet = self.equipment.fleet
        logs = []
        latest = {}
        repairs: list[float] = []
        steps = sum(event.event in ("failure", "overhaul") for unit in units for event in unit.events)
        for unit in units:
            chains: list[Chain] = []
            if unit.events and fleet.has_history(unit.vessel):
                history = self._history(unit, terms)
                chains = [Chain.of(span) for span in history.spans]
                if history.last_opening:  # the record ends with a new unit, or a new counter
                    chains.append(Chain.of(history.last_opening))
                if steps > _MOST_STEPS and not terms.part:
                    chains = [chain.latest_share(_MOST_STEPS / steps) for chain in chains]
                repairs += history.job_hours["failure"]
                logs.append(UnitLog(*unit.key, chains))
            latest[unit.key] = self._latest(unit, chains, terms.part)
        name = units[0].type
        use = self._usual_use(units)
        listed = [
            job.interval_hours
            for u in units
            for job in u.jobs
            if job.event == "overhaul" and job.interval_hours
        ]
        interval = min(listed) if listed and not terms.part else None
        habits = habits_of([chain for log in logs for chain in log.chains], interval, use)
        kind = self._component_type(name, terms)
        pool = Pool(name, logs, habits, self._prior(kind, terms, use), self._ship_effects(slug(name)))
        usual_repair = (
            Life.read(kind.repair, self._catalog).mean if kind and kind.repair else self._usual_repair
        )
        return TypeEstimate(pool, logs, latest, repairs, usual_repair)

    def _history(self, unit: UnitRecord, terms: Terms) -> History:
        """A unit's history over the time in which her failures were logged."""
        period = self.equipment.fleet.failure_periods.get(unit.key.vessel)
        events: Sequence[Event] = unit.events
        stated = terms.stated
        ends = {}
        if period:
            if stated.observed_from:  # the user knows better when the log begins
                period = Period(min(stated.observed_from, period.start), period.end)
            events = [event for event in events if event.date is None or period.holds(event.date.date())]
            stated = Observation(stated.observed_from, stated.hours_per_day, logged_from=period.start)
            ends = {unit.key.vessel: dt.datetime.combine(period.end, dt.time())}
        return history_of(events, terms.part, stated, ends, self.equipment.uses)

    def _latest(self, unit: UnitRecord, chains: Sequence[Chain], part: str) -> Chain:
        """A unit's last chain, unless its job list shows an overhaul that the history does not."""
        listed = None if part else self.equipment.age_in_job_list(unit)
        age = self.equipment.age(unit, part) if listed else None
        if listed and age and age.since_overhaul == listed.since_overhaul:
            last_step = chains[-1].steps[-1].hours if chains and chains[-1].steps else math.inf
            if not chains or not chains[-1].failures or (listed.since_overhaul or 0) < last_step:
                return Chain(since_renewal=age.since_renewal, since_overhaul=age.since_overhaul)
        if chains:
            more = self.equipment.hours_since_last_record(unit)
            return replace(chains[-1], steps=[*chains[-1].steps, Step(more, "")]) if more else chains[-1]
        counter = last_counter(unit)
        return Chain(counter=counter.hours if counter else 0.0)

    def _usual_use(self, units: Sequence[UnitRecord]) -> float:
        uses = [self.equipment.uses[unit.key] for unit in units]
        has_hours = any(event.hours for unit in units for event in unit.events)
        if has_hours and all(use.basis == Basis.CALENDAR for use in uses):
            return _UNDATED_HOURS_A_DAY
        return median(use.hours for use in uses)

    def _component_type(self, name: str, terms: Terms) -> ComponentType | None:
        if terms.like:
            return self._catalog.get(ComponentType, terms.like)
        return self._catalog.find(ComponentType, name) or self.equipment.fleet.register.naming.component_type(
            name
        )

    def _prior(self, kind: ComponentType | None, terms: Terms, hours_per_day: float) -> RatePrior:
        is_part = bool(terms.part and not terms.like)
        default = part_defaults(kind, terms.part).get("failure") if is_part else kind and kind.failure
        if not kind or not default:
            return RatePrior.wide(hours_per_day)
        rate = 1 / Life.read(default, self._catalog).mean
        source = f"the default of the type {kind.name} ({kind.source})"
        return RatePrior.around(rate, None if is_part else kind.rate_sd, source)

    @cached_property
    def _usual_repair(self) -> float | None:
        """The mean time of all the fleet's repairs."""
        units = self.equipment.fleet.units.values()
        hours = [e.job_hours for unit in units for e in unit.events if e.event == "failure" and e.job_hours]
        return fmean(hours) if hours else None

    @cached_property
    def _tallies(self) -> dict[str, dict[str, Tally]]:
        """Type -> ship -> her failures against her share of the fleet's, for types on two ships or more."""
        fleet = self.equipment.fleet
        by_type: dict[str, dict[str, Exposure]] = defaultdict(dict)
        for ship in fleet.failure_periods:
            for kind, exposure in exposures(fleet, ship).items():
                by_type[kind][ship] = exposure
        return {kind: _against_fleet(ships) for kind, ships in by_type.items() if len(ships) > 1}

    @cached_property
    def _totals(self) -> dict[str, Tally]:
        failures: dict[str, float] = defaultdict(float)
        expected: dict[str, float] = defaultdict(float)
        for ships in self._tallies.values():
            for ship, tally in ships.items():
                failures[ship] += tally.failures
                expected[ship] += tally.expected
        return {ship: Tally(failures[ship], expected[ship]) for ship in failures}

    def _ship_effects(self, kind: str) -> dict[str | None, ShipEffect]:
        """Each ship's effect from the other types only, so that no failure counts twice."""
        others = dict(self._totals)
        for ship, own in self._tallies.get(kind, {}).items():
            others[ship] = Tally(
                others[ship].failures - own.failures, others[ship].expected - own.expected - 1e-9
            )
        return ship_effects(others)


def _against_fleet(ships: Mapping[str, Exposure]) -> dict[str, Tally]:
    rate = sum(each.failures for each in ships.values()) / sum(each.unit_years for each in ships.values())
    return {ship: Tally(each.failures, rate * each.unit_years) for ship, each in ships.items()}

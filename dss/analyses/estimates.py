"""The estimate of every type in a fleet, from its register and its log as they stand."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from statistics import fmean, median
from typing import Any

from dss.analyses.equipment import Equipment, last_counter
from dss.analyses.failure_rates import FailureRateModel
from dss.analyses.levels import level_of
from dss.analyses.part_estimates import PartEstimates
from dss.analyses.series import Series
from dss.analyses.sisters import Exposure, exposures
from dss.descriptions import ComponentType
from dss.files import slug
from dss.fitting.estimate.adjustment import Adjustment, batch_size, share_of_breakdowns
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.pooling import Pool, UnitLog, habits_of
from dss.fitting.estimate.priors import RatePrior, ShipEffect, Tally, ship_effects
from dss.fitting.history import Span, Step, history_of
from dss.fitting.unit_clock import Observation
from dss.model.events import Event
from dss.model.evidence import part_defaults
from dss.model.life import Life
from dss.registry import Catalog
from dss.ship.editions import DoneJob
from dss.ship.periods import Period
from dss.ship.unit_record import UnitKey, UnitRecord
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

    def __init__(
        self,
        equipment: Equipment,
        catalog: Catalog,
        signed_off: Callable[[UnitRecord], Sequence[DoneJob]] = lambda unit: (),
        as_counted: bool = False,
    ) -> None:
        """`signed_off` gives what a unit's earlier lists show as done. `as_counted` doubts no severity."""
        self.equipment = equipment
        self.catalog = catalog
        self.signed_off = signed_off
        self._as_counted = as_counted
        self._made: dict[tuple[str, Terms], TypeEstimate] = {}
        self._parts: dict[str, PartEstimates] = {}
        self.level_of = cache(partial(level_of, equipment.fleet))

    @cached_property
    def units_by_type(self) -> dict[str, list[UnitRecord]]:
        """A type's slug -> its units."""
        by_type = defaultdict(list)
        for unit in self.equipment.units():
            by_type[slug(unit.type)].append(unit)
        return dict(by_type)

    def of_type(self, kind: str, terms: Terms | None = None) -> TypeEstimate | None:
        """A type's estimate, with each unit as one life. None if the register has no such type."""
        terms = terms or Terms()
        units = self.units_by_type.get(slug(kind))
        if units and (slug(kind), terms) not in self._made:
            chains = {unit.key: list(map(Chain.of, self.spans(unit, terms))) for unit in units}
            failures = [event for unit in units for event in unit.events if event.event == "failure"]
            own = [event for event in failures if terms.part in ("", slug(event.part))]
            self._made[slug(kind), terms] = self.of_chains(
                units, chains, own, self.prior_of(units, terms), terms
            )
        return self._made.get((slug(kind), terms))

    def parts_of(self, unit: UnitRecord) -> PartEstimates:
        """The parts of a unit's type."""
        kind = slug(unit.type)
        if kind not in self._parts:
            self._parts[kind] = PartEstimates(self.units_by_type[kind], self)
        return self._parts[kind]

    def series(self, unit: UnitRecord) -> Series:
        """How a unit fails by the log alone: part by part, if any has a life of its own."""
        parts = self.parts_of(unit)
        if parts.records.with_own_life:
            return parts.series(unit)
        estimate = self.of_type(unit.type)
        assert estimate
        return Series(FailureRateModel.of_log(unit.name, estimate, unit.key))

    def of_chains(
        self,
        units: Sequence[UnitRecord],
        chains: Mapping[UnitKey, Sequence[Chain]],
        failures: Sequence[Event],
        prior: RatePrior,
        terms: Terms | None = None,
    ) -> TypeEstimate:
        """The estimate of a life that each unit has once, and that its overhauls renew."""
        part = terms.part if terms else ""
        listed = [job.interval_hours for unit in units for job in unit.jobs if job.event == "overhaul"]
        return self.pooled(
            name=units[0].type,
            units={unit.key: unit for unit in units},
            chains=chains,
            latest={unit.key: self._latest(unit, chains[unit.key], part) for unit in units},
            failures=failures,
            prior=prior,
            listed_interval=None if part else min(filter(None, listed), default=None),
            terms=terms,
        )

    def pooled(
        self,
        name: str,
        units: Mapping[UnitKey, UnitRecord],
        chains: Mapping[UnitKey, Sequence[Chain]],
        latest: Mapping[UnitKey, Chain],
        failures: Sequence[Event],
        prior: RatePrior,
        listed_interval: float | None,
        terms: Terms | None = None,
    ) -> TypeEstimate:
        """Pools some like lives. The mappings share their keys, and `units` has the unit of each life."""
        batch = batch_size([chain for each in chains.values() for chain in each])
        if batch > 1:
            chains = {key: [chain.without_ties() for chain in each] for key, each in chains.items()}
            latest = {key: chain.without_ties() for key, chain in latest.items()}
        steps = sum(len(chain.steps) for each in chains.values() for chain in each)
        share_read = min(_MOST_STEPS / max(steps, 1), 1.0)
        if share_read < 1:
            chains = {key: [chain.latest_share(share_read) for chain in each] for key, each in chains.items()}
        logs = [UnitLog(*key, chains[key]) for key, unit in units.items() if self._is_logged(unit)]
        whole_units = list({unit.key: unit for unit in units.values()}.values())
        kind_name = whole_units[0].type
        every = [chain for log in logs for chain in log.chains]
        habits = habits_of(every, listed_interval, self._usual_use(whole_units))
        pool = Pool(name, logs, habits, prior, self._ship_effects(slug(kind_name)))
        kind = self._component_type(kind_name, terms or Terms())
        usual_repair = (
            Life.read(kind.repair, self.catalog).mean if kind and kind.repair else self._usual_repair
        )
        repairs = [event.job_hours for event in failures if event.job_hours]
        adjuster = self._adjuster(units, failures, share_read, batch)
        return TypeEstimate(pool, logs, latest, repairs, usual_repair, adjuster)

    def _adjuster(
        self, units: Mapping[UnitKey, UnitRecord], failures: Sequence[Event], share_read: float, batch: float
    ) -> Callable[[UnitKey], Adjustment]:
        """What brings each life's logged rate to its present rate of breakdowns."""
        by_ship = defaultdict(list)
        for event in failures:
            by_ship[slug(event.vessel)].append(event)

        @cache
        def of_ship(ship: str) -> Adjustment:
            of_all_types = sum(len(unit.breakdowns) for unit in self.equipment.fleet.aboard(ship))
            share = min(len(by_ship.get(ship, ())) / max(of_all_types, 1), 1.0)
            breakdowns = None if self._as_counted else share_of_breakdowns(by_ship.get(ship) or failures)
            return Adjustment(breakdowns, share_of_ship=share, batch=batch)

        def adjustment(key: UnitKey) -> Adjustment:
            level = self.level_of(key.vessel)
            unit = units[key].key if key in units else key
            return replace(of_ship(key.vessel), drift=level.factor(unit, share_read) if level else None)

        return adjustment

    def _is_logged(self, unit: UnitRecord) -> bool:
        return bool(unit.events) and self.equipment.fleet.has_history(unit.vessel)

    def spans(self, unit: UnitRecord, terms: Terms | None = None) -> list[Span]:
        """A unit's running over the time in which its failures were logged."""
        if not self._is_logged(unit):
            return []
        terms = terms or Terms()
        period = self.equipment.fleet.failure_periods.get(unit.key.vessel)
        events: Sequence[Event] = unit.events
        stated = terms.stated
        ends = {}
        if period:
            period = unit.period_within(period)
            if stated.observed_from:  # the user knows better when the log begins
                period = Period(min(stated.observed_from, period.start), period.end)
            events = [event for event in events if event.date is None or period.holds(event.date.date())]
            stated = Observation(stated.observed_from, stated.hours_per_day, logged_from=period.start)
            ends = {unit.key.vessel: dt.datetime.combine(period.end, dt.time())}
        history = history_of(events, terms.part, stated, ends, self.equipment.uses)
        # The record may end with a new unit, or a new counter.
        return [*history.spans, *filter(None, [history.last_opening])]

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
            return self.catalog.get(ComponentType, terms.like)
        return self.catalog.find(ComponentType, name) or self.equipment.fleet.register.naming.component_type(
            name
        )

    def prior_of(self, units: Sequence[UnitRecord], terms: Terms | None = None) -> RatePrior:
        """What is assumed of a type's failure rate before its log is read."""
        terms = terms or Terms()
        kind = self._component_type(units[0].type, terms)
        is_part = bool(terms.part and not terms.like)
        default = part_defaults(kind, terms.part).get("failure") if is_part else kind and kind.failure
        if not kind or not default:
            return RatePrior.wide(self._usual_use(units))
        rate = 1 / Life.read(default, self.catalog).mean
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

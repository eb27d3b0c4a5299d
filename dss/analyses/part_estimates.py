"""The estimates of a type's parts. Like parts are pooled over positions, units and sisters."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import TYPE_CHECKING

from dss.analyses.failure_rates import FailureRateModel
from dss.analyses.part_histories import PartHistories
from dss.analyses.part_records import Slot, TypeParts
from dss.analyses.series import PartLife, Series
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.priors import WIDE_SIGMA, RatePrior
from dss.model.events import Event
from dss.model.life import Life
from dss.ship.jobs import Job
from dss.ship.routines import Interval, listed_interval
from dss.ship.unit_record import UnitKey, UnitRecord

if TYPE_CHECKING:
    from dss.analyses.estimates import Estimates

_SHARE_OF_AN_UNKNOWN_PART = 0.2
"""Assumed: the share of a type's breakdowns that come from a part of which its plugin says nothing."""
_LEAST_REST = 0.3
_FEWEST_RENEWALS = 2


def _key(unit: UnitRecord, slot: Slot) -> UnitKey:
    return UnitKey(unit.key.vessel, f"{unit.key.unit}\n{slot.position or ''}")


class PartEstimates:
    """One type's parts. Each that has a life of its own has an estimate, and so has the rest of the unit."""

    def __init__(self, units: Sequence[UnitRecord], estimates: "Estimates") -> None:
        self.records = TypeParts(units, estimates.equipment.fleet)
        self._units = units
        self._estimates = estimates
        self._histories: dict[UnitKey, PartHistories] = {}

    def histories(self, unit: UnitRecord) -> PartHistories:
        """A unit's record as its parts have lived it."""
        if unit.key not in self._histories:
            estimates = self._estimates
            spans = estimates.spans(unit)
            earlier = estimates.signed_off(unit) if spans and self.records.with_own_life else ()
            self._histories[unit.key] = PartHistories(unit, spans, self.records, estimates.equipment, earlier)
        return self._histories[unit.key]

    @cached_property
    def _failures(self) -> dict[str | None, list[Event]]:
        """The fleet's failures of each part that has a life of its own, and under None those of the rest."""
        found = defaultdict(list)
        for event in (each for unit in self._units for each in unit.events if each.event == "failure"):
            slot = self.records.slot_of_failure(event.part, event.title)
            found[slot.part if slot else None].append(event)
        return found

    def failures_of(self, part: str | None) -> list[Event]:
        """The fleet's failures of a part, or for None of the rest."""
        return self._failures[part]

    def renewals_of(self, part: str) -> list[Event]:
        """The fleet's planned renewals of a part, each with what it took for one slot."""
        records = self.records
        by_position = records.with_own_life[part]
        own: list[Event] = []
        with_others: list[Event] = []
        for unit in self._units:
            for event in (each for each in unit.events if not each.severity):
                renewed = records.renewed_by(event)
                if renewed and renewed[0].key in records.names.renewed_with(part):
                    count = records.count(unit, part)
                    done = len(renewed) if renewed[0].position else count
                    share = (1 if by_position else count) / done
                    (own if renewed[0].key == part else with_others).append(_in_part(event, share))
        return own or with_others

    def _rate_assumed(self, part: str, whole: RatePrior) -> float:
        """The breakdowns a running hour that are assumed of all of one unit's parts of a kind."""
        names = self.records.names
        model = names.fault_model(part)
        if not model:
            return _SHARE_OF_AN_UNKNOWN_PART * whole.mean
        count = fmean(self.records.count(unit, part) for unit in self._units)
        faults = count / Life.read(model, self._estimates.catalog).mean
        return faults * (names.share_that_stops(part) or 1.0)

    @cached_property
    def rest(self) -> TypeEstimate:
        """The estimate of what is left of a unit, without the parts that have lives of their own."""
        whole = self._estimates.prior_of(self._units)
        taken = sum(self._rate_assumed(part, whole) for part in self.records.with_own_life)
        prior = replace(whole, median=whole.median * max(1 - taken / whole.mean, _LEAST_REST))
        chains = {unit.key: self.histories(unit).of_the_rest() for unit in self._units}
        return self._estimates.of_chains(self._units, chains, self.failures_of(None), prior)

    @cached_property
    def parts(self) -> dict[str, TypeEstimate]:
        """The estimate of each part that has a life of its own."""
        return {part: self._of_part(part) for part in self.records.with_own_life}

    def _of_part(self, part: str) -> TypeEstimate:
        slots = [
            (unit, slot) for unit in self._units for slot in self.records.slots_with_own_life(unit, part)
        ]
        rate = self._rate_assumed(part, self._estimates.prior_of(self._units)) * len(self._units) / len(slots)
        listed = [job.interval_hours for unit, slot in slots for job in self.records.jobs_for(unit, slot)]
        return self._estimates.pooled(
            name=f"{self._units[0].type} {part}",
            units={_key(unit, slot): unit for unit, slot in slots},
            chains={_key(unit, slot): self.histories(unit).of_slot(slot) for unit, slot in slots},
            latest={_key(unit, slot): self.histories(unit).latest(slot) for unit, slot in slots},
            failures=self.failures_of(part),
            prior=RatePrior.with_mean(rate, WIDE_SIGMA, "an assumed share of its type's breakdowns"),
            listed_interval=min(filter(None, listed), default=None),
        )

    def jobs_aboard(self, vessel: str, part: str) -> list[Job]:
        """The jobs of a vessel's list that renew a part."""
        alike = self.records.names.renewed_with(part)
        aboard = [unit for unit in self._units if unit.vessel == vessel]
        return [
            job for unit in aboard for named, job in self.records.renewing_jobs(unit) if named.key in alike
        ]

    def interval(self, unit: UnitRecord, part: str) -> Interval | None:
        """A part's own interval on a unit's ship: by her job list, and otherwise by the fleet's history."""
        use = self._estimates.equipment.uses[unit.key].hours
        listed = listed_interval(self.jobs_aboard(unit.vessel, part), use)
        logged = self.parts[part].pool.habits.overhaul_hours
        if listed or not logged or part not in self._renewed_in_turn:
            return listed
        return Interval(float(f"{logged:.2g}"), "the job history")

    @cached_property
    def _renewed_in_turn(self) -> set[str]:
        """The parts of which one was twice renewed by plan, so that the history shows an interval."""
        found = set()
        for part in self.records.with_own_life:
            slots = [
                (unit, slot) for unit in self._units for slot in self.records.slots_with_own_life(unit, part)
            ]
            chains = (chain for unit, slot in slots for chain in self.histories(unit).of_slot(slot))
            renewals = (len(chain.overhauls_at) + (chain.since_overhaul is not None) for chain in chains)
            if (
                len(self.renewals_of(part)) >= _FEWEST_RENEWALS
                and max(renewals, default=0) >= _FEWEST_RENEWALS
            ):
                found.add(part)
        return found

    def series(self, unit: UnitRecord) -> Series:
        """A unit as its parts and the rest of it."""
        lives = []
        for part, estimate in self.parts.items():
            interval = self.interval(unit, part)
            for slot in self.records.slots_with_own_life(unit, part):
                model = FailureRateModel.of_log(
                    f"{unit.name} {part} {slot.position}", estimate, _key(unit, slot)
                )
                lives.append(PartLife(part, slot.position, model, interval.hours if interval else None))
        return Series(FailureRateModel.of_log(unit.name, self.rest, unit.key), lives)


def _in_part(event: Event, share: float) -> Event:
    """A job's record with a share of its cost and its hours."""
    return event._replace(
        cost=event.cost and event.cost * share,
        man_hours=event.man_hours and event.man_hours * share,
        repair_hours=event.repair_hours and event.repair_hours * share,
        downtime_hours=event.downtime_hours and event.downtime_hours * share,
    )

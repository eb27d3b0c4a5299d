"""Deferral of a repair or a job: the incremental risk of sailing on with a deficiency.

It is P(loss, with the deficiency) - P(loss, with it mended), from two Monte Carlo runs on common random
numbers. Law (2015), Simulation Modeling and Analysis.
"""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from dss.advice.context import ShipContext
from dss.advice.deferral.deficiencies import Deficiency, DeficiencyType, deficiencies
from dss.analyses.critical import works
from dss.analyses.installed import Member
from dss.analyses.ship_risk import TOWED_HOURS, on_passage
from dss.descriptions import Array
from dss.engine.crew import Crew
from dss.engine.ranges import chance_in_draws
from dss.engine.running import Run
from dss.engine.whole_ship import run_ship
from dss.estimate import Estimate
from dss.model.samples import DRAWS, ParameterSamples, lognormal_factors
from dss.model.system import Item, System
from dss.ship.jobs import ROUTINE_DAYS
from dss.ship.passage import Passage, passages_ahead

TOO_MUCH = 0.05
TOO_MUCH_LASTING = 0.01
"""Added chances beyond which a deficiency should not wait."""
_MOST_ASSESSED = 8
"""The deficiencies that are simulated for the list of actions. The page takes any."""
_HISTORIES = 200_000
_DAILY = 24.0
_ROUTINE_NEGLECT = 0.1
_NEXT_TO_NONE = 1e-12


@dataclass(frozen=True)
class OnwardRisk:
    """The chances of losing what the unit's system serves, or else the system, on the way to one port."""

    passage: Passage
    if_mended: Estimate
    if_waiting: Estimate
    added: Estimate
    added_lasting: Estimate
    """The added chance of a loss that cannot be mended at sea."""
    added_hours: float
    """The added hours at stake, which serve for ranking."""
    unit_fails: Estimate | None
    """The unit's own chance of failing, or None if it is out of service."""


class Measure(StrEnum):
    """A way to lessen the risk of sailing on."""

    TEST = "test"
    SPARES = "spares"
    STOP = "stop"


@dataclass(frozen=True)
class Mitigation:
    """What one measure would leave of the risk, on the way to the last port."""

    measure: Measure
    risk: Estimate
    lasting_before: Estimate
    lasting: Estimate


@dataclass(frozen=True)
class Assessment:
    """Can it wait? The added risk as far as each of the next ports, and what must then hold."""

    deficiency: Deficiency
    system: str | None
    """The unit's system, or None if no risk is counted."""
    is_for_safety: bool
    serves: Sequence[str] = ()
    stops_system: bool = False
    """Whether the system cannot work without the unit, as things stand."""
    must_hold: Sequence[str] = ()
    """Without the unit, the loss of any of these stops the system."""
    others: Sequence[str] = ()
    """The rest of its group, in service."""
    need: int = 1
    onward: Sequence[OnwardRisk] = ()
    mitigations: Sequence[Mitigation] = ()

    def is_much(self, onward: OnwardRisk) -> bool:
        """Whether sailing so far adds a large chance of losing the system, whatever it serves."""
        return onward.added.value > TOO_MUCH

    def is_too_much(self, onward: OnwardRisk) -> bool:
        """Whether sailing so far adds more risk than should be taken."""
        matters = bool(self.serves) or self.is_for_safety
        return matters and (self.is_much(onward) or onward.added_lasting.value > TOO_MUCH_LASTING)


def _with_extra_rate(item: Item, rates: Array) -> Item:
    assert item.failure
    samples = item.fit_samples or item.samples or ParameterSamples()
    distributions = samples.failure_or(item.failure).with_trouble(
        rates + _NEXT_TO_NONE, samples.ages_or(item.age)
    )
    return replace(item, samples=replace(samples, failure=distributions), fit_samples=None)


def _as_new(item: Item) -> Item:
    samples = item.fit_samples or item.samples
    return replace(item, age=0.0, samples=samples and samples.when_overhauled(), fit_samples=None)


def _neglect(deficiency: Deficiency, passage: Passage) -> float:
    """The share that an overdue job is assumed to add to a failure rate. It grows for one interval."""
    if not (deficiency.due and deficiency.interval_days):
        return 1.0
    days_late_midway = (passage.end - deficiency.due).days - passage.days / 2
    most = _ROUTINE_NEGLECT if deficiency.interval_days <= ROUTINE_DAYS else 1.0
    return most * min(max(days_late_midway / deficiency.interval_days, 0.0), 1.0)


def _mended(item: Item, type: DeficiencyType) -> Item:
    match type:
        case DeficiencyType.OUT:
            return item.out_until(0.0)
        case DeficiencyType.KEEPS_FAILING:
            return item.when_sound()
        case DeficiencyType.OVERHAUL:
            return _as_new(item if item.keeps_failing else item.when_sound())
    return _with_extra_rate(item, np.zeros(DRAWS))


def _running_hours(member: Member, sailing: System) -> float:
    """A unit's running hours on a passage. One with no reserve runs for as long as the ship needs it."""
    if member.group:
        return member.hours_per_day * sailing.hours / 24
    return next(item.duty.load for item in sailing.items if item.name == member.item.name) * sailing.hours


def _changed(system: System, name: str, change: Callable[[Item], Item]) -> System:
    return system.with_items(lambda item: change(item) if item.name == name else item)


@dataclass(frozen=True)
class _Counts:
    """The losses of one run, by draw."""

    lost: Array
    lasting: Array
    hours: float


@dataclass(frozen=True)
class Assessor:
    """Runs a unit's system with a deficiency mended and with it waiting, on common random numbers."""

    today: dt.date
    crew: Crew
    run: Run
    type_name: str
    warning_hours: float
    widening: float = 0.0

    def _waiting(self, item: Item, deficiency: Deficiency, passage: Passage, running_hours: float) -> Item:
        """The component for as long as its deficiency waits."""
        match deficiency.type:
            case DeficiencyType.OUT:
                return item.out_until(math.inf)
            case DeficiencyType.DEFECT:
                # It is a first sign, which ends in one breakdown at most. That chance is spread over the way.
                delay = self.warning_hours * lognormal_factors(f"{self.type_name} warning")
                return _with_extra_rate(item, -np.expm1(-math.log(2) * running_hours / delay) / running_hours)
            case DeficiencyType.JOB:
                rates = item.hazard_ahead(running_hours) / running_hours
                error = lognormal_factors(f"{self.type_name} neglect")
                return _with_extra_rate(item, _neglect(deficiency, passage) * rates * error)
        return item

    def _counts(self, system: System) -> _Counts:
        tally = run_ship([system], self.crew, [[0]], replace(self.run, histories=_HISTORIES))
        hours = tally.short_hours[0].sum() + TOWED_HOURS * tally.lasting[0].sum()
        return _Counts(tally.lost[0], tally.lasting[0], float(hours / _HISTORIES))

    def _chance(self, counts: Array) -> Estimate:
        return chance_in_draws(counts, _HISTORIES).widened(self.widening, most=1)

    def _added(self, more: Array, fewer: Array) -> Estimate:
        """The added chance. Sampling error makes a few draws lose less, so its range is scaled to the net."""
        gains = np.maximum(more - fewer, 0)
        rough = self._chance(gains)
        value = max(float((more - fewer).sum()), 0.0) / _HISTORIES
        is_clear = value > 2 * math.sqrt(np.abs(more - fewer).sum()) / _HISTORIES
        high = max(min(rough.high, self._chance(more).high), value)
        return Estimate(value, rough.low * value / rough.value if is_clear else 0.0, high)

    def _if_waiting(self, deficiency: Deficiency, member: Member, passage: Passage) -> System:
        system = on_passage(member.system, passage, self.today)
        running = _running_hours(member, system)
        return _changed(
            system, member.item.name, lambda item: self._waiting(item, deficiency, passage, running)
        )

    def _onward(self, deficiency: Deficiency, member: Member, passage: Passage) -> OnwardRisk:
        name = member.item.name
        sailing = on_passage(member.system, passage, self.today)
        mended = self._counts(_changed(sailing, name, lambda item: _mended(item, deficiency.type)))
        system = self._if_waiting(deficiency, member, passage)
        waiting = self._counts(system)
        unit = next(item for item in system.items if item.name == name)
        fails = Estimate.of(unit.chances_of_failing(_running_hours(member, system)))
        return OnwardRisk(
            passage=passage,
            if_mended=self._chance(mended.lost),
            # Where nothing is added, sampling error alone may make waiting look the safer.
            if_waiting=self._chance(max(waiting.lost, mended.lost, key=np.sum)),
            added=self._added(waiting.lost, mended.lost),
            added_lasting=self._added(waiting.lasting, mended.lasting),
            added_hours=max(waiting.hours - mended.hours, 0.0),
            unit_fails=None if deficiency.type == DeficiencyType.OUT else fails,
        )

    def _mitigations(self, system: System, ailing: str | None) -> list[Mitigation]:
        """What each measure would leave. `ailing` is a unit that could be stopped instead of being run on."""

        def tested_daily(item: Item) -> Item:
            return replace(item, duty=replace(item.duty, test_every=min(item.duty.test_every, _DAILY)))

        def with_spares(item: Item) -> Item:
            repairable = (1 + item.written.repairable) / 2
            return replace(item, written=item.written.model_copy(update={"repairable": repairable}))

        before = self._chance(self._counts(system).lasting)
        changed = {
            Measure.TEST: system.with_items(tested_daily),
            Measure.SPARES: system.with_items(with_spares),
        }
        if ailing:
            changed[Measure.STOP] = _changed(system, ailing, lambda item: item.out_until(math.inf))
        mitigations = []
        for measure, mitigated in changed.items():
            counts = self._counts(mitigated)
            mitigations.append(
                Mitigation(measure, self._chance(counts.lost), before, self._chance(counts.lasting))
            )
        return mitigations

    def assess(
        self,
        deficiency: Deficiency,
        member: Member,
        passages: Sequence[Passage],
        with_mitigations: bool,
    ) -> Assessment:
        """Assesses a deficiency of a unit that is in a system."""
        system = member.system
        structure = system.structure
        names = {item.name: item.written.unit or item.name for item in system.items}
        down = {member.item.name, *(item.name for item in system.items if item.duty.out_until)}
        is_block = not system.model.is_dynamic
        stops = is_block and not works(structure, down)
        others = [name for name in member.in_its_group if name not in down]
        last = self._if_waiting(deficiency, member, passages[-1])
        could_be_stopped = (
            deficiency.type in (DeficiencyType.DEFECT, DeficiencyType.KEEPS_FAILING) and not stops
        )
        ailing = member.item.name if could_be_stopped and not member.is_for_safety else None
        return Assessment(
            deficiency=deficiency,
            system=system.model.name,
            serves=list(system.model.serves or ()),
            is_for_safety=member.is_for_safety,
            stops_system=stops,
            must_hold=[names[name] for name in others if not stops and not works(structure, {name, *down})],
            others=[names[name] for name in others],
            need=member.group.need if member.group else 1,
            onward=[self._onward(deficiency, member, passage) for passage in passages],
            mitigations=self._mitigations(last, ailing) if with_mitigations else [],
        )


def _assess(
    ship: ShipContext, deficiency: Deficiency, passages: Sequence[Passage], with_mitigations: bool
) -> Assessment:
    unit = deficiency.unit
    if unit in ship.risk.unplaced or unit not in ship.members or not deficiency.can_be_counted:
        return Assessment(deficiency, system=None, is_for_safety=ship.is_for_safety(unit))
    member, equipment = ship.members[unit]
    assessor = Assessor(
        ship.on, ship.risk.crew, ship.run, equipment.name, equipment.warning_hours, ship.risk.widening
    )
    return ship.known.cache.memoize(assessor.assess, deficiency, member, passages, with_mitigations)


def can_it_wait(ship: ShipContext, deficiency: Deficiency) -> Assessment:
    """The assessment of one deficiency, as far as each of her next ports."""
    return _assess(ship, deficiency, passages_ahead(ship.timeline, ship.on), with_mitigations=True)


def pressing(ship: ShipContext) -> list[Assessment]:
    """The assessments of her gravest outages and defects, each for her coming voyage."""
    graver = (DeficiencyType.OUT, DeficiencyType.KEEPS_FAILING, DeficiencyType.DEFECT)

    def is_grave(deficiency: Deficiency) -> bool:
        # A defect's risk on assumed rates would be one assumption upon another.
        is_assumed = deficiency.type == DeficiencyType.DEFECT and not ship.is_logged(deficiency.unit)
        return deficiency.type in graver and deficiency.unit in ship.members and not is_assumed

    grave = deficiencies(ship, is_grave)
    most = max(_MOST_ASSESSED, sum(each.type == DeficiencyType.OUT for each in grave))
    return [_assess(ship, each, [ship.risk.passage], with_mitigations=False) for each in grave[:most]]


@dataclass(frozen=True)
class Gain:
    """A unit's chance of failing in some days, as it is and just overhauled."""

    before: Estimate
    after: Estimate


def gain_by_overhaul(member: Member, days: float) -> Gain | None:
    """What an overhaul would gain, or None unless the unit is shown to wear."""
    item = member.item.when_sound()
    if not item.failure or item.failure.wear_is_unproven or not item.failure.wears:
        return None
    hours = member.hours_per_day * days
    return Gain(
        Estimate.of(item.chances_of_failing(hours)),
        Estimate.of(_as_new(item).chances_of_failing(hours)),
    )

"""Can it wait? The risk that is added by sailing on with something amiss."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from dss.analyses.advice.kinds import EquipmentType, Member, mean_with_interval
from dss.analyses.critical import works
from dss.analyses.ship_risk import TOWED_HOURS, on_passage
from dss.descriptions import Array
from dss.engine.crew import Crew
from dss.engine.ranges import chance_in_draws
from dss.engine.running import Run
from dss.engine.whole_ship import run_ship
from dss.estimate import Estimate
from dss.model.samples import DRAWS, ParameterSamples, lognormal_factors
from dss.model.system import Item, System
from dss.ship.passage import Passage
from dss.ship.routines import ROUTINE_DAYS

TOO_MUCH = 0.05
TOO_MUCH_LASTING = 0.01
"""Added chances beyond which a matter should not wait."""
_HISTORIES = 200_000
_DAILY = 24.0
_ROUTINE_NEGLECT = 0.1
_NEXT_TO_NONE = 1e-12


class DeficiencyType(StrEnum):
    """What is the matter with a unit."""

    OUT = "out of service"
    DEFECT = "defect"
    KEEPS_FAILING = "keeps failing"
    OVERHAUL = "overhaul overdue"
    JOB = "job overdue"
    MINOR = "minor defect"


@dataclass(frozen=True)
class Deficiency:
    """One thing that is amiss with a unit."""

    amiss: DeficiencyType
    unit: str
    title: str = ""
    due: dt.date | None = None
    interval_days: float | None = None
    """Of an overdue job."""
    is_cosmetic: bool = False
    """Whether an overdue job, such as painting, prevents no breakdown."""
    is_ruled: bool = False
    """Whether a job or a defect concerns a survey or a protective device."""

    @property
    def can_be_counted(self) -> bool:
        """Whether what it puts at risk is a breakdown of its unit."""
        return not (self.amiss == DeficiencyType.MINOR or self.is_cosmetic or self.is_ruled)


@dataclass(frozen=True)
class Onward:
    """The chances of losing what the unit's system serves, or else the system, on the way to one port."""

    passage: Passage
    if_mended: Estimate
    if_waiting: Estimate
    added: Estimate
    added_lasting: Estimate
    """Of a loss that cannot be mended at sea."""
    added_hours: float
    """At stake. It serves for ranking."""
    unit_fails: Estimate | None
    """None if it is out of service."""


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

    matter: Deficiency
    system: str | None
    """None if no risk is counted."""
    is_for_safety: bool
    serves: Sequence[str] = ()
    stops_system: bool = False
    """Whether the system cannot work without the unit, as things stand."""
    must_hold: Sequence[str] = ()
    """Without the unit, the loss of any of these stops the system."""
    others: Sequence[str] = ()
    """The rest of its group, in service."""
    need: int = 1
    onward: Sequence[Onward] = ()
    reliefs: Sequence[Mitigation] = ()

    def is_too_much(self, onward: Onward) -> bool:
        """Whether sailing so far adds more risk than should be taken."""
        matters = bool(self.serves) or self.is_for_safety
        return matters and (onward.added.value > TOO_MUCH or onward.added_lasting.value > TOO_MUCH_LASTING)


def _with_extra_rate(item: Item, rates: Array) -> Item:
    assert item.failure
    samples = item.fit_samples or item.samples or ParameterSamples()
    distributions = samples.failure_or(item.failure).with_trouble(
        rates + _NEXT_TO_NONE, samples.ages_or(item.age)
    )
    return replace(item, samples=replace(samples, failure=distributions), fit_samples=None)


def _as_new(item: Item) -> Item:
    samples = item.fit_samples or item.samples
    return replace(
        item, age=0.0, samples=samples and replace(samples, ages=np.zeros(DRAWS)), fit_samples=None
    )


def _neglect(matter: Deficiency, passage: Passage) -> float:
    """The share that an overdue job is assumed to add to a failure rate. It grows for one interval."""
    if not (matter.due and matter.interval_days):
        return 1.0
    days_late_midway = (passage.end - matter.due).days - passage.days / 2
    most = _ROUTINE_NEGLECT if matter.interval_days <= ROUTINE_DAYS else 1.0
    return most * min(max(days_late_midway / matter.interval_days, 0.0), 1.0)


def _rates_if_neglected(item: Item, kind: EquipmentType, running_hours: float) -> Array:
    return item.hazard_ahead(running_hours) / running_hours * lognormal_factors(f"{kind.name} neglect")


def _rates_with_defect(kind: EquipmentType, running_hours: float) -> Array:
    usual = (kind.stated.warning_hours or kind.usual_warning_hours) * lognormal_factors(
        f"{kind.name} warning"
    )
    # The defect is a first sign. It ends in one breakdown at most, whose chance is spread over the way.
    return np.asarray(-np.expm1(-math.log(2) * running_hours / usual) / running_hours)


def _mended(item: Item, amiss: DeficiencyType) -> Item:
    match amiss:
        case DeficiencyType.OUT:
            return item.out_until(0.0)
        case DeficiencyType.KEEPS_FAILING:
            return item.when_sound()
        case DeficiencyType.OVERHAUL:
            return _as_new(item)
    return _with_extra_rate(item, np.zeros(DRAWS))


def _waiting(
    item: Item, matter: Deficiency, kind: EquipmentType, passage: Passage, running_hours: float
) -> Item:
    match matter.amiss:
        case DeficiencyType.OUT:
            return item.out_until(math.inf)
        case DeficiencyType.DEFECT:
            return _with_extra_rate(item, _rates_with_defect(kind, running_hours))
        case DeficiencyType.JOB:
            rates = _rates_if_neglected(item, kind, running_hours)
            return _with_extra_rate(item, _neglect(matter, passage) * rates)
    return item


def _running_hours(member: Member, sailing: System) -> float:
    """On a passage. A unit with no reserve runs for as long as the ship needs it."""
    if member.group:
        return member.hours_per_day * sailing.hours / 24
    return next(item.duty.load for item in sailing.items if item.name == member.item.name) * sailing.hours


def _changed(system: System, name: str, change: Callable[[Item], Item]) -> System:
    return system.with_items(lambda item: change(item) if item.name == name else item)


@dataclass(frozen=True)
class _Counts:
    """Of one run, by draw."""

    lost: Array
    lasting: Array
    hours: float


@dataclass(frozen=True)
class Assessor:
    """Runs a unit's system with the matter mended and with it waiting, on the same luck."""

    today: dt.date
    crew: Crew
    run: Run
    widening: float = 0.0

    def _counts(self, system: System) -> _Counts:
        tally = run_ship([system], self.crew, [[0]], replace(self.run, histories=_HISTORIES))
        hours = tally.short_hours[0].sum() + TOWED_HOURS * tally.lasting[0].sum()
        return _Counts(tally.lost[0], tally.lasting[0], float(hours / _HISTORIES))

    def _chance(self, counts: Array) -> Estimate:
        return chance_in_draws(counts, _HISTORIES).widened(self.widening, most=1)

    def _added(self, more: Array, fewer: Array) -> Estimate:
        """Luck makes a few draws lose less, so the range is scaled to the net gain."""
        gains = np.maximum(more - fewer, 0)
        rough = self._chance(gains)
        value = max(float((more - fewer).sum()), 0.0) / _HISTORIES
        is_clear = value > 2 * math.sqrt(np.abs(more - fewer).sum()) / _HISTORIES
        high = max(min(rough.high, self._chance(more).high), value)
        return Estimate(value, rough.low * value / rough.value if is_clear else 0.0, high)

    def _if_waiting(
        self, matter: Deficiency, member: Member, kind: EquipmentType, passage: Passage
    ) -> System:
        system = on_passage(member.system, passage, self.today)
        running = _running_hours(member, system)
        return _changed(system, member.item.name, lambda item: _waiting(item, matter, kind, passage, running))

    def _onward(self, matter: Deficiency, member: Member, kind: EquipmentType, passage: Passage) -> Onward:
        name = member.item.name
        sailing = on_passage(member.system, passage, self.today)
        mended = self._counts(_changed(sailing, name, lambda item: _mended(item, matter.amiss)))
        system = self._if_waiting(matter, member, kind, passage)
        waiting = self._counts(system)
        unit = next(item for item in system.items if item.name == name)
        fails = mean_with_interval(unit.chances_of_failing(_running_hours(member, system)))
        return Onward(
            passage=passage,
            if_mended=self._chance(mended.lost),
            # Where nothing is added, luck alone may make waiting look the safer.
            if_waiting=self._chance(max(waiting.lost, mended.lost, key=np.sum)),
            added=self._added(waiting.lost, mended.lost),
            added_lasting=self._added(waiting.lasting, mended.lasting),
            added_hours=max(waiting.hours - mended.hours, 0.0),
            unit_fails=None if matter.amiss == DeficiencyType.OUT else fails,
        )

    def _reliefs(self, system: System, ailing: str | None) -> list[Mitigation]:
        """`ailing` is the unit that could be stopped instead of being run on."""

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
        reliefs = []
        for measure, relieved in changed.items():
            counts = self._counts(relieved)
            reliefs.append(
                Mitigation(measure, self._chance(counts.lost), before, self._chance(counts.lasting))
            )
        return reliefs

    def assess(
        self,
        matter: Deficiency,
        member: Member,
        kind: EquipmentType,
        passages: Sequence[Passage],
        with_reliefs: bool,
    ) -> Assessment:
        """For a unit that is in a system."""
        system = member.system
        structure = system.structure
        names = {item.name: item.written.unit or item.name for item in system.items}
        down = {member.item.name, *(item.name for item in system.items if item.duty.out_until)}
        is_block = not system.model.is_dynamic
        stops = is_block and not works(structure, down)
        in_group = (
            [name for each in member.group.members for name in structure.under(each)] if member.group else []
        )
        others = [name for name in in_group if name not in down]
        last = self._if_waiting(matter, member, kind, passages[-1])
        could_be_stopped = matter.amiss in (DeficiencyType.DEFECT, DeficiencyType.KEEPS_FAILING) and not stops
        ailing = member.item.name if could_be_stopped and not member.is_for_safety else None
        return Assessment(
            matter=matter,
            system=system.model.name,
            serves=list(system.model.serves or ()),
            is_for_safety=member.is_for_safety,
            stops_system=stops,
            must_hold=[names[name] for name in others if not stops and not works(structure, {name, *down})],
            others=[names[name] for name in others],
            need=member.group.need if member.group else 1,
            onward=[self._onward(matter, member, kind, passage) for passage in passages],
            reliefs=self._reliefs(last, ailing) if with_reliefs else [],
        )


def not_counted(matter: Deficiency, is_for_safety: bool) -> Assessment:
    """For a matter that cannot be counted, or a unit that is in no system."""
    return Assessment(matter, system=None, is_for_safety=is_for_safety)


@dataclass(frozen=True)
class Gain:
    """A unit's chance of failing in some days, as it is and just overhauled."""

    before: Estimate
    after: Estimate


def gain_by_overhaul(member: Member, days: float) -> Gain | None:
    """None unless it is shown to wear."""
    item = member.item.when_sound()
    if not item.failure or item.failure.wear_is_unproven or not item.failure.wears:
        return None
    hours = member.hours_per_day * days
    return Gain(
        mean_with_interval(item.chances_of_failing(hours)),
        mean_with_interval(_as_new(item).chances_of_failing(hours)),
    )

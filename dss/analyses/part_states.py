"""Each part as it stands: its age, its interval, its failures and its chance of failing."""

from dataclasses import dataclass

from dss.analyses.equipment import last_counter
from dss.analyses.estimates import Estimates
from dss.analyses.forecast import DEFAULT_HOURS
from dss.analyses.part_records import Slot
from dss.analyses.series import Series
from dss.estimate import Estimate
from dss.ship.classes import UnitClass
from dss.ship.routines import listed_interval
from dss.ship.unit_record import UnitRecord


@dataclass(frozen=True)
class PartState:
    """One part in its position. With none it is the only one, the whole set, or one that is not named."""

    vessel: str
    unit: str
    part: str
    position: int | None
    hours: float | None
    """The running hours since it was renewed or overhauled, at its unit's last counter."""
    interval_hours: float | None
    failures: int
    chance: Estimate | None
    """Of a breakdown in DEFAULT_HOURS of running. None unless the fleet's log gives it a life of its own."""
    keeps_failing: bool


def parts_of_unit(unit: UnitRecord, estimates: Estimates, widening: float = 0.0) -> list[PartState]:
    """The parts that a unit's files name. `widening` is what the check against the past calls for."""
    parts = estimates.parts_of(unit)
    records = parts.records
    slots = records.slots_named(unit)
    lives = estimates.series(unit).parts if records.with_own_life else ()
    life_of = {Slot(each.part, each.position): each for each in lives}
    numbered = {slot.part for slot in slots if slot.position}
    use = estimates.equipment.uses[unit.key].hours
    has_counter = last_counter(unit) is not None
    states = []
    for slot in slots:
        life = life_of.get(slot)
        is_unplaced = slot.position is None and slot.part in numbered
        listed = None if is_unplaced else listed_interval(records.jobs_for(unit, slot), use)
        interval = listed.hours if listed else life and life.interval
        if listed and listed.days:  # the calendar sets it, and not the counter
            interval = None
        age = None if is_unplaced or not has_counter else parts.histories(unit).age(slot)
        alone = Series(life.model) if life else None
        state = PartState(
            vessel=unit.vessel,
            unit=unit.name,
            part=records.name_of(slot.part),
            position=slot.position,
            hours=None if age is None else round(age),
            interval_hours=round(interval) if interval else None,
            failures=records.failures[unit.key][slot],
            chance=alone.chance_of_failing(DEFAULT_HOURS).widened(widening, most=1) if alone else None,
            keeps_failing=bool(alone and alone.keeps_failing),
        )
        states.append(state)
    return states


def part_states(estimates: Estimates, vessel: str | None, widening: float = 0.0) -> list[PartState]:
    """The parts of the machinery of one vessel or of all."""
    fleet = estimates.equipment.fleet
    units = [unit for unit in estimates.equipment.units(vessel) if not unit.is_retired]
    machinery = [unit for unit in units if unit.breakdowns or fleet.class_of(unit) == UnitClass.MACHINE]
    return [state for unit in machinery for state in parts_of_unit(unit, estimates, widening)]

"""What a type's files say of its parts: their positions, failures, renewals and intervals."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from dss.model.events import Event
from dss.ship.fleet import Fleet
from dss.ship.jobs import Job
from dss.ship.part_names import NamedPart, PartNames
from dss.ship.unit_record import UnitKey, UnitRecord

_FEWEST_DAYS = 45
"""A job that comes round more often is a check, even if it says 'overhaul to be carried out'."""
_ENOUGH_TO_TELL = 3


class Slot(NamedTuple):
    """One place for a part in a unit. With no position it is the only one, or the whole set as one."""

    part: str
    position: int | None


def _are_placed(placed: Counter[str], every: Counter[str]) -> bool:
    """Whether most of a part's failures have a position, on each ship. Else hers would seem to be none."""
    telling = [vessel for vessel, count in every.items() if count >= _ENOUGH_TO_TELL]
    return 2 * placed.total() >= every.total() and all(2 * placed[each] >= every[each] for each in telling)


class TypeParts:
    """The parts that the records and job lists of one type's units name. A part goes by its key."""

    def __init__(self, units: Sequence[UnitRecord], fleet: Fleet) -> None:
        self.names = PartNames.of(units[0].type, fleet.register.naming)
        self._units = units
        self._fleet = fleet
        self._spellings: dict[str, Counter[str]] = defaultdict(Counter)
        self.failures: dict[UnitKey, Counter[Slot]] = defaultdict(Counter)
        for unit in units:
            for each in unit.breakdowns:
                named = self.names.named(each.part, each.title)
                if named:
                    self.failures[unit.key][self._noted(named)] += 1
        self._jobs: dict[UnitKey, list[tuple[NamedPart, Job]]] = {}

    def _noted(self, named: NamedPart) -> Slot:
        self._spellings[named.key][named.spelling] += 1
        return Slot(named.key, named.position)

    def name_of(self, part: str) -> str:
        """What the files most often call a part."""
        _ = self._planned  # which notes the jobs' spellings
        counts = self._spellings[part]
        return min(counts, key=lambda spelling: (-counts[spelling], spelling), default=part.capitalize())

    def has_failed(self, part: str) -> bool:
        """Whether any of the fleet's breakdowns names a part."""
        return any(slot.part == part for counts in self.failures.values() for slot in counts)

    def renewed_by(self, event: Event) -> Sequence[NamedPart]:
        """The parts that a record shows as renewed or overhauled."""
        is_of_a_part = bool(event.part) and event.event in ("overhaul", "installed")
        if is_of_a_part or event.event == "service":
            return self.names.renewed(event.part, event.title, is_of_a_part)
        return ()

    def renewing_jobs(self, unit: UnitRecord) -> list[tuple[NamedPart, Job]]:
        """The jobs of a unit's list that renew a part, each with that part."""
        if unit.key not in self._jobs:
            listed = [job for job in unit.jobs if not (job.is_on_survey_list or job.is_once)]
            seldom = [job for job in listed if (job.interval_days or _FEWEST_DAYS) >= _FEWEST_DAYS]
            self._jobs[unit.key] = [
                (named, job) for job in seldom for named in self.names.renewed(job.part, job.title)
            ]
        return self._jobs[unit.key]

    def covers(self, named: NamedPart, slot: Slot) -> bool:
        """Whether planned work on a part renews a slot. With no position, it is work on all of them."""
        return named.key in self.names.renewed_with(slot.part) and named.position in (None, slot.position)

    def jobs_for(self, unit: UnitRecord, slot: Slot) -> list[Job]:
        """The listed jobs that renew a slot."""
        return [job for named, job in self.renewing_jobs(unit) if self.covers(named, slot)]

    @cached_property
    def _planned(self) -> dict[UnitKey, set[Slot]]:
        """The slots that each unit's planned work renews, by its history or its list."""
        planned = {}
        for unit in self._units:
            named = [part for event in unit.events if not event.severity for part in self.renewed_by(event)]
            named += [part for part, _ in self.renewing_jobs(unit)]
            planned[unit.key] = set(map(self._noted, named))
        return planned

    @cached_property
    def with_own_life(self) -> dict[str, bool]:
        """Each part that has a life of its own -> whether each of its positions has.

        That takes a failure, and either its position or a planned renewal to tell an age by.
        """
        every: dict[str, Counter[str]] = defaultdict(Counter)
        placed: dict[str, Counter[str]] = defaultdict(Counter)
        for key, counts in self.failures.items():
            for slot, count in counts.items():
                every[slot.part][key.vessel] += count
                placed[slot.part][key.vessel] += count if slot.position else 0
        if not every:
            return {}
        logged = [slots for key, slots in self._planned.items() if self._fleet.has_history(key.vessel)]
        renewed = {slot.part for slots in logged for slot in slots}
        by_position = {part: _are_placed(placed[part], every[part]) for part in sorted(every)}
        return {
            part: is_placed
            for part, is_placed in by_position.items()
            if is_placed or self.names.renewed_with(part) & renewed
        }

    def slot_of_failure(self, cell: str, title: str) -> Slot | None:
        """The slot whose life a failure ends, or None if it counts against the rest of its unit."""
        named = self.names.named(cell, title)
        if not named or named.key not in self.with_own_life:
            return None
        if not self.with_own_life[named.key]:
            return Slot(named.key, None)
        return Slot(named.key, named.position) if named.position else None

    def _is_numbered_with(self, part: str, other: str) -> bool:
        per_cylinder = self.names.is_per_cylinder
        return other in self.names.renewed_with(part) or (per_cylinder(part) and per_cylinder(other))

    def count(self, unit: UnitRecord, part: str) -> int:
        """How many of a part a unit has: by its own planned work, else by its ship's, else by the fleet's."""
        return max(self._counts(part)[unit.key], 1)

    def _counts(self, part: str) -> dict[UnitKey, int]:
        if part not in self._counted:

            def highest(slots: Sequence[Slot]) -> int:
                alike = [slot for slot in slots if self._is_numbered_with(part, slot.part)]
                return max((slot.position or 0 for slot in alike), default=0)

            planned = {key: highest(list(slots)) for key, slots in self._planned.items()}
            failed = {key: highest(list(self.failures.get(key, ()))) for key in planned}
            aboard: dict[str, int] = defaultdict(int)
            for key, most in planned.items():
                aboard[key.vessel] = max(aboard[key.vessel], most)
            anywhere = max([*planned.values(), *failed.values()])
            self._counted[part] = {key: max(aboard[key.vessel] or anywhere, failed[key]) for key in planned}
        return self._counted[part]

    @cached_property
    def _counted(self) -> dict[str, dict[UnitKey, int]]:
        return {}

    def slots_with_own_life(self, unit: UnitRecord, part: str) -> list[Slot]:
        """A unit's slots for a part that has a life of its own."""
        if not self.with_own_life[part]:
            return [Slot(part, None)]
        return [Slot(part, position) for position in range(1, self.count(unit, part) + 1)]

    def slots_named(self, unit: UnitRecord) -> list[Slot]:
        """Every slot of a unit that is renewed, has failed or has a life of its own, by part and position."""
        slots = {slot for part in self.with_own_life for slot in self.slots_with_own_life(unit, part)}
        slots |= self.failures.get(unit.key, Counter()).keys()
        numbered = {slot.part for slot in (*slots, *self._planned[unit.key]) if slot.position}
        # A job for the whole set shows in each position's age.
        slots |= {slot for slot in self._planned[unit.key] if slot.position or slot.part not in numbered}
        return sorted(slots, key=lambda slot: (self.name_of(slot.part), slot.position or 0))

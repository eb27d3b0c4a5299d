"""Lays out one unit's record as each of its parts has lived it, and as the rest of the unit has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from dss.analyses.equipment import Equipment, last_counter
from dss.analyses.part_records import Slot, TypeParts
from dss.fitting.estimate.chains import Chain
from dss.fitting.history import Mark, Span
from dss.fitting.unit_clock import PART_RENEWAL
from dss.ship.editions import DoneJob
from dss.ship.part_names import NamedPart
from dss.ship.unit_record import UnitRecord

_ONE_RENEWAL_HOURS = 100.0
"""A list and a history may give one job so far apart, and a set's renewal may take so long."""


class PartHistories:
    """One unit's spans, seen from its slots. `signed_off` is what its earlier job lists show as done."""

    def __init__(
        self,
        unit: UnitRecord,
        spans: Sequence[Span],
        parts: TypeParts,
        equipment: Equipment,
        signed_off: Sequence[DoneJob] = (),
    ) -> None:
        self._unit = unit
        self._parts = parts
        counter = last_counter(unit)
        now = counter.hours if counter else 0.0
        self._is_logged = bool(spans)
        self._spans = spans or [Span(unit.name, None, [Mark(now, "reading")])]
        read = [mark.row.hours for mark in self._spans[-1].marks if mark.row and mark.row.hours is not None]
        self._now = self._spans[-1].end + (max(now - read[-1], 0.0) if read else 0.0)

        names = parts.names
        doings = [(named, job.last_done, job.last_done_hours) for named, job in parts.renewing_jobs(unit)]
        for job in signed_off:
            doings += [(named, job.date, job.hours) for named in names.renewed(job.part, job.title)]
        since = [(named, equipment.hours_since(unit, day, hours)) for named, day, hours in doings]
        self._listed = [(named, self._now - hours) for named, hours in since if hours is not None]
        """Each renewal that a job list shows, at the unit's clock."""

    def of_the_rest(self) -> list[Chain]:
        """The unit's chains without the failures that end its parts' own lives."""
        chains = []
        for span in self._spans if self._is_logged else ():
            marks = [Mark(mark.clock, "reading") if self._failed_in(mark) else mark for mark in span.marks]
            age = span.since_overhaul if self._failed_in(span.marks[0]) else span.age
            chains.append(Chain.of(replace(span, marks=marks, age=age)))
        return chains

    def _failed_in(self, mark: Mark) -> Slot | None:
        if mark.event != "failure" or not mark.row:
            return None
        return self._parts.slot_of_failure(mark.row.part, mark.row.title)

    def _work_in(self, span: Span, slot: Slot) -> Iterator[tuple[NamedPart, float]]:
        """The span's renewals of parts. A repair renews only the one that it names, unless it says all."""
        names = self._parts.names
        is_one_of_a_set = names.is_per_cylinder(slot.part) and not slot.position
        for mark in span.marks:
            row = mark.row
            if not row or mark.event not in ("service", "failure", PART_RENEWAL):
                continue
            is_of_all = names.renews_the_set(row.title)
            if mark.event == "failure" and not is_of_all:
                continue
            is_repair = bool(row.severity or row.job_group) and not is_of_all
            for named in names.renewed(row.part, row.title, mark.event == PART_RENEWAL):
                if not (is_repair and (named.position != slot.position or is_one_of_a_set)):
                    yield named, mark.clock

    def _renewals(self, work: Sequence[tuple[NamedPart, float]], slot: Slot) -> list[float]:
        """The clocks at which some work renews a slot. A set is renewed when most of its positions are."""
        clocks = [clock for named, clock in work if self._parts.covers(named, slot)]
        if slot.position is None:
            alike = self._parts.names.renewed_with(slot.part)
            placed = [(named.position, clock) for named, clock in work if named.key in alike]
            for _, clock in placed:
                near = {position for position, other in placed if abs(other - clock) <= _ONE_RENEWAL_HOURS}
                if 2 * len(near) > self._parts.count(self._unit, slot.part):
                    clocks.append(clock)
        return clocks

    def _goes_with_overhauls(self, slot: Slot) -> bool:
        """Whether overhauling the unit renews a slot. It does, unless its list shows the last one did not."""
        listed = self._renewals(self._listed, slot)
        overhauls = [mark.clock for mark in self._spans[-1].marks if mark.event == "overhaul"]
        return not (listed and overhauls) or max(listed) > overhauls[-1] - _ONE_RENEWAL_HOURS

    def _seen_from(self, slot: Slot, span: Span, end: float) -> Span:
        """A span up to a clock, with the slot's own failures and renewals as its only events."""
        listed = self._listed if span is self._spans[-1] else []
        renewals = self._renewals([*self._work_in(span, slot), *listed], slot)
        if self._goes_with_overhauls(slot) or span.marks[0].event == "installed":
            renewals += [] if span.since_overhaul is None else [span.start - span.since_overhaul]
        if self._goes_with_overhauls(slot):
            renewals += [mark.clock for mark in span.marks if mark.event == "overhaul"]
        before = [clock for clock in renewals if clock <= span.start]
        since_renewed = span.start - max(before) if before else None

        marks = [Mark(mark.clock, "failure") for mark in span.marks[1:] if self._failed_in(mark) == slot]
        last = max(before, default=span.start - _ONE_RENEWAL_HOURS)
        for clock, _ in groupby(sorted(renewals)):
            if last + _ONE_RENEWAL_HOURS <= clock <= end:
                marks.append(Mark(clock, "overhaul"))
                last = clock
        marks.sort(key=lambda mark: mark.clock)
        opens_with_failure = self._failed_in(span.marks[0]) == slot
        opening = Mark(span.start, "failure" if opens_with_failure else "reading")
        age = 0.0 if opens_with_failure else since_renewed
        return replace(
            span, marks=[opening, *marks, Mark(end, "reading")], age=age, since_overhaul=since_renewed
        )

    def of_slot(self, slot: Slot) -> list[Chain]:
        """A slot's chains over the time in which failures were logged."""
        spans = self._spans if self._is_logged else ()
        return [Chain.of(self._seen_from(slot, span, span.end)) for span in spans]

    def latest(self, slot: Slot) -> Chain:
        """The chain of a slot that ends at the unit's last counter."""
        return Chain.of(self._seen_from(slot, self._spans[-1], self._now))

    def age(self, slot: Slot) -> float | None:
        """The running hours since a slot was renewed, by planned work or after its own failure."""
        span = self._seen_from(slot, self._spans[-1], self._now)
        is_a_set = slot.position is None and self._parts.names.is_per_cylinder(slot.part)
        renewing = ("overhaul",) if is_a_set else ("overhaul", "failure")
        clocks = [mark.clock for mark in span.marks if mark.event in renewing]
        if span.since_overhaul is not None:
            clocks.append(span.start - span.since_overhaul)
        return self._now - max(clocks) if clocks else None

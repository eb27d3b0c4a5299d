"""Who can repair, and when."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dss.model.schema import Component, Model, Rank, Staffing


@dataclass(frozen=True)
class Person:
    """Someone who can repair, and the hours of the day in which they work."""

    rank: str = ""
    works: tuple[float, float] = (0, 24)

    def at_work(self, hour: float) -> bool:
        """Whether this hour of the day is a working one."""
        start, end = self.works
        return start <= hour < end if start < end else hour >= start or hour < end


@dataclass(frozen=True)
class Crew:
    """The people on board, and how many of them are always on watch."""

    people: tuple[Person, ...]
    on_watch: int = 0
    call_out: bool = True

    def shifts(self) -> list[dict[str, Any]]:
        """A row for each part of the day: who is at work, and how many of them the watch can spare."""
        rows = []
        for hour in sorted({0, *(hour % 24 for person in self.people for hour in person.works)}):
            present = sum(1 << bit for bit, person in enumerate(self.people) if person.at_work(hour))
            rows.append(
                {"hour": hour, "present": present, "limit": max(present.bit_count() - self.on_watch, 0)}
            )
        return rows

    def can_do(self, job: Component) -> bool:
        """Whether it has enough people off watch for a repair, and the rank."""
        return job.people <= len(self.people) - self.on_watch and bool(self.with_ranks(job.rank))

    def with_ranks(self, ranks: Sequence[str]) -> int:
        """A bit mask of those with any of these ranks. A crew given only as a number holds every rank."""
        ranks = ranks if any(person.rank for person in self.people) else ()
        return sum(1 << bit for bit, person in enumerate(self.people) if not ranks or person.rank in ranks)


def crew_from_ranks(ranks: Sequence[str], staffing: Staffing) -> Crew:
    """A crew with one person for each of these ranks."""
    people = tuple(Person(rank, staffing.ranks.get(rank, Rank()).works) for rank in ranks)
    return Crew(people, staffing.on_watch, staffing.call_out)


def crew_of(model: Model) -> Crew | None:
    """The model's own crew. None is as many people as any job needs."""
    if model.repair.repairers is not None:
        return Crew((Person(),) * model.repair.repairers)
    return crew_from_ranks(model.staffing.on_board, model.staffing) if model.staffing.on_board else None

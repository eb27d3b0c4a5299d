"""How often a unit is test-run, by its job list or else by its history."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from dss.ship.fleet import UnitRecord
from dss.ship.names import Naming

_RECENT_TESTS = 12
_FEWEST_TESTS = 3


@dataclass(frozen=True)
class Testing:
    """How often a standby unit is tested, and which record shows that."""

    every_hours: float
    source: str


def testing_of(unit: UnitRecord, hours_per_day: float, naming: Naming) -> Testing | None:
    """How often a unit is tested, or None if its files show no regular test."""
    listed = []
    for job in unit.jobs:
        every_days = job.days_between(hours_per_day)
        if every_days and naming.titles.is_test(job.title, job.part):
            listed.append(Testing(24 * every_days, f"the job '{job.title}'"))
    if listed:
        return min(listed, key=lambda testing: testing.every_hours)
    titles = {(event.title, event.part) for event in unit.events if event.event in ("service", "inspection")}
    tests = {title for title in titles if naming.titles.is_test(*title)}
    days = sorted(
        {event.date.date() for event in unit.events if event.date and (event.title, event.part) in tests}
    )
    if len(days) < _FEWEST_TESTS:
        return None
    gaps = [(later - earlier).days for earlier, later in pairwise(days[-_RECENT_TESTS:])]
    return Testing(24 * round(median(gaps)), "the tests in its history")

"""How often a unit is test-run, by its job list or else by its history."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.phrases import Phrases
from dss.ship.unit_record import UnitRecord

_LONGEST_TEST_DAYS = 190
"""A rarer test is part of a survey or an overhaul, and does not prove a standby."""
_RECENT_TESTS = 12
_FEWEST_TESTS = 3


@dataclass(frozen=True)
class Testing:
    """How often a standby unit is tested, and which record shows that."""

    every_hours: float
    source: str


def test_jobs(aboard: Sequence[UnitRecord], naming: Naming) -> list[Job]:
    """Those of a ship's jobs that are regular runs or change-overs, whichever unit they stand under."""
    regular = (
        job for unit in aboard for job in unit.jobs if 0 < (job.interval_days or 0) <= _LONGEST_TEST_DAYS
    )
    return [job for job in regular if naming.titles.is_test(job.title, job.part)]


def tests_that_name(names: Sequence[str], tests: Sequence[Job], naming: Naming) -> list[Job]:
    """The tests that call a unit by one of its `names`, as a steering test may under the autopilot."""
    called = Phrases(map(naming.spelt_out, names))
    found = []
    for job in tests:
        text = naming.spelt_out(job.full_title)
        place = called.first_in(text)
        if place is None or naming.component_type(job.unit):  # a known machine's test is of that machine
            continue
        word_before = text[:place].strip().rpartition(" ")[2]
        if not naming.says_it_is_another(word_before):  # the emergency fire pump is not the fire pump
            found.append(job)
    return found


def testing_of(
    unit: UnitRecord, hours_per_day: float, elsewhere: Sequence[Job], naming: Naming
) -> Testing | None:
    """How often a unit is tested, or None if her files show no regular test."""
    listed = []
    for job in (*unit.jobs, *elsewhere):
        every_days = job.days_between(hours_per_day)
        if every_days and every_days <= _LONGEST_TEST_DAYS and naming.titles.is_test(job.title, job.part):
            under = "" if job.unit == unit.name else f" of {job.unit}"
            listed.append(Testing(24 * every_days, f"the job '{job.title}'{under}"))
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

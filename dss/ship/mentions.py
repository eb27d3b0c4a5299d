"""The spellings of units in a fleet's files, with what each file says beside them."""

import datetime as dt
import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from dss.model.counters import CounterStep

_NEARLY_EQUAL = 0.1
"""A tolerance in powers of ten: about a quarter either way."""


class Role(IntEnum):
    """How a name is used. A lower one makes the better name for a unit."""

    UNIT = 0
    COUNTER = 1
    DEFECT = 2
    SURVEY_ITEM = 3


class ShownCounter(NamedTuple):
    """The last counter that one sheet shows for a name."""

    file: str
    day: dt.date | None
    hours: float
    is_job_list: bool


@dataclass(frozen=True)
class Mention:
    """One spelling of a unit, as some files have it."""

    vessel: str
    unit: str
    code: str = ""
    type: str = ""
    """The type last stated beside it."""
    type_order: int = 0
    """A rank that is greater for a type stated later."""
    sources: frozenset[str] = frozenset()
    """The lists that it stands in. Two names in one list are two units."""
    role: Role = Role.UNIT
    counters: frozenset[ShownCounter] = frozenset()


def _differ(one: ShownCounter, other: ShownCounter) -> bool:
    if CounterStep(one.hours - other.hours, 0).is_within_a_day:
        return False
    if one.is_job_list == other.is_job_list:
        return True
    # A counter sheet repeats a machine sheet's figure, perhaps late or with a digit too many.
    if not (one.hours and other.hours):
        return False
    digits = math.log10(one.hours / other.hours)
    return abs(digits - round(digits)) > _NEARLY_EQUAL


def have_different_counters(one: Mention, other: Mention) -> bool:
    """Whether most of the files that show both names on one day give them different counters."""
    theirs = {(each.file, each.day): each for each in sorted(other.counters, key=str)}
    verdicts = [_differ(mine, theirs[mine.file, mine.day]) for mine in one.counters if mine[:2] in theirs]
    return sum(verdicts) > len(verdicts) / 2

"""Censored lives: a failure ends a life; an overhaul or the end of the log right-censors (suspends) it."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.fitting.history import History, Span
from dss.model.evidence import Subject
from dss.model.life_table import TableLife

SUSPENDED = 0
FAILED = 1
FAILED_WITHIN = 2
"""A left-censored life: it failed too soon for the log to tell the age, so the hours are an upper bound."""
FAILED_BETWEEN = 3
"""An interval-censored life: it failed between two inspections."""
_KIND_NAMES = {
    SUSPENDED: "suspension",
    FAILED: "failure",
    FAILED_WITHIN: "failure within",
    FAILED_BETWEEN: "failure between",
}


class OneLife(NamedTuple):
    """A life, by which like ones are counted. `Lives` explains the fields."""

    hours: float
    kind: int
    entry: float = 0.0
    known_age: bool = True


@dataclass(frozen=True)
class Lives:
    """The data of a fit, in columns. Each row stands for `count` like lives."""

    hours: Array
    """The age at which the life ended."""
    kind: NDArray[np.int64]
    """How it ended: one of the four constants above."""
    entry: Array
    """The age at which observation began. For a failure between inspections, that at the earlier one."""
    known_age: NDArray[np.bool_]
    """Whether the age is known. If not, `hours` is only the time that it was watched."""
    count: Array

    @classmethod
    def counted(cls, lives: Mapping[OneLife, float]) -> "Lives":
        """The columns, from how many there are of each life."""
        rows = [(*life, count) for life, count in sorted(lives.items()) if count]
        hours, kind, entry, known_age, count = np.array(rows).reshape(-1, 5).T
        return cls(hours, kind.astype(int), entry, known_age.astype(bool), count)

    def of_known_age(self) -> "Lives":
        """The lives that can show how age matters."""
        known = self.known_age
        return Lives(self.hours[known], self.kind[known], self.entry[known], known[known], self.count[known])

    @property
    def failures(self) -> int:
        """How many of the lives ended in a failure."""
        return int(self.count[self.kind != SUSPENDED].sum())

    @property
    def size(self) -> int:
        """How many lives there are."""
        return int(self.count.sum())

    @property
    def running_hours(self) -> float:
        """The time watched. A failure between inspections counts to halfway between them."""
        ran = np.where(self.kind == FAILED_BETWEEN, (self.entry + self.hours) / 2, self.hours - self.entry)
        return float((self.count * ran)[self.kind != FAILED_WITHIN].sum())

    @property
    def watched_from(self) -> Array:
        """The age at entry (left truncation). A unit that failed between inspections was watched from new."""
        return np.where(self.kind == FAILED_BETWEEN, 0.0, self.entry)

    def rows(self) -> list[dict[str, object]]:
        """The lives as they are kept with an accepted fit."""
        return [
            {
                "hours": float(self.hours[n]),
                "event": _KIND_NAMES[int(self.kind[n])],
                "from_age": float(self.entry[n]),
                "known_age": bool(self.known_age[n]),
                "count": int(self.count[n]),
            }
            for n in range(len(self.hours))
        ]


def lives_of(spans: Iterable[Span]) -> Lives:
    """Cuts spans of observation at each failure and overhaul."""
    lives: Counter[OneLife] = Counter()
    for span in spans:
        entry = span.age or 0.0
        is_known = span.age is not None
        for step in span.steps:
            run = round(step.hours, 6)
            if run > 0:
                kind = FAILED if step.ends_in == "failure" else SUSPENDED
                lives[OneLife(entry + run, kind, entry, is_known)] += 1
            elif step.ends_in == "failure":
                lives[OneLife(entry + span.resolution, FAILED_WITHIN, entry, is_known)] += 1
            entry = 0.0
            is_known = True
    return Lives.counted(lives)


def lives_from_table(table: Iterable[TableLife]) -> Lives:
    """A table's lives. A failure at hour 0 came within the first hour, or the table's shortest life."""
    table = list(table)
    shortest = min([1.0, *(row.hours for row in table if row.hours > 0)])
    lives: Counter[OneLife] = Counter()
    for row in table:
        if row.failed and row.start is not None and row.start < row.hours:
            life = OneLife(row.hours, FAILED_BETWEEN, entry=row.start)
        elif row.hours > 0:
            life = OneLife(row.hours, FAILED if row.failed else SUSPENDED)
        elif row.failed:
            life = OneLife(shortest, FAILED_WITHIN)
        else:
            continue
        lives[life] += row.units
    return Lives.counted(lives)


def lives_for(subject: Subject, history: History) -> Lives:
    """What a fit of the subject rests on. Repair times are fitted as if they were lives."""
    if subject.quantity == "repair":
        return lives_from_table(TableLife(hours, failed=True) for hours in history.job_hours["failure"])
    return lives_of(history.spans)


def digest(lives: Lives) -> str:
    """A hash that tells whether the data have changed since a fit. It is stored, so it must stay as it is."""
    columns = (lives.hours, lives.kind, lives.entry, lives.known_age, lives.count)
    return hashlib.sha256(b"".join(column.tobytes() for column in columns)).hexdigest()[:16]

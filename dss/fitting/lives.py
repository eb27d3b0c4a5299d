"""Lives: a failure ends one; an overhaul, or the end of observation, suspends one."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.fitting.history import History, Span
from dss.model.evidence import Subject

SUSPENDED, FAILED, FAILED_WITHIN, FAILED_BETWEEN = range(4)
_KINDS = ("suspension", "failure", "failure within", "failure between")


@dataclass(frozen=True)
class Lives:
    hours: Array
    kind: NDArray[np.int64]
    entry: Array
    """The age at which observation began. For a failure between inspections, that at the earlier one."""
    known_age: NDArray[np.bool_]
    count: Array

    @classmethod
    def counted(cls, rows: Mapping[tuple[float, int, float, bool], float]) -> "Lives":
        table = np.array([(*row, count) for row, count in sorted(rows.items()) if count]).reshape(-1, 5)
        return cls(table[:, 0], table[:, 1].astype(int), table[:, 2], table[:, 3].astype(bool), table[:, 4])

    def of_known_age(self) -> "Lives":
        return Lives(*(column[self.known_age] for column in vars(self).values()))

    @property
    def failures(self) -> int:
        return int(self.count[self.kind != SUSPENDED].sum())

    @property
    def size(self) -> int:
        return int(self.count.sum())

    @property
    def running_hours(self) -> float:
        ran = np.where(self.kind == FAILED_BETWEEN, (self.entry + self.hours) / 2, self.hours - self.entry)
        return float((self.count * ran)[self.kind != FAILED_WITHIN].sum())

    @property
    def watched_from(self) -> Array:
        """A unit that failed between inspections was watched from new."""
        return np.where(self.kind == FAILED_BETWEEN, 0.0, self.entry)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "hours": hours,
                "event": _KINDS[kind],
                "from_age": entry,
                "known_age": known,
                "count": int(count),
            }
            for hours, kind, entry, known, count in zip(
                *(c.tolist() for c in vars(self).values()), strict=True
            )
        ]


def lives_of(spans: Iterable[Span]) -> Lives:
    rows: Counter[tuple[float, int, float, bool]] = Counter()
    for span in spans:
        began = span.marks[0].clock
        entry = span.age
        for position, mark in enumerate(span.marks[1:], 2):
            if mark.event not in ("failure", "overhaul") and position < len(span.marks):
                continue
            run = round(mark.clock - began, 6)
            age = entry or 0.0
            known = entry is not None
            if run > 0:
                rows[age + run, FAILED if mark.event == "failure" else SUSPENDED, age, known] += 1
            elif mark.event == "failure":
                rows[age + span.resolution, FAILED_WITHIN, age, known] += 1
            began = mark.clock
            entry = 0.0
    return Lives.counted(rows)


def lives_from_table(table: Iterable[Mapping[str, Any]]) -> Lives:
    table = list(table)
    least = min((row["hours"] for row in table if row["hours"] > 0), default=1.0)
    rows: Counter[tuple[float, int, float, bool]] = Counter()
    for row in table:
        if row["failed"] and row.get("start") is not None and row["start"] < row["hours"]:
            rows[row["hours"], FAILED_BETWEEN, row["start"], True] += row["count"]
        elif row["hours"] > 0:
            rows[row["hours"], FAILED if row["failed"] else SUSPENDED, 0.0, True] += row["count"]
        elif row["failed"]:
            rows[min(least, 1.0), FAILED_WITHIN, 0.0, True] += row["count"]
    return Lives.counted(rows)


def lives_for(subject: Subject, history: History) -> Lives:
    if subject.quantity == "repair":
        return lives_from_table(
            {"hours": h, "failed": True, "count": 1} for h in history.job_hours["failure"]
        )
    return lives_of(history.spans)


def digest(lives: Lives) -> str:
    return hashlib.sha256(b"".join(column.tobytes() for column in vars(lives).values())).hexdigest()[:16]

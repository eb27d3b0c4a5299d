"""Defects, as a ship's defect lists have them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from dss.files import words


@dataclass(frozen=True, kw_only=True)
class Defect:
    """A line of a defect list, or a repair that a history shows as not yet done."""

    vessel: str
    unit: str
    number: str = ""
    description: str = ""
    raised: dt.date | None = None
    target: dt.date | None = None
    closed: dt.date | None = None
    is_open: bool = True
    out_of_service: bool = False

    def was_open_on(self, day: dt.date) -> bool:
        if self.raised and self.raised > day:
            return False
        return self.is_open or bool(self.closed and self.closed > day)

    def is_same_as(self, other: "Defect") -> bool:
        """Of two lines about one unit. Lists get renumbered and reworded, but seldom both at once."""
        same_day = self.raised == other.raised
        same_number = bool(self.number) and self.number == other.number
        same_words = words(self.description) == words(other.description)
        return same_day + same_number + same_words >= 2


def latest_word_on_each(lists: Iterable[Iterable[Defect]]) -> list[Defect]:
    """Each defect once, as the last of the lists that has it says."""
    by_unit: dict[tuple[str, str], list[Defect]] = defaultdict(list)
    for listed in lists:
        added = []
        for defect in listed:
            earlier = by_unit[defect.vessel, defect.unit]
            same = next((each for each in earlier if each.is_same_as(defect)), None)
            if same:
                earlier.remove(same)
            added.append(defect)
        for defect in added:
            by_unit[defect.vessel, defect.unit].append(defect)
    return [defect for defects in by_unit.values() for defect in defects]

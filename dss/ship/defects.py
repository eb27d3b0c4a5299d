"""Defects, as a ship's defect lists have them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

from dss.files import words


class DefectState(StrEnum):
    """What a user can say of an open defect."""

    OUT = "out"
    IN_USE = "running"
    MINOR = "minor"
    CLOSED = "closed"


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
    is_urgent: bool = False
    is_dropped: bool = False
    """Whether the vessel's newest defect list no longer has it."""

    @property
    def key(self) -> str:
        """A key that tells it from its unit's other defects."""
        return f"{self.raised} {self.number or words(self.description)[:40]}"

    def was_open_on(self, day: dt.date) -> bool:
        """Whether it had been raised by that day, and not yet closed."""
        if self.raised and self.raised > day:
            return False
        return self.is_open or bool(self.closed and self.closed > day)

    def as_stated(self, state: DefectState | None) -> Self:
        """The defect with the user's word in place of the list's."""
        if state is None:
            return self
        if state == DefectState.CLOSED:
            return replace(self, is_open=False)
        return replace(self, out_of_service=state == DefectState.OUT)

    def is_same_as(self, other: "Defect") -> bool:
        """Whether two lines of a unit are one defect. Lists get renumbered or reworded, but seldom both."""
        same_day = self.raised == other.raised
        same_number = bool(self.number) and self.number == other.number
        mine = set(words(self.description).split())
        theirs = set(words(other.description).split())
        same_words = len(mine & theirs) >= 0.7 * min(len(mine), len(theirs))
        return same_day + same_number + same_words >= 2


@dataclass(frozen=True, kw_only=True)
class RemarkDefect(Defect):
    """A defect that the crew has written as a remark beside some jobs."""

    codes: tuple[str, ...] = ()
    part: str = ""
    """The part of the first of those jobs."""
    has_expired: bool = False
    """Whether the remark gives an expiry date that is past."""

    @property
    def key(self) -> str:
        """A key that tells it from its unit's other remarks."""
        return f"remark {words(self.description)}"


@dataclass(frozen=True)
class DefectSheet:
    """The defects in one sheet of one export."""

    defects: Sequence[Defect]
    exported: dt.datetime
    file: int
    is_list: bool
    """Whether it is a defect list, and not the open repairs of a history."""


def latest_word_on_each(sheets: Iterable[DefectSheet]) -> list[Defect]:
    """Each defect once, as the last of the sheets that has it says."""
    known: dict[tuple[str, str], list[tuple[Defect, DefectSheet]]] = defaultdict(list)
    newest_list: dict[str, int] = {}
    for sheet in sheets:
        for defect in sheet.defects:
            earlier = known[defect.vessel, defect.unit]
            for old, old_sheet in earlier:
                if old_sheet is not sheet and old.is_same_as(defect):
                    earlier.remove((old, old_sheet))
                    # A list that is not known to be newer cannot reopen a defect.
                    defect = old if not old.is_open and old_sheet.exported == sheet.exported else defect
                    break
            earlier.append((defect, sheet))
            if sheet.is_list:
                newest_list[defect.vessel] = sheet.file
    return [
        replace(defect, is_dropped=sheet.is_list and sheet.file != newest_list[defect.vessel])
        for listed in known.values()
        for defect, sheet in listed
    ]

"""Recognises a machine's parts and their positions in a text: 'Exhaust valve No.5', 'No.3 unit'."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from dss.files import words
from dss.ship.phrases import Phrases

CYLINDER = "Cylinder"
_NUMBER = r"(?P<number>[1-9]|1\d|20)\b(?! (?:\d{3}|h|hrs?|hours?|rh|days?|weeks?|months?|years?|\w+ly)\b)"
_MARK = r"(?:no|nr|number)"
_MARKED = re.compile(rf"\b{_MARK} {_NUMBER}")
_MARKED_LAST = re.compile(rf"\b{_MARK} {_NUMBER}$")
_POSITIONS = re.compile(rf"\b(?:{_MARK}|of|for|and|\d\d?)\b")


@dataclass(frozen=True)
class PartAt:
    """A part, and which one of its kind."""

    part: str
    position: int | None = None

    @property
    def name(self) -> str:
        """The part with its position, such as 'Exhaust valve No.5'."""
        return f"{self.part} No.{self.position}" if self.position else self.part


def _spaced(text: str) -> str:
    """A text's words, with 'No3' and '#3' both as 'no 3'."""
    return re.sub(r"\b(no|cyl|unit)(?=\d)", r"\1 ", words(text.replace("#", " no ")))


def _number_beside(phrase: str, text: str) -> int | None:
    name = re.escape(phrase)
    for pattern in (rf"\b{name} (?:{_MARK} )?{_NUMBER}", rf"\b{_NUMBER} {name}\b"):
        found = re.search(pattern, text)
        if found:
            return int(found["number"])
    return None


class Parts:
    """The plugins' words for parts and cylinders, applied to names and titles."""

    def __init__(self, lists: Mapping[str, Phrases]) -> None:
        self._lists = lists

    def _cylinder_in(self, text: str, of_engine: bool) -> int | None:
        """The cylinder's number. Engineers call an engine's, with its cover, liner and piston, a unit."""
        names = self._lists["cylinder"].found_in(text)
        names += self._lists["engine-cylinder"].found_in(text) if of_engine else []
        return next(filter(None, (_number_beside(name, text) for name in names)), None)

    def in_text(self, text: str, of_engine: bool, own: Phrases | None = None) -> PartAt | None:
        """The first part that a text names, by the usual words or a type's `own`. A cylinder is one too."""
        plain = _spaced(text)
        named = [*self._lists["part"].found_in(plain), *self._lists["attached"].found_in(plain)]
        named += own.found_in(plain) if own else []
        cylinder = self._cylinder_in(plain, of_engine)
        if not named:
            return PartAt(CYLINDER, cylinder) if cylinder else None
        part = min(named, key=lambda each: (plain.index(each), -len(each)))
        marked = _MARKED.match(plain) or _MARKED_LAST.search(plain)
        position = cylinder or _number_beside(part, plain) or (int(marked["number"]) if marked else None)
        return PartAt(part.capitalize(), position)

    def numbered(self, cell: str) -> PartAt | None:
        """Any part whose cell ends in its number, though its name is not known."""
        plain = _spaced(cell)
        marked = _MARKED_LAST.search(plain)
        return PartAt(plain[: marked.start()].strip().capitalize(), int(marked["number"])) if marked else None

    def is_only_a_part(self, text: str, of_engine: bool) -> bool:
        """Whether a text names a part or a cylinder, and nothing else."""
        rest = _spaced(text)
        if self.in_text(text, of_engine) is None:
            return False
        for name in ("part", "cylinder", "engine-cylinder"):
            rest = self._lists[name].removed_from(rest)
        return not _POSITIONS.sub("", rest).strip()

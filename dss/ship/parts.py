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
_POSITION = re.compile(r"\s*(?:\bcyl\.?\s*)?(?:\bno\.?|#)\s*\d+\b", re.IGNORECASE)
_ONE = r"(?:(?:no|nr)s?\.? ?|#)?(?:[1-9]|1\d|20)"
_SEVERAL = re.compile(
    rf"(?<![\w,.]){_ONE}(?: ?(?:,|&|\+|/|-|\u2013|and|to|, and) ?{_ONE})+(?!\w|[,.]\d| ?h(?:rs?|ours?)?\b)"
)
_RANGE = re.compile(r"(\d+) ?(?:-|\u2013|to) ?\D*(\d+)")
_ON_A_PART = re.compile(rf" (?:on|of|at|for) (?:(?:the|{_MARK}|cyl|unit|\d\d?) )*$")
_OWN_POSITION = re.compile(rf"^(?: (?:{_MARK}|cyl|cylinder|unit|\d\d?)\b)*")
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


def without_position(part: str) -> str:
    """'Piston' for 'Piston No.3'."""
    return " ".join(_POSITION.sub("", part).split()).strip(" .:")


def names_a_position(title: str) -> bool:
    """Whether a title says 'No.3' or the like."""
    return _POSITION.search(title) is not None


def several_positions(text: str) -> list[int]:
    """The positions that a text lists, as in 'No.1 and No.4', 'cyl 1,2,3' or 'No.1-6'."""
    found = _SEVERAL.search(text.casefold())
    if not found:
        return []
    numbers = set(map(int, re.findall(r"\d+", found[0])))
    for first, last in _RANGE.findall(found[0]):
        numbers.update(range(int(first), int(last)))
    return sorted(numbers)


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

    def _fitting_follows(self, after: str) -> bool:
        """Whether the words after a part's name go on to a thing that is fitted to it."""
        rest = _OWN_POSITION.sub("", after).strip()
        starts = [self._lists[name].first_in(rest) for name in ("small-thing", "fitting")]
        start = min((each for each in starts if each is not None), default=None)
        if start is None:
            return False
        between = rest[:start]
        ends_the_name = (
            self._lists[name].first_in(between) for name in ("fault", "aside", "renewal", "overhaul")
        )
        return len(between.split()) <= 1 and all(each is None for each in ends_the_name)

    def _fitting_leads(self, before: str) -> bool:
        """Whether the words before a part's name are such as 'thermometer on'."""
        link = _ON_A_PART.search(before)
        if not link:
            return False
        spans = [self._lists[name].last_span_in(before) for name in ("small-thing", "fitting")]
        return any(span and span[1] == link.start() for span in spans)

    def without_mere_places(self, text: str, own: Phrases | None = None) -> str:
        """A text's words without the parts that only say where a fitting is: 'exhaust valve thermometer'."""
        plain = _spaced(text)
        lists = [self._lists["part"], self._lists["attached"], *([own] if own else [])]
        spans = {span for each in lists for span in each.spans_in(plain)}
        outermost = [
            (a, b) for a, b in spans if not any(c <= a and b <= d and d - c > b - a for c, d in spans)
        ]
        for start, end in sorted(outermost, reverse=True):
            if self._fitting_follows(plain[end:]) or self._fitting_leads(plain[:start]):
                plain = plain[:start] + " " * (end - start) + plain[end:]
        return " ".join(plain.split())

    def numbered(self, cell: str) -> PartAt | None:
        """Any part whose cell ends in its number, though its name is not known."""
        plain = _spaced(cell)
        marked = _MARKED_LAST.search(plain)
        return PartAt(plain[: marked.start()].strip().capitalize(), int(marked["number"])) if marked else None

    def ends_in_a_part(self, name: str) -> bool:
        """Whether a unit's name is a part's, with or without its machine's before it."""
        plain = " ".join(_POSITIONS.sub("", _spaced(name)).split())
        spans = (self._lists[each].last_span_in(plain) for each in ("part", "attached"))
        return any(span and span[1] == len(plain) for span in spans)

    def is_only_a_part(self, text: str, of_engine: bool) -> bool:
        """Whether a text names a part or a cylinder, and nothing else."""
        rest = _spaced(text)
        if self.in_text(text, of_engine) is None:
            return False
        for name in ("part", "cylinder", "engine-cylinder", *(["attached"] if of_engine else [])):
            rest = self._lists[name].removed_from(rest)
        return not _POSITIONS.sub("", rest).strip()

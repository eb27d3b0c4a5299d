"""Recognises a machine's parts and their positions in a text: 'Exhaust valve No.5', 'No.3 unit'."""

import re
from dataclasses import dataclass
from functools import lru_cache

from dss.files import words
from dss.ship.lexicon import Lexicon
from dss.ship.phrases import Phrases

CYLINDER = "Cylinder"
_MOST_TEXTS = 50_000


@dataclass(frozen=True)
class PartAt:
    """A part, and which one of its kind."""

    part: str
    position: int | None = None

    @property
    def name(self) -> str:
        """The part with its position, such as 'Exhaust valve No.5'."""
        return f"{self.part} No.{self.position}" if self.position else self.part


class Parts:
    """The plugins' words for parts and cylinders, applied to names and titles."""

    def __init__(self, lists: Lexicon) -> None:
        self._lists = lists
        any_of = lists.any_of
        mark = any_of("number-mark")
        cylinder = any_of("cylinder", "engine-cylinder")
        hours = any_of("hour")
        periods = "|".join(entry.split()[0] for entry in sorted(lists["period"].plain) if entry) or "(?!)"
        span_of_time = rf"\d{{3}}|{hours}|{any_of('day', 'week', 'month', 'year')}(?<=\w{{3}})|{periods}"
        self._mark = mark
        self._usual_mark = next(iter(lists["number-mark"].listed), "")
        self._number = rf"(?P<number>[1-9]|1\d|20)\b(?! (?:{span_of_time})\b)"
        self._marked = re.compile(rf"\b{mark} {self._number}")
        self._marked_last = re.compile(rf"\b{mark} {self._number}$")
        self._before_digit = re.compile(rf"\b({mark}|{cylinder})(?=\d)")
        self._any_number = re.compile(rf"\b{mark} ?\d+\b|\b\d+\b")
        position = rf"\s*(?:\b{any_of('cylinder')}(?<!\w{{5}})\.?\s*)?(?:\b{mark}\.?|#)\s*\d+\b"
        self._position = re.compile(position, re.IGNORECASE)
        one = rf"(?:{mark}\.? ?|#)?(?:[1-9]|1\d|20)"
        link = rf"(?:[,&+/\u2013\u3001-]|{any_of('and', 'to')}|, {any_of('and')})"
        self._several = re.compile(rf"(?<![\w,.]){one}(?: ?{link} ?{one})+(?!\w|[,.]\d| ?{hours}\b)")
        self._range = re.compile(rf"(\d+) ?(?:-|\u2013|{any_of('to')}) ?\D*(\d+)")
        place = rf"{mark}|{cylinder}|\d\d?"
        self._on_a_part = re.compile(rf" {any_of('fitted-to')} (?:(?:{any_of('article')}|{place}) )*$")
        self._own_position = re.compile(rf"^(?: (?:{place})\b)*")
        self._positions = re.compile(rf"\b(?:{mark}|{any_of('of-or-for', 'and')}|\d\d?)\b")
        self.without_numbers = lru_cache(_MOST_TEXTS)(self._without_numbers)

    def _spaced(self, text: str) -> str:
        """A text's words in English, with 'No3' and '#3' both as 'no 3'."""
        marked = self._lists.english(text).replace("#", f" {self._usual_mark} ")
        return self._before_digit.sub(r"\1 ", words(marked))

    def _without_numbers(self, text: str) -> str:
        """A text's own words, so that a job reads the same for each cylinder, unit and ship."""
        return " ".join(self._any_number.sub(" ", words(text)).split())

    def without_position(self, part: str) -> str:
        """'Piston' for 'Piston No.3'."""
        return " ".join(self._position.sub("", part).split()).strip(" .:")

    def names_a_position(self, title: str) -> bool:
        """Whether a title says 'No.3' or the like."""
        return self._position.search(self._lists.english(title)) is not None

    def several_positions(self, text: str) -> list[int]:
        """The positions that a text lists, as in 'No.1 and No.4', 'cyl 1,2,3' or 'No.1-6'."""
        found = self._several.search(self._lists.english(text).casefold())
        if not found:
            return []
        numbers = set(map(int, re.findall(r"\d+", found[0])))
        for first, last in self._range.findall(found[0]):
            numbers.update(range(int(first), int(last)))
        return sorted(numbers)

    def _number_beside(self, phrase: str, text: str) -> int | None:
        name = re.escape(phrase)
        for pattern in (rf"\b{name} (?:{self._mark} )?{self._number}", rf"\b{self._number} {name}\b"):
            found = re.search(pattern, text)
            if found:
                return int(found["number"])
        return None

    def _cylinder_in(self, text: str, of_engine: bool) -> int | None:
        """The cylinder's number. Engineers call an engine's, with its cover, liner and piston, a unit."""
        names = self._lists["cylinder"].found_in(text)
        names += self._lists["engine-cylinder"].found_in(text) if of_engine else []
        return next(filter(None, (self._number_beside(name, text) for name in names)), None)

    def in_text(self, text: str, of_engine: bool, own: Phrases | None = None) -> PartAt | None:
        """The first part that a text names, by the usual words or a type's `own`. A cylinder is one too."""
        plain = self._spaced(text)
        named = [*self._lists["part"].found_in(plain), *self._lists["attached"].found_in(plain)]
        named += own.found_in(plain) if own else []
        cylinder = self._cylinder_in(plain, of_engine)
        if not named:
            return PartAt(CYLINDER, cylinder) if cylinder else None
        part = min(named, key=lambda each: (plain.index(each), -len(each)))
        marked = self._marked.match(plain) or self._marked_last.search(plain)
        position = cylinder or self._number_beside(part, plain) or (int(marked["number"]) if marked else None)
        return PartAt(part.capitalize(), position)

    def _fitting_follows(self, after: str) -> bool:
        """Whether the words after a part's name go on to a thing that is fitted to it."""
        rest = self._own_position.sub("", after).strip()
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
        link = self._on_a_part.search(before)
        if not link:
            return False
        spans = [self._lists[name].last_span_in(before) for name in ("small-thing", "fitting")]
        return any(span and span[1] == link.start() for span in spans)

    def without_mere_places(self, text: str, own: Phrases | None = None) -> str:
        """A text's words without the parts that only say where a fitting is: 'exhaust valve thermometer'."""
        plain = self._spaced(text)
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
        plain = self._spaced(cell)
        marked = self._marked_last.search(plain)
        return PartAt(plain[: marked.start()].strip().capitalize(), int(marked["number"])) if marked else None

    def ends_in_a_part(self, name: str) -> bool:
        """Whether a unit's name is a part's, with or without its machine's before it."""
        plain = " ".join(self._positions.sub("", self._spaced(name)).split())
        spans = (self._lists[each].last_span_in(plain) for each in ("part", "attached"))
        return any(span and span[1] == len(plain) for span in spans)

    def is_only_a_part(self, text: str, of_engine: bool) -> bool:
        """Whether a text names a part or a cylinder, and nothing else."""
        rest = self._spaced(text)
        if self.in_text(text, of_engine) is None:
            return False
        for name in ("part", "cylinder", "engine-cylinder", *(["attached"] if of_engine else [])):
            rest = self._lists[name].removed_from(rest)
        return not self._positions.sub("", rest).strip()

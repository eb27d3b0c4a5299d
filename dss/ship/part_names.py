"""Tells which part of a type a record or a job concerns, whatever the files call it, and if it renews it."""

import re
from dataclasses import dataclass, replace
from functools import cache

from dss.descriptions import ComponentType
from dss.files import words
from dss.ship.names import Naming
from dss.ship.parts import CYLINDER
from dss.ship.phrases import Phrases

_RENEWING_WORK = {"overhaul", "renewal"}
_FEWEST_OF_A_SET = 4
_SHORTEST_WORD = 4


@dataclass(frozen=True)
class NamedPart:
    """A part as one record or job names it."""

    key: str
    """Equal for 'Injector' and 'Fuel valves'."""
    spelling: str
    position: int | None


class PartNames:
    """The parts of one type: those that its plugin lists, the usual words for parts, and any part's cell."""

    def __init__(self, kind: ComponentType | None, naming: Naming) -> None:
        self._naming = naming
        self._plain = naming.lists.plain
        any_of = naming.lists.any_of
        self._clause_end = re.compile(rf"[;(]|,(?! ?(?:{any_of('number-mark')}\.? ?|#)?\d)", re.IGNORECASE)
        mark = any_of("number-mark", "cylinder", "engine-cylinder")
        things = rf"(?:{any_of('pieces')} )?(?:[a-z]+ ){{0,2}}[a-z]+s\b"
        self._counted = re.compile(rf"\b{mark} \d+|\b(\d\d?) {things}")
        listed = kind.parts if kind else {}
        self._described = {self._plain_key(name): part for name, part in listed.items()}
        spellings = {each: name for name, part in listed.items() for each in (name, *part.get("called", ()))}
        self._listed_as = {self._plain_key(name): name for name in listed}
        self._keys = {self._plain_key(each): self._plain_key(name) for each, name in spellings.items()}
        self._own = Phrases(spellings)
        self._is_engine = bool(kind and kind.called and naming.is_engine(kind.called[0]))
        self.named = cache(self._named)
        self.renewed = cache(self._renewed)
        self.renews_the_set = cache(self._renews_the_set)

    @classmethod
    def of(cls, type_name: str, naming: Naming) -> "PartNames":
        """The part names of a type of the register."""
        return cls(naming.component_type(type_name) or naming.type_named(type_name), naming)

    def _plain_key(self, name: str) -> str:
        return self._naming.spelt_out(name) or words(name)

    def key_of(self, name: str) -> str:
        """The key of a part's name."""
        key = self._plain_key(name)
        return self._keys.get(key, key)

    def _has(self, name: str, text: str) -> bool:
        return self._naming.lists.has(text, name)

    def _known_in(self, text: str) -> NamedPart | None:
        """The part that a text names in known words. 'Air cylinder' and 'HP pipe unit 1' are no cylinders."""
        parts = self._naming.parts
        found = parts.in_text(parts.without_mere_places(text, self._own), self._is_engine, self._own)
        if not found:
            return None
        key = self.key_of(found.part)
        if key == self.key_of(CYLINDER):
            is_placed = found.position or self._has("every", text) or parts.several_positions(text)
            subject = self._clause_end.split(text)[0]
            if not is_placed or any(
                self._has(name, subject) for name in ("fitting", "small-thing", "machine")
            ):
                return None
        is_abbreviated = min(map(len, found.part.split())) < _SHORTEST_WORD
        spelling = self._listed_as.get(key) if is_abbreviated else None
        return NamedPart(key, spelling or self._plain_key(found.part).capitalize(), found.position)

    def _in_cell(self, cell: str) -> NamedPart | None:
        known = self._known_in(cell)
        if known or not cell or self._naming.is_whole(cell):  # 'Unit No.3' is an engine's cylinder
            return known
        placed = self._naming.parts.in_text(cell, self._is_engine) or self._naming.parts.numbered(cell)
        name = (
            self._naming.parts.without_position(cell)
            if placed and placed.position
            else " ".join(cell.split())
        )
        return NamedPart(self.key_of(name), name, placed.position if placed else None)

    def _named(self, cell: str, title: str) -> NamedPart | None:
        """The part that a part's cell or a title names, the more exactly. Either may give its position."""
        in_cell = self._in_cell(cell)
        in_title = self._known_in(title)
        if not (in_cell and in_title):
            return in_cell or in_title
        is_vaguer = in_cell.key == self.key_of(CYLINDER) or in_title.key.startswith(f"{in_cell.key} ")
        return replace(in_title if is_vaguer else in_cell, position=in_cell.position or in_title.position)

    def _is_of_a_spare(self, text: str) -> bool:
        """'Overhauled spare fuel valve' is, and 'Overhauled with spare fuel valve' is not."""
        lists = self._naming.lists
        for start, end in lists["spares"].spans_in(text):
            rest = text[end:].strip()
            names_a_part = 0 in (self._own.first_in(rest), lists["part"].first_in(rest))
            if names_a_part and not self._has("aside", text[:start]):
                return True
        return False

    def _is_renewing(self, named: NamedPart, title: str) -> bool:
        """Whether a job renews or overhauls a part in its place, and not its oil, a gasket or a spare one."""
        lists = self._naming.lists
        text = self._plain(title)
        if not self._naming.titles.works_in(title) & _RENEWING_WORK or self._has("not-renewed", title):
            return False
        is_described = named.key in self._described
        last_words = " ".join(self._plain(named.spelling.partition("(")[0]).split()[-2:])
        is_used_up = any(last_words.endswith(each) for each in lists["consumable"].found_in(last_words))
        if is_used_up and not is_described:
            return False
        if self._has("overhaul", title) or (is_described and self._has("dismantling", title)):
            return not self._is_of_a_spare(text)
        of_the_part = " ".join(self._own.found_in(text))
        return all(each in of_the_part for each in lists["consumable"].found_in(text))

    def _renewed(self, cell: str, title: str, is_planned: bool = False) -> tuple[NamedPart, ...]:
        """The parts that a job renews, one for each position. With no position it is the whole set.

        `is_planned` is for a record whose class already says that it renews what it names.
        """
        named = self.named(cell, title)
        if not named or not (is_planned or self._is_renewing(named, title)):
            return ()
        if self.renews_the_set(title):
            return (replace(named, position=None),)
        parts = self._naming.parts
        positions = parts.several_positions(cell) or parts.several_positions(title)
        counted = next(filter(None, self._counted.findall(self._plain(title))), None)
        if counted and not positions and int(counted) == named.position:  # 'Renewed 6 fuel valves'
            return (replace(named, position=None),) if int(counted) >= _FEWEST_OF_A_SET else ()
        return tuple(replace(named, position=each) for each in positions) or (named,)

    def _renews_the_set(self, title: str) -> bool:
        """Whether a title says that all parts of a kind were renewed, as it may after one has failed."""
        clauses = [each for each in self._clause_end.split(title) if self._has("every", each)]
        return any(
            self._known_in(each) and self._naming.titles.works_in(each) & _RENEWING_WORK for each in clauses
        )

    def is_per_cylinder(self, key: str) -> bool:
        """Whether an engine has one for each cylinder."""
        return bool(self._described.get(key, {}).get("per_cylinder"))

    def renewed_with(self, key: str) -> set[str]:
        """The parts whose renewal renews this one, itself among them."""
        return {key, *map(self.key_of, self._described.get(key, {}).get("renewed_with", ()))}

    def share_that_stops(self, key: str) -> float | None:
        """The share of its faults that its plugin assumes to stop the machine."""
        share: float | None = self._described.get(key, {}).get("stops")
        return share

    def fault_model(self, key: str) -> dict[str, object] | None:
        """Its plugin's model of the running hours between its faults."""
        model: dict[str, object] | None = self._described.get(key, {}).get("failure")
        return model

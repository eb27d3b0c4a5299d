"""Tells which part of a type a record or a job concerns, whatever the files call it, and if it renews it."""

from dataclasses import dataclass
from functools import cache

from dss.descriptions import ComponentType
from dss.files import words
from dss.ship.names import Naming
from dss.ship.parts import CYLINDER, PartAt
from dss.ship.phrases import Phrases

_RENEWING_WORK = {"overhaul", "renewal"}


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
        listed = kind.parts if kind else {}
        self._described = {self._plain_key(name): part for name, part in listed.items()}
        spellings = {each: name for name, part in listed.items() for each in (name, *part.get("called", ()))}
        self._keys = {self._plain_key(each): self._plain_key(name) for each, name in spellings.items()}
        self._own = Phrases(spellings)
        self._is_engine = bool(kind and kind.called and naming.is_engine(kind.called[0]))
        self.named = cache(self._named)
        self.renews = cache(self._renews)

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

    def _in_cell(self, cell: str) -> PartAt | None:
        parts = self._naming.parts
        if not cell or self._naming.is_whole(cell):
            return parts.in_text(cell, self._is_engine)  # 'Unit No.3' is an engine's cylinder
        return parts.in_text(cell, self._is_engine, self._own) or parts.numbered(cell) or PartAt(cell)

    def _named(self, cell: str, title: str) -> NamedPart | None:
        """The part that a part's cell or a title names. Either may give its position."""
        in_cell = self._in_cell(cell)
        in_title = self._naming.parts.in_text(title, self._is_engine, self._own)
        found = in_title if in_title and (not in_cell or in_cell.part == CYLINDER) else in_cell
        if not found:
            return None
        position = (in_cell and in_cell.position) or (in_title and in_title.position) or None
        spelling = self._plain_key(found.part).capitalize()
        return NamedPart(self.key_of(found.part), spelling, position)

    def _renews(self, cell: str, title: str) -> bool:
        """Whether a job renews or overhauls the part that it names, and not only its oil or a gasket."""
        if not self._naming.titles.works_in(title) & _RENEWING_WORK:
            return False
        if self._naming.lists["overhaul"].first_in(words(title)) is not None:
            return True
        consumables = self._naming.lists["consumable"]
        of_the_part = consumables.found_in(words(cell)) + self._own.found_in(words(title))
        return all(each in " ".join(of_the_part) for each in consumables.found_in(words(title)))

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

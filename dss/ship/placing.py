"""Decides which group of which system template each of a ship's units belongs to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dss.descriptions import ComponentType, SystemTemplate, UnitGroup
from dss.registry import Catalog
from dss.ship.fleet import UnitRecord
from dss.ship.names import Naming


@dataclass(frozen=True, eq=False)
class Place:
    """The template and the group to which a unit belongs."""

    template: SystemTemplate
    group: UnitGroup


class Placer:
    """Places units in templates. Where two take one unit, the later plugin's has it."""

    def __init__(self, catalog: Catalog, naming: Naming, templates: Iterable[SystemTemplate]) -> None:
        self._naming = naming
        self._found: dict[str, Place | ComponentType | None] = {}
        # Every type's names take part, so that an emergency fire pump is never read as a fire pump.
        self._called: list[tuple[str, Place | ComponentType]] = [
            (name, kind) for kind in catalog.every(ComponentType) for name in kind.called
        ]
        for template in templates:
            for group in template.groups:
                place = Place(template, group)
                self._called += [(name, place) for name in _names_taken(group, catalog)]

    def place_of(self, unit: UnitRecord) -> Place | None:
        """A unit's place by its name, or by its type where the name, such as a tag number, says nothing."""
        found = self._match(unit.name)
        if found is None and not self._naming.says_it_is_another(unit.name):
            found = self._match(unit.type) if not self._is_part_of_its_type(unit) else None
        return found if isinstance(found, Place) else None

    def _is_part_of_its_type(self, unit: UnitRecord) -> bool:
        """Whether its name adds to its type's, as 'Main engine turbocharger' does to 'Main engine'."""
        return self._naming.read(unit.type).words < self._naming.read(unit.name).words

    def _match(self, name: str) -> Place | ComponentType | None:
        if name not in self._found:
            self._found[name] = self._naming.best_match(name, self._called)
        return self._found[name]


def _names_taken(group: UnitGroup, catalog: Catalog) -> Sequence[str]:
    names: list[str] = []
    for taken in group.takes:
        kind = catalog.find(ComponentType, taken)
        names += kind.called if kind and kind.called else [taken]
    return names

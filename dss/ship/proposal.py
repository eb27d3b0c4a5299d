"""Proposes a vessel's systems from her equipment list, around those that are saved already."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from dss.descriptions import FUNCTIONS, ComponentType, Function, SystemTemplate, UnitGroup
from dss.errors import InputError
from dss.files import slug
from dss.model.arranging import Document
from dss.model.schema import Model
from dss.registry import Catalog
from dss.ship.fleet import Fleet
from dss.ship.names import Naming
from dss.ship.systems import add_to_each_side, side_of, system_from
from dss.ship.unit_record import UnitRecord


@dataclass(frozen=True, eq=False)
class Place:
    """The template and the group to which a unit belongs."""

    template: SystemTemplate
    group: UnitGroup


class Placer:
    """Places units in the groups of templates. Where two take one unit, the later plugin's has it."""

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


@dataclass(frozen=True)
class Proposal:
    """The systems that a ship's units spell out, and what is left over or missing."""

    systems: list[Document]
    unplaced: list[UnitRecord]
    """The units that are in no system, saved or proposed."""
    missing: list[SystemTemplate]
    """The templates for which her files name no unit."""
    offered: list[Document]
    """The systems from the optional templates."""


class Proposer:
    """Proposes systems. It remembers the names that it has read, so one serves a whole fleet."""

    def __init__(self, catalog: Catalog, fleet: Fleet) -> None:
        self._fleet = fleet
        self._naming = fleet.register.naming
        self.templates = catalog.every(SystemTemplate)
        self._usual = [template for template in self.templates if not template.optional]
        self._placer = Placer(catalog, self._naming, self._usual)
        self._optional = [
            Placer(catalog, self._naming, [template]) for template in self.templates if template.optional
        ]

    def units_of(self, model: Model) -> dict[str, UnitRecord]:
        """A component's name -> the unit of the register that it is tied to."""
        tied = {}
        for name, component in model.components.items():
            unit = self._fleet.find(model.vessel or "", component.unit) if component.unit else None
            if unit:
                tied[name] = unit
        return tied

    def as_it_serves(self, model: Model) -> Model:
        """The model with what it serves: if it does not say, from the templates of its units and name."""
        if model.serves is not None:
            return model
        places = filter(None, map(self._placer.place_of, self.units_of(model).values()))
        templates = [place.template for place in places if place.template.serves]
        templates += [each for each in self._usual if slug(each.name) == slug(model.name) and each.serves]
        serves: list[Function] = [
            function for function in FUNCTIONS if any(function in each.serves for each in templates)
        ]
        holds = model.holds_hours or min((template.holds_hours for template in templates), default=0)
        return model.model_copy(update={"serves": serves, "holds_hours": holds})

    def propose(self, units: Sequence[UnitRecord], saved: Sequence[Model]) -> Proposal:
        """Proposes systems for `units`, which are all of one vessel's, around her `saved` systems."""
        units = [unit for unit in units if not unit.is_retired]
        in_saved = {unit.key for model in saved for unit in self.units_of(model).values()}
        saved_templates = {slug(model.template or "") for model in saved}
        by_template = _by_template(units, self._placer)

        systems: dict[str, Document] = {}
        in_a_system = set(in_saved)
        for template in self._usual:
            if slug(template.name) in saved_templates:
                continue
            groups = {}
            for name, members in by_template[template.name].items():
                # What is left of a group would be a false system, so a group goes whole or not at all.
                if not any(unit.key in in_saved for unit in members):
                    groups[name] = members
                    in_a_system.update(unit.key for unit in members)
            host = systems.get(template.sided_with)
            for group in template.groups:
                members = groups.get(group.name, [])
                if host and self._has_its_sides(members, by_template[template.sided_with]):
                    add_to_each_side(host, group, members, self._naming)
                    del groups[group.name]
            if groups:
                systems[template.name] = system_from(template, groups, self._naming)

        saved_names = saved_templates | {slug(model.name) for model in saved}
        without_units = [template for template in self._usual if not by_template[template.name]]
        return Proposal(
            systems=list(systems.values()),
            unplaced=[unit for unit in units if unit.key not in in_a_system],
            missing=[template for template in without_units if slug(template.name) not in saved_names],
            offered=[each for each in self._offered(units) if slug(each["template"]) not in saved_templates],
        )

    def _has_its_sides(self, units: Sequence[UnitRecord], host: Mapping[str, Sequence[UnitRecord]]) -> bool:
        """Whether the host has one unit on each of several sides, and these units are on the same sides."""
        sides = [side_of(unit, self._naming) for members in host.values() for unit in members]
        is_twin = all(sides) and len(set(sides)) == len(sides) > 1
        return is_twin and {side_of(unit, self._naming) for unit in units} == set(sides)

    def _offered(self, units: Sequence[UnitRecord]) -> list[Document]:
        templates = {template.name: template for template in self.templates}
        return [
            system_from(templates[name], groups, self._naming)
            for placer in self._optional
            for name, groups in _by_template(units, placer).items()
        ]

    def system_of_type(self, name: str, units: Sequence[UnitRecord], need: int) -> Document:
        """A system in which `need` units run and the rest stand by, with any template's figures."""
        if not 1 <= need <= len(units):
            raise InputError(f"the number that must run is from 1 to {len(units)}.")
        group = replace(self.group_for(units[0]), need=need, spare=None, arrangement="standby", paired=False)
        document = system_from(SystemTemplate(name=name, groups=[group]), {group.name: units}, self._naming)
        return {key: value for key, value in document.items() if key not in ("template", "serves")}

    def loose_systems(self, units: Sequence[UnitRecord]) -> list[Document]:
        """A system for each type among some units, which serves nothing and in which any one will do."""
        by_type = defaultdict(list)
        for unit in units:
            by_type[unit.type].append(unit)
        group = UnitGroup(name="units", takes=[], arrangement="parallel", common_cause=0)
        templates = {name: SystemTemplate(name=name, groups=[group]) for name in by_type}
        return [system_from(templates[name], {group.name: by_type[name]}, self._naming) for name in by_type]

    def group_for(self, unit: UnitRecord) -> UnitGroup:
        """A unit's group in its template, or one with the usual assumed figures."""
        place = self._placer.place_of(unit)
        return place.group if place else UnitGroup(name="units", takes=[unit.type])


def _by_template(units: Sequence[UnitRecord], placer: Placer) -> dict[str, dict[str, list[UnitRecord]]]:
    found: dict[str, dict[str, list[UnitRecord]]] = defaultdict(lambda: defaultdict(list))
    for unit in units:
        place = placer.place_of(unit)
        if place:
            found[place.template.name][place.group.name].append(unit)
    return found

"""Decides which of the names in a fleet's files are one vessel, one unit and one type."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations, product

from dss.errors import InputError, suggest
from dss.ship.classes import class_by_name
from dss.ship.defects import DefectState
from dss.ship.hosts import Hosts
from dss.ship.mentions import Mention, Role, have_different_counters
from dss.ship.names import Naming
from dss.ship.vessels import VesselNames


class Choice(StrEnum):
    """What a user can decide about a unit. Each takes a value, named here."""

    SAME = "same"  # the unit that it is merged into
    DIFFERENT = "different"  # the unit that it is not
    APART = "apart"  # none: this spelling is a unit of its own
    TYPE = "type"  # its type
    USE = "use"  # its running hours a day
    DEFECT = "defect"  # a DefectState, a space, and the defect's key
    CLASS = "class"  # a UnitClass
    RENAMED = "renamed"  # of a vessel, with no unit: her new name, or that of the vessel that she is
    OTHER_SHIP = "other ship"  # of a vessel, with no unit: the vessel that she is not


@dataclass(frozen=True)
class Decision:
    """Something that the user has said about a unit, which outlasts every import."""

    choice: Choice
    vessel: str
    unit: str
    value: str = ""


@dataclass(frozen=True)
class Placement:
    """Where one spelling belongs."""

    typed_vessel: str
    typed_unit: str
    ship: str
    """The vessel's key."""
    vessel: str
    unit: str
    chosen_type: str
    """The user's choice, which overrules a type stated in a file. Empty if there is none."""
    usual_type: str
    """The type for rows that state none."""
    part: str = ""
    """The part of the unit that the spelling names, if it names one."""


@dataclass(frozen=True)
class Doubt:
    """Two units that may be one."""

    vessel: str
    unit: str
    other: str
    because: str


class Register:
    """A fleet's units. Mentions come with the most trusted first, since the first spelling is the name."""

    def __init__(self, mentions: Iterable[Mention], decisions: Iterable[Decision], naming: Naming) -> None:
        self.naming = naming
        self._decisions = list(decisions)
        self._mentions = list(mentions)
        renamings = [(each.vessel, each.value) for each in self._decided(Choice.RENAMED)]
        self.ships = VesselNames(renamings, naming)
        self._apart = {self._spelling(d.vessel, d.unit) for d in self._decided(Choice.APART)}
        self._merged_into: dict[str, str] = {}
        self._parts: dict[str, str] = {}
        """The key of a name that is only a part of its unit -> that part."""
        self._vessels: dict[str, str] = {}
        by_ship = defaultdict(list)
        for mention in self._mentions:
            self._vessels.setdefault(self.ships.key(mention.vessel), self.ships.renamed(mention.vessel))
            by_ship[self.ships.key(mention.vessel)].append(mention)
        for aboard in by_ship.values():
            self._keep_counters_apart(aboard)
        self._apply_merges()
        for aboard in by_ship.values():
            self._join_to_hosts(aboard)
        self._units: dict[str, list[Mention]] = defaultdict(list)
        for mention in self._mentions:
            self._units[self._identity(mention.vessel, mention.unit)].append(mention)
        for group in self._units.values():  # a merged unit takes the name of the one that it went into
            group.sort(key=lambda mention: self._key(mention.vessel, mention.unit) in self._merged_into)
            name = naming.without_counter_words(group[0].unit)
            if group[0].role == Role.COUNTER and name != group[0].unit:
                group.insert(0, replace(group[0], unit=name))

    def _keep_counters_apart(self, aboard: Sequence[Mention]) -> None:
        """Keeps apart two names with different counters in one file, though their words are the same."""
        alike = defaultdict(list)
        for mention in aboard:
            if mention.counters:
                alike[self._key(mention.vessel, mention.unit)].append(mention)
        for mentions in alike.values():
            for one, other in combinations(mentions, 2):
                if one.unit.casefold() != other.unit.casefold() and have_different_counters(one, other):
                    self._apart.add(self._spelling(other.vessel, other.unit))

    def _join_to_hosts(self, aboard: Sequence[Mention]) -> None:
        """Puts counters, survey items and parts under their units, unless the user has said otherwise."""
        hosts = Hosts(aboard, self.naming)
        refused = {
            frozenset({self._key(each.vessel, each.unit), self._key(each.vessel, each.value)})
            for each in self._decided(Choice.DIFFERENT)
        }
        keys = {self._key(mention.vessel, mention.unit) for mention in aboard}
        for mention in aboard:
            key = self._key(mention.vessel, mention.unit)
            host = None if key in self._merged_into or key in self._apart else hosts.of(mention)
            if host is None:
                continue
            host_key = self._key(mention.vessel, host.unit)
            if frozenset({key, host_key}) in refused or self._identity(mention.vessel, host.unit) == key:
                continue
            self._merged_into[key] = host_key
            self._parts[key] = host.part
            if host_key not in keys:
                keys.add(host_key)
                self._mentions.append(Mention(mention.vessel, host.unit))

    def _apply_merges(self) -> None:
        """Applies the user's merges. A bare name merged into both No.1 and No.2 must not join those two."""
        members: dict[str, set[str]] = defaultdict(set)
        for decision in self._decided(Choice.SAME):
            source = self._identity(decision.vessel, decision.unit)
            target = self._identity(decision.vessel, decision.value)
            members[source].add(decision.unit)
            members[target].add(decision.value)
            if source != target and not self._clash(members[source], members[target]):
                self._merged_into[source] = target
                members[target] |= members[source]

    def _clash(self, names: Iterable[str], others: Iterable[str]) -> bool:
        read = self.naming.read
        return any(read(one).is_elsewhere_than(read(other)) for one, other in product(names, others))

    def _decided(self, choice: Choice) -> list[Decision]:
        return [decision for decision in self._decisions if decision.choice == choice]

    def _spelling(self, vessel: str, unit: str) -> str:
        return f"{self.ships.key(vessel)}\n\n{unit.casefold()}"

    def _key(self, vessel: str, unit: str) -> str:
        """A key that is equal for names that match by themselves."""
        if self._spelling(vessel, unit) in self._apart:
            return self._spelling(vessel, unit)
        return f"{self.ships.key(vessel)}\n{self.naming.read(unit).key}"

    def _identity(self, vessel: str, unit: str) -> str:
        """A key that is equal for all names of one unit, merges included."""
        key = self._key(vessel, unit)
        while key in self._merged_into:
            key = self._merged_into[key]
        return key

    @property
    def vessels(self) -> list[str]:
        """The vessels' names."""
        return list(self._vessels.values())

    def vessel_named(self, vessel: str) -> str | None:
        """The register's spelling of a vessel."""
        return self._vessels.get(self.ships.key(vessel))

    def former_names(self, vessel: str) -> list[str]:
        """The names that she had before the user renamed her."""
        names = dict.fromkeys(each.vessel for each in self._decided(Choice.RENAMED))
        return [name for name in names if name != vessel and self.ships.key(name) == self.ships.key(vessel)]

    def mentions_of(self, vessel: str, unit: str) -> list[Mention]:
        """Every spelling of a unit, its name first. Empty for an unknown unit."""
        return self._units.get(self._identity(vessel, unit), [])

    def names_of(self, vessel: str, unit: str) -> list[str]:
        """The spellings that stand for the whole unit, its name first."""
        mentions = self.mentions_of(vessel, unit)
        return [each.unit for each in mentions if not self._parts.get(self._key(vessel, each.unit))]

    def unit_named(self, vessel: str, unit: str) -> str | None:
        """The register's spelling of a unit."""
        mentions = self.mentions_of(vessel, unit)
        return mentions[0].unit if mentions else None

    def require(self, vessel: str, unit: str) -> str:
        """The register's spelling of a unit. An unknown unit is an error."""
        name = self.unit_named(vessel, unit)
        if name is None:
            ship = self.vessel_named(vessel)
            known = {each.unit for each in self._mentions if self.vessel_named(each.vessel) == ship}
            raise InputError(f"{vessel or 'the log'} has no unit '{unit}'. {suggest(unit, known)}")
        return name

    def chosen(self, choice: Choice) -> dict[str, str]:
        """A unit's identity -> the value last chosen for it."""
        return {self._identity(each.vessel, each.unit): each.value for each in self._decided(choice)}

    def stated_use(self, vessel: str, unit: str) -> float | None:
        """The running hours a day that the user gave for a unit."""
        value = self.chosen(Choice.USE).get(self._identity(vessel, unit))
        return float(value) if value else None

    def stated_class(self, vessel: str, unit: str) -> str | None:
        """The class that the user gave a unit."""
        return self.chosen(Choice.CLASS).get(self._identity(vessel, unit))

    def are_other_ships(self, vessel: str, other: str) -> bool:
        """Whether the user has said that two vessels are not one."""
        pair = {self.ships.key(vessel), self.ships.key(other)}
        said = self._decided(Choice.OTHER_SHIP)
        return any({self.ships.key(each.vessel), self.ships.key(each.value)} == pair for each in said)

    def defect_states(self, vessel: str, unit: str) -> dict[str, DefectState]:
        """A defect's key -> what the user says of it."""
        states = {}
        for decision in self._decided(Choice.DEFECT):
            if self._identity(decision.vessel, decision.unit) == self._identity(vessel, unit):
                state, _, key = decision.value.partition(" ")
                states[key] = DefectState(state)
        return states

    def check_merge(self, vessel: str, unit: str, into: str) -> None:
        """Refuses to make one unit of two that cannot be."""
        if self.require(vessel, unit) == self.require(vessel, into):
            raise InputError(f"'{unit}' and '{into}' are one unit already.")
        if self._clash(self.names_of(vessel, unit), self.names_of(vessel, into)):
            raise InputError(
                f"'{unit}' and '{into}' have different numbers or sides, so they are not merged. "
                "If a record names the wrong unit, correct that record."
            )

    def placements(self) -> list[Placement]:
        """The vessel, unit and type of every spelling."""
        chosen_types = self.chosen(Choice.TYPE)
        type_names = self._type_names()
        found = []
        for identity, group in self._units.items():
            name = group[0].unit
            stated = max(group, key=lambda mention: (bool(mention.type), mention.type_order)).type
            usual_type = stated or type_names[self.naming.read(name).type_key]
            ship = self.ships.key(group[0].vessel)
            spellings = {mention.type for mention in group if mention.type}
            is_respelt = (
                len(spellings) > 1 and len({self.naming.read(each).type_key for each in spellings}) == 1
            )
            chosen_type = chosen_types.get(identity, stated if is_respelt else "")
            for each in group:
                part = self._parts.get(self._key(each.vessel, each.unit), "")
                typed = (each.vessel, each.unit)
                found.append(
                    Placement(*typed, ship, self._vessels[ship], name, chosen_type, usual_type, part)
                )
        return found

    def _type_names(self) -> dict[str, str]:
        """One name for each type in the whole fleet, so that sister ships' units are counted together."""
        names: dict[str, str] = {}
        for mention in self._mentions:
            if mention.type:
                names.setdefault(self.naming.read(mention.type).type_key, mention.type)
        for mention in self._mentions:
            name = self.naming.read(mention.unit)
            names.setdefault(name.type_key, name.type_name)
        return names

    def doubts(self) -> list[Doubt]:
        """Pairs of units to ask about. The later-named one comes first in each."""
        answered = {
            frozenset({self._identity(each.vessel, each.unit), self._identity(each.vessel, each.value)})
            for each in self._decided(Choice.DIFFERENT)
        }
        by_ship: dict[str, list[str]] = defaultdict(list)
        for identity, group in self._units.items():
            by_ship[self.ships.key(group[0].vessel)].append(identity)
        found = []
        for ship, identities in by_ship.items():
            sources = {
                each: frozenset[str]().union(*(m.sources for m in self._units[each])) for each in identities
            }
            wholes = {each: self._whole_mentions(each) for each in identities}
            for first, second in combinations(identities, 2):
                if not sources[first].isdisjoint(sources[second]) or frozenset({first, second}) in answered:
                    continue
                because = self._likeness(wholes[first], wholes[second])
                pairs = product(wholes[first], wholes[second])
                if because and not any(have_different_counters(*pair) for pair in pairs):
                    names = (self._units[second][0].unit, self._units[first][0].unit)
                    found.append(Doubt(self._vessels[ship], *names, because))
        return found

    def _whole_mentions(self, identity: str) -> list[Mention]:
        """A unit's mentions, less its parts and survey items, whose numbers are not its own."""
        name, *others = self._units[identity]
        own = [each for each in others if each.role != Role.SURVEY_ITEM]
        return [name, *(each for each in own if not self._parts.get(self._key(each.vessel, each.unit)))]

    def _likeness(self, first: Sequence[Mention], second: Sequence[Mention]) -> str:
        """Why two units may be one, or nothing."""
        pairs = [(one, other) for one in first for other in second]
        codes = [one.code for one, other in pairs if one.code and one.code == other.code]
        if not (codes or any(self.naming.may_be_one(one.unit, other.unit) for one, other in pairs)):
            return ""
        if self._clash([each.unit for each in first], [each.unit for each in second]):
            return ""
        if codes:
            return f"both have the code {codes[0]}"
        classes = {class_by_name(each[0].unit, self.naming) for each in (first, second)}
        return "" if len(classes - {None}) > 1 else "their names are alike"

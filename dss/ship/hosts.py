"""Finds the unit that a name only refers to: a counter's, a survey item's, or a part's machine."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dss.ship.mentions import Mention, Role, have_different_counters
from dss.ship.names import Naming

_BREAK = re.compile(r"[\s:,>|\u2013-]+")
_ASIDE = re.compile(r"\([^)]*\)?")


@dataclass(frozen=True)
class Host:
    """The unit that a name belongs under."""

    unit: str
    part: str = ""
    """The part that the name is of, or empty if it is of the whole unit."""


def _splits(name: str) -> Iterator[tuple[str, str]]:
    """Each way to read a name as a machine and then a part, the longest machine first; then the reverse."""
    breaks = list(_BREAK.finditer(name))
    for found in reversed(breaks):
        yield name[: found.start()], name[found.end() :]
    for found in breaks:
        yield name[found.end() :], name[: found.start()]


class Hosts:
    """Finds hosts among the names of one vessel."""

    def __init__(self, mentions: Sequence[Mention], naming: Naming) -> None:
        self._naming = naming
        any_of = naming.lists.any_of
        self._of = re.compile(rf"\s{any_of('belongs-to')}\s", re.IGNORECASE)
        self._of_at_end = re.compile(rf"\s{any_of('of-or-for')}$", re.IGNORECASE)
        self._leading_number = re.compile(rf"(?:{any_of('number-mark')}\.? ?|#)\d+", re.IGNORECASE)
        self._own = [each for each in mentions if each.role != Role.SURVEY_ITEM]
        self._by_key: dict[str, Mention] = {}
        for mention in self._own:
            self._by_key.setdefault(naming.read(mention.unit).key, mention)
        self._by_place: dict[tuple[tuple[str, ...], ...], list[str]] = defaultdict(list)
        for mention in self._by_key.values():
            read = naming.read(mention.unit)
            self._by_place[read.numbers, read.sides].append(mention.unit)

    def of(self, mention: Mention) -> Host | None:
        """The unit that a name belongs under, or None if the name is a unit's own."""
        first_of_its_key = self._by_key.get(self._naming.read(mention.unit).key, mention)
        if first_of_its_key is not mention:
            return None
        if mention.role == Role.COUNTER:
            return self._of_counter(mention)
        if mention.role == Role.SURVEY_ITEM:
            return self._of_survey_item(mention.unit)
        return self._of_part(mention)

    def _of_counter(self, counter: Mention) -> Host | None:
        """The machine with a like name and the very same hours, which a counter sheet's short name means."""
        shown = {(each.file, each.hours) for each in counter.counters if each.hours}
        likeness = {
            machine.unit: self._naming.words_in_common(counter.unit, machine.unit)
            for machine in self._own
            if machine.role == Role.UNIT and shown & {(each.file, each.hours) for each in machine.counters}
        }
        best = max(likeness, key=likeness.__getitem__, default=None)
        return Host(best) if best and likeness[best] else None

    def _of_part(self, mention: Mention) -> Host | None:
        """The host of 'Main engine Fuel injector No.6' or such, unless it has its own type or counter."""
        naming = self._naming
        if not naming.parts.in_text(mention.unit, of_engine=True):
            return None
        readings = []
        for machine, part in _splits(mention.unit):
            if naming.parts.is_only_a_part(part, naming.is_engine(machine)):
                readings.append((machine, self._of_at_end.sub("", part)))
        for machine, part in readings:
            host = self._by_key.get(naming.read(machine).key)
            if host and (naming.is_engine(machine) or not naming.component_type(mention.unit)):
                has_own_type = mention.type and mention.type != host.type
                return (
                    None if has_own_type or have_different_counters(host, mention) else Host(host.unit, part)
                )
        if naming.component_type(mention.unit):  # such as 'Generator No.2 unit'
            return None
        # Her files may name an engine only through its numbered parts.
        for machine, part in readings:
            found = naming.parts.in_text(part, of_engine=True)
            is_attached = naming.lists.has(part, "attached")
            if (
                found
                and found.position
                and not is_attached
                and naming.is_engine(machine)
                and not mention.type
            ):
                return Host(machine, part)
        return None

    def _of_survey_item(self, name: str) -> Host | None:
        plain = " ".join(_ASIDE.sub(" ", name).split())
        whole = self._same_as(plain) or self._only_one_like(plain)
        if whole:
            return Host(whole)
        part, *machines = self._of.split(plain)
        number = self._leading_number.match(part)
        for machine in machines:
            own_unit = self._same_as(part)
            if own_unit:
                return Host(own_unit)
            host = self._same_as(machine) or (number and self._same_as(f"{machine} {number[0]}"))
            if host:
                return Host(host, part)
        for found in reversed(list(_BREAK.finditer(plain))):
            host = self._same_as(plain[: found.start()])
            if host:
                return Host(host, plain[found.end() :])
        return None

    def _in_same_place(self, name: str) -> list[str]:
        read = self._naming.read(name)
        return self._by_place[read.numbers, read.sides]

    def _same_as(self, name: str) -> str | None:
        """The unit with this name, or the only one of its type and number."""
        naming = self._naming
        known = self._by_key.get(naming.read(name).key)
        if known:
            return known.unit
        kind = naming.component_type(name)
        alike = [each for each in self._in_same_place(name) if kind and naming.component_type(each) is kind]
        # A counter's name is only another for its machine.
        alike = [each for each in alike if self._by_key[naming.read(each).key].role != Role.COUNTER] or alike
        return alike[0] if len(alike) == 1 else None

    def _only_one_like(self, name: str) -> str | None:
        """The only unit whose name merely adds a word, as 'HFO transfer pump' does to 'FO transfer pump'."""
        fuller = [each for each in self._in_same_place(name) if self._naming.is_short_for(name, each)]
        return fuller[0] if len(fuller) == 1 else None

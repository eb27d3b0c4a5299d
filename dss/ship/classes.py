"""A unit's class: whether it is a machine, safety equipment, structure or outfit."""

import re
from difflib import get_close_matches
from enum import StrEnum
from functools import lru_cache

from dss.ship.names import Naming

_SLIP = 0.88
_MOST_NAMES = 20_000


class UnitClass(StrEnum):
    """What kind of thing a unit of the register is."""

    MACHINE = "machine"
    SAFETY = "safety"
    STRUCTURE = "structure"
    OUTFIT = "outfit"


def _by_last_noun(text: str, naming: Naming) -> UnitClass | None:
    spans = {
        kind: naming.lists[f"{kind}-unit"].last_span_in(text)
        for kind in UnitClass
        if kind != UnitClass.SAFETY
    }
    # Of two phrases that end together, the longer says more.
    found = [(span[1], -span[0], kind) for kind, span in spans.items() if span]
    return max(found)[-1] if found else None


def _by_misspelt_noun(text: str, naming: Naming) -> UnitClass | None:
    nouns = {noun: kind for kind in UnitClass for noun in naming.lists[f"{kind}-unit"].plain}
    near = get_close_matches(text, nouns, n=1, cutoff=_SLIP)
    return nouns[near[0]] if near else None


@lru_cache(_MOST_NAMES)
def class_by_name(name: str, naming: Naming) -> UnitClass | None:
    """A name's class. A safety word settles it, or else the last noun: a cargo hold's fan is a machine."""
    words = naming.lists.plain
    spelt_out = naming.spelt_out(name)
    has_safety_word = any(naming.lists["safety-unit"].found_in(text) for text in (spelt_out, words(name)))
    is_machine = _by_last_noun(spelt_out, naming) == UnitClass.MACHINE
    # A fire and ballast pump is in daily use, and is looked after as a machine.
    if has_safety_word and not (is_machine and naming.lists["working-unit"].found_in(spelt_out)):
        return UnitClass.SAFETY
    if naming.component_type(name):
        return UnitClass.MACHINE
    where_or_what_for = rf"\s(?:{naming.lists.any_of('what-for')}|-)\s|\("
    head = re.split(where_or_what_for, naming.lists.english(name), flags=re.IGNORECASE)[0]
    spellings = [naming.spelt_out(head), words(head), spelt_out]
    if _by_last_noun(words(head).rpartition(" ")[2], naming):  # spelling out may have changed that noun
        spellings.insert(0, words(head))
    by_noun = next(filter(None, (_by_last_noun(text, naming) for text in spellings)), None)
    return by_noun or _by_misspelt_noun(spelt_out, naming)

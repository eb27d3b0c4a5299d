"""A unit's class: whether it is a machine, safety equipment, structure or outfit."""

from enum import StrEnum

from dss.files import words
from dss.ship.names import Naming


class UnitClass(StrEnum):
    """What kind of thing a unit of the register is."""

    MACHINE = "machine"
    SAFETY = "safety"
    STRUCTURE = "structure"
    OUTFIT = "outfit"


def class_by_name(name: str, naming: Naming) -> UnitClass | None:
    """A safety word settles it. Otherwise the last noun does: a hold's fan is a machine, as its hold is not."""
    spellings = (naming.spelt_out(name), words(name))
    if any(naming.lists["safety-unit"].first_in(text) is not None for text in spellings):
        is_also_at_work = naming.lists["working-unit"].first_in(spellings[0]) is not None
        if not is_also_at_work:
            return UnitClass.SAFETY
    if naming.component_type(name):
        return UnitClass.MACHINE
    for text in spellings:
        spans = {
            kind: naming.lists[f"{kind}-unit"].last_span_in(text)
            for kind in (UnitClass.MACHINE, UnitClass.STRUCTURE, UnitClass.OUTFIT)
        }
        # Of two phrases that end together, the longer says more.
        found = [(span[1], -span[0], kind) for kind, span in spans.items() if span]
        if found:
            return max(found)[-1]
    return None

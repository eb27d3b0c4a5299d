"""A system of a vessel's like units, as the keys of a model file."""

from collections.abc import Sequence
from typing import Any

from dss.errors import InputError
from dss.model.schema import FORMAT
from dss.ship.fleet import UnitFile

_VOYAGE_HOURS = 720
_SAFE_MANNING = 3
_GROUP = "duty and standby"


def standby_system(name: str, units: Sequence[UnitFile], need: int) -> dict[str, Any]:
    """So many of the units run, and the rest stand by. Each starts at its age in the register."""
    if not 1 <= need <= len(units):
        raise InputError(f"the number that must run is from 1 to {len(units)}.")
    document: dict[str, Any] = {
        "format": FORMAT,
        "name": name,
        "description": (
            f"{need} of {len(units)} must run. Assumed until you change them: a voyage of {_VOYAGE_HOURS} h, "
            f"a safe manning of {_SAFE_MANNING} engineers, and standby units that always start."
        ),
        "mission_hours": _VOYAGE_HOURS,
        "top": _GROUP,
        "follows_log": True,
    }
    if units[0].vessel:
        document["vessel"] = units[0].vessel
    document["components"] = {unit.name: {"type": unit.type, "unit": unit.name} for unit in units}
    document["blocks"] = {_GROUP: {"standby": [unit.name for unit in units], "need": need}}
    document["staffing"] = {"safe_manning": _SAFE_MANNING}
    return document

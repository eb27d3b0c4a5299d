"""Makes a system of a vessel's units from a template, as the keys of a model file."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from dss.descriptions import SystemTemplate, UnitGroup
from dss.model.arranging import ALL_GROUPS, Document, add_block, put_in_line
from dss.model.schema import FORMAT
from dss.ship.names import Naming
from dss.ship.unit_record import UnitRecord

VOYAGE_HOURS = 720
_SAFE_MANNING = 3


def component_of(unit: UnitRecord, group: UnitGroup) -> Document:
    """A unit as a component, with no age, use or test interval: those stay in the register and job list."""
    return {
        "unit": unit.name,
        "type": unit.type,
        "demand_failure": group.fails_to_start,
        "repairable": round(1 - group.not_mendable, 9),
    }


def needed_of(group: UnitGroup, members: int) -> int:
    """How many must run, in a group that has so many members."""
    need = group.need if group.spare is None else max(members - group.spare, group.need)
    return min(need, members)


def system_from(
    template: SystemTemplate, units: Mapping[str, Sequence[UnitRecord]], naming: Naming
) -> Document:
    """A template's system. `units` are those of each group that has any, by the group's name."""
    groups = [group for group in template.groups if units.get(group.name)]
    document: Document = {
        "format": FORMAT,
        "name": template.name,
        "vessel": units[groups[0].name][0].vessel,
        "description": template.description,
        "template": template.name,
        "serves": list(template.serves),
        "holds_hours": template.holds_hours,
        "mission_hours": VOYAGE_HOURS,
        "follows_log": True,
        "at_daily_use": True,
        "top": "",
        "components": {
            unit.name: component_of(unit, group) for group in groups for unit in units[group.name]
        },
        "blocks": {},
        "common_causes": {},
        "staffing": {"safe_manning": _SAFE_MANNING},
    }
    for group in groups:
        _add_common_cause(document, group.name, group, units[group.name])
    if template.process is None:
        _add_blocks(document, groups, units, naming)
    else:
        _add_process(document, template.process, groups, units)
    return {key: value for key, value in document.items() if value or key == "serves"}


def _add_common_cause(document: Document, name: str, group: UnitGroup, units: Sequence[UnitRecord]) -> None:
    if len(units) > 1:
        cause = {"members": [unit.name for unit in units], "beta": group.common_cause}
        document.setdefault("common_causes", {})[name] = cause


def _add_group(document: Document, name: str, group: UnitGroup, members: list[str]) -> str:
    block: Document = {group.arrangement: members, "need": needed_of(group, len(members))}
    if group.arrangement == "standby":
        block["standby_ageing"] = group.standby_ageing
    return add_block(document, name, block)


def _add_blocks(
    document: Document, groups: Sequence[UnitGroup], units: Mapping[str, Sequence[UnitRecord]], naming: Naming
) -> None:
    blocks = []
    for group in groups:
        members = [unit.name for unit in units[group.name]]
        if group.paired:
            members = _in_sets(document, units[group.name], naming)
        blocks.append(_add_group(document, group.name, group, members))
    if len(blocks) > 1:
        blocks = [add_block(document, ALL_GROUPS, {"series": blocks})]
    document["top"] = blocks[0]


def _in_sets(document: Document, units: Sequence[UnitRecord], naming: Naming) -> list[str]:
    """A group's members, with units of one number or side as one. With neither, each stands alone."""
    sets: dict[str, list[str]] = defaultdict(list)
    for unit in units:
        position = naming.position_of(unit.name)
        sets[f"set {position}" if position else unit.name].append(unit.name)
    members = []
    for name, together in sets.items():
        members.append(together[0] if len(together) == 1 else add_block(document, name, {"series": together}))
    return members


def side_of(unit: UnitRecord, naming: Naming) -> str:
    """A unit's side: port, starboard and the like, or an empty text."""
    return " ".join(naming.read(unit.name).sides)


def add_to_each_side(
    document: Document, group: UnitGroup, units: Sequence[UnitRecord], naming: Naming
) -> None:
    """Puts the units of each side in line with the system's own unit of that side."""
    hosts: dict[str, str] = {}
    for name in document["components"]:
        hosts.setdefault(" ".join(naming.read(name).sides), name)
    for side in dict.fromkeys(side_of(unit, naming) for unit in units):
        own = [unit for unit in units if side_of(unit, naming) == side]
        name = f"{side} {group.name}"
        document["components"] |= {unit.name: component_of(unit, group) for unit in own}
        _add_common_cause(document, name, group, own)
        put_in_line(document, _add_group(document, name, group, [unit.name for unit in own]), hosts[side])


def _add_process(
    document: Document,
    process: Mapping[str, Any],
    groups: Sequence[UnitGroup],
    units: Mapping[str, Sequence[UnitRecord]],
) -> None:
    document["process"] = dict(process)
    for group in groups:
        flows = dict(document["process"].get(group.in_process["table"], {}))
        need = needed_of(group, len(units[group.name]))
        for place, unit in enumerate(units[group.name]):
            document["components"][unit.name]["behaviour"] = group.in_process["behaviour"]
            flows[unit.name] = dict(group.in_process["duty" if place < need else "standby"])
        document["process"][group.in_process["table"]] = flows

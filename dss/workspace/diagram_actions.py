"""What the diagram on the Build page shows of a model, and what each action on it changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dss.descriptions import UnitGroup
from dss.errors import InputError
from dss.model import arranging
from dss.model.arranging import Document
from dss.model.editing import loose_ends
from dss.model.schema import Component, Model
from dss.ship.systems import component_of
from dss.workspace.logs import Logs


@dataclass(frozen=True)
class DiagramAction:
    """One action. It is about a `unit` of the register, a `component` of the model, or a `group`."""

    do: Literal["start", "join", "line", "remove", "need", "edit"]
    unit: str | None = None
    component: str | None = None
    group: str | None = None
    before: str | None = None
    """The member that it was dropped on."""
    step: int = 0


def _note(component: Component, vessel: str, logs: Logs) -> str:
    """A component's type and age, in words."""
    age = logs.age_of(vessel, component.unit, "") if component.unit else None
    said = [component.type or (age.type if age else "")]
    if age and age.since_overhaul is not None:
        said.append(f"{age.since_overhaul:,.0f} h since overhaul")
    elif age and age.since_renewal is not None:
        said.append(f"{age.since_renewal:,.0f} h since its last repair")
    elif component.age_hours is not None:
        said.append(f"{component.age_hours:,.0f} h old")
    elif component.unit:
        said.append("age not known")
    return ", ".join(filter(None, said))


def _node(name: str, document: Mapping[str, Any], model: Model, logs: Logs) -> dict[str, Any]:
    entry = model.components.get(name) or model.blocks[name]
    node = {"name": name, "label": f"{entry.count} of {name}" if entry.count > 1 else name}
    if isinstance(entry, Component):
        return node | {"note": _note(entry, model.vessel or "", logs)}
    return node | {
        "kind": entry.kind,
        "need": entry.need or 1,
        "size": arranging.size_of(document, name),
        "members": [_node(member, document, model, logs) for member in entry.members],
    }


def drawing_of(document: Mapping[str, Any], model: Model, logs: Logs) -> dict[str, Any]:
    """A model's groups as a tree, and her units that are not in it yet. Its blocks must be sound."""
    held = {unit.key for unit in logs.proposer.units_of(model).values()}
    aboard = logs.equipment.units(model.vessel or "")
    return {
        "tops": [_node(name, document, model, logs) for name in loose_ends(document)],
        "register": [{"name": unit.name} for unit in aboard if unit.key not in held and not unit.is_retired],
    }


def _check_still_there(document: Document, action: DiagramAction) -> None:
    known = {*document.get("components", {}), *document.get("blocks", {})}
    for name in filter(None, (action.component, action.group, action.before)):
        if name not in known:
            raise InputError(f"'{name}' is no longer in the system. Try again on the diagram as it is now.")


def carry_out(document: Document, action: DiagramAction, logs: Logs) -> None:
    """Changes the document in place. A unit brings the assumed figures that are usual for its kind."""
    _check_still_there(document, action)
    name = action.component or ""
    component = document.get("components", {}).get(name, {})
    unit = logs.equipment.fleet.find(document.get("vessel", ""), action.unit or component.get("unit", ""))
    usual = UnitGroup(name="group", takes=[], common_cause=0, standby_ageing=0)
    if unit:
        usual = logs.proposer.group_for(unit)
    if action.unit and not unit:
        raise InputError(f"'{action.unit}' is not aboard this vessel. Choose one from the list.")
    if action.unit and unit:
        if any(each.get("unit") == unit.name for each in document.get("components", {}).values()):
            return  # dropped twice before the list was drawn again
        name = arranging.add_component(document, unit.name, component_of(unit, usual))
    group = action.group or ""
    match action.do:
        case "start":
            arranging.start_group(document, name, usual.name, usual.standby_ageing)
        case "join":
            arranging.join(document, name, group, action.before, usual.common_cause)
        case "line":
            arranging.put_in_line(document, name, action.before or "")
        case "remove":
            arranging.remove(document, name)
        case "need":
            arranging.set_need(document, group, document["blocks"][group].get("need", 1) + action.step)

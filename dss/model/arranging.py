"""Moves components among the groups of a block model. Each function changes the model's keys in place."""

from collections.abc import Collection, Mapping
from typing import Any

from dss.errors import InputError
from dss.model.editing import KINDS, loose_ends, put
from dss.model.gates import inputs_first

Document = dict[str, Any]
ALL_GROUPS = "all groups"


def kind_of(block: Mapping[str, Any]) -> str:
    return next(kind for kind in KINDS if kind in block)


def members_of(block: Mapping[str, Any]) -> list[str]:
    members: list[str] = block[kind_of(block)]
    return members


def components_under(document: Mapping[str, Any], name: str) -> list[str]:
    """A component, or all those in a group and in its inner groups."""
    members = {group: members_of(block) for group, block in document.get("blocks", {}).items()}
    order, _ = inputs_first([name], members)
    return [each for each in order if each not in members]


def size_of(document: Mapping[str, Any], group: str) -> int:
    """The number of a group's members, counting each copy of a repeated one."""
    entries = {**document.get("components", {}), **document["blocks"]}
    return sum(entries.get(name, {}).get("count", 1) for name in members_of(document["blocks"][group]))


def unused_name(name: str, taken: Collection[str]) -> str:
    """The name, or the name with the lowest number that sets it apart."""
    numbered = (f"{name} {number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def add_component(document: Document, name: str, component: Document) -> str:
    """Adds a component, in no group yet, and returns the name that it got."""
    name = unused_name(name, [*document.get("components", {}), *document.get("blocks", {})])
    document.setdefault("components", {})[name] = component
    return name


def add_block(document: Document, name: str, block: Document) -> str:
    """Adds a block, and returns the name that it got."""
    name = unused_name(name, [*document.get("components", {}), *document.get("blocks", {})])
    document.setdefault("blocks", {})[name] = block
    return name


def _holders(document: Document, name: str) -> list[str]:
    return [group for group, block in document.get("blocks", {}).items() if name in members_of(block)]


def _take_out(document: Document, name: str) -> None:
    """Takes a member out of its groups. A group that is left empty goes too."""
    for group in _holders(document, name):
        block = document["blocks"][group]
        members_of(block).remove(name)
        if not members_of(block):
            _take_out(document, group)
            put(document, ("blocks", group), None)
        elif "need" in block:
            block["need"] = min(block["need"], size_of(document, group))
    if document.get("top") == name:
        del document["top"]


def _leave_common_causes(document: Document, name: str) -> None:
    for label, cause in list(document.get("common_causes", {}).items()):
        if name in cause["members"]:
            cause["members"].remove(name)
        if not cause["members"]:
            put(document, ("common_causes", label), None)


def remove(document: Document, name: str) -> None:
    """Takes a component out of the model."""
    _take_out(document, name)
    _leave_common_causes(document, name)
    put(document, ("components", name), None)


def common_cause_of(document: Mapping[str, Any], group: str) -> str | None:
    """The common cause that strikes some of a group's components, and nothing else."""
    under = set(components_under(document, group))
    causes = document.get("common_causes", {})
    return next((label for label, cause in causes.items() if under >= set(cause["members"])), None)


def set_common_cause(document: Document, group: str, beta: float) -> None:
    """Gives a group a common cause, which strikes all of it that no other common cause does."""
    causes = document.setdefault("common_causes", {})
    label = common_cause_of(document, group) or unused_name(group, causes)
    elsewhere = {name for other, cause in causes.items() if other != label for name in cause["members"]}
    members = [name for name in components_under(document, group) if name not in elsewhere]
    causes[label] = {"members": members, "beta": beta}


def join(document: Document, name: str, group: str, before: str | None = None, beta: float = 0.0) -> None:
    """Moves a component into a group. `beta` is for the common cause of a group that it makes a pair."""
    block = document["blocks"][group]
    members = members_of(block)
    if before == name or members == [name]:
        return
    is_new = name not in members
    members.insert(members.index(before) if before in members else len(members), "")
    need = block.get("need")
    _take_out(document, name)
    members[members.index("")] = name
    if need:
        block["need"] = need
    if not is_new:
        return
    _leave_common_causes(document, name)
    label = common_cause_of(document, group)
    if kind_of(block) != "series" and (label or (beta and len(members) == 2)):
        set_common_cause(document, group, document["common_causes"][label]["beta"] if label else beta)


def _put_in_place_of(document: Document, old: str, new: str) -> None:
    for group in _holders(document, old):
        members = members_of(document["blocks"][group])
        if group != new:
            members[members.index(old)] = new
    if document.get("top") == old:
        document["top"] = new


def put_in_line(document: Document, name: str, other: str) -> None:
    """Makes two components work as one, like a pump and its valve."""
    if name == other:
        return
    _take_out(document, name)
    _leave_common_causes(document, name)
    for group in _holders(document, other):
        block = document["blocks"][group]
        if kind_of(block) == "series":
            block["series"].insert(block["series"].index(other) + 1, name)
            return
    _put_in_place_of(document, other, add_block(document, f"{other} line", {"series": [other, name]}))


def start_group(document: Document, name: str, group: str, standby_ageing: float = 0.0) -> None:
    """Gives a component a standby group of its own, which must work as well as all the rest."""
    _take_out(document, name)
    _leave_common_causes(document, name)
    rest = [end for end in loose_ends(document) if end != name]
    group = add_block(document, group, {"standby": [name], "need": 1, "standby_ageing": standby_ageing})
    top = document["blocks"].get(rest[0], {}) if len(rest) == 1 else {}
    if not rest:
        document["top"] = group
    elif "series" in top and top.get("count", 1) == 1:
        top["series"].append(group)
        document["top"] = rest[0]
    else:
        document["top"] = add_block(document, ALL_GROUPS, {"series": [*rest, group]})


def set_need(document: Document, group: str, need: int) -> None:
    size = size_of(document, group)
    if kind_of(document["blocks"][group]) == "series" or not 1 <= need <= size:
        raise InputError(f"'{group}' has {size} members, so from 1 to {size} can be needed.")
    document["blocks"][group]["need"] = need


def set_kind(document: Document, group: str, kind: str, standby_ageing: float = 0.0) -> None:
    """Changes a group's arrangement. `standby_ageing` is for one that becomes a standby group."""
    old = document["blocks"][group]
    if kind == kind_of(old):
        return
    block = {kind: members_of(old)} | {key: old[key] for key in ("need", "count") if key in old}
    if kind == "series":
        block.pop("need", None)
    if kind == "standby" and standby_ageing:
        block["standby_ageing"] = standby_ageing
    document["blocks"][group] = block

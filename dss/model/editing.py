"""Changes to a model file's text that keep the user's comments and layout."""

import copy
from collections.abc import Mapping, MutableMapping, Sequence
from contextlib import suppress
from typing import Any, TypeGuard

import tomlkit

from dss.errors import InputError
from dss.files import parse_toml
from dss.model.schema import Model

KINDS = ("series", "parallel", "standby")


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(each) for key, each in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _update(table: Any, old: Mapping[str, Any], new: Mapping[str, Any], depth: int) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if key in old and old[key] == value:
            continue
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            _update(table[key], old[key], value, depth + 1)
        elif depth == 0 and isinstance(value, Mapping):
            table[key] = {name: _inline(each) for name, each in value.items()}
        elif isinstance(value, list) and isinstance(table.get(key), tomlkit.items.AoT) and value:
            _update_each(table[key], old[key], value)
        else:
            table[key] = value if depth == 0 else _inline(value)


def _update_each(tables: Any, old: list[Any], new: list[Any]) -> None:
    if len(new) == len(old) - 1:
        gone = next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), len(new))
        del tables[gone]
        old = old[:gone] + old[gone + 1 :]
    for number, entry in enumerate(new):
        if number >= len(old):
            tables.append({})
        _update(tables[number], old[number] if number < len(old) else {}, entry, 1)


def rewritten(text: str, document: Mapping[str, Any]) -> str:
    """The text, changed only where it differs from the document."""
    parsed = tomlkit.parse(text)
    _update(parsed, parse_toml(text), document, 0)
    result = tomlkit.dumps(parsed)
    with suppress(InputError):
        if parse_toml(result) == document:
            return result
    # Some layouts cannot take a change in place. The values matter most, and the comments go on top.
    comments = "".join(f"{line}\n" for line in text.splitlines() if line.lstrip().startswith("#"))
    return comments + tomlkit.dumps(document)


def combined(
    original: Mapping[str, Any], mine: Mapping[str, Any], theirs: Mapping[str, Any], place: str = ""
) -> dict[str, Any]:
    """Two changed copies of a document as one. It is an error if both changed one value, differently."""
    result = {}
    for key in {**theirs, **mine}:
        old, my_value, their_value = (each.get(key) for each in (original, mine, theirs))
        if my_value in (old, their_value):
            value = their_value
        elif their_value == old:
            value = my_value
        elif _is_table(my_value) and _is_table(their_value):
            value = combined(old or {}, my_value, their_value, f"{place}{key} > ")
        else:
            raise InputError(f"you both changed {place}{key}.")
        if value is not None:
            result[key] = value
    return result


def _is_table(value: Any) -> TypeGuard[Mapping[str, Any]]:
    """Whether a value is a table. A distribution's numbers belong together, so it counts as one value."""
    return isinstance(value, Mapping) and "model" not in value


def put(document: MutableMapping[str, Any], path: Sequence[str], value: Any) -> None:
    """Set a value deep in the document. An empty one is removed, with any table that it leaves empty."""
    key, *deeper = path
    if deeper:
        put(document.setdefault(key, {}), deeper, value)
        value = document[key]
    if value is None or value == [] or (value == {} and deeper):
        document.pop(key, None)
    else:
        document[key] = value


def loose_ends(document: Mapping[str, Any]) -> list[str]:
    """The blocks and components that are in no block and are no further criterion."""
    blocks = document.get("blocks", {})
    held = {member for block in blocks.values() for kind in KINDS for member in block.get(kind, [])}
    held |= set(document.get("criteria", {}).values()) - {document.get("top")}
    return [name for name in (*blocks, *document.get("components", {})) if name not in held]


def without(model: Model, name: str) -> dict[str, Any]:
    """The changes that take one component or block, or one of several alike, out of a model."""
    section = "components" if name in model.components else "blocks"
    count = getattr(model, section)[name].count
    if count > 1:
        return {section: {name: {"count": count - 1}}}
    blocks = {key: block for key, block in model.blocks.items() if name in block.members}
    return {
        "blocks": {
            key: {block.kind: [m for m in block.members if m != name]} for key, block in blocks.items()
        }
    }


def renamed(document: Mapping[str, Any], old: str, new: str) -> dict[str, Any]:
    """A block model, with one component or block called by another name wherever it is used."""
    if new in document.get("components", {}) or new in document.get("blocks", {}):
        raise InputError(f"'{new}' is already the name of a component or group. Choose another.")

    def swap(name: str) -> str:
        return new if name == old else name

    result = copy.deepcopy(dict(document))
    for tables in (result, *result.get("what_ifs", {}).values()):
        for section in {"components", "blocks"} & tables.keys():
            tables[section] = {swap(name): entry for name, entry in tables[section].items()}
        for entry in (*tables.get("blocks", {}).values(), *tables.get("common_causes", {}).values()):
            entry.update({key: list(map(swap, entry[key])) for key in (*KINDS, "members") if key in entry})
        if "top" in tables:
            tables["top"] = swap(tables["top"])
        if "criteria" in tables:
            tables["criteria"] = {label: swap(name) for label, name in tables["criteria"].items()}
    return result

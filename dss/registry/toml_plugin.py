"""Plugins without code: component types, system templates, log formats and practices in a .toml file."""

from collections.abc import Mapping
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

from dss.descriptions import (
    ComponentType,
    JobType,
    LogFormat,
    Move,
    Practice,
    State,
    SystemTemplate,
    UnitGroup,
)
from dss.errors import InputError, at, suggest
from dss.files import parse_toml
from dss.hooks import hookimpl

FORMAT = 1
_SECTIONS = {
    "component_types": ComponentType,
    "system_templates": SystemTemplate,
    "log_formats": LogFormat,
    "practices": Practice,
}
_BLANKS: dict[type, dict[str, Any]] = {
    ComponentType: {"source": ""},
    UnitGroup: {"takes": []},
}
"""What stands for a needed key that is left out, so that the contract's check can name the cure."""


def _only(table: Any, known: list[str]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"expected a table with the keys {', '.join(known)}.")
    for key in table:
        if key not in known:
            raise InputError(f"unknown key '{key}'. {suggest(key, known)}")
    return dict(table)


def _keys(description: type) -> list[str]:
    return [each.name for each in fields(description) if each.name != "name"]


def _described(kind: type, name: str, table: Any) -> Any:
    """A description from its table, with the descriptions that it holds."""
    given = _BLANKS.get(kind, {}) | _only(table, _keys(kind))
    if kind is State:
        given["moves"] = [Move(**_only(move, _keys(Move))) for move in given.get("moves", [])]
    elif kind is ComponentType:
        given["states"] = [_described(State, *item) for item in given.get("states", {}).items()]
    elif kind is SystemTemplate:
        given["groups"] = _section(given, "groups", UnitGroup, f'system_templates."{name}".')
    elif kind is Practice:
        given["job_types"] = _section(given, "job_types", JobType, f'practices."{name}".')
    return kind(name=name, **given)


def _section(parent: Mapping[str, Any], section: str, kind: type, within: str = "") -> list[Any]:
    if not isinstance(parent.get(section, {}), dict):
        raise InputError(f"give each of the {section} a table with its name: [{within}{section}.NAME]")
    described = []
    for name, table in parent.get(section, {}).items():
        with at(f"{section}.{name}"):
            described.append(_described(kind, name, table))
    return described


def from_toml(text: str) -> object:
    """An object with the same hooks that a Python plugin would have."""
    document = _only(parse_toml(text), ["format", *_SECTIONS])
    if document.get("format") != FORMAT:
        raise InputError(f"this release reads format = {FORMAT}. Put that line first, or upgrade ship-dss.")
    found = {section: _section(document, section, kind) for section, kind in _SECTIONS.items()}
    return SimpleNamespace(
        dss_practices=hookimpl(lambda: found["practices"]),
        dss_component_types=hookimpl(lambda: found["component_types"]),
        dss_system_templates=hookimpl(lambda: found["system_templates"]),
        dss_log_formats=hookimpl(lambda: found["log_formats"]),
    )

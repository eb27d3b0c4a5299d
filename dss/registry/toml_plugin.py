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


def _only(table: Any, known: list[str]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError(f"expected a table with the keys {', '.join(known)}.")
    for key in table:
        if key not in known:
            raise InputError(f"unknown key '{key}'. {suggest(key, known)}")
    return dict(table)


def _keys(description: type) -> list[str]:
    return [each.name for each in fields(description) if each.name != "name"]


def _state(name: str, table: Mapping[str, Any]) -> State:
    given = _only(table, _keys(State))
    given["moves"] = [Move(**_only(move, _keys(Move))) for move in given.get("moves", [])]
    return State(name, **given)


def _component_type(name: str, table: Mapping[str, Any]) -> ComponentType:
    with at(f"component_types.{name}"):
        given = _only(table, _keys(ComponentType))
        given.setdefault("source", "")
        given["states"] = [_state(*item) for item in table.get("states", {}).items()]
        return ComponentType(name=name, **given)


def _unit_group(name: str, table: Mapping[str, Any]) -> UnitGroup:
    with at(f"groups.{name}"):
        given = _only(table, _keys(UnitGroup))
        given.setdefault("takes", [])
        return UnitGroup(name=name, **given)


def _system_template(name: str, table: Mapping[str, Any]) -> SystemTemplate:
    with at(f"system_templates.{name}"):
        given = _only(table, _keys(SystemTemplate))
        groups = given.get("groups", {})
        if not isinstance(groups, dict):
            raise InputError(
                f'give each group a table with its name: [system_templates."{name}".groups.pumps]'
            )
        given["groups"] = [_unit_group(*item) for item in groups.items()]
        return SystemTemplate(name=name, **given)


def _log_format(name: str, table: Mapping[str, Any]) -> LogFormat:
    with at(f"log_formats.{name}"):
        return LogFormat(name=name, **_only(table, _keys(LogFormat)))


def _practice(name: str, table: Mapping[str, Any]) -> Practice:
    with at(f"practices.{name}"):
        given = _only(table, _keys(Practice))
        job_types = given.get("job_types", {})
        if not isinstance(job_types, dict):
            raise InputError(
                f'give each job type a table with its name: [practices.{name}.job_types."hoses"]'
            )
        given["job_types"] = [_job_type(*item) for item in job_types.items()]
        return Practice(name=name, **given)


def _job_type(name: str, table: Mapping[str, Any]) -> JobType:
    with at(f"job_types.{name}"):
        return JobType(name=name, **_only(table, _keys(JobType)))


def from_toml(text: str) -> object:
    """An object with the same hooks that a Python plugin would have."""
    document = _only(
        parse_toml(text), ["format", "component_types", "system_templates", "log_formats", "practices"]
    )
    if document.get("format") != FORMAT:
        raise InputError(f"this release reads format = {FORMAT}. Put that line first, or upgrade ship-dss.")
    types = [_component_type(*item) for item in document.get("component_types", {}).items()]
    templates = [_system_template(*item) for item in document.get("system_templates", {}).items()]
    formats = [_log_format(*item) for item in document.get("log_formats", {}).items()]
    practices = [_practice(*item) for item in document.get("practices", {}).items()]
    return SimpleNamespace(
        dss_practices=hookimpl(lambda: practices),
        dss_component_types=hookimpl(lambda: types),
        dss_system_templates=hookimpl(lambda: templates),
        dss_log_formats=hookimpl(lambda: formats),
    )

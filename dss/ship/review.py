"""What a system assumes, group by group, and how each assumption is changed."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from dss.descriptions import SystemTemplate, UnitGroup
from dss.model import arranging
from dss.model.arranging import Document
from dss.model.editing import put
from dss.ship.unit_record import UnitRecord


class Figure(StrEnum):
    """The shares that a group assumes, by their names in a template."""

    FAILS_TO_START = "fails_to_start"
    COMMON_CAUSE = "common_cause"
    NOT_MENDABLE = "not_mendable"
    STANDBY_AGEING = "standby_ageing"


@dataclass(frozen=True)
class GroupReview:
    """What is assumed about one group of a system, as the review shows it."""

    name: str
    units: list[str]
    size: int
    need: int
    arrangement: str
    figures: dict[Figure, float]
    """The figures that apply to the group. Where its units differ, the largest."""
    sources: dict[Figure, str]
    """The sources of the figures that are still as published."""
    test_every_hours: float | None
    """The test interval that the model states, which comes before the job list."""


def _figures(document: Mapping[str, Any], group: str) -> dict[Figure, float]:
    block = document["blocks"][group]
    components = [document["components"][name] for name in arranging.components_under(document, group)]
    figures = {}
    has_others = arranging.size_of(document, group) > 1
    fails_to_start = max(each.get("demand_failure", 0) for each in components)
    if has_others if "standby" in block else fails_to_start:
        figures[Figure.FAILS_TO_START] = fails_to_start
    if has_others:
        if "standby" in block:
            figures[Figure.STANDBY_AGEING] = block.get("standby_ageing", 0)
        cause = arranging.common_cause_of(document, group)
        figures[Figure.COMMON_CAUSE] = document["common_causes"][cause]["beta"] if cause else 0
    figures[Figure.NOT_MENDABLE] = round(1 - min(each.get("repairable", 1) for each in components), 9)
    return figures


def _sources(figures: Mapping[Figure, float], usual: UnitGroup | None) -> dict[Figure, str]:
    if not usual:
        return {}
    published = [figure for figure in figures if figure in usual.sources]
    return {
        figure: usual.sources[figure] for figure in published if figures[figure] == getattr(usual, figure)
    }


def groups_of(document: Mapping[str, Any], template: SystemTemplate | None = None) -> list[GroupReview]:
    """Every group but those in series. The model must be sound."""
    usual = {group.name: group for group in template.groups} if template else {}
    found = []
    for name, block in document.get("blocks", {}).items():
        if "series" in block:
            continue
        units = arranging.components_under(document, name)
        figures = _figures(document, name)
        stated = [document["components"][unit].get("test_every_hours") for unit in units]
        found.append(
            GroupReview(
                name=name,
                units=units,
                size=arranging.size_of(document, name),
                need=block.get("need", 1),
                arrangement=arranging.kind_of(block),
                figures=figures,
                sources=_sources(figures, usual.get(name)),
                test_every_hours=max(filter(None, stated), default=None),
            )
        )
    return found


def _set_for_units(document: Document, group: str, key: str, value: float | None) -> None:
    for name in arranging.components_under(document, group):
        put(document["components"][name], [key], value)


def set_figure(document: Document, group: str, figure: Figure, value: float) -> None:
    """Changes one of a group's figures, in the model's keys."""
    match figure:
        case Figure.FAILS_TO_START:
            _set_for_units(document, group, "demand_failure", value)
        case Figure.NOT_MENDABLE:
            _set_for_units(document, group, "repairable", round(1 - value, 9))
        case Figure.COMMON_CAUSE:
            arranging.set_common_cause(document, group, value)
        case Figure.STANDBY_AGEING:
            document["blocks"][group]["standby_ageing"] = value


def set_test_interval(document: Document, group: str, hours: float | None) -> None:
    """Sets a group's test interval. None goes back to the job list."""
    _set_for_units(document, group, "test_every_hours", hours)


def for_sister(
    document: Mapping[str, Any], vessel: str, find: Callable[[str], UnitRecord | None]
) -> Document | None:
    """The same system on another vessel. None if `find` does not find all its units aboard her."""
    copied = copy.deepcopy(dict(document))
    copied["vessel"] = vessel
    copied.pop("route", None)
    for component in copied.get("components", {}).values():
        component.pop("age_hours", None)
        component.pop("out_until_hours", None)
        if "unit" in component:
            unit = find(component["unit"])
            if not unit:
                return None
            component |= {"unit": unit.name, "type": unit.type}
    return copied


def take_assumptions(document: Document, source: Mapping[str, Any]) -> None:
    """Copies a like system's assumptions. How many must run is taken only between groups of one size."""
    for key in ("serves", "holds_hours"):
        document.pop(key, None)
        document |= {key: source[key]} if key in source else {}
    own = {group.name: group for group in groups_of(document)}
    for group in groups_of(source):
        if group.name not in own:
            continue
        arranging.set_kind(document, group.name, group.arrangement)
        if group.size == own[group.name].size:
            arranging.set_need(document, group.name, group.need)
        for figure in _figures(document, group.name):
            if figure in group.figures:
                set_figure(document, group.name, figure, group.figures[figure])
        set_test_interval(document, group.name, group.test_every_hours)

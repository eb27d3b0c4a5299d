"""Marine equipment and the systems made of it, and the behaviours of signal networks."""

import tomllib
from importlib.resources import files
from typing import Any

from dss import ComponentType, JobType, Practice, SystemTemplate, UnitGroup, hookimpl
from dss_components.behaviours import ACTIVE, BEHAVIOURS, PASSIVE, VALVE

STATES = {"centrifugal-pump": ACTIVE, "ball-valve": VALVE, "plate-cooler": PASSIVE}


def _read(file: str) -> dict[str, Any]:
    return tomllib.loads(files("dss_components").joinpath(file).read_text(encoding="utf-8"))


def _types_in(file: str) -> list[ComponentType]:
    with_parts = _read("engine-parts.toml")["component_types"]
    return [
        ComponentType(name=name, states=STATES.get(name, ()), **data, **with_parts.get(name, {}))
        for name, data in _read(file)["component_types"].items()
    ]


@hookimpl
def dss_component_types() -> list[ComponentType]:
    return [*_types_in("marine.toml"), *_types_in("motor-ship.toml"), *BEHAVIOURS]


@hookimpl
def dss_system_templates() -> list[SystemTemplate]:
    templates = []
    for name, data in _read("motor-ship-systems.toml")["system_templates"].items():
        groups = [UnitGroup(name=group, **figures) for group, figures in data.pop("groups").items()]
        templates.append(SystemTemplate(name=name, groups=groups, **data))
    return templates


@hookimpl
def dss_practices() -> list[Practice]:
    job_types = [JobType(name=name, **data) for name, data in _read("job-types.toml")["job_types"].items()]
    figures = _read("practice.toml")["practices"]["motor-ship"]["figures"]
    return [Practice(name="motor-ship", figures=figures, job_types=job_types)]

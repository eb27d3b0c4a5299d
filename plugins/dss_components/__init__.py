"""Marine equipment with published data, and the behaviours of signal networks."""

import tomllib
from importlib.resources import files

from dss import ComponentType, hookimpl
from dss_components.behaviours import ACTIVE, BEHAVIOURS, PASSIVE, VALVE

STATES = {"centrifugal-pump": ACTIVE, "ball-valve": VALVE, "plate-cooler": PASSIVE}


def _types_in(file: str) -> list[ComponentType]:
    library = tomllib.loads(files("dss_components").joinpath(file).read_text(encoding="utf-8"))
    return [
        ComponentType(name=name, states=STATES.get(name, ()), **data)
        for name, data in library["component_types"].items()
    ]


@hookimpl
def dss_component_types() -> list[ComponentType]:
    return [*_types_in("marine.toml"), *_types_in("motor-ship.toml"), *BEHAVIOURS]

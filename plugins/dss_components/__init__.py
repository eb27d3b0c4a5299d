"""Marine equipment with published data, and the behaviours of signal networks."""

import tomllib
from importlib.resources import files

from dss import ComponentType, hookimpl
from dss_components.behaviours import ACTIVE, BEHAVIOURS, PASSIVE, VALVE

STATES = {"centrifugal-pump": ACTIVE, "ball-valve": VALVE, "plate-cooler": PASSIVE}


@hookimpl
def dss_component_types() -> list[ComponentType]:
    library = tomllib.loads(files("dss_components").joinpath("marine.toml").read_text(encoding="utf-8"))
    marine = [
        ComponentType(name=name, states=STATES.get(name, ()), **data)
        for name, data in library["component_types"].items()
    ]
    return [*marine, *BEHAVIOURS]

"""Maintenance decision support for ship superintendents."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dss.descriptions import (
        ComponentType,
        CostModel,
        FailureModel,
        LogFormat,
        Move,
        OverhaulPolicy,
        Parameter,
        PowerLaw,
        ProcessModel,
        RepairPolicy,
        State,
        SystemTemplate,
        UnitGroup,
        Variable,
    )
    from dss.errors import InputError
    from dss.hooks import hookimpl
    from dss.workspace import Workspace

__version__ = "0.1.0"
__all__ = [
    "ComponentType",
    "CostModel",
    "FailureModel",
    "InputError",
    "LogFormat",
    "Move",
    "OverhaulPolicy",
    "Parameter",
    "PowerLaw",
    "ProcessModel",
    "RepairPolicy",
    "State",
    "SystemTemplate",
    "UnitGroup",
    "Variable",
    "Workspace",
    "hookimpl",
]

_HOMES = {"InputError": "errors", "hookimpl": "hooks", "Workspace": "workspace"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `dss --help` does not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'dss' has no attribute {name!r}")
    return getattr(import_module(f"dss.{_HOMES.get(name, 'descriptions')}"), name)

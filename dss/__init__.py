"""Maintenance decision support for ship superintendents."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dss.advising import Action, Advisor, ShipView
    from dss.answer import Answer
    from dss.api import Workspace
    from dss.descriptions import (
        ComponentType,
        CostModel,
        FailureModel,
        JobType,
        LogFormat,
        Move,
        OverhaulPolicy,
        Parameter,
        PowerLaw,
        Practice,
        ProcessModel,
        RepairPolicy,
        State,
        SystemTemplate,
        UnitGroup,
        Variable,
    )
    from dss.errors import InputError
    from dss.estimate import Estimate
    from dss.hooks import hookimpl

__version__ = "0.1.0"
__all__ = [
    "Action",
    "Advisor",
    "Answer",
    "ComponentType",
    "CostModel",
    "Estimate",
    "FailureModel",
    "InputError",
    "JobType",
    "LogFormat",
    "Move",
    "OverhaulPolicy",
    "Parameter",
    "PowerLaw",
    "Practice",
    "ProcessModel",
    "RepairPolicy",
    "ShipView",
    "State",
    "SystemTemplate",
    "UnitGroup",
    "Variable",
    "Workspace",
    "hookimpl",
]

_HOMES = {"InputError": "errors", "hookimpl": "hooks", "Workspace": "api"}
_HOMES |= {"Action": "advising", "Advisor": "advising", "ShipView": "advising"}
_HOMES |= {"Answer": "answer", "Estimate": "estimate"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `dss --help` does not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'dss' has no attribute {name!r}")
    return getattr(import_module(f"dss.{_HOMES.get(name, 'descriptions')}"), name)

"""Advice for a ship. Each folder here is one kind, and is registered as any plugin's advisor is."""

import pkgutil
from importlib import import_module
from typing import Any

from dss.advising import Advisor, ShipView
from dss.hooks import hookimpl


def built_in(package: str, *, name: str, title: str, order: float, description: str) -> Advisor:
    """The advisor whose `actions` and `answer` are in a folder's advisor.py, and take a ShipContext."""

    def call(function: str, ship: ShipView) -> Any:
        # Imported only now, since every command loads the plugins, and SciPy is slow to import.
        from dss.advice.view import context_of

        return getattr(import_module(f"{package}.advisor"), function)(context_of(ship))

    return Advisor(
        name=name,
        actions=lambda ship: call("actions", ship),
        answer=lambda ship: call("answer", ship),
        title=title,
        order=order,
        description=description,
    )


@hookimpl
def dss_advisors() -> list[Advisor]:
    """The ADVISOR of each folder."""
    folders = [each.name for each in pkgutil.iter_modules(__path__) if each.ispkg]
    return [import_module(f"{__name__}.{folder}").ADVISOR for folder in folders]

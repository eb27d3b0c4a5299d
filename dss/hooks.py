"""Every hook that a plugin can fill. Each is called once, when plugins are loaded."""

from collections.abc import Sequence

import pluggy

from dss.advising import Advisor
from dss.descriptions import (
    ComponentType,
    CostModel,
    FailureModel,
    LogFormat,
    OverhaulPolicy,
    Practice,
    ProcessModel,
    RepairPolicy,
    SystemTemplate,
)

hookspec = pluggy.HookspecMarker("dss")
hookimpl = pluggy.HookimplMarker("dss")


@hookspec
def dss_failure_models() -> Sequence[FailureModel]:
    """Distribution families for lives, repair times and delay times."""
    raise NotImplementedError


@hookspec
def dss_component_types() -> Sequence[ComponentType]:
    """Kinds of equipment, with default data, their source, and optionally a state table."""
    raise NotImplementedError


@hookspec
def dss_system_templates() -> Sequence[SystemTemplate]:
    """Systems to propose from a ship's equipment list."""
    raise NotImplementedError


@hookspec
def dss_repair_policies() -> Sequence[RepairPolicy | OverhaulPolicy]:
    """Queue order, restoration, preventive renewal, and when to overhaul on a route."""
    raise NotImplementedError


@hookspec
def dss_cost_models() -> Sequence[CostModel]:
    """Cost lines for the staffing, inspection and voyage analyses, and for a ship's advice."""
    raise NotImplementedError


@hookspec
def dss_process_models() -> Sequence[ProcessModel]:
    """Continuous variables with their rates, control regions and failure limits."""
    raise NotImplementedError


@hookspec
def dss_log_formats() -> Sequence[LogFormat]:
    """Column names and event words of maintenance systems' exports."""
    raise NotImplementedError


@hookspec
def dss_practices() -> Sequence[Practice]:
    """Rest hours, duties, and what jobs are assumed to take."""
    raise NotImplementedError


@hookspec
def dss_advisors() -> Sequence[Advisor]:
    """Kinds of advice for a ship. Each adds to her actions, and may have a tab of its own."""
    raise NotImplementedError

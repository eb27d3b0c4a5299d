"""A tank whose level is held by switching its inlets and outlets."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from dss import InputError, ProcessModel, Variable, hookimpl


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)


class Flow(_Table):
    rate: float = Field(gt=0)
    runs: list[Literal["low", "normal", "high"]] | None = None
    """The bands in which the controller has it on. Without this, the controller leaves it alone."""
    gravity: bool = False
    """The rate is then that of a full tank, and falls with the square root of the head."""


class Tank(_Table):
    unit: str = "m"
    start: float
    dry_out: float
    overflow: float
    low: float
    high: float
    dead_band: float = Field(0, ge=0)
    scan_hours: float = Field(0, ge=0)
    consumption: float = Field(0, ge=0)
    outlet_level: float | None = None
    accuracy: float = 1e-4
    inlets: dict[str, Flow] = {}
    outlets: dict[str, Flow] = {}


def _rate(tank: Tank, flow: Flow, sign: int) -> Any:
    if not flow.gravity:
        return sign * flow.rate
    if sign > 0:
        raise InputError("only an outlet can run by gravity. Remove `gravity` from the inlet.")
    if tank.outlet_level is None or tank.outlet_level >= tank.overflow:
        raise InputError("a gravity outlet needs outlet_level, the level of no head, below the overflow.")
    bottom = tank.outlet_level
    return lambda level: -flow.rate * np.sqrt(np.maximum(level - bottom, 0) / (tank.overflow - bottom))


def variables(settings: Mapping[str, Any]) -> list[Variable]:
    tank = Tank.model_validate(settings)
    if not tank.dry_out < tank.low < tank.high < tank.overflow:
        raise InputError("the levels must rise in the order dry_out, low, high, overflow.")
    if 2 * tank.dead_band >= tank.high - tank.low:
        raise InputError("dead_band must be less than half the distance from low to high.")
    both = tank.inlets.keys() & tank.outlets.keys()
    if both:
        raise InputError(f"'{min(both)}' is both an inlet and an outlet. Keep one.")
    flows = tank.inlets | tank.outlets
    low, normal, high = (
        {name: band in flow.runs for name, flow in flows.items() if flow.runs is not None}
        for band in ("low", "normal", "high")
    )
    set_points = [tank.low, tank.high]
    commands = [low, normal, high]
    if tank.dead_band:
        set_points[1:1] = [tank.low + tank.dead_band, tank.high - tank.dead_band]
        # Inside a dead band, only what both neighbours agree on is commanded; the rest stays as it was.
        commands = [
            low,
            dict(low.items() & normal.items()),
            normal,
            dict(normal.items() & high.items()),
            high,
        ]
    return [
        Variable(
            name="level",
            unit=tank.unit,
            start=tank.start,
            low=tank.dry_out,
            high=tank.overflow,
            low_failure="dry-out",
            high_failure="overflow",
            drift=-tank.consumption,
            rates={name: _rate(tank, flow, 1 if name in tank.inlets else -1) for name, flow in flows.items()},
            set_points=set_points,
            commands=commands,
            start_commands=normal,
            scan_hours=tank.scan_hours,
            accuracy=tank.accuracy,
        )
    ]


@hookimpl
def dss_process_models() -> list[ProcessModel]:
    example = {"start": 2, "dry_out": 0, "low": 1, "high": 3, "overflow": 4, "consumption": 0.1}
    return [
        ProcessModel(
            name="tank",
            variables=variables,
            example=example | {"inlets": {"pump": {"rate": 0.5, "runs": ["low"]}}},
            description="A level with set points, failing by dry-out or overflow.",
        )
    ]

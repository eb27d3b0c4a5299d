"""How a component is used: how much it runs, how often it is tested, and whether it starts out of service."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from dss.model.schema import Component
from dss.model.structure import Structure

USUAL_TEST_HOURS = 720.0
"""The proof-test interval that is assumed for a unit aboard whose files show no test."""
SELDOM_HOURS = 1.0
"""The hours a day below which a unit is as good as idle, so that only a test finds it failed."""


@dataclass(frozen=True)
class UnitUsage:
    """What a ship's files say of a unit on a day."""

    hours_per_day: float
    test_every_hours: float | None
    out_hours: float
    """The hours until an open defect lets it back into service. Infinite if no date is set."""
    rate_factor: float = 1.0
    """What its late overhauls and open defects are assumed to multiply its failure rate by."""


@dataclass(frozen=True)
class Duty:
    """One component's use, as the engine needs it."""

    load: float = 1.0
    """The running hours in each hour that the component is on duty."""
    test_every: float = math.inf
    is_on_call: bool = False
    """Whether it is idle nearly always though it has no standby's place, like an emergency pump."""
    out_until: float = 0.0


Turns = Mapping[str, tuple[float, ...]]
"""A standby group -> each member's chance of starting on duty."""


def turns_of(structure: Structure, aboard: Mapping[str, UnitUsage]) -> Turns:
    """Each standby group's turns, in proportion to its members' daily use where that is known for all."""
    uses = {name: unit.hours_per_day for name, unit in aboard.items()}
    turns = {}
    for name, group in structure.groups.items():
        known = [uses[member] for member in group.members if member in uses]
        if known:
            uses[name] = fmean(known)
        if group.kind == "standby" and len(known) == len(group.members):
            turns[name] = _in_proportion(known, group.need)
    return turns


def _in_proportion(uses: list[float], need: int) -> tuple[float, ...]:
    """Chances that sum to `need`. None may pass 1, so the busiest members may always be on duty."""
    chances = [0.0] * len(uses)
    places = float(need)
    left = sum(uses)
    for member in sorted(range(len(uses)), key=lambda member: -uses[member]):
        chances[member] = min(places * uses[member] / left, 1.0)
        places -= chances[member]
        left -= uses[member]
    return tuple(chances)


def shares_on_duty(structure: Structure, turns: Turns) -> dict[str, float]:
    """Each component's and group's chance of starting on duty. It is 0 in a standby group with no turns."""
    shares: dict[str, float] = {}
    for name, group in reversed(structure.groups.items()):
        for place, member in enumerate(group.members):
            share = float(group.kind != "standby")
            if name in turns:
                share = turns[name][place]
            shares[member] = max(shares.get(member, 0.0), shares.get(name, 1.0) * share)
    return shares


def duty_of(written: Component, aboard: UnitUsage | None, share: float, at_daily_use: bool) -> Duty:
    """A component's duty. What the model file states comes before what the ship's files say."""
    out_until = written.out_until_hours
    if out_until is None:
        out_until = aboard.out_hours if aboard else 0.0
    if not aboard or not at_daily_use:
        return Duty(test_every=written.test_every_hours or math.inf, out_until=out_until)
    return Duty(
        load=min(aboard.hours_per_day / 24 / share, 1.0) if share else 1.0,
        test_every=written.test_every_hours or aboard.test_every_hours or USUAL_TEST_HOURS,
        is_on_call=share == 1 and aboard.hours_per_day < SELDOM_HOURS,
        out_until=out_until,
    )

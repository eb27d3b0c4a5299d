"""Critical equipment: single points of failure, and the proof tests of standby units.

A unit that fails unnoticed at rate r and is tested every T hours is down for a share 1 - (1 - exp(-rT)) / rT
of the time: its probability of failure on demand. Rausand and Hoyland (2004), System Reliability Theory.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from dss.descriptions import Array
from dss.estimate import Estimate
from dss.model.duty import USUAL_TEST_HOURS
from dss.model.structure import Group, Structure
from dss.model.system import Item, System
from dss.ship.testing import Testing

TEST_INTERVALS = {168.0: "weekly", 336.0: "every two weeks", 720.0: "monthly", 2160.0: "every three months"}
MOST_HIDDEN = 0.01
"""The chance allowed that the only reserve has failed unnoticed."""
MOST_HIDDEN_WITH_ANOTHER = 0.05
_RATE_OVER_HOURS = 500.0
_CERTAIN = Estimate(1.0, 1.0, 1.0)


@dataclass(frozen=True)
class SinglePoint:
    """A unit whose failure alone stops its system."""

    unit: str
    system: str
    serves: list[str]
    because_out: list[str]
    """Empty if it always is one. Otherwise the units whose being out makes it one."""


@dataclass(frozen=True)
class Standby:
    """A standby unit: how often it is tested, and how often it should be."""

    unit: str
    system: str
    serves: list[str]
    need: int
    of: int
    is_out: bool
    test_every_hours: float | None
    """None if no test is on file."""
    test_source: str
    advised_hours: float
    longest_hours: float | None
    rule: str
    is_in_regular_use: bool
    """Whether its counter shows that it takes its turns, which prove it as a test would."""
    is_run: bool
    """Whether its counter shows that it is run now and then, though no job says so."""
    fails_when_needed: Estimate
    """As it is tested now: the chance that it has failed unnoticed, or fails to start."""
    fails_if_advised: Estimate


def works(structure: Structure, down: Collection[str]) -> bool:
    """Whether the system works while these components are down."""
    return structure.top not in structure.stopped_by(down)


def single_points(system: System) -> list[SinglePoint]:
    """The units whose failure alone stops a system. In a network that depends on the order of events."""
    if system.model.is_dynamic:
        return []
    structure = system.structure
    out = {item.name: item.written.unit or item.name for item in system.items if item.duty.out_until}
    found = []
    for item in system.items:
        because_out: list[str] = []
        if works(structure, [item.name]):
            if not works(structure, out) or works(structure, [item.name, *out]):
                continue
            because_out = [out[name] for name in out if works(structure, {item.name, *out} - {name})]
        unit = item.written.unit or item.name
        found.append(SinglePoint(unit, system.model.name, list(system.model.serves or ()), because_out))
    return found


def groups_with_reserve(structure: Structure) -> dict[str, Group]:
    """Each component or group -> the innermost group around it that can spare a member."""
    around: dict[str, Group] = {}
    for name, group in reversed(structure.groups.items()):
        nearest = group if group.need < len(group.members) else around.get(name)
        if nearest:
            around |= dict.fromkeys(group.members, nearest)
    return around


def _idle_rates(item: Item, ageing: float) -> Array:
    """A unit's failures in an idle hour, in each draw."""
    hazard = np.minimum(item.hazard_ahead(_RATE_OVER_HOURS * item.duty.load), 1e6)
    return np.asarray(hazard / _RATE_OVER_HOURS * ageing)


def hidden_share(rates: Array, hours: float) -> Array:
    """The share of the time for which a unit is failed unnoticed, when it is tested every so many hours."""
    expected = np.maximum(rates * hours, 1e-9)
    return np.asarray(1 + np.expm1(-expected) / expected)


def _fails_when_needed(item: Item, rates: Array, hours: float) -> Estimate:
    factors = item.samples.chance_factors if item.samples else None
    to_start = np.minimum(item.written.demand_failure * (1.0 if factors is None else factors), 1.0)
    chances = 1 - (1 - hidden_share(rates, hours)) * (1 - to_start)
    return Estimate.of(chances)


def _often_enough(rates: Array, reserves: int) -> float:
    """The longest usual interval that will do. Nobody would keep one under a week."""
    allowed = MOST_HIDDEN if reserves < 2 else MOST_HIDDEN_WITH_ANOTHER
    enough = [hours for hours in TEST_INTERVALS if hidden_share(rates, hours).mean() <= allowed]
    return max(enough, default=min(TEST_INTERVALS))


@dataclass(frozen=True)
class OnFile:
    """What a ship's files and her templates say of a component's tests."""

    testing: Testing | None = None
    longest_hours: float | None = None
    rule: str = ""
    is_in_regular_use: bool = False
    is_run: bool = False
    is_logged: bool = True
    """Whether its failure rate is more than assumed."""


def _standby(system: System, item: Item, group: Group, rates: Array, enough: float, filed: OnFile) -> Standby:
    """One unit's tests. None is advised rarer than now, since idle failure rates are assumed."""
    testing = filed.testing
    if item.written.test_every_hours:
        testing = Testing(item.written.test_every_hours, "as you stated")
    present = testing.every_hours if testing else USUAL_TEST_HOURS
    if filed.is_in_regular_use or not filed.is_logged:
        enough = math.inf  # only a rule can then ask for more
    advised = float(min(enough, present, filed.longest_hours or math.inf))
    return Standby(
        unit=item.written.unit or item.name,
        system=system.model.name,
        serves=list(system.model.serves or ()),
        need=group.need,
        of=len(group.members),
        is_out=bool(item.duty.out_until),
        test_every_hours=testing.every_hours if testing else None,
        test_source=testing.source if testing else "",
        advised_hours=advised,
        longest_hours=filed.longest_hours,
        rule=filed.rule,
        is_run=filed.is_run,
        is_in_regular_use=filed.is_in_regular_use,
        fails_when_needed=_CERTAIN if item.duty.out_until else _fails_when_needed(item, rates, present),
        fails_if_advised=_fails_when_needed(item, rates, advised),
    )


def standby_units(system: System, on_file: Mapping[str, OnFile]) -> list[Standby]:
    """The units that stand by, are for emergencies, or are tested by rule. `on_file` is by component."""
    around = groups_with_reserve(system.structure)
    by_group: dict[Group, list[Item]] = defaultdict(list)
    for item in system.items:
        group = around.get(item.name, Group("parallel", (item.name,), 1))
        has_rule = on_file.get(item.name, OnFile()).longest_hours is not None
        if item.failure and (group.kind == "standby" or item.duty.is_on_call or has_rule):
            by_group[group].append(item)
    found = []
    for group, items in by_group.items():
        reserves = len(group.members) - group.need - sum(bool(item.duty.out_until) for item in items)
        rates = {i.name: _idle_rates(i, 1.0 if i.duty.is_on_call else group.standby_ageing) for i in items}
        sound = [item for item in items if not item.keeps_failing]
        for item in items:
            enough = min(_often_enough(rates[each.name], reserves) for each in (item, *sound))
            filed = on_file.get(item.name, OnFile())
            found.append(_standby(system, item, group, rates[item.name], enough, filed))
    return found

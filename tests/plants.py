"""Small synthetic plants for the tests of advice, and a plain simulation to check them against."""

import numpy as np

from dss.advice.effects import Effect
from dss.advice.equipment import EquipmentType, Member
from dss.analyses.critical import groups_with_reserve
from dss.ship.particulars import TypeFacts
from dss.ship.routines import USUAL_OVERHAUL, USUAL_REPAIR
from tests.helpers import fixed, model, system


def pumps(count, life, kind="standby", need=1, **more):
    """A system that serves propulsion."""
    names = [f"P{number}" for number in range(1, count + 1)]
    components = {name: {"failure": life, "repair": fixed(10), **more} for name in names}
    blocks = {"blocks": {"pumps": {kind: names, "need": need}}} if count > 1 else {}
    return system(model(500, components=components, serves=["propulsion"], **blocks))


def kind_of(plant, is_for_safety=False, **changes):
    """Its components as one type. A lone one stops the ship for 10 h, and one with a reserve never."""
    around = groups_with_reserve(plant.structure)
    members = []
    for item in plant.items:
        group = around.get(item.name)
        on_duty = group.need / len(group.members) if group and group.kind == "standby" else 1
        effect = Effect() if group else Effect(stops=1, hours=10)
        members.append(Member(item, plant, None, 24 * on_duty, effect, group, is_for_safety))
    usual = {"interval": None, "routine": None, "repair": USUAL_REPAIR, "overhaul": USUAL_OVERHAUL}
    usual |= {"stated": TypeFacts(), "usual_warning_hours": 240, "estimate": None, "is_logged": True}
    return EquipmentType("Pump", members, **usual | changes)


def failures_between_overhauls(shape, scale, hours, repair_renews, cycles=200_000):
    """The mean number, by drawing one failure after another."""
    rng = np.random.default_rng(11)
    ages = np.zeros(cycles)
    failures = 0
    while len(ages):
        hazards = rng.exponential(size=len(ages))
        if repair_renews:
            ages = ages + scale * hazards ** (1 / shape)
        else:
            ages = scale * ((ages / scale) ** shape + hazards) ** (1 / shape)
        ages = ages[ages < hours]
        failures += len(ages)
    return failures / cycles

"""Small synthetic plants for the tests of advice, and a plain simulation to check them against."""

from dataclasses import replace

import numpy as np

from dss.advice.effects import Effect
from dss.advice.equipment import EquipmentType
from dss.analyses.critical import groups_with_reserve
from dss.analyses.failure_rates import FailureRateModel
from dss.analyses.installed import Member
from dss.analyses.series import Series
from dss.descriptions import CostModel
from dss.ship.money import Exchange, Money
from dss.ship.particulars import Particulars
from dss.ship.practice import Norms
from dss.workspace.prices import ShipPrices
from tests.helpers import catalog, fixed, model, system

NORMS = Norms.of(catalog())
LOOK = NORMS.efforts.inspection


def particulars(**stated):
    return Particulars.of({key: value for key, value in stated.items() if value is not None}, NORMS)


def prices(**stated):
    models = [each for each in catalog().every(CostModel) if each.analysis == "ship"]
    return ShipPrices("USD", models, {name: Money(price) for name, price in stated.items()}, Exchange())


PRICES = prices()


def pumps(count, life, kind="standby", need=1, **more):
    """A system that serves propulsion."""
    names = [f"P{number}" for number in range(1, count + 1)]
    components = {name: {"failure": life, "repair": fixed(10), **more} for name in names}
    blocks = {"blocks": {"pumps": {kind: names, "need": need}}} if count > 1 else {}
    return system(model(500, components=components, serves=["propulsion"], **blocks))


def kind_of(plant, is_for_safety=False, interval=None, repair=NORMS.efforts.repair, stated=None, **changes):
    """Its components as one type. A lone one stops the ship for 10 h, and one with a reserve never.

    `stated` are the running hours from first sign to breakdown.
    """
    around = groups_with_reserve(plant.structure)
    members = []
    for item in plant.items:
        group = around.get(item.name)
        use = 24 * (group.need / len(group.members) if group and group.kind == "standby" else 1)
        members.append(
            Member(
                item,
                plant,
                None,
                use,
                group,
                is_for_safety,
                Series(FailureRateModel.of(item.name, item, use)),
            )
        )
    return EquipmentType(
        name="Pump",
        members=members,
        interval=interval,
        estimate=None,
        part="",
        parts=(),
        breakdowns_by_part={},
        play_year_ahead=lambda: [
            each.failure_rate.failures(each.hours_a_year, interval and interval.hours) for each in members
        ],
        efforts=replace(NORMS.efforts, repair=repair),
        effect_of=lambda member: Effect() if member.group else Effect(stops=1, hours=10),
        warning_hours=stated or 240,
        warning_is_stated=bool(stated),
        **{"routine": None, "is_logged": True} | changes,
    )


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

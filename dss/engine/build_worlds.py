"""Lays out the possible worlds of a system with uncertain figures. Each history takes one in turn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.engine.layout import LAW, MAX_WORLD_ROWS, NONE, WORLD_ROW
from dss.engine.program import Draft
from dss.model.life import Life
from dss.model.spread import WORLDS, Laws
from dss.model.system import Item

_PAST_ITS_LIFE = 500
_SMALL_CHANCE = 0.25


def _laws(draft: Draft, laws: Laws, stretch: float) -> NDArray[np.void]:
    rows = np.zeros(WORLDS, LAW)
    rows["scale"] = laws.scale * stretch
    rows["power"] = laws.power
    rows["location"] = laws.location * stretch
    rows["table"] = NONE
    if laws.tabulated:
        tables = [draft.rows["laws"][draft.law(life.stretched(stretch))]["table"] for life in laws.tabulated]
        rows["table"] = np.where(laws.scale > 0, NONE, np.resize(tables, WORLDS))
    return rows


def _own_law(draft: Draft, node: dict[str, Any], name: str, life: Life | None) -> None:
    """The kernel overwrites it for each history, so it must not be shared."""
    if life:
        node[name] = draft.add("laws", dict(draft.rows["laws"][node[name]]))


def _scaled(chance: float, factors: Array | float) -> Array | float:
    """A large chance is left as it is, because no multiple of it could keep its mean."""
    return chance if chance > _SMALL_CHANCE else np.minimum(chance * factors, 1.0)


def _rows(draft: Draft, index: int, item: Item, horizon: float) -> NDArray[np.void]:
    assert item.spread and item.failure
    node = draft.rows["nodes"][index]
    _own_law(draft, node, "failure_law", item.failure)
    _own_law(draft, node, "repair_law", item.repair)
    failure = item.spread.failure_or(item.failure)
    stretch = item.failure.stretch
    ages = item.spread.ages_or(item.age)
    at_start = failure.hazard(ages / stretch)
    is_spent = at_start >= (_PAST_ITS_LIFE if failure.tabulated else np.inf)
    rows = np.zeros(WORLDS, WORLD_ROW)
    rows["node"] = index
    rows["failure"] = _laws(draft, failure, stretch)
    rows["start_age"] = ages
    rows["start_hazard"] = np.where(is_spent, 0.0, at_start)
    with np.errstate(invalid="ignore"):
        gained = failure.hazard((ages + horizon * item.duty.load * 1.001) / stretch) - at_start
    rows["mission_hazard"] = np.where(is_spent, np.inf, 1.01 * gained)
    rows["age_kept"] = item.upkeep.age_kept if item.spread.age_kept is None else item.spread.age_kept
    factors = 1.0 if item.spread.chance_factors is None else item.spread.chance_factors
    rows["demand_failure"] = _scaled(item.written.demand_failure, factors)
    rows["repairable"] = 1 - _scaled(1 - item.written.repairable, factors)
    if node["cause"] != NONE:
        rows["beta"] = _scaled(draft.rows["causes"][node["cause"]]["beta"], factors)
    if item.repair:
        repair = item.spread.repair or Laws.of(item.repair.without_draws())
        rows["repair"] = _laws(draft, repair, item.repair.stretch)
    node["is_plain"] = node["is_plain"] and not rows["age_kept"].any()
    return rows


def add_worlds(draft: Draft, items: Sequence[Item], horizon: float) -> None:
    """`items` are in the order of their nodes."""
    varied = [_rows(draft, index, item, horizon) for index, item in enumerate(items) if item.spread]
    if varied:
        worlds = min(WORLDS, MAX_WORLD_ROWS // len(varied))
        draft.arrays["worlds"] = np.stack(varied, axis=1)[:worlds].ravel()
        draft.values |= {"n_worlds": worlds, "n_varied": len(varied)}

"""Lays out the posterior draws of a system with uncertain figures. Each history takes one in turn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.engine.layout import DRAW_ROW, LAW, MAX_DRAW_ROWS, NONE
from dss.engine.program import Draft
from dss.model.life import Life
from dss.model.samples import DRAWS, SampledDistribution
from dss.model.system import Item

_PAST_ITS_LIFE = 500
_SMALL_CHANCE = 0.25


def _distributions(draft: Draft, distributions: SampledDistribution, stretch: float) -> NDArray[np.void]:
    rows = np.zeros(DRAWS, LAW)
    rows["scale"] = distributions.scale * stretch
    rows["power"] = distributions.power
    rows["location"] = distributions.location * stretch
    rows["table"] = NONE
    if distributions.tabulated:
        tables = [
            draft.rows["laws"][draft.law(life.stretched(stretch))]["table"]
            for life in distributions.tabulated
        ]
        rows["table"] = np.where(distributions.scale > 0, NONE, np.resize(tables, DRAWS))
    return rows


def _own_law(draft: Draft, node: dict[str, Any], name: str, life: Life | None) -> None:
    """Gives a node its own copy of a distribution, since the kernel overwrites it for each history."""
    if life:
        node[name] = draft.add("laws", dict(draft.rows["laws"][node[name]]))


def _scaled(chance: float, factors: Array | float) -> Array | float:
    """A chance times each draw's factor. A large one stays, as no multiple of it could keep its mean."""
    return chance if chance > _SMALL_CHANCE else np.minimum(chance * factors, 1.0)


def _rows(draft: Draft, index: int, item: Item, horizon: float) -> NDArray[np.void]:
    assert item.samples and item.failure
    node = draft.rows["nodes"][index]
    _own_law(draft, node, "failure_law", item.failure)
    _own_law(draft, node, "repair_law", item.repair)
    failure = item.samples.failure_or(item.failure)
    stretch = item.failure.stretch
    ages = item.samples.ages_or(item.age)
    at_start = failure.hazard(ages / stretch)
    is_spent = at_start >= (_PAST_ITS_LIFE if failure.tabulated else np.inf)
    rows = np.zeros(DRAWS, DRAW_ROW)
    rows["node"] = index
    rows["failure"] = _distributions(draft, failure, stretch)
    rows["start_age"] = ages
    rows["start_hazard"] = np.where(is_spent, 0.0, at_start)
    with np.errstate(invalid="ignore"):
        gained = failure.hazard((ages + horizon * item.duty.load * 1.001) / stretch) - at_start
    rows["mission_hazard"] = np.where(is_spent, np.inf, 1.01 * gained)
    rows["age_kept"] = item.maintenance.age_kept if item.samples.age_kept is None else item.samples.age_kept
    factors = 1.0 if item.samples.chance_factors is None else item.samples.chance_factors
    rows["demand_failure"] = _scaled(item.written.demand_failure, factors)
    rows["repairable"] = 1 - _scaled(1 - item.written.repairable, factors)
    if node["cause"] != NONE:
        rows["beta"] = _scaled(draft.rows["causes"][node["cause"]]["beta"], factors)
    if item.repair:
        repair = item.samples.repair or SampledDistribution.of(item.repair.without_draws())
        rows["repair"] = _distributions(draft, repair, item.repair.stretch)
    node["is_plain"] = node["is_plain"] and not rows["age_kept"].any()
    return rows


def add_draws(draft: Draft, items: Sequence[Item], horizon: float) -> None:
    """Adds a row for each uncertain component in each draw. `items` are in the order of their nodes."""
    varied = [_rows(draft, index, item, horizon) for index, item in enumerate(items) if item.samples]
    if varied:
        draws = min(DRAWS, MAX_DRAW_ROWS // len(varied))
        draft.arrays["draws"] = np.stack(varied, axis=1)[:draws].ravel()
        draft.values |= {"n_draws": draws, "n_varied": len(varied)}

"""At what age does it pay to replace a component before it fails?"""

from dataclasses import dataclass

import numpy as np

from dss.analyses.search import lowest
from dss.descriptions import Array
from dss.errors import InputError
from dss.estimate import Estimate
from dss.model.life import Life


@dataclass(frozen=True)
class Replacement:
    name: str
    failure_model: str
    source: str
    age_hours: float | None
    """None where replacing early does not pay."""
    age_bounds: Estimate | None
    cost_per_hour: float
    run_to_failure_cost_per_hour: float
    curve: list[tuple[float, float]]
    notes: list[str]
    method: str = "exact, by renewal theory"


def _cost_rate(life: Life, planned: float, breakdown: float, ages: Array) -> Array:
    return np.asarray((planned + (breakdown - planned) * life.cdf(ages)) / life.survival_area(ages))


def _best(life: Life, planned: float, breakdown: float, zooms: int = 4) -> tuple[float, float] | None:
    grid = np.geomspace(life.mean * 1e-6, float(life.age_at(12)) * 1.01, 150)
    best = lowest(lambda ages: _cost_rate(life, planned, breakdown, ages), grid, zooms)
    return best if best and best[1] < 0.999 * breakdown / life.mean else None


def best_replacement_age(name: str, life: Life, planned: float, breakdown: float) -> Replacement:
    if not (0 < planned < np.inf and 0 < breakdown < np.inf):
        raise InputError("the planned cost and the breakdown cost must both be above 0.")
    if life.mean <= 0:
        raise InputError(f"'{name}' has a life of zero. Check its failure model.")
    best, bounds, notes = _best(life, planned, breakdown), None, []
    if best and life.draws:
        found = [_best(life.drawn(n), planned, breakdown, zooms=2) for n in range(100)]
        ages = [each[0] if each else np.inf for each in found]
        low, high = np.quantile(ages, [0.025, 0.975], method="nearest")
        bounds = Estimate(best[0], float(min(low, best[0])), float(max(high, best[0])))
        if not np.isfinite(high):
            notes.append("The data also allow lives for which replacing early would not pay.")
    ages_shown = np.linspace(
        0.2 * (best[0] if best else life.mean), max(float(life.age_at(3)), best[0] if best else 0), 80
    )
    curve = list(
        zip(ages_shown.tolist(), _cost_rate(life, planned, breakdown, ages_shown).tolist(), strict=True)
    )
    never = breakdown / life.mean
    return Replacement(
        name,
        str(life),
        life.source,
        best and best[0],
        bounds,
        best[1] if best else never,
        never,
        curve,
        notes,
    )

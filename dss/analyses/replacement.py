"""At what age does it pay to replace a component before it fails?"""

import math
from dataclasses import dataclass

import numpy as np

from dss.analyses.search import lowest
from dss.descriptions import Array
from dss.errors import InputError
from dss.estimate import Estimate
from dss.model.life import Life

_MOST_FAILURES = 200
"""Under minimal repair, no age is tried by which a unit has failed more often than this."""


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
    is_settled: bool = True
    """False if the data allow both that replacing early pays and that it does not."""
    method: str = "exact, by renewal theory"


@dataclass(frozen=True)
class _Costs:
    planned: float
    breakdown: float
    is_minimal: bool
    """Whether a repair leaves the unit as old as it was, so that only a planned replacement renews it."""

    def rate(self, life: Life, ages: Array) -> Array:
        """For each running hour, when it is replaced at these ages."""
        if self.is_minimal:
            return np.asarray((self.planned + self.breakdown * life.hazard(ages)) / ages)
        spent = self.planned + (self.breakdown - self.planned) * life.cdf(ages)
        return np.asarray(spent / life.survival_area(ages))

    def oldest(self, life: Life) -> float:
        if not self.is_minimal:
            return float(life.age_at(12)) * 1.01
        failures = _MOST_FAILURES * max(self.planned / self.breakdown, 1) if life.closed_form else 30
        return float(life.age_at(failures))

    def never(self, life: Life) -> float:
        """The cost for each hour if it is never replaced early."""
        if not self.is_minimal:
            return self.breakdown / life.mean
        if life.closed_form and life.closed_form.power < 1 and not life.wear_is_unproven:
            return math.inf
        return float(self.rate(life, np.array(self.oldest(life))))


def _best(life: Life, costs: _Costs, zooms: int = 4) -> tuple[float, float] | None:
    grid = np.geomspace(life.mean * 1e-6, costs.oldest(life), 150)
    best = lowest(lambda ages: costs.rate(life, ages), grid, zooms)
    return best if best and best[1] < 0.999 * costs.never(life) else None


def best_replacement_age(
    name: str, life: Life, planned: float, breakdown: float, age_kept: float = 0.0
) -> Replacement:
    """`age_kept` is the share of its age that a repair leaves it with."""
    if not (0 < planned < np.inf and 0 < breakdown < np.inf):
        raise InputError("the planned cost and the breakdown cost must both be above 0.")
    if life.mean <= 0:
        raise InputError(f"'{name}' has a life of zero. Check its failure model.")
    costs = _Costs(planned, breakdown, is_minimal=age_kept >= 0.5)
    best = None if life.wear_is_unproven else _best(life, costs)
    bounds = None
    notes = []
    if 0 < age_kept < 1:
        taken = "leave it as old as it was" if costs.is_minimal else "renew it"
        notes.append(
            f"A repair of {name} renews it in part. This is only a guide: it takes a repair to {taken}."
        )
    is_settled = not life.wear_is_unproven
    if life.draws and is_settled:
        found = [_best(life.drawn(n), costs, zooms=2) for n in range(100)]
        ages = [each[0] if each else np.inf for each in found]
        low, high = np.quantile(ages, [0.025, 0.975], method="nearest")
        is_settled = bool(np.isfinite(low) == np.isfinite(high))
        if best:
            bounds = Estimate(best[0], float(min(low, best[0])), float(max(high, best[0])))
    middle = best[0] if best else life.mean
    shown = np.linspace(
        0.2 * middle, max(float(life.age_at(3)), 2 * middle if costs.is_minimal else middle), 80
    )
    return Replacement(
        name=name,
        failure_model=str(life),
        source=life.source,
        age_hours=best and best[0],
        age_bounds=bounds,
        cost_per_hour=best[1] if best else costs.never(life),
        run_to_failure_cost_per_hour=costs.never(life),
        curve=list(zip(shown.tolist(), costs.rate(life, shown).tolist(), strict=True)),
        notes=notes,
        is_settled=is_settled,
        method="exact, with minimal repair between replacements" if costs.is_minimal else Replacement.method,
    )

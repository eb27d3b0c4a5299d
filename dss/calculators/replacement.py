"""Age replacement: the age T at which it pays to replace a component, at cost c_p, before it fails, at c_f.

An hour costs (c_p + (c_f - c_p) F(T)) / integral_0^T R, or (c_p + c_f H(T)) / T under minimal repair.
Barlow and Hunter (1960), Optimum preventive maintenance policies.
"""

import math
from dataclasses import dataclass

import numpy as np

from dss.calculators.search import Lowest, lowest
from dss.descriptions import Array
from dss.errors import InputError, suggest
from dss.estimate import Estimate
from dss.model.life import Life
from dss.model.system import System

_DRAWS = 100
_MOST_FAILURES = 200
"""The expected failures under minimal repair beyond which no age is tried."""


@dataclass(frozen=True)
class Replacement:
    """The best age at which to replace one kind of component, beside running it to failure."""

    name: str
    failure_model: str
    source: str
    age_hours: float | None
    """The best age, or None where replacing early does not pay."""
    age_bounds: Estimate | None
    cost_per_hour: float
    run_to_failure_cost_per_hour: float
    curve: list[tuple[float, float]]
    """Pairs of an age and its cost an hour."""
    notes: list[str]
    is_settled: bool = True
    """Whether the data settle it, and do not allow both that replacing early pays and that it does not."""
    method: str = "exact, by renewal theory"


@dataclass(frozen=True)
class _Costs:
    planned: float
    breakdown: float
    is_minimal: bool
    """Whether a repair leaves the unit as old as it was, so that only a planned replacement renews it."""

    def rate(self, life: Life, ages: Array) -> Array:
        """The cost of a running hour, when it is replaced at these ages."""
        if self.is_minimal:
            return np.asarray((self.planned + self.breakdown * life.hazard(ages)) / ages)
        spent = self.planned + (self.breakdown - self.planned) * life.cdf(ages)
        return np.asarray(spent / life.survival_area(ages))

    def oldest(self, life: Life) -> float:
        """The greatest age worth trying."""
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


def _best(life: Life, costs: _Costs, zooms: int = 4) -> Lowest | None:
    """The best age, or None unless it saves a thousandth of the cost of running to failure."""
    grid = np.geomspace(life.mean * 1e-6, costs.oldest(life), 150)
    return lowest(lambda ages: costs.rate(life, ages), grid, 0.999 * costs.never(life), zooms)


def _best_age_by_draw(life: Life, costs: _Costs) -> list[float]:
    """The best age for each of many draws of the fit. Infinity stands for never."""
    found = (_best(life.drawn(number), costs, zooms=2) for number in range(_DRAWS))
    return [best.place if best else np.inf for best in found]


def _curve(life: Life, costs: _Costs, middle: float) -> list[tuple[float, float]]:
    beyond = 2 * middle if costs.is_minimal else middle
    ages = np.linspace(0.2 * middle, max(float(life.age_at(3)), beyond), 80)
    return list(zip(ages.tolist(), costs.rate(life, ages).tolist(), strict=True))


def best_replacement_age(
    name: str, life: Life, planned: float, breakdown: float, age_kept: float = 0.0
) -> Replacement:
    """The best age for one life. `age_kept` is the share of its age that a repair leaves it with."""
    if not (0 < planned < np.inf and 0 < breakdown < np.inf):
        raise InputError("the planned cost and the breakdown cost must both be above 0.")
    if life.mean <= 0:
        raise InputError(f"'{name}' has a life of zero. Check its failure model.")
    costs = _Costs(planned, breakdown, is_minimal=age_kept >= 0.5)
    best = None if life.wear_is_unproven else _best(life, costs)

    bounds = None
    is_settled = not life.wear_is_unproven
    if life.draws and is_settled:
        low, high = np.quantile(_best_age_by_draw(life, costs), [0.025, 0.975], method="nearest")
        is_settled = bool(np.isfinite(low) == np.isfinite(high))
        if best:
            bounds = Estimate(best.place, float(min(low, best.place)), float(max(high, best.place)))

    notes = []
    if 0 < age_kept < 1:
        taken = "leave it as old as it was" if costs.is_minimal else "renew it"
        notes.append(
            f"A repair of {name} renews it in part. This is only a guide: it takes a repair to {taken}."
        )
    return Replacement(
        name=name,
        failure_model=str(life),
        source=life.source,
        age_hours=best.place if best else None,
        age_bounds=bounds,
        cost_per_hour=best.value if best else costs.never(life),
        run_to_failure_cost_per_hour=costs.never(life),
        curve=_curve(life, costs, middle=best.place if best else life.mean),
        notes=notes,
        is_settled=is_settled,
        method="exact, with minimal repair between replacements" if costs.is_minimal else Replacement.method,
    )


def best_replacement_ages(
    system: System, planned: float, breakdown: float, only: str | None = None
) -> list[Replacement]:
    """One answer for each set of like components, or `only` for the type or component so named."""
    items = [item for item in system.items if item.failure]
    wanted = [item for item in items if not only or only in (item.kind, item.written_as)]
    if only and not wanted:
        kinds = {item.kind for item in items}
        raise InputError(f"the model has no type or component '{only}'. {suggest(only, kinds)}")
    found: dict[object, Replacement] = {}
    answered = set()
    for item in wanted:
        assert item.failure
        likeness = (item.kind, item.follows_log or item.failure.key, item.maintenance.age_kept)
        if likeness in found:
            continue
        name = item.written_as if item.kind in answered else item.kind
        found[likeness] = best_replacement_age(
            name, item.failure, planned, breakdown, item.maintenance.age_kept
        )
        answered.add(item.kind)
    return list(found.values())

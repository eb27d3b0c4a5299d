"""A ship's advice under the JSON keys that `inspect`, `staff` and `replace` have for a model of its own."""

import math
from dataclasses import dataclass, field

from dss.advice.context import ShipContext
from dss.advice.crew.workload import CrewAdvice
from dss.advice.equipment import EquipmentType
from dss.advice.inspection.routines import InspectionAdvice
from dss.advice.overhaul.intervals import OverhaulAdvice
from dss.estimate import Estimate

_NEARLY_BEST = 1.05
_UNLIKELY = 0.025


@dataclass(frozen=True)
class Inspection:
    """A type's best routine, in running hours."""

    name: str
    vessel: str
    interval_hours: float | None
    interval_days: float | None
    downtime_ratio: float
    band_hours: tuple[float, float | None] | None
    """The shortest and the longest routine that cost at most 5% more."""
    interval_bounds: Estimate | None
    """The routines that may be the cheapest, over all that is not known."""
    cost_per_year: float
    currency: str


def inspection(advice: InspectionAdvice, ship: ShipContext) -> Inspection:
    """A ship's inspection advice for one type."""
    best = advice.best
    use = advice.hours_per_day
    hours = best.days * use if best.days else None
    near = [
        (each.days or math.inf) * use
        for each in advice.options
        if each.cost.value <= _NEARLY_BEST * best.cost.value
    ]
    likely = [
        (each.days or math.inf) * use for each in advice.options if each.chance_it_is_cheapest > _UNLIKELY
    ]
    return Inspection(
        name=advice.type,
        vessel=ship.vessel,
        interval_hours=hours,
        interval_days=best.days,
        downtime_ratio=best.downtime_hours / (365 * use * len(advice.units)),
        band_hours=(min(near), max(near) if math.isfinite(max(near)) else None) if hours else None,
        interval_bounds=Estimate(hours, min(hours, *likely), max(hours, *likely)) if hours else None,
        cost_per_year=best.cost.value,
        currency=ship.prices.currency,
    )


@dataclass(frozen=True)
class StaffLevel:
    """A year with one size of crew."""

    staff: int
    staff_cost: float
    downtime_hours: Estimate
    total_cost: float
    safely_manned: bool
    break_even_price: None = None
    """The last engineer is paid for planned work and watches, and not for less downtime alone."""


@dataclass(frozen=True)
class Staffing:
    """A ship's crew sizes. Until one is recommended, `best` is the crew aboard."""

    vessel: str
    currency: str
    levels: list[StaffLevel]
    recommended: int | None
    best: StaffLevel
    seed: int
    histories: int
    other_levels: list[StaffLevel] = field(default_factory=list)
    mission_hours: float = 8760.0
    method: str = "the whole ship's workload for a year"


def staffing(advice: CrewAdvice, ship: ShipContext) -> Staffing:
    """A ship's crew advice. Raises MissingRate if it has no costs."""
    if advice.missing_rate:
        raise advice.missing_rate
    levels = [
        StaffLevel(
            each.engineers,
            each.pay,
            each.downtime_hours,
            each.total_cost.value,
            not each.is_below_safe_manning,
        )
        for each in advice.levels
        if each.pay is not None and each.total_cost
    ]
    best = next(each for each in levels if each.staff == (advice.recommended or advice.engineers))
    return Staffing(
        ship.vessel,
        ship.prices.currency,
        levels,
        advice.recommended,
        best,
        ship.run.seed,
        ship.risk.histories,
    )


@dataclass(frozen=True)
class Overhaul:
    """A type's or a part's advised overhaul interval, in running hours."""

    name: str
    vessel: str
    age_hours: float
    cost_per_hour: float
    verdict: str
    in_use_hours: float


def overhaul(advice: OverhaulAdvice, equipment: EquipmentType, ship: ShipContext) -> Overhaul:
    """A ship's overhaul advice for one type."""
    an_hour = advice.advised.cost.value / equipment.hours_a_year
    return Overhaul(
        advice.subject, ship.vessel, advice.advised.hours, an_hour, advice.verdict, advice.in_use.hours
    )

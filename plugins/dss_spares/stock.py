"""The (S - 1, S) base-stock model: each breakdown takes one set of spares, and one is ordered in its place.

The sets on order are then Poisson, with one lead time's demand m as their mean, so S sets meet a share
P(N < S) of the breakdowns at once (Palm's theorem). Sherbrooke (2004), Optimal Inventory Modeling of Systems.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss import Estimate

Array = NDArray[np.float64]
_MOST_SETS = 1001


@dataclass(frozen=True)
class Stock:
    """What comes of keeping so many sets, on board or on order."""

    sets: int
    met_at_once: Estimate
    """The share of breakdowns that find a set on board."""
    runs_short: Estimate
    """The chance in a year that a breakdown finds none."""
    stops_ship: Estimate
    """The chance in a year that a system which she needs is down for want of one."""


@dataclass(frozen=True)
class SpareAdvice:
    """How many sets of spares to carry for one type, and what each further one buys."""

    type: str
    units: list[str]
    used_a_year: Estimate
    advised: Stock
    carried: Stock | None
    """What she keeps now, or None if that is not stated."""
    stocks: list[Stock]
    sails_with_orders_open: float
    """The share of departures on which a set is still on order."""
    lead_days: float
    service_level: float
    is_logged: bool
    keeps_failing: list[str]
    part: str | None
    """None where a spare is a set for the whole unit."""

    @property
    def subject(self) -> str:
        """What it is called where her stock is stated."""
        return f"{self.type}: {self.part}" if self.part else self.type


def _at_least(count: int, mean: Array) -> Array:
    from scipy.special import pdtrc  # slow to import, and every command loads the plugins

    return np.asarray(pdtrc(count - 1, mean)) if count > 0 else np.ones(len(mean))


def _stock(sets: int, breakdowns: Array, reserves: int | None, lead_years: float) -> Stock:
    demand = np.maximum(breakdowns, 1e-12)
    on_order = demand * lead_years
    short = _at_least(sets, on_order)
    shortages = demand * short
    backorders = on_order * short - sets * _at_least(sets + 1, on_order)
    wait_years = backorders / np.maximum(shortages, 1e-300)
    # While the store is empty, each further breakdown takes another unit out.
    stops = 0.0 if reserves is None else _at_least(reserves, demand * wait_years)
    return Stock(
        sets=sets,
        met_at_once=Estimate.of(1 - short),
        runs_short=Estimate.of(-np.expm1(-shortages)),
        stops_ship=Estimate.of(-np.expm1(-shortages * stops)),
    )


def advise_spares(equipment: Any, lead_days: float, service_level: float, part: Any = None) -> SpareAdvice:
    """The fewest spares that reach a service level: of one of a type's `parts`, or sets for the rest."""
    if part:
        breakdowns, carried = part.breakdowns, part.spares_carried
    else:
        breakdowns = np.maximum(equipment.breakdowns - sum(each.breakdowns for each in equipment.parts), 0)
        carried = equipment.spares_carried

    def stock(sets: int) -> Stock:
        return _stock(sets, breakdowns, equipment.reserves, lead_days / 365)

    stocks = [stock(0)]
    while stocks[-1].met_at_once.value < service_level and len(stocks) < _MOST_SETS:
        stocks.append(stock(len(stocks)))
    return SpareAdvice(
        type=equipment.name,
        units=list(equipment.units),
        used_a_year=Estimate.of(breakdowns),
        advised=stocks[-1],
        carried=None if carried is None else stock(carried),
        stocks=[*stocks, stock(len(stocks))],
        sails_with_orders_open=float(_at_least(1, breakdowns * lead_days / 365).mean()),
        lead_days=lead_days,
        service_level=service_level,
        is_logged=equipment.is_logged,
        keeps_failing=list(equipment.keeps_failing),
        part=part.name if part else None,
    )

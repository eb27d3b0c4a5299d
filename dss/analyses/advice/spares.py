"""How many sets of spares should she carry for a type?

Each breakdown takes one set, and one is ordered in its place. In the long run the sets on order are then
Poisson, with the demand of one lead time as their mean (Palm). So she need not sail with a full store.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from dss.analyses.advice.kinds import EquipmentType, mean_with_interval
from dss.descriptions import Array
from dss.estimate import Estimate
from dss.files import slug
from dss.ship.particulars import Particulars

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
    """None if it is not stated."""
    stocks: list[Stock]
    sails_with_orders_open: float
    """The share of departures on which a set is still on order."""
    lead_days: float
    service_level: float
    is_logged: bool
    keeps_failing: list[str]
    """Units that are counted as they will be once their trouble is cured."""


def _at_least(count: int, mean: Array) -> Array:
    return np.asarray(pdtrc(count - 1, mean)) if count > 0 else np.ones(len(mean))


def _stops_while_waiting(kind: EquipmentType, waits_years: Array) -> Array:
    """The chance that the ship is stopped while one unit waits for its parts."""
    serving = [member for member in kind.members if member.serves]
    if not serving:
        return np.zeros(len(waits_years))
    reserves = min(member.reserves for member in serving)
    if not reserves:
        return np.ones(len(waits_years))
    # The store is empty, so each further breakdown takes another unit out.
    return _at_least(reserves, kind.breakdowns * waits_years)


def _stock(kind: EquipmentType, sets: int, lead_years: float) -> Stock:
    demand = np.maximum(kind.breakdowns, 1e-12)
    on_order = demand * lead_years
    short = _at_least(sets, on_order)
    waiting = on_order * short - sets * _at_least(sets + 1, on_order)
    shortages = demand * short
    stops = shortages * _stops_while_waiting(kind, waiting / np.maximum(shortages, 1e-300))
    return Stock(
        sets=sets,
        met_at_once=mean_with_interval(1 - short),
        runs_short=mean_with_interval(-np.expm1(-shortages)),
        stops_ship=mean_with_interval(-np.expm1(-stops)),
    )


def advise_spares(kind: EquipmentType, ship: Particulars) -> SpareAdvice:
    """The fewest sets that reach her service level."""
    lead_years = ship.lead_days / 365
    stocks = [_stock(kind, 0, lead_years)]
    while stocks[-1].met_at_once.value < ship.service_level and len(stocks) < _MOST_SETS:
        stocks.append(_stock(kind, len(stocks), lead_years))
    carried = ship.carried.get(slug(kind.name))
    return SpareAdvice(
        type=kind.name,
        units=kind.units,
        used_a_year=mean_with_interval(kind.breakdowns),
        advised=stocks[-1],
        carried=None if carried is None else _stock(kind, carried, lead_years),
        stocks=[*stocks, _stock(kind, len(stocks), lead_years)],
        sails_with_orders_open=float(_at_least(1, kind.breakdowns * lead_years).mean()),
        lead_days=ship.lead_days,
        service_level=ship.service_level,
        is_logged=kind.is_logged,
        keeps_failing=[member.name for member in kind.members if member.item.keeps_failing],
    )

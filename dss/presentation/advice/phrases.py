"""Money, chances and intervals as all of a ship's advice words them."""

import datetime as dt

from dss.analyses.advice.inspections import ROUTINES
from dss.estimate import Estimate
from dss.presentation.wording import about, day, number, rough, rounded
from dss.ship.particulars import Particulars
from dss.ship.routines import Interval

_NEAR = 1.15


def money(amount: Estimate, ship: Particulars, per: str = "") -> str:
    """Such as '4,000 USD a year (1,000 to 9,000)'."""
    reach = rough(amount)
    if amount.low < 0 < amount.high:
        reach = f"from {about(-amount.low)} lost to {about(amount.high)} saved"
    return f"{' '.join(filter(None, [about(amount.value), ship.currency, per]))} ({reach})"


def with_range(figure: Estimate) -> str:
    value = about(figure.value)
    return value if value == rough(figure) else f"{value} ({rough(figure)})"


def saving_or_loss(amount: Estimate) -> str:
    """For a table whose header has the currency."""
    if amount.value >= 0:
        return f"Saves {with_range(amount)}" if amount.value else ""
    return f"Costs {with_range(amount.times(-1))}"


def in_ten(chance: float) -> str:
    if chance > 0.99:
        return "almost certain"
    if chance >= 0.95:
        return "better than 19 in 20"
    return "under 1 chance in 10" if chance < 0.1 else f"{min(round(10 * chance), 9)} in 10"


def prices_note(ship: Particulars) -> str:
    rate = f"{number(ship.day_rate)} {ship.currency}"
    if ship.is_stated("day_rate"):
        return f"A day without her is priced at {rate}."
    return f"Prices are assumed until you state hers: {rate} for a day without her."


def effect_of_a_breakdown(stops: float) -> str:
    if stops > 0.8:
        return "each breakdown stops the ship"
    if stops < 0.002:
        return "a breakdown hardly ever stops the ship" if stops else "a breakdown does not stop the ship"
    return f"about 1 breakdown in {rounded(1 / stops, 1):,.0f} stops the ship"


def routine(days: float | None) -> str:
    """As a ship would say it."""
    if days is None:
        return "no routine"
    usual = (name for each, name in ROUTINES.items() if each / _NEAR < days < each * _NEAR)
    return next(usual, "more than once a day" if days < 1 else f"every {about(days)} days")


def interval(hours: float, in_use: Interval) -> str:
    """By the calendar if the one in use goes by it."""
    if in_use.days:
        return f"{number(round(in_use.days * hours / in_use.hours / 30.44))} months"
    return f"{hours:,.0f} h"


def by_when(date: dt.date | None, port: str | None) -> str:
    if date and port:
        return f"At {port}, {day(date)}"
    return f"By {day(date)}" if date else ""

"""Money, chances and dates as all of a ship's advice words them."""

import datetime as dt
from collections.abc import Mapping

from dss.advising import Action
from dss.estimate import Estimate
from dss.presentation.wording import about, day, listed, number, rough, rounded
from dss.ship.money import MissingRate
from dss.workspace.prices import ShipPrices
from dss.workspace.ships import Ship

NEXT_MONTH = dt.timedelta(30)


def money(amount: Estimate, prices: ShipPrices, per: str = "") -> str:
    """An amount with its range, such as '4,000 USD a year (1,000 to 9,000)'."""
    reach = rough(amount)
    if amount.low < 0 < amount.high:
        reach = f"from {about(-amount.low)} lost to {about(amount.high)} saved"
    return f"{' '.join(filter(None, [about(amount.value), prices.currency, per]))} ({reach})"


def saving_or_loss(amount: Estimate) -> str:
    """A saving or a loss, for a table whose header has the currency."""
    if amount.value >= 0:
        return f"Saves {amount}" if amount.value else ""
    return f"Costs {amount.times(-1)}"


def in_ten(chance: float) -> str:
    if chance > 0.99:
        return "almost certain"
    if chance >= 0.95:
        return "better than 19 in 20"
    return "under 1 chance in 10" if chance < 0.1 else f"{min(round(10 * chance), 9)} in 10"


def prices_note(prices: ShipPrices) -> str:
    """Says what a day without her is priced at, and whether that is assumed."""
    day_rate = prices.price("day_rate")
    if day_rate is None:
        return f"Her day rate is not known in {prices.currency}. State it, or an exchange rate."
    rate = f"{number(day_rate)} {prices.currency}"
    if "day_rate" in prices.stated:
        return f"A day without her is priced at {rate}."
    return f"Prices are assumed until you state hers: {rate} for a day without her."


def withheld(lacking: Mapping[str, MissingRate]) -> list[str]:
    """The warning for the types whose advice lacks an exchange rate, if any does."""
    return [
        f"No advice is given for {listed(list(lacking), 4)}, as {why}" for why in list(lacking.values())[:1]
    ]


def saving(
    amount: Estimate, prices: ShipPrices, on: dt.date, *, kind: str, unit: str, text: str, sure: str, why: str
) -> Action:
    """The action for a change that saves an amount a year. It weighs as many days of her time."""
    assumed = "" if "day_rate" in prices.stated else " at assumed prices"
    worth = f"Saves {money(amount, prices, 'a year')}{assumed}."
    weight = amount.value / max(float(prices.added({"off_hire_hours": 24})), 1e-9)
    return Action(
        date=on + NEXT_MONTH,
        worth=worth,
        priority="saving",
        weight=weight,
        basis="estimate",
        kind=kind,
        unit=unit,
        text=text,
        sure=sure,
        why=why,
    )


def basis(risk: Ship) -> str:
    """Says what a ship's figures rest on."""
    rates = "From her own log and her sisters'" if risk.has_history else "The failure rates are assumed"
    return rates + (", with her systems not yet reviewed." if risk.proposed else ".")


def effect_of_a_breakdown(stops: float) -> str:
    if stops > 0.8:
        return "each breakdown stops the ship"
    if stops < 0.002:
        return "a breakdown hardly ever stops the ship" if stops else "a breakdown does not stop the ship"
    return f"about 1 breakdown in {rounded(1 / stops, 1):,.0f} stops the ship"


def by_when(date: dt.date | None, port: str | None) -> str:
    if date and port:
        return f"At {port}, {day(date)}"
    return f"By {day(date)}" if date else ""

"""Amounts of money with their currency, and conversion by stated exchange rates alone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dss.errors import InputError
from dss.files import slug
from dss.model.events import Event

USUAL_CURRENCY = "USD"
SIGNS = {
    "$": ("USD", "SGD", "AUD", "CAD", "HKD", "NZD", "TWD", "MXN"),
    "US$": ("USD",),
    "S$": ("SGD",),
    "€": ("EUR",),
    "£": ("GBP",),
    "¥": ("JPY", "CNY"),
    "₹": ("INR",),
    "₩": ("KRW",),
    "KR": ("KR", "NOK", "SEK", "DKK", "ISK"),
}
"""A currency sign -> the currencies that are written with it. The first is meant, unless another is hers."""


class Money(NamedTuple):
    """An amount, with the code or sign that it was written with. With none, it is in its vessel's."""

    amount: float
    currency: str = ""
    vessel: str = ""


class MissingRate(InputError):
    """An amount is needed in another currency, and nobody has stated the rate."""

    def __init__(self, source: str, target: str) -> None:
        super().__init__(
            f"some costs are in {source} and hers in {target}. State what one {source} is worth in {target} "
            f"(dss vessel VESSEL --set exchange_rate.{source}=RATE)."
        )
        self.key = f"exchange_rate.{source}"


def currency_code(written: str, own: str = "") -> str:
    """The code of a currency as it was written, on a ship whose `own` currency may share its sign."""
    written = written.strip().upper()
    meant = SIGNS.get(written, (written,))
    return own if not written or own in meant else meant[0]


@dataclass(frozen=True)
class Exchange:
    """The currency of each ship, and the exchange rates that the user has stated."""

    currencies: Mapping[str, str] = field(default_factory=dict)
    """A vessel's slug -> her stated currency."""
    rates: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Two currencies -> what one of the first is worth in the second."""

    def currency_of(self, vessel: str) -> str:
        """The currency of a vessel's advice, and of those of her costs that name none."""
        return self.currencies.get(slug(vessel), USUAL_CURRENCY)

    def rate(self, source: str, target: str) -> float | None:
        """What one `source` is worth in `target`, or None if that is not stated either way round."""
        if source == target:
            return 1.0
        inverse = self.rates.get((target, source))
        return 1 / inverse if inverse else self.rates.get((source, target))

    def totals(self, costs: Iterable[Money], target: str) -> dict[str, float]:
        """The sum of some costs in the `target` currency, and one for each currency that lacks a rate."""
        totals: dict[str, float] = {}
        for cost in (cost for cost in costs if cost.amount):
            source = currency_code(cost.currency, self.currency_of(cost.vessel))
            rate = self.rate(source, target)
            currency = target if rate else source
            totals[currency] = totals.get(currency, 0.0) + cost.amount * (rate or 1.0)
        return totals

    def total(self, costs: Iterable[Money], target: str) -> float:
        """The sum of some costs in the `target` currency. Raises MissingRate."""
        totals = self.totals(costs, target)
        lacking = totals.keys() - {target}
        if lacking:
            raise MissingRate(min(lacking), target)
        return totals.get(target, 0.0)


def mean_cost(costs: Sequence[Money]) -> tuple[Money, ...]:
    """The mean of some costs, as a part in each currency. The parts add up once they are converted."""
    parts: dict[tuple[str, str], float] = defaultdict(float)
    for cost in costs:
        parts[cost.currency, cost.vessel] += cost.amount / len(costs)
    return tuple(Money(amount, *whose) for whose, amount in parts.items())


def logged_costs(events: Iterable[Event]) -> list[Money]:
    """The costs of those records that have one."""
    return [Money(event.cost, event.currency, event.vessel) for event in events if event.cost]

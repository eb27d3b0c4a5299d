"""Prices all of a ship's advice through the cost models, in her currency."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.analyses.costs import checked_lines, chosen_models
from dss.descriptions import QUANTITIES, Array, CostModel
from dss.errors import InputError, suggest
from dss.model.schema import Costs
from dss.registry.loading import BUILT_IN
from dss.ship.money import Exchange, MissingRate, Money
from dss.ship.particulars import PRICES, Particulars
from dss.workspace.snapshot import Snapshot

Usage = Mapping[str, ArrayLike]
"""Quantities of the `ship` analysis, such as what one job takes."""
_MONEY = ("parts_cost", "pay")
"""The quantities that are themselves amounts of money."""


def times(count: ArrayLike, usage: Usage) -> Usage:
    """What so many jobs take."""
    return {name: np.multiply(count, amount) for name, amount in usage.items()}


def together(*usages: Usage) -> Usage:
    """The sum of several usages."""
    return {name: sum(np.asarray(each.get(name, 0.0)) for each in usages) for name in QUANTITIES["ship"]}


@dataclass(frozen=True)
class ShipPrices:
    """The cost models that apply to one ship, with the prices that are stated for her."""

    currency: str
    models: Sequence[CostModel]
    stated: Mapping[str, Money]
    """By the price's name. One with no currency is in its cost model's."""
    exchange: Exchange

    @classmethod
    def of(cls, known: Snapshot, vessel: str, of_systems: Sequence[Costs] = ()) -> "ShipPrices":
        """Gathers them from her particulars, and from the [costs] of her systems."""
        ship = known.particulars_of(vessel)
        catalog = known.catalog
        added = [*ship.cost_models, *(name for costs in of_systems for name in costs.add)]
        chosen = chosen_models(added, [name for costs in of_systems for name in costs.drop], catalog)
        # The calculators' built-in models stand for costs that the ship's own models count.
        models = [m for m in chosen if m.analysis == "ship" or catalog.providers(m)[-1].origin != BUILT_IN]
        stated: dict[str, Money] = {}
        for costs in of_systems:
            stated |= {name: Money(price, costs.currency or "") for name, price in costs.prices.items()}
        for name in filter(ship.is_stated, PRICES):
            stated[name] = Money(getattr(ship, name), ship.stated_in.get(name, ship.currency))
        return cls(ship.currency, models, stated, known.exchange)

    def convert(self, costs: Sequence[Money]) -> float:
        """The sum of some logged or assumed costs in her currency. Raises MissingRate."""
        return self.exchange.total(costs, self.currency)

    def _price(self, model: CostModel, name: str) -> float:
        price = self.stated.get(name, Money(model.prices[name]))
        return self.convert([Money(price.amount, price.currency or model.currency)])

    def price(self, name: str) -> float | None:
        """A price in her currency, stated or assumed, or None if it lacks a rate or a model."""
        try:
            return next((self._price(model, name) for model in self.models if name in model.prices), None)
        except MissingRate:
            return None

    def with_prices(self, ship: Particulars) -> dict[str, Any]:
        """Her particulars by key, with the assumed prices filled in."""
        return ship.model_dump() | {name: self.price(name) for name in PRICES if not ship.is_stated(name)}

    def _by_model(self, model: CostModel, used: Mapping[str, Array]) -> Array:
        """A model works in its own currency, unless she has stated every price that it reads."""
        is_all_hers = model.prices and all(name in PRICES and name in self.stated for name in model.prices)
        try:
            rate = 1.0 if is_all_hers or not model.currency else self.convert([Money(1.0, model.currency)])
            prices = {name: self._price(model, name) / rate for name in model.prices}
        except MissingRate:
            if any(line.any() for line in checked_lines(model, used, model.prices).values()):
                raise
            return np.zeros(1)  # it prices nothing here
        in_its_currency = {name: used[name] / rate if name in _MONEY else used[name] for name in used}
        return np.asarray(rate * sum(checked_lines(model, in_its_currency, prices).values()))

    def total(self, usage: Usage, analysis: str = "ship") -> Array:
        """The cost of some quantities of an analysis, by all her models of it. Raises MissingRate."""
        names = QUANTITIES[analysis]
        for name in usage.keys() - set(names):
            raise InputError(f"there is no quantity '{name}'. {suggest(name, names)}")
        arrays = np.broadcast_arrays(*(np.asarray(usage.get(name, 0.0), float) for name in names))
        used = {name: array.ravel() for name, array in zip(names, arrays, strict=True)}
        total = np.zeros(arrays[0].size)
        for model in self.models:
            if model.analysis == analysis:
                total = total + self._by_model(model, used)
        return total.reshape(arrays[0].shape)

    def added(self, usage: Usage) -> Array:
        """What a job adds to her costs, leaving out those that she has anyway."""
        return self.total(usage) - self.total({})

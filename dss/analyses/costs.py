"""Applies the cost plugins to an analysis's quantities."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dss.descriptions import QUANTITIES, Array, CostModel
from dss.errors import InputError, at, blaming, suggest
from dss.model.schema import Costs
from dss.registry import Catalog


@dataclass(frozen=True)
class Pricing:
    analysis: str
    models: list[CostModel]
    prices: Mapping[str, float]
    assumed: list[str]
    """The prices that the model does not state."""
    currency: str

    def lines(self, **quantities: ArrayLike) -> dict[str, Array]:
        """A quantity that is not given is zero."""
        names = QUANTITIES[self.analysis]
        arrays = np.broadcast_arrays(
            *(np.atleast_1d(np.asarray(quantities.get(name, 0), float)) for name in names)
        )
        found: dict[str, Array] = {}
        for model in self.models:
            with blaming(f"the cost model '{model.name}'"):
                for name, cost in model.lines(dict(zip(names, arrays, strict=True)), self.prices).items():
                    found[name] = found.get(name, np.zeros(arrays[0].shape)) + cost
                    if not np.isfinite(found[name]).all():
                        raise InputError(
                            f"the cost line '{name}' is not a finite number. Check for a price of zero."
                        )
        return found

    def total(self, **quantities: ArrayLike) -> Array:
        return np.asarray(sum(self.lines(**quantities).values()))

    def note(self, unused: tuple[str, ...] = ()) -> list[str]:
        listed = ", ".join(
            f"{n} = {self.prices[n]:,g}" for n in self.assumed if self.prices[n] and n not in unused
        )
        return (
            [f"The model gives no price for these, so illustrative ones were used: {listed}."]
            if listed
            else []
        )


def pricing(
    analysis: str, costs: Costs, catalog: Catalog, own_prices: Mapping[str, float] | None = None
) -> Pricing:
    with at("costs"):
        added, dropped = (
            [catalog.get(CostModel, name) for name in names] for names in (costs.add, costs.drop)
        )
        every = catalog.every(CostModel)
        stated = {**costs.prices, **(own_prices or {})}
        known = {name for model in every for name in model.prices}
        for name in stated.keys() - known:
            raise InputError(
                f"no cost model has a price '{name}'. {suggest(name, known)}{catalog.set_aside()}"
            )
        models = [
            m for m in every if m.analysis == analysis and (m.default or m in added) and m not in dropped
        ]
        if not models:
            raise InputError(f"no cost model is left for the {analysis} analysis. Add one.")
    defaults = {name: price for model in models for name, price in model.prices.items()}
    prices = {name: stated.get(name, price) for name, price in defaults.items()}
    return Pricing(
        analysis,
        models,
        prices,
        [n for n in defaults if n not in stated],
        costs.currency or models[0].currency,
    )

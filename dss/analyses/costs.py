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
    """The cost models that apply to one analysis, with the prices that they need."""

    analysis: str
    models: list[CostModel]
    prices: Mapping[str, float]
    assumed: list[str]
    """The prices that the model does not state."""
    currency: str

    def lines(self, **quantities: ArrayLike) -> dict[str, Array]:
        """Each line of cost, by name. A quantity that is not given is zero."""
        names = QUANTITIES[self.analysis]
        given = [np.atleast_1d(np.asarray(quantities.get(name, 0), float)) for name in names]
        arrays = np.broadcast_arrays(*given)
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
        """The sum of the lines."""
        return np.asarray(sum(self.lines(**quantities).values()))

    def note(self, unused: tuple[str, ...] = ()) -> list[str]:
        """The note on assumed prices, if any of them matters."""
        used = [name for name in self.assumed if self.prices[name] and name not in unused]
        if not used:
            return []
        listed = ", ".join(f"{name} = {self.prices[name]:,g}" for name in used)
        return [f"The model gives no price for these, so illustrative ones were used: {listed}."]


def _models_for(analysis: str, costs: Costs, catalog: Catalog) -> list[CostModel]:
    added = [catalog.get(CostModel, name) for name in costs.add]
    dropped = [catalog.get(CostModel, name) for name in costs.drop]
    wanted = [model for model in catalog.every(CostModel) if model.default or model in added]
    models = [model for model in wanted if model.analysis == analysis and model not in dropped]
    if not models:
        raise InputError(f"no cost model is left for the {analysis} analysis. Add one.")
    return models


def _check_names(prices: Mapping[str, float], catalog: Catalog) -> None:
    known = {name for model in catalog.every(CostModel) for name in model.prices}
    for name in prices:
        if name not in known:
            raise InputError(
                f"no cost model has a price '{name}'. {suggest(name, known)}{catalog.set_aside()}"
            )


def pricing(
    analysis: str, costs: Costs, catalog: Catalog, own_prices: Mapping[str, float] | None = None
) -> Pricing:
    """`own_prices` go before those of the model's `costs`, and those before the plugins' defaults."""
    stated = {**costs.prices, **(own_prices or {})}
    with at("costs"):
        models = _models_for(analysis, costs, catalog)
        _check_names(stated, catalog)
    defaults = {name: price for model in models for name, price in model.prices.items()}
    return Pricing(
        analysis=analysis,
        models=models,
        prices={name: stated.get(name, price) for name, price in defaults.items()},
        assumed=[name for name in defaults if name not in stated],
        currency=costs.currency or models[0].currency,
    )

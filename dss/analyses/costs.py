"""Applies the cost plugins to an analysis's quantities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dss.descriptions import QUANTITIES, Array, CostModel
from dss.errors import InputError, at, blaming, suggest
from dss.model.schema import Costs
from dss.registry import Catalog


def checked_lines(
    model: CostModel, used: Mapping[str, Array], prices: Mapping[str, float]
) -> dict[str, Array]:
    """A cost model's lines, or an error that names the model."""
    with blaming(f"the cost model '{model.name}'"):
        lines = {name: np.asarray(cost, float) for name, cost in model.lines(used, prices).items()}
    for name, cost in lines.items():
        if not np.isfinite(cost).all():
            raise InputError(f"the cost line '{name}' is not a finite number. Check for a price of zero.")
    return lines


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
            for name, cost in checked_lines(
                model, dict(zip(names, arrays, strict=True)), self.prices
            ).items():
                found[name] = found.get(name, np.zeros(arrays[0].shape)) + cost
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
        note = f"The model gives no price for these, so illustrative ones were used: {listed}."
        foreign = {each.currency for each in self.models if each.prices.keys() & set(used)} - {self.currency}
        if foreign:
            note += f" They are in {min(foreign)}, so the costs are wrong: state them in {self.currency}."
        return [note]


def chosen_models(add: Sequence[str], drop: Sequence[str], catalog: Catalog) -> list[CostModel]:
    """The default cost models of every analysis, with some added and some dropped."""
    added = [catalog.get(CostModel, name) for name in add]
    dropped = [catalog.get(CostModel, name) for name in drop]
    return [
        each for each in catalog.every(CostModel) if (each.default or each in added) and each not in dropped
    ]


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
    """A model's pricing. `own_prices` go before those of its `costs`, and those before the defaults."""
    stated = {**costs.prices, **(own_prices or {})}
    with at("costs"):
        models = [each for each in chosen_models(costs.add, costs.drop, catalog) if each.analysis == analysis]
        if not models:
            raise InputError(f"no cost model is left for the {analysis} analysis. Add one.")
        _check_names(stated, catalog)
    defaults = {name: price for model in models for name, price in model.prices.items()}
    return Pricing(
        analysis=analysis,
        models=models,
        prices={name: stated.get(name, price) for name, price in defaults.items()},
        assumed=[name for name in defaults if name not in stated],
        currency=costs.currency or models[0].currency,
    )

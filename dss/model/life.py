"""A distribution of hours from any plugin, by its cumulative hazard H: R(t) = exp(-H(t))."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.descriptions import Array, FailureModel, PowerLaw
from dss.errors import InputError, blaming
from dss.registry import Catalog
from dss.registry.parameters import family_and_parameters

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_KNOT_HAZARDS = np.geomspace(1e-12, 60, 160)


def integrate(function: Any, low: Array, high: Array) -> Array:
    """Integrates by Gauss-Legendre quadrature over each of many short ranges at once."""
    half = (high - low)[..., None] / 2
    return np.asarray((function(low[..., None] + half * (_NODES + 1)) * half) @ _WEIGHTS)


@lru_cache(maxsize=1024)
def _describe(make: Any, parameters: tuple[tuple[str, float], ...]) -> Any:
    return make(**dict(parameters))


@dataclass(frozen=True)
class Life:
    """A life, repair time or delay, conditioned on being positive."""

    family: FailureModel
    parameters: Mapping[str, float]
    source: str = ""
    stretch: float = 1.0
    """A factor on every time, for sensitivity studies."""
    draws: tuple[Mapping[str, float], ...] = field(default=(), repr=False)
    """Other parameter values that the data behind a fit would allow."""
    wear_is_unproven: bool = False
    """Whether it stands for an estimate that does not show wear. Its own shape is then mostly the prior's."""

    @classmethod
    def read(cls, written: Mapping[str, Any], catalog: Catalog, source: str = "") -> "Life":
        return cls(*family_and_parameters(written, catalog), source)

    @property
    def key(self) -> tuple[Any, ...]:
        return (self.family.name, tuple(self.parameters.items()), self.stretch)

    def __str__(self) -> str:
        values = ", ".join(f"{name} {value:,.6g}" for name, value in self.parameters.items())
        return f"{self.family.name} ({values})"

    def __repr__(self) -> str:
        return f"Life({self.key}, {self.source!r}, {len(self.draws)} draws)"

    def stretched(self, factor: float) -> "Life":
        return replace(self, stretch=self.stretch * factor)

    def without_draws(self) -> "Life":
        return replace(self, draws=())

    def drawn(self, index: int) -> "Life":
        return replace(self, parameters=self.draws[index % len(self.draws)], draws=()) if self.draws else self

    @cached_property
    def closed_form(self) -> PowerLaw | None:
        if not self.family.closed_form:
            return None
        with blaming(f"the failure model '{self.family.name}'"):
            law = self.family.closed_form(**self.parameters)
        return PowerLaw(law.scale * self.stretch, law.power, law.location * self.stretch)

    @cached_property
    def _frozen(self) -> Any:
        with blaming(f"the failure model '{self.family.name}'"):
            return _describe(self.family.distribution, tuple(self.parameters.items()))

    @cached_property
    def hazard_below_zero(self) -> float:
        """The cumulative hazard that the family as fitted spends on negative lives."""
        hazard = 0.0 if self.closed_form else -float(self._frozen.logsf(0.0))
        if not hazard < 30:
            raise InputError(f"{self} gives no positive times. Check its parameters.")
        return hazard

    def hazard(self, hours: ArrayLike) -> Array:
        """The cumulative hazard at an age."""
        hours = np.maximum(np.asarray(hours, dtype=float), 0)
        with np.errstate(all="ignore"):
            law = self.closed_form
            if not law:
                return np.asarray(-self._frozen.logsf(hours / self.stretch) - self.hazard_below_zero)
            if law.scale == 0:
                return np.where(hours >= law.location, np.inf, 0.0)
            return np.asarray((np.maximum(hours - law.location, 0) / law.scale) ** (1 / law.power))

    def age_at(self, hazard: ArrayLike) -> Array:
        """The age at which the cumulative hazard reaches a value."""
        hazard = np.asarray(hazard, dtype=float)
        with np.errstate(all="ignore"):
            law = self.closed_form
            if law:
                return np.asarray(law.location + law.scale * hazard**law.power)
            total = hazard + self.hazard_below_zero
            # Each tail is read from its own end, where the probability keeps its digits.
            hours = np.where(
                total < 0.7, self._frozen.ppf(-np.expm1(-total)), self._frozen.isf(np.exp(-total))
            )
        return np.asarray(np.maximum(hours, 0) * self.stretch)

    def cdf(self, hours: ArrayLike, age: float = 0.0) -> Array:
        """The chance of ending within `hours` more, having lasted to `age`."""
        with np.errstate(invalid="ignore"):
            gained = self.hazard(np.add(hours, age)) - (self.hazard(age) if age else 0)
        return np.asarray(-np.expm1(-np.where(np.isnan(gained), np.inf, gained)))

    def gains_by_renewal(self, hours: float, age: float) -> bool:
        """Whether a new one is less likely to fail in so many hours than one of this age."""
        return bool(self.cdf(hours, age) > 1.001 * self.cdf(hours))

    @cached_property
    def wears(self) -> bool:
        """Whether there is any age at which renewal would lower the chance of failing."""
        stretch = float(self.quantile(0.1)) / 2
        return any(self.gains_by_renewal(stretch, float(age)) for age in self.quantile([0.1, 0.5, 0.9]))

    def quantile(self, chance: ArrayLike) -> Array:
        return self.age_at(-np.log1p(-np.asarray(chance, dtype=float)))

    @cached_property
    def knots(self) -> Array:
        """Ages between which the distribution is smooth, from zero to the far tail."""
        ages = self.age_at(_KNOT_HAZARDS)
        return np.unique(np.append(ages[np.isfinite(ages)], 0.0))

    def _area(self, curve: Any, at_knots: Array, hours: ArrayLike) -> Array:
        hours = np.maximum(np.asarray(hours, dtype=float), 0)
        cell = np.searchsorted(self.knots, hours, side="right") - 1
        return np.asarray(at_knots[cell] + integrate(curve, self.knots[cell], hours))

    def _area_at_knots(self, curve: Any) -> Array:
        return np.append(0.0, np.cumsum(integrate(curve, self.knots[:-1], self.knots[1:])))

    def survival(self, hours: ArrayLike) -> Array:
        return np.exp(-self.hazard(hours))

    @cached_property
    def _cdf_areas(self) -> Array:
        return self._area_at_knots(self.cdf)

    @cached_property
    def _survival_areas(self) -> Array:
        return self._area_at_knots(self.survival)

    def cdf_area(self, hours: ArrayLike) -> Array:
        """The integral of the cdf from zero."""
        return self._area(self.cdf, self._cdf_areas, hours)

    def survival_area(self, hours: ArrayLike) -> Array:
        """The mean time lived, when no life may run past `hours`."""
        return self._area(self.survival, self._survival_areas, hours)

    @cached_property
    def mean(self) -> float:
        law = self.closed_form
        if law and law.power == 1:
            return law.location + law.scale
        return float(self._survival_areas[-1])

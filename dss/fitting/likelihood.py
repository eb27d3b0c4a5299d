"""Maximum likelihood by Nelder-Mead, with Wald intervals from the observed information.

On the unbounded scale, the covariance is C = inverse(Hessian of -ln L), and a bound is +- 1.96 sqrt(C_ii).
Meeker and Escobar (1998), Statistical Methods for Reliability Data.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from dss.descriptions import Array, Parameter
from dss.estimate import Z95, Estimate

Values = dict[str, float]
_DIVERGENCE_LIMIT = 14.0


class NoMaximum(Exception):
    """The likelihood keeps rising towards an edge, or is flat along a ridge."""


@dataclass(frozen=True)
class Space:
    """Maps bounded parameters onto the whole real line, where the search is free."""

    parameters: Sequence[Parameter]
    start: Mapping[str, float]

    def values(self, free: Array) -> Values:
        """The parameters at a point of the search. The origin is `start`."""
        found = {}
        for each, number in zip(self.parameters, free, strict=True):
            low = each.low
            high = each.high
            start = self.start[each.name]
            if math.isfinite(low) and math.isfinite(high):
                value = low + (high - low) * expit(logit((start - low) / (high - low)) + number)
            elif math.isfinite(low):
                value = low + (start - low) * np.exp(number)
            elif math.isfinite(high):
                value = high - (high - start) * np.exp(-number)
            else:
                value = start + max(abs(start), 1) * np.sinh(number / 4)
            found[each.name] = float(value)
        return found


@dataclass(frozen=True)
class Maximum:
    """The best point of a search, and how sharply the likelihood falls around it."""

    space: Space
    free: Array
    covariance: Array
    log_likelihood: float

    @property
    def values(self) -> Values:
        """The best parameters."""
        return self.space.values(self.free)

    def bounds(self) -> dict[str, Estimate]:
        """Each parameter's 95% range."""
        margin = Z95 * np.sqrt(np.diag(self.covariance))
        low = self.space.values(self.free - margin)
        high = self.space.values(self.free + margin)
        return {name: Estimate(value, low[name], high[name]) for name, value in self.values.items()}

    def estimate(self, figure: Callable[[Values], float]) -> Estimate:
        """The interval of a figure that is always positive, by the delta method on its logarithm."""

        def at(free: Array) -> float:
            return math.log(max(figure(self.space.values(free)), 1e-300))

        slopes = np.array(
            [at(self.free + step) - at(self.free - step) for step in 1e-5 * np.eye(len(self.free))]
        )
        margin = Z95 * math.sqrt(max(slopes @ self.covariance @ slopes, 0)) / 2e-5
        ends = [at(self.free) + side * margin for side in (0, -1, 1)]
        return Estimate(*(math.exp(min(end, 700)) for end in ends))

    def edge(self) -> list[Values]:
        """Where each parameter reaches each of its bounds, with the others at their likeliest there."""
        steps = Z95 * self.covariance / np.sqrt(np.diag(self.covariance))
        return [self.space.values(self.free + side * step) for step in steps.T for side in (-1, 1)]

    def draws(self, number: int = 200) -> tuple[Values, ...]:
        """Sets of parameters from the normal approximation to the likelihood, always the same ones."""
        sample = np.random.default_rng(0).multivariate_normal(
            self.free, self.covariance, number, method="cholesky"
        )
        return tuple(map(self.space.values, sample))


def _hessian(cost: Callable[[Array], float], at: Array) -> Array:
    steps = 2e-4 * np.eye(len(at))
    matrix = np.empty((len(at), len(at)))
    for i, a in enumerate(steps):
        for j, b in enumerate(steps[: i + 1]):
            corners = cost(at + a + b) - cost(at + a - b) - cost(at - a + b) + cost(at - a - b)
            matrix[i, j] = matrix[j, i] = corners / 4e-4**2
    return matrix


def maximise(log_likelihood: Callable[[Values], float], space: Space, starts: int = 1) -> Maximum:
    """Finds the maximum. With more `starts`, a search that runs far goes on from where it got to."""

    def cost(free: Array) -> float:
        value = (
            -log_likelihood(space.values(free)) if np.abs(free).max() < _DIVERGENCE_LIMIT + 2 else math.inf
        )
        return value if math.isfinite(value) else 1e300

    size = len(space.parameters)
    with np.errstate(all="ignore"):
        options = {"initial_simplex": np.vstack([np.zeros(size), 0.4 * np.eye(size)]), "maxfev": 400 * size}
        found = minimize(
            cost, np.zeros(size), method="Nelder-Mead", options=options | {"xatol": 2e-6, "fatol": 1e-7}
        )
        if found.fun < 1e300 and np.abs(found.x).max() > _DIVERGENCE_LIMIT:
            # The search ended far from where it began, so the maximum may only lie further on.
            reached = space.values(found.x)
            if starts > 1 and all(each.low < reached[each.name] < each.high for each in space.parameters):
                return maximise(log_likelihood, Space(space.parameters, reached), starts - 1)
            raise NoMaximum
        if not found.success or found.fun >= 1e300:
            raise NoMaximum
        curvature = _hessian(cost, found.x)
    if (
        not np.isfinite(curvature).all()
        or np.linalg.eigvalsh(curvature).min() < 2e-3
        or curvature.max() > 1e30
    ):
        raise NoMaximum
    return Maximum(space, found.x, np.linalg.inv(curvature).astype(float), -float(found.fun))

"""A figure with its 95% interval."""

import math
from dataclasses import dataclass
from typing import Any

from dss.digits import about, chance, chance_range

Z95 = 1.959964


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95% range. `f"{figure}"` gives both in two digits, `f"{figure:%}"` as a chance."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Any, value: float | None = None) -> "Estimate":
        """The mean of a NumPy array, or another `value`, with the middle 95% of the array as its range."""
        import numpy as np  # so that `dss --help` does not wait for it

        ordered = np.sort(draws, axis=None)  # the checks of np.quantile take ten times as long
        value = float(ordered.mean()) if value is None else value
        low, high = np.interp(np.array([0.025, 0.975]) * (len(ordered) - 1), np.arange(len(ordered)), ordered)
        return cls(value, float(min(low, value)), float(max(high, value)))

    def __format__(self, style: str) -> str:
        value = about(self.value)
        reach = " to ".join(dict.fromkeys([about(self.low), about(self.high)]))
        if style == "%":
            value = chance(self.value)
            reach = chance_range(self.low, self.high)
        return value if value == reach else f"{value} ({reach})"

    def times(self, factor: float) -> "Estimate":
        low, high = sorted((self.low * factor, self.high * factor))
        return Estimate(self.value * factor, low, high)

    def plus(self, amount: float) -> "Estimate":
        return Estimate(self.value + amount, self.low + amount, self.high + amount)

    def complement(self) -> "Estimate":
        return self.times(-1).plus(1)

    def widened(self, sigma: float, most: float = math.inf) -> "Estimate":
        """A figure that is never negative, with a further lognormal spread in its range."""
        if not sigma or self.value <= 0:
            return self
        down = math.log(self.value / self.low) if self.low > 0 else math.inf
        up = math.log(self.high / self.value)
        low = self.value * math.exp(-math.hypot(down, Z95 * sigma))
        return Estimate(self.value, low, min(self.value * math.exp(math.hypot(up, Z95 * sigma)), most))

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0

    @property
    def relative_width(self) -> float:
        """How far the further end lies from the value, as a share of it."""
        return max(self.high - self.value, self.value - self.low) / self.value if self.value else float("inf")

"""A figure with its 95% interval."""

import math
from dataclasses import dataclass

Z95 = 1.959964


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Estimate":
        low, high = sorted((self.low * factor, self.high * factor))
        return Estimate(self.value * factor, low, high)

    def plus(self, amount: float) -> "Estimate":
        return Estimate(self.value + amount, self.low + amount, self.high + amount)

    def complement(self) -> "Estimate":
        return self.times(-1).plus(1)

    def widened(self, sigma: float, most: float = math.inf) -> "Estimate":
        """With a further lognormal spread. It is for a figure that is never negative."""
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

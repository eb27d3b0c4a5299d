"""Finds the minimum reliability at which overhauls cost least.

The cost jumps wherever an overhaul moves to another call, so both sides of each jump are cornered.
"""

from dataclasses import dataclass

import numpy as np

from dss.analyses.costs import Pricing
from dss.calculators.overhauls import Index, Pair, walk_to_minimum
from dss.calculators.search import Lowest
from dss.descriptions import Array, OverhaulPolicy

HIGHEST_MINIMUM = 0.999
_POINTS_AROUND_THE_BEST = 31


@dataclass(frozen=True)
class Search:
    """The settings of a search: how hard to look."""

    first_points: int
    rounds: int
    jumps: int
    """How many of the cheapest are narrowed in each round."""
    cuts: int
    """Into how many parts each jump is cut."""


THOROUGH = Search(first_points=2001, rounds=7, jumps=2000, cuts=4)
QUICK = Search(first_points=1001, rounds=1, jumps=20, cuts=50)
"""A rough search, for the many points of a chart."""


@dataclass(frozen=True)
class Tried:
    """The minimums tried so far, in rising order."""

    minimums: Array
    costs: Array
    """The cost of each, which is infinite where the policy cannot keep the minimum."""
    signatures: Index
    """A hash of each one's plan, equal where the overhauls fall at the same calls."""

    @classmethod
    def of(cls, pair: Pair, policy: OverhaulPolicy, prices: Pricing, minimums: Array) -> "Tried":
        """Sails the route at each of these minimums."""
        walk = walk_to_minimum(pair, policy, minimums)
        costs = np.where(walk.passes_minimum, np.inf, prices.total(**walk.quantities()))
        return cls(minimums, costs, walk.signature)

    def joined(self, other: "Tried") -> "Tried":
        """These and another set of minimums, in order."""
        minimums, order = np.unique(np.append(self.minimums, other.minimums), return_index=True)
        costs = np.append(self.costs, other.costs)
        signatures = np.append(self.signatures, other.signatures)
        return Tried(minimums, costs[order], signatures[order])

    @property
    def best(self) -> int:
        """The index of the cheapest. Of equal costs, the highest minimum is the one to state."""
        return len(self.costs) - 1 - int(np.argmin(self.costs[::-1]))

    def worth_trying(self, search: Search) -> Array:
        """The minimums to try next: around the best, and inside the cheapest jumps."""
        below = self.minimums[max(self.best - 1, 0)]
        above = self.minimums[min(self.best + 1, len(self.minimums) - 1)]
        around = np.linspace(below, above, _POINTS_AROUND_THE_BEST + 2)[1:-1]
        cheaper_side = np.minimum(self.costs[1:], self.costs[:-1])
        jumps = np.flatnonzero((np.diff(self.signatures) != 0) & np.isfinite(cheaper_side))
        jumps = jumps[np.argsort(cheaper_side[jumps])[: search.jumps]]
        shares = np.arange(1, search.cuts) / search.cuts
        inside = self.minimums[jumps, None] + np.diff(self.minimums)[jumps, None] * shares
        return np.append(around, inside)


def best_minimum(
    pair: Pair, policy: OverhaulPolicy, prices: Pricing, search: Search = THOROUGH
) -> Lowest | None:
    """The cheapest minimum and its cost, or None if the policy can keep none that the model allows."""
    first = np.linspace(pair.written.lowest_minimum, HIGHEST_MINIMUM, search.first_points)
    tried = Tried.of(pair, policy, prices, first)
    for _ in range(search.rounds):
        tried = tried.joined(Tried.of(pair, policy, prices, tried.worth_trying(search)))
    best = Lowest(float(tried.minimums[tried.best]), float(tried.costs[tried.best]))
    return best if np.isfinite(best.value) else None

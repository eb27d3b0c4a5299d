"""Brings a unit's posterior draws from the log's mean rate to its rate of breakdowns now.

The hazard is multiplied by the ship's drift, and thinned by the share of the counted failures that were
breakdowns. Where that share is in doubt it has a beta distribution, which is the same draw for all types.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betaincinv

from dss.descriptions import Array
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.pooling import UnitDraws
from dss.model.samples import seeded_rng, stratified_uniform

_CONCENTRATION = 1.2
"""A low one, as a crew's jobs with one title tend to be all of one kind."""
_LEAST_SHARE = 0.01
_MANY_TIES = 10
_SHARE_OF_TIES = 0.05


def batch_size(chains: Sequence[Chain]) -> float:
    """The failures for each moment that has any, where a log writes several up at once as a habit. Else 1.

    Taken one by one, they would pass for repairs that fail at once.
    """
    failures = sum(chain.failures for chain in chains)
    moments = sum(chain.without_ties().failures for chain in chains)
    is_a_habit = failures - moments >= max(_MANY_TIES, _SHARE_OF_TIES * failures)
    return failures / max(moments, 1) if is_a_habit else 1.0


def share_of_breakdowns(chances_minor: Sequence[float]) -> Array | None:
    """The share of some failures that stopped their units, in each draw. None if none is in doubt."""
    doubtful = [chance for chance in chances_minor if chance]
    if not doubtful:
        return None
    mean = float(np.mean(doubtful))
    uniforms = stratified_uniform(seeded_rng("severity"))
    minor = betaincinv(_CONCENTRATION * mean, _CONCENTRATION * (1 - mean), uniforms)
    return np.asarray(np.maximum(1 - minor * len(doubtful) / len(chances_minor), _LEAST_SHARE))


@dataclass(frozen=True, eq=False)
class Adjustment:
    """What multiplies one unit's logged rate, in each draw."""

    breakdowns: Array | None = None
    drift: Array | None = None
    share_of_ship: float = 0.0
    """The share of the ship's failures that are of this type."""
    batch: float = 1.0

    def applied_to(self, unit: UnitDraws, latest: Chain | None) -> UnitDraws:
        """The draws of a unit whose record ends with this chain."""
        if self.breakdowns is None and self.drift is None and self.batch == 1:
            return unit
        factor = self.batch * (np.ones(len(unit.shape)) if self.breakdowns is None else self.breakdowns)
        if self.drift is not None:
            factor = factor * self.drift / _trend_by_wear(unit, latest) ** self.share_of_ship
        # Where a repair renews and early failures abound, it is the time between failures that must shrink.
        power = np.where(unit.repair_renews, np.maximum(unit.shape, 1.0), unit.shape)
        return replace(
            unit, scale=unit.scale * factor ** (-1 / power), trouble_rate=unit.trouble_rate * factor
        )


def _trend_by_wear(unit: UnitDraws, latest: Chain | None) -> Array:
    """Its present rate over its mean, where it only grows older. The drift would count that a second time."""
    if not latest or latest.overhauls_at or not latest.hours:
        return np.ones(len(unit.shape))
    share_watched = np.minimum(latest.hours / np.maximum(unit.age, 1e-9), 1.0)
    trend = unit.shape * share_watched / (1 - (1 - share_watched) ** unit.shape)
    return np.where(unit.repair_renews, 1.0, trend)

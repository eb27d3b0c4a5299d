"""Brings a unit's posterior draws from the log's mean rate to its rate of breakdowns now.

The hazard is multiplied by the ship's drift, and thinned by the share of the counted failures that were
breakdowns. Where that share is in doubt it has a beta distribution, which is the same draw for all types.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betaincinv

from dss.descriptions import Array
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.pooling import UnitDraws
from dss.model.events import Event
from dss.model.samples import seeded_rng, stratified_uniform

_CONCENTRATIONS = (0.2, 1.2)
"""For one doubtful title, and for many. Both are low, as jobs with one title tend to be of one kind."""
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


def share_of_breakdowns(failures: Sequence[Event]) -> Array | None:
    """The share of some failures that stopped their units, in each draw. None if none is in doubt."""
    doubtful = [event for event in failures if event.chance_minor]
    if not doubtful:
        return None
    mean = float(np.mean([event.chance_minor for event in doubtful]))
    by_title = Counter(event.job_group for event in doubtful).values()
    effective_titles = len(doubtful) ** 2 / sum(count**2 for count in by_title)
    concentration = np.clip(effective_titles - 1, *_CONCENTRATIONS)
    uniforms = stratified_uniform(seeded_rng("severity"))
    minor = betaincinv(concentration * mean, concentration * (1 - mean), uniforms)
    return np.asarray(np.maximum(1 - minor * len(doubtful) / len(failures), _LEAST_SHARE))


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
        factor = np.ones(len(unit.shape)) if self.breakdowns is None else self.breakdowns
        if self.drift is not None:
            factor = factor * self.drift / _trend_by_wear(unit, latest) ** self.share_of_ship
        # Where a repair renews and early failures abound, it is the time between failures that must shrink.
        power = np.where(unit.repair_renews, np.maximum(unit.shape, 1.0), unit.shape)
        # A log with batches has renewal after renewal, and their number goes by the scale alone.
        for_batches = self.batch ** (-1 / np.where(unit.repair_renews, 1.0, unit.shape))
        scale = unit.scale * factor ** (-1 / power) * for_batches
        return replace(unit, scale=scale, trouble_rate=unit.trouble_rate * factor * self.batch)


def _trend_by_wear(unit: UnitDraws, latest: Chain | None) -> Array:
    """Its present rate over its mean, where it only grows older. The drift would count that a second time."""
    if not latest or latest.overhauls_at or not latest.hours:
        return np.ones(len(unit.shape))
    share_watched = np.minimum(latest.hours / np.maximum(unit.age, 1e-9), 1.0)
    trend = unit.shape * share_watched / (1 - (1 - share_watched) ** unit.shape)
    return np.where(unit.repair_renews, 1.0, trend)

"""The mean time or cost of a repair: exponential observations with a conjugate inverse-gamma prior.

After n repairs, the mean is their total over a gamma of shape n + 1, and the prior counts as repairs.
Gelman and others (2013), Bayesian Data Analysis.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaincinv

from dss.descriptions import Array
from dss.model.evidence import ASSUMED_REPAIR_HOURS
from dss.model.samples import seeded_rng, stratified_uniform

_PRIOR_REPAIRS = 2.0
"""How many logged repairs an assumed mean is worth."""


def mean_of_repairs(logged: Sequence[float], assumed: float | None, label: str) -> Array:
    """The mean time, or cost, of a repair in each draw."""
    count = _PRIOR_REPAIRS + len(logged)
    total = _PRIOR_REPAIRS * (assumed or ASSUMED_REPAIR_HOURS) + sum(logged)
    return np.asarray(total / gammaincinv(count + 1, stratified_uniform(seeded_rng(label, "repairs"))))

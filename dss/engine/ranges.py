"""From each possible world's simulated chance to the range that the worlds span."""

import numpy as np
from scipy.special import expit, logit

from dss.descriptions import Array

_GRID = 160
_ROUNDS = 150


def across_worlds(worlds: Array, histories: int) -> Array:
    """The 2.5% and 97.5% points of the worlds' true chances. Each row has a sum of weights, and of squares.

    A world has only a few hundred histories, so its own chance is noisy, and their spread is too wide.
    This finds the distribution of true chances that best explains the counts (Kiefer and Wolfowitz).
    """
    totals, squares = worlds.T
    is_seen = totals > 0
    if not is_seen.any():
        return np.zeros(2)
    weights = np.divide(squares, totals, out=np.zeros(len(totals)), where=is_seen)
    weights[~is_seen] = np.quantile(weights[is_seen], 0.25)
    hits = totals / weights
    trials = np.maximum(histories / len(totals) / weights, hits)
    shares = (hits + 0.5) / (trials + 1)
    chances = expit(np.linspace(logit(shares.min()) - 2, logit(shares.max()) + 1, _GRID))
    fit = hits[:, None] * np.log(chances) + (trials - hits)[:, None] * np.log1p(-chances)
    fit = np.exp(fit - fit.max(axis=1, keepdims=True))
    mix = np.full(_GRID, 1 / _GRID)
    for _ in range(_ROUNDS):
        joint = fit * mix
        mix = (joint / joint.sum(axis=1, keepdims=True)).mean(axis=0)
    return np.asarray(np.interp([0.025, 0.975], mix.cumsum() - mix / 2, chances))

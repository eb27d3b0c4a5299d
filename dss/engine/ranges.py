"""The range of a chance over the posterior draws, less sampling error: a nonparametric binomial mixture.

EM finds the weights g, on a grid of chances p, that maximise prod_draws sum_p g(p) p^k (1 - p)^(n - k).
With few failures a Poisson-lognormal mixture serves. Kiefer and Wolfowitz (1956), Consistency of the maximum
likelihood estimator in the presence of infinitely many incidental parameters.
"""

import math

import numpy as np
from scipy.special import expit, gammaln, logit

from dss.descriptions import Array
from dss.engine.estimates import proportion
from dss.estimate import Z95, Estimate

_GRID = 160
_EM_ITERATIONS = 150
_ENOUGH_IN_EACH = 10
"""The fewest failures in the mean draw from which the counts show the shape of the draws' spread."""
_SIGMAS = np.geomspace(0.1, 2.5, 40)
_USUAL_SIGMA = 0.9
_SIGMA_PRIOR_SD = 0.35
_NORMAL_POINTS, _NORMAL_WEIGHTS = np.polynomial.hermite_e.hermegauss(40)


def across_draws(draws: Array, histories: int) -> Array:
    """The 2.5% and 97.5% points of the draws' true chances. Each row has a sum of weights, and of squares.

    A draw has only a few hundred histories, so its own chance is noisy, and their spread is too wide.
    """
    totals, squares = draws.T
    is_seen = totals > 0
    if not is_seen.any():
        return np.zeros(2)
    weights = np.divide(squares, totals, out=np.zeros(len(totals)), where=is_seen)
    weights[~is_seen] = np.quantile(weights[is_seen], 0.25)
    hits = totals / weights
    trials = np.maximum(histories / len(totals) / weights, hits)
    # Many draws have the same counts, and each kind need be weighed only once.
    kinds, alike = np.unique(np.column_stack([hits, trials]), axis=0, return_counts=True)
    hits, trials = kinds.T
    shares = (hits + 0.5) / (trials + 1)
    chances = expit(np.linspace(logit(shares.min()) - 2, logit(shares.max()) + 1, _GRID))
    fit = hits[:, None] * np.log(chances) + (trials - hits)[:, None] * np.log1p(-chances)
    fit = np.exp(fit - fit.max(axis=1, keepdims=True))
    mix = np.full(_GRID, 1 / _GRID)
    for _ in range(_EM_ITERATIONS):
        # Not `@`: its sums would depend on the number of BLAS threads.
        mix *= np.einsum("wg,w->g", fit, alike / np.einsum("wg,g->w", fit, mix)) / len(totals)
    return np.asarray(np.interp([0.025, 0.975], mix.cumsum() - mix / 2, chances))


def _lognormal_variance(counts: Array) -> float:
    """The variance of the draws' log chances, taken to be normal. Few counts leave it near a usual one."""
    seen, draws = np.unique(counts, return_counts=True)
    sigmas = _SIGMAS[:, None, None]
    means = counts.mean() * np.exp(sigmas * _NORMAL_POINTS - sigmas**2 / 2)
    poisson = np.exp(seen[:, None] * np.log(means) - means - gammaln(seen[:, None] + 1))
    fit = (draws * np.log((poisson * _NORMAL_WEIGHTS).sum(axis=2) + 1e-300)).sum(axis=1)
    fit -= 0.5 * (np.log(_SIGMAS / _USUAL_SIGMA) / _SIGMA_PRIOR_SD) ** 2
    chances = np.exp(fit - fit.max())
    return float((chances * _SIGMAS**2).sum() / chances.sum())


def chance_in_draws(counts: Array, histories: int) -> Estimate:
    """The mean chance, with the range that the draws span, from each draw's count of plain histories."""
    total = float(counts.sum())
    mean = proportion(total, histories)
    if not total:
        return Estimate(0.0, 0.0, min(mean.high * math.exp(Z95 * _USUAL_SIGMA), 1.0))
    if total >= _ENOUGH_IN_EACH * len(counts):
        low, high = across_draws(np.column_stack([counts, counts]), histories)
    else:
        variance = _lognormal_variance(counts)
        reach = Z95 * math.sqrt(variance + 1 / total)
        low, high = mean.value * np.exp(-variance / 2 + np.array([-reach, reach]))
    return Estimate(mean.value, float(min(low, mean.low)), float(min(max(high, mean.high), 1.0)))

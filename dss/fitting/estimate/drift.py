"""A dynamic Poisson model of a ship's failure rate: a random walk with jumps, by filtering on a grid.

A unit's count in a quarter is negative binomial, with the mean exp(x) times its own usual count, so that one
unit's bad run does not pass for the ship's. Each quarter x moves by N(0, sigma^2), or now and then jumps.
The paths of x are drawn by forward filtering and backward sampling.
Harvey and Fernandes (1989), Time series models for count or qualitative observations.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import gammaln, softmax

from dss.descriptions import Array
from dss.model.samples import DRAWS, sample_rows, seeded_rng, stratified_uniform

QUARTERS_AHEAD = 4
_LOG_LEVELS = np.linspace(-3, 3, 81)
_START_SIGMA = 1.0
_SIGMAS = (0.02, 0.1, 0.2, 0.35)
_JUMP_CHANCE = 0.02
_JUMP_SIGMA = 1.0
_DISPERSIONS = (1.0, 5.0, 40.0)
"""The negative binomial's sizes: from failures that come in runs, to nearly Poisson."""
_CHANCE_OF_DRIFT = 0.3
_SHOWN = 0.75
"""The posterior chance of drift from which a rate is no longer taken as steady."""
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Drift:
    """A ship's rate against her own mean, in each posterior draw (rows)."""

    past: Array
    """A column for each quarter, the oldest first."""
    ahead: Array
    """The mean over the coming year."""


def _normal_steps(sigma: float) -> Array:
    """The chance of each level (columns) after each (rows). On average a step leaves the rate as it is."""
    gaps = _LOG_LEVELS[None, :] - _LOG_LEVELS[:, None] + sigma**2 / 2
    return np.asarray(softmax(-0.5 * (gaps / sigma) ** 2, axis=1))


_STEPS = [
    (1 - _JUMP_CHANCE) * _normal_steps(sigma) + _JUMP_CHANCE * _normal_steps(_JUMP_SIGMA) for sigma in _SIGMAS
]
_START = softmax(-0.5 * (_LOG_LEVELS / _START_SIGMA) ** 2)


def _log_likelihoods(counts: Array, usual: Array, size: float) -> Array:
    """The likelihood of each level (columns) in each quarter (rows)."""
    means = usual[:, :, None] * np.exp(_LOG_LEVELS) + _TINY
    seen = counts[:, :, None]
    of_means = seen * np.log(means) - (seen + size) * np.log(means + size)
    constant = gammaln(counts + size) - gammaln(size) + size * np.log(size)
    return np.asarray((of_means + constant[:, :, None]).sum(axis=0))


def _filtered(log_likelihoods: Array, steps: Array) -> tuple[Array, float]:
    """Each quarter's chances of each level, given the counts so far, and the log evidence."""
    chances = _START
    filtered = []
    evidence = 0.0
    for of_quarter in log_likelihoods:
        chances = chances * np.exp(of_quarter - of_quarter.max()) + _TINY
        evidence += np.log(chances.sum()) + of_quarter.max()
        filtered.append(chances / chances.sum())
        chances = filtered[-1] @ steps
    return np.array(filtered), float(evidence)


def _paths(filtered: Array, steps: Array) -> Array:
    """Draws the levels backwards from each draw's own filter, and then on into the coming quarters."""
    rng = seeded_rng("drift")
    every = np.arange(DRAWS)
    places = [sample_rows(filtered[:, -1], stratified_uniform(rng))]
    for _ in range(QUARTERS_AHEAD):
        places.append(sample_rows(steps[every, places[-1]], stratified_uniform(rng)))
    for quarter in range(filtered.shape[1] - 2, -1, -1):
        weights = filtered[:, quarter] * steps[every, :, places[0]]
        places.insert(0, sample_rows(weights, stratified_uniform(rng)))
    return np.asarray(np.exp(_LOG_LEVELS[np.transpose(places)]))


def drift_of(counts: Array, usual: Array) -> Drift | None:
    """The drift in the counts of some units (rows) by quarter, or None if a steady rate explains them."""
    by_size = [_log_likelihoods(counts, usual, size) for size in _DISPERSIONS]
    unmoving = np.eye(len(_LOG_LEVELS))
    steady = [_filtered(each, unmoving)[1] for each in by_size]
    models = list(product(by_size, _STEPS))
    filtered, evidence = zip(*(_filtered(*model) for model in models), strict=True)
    priors = [(1 - _CHANCE_OF_DRIFT) / len(steady)] * len(steady) + [_CHANCE_OF_DRIFT / len(models)] * len(
        models
    )
    chances = softmax(np.log(priors) + np.array([*steady, *evidence]))[len(steady) :]
    if chances.sum() < _SHOWN:
        return None
    chosen = sample_rows(np.tile(chances, (DRAWS, 1)), stratified_uniform(seeded_rng("drift model")))
    paths = _paths(np.array(filtered)[chosen], np.array([steps for _, steps in models])[chosen])
    return Drift(paths[:, :-QUARTERS_AHEAD], paths[:, -QUARTERS_AHEAD:].mean(axis=1))

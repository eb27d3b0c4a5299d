"""Monte Carlo estimators, with 95% intervals that stay honest when little or nothing was seen.

A chance is k/n (Clopper-Pearson), a mean sum(x)/n (gamma interval), and a ratio sum(x)/sum(y) (delta method).
Fay and Feuer (1997), Confidence intervals for directly standardized rates.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv

from dss.descriptions import Array
from dss.engine.layout import BIN_FIRST, STEP_SHIFT
from dss.estimate import Z95, Estimate


def unseen_chance(histories: int) -> float:
    """The upper 95% limit on the chance of something that was never seen."""
    return -math.expm1(math.log(0.025) / histories)


def effective_count(total: float, squares: float) -> float:
    """The effective sample size: how many histories of equal weight would say as much as these."""
    return float(total**2 / squares) if squares else 0.0


def proportion(hits: float, histories: int) -> Estimate:
    """The share of histories with a hit, and its Clopper-Pearson interval."""
    hits = min(max(round(hits), 0), histories)
    low = betaincinv(hits, histories - hits + 1, 0.025) if hits else 0.0
    high = betaincinv(hits + 1, histories - hits, 0.975) if hits < histories else 1.0
    return Estimate(hits / histories, float(low), float(high))


def mean(
    total: float, squares: float, histories: int, unseen_size: float, most: float = math.inf
) -> Estimate:
    """The mean of a figure that is never negative and often zero.

    A gamma interval (Fay and Feuer): it is the exact Poisson one for rare counts, and tends to the
    normal one. With nothing seen, a history is taken to be able to add `unseen_size`.
    """
    if squares <= 0 or total <= 1e-9 * squares**0.5:
        return Estimate(0.0, 0.0, float(unseen_size * unseen_chance(histories)))
    spread = max(squares - total**2 / histories, 1e-24 * total**2)
    one_more = squares / total
    low = spread / total * gammaincinv(total**2 / spread, 0.025)
    # A handful of short outages says little about long ones, so the next is allowed to be longer.
    one_more = max(one_more, unseen_size / (1 + total**2 / squares) ** 2)
    total_up = total + one_more
    spread_up = spread + one_more**2
    high = spread_up / total_up * gammaincinv(total_up**2 / spread_up, 0.975)
    return Estimate(*(float(min(each / histories, most)) for each in (total, min(low, total), high)))


def ratio(top: Array, bottom: Array, product: float) -> Estimate | None:
    """The ratio of two totals, each given as (sum, sum of squares), by the delta method on its logarithm."""
    if top[0] <= 0 or bottom[0] < 2:
        return None
    value = top[0] / bottom[0]
    scatter = max(top[1] - 2 * value * product + value**2 * bottom[1], 0)
    factor = math.exp(Z95 * math.sqrt(scatter / top[0] ** 2 + 1 / bottom[0] ** 2))
    return Estimate(float(value), float(value / factor), float(value * factor))


@dataclass(frozen=True)
class Distribution:
    """Percentiles, and the bars of a histogram as (from, to, share)."""

    percentiles: dict[str, Estimate]
    bars: list[tuple[float, float, float]]


def distribution(
    bins: Array, zeros: int = 0, scale: float = 1.0, most: float = math.inf
) -> Distribution | None:
    """The distribution in a kernel histogram of counts and sums, with intervals from order statistics."""
    used = np.flatnonzero(bins[:, 0])
    counts = np.append(zeros, bins[used, 0])
    total = counts.sum()
    if not total:
        return None
    means = np.append(0, bins[used, 1] / bins[used, 0]) * scale
    lows, highs = (
        np.append(0, ((used + BIN_FIRST + n) << STEP_SHIFT).view(np.float64)) * scale for n in (0, 1)
    )
    lows = np.minimum(lows, means)
    highs = np.minimum(highs, most)
    running = np.cumsum(counts)
    percentiles = {}
    for percent in (5, 50, 90, 95, 99):
        rank = total * percent / 100
        margin = Z95 * math.sqrt(rank * (1 - percent / 100)) + 1
        low, middle, high = np.searchsorted(
            running, np.clip([rank - margin, rank, rank + margin], 0.5, total)
        )
        upper = most if rank + margin > total else highs[high]
        percentiles[str(percent)] = Estimate(
            float(means[middle]), float(lows[low]), float(max(upper, means[middle]))
        )
    bars = []
    if len(used):
        reach = highs[min(int(np.searchsorted(running, total - 0.002 * (total - zeros))), len(used))]
        shares, edges = np.histogram(np.minimum(means[1:], reach), 24, (0, reach), weights=counts[1:] / total)
        bars = list(zip(edges[:-1].tolist(), edges[1:].tolist(), shares.tolist(), strict=True))
    return Distribution(percentiles, bars)

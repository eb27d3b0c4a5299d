"""Nonparametric curves by running hours: the Kaplan-Meier estimate, and the mean cumulative function (MCF).

With d failures among n at risk at each time, F(t) = 1 - prod(1 - d/n) and MCF(t) = sum(d/n).
Meeker and Escobar (1998), Statistical Methods for Reliability Data.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dss.descriptions import Array
from dss.estimate import Z95
from dss.fitting.history import Span
from dss.fitting.lives import SUSPENDED, Lives

_MOST_POINTS = 500


@dataclass(frozen=True)
class Step:
    """A point of a curve. It has no range where the data can give none."""

    hours: float
    value: float
    low: float | None
    high: float | None


def _if_finite(number: float) -> float | None:
    return float(number) if np.isfinite(number) else None


def _steps(times: Array, values: Array, lows: Array, highs: Array) -> list[Step]:
    """As many of the points as a chart can show, evenly chosen."""
    shown = np.linspace(0, len(times) - 1, min(len(times), _MOST_POINTS)).round().astype(int).tolist()
    return [Step(float(times[n]), float(values[n]), _if_finite(lows[n]), _if_finite(highs[n])) for n in shown]


def _total_below(times: Array, points: Array, weights: Array) -> Array:
    """For each time, the total weight of the points before it."""
    order = np.argsort(points)
    totals = np.concatenate([[0.0], np.cumsum(weights[order])])
    return np.asarray(totals[np.searchsorted(points[order], times)])


def kaplan_meier(lives: Lives) -> list[Step]:
    """The share failed by each failure age, with Greenwood's range on the log-log scale."""
    lives = lives.of_known_age()
    if not lives.failures:
        return []
    has_failed = lives.kind != SUSPENDED
    times, time_of_life = np.unique(lives.hours[has_failed], return_inverse=True)
    failing = np.bincount(time_of_life, weights=lives.count[has_failed])
    entered = _total_below(times, lives.watched_from, lives.count)
    gone = _total_below(times, lives.hours, lives.count)
    at_risk = entered - gone
    surviving = np.cumprod(1 - failing / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):  # once all have failed, there is no range
        variance = np.cumsum(failing / (at_risk * (at_risk - failing)))
        stretch = np.exp(Z95 * np.sqrt(variance) / -np.log(surviving))
        return _steps(times, 1 - surviving, 1 - surviving ** (1 / stretch), 1 - surviving**stretch)


def _failures(span: Span) -> Array:
    """When a span failed. A failure logged at the opening hour came within the log's resolution of it."""
    return np.maximum(span.failures, min(span.start + span.resolution / 2, span.end))


def mean_cumulative_failures(spans: Sequence[Span]) -> list[Step]:
    """The mean failures a unit by each running hour, with Lawless and Nadeau's robust range."""
    spans = [span for span in spans if span.end > span.start]
    all_failures = np.concatenate([[], *map(_failures, spans)])
    times, failing = np.unique(all_failures, return_counts=True)
    starts = np.array([span.start for span in spans])
    ends = np.array([span.end for span in spans])
    each = np.ones(len(spans))
    at_risk = _total_below(times, starts, each) - _total_below(times, ends, each)
    mean = np.cumsum(failing / at_risk)

    # Lawless and Nadeau's variance: the sum over the units of how far each has strayed from the mean.
    variance = np.zeros(len(times))
    for span in spans:
        own = np.bincount(np.searchsorted(times, _failures(span)), minlength=len(times))
        is_watched = (span.start < times) & (times <= span.end)
        variance += np.cumsum(is_watched * (own - failing / at_risk) / at_risk) ** 2
    variance[variance < 1e-18] = np.nan  # with no scatter, as for one unit, a band would claim certainty
    stretch = np.exp(Z95 * np.sqrt(variance) / mean)
    return _steps(times, mean, mean / stretch, mean * stretch)

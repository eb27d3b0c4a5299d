"""What the data show with no model assumed, from SurPyval."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dss.fitting.history import Span
from dss.fitting.lives import SUSPENDED, Lives

_MOST_POINTS = 500


@dataclass(frozen=True)
class Step:
    hours: float
    value: float
    low: float | None
    high: float | None


def _thinned(times: np.ndarray) -> np.ndarray:
    times = np.unique(times)
    return np.asarray(
        times[np.linspace(0, len(times) - 1, min(len(times), _MOST_POINTS)).round().astype(int)]
    )


def _steps(times: np.ndarray, values: np.ndarray, bounds: np.ndarray) -> list[Step]:
    ends = [[float(end) if np.isfinite(end) else None for end in pair] for pair in np.sort(bounds, axis=1)]
    return [
        Step(float(time), float(value), *pair) for time, value, pair in zip(times, values, ends, strict=True)
    ]


def kaplan_meier(lives: Lives) -> list[Step]:
    """The share failed by each failure age."""
    from surpyval import KaplanMeier

    lives = lives.of_known_age()
    if not lives.failures:
        return []
    times = _thinned(lives.hours[lives.kind != SUSPENDED])
    with warnings.catch_warnings(action="ignore"):
        censored = (lives.kind == SUSPENDED).astype(int)
        curve = KaplanMeier.fit(x=lives.hours, c=censored, n=lives.count.astype(int), tl=lives.watched_from)
        return _steps(times, curve.ff(times), np.asarray(curve.cb(times, on="ff")).reshape(-1, 2))


def mean_cumulative_failures(spans: Sequence[Span]) -> list[Step]:
    from surpyval.recurrent import NonParametricCounting

    rows = []
    for number, span in enumerate(spans):
        start = span.marks[0].clock
        end = span.marks[-1].clock
        if end > start:
            rows += [
                (max(time, min(start + span.resolution / 2, end)), number, 0, start) for time in span.failures
            ]
            rows.append((end, number, 1, start))
    hours, unit, censored, entry = np.array(rows).T
    times = _thinned(hours[censored == 0])
    with warnings.catch_warnings(action="ignore"):
        curve = NonParametricCounting.fit(x=hours, i=unit.astype(int), c=censored.astype(int), tl=entry)
        values = curve.mcf(times)
        bounds = np.asarray(curve.mcf_cb(times)).reshape(-1, 2)
    # One unit has no scatter between units, and a band of no width would claim certainty.
    return _steps(times, values, bounds if unit.max() > unit.min() else np.full_like(bounds, np.nan))

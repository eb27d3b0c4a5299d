"""The Laplace trend test, and a power-law NHPP (Crow-AMSAA) fit: do failures come faster as units run on?

With n failures at t in each span (a, b), U = sum(t - (a + b)/2) / sqrt(sum(n (b - a)^2 / 12)), and the fit is
E N(t) = (t / scale)^shape. Ascher and Feingold (1984), Repairable Systems Reliability.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from dss.descriptions import Parameter
from dss.estimate import Z95, Estimate
from dss.fitting.history import Span
from dss.fitting.likelihood import NoMaximum, Space, Values, maximise


@dataclass(frozen=True)
class Trend:
    """A trend test and its power law: the expected failures by running hour t are (t / scale) ** shape."""

    shape: float
    scale: float
    bounds: Mapping[str, Estimate]
    laplace: float
    p_value: float
    significant: bool
    direction: str
    units: int
    failures: int
    mean_age_hours: float
    draws: tuple[Values, ...] = field(repr=False)


def _laplace(spans: Sequence[Span]) -> float | None:
    excess = variance = 0.0
    for span in spans:
        times = span.failures
        if span.marks[-1].event == "failure":  # it ended the record, so it is not a free observation
            times = times[:-1]
        excess += sum(times) - len(times) * (span.start + span.end) / 2
        variance += len(times) * (span.end - span.start) ** 2 / 12
    return excess / math.sqrt(variance) if variance else None


def fit_trend(spans: Sequence[Span]) -> Trend | None:
    """The trend test and its power law, or None if there are too few failures to say anything."""
    times = np.array([max(time, span.resolution / 2) for span in spans for time in span.failures])
    starts = np.array([span.start for span in spans])
    ends = np.array([span.end for span in spans])
    laplace = _laplace(spans) if len(times) >= 2 else None
    if laplace is None:
        return None
    # Fitted at the mean failure time, where shape and level are nearly independent.
    pivot = float(times.mean())
    log_sum = float(np.log(times / times.mean()).sum())

    def log_likelihood(values: Values) -> float:
        shape = values["shape"]
        level = values["level"]
        expected = level * float(((ends / pivot) ** shape - (starts / pivot) ** shape).sum())
        return len(times) * math.log(level * shape) + (shape - 1) * log_sum - expected

    def scale(values: Values) -> float:
        exponent = -math.log(values["level"]) / values["shape"]
        return pivot * math.exp(np.clip(exponent, -300, 300))

    start = {"shape": 1.0, "level": len(times) * pivot / float((ends - starts).sum())}
    try:
        best = maximise(log_likelihood, Space([Parameter("shape"), Parameter("level")], start))
    except NoMaximum:
        return None
    significant = abs(laplace) > Z95
    direction = "steady"
    if significant:
        direction = "worsening" if laplace > 0 else "improving"
    last_clocks = {span.unit: span.end for span in spans}
    return Trend(
        shape=best.values["shape"],
        scale=scale(best.values),
        bounds={"shape": best.bounds()["shape"], "scale": best.estimate(scale)},
        laplace=laplace,
        p_value=math.erfc(abs(laplace) / math.sqrt(2)),
        significant=significant,
        direction=direction,
        units=len(last_clocks),
        failures=len(times),
        mean_age_hours=float(np.mean(list(last_clocks.values()))),
        draws=tuple({"shape": each["shape"], "scale": scale(each)} for each in best.draws()),
    )

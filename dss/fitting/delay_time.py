"""The defect rate and delay distribution, from logged breakdowns, inspections and defects found."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import gamma, gammainc

from dss.descriptions import Array, Parameter
from dss.errors import InputError
from dss.estimate import Estimate
from dss.fitting.history import Span
from dss.fitting.likelihood import NoMaximum, Space, Values, maximise

_FEWEST = 5
_CANNOT = "the log cannot identify the defect rate and delay"
_CURE = "Log more inspections, or describe the delay from experience."


@dataclass(frozen=True)
class DelayFit:
    """`shape` and `scale` are those of a power-law (Weibull) delay; `defect_rate` is per running hour."""

    bounds: Mapping[str, Estimate]
    breakdowns: int
    defects: int
    inspections: int
    usual_interval_hours: float
    draws: tuple[Values, ...] = field(repr=False)


@dataclass
class _Round:
    """From one inspection to the next. `found` is None if it ended with no inspection."""

    start: float
    end: float
    breakdowns: list[float] = field(default_factory=list)
    found: int | None = None


def _runs(span: Span) -> Iterator[list[_Round]]:
    """Series of rounds, each series starting from a unit known to be clear of defects."""
    run: list[_Round] = []
    for position, mark in enumerate(span.marks):
        looked = mark.event in ("inspection", "defect")
        if looked and len(run) > 1 and mark.clock == run[-1].start:  # another row of the same inspection
            run[-2].found = (run[-2].found or 0) + (mark.event == "defect")
            continue
        if run:
            run[-1].end = mark.clock
            if mark.event == "failure" and position:
                run[-1].breakdowns.append(mark.clock)
            if looked and mark.clock > run[-1].start:
                run[-1].found = int(mark.event == "defect")
                run.append(_Round(mark.clock, mark.clock))
        if mark.event in ("installed", "overhaul") or (looked and not run):
            yield run
            run = [_Round(mark.clock, mark.clock)]
    yield run


class _Data:
    """Times are counted back to the inspections before, as far as a missed defect could date from."""

    def __init__(self, spans: Sequence[Span], detection: float, retries: bool) -> None:
        depth = (
            1
            if detection == 1
            else min(math.ceil(math.log(1e-4) / math.log(1 - detection)), 40)
            if retries
            else 40
        )
        lags = np.arange(depth)
        self.unfound = (1 - detection) ** (lags if retries else np.minimum(lags, 1))
        self.found_now = detection * (self.unfound if retries else lags == 0)
        rounds: Counter[tuple[float, ...]] = Counter()
        breakdowns = []
        for run in (run for span in spans for run in _runs(span)):
            for number, each in enumerate(run):
                back = [run[max(number - lag, 0)].start for lag in range(depth)]
                # A breakdown logged at an inspection's own hour came within the log's resolution of it.
                breakdowns += [[0, *(max(time - start, 0.5) for start in back)] for time in each.breakdowns]
                found = -1 if each.found is None else each.found
                rounds[found, 0, *(each.end - start for start in back)] += 1
        table = np.array(list(rounds), dtype=float).reshape(-1, depth + 2)
        self.found = table[:, 0]
        self.lags = table[:, 1:]
        self.count = np.array(list(rounds.values()))
        self.breakdown_lags = np.array(breakdowns, dtype=float).reshape(-1, depth + 1)

    def log_likelihood(self, values: Values) -> float:
        rate = values["defect_rate"]
        shape = values["shape"]
        scale = values["scale"]

        def alive(hours: Array) -> Array:
            """Of defects arising at unit rate over the last `hours`, how many have not yet broken down."""
            return np.asarray(scale * gamma(1 + 1 / shape) * gammainc(1 / shape, (hours / scale) ** shape))

        intensity = rate * np.diff(-np.expm1(-((self.breakdown_lags / scale) ** shape))) @ self.unfound
        length = self.lags[:, 1:2]
        at_end = np.diff(alive(self.lags))
        at_start = np.diff(alive(np.maximum(self.lags - length, 0)))
        at_start[:, 0] = length[:, 0]
        breakdowns = rate * (at_start - at_end) @ self.unfound
        looked = self.found >= 0
        finds = (rate * at_end @ self.found_now)[looked]
        per_round = self.found[looked] * np.log(finds) - finds
        return float(np.log(intensity).sum() - self.count @ breakdowns + self.count[looked] @ per_round)


def fit_delay(spans: Sequence[Span], detection: float = 1.0, retries: bool = True) -> DelayFit:
    data = _Data(spans, detection, retries)
    looked = data.found >= 0
    inspections = int(data.count[looked].sum())
    defects = int(data.count[looked] @ data.found[looked])
    breakdowns = len(data.breakdown_lags)
    if min(inspections, defects, breakdowns) < _FEWEST:
        raise InputError(
            f"{_CANNOT}: it has {inspections} inspections, {defects} defects found and {breakdowns} "
            "breakdowns "
            f"between inspections, and needs {_FEWEST} of each. {_CURE}"
        )
    usual = float(np.median(np.repeat(data.lags[looked, 1], data.count[looked])))
    start = {
        "defect_rate": (defects + breakdowns) / float(data.count @ data.lags[:, 1]),
        "shape": 1.3,
        "scale": usual,
    }
    try:
        best = maximise(data.log_likelihood, Space([Parameter(name) for name in start], start))
    except NoMaximum:
        raise InputError(f"{_CANNOT}: very different delays explain it equally well. {_CURE}") from None
    if np.sqrt(np.diag(best.covariance)).max() > 1.2:
        raise InputError(f"{_CANNOT}: their bounds span more than a hundredfold. {_CURE}")
    return DelayFit(best.bounds(), breakdowns, defects, inspections, usual, best.draws())

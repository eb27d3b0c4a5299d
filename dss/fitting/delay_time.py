"""The defect rate and delay distribution, from logged breakdowns, inspections and defects found."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from scipy.special import gamma, gammainc

from dss.descriptions import Array, Parameter
from dss.errors import InputError
from dss.estimate import Estimate
from dss.fitting.history import Span
from dss.fitting.likelihood import NoMaximum, Space, Values, maximise

_FEWEST = 5
_MOST_ROUNDS_BACK = 40
_NEGLIGIBLE = 1e-4
_NOT_INSPECTED = -1
_LEAST_LAG_HOURS = 0.5
"""A breakdown logged at an inspection's own hour came within the log's resolution of it."""
_WIDEST_LOG_ERROR = 1.2
"""With this standard error of its logarithm, a value's range spans a hundredfold."""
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
class Round:
    """From one inspection to the next. `found` is None if it ended with no inspection."""

    start: float
    end: float
    breakdowns: list[float] = field(default_factory=list)
    found: int | None = None


def runs_of(span: Span) -> Iterator[list[Round]]:
    """Series of rounds, each series starting from a unit known to be clear of defects."""
    run: list[Round] = []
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
                run.append(Round(mark.clock, mark.clock))
        if mark.event in ("installed", "overhaul") or (looked and not run):
            yield run
            run = [Round(mark.clock, mark.clock)]
    yield run


def _rounds_remembered(detection: float, retries: bool) -> int:
    """How many rounds back a defect that is still there could date from."""
    if detection == 1:
        return 1
    if not retries:
        return _MOST_ROUNDS_BACK
    until_negligible = math.ceil(math.log(_NEGLIGIBLE) / math.log(1 - detection))
    return min(until_negligible, _MOST_ROUNDS_BACK)


class _Data:
    """The rounds as arrays, with like rounds counted together.

    A row of lags is 0, then the hours back to this round's start, to that of the round before, and so on.
    So the differences along a row are the rounds in which a defect could have arisen.
    """

    def __init__(self, spans: Sequence[Span], detection: float, retries: bool) -> None:
        depth = _rounds_remembered(detection, retries)
        rounds_ago = np.arange(depth)
        # The chance that a defect of so many rounds ago was missed until now, and that it is found now.
        if retries:
            self.unfound = (1 - detection) ** rounds_ago
            self.found_now = detection * self.unfound
        else:
            self.unfound = (1 - detection) ** np.minimum(rounds_ago, 1)
            self.found_now = detection * (rounds_ago == 0)

        rounds: Counter[tuple[float, ...]] = Counter()
        breakdown_lags = []
        for run in chain.from_iterable(map(runs_of, spans)):
            for number, each in enumerate(run):
                starts = [run[max(number - ago, 0)].start for ago in range(depth)]
                for time in each.breakdowns:
                    breakdown_lags.append([0, *(max(time - start, _LEAST_LAG_HOURS) for start in starts)])
                found = _NOT_INSPECTED if each.found is None else each.found
                rounds[found, 0, *(each.end - start for start in starts)] += 1
        table = np.array(list(rounds), dtype=float).reshape(-1, depth + 2)
        self.found = table[:, 0]
        self.is_inspected = self.found != _NOT_INSPECTED
        self.lags = table[:, 1:]
        self.lengths = self.lags[:, 1]
        self.count = np.array(list(rounds.values()))
        self.breakdown_lags = np.array(breakdown_lags, dtype=float).reshape(-1, depth + 1)

    def log_likelihood(self, values: Values) -> float:
        """Breakdowns are a Poisson process, and the defects found at an inspection a Poisson count."""
        rate = values["defect_rate"]
        shape = values["shape"]
        scale = values["scale"]

        def alive(hours: Array) -> Array:
            """Of defects arising at unit rate over the last `hours`, how many have not yet broken down."""
            return np.asarray(scale * gamma(1 + 1 / shape) * gammainc(1 / shape, (hours / scale) ** shape))

        broken_down_by = -np.expm1(-((self.breakdown_lags / scale) ** shape))
        rate_at_breakdowns = rate * np.diff(broken_down_by) @ self.unfound

        alive_at_end = np.diff(alive(self.lags))
        alive_at_start = np.diff(alive(np.maximum(self.lags - self.lengths[:, np.newaxis], 0)))
        alive_at_start[:, 0] = self.lengths  # those of the round itself all start alive
        expected_breakdowns = rate * (alive_at_start - alive_at_end) @ self.unfound
        of_breakdowns = np.log(rate_at_breakdowns).sum() - self.count @ expected_breakdowns

        inspected = self.is_inspected
        expected_finds = (rate * alive_at_end @ self.found_now)[inspected]
        of_finds = self.count[inspected] @ (self.found[inspected] * np.log(expected_finds) - expected_finds)
        return float(of_breakdowns + of_finds)


def fit_delay(spans: Sequence[Span], detection: float = 1.0, retries: bool = True) -> DelayFit:
    """`detection` is the chance of finding a defect; with `retries`, a missed one can be found later."""
    data = _Data(spans, detection, retries)
    inspected = data.is_inspected
    inspections = int(data.count[inspected].sum())
    defects = int(data.count[inspected] @ data.found[inspected])
    breakdowns = len(data.breakdown_lags)
    if min(inspections, defects, breakdowns) < _FEWEST:
        raise InputError(
            f"{_CANNOT}: it has {inspections} inspections, {defects} defects found "
            f"and {breakdowns} breakdowns between inspections, and needs {_FEWEST} of each. {_CURE}"
        )
    usual_interval = float(np.median(np.repeat(data.lengths[inspected], data.count[inspected])))
    running_hours = float(data.count @ data.lengths)
    start = {"defect_rate": (defects + breakdowns) / running_hours, "shape": 1.3, "scale": usual_interval}
    try:
        best = maximise(data.log_likelihood, Space([Parameter(name) for name in start], start))
    except NoMaximum:
        raise InputError(f"{_CANNOT}: very different delays explain it equally well. {_CURE}") from None
    if np.sqrt(np.diag(best.covariance)).max() > _WIDEST_LOG_ERROR:
        raise InputError(f"{_CANNOT}: their bounds span more than a hundredfold. {_CURE}")
    return DelayFit(best.bounds(), breakdowns, defects, inspections, usual_interval, best.draws())

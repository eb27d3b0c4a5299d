"""Christer's delay-time model (the P-F interval), fitted to logged inspections, finds and breakdowns.

Faults arise as a Poisson process of rate k. A share p of them show a sign, and break down a Weibull delay
later, with survival S. At t hours after an inspection, breakdowns come at k (1 - p S(t)), and an inspection
after T hours finds k p times the integral of S from 0 to T. `posterior_delay` weighs that likelihood against
a prior on a grid, and `fit_delay` maximises it. Baker and Wang (1991), Estimating the delay-time distribution
of faults in repairable machinery from failure data.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np
from scipy.special import gamma, gammainc

from dss.descriptions import Array, Parameter
from dss.errors import InputError
from dss.estimate import Estimate
from dss.fitting.history import Span
from dss.fitting.likelihood import NoMaximum, Space, Values, maximise
from dss.model.samples import seeded_rng, stratified_uniform

FEWEST_EVENTS = 5
_SIGMAS = np.linspace(-4, 4, 41)
_SHAPES = np.array([1.0, 2.0])
"""Equally likely Weibull shapes of the delay: widely scattered, or mostly near its usual length."""
_SIGN_SHARES = (np.arange(40) + 0.5) / 40
"""Before the log is read, any share of the faults is as likely as another to give a sign."""
_RECORDED_SHARES = np.array([1.0, 0.6, 0.3])
_RECORDED_CHANCES = np.array([0.8, 0.1, 0.1])
"""A ship that writes down any of her findings is assumed to write down these shares, with these chances."""
_MOST_LOOKS = 40
_WIDEST_LOG_ERROR = 1.2
"""With this standard error of its logarithm, a value's range spans a hundredfold."""
_CANNOT = "the log cannot identify the defect rate and delay"
_CURE = "Log more inspections, or describe the delay from experience."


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


def _binned(hours: float) -> float:
    """A time in two digits, so that like times are counted together."""
    return float(f"{hours:.2g}")


@dataclass
class InspectionRecord:
    """What happened between one inspection and the next. Each counter is by running hours."""

    rounds: Counter[float] = field(default_factory=Counter)
    """The rounds by their length, as are the next three."""
    recording_rounds: Counter[float] = field(default_factory=Counter)
    """The rounds on ships that log what they find."""
    defects: Counter[float] = field(default_factory=Counter)
    untimed_breakdowns: Counter[float] = field(default_factory=Counter)
    """Breakdowns logged at an inspection's own hour, and so either just before it or just after."""
    breakdowns: Counter[float] = field(default_factory=Counter)
    """The other breakdowns, by the time since the last inspection."""

    @classmethod
    def of(cls, spans: Sequence[Span], recording: Collection[str] | None = None) -> "InspectionRecord":
        """Counts the rounds of a log. `recording` are the vessels that log their finds, if not all do."""
        record = cls()
        for span in spans:
            for each in (each for run in runs_of(span) for each in run if each.found is not None):
                length = _binned(each.end - each.start)
                record.rounds[length] += 1
                if recording is None or span.vessel in recording:
                    record.recording_rounds[length] += 1
                    record.defects.update([length] * (each.found or 0))
                for time in each.breakdowns:
                    if each.start < time < each.end:
                        record.breakdowns[_binned(time - each.start)] += 1
                    else:
                        record.untimed_breakdowns[length] += 1
        return record

    @property
    def all_breakdowns(self) -> int:
        """The number of breakdowns, timed or not."""
        return self.breakdowns.total() + self.untimed_breakdowns.total()


@dataclass(frozen=True)
class DelayModel:
    """How a type's faults announce themselves. Each array has an entry for each set of parameters."""

    share: Array
    """The share of all faults that an inspection can find. The others are sudden."""
    median_hours: Array
    shape: Array
    looks: Sequence[tuple[float, float]] = ((1.0, 0.0),)
    """The inspections that may find a fault: the chance of each, and how long after the first it comes."""

    def _hazard(self, hours: float) -> Array:
        return np.asarray(math.log(2) * (hours / self.median_hours) ** self.shape)

    def _survival_area(self, hours: float) -> Array:
        power = 1 / self.shape
        mean = self.median_hours * gamma(1 + power) / math.log(2) ** power
        return np.asarray(mean * gammainc(power, self._hazard(hours)))

    def prevented(self, hours: float) -> Array:
        """The share by which breakdowns are rarer so long after an inspection."""
        return np.asarray(
            self.share * sum(p * np.exp(-self._hazard(later + hours)) for p, later in self.looks)
        )

    def caught(self, hours: float | None) -> Array:
        """The share of all faults that inspections so far apart find in time. None is no inspection."""
        if hours is None:
            return np.zeros(len(self.share))
        area = self._survival_area
        return np.asarray(
            self.share * sum(p * (area(later + hours) - area(later)) for p, later in self.looks) / hours
        )


def _likelihood_terms(record: InspectionRecord, model: DelayModel, recorded: Array) -> tuple[Array, Array]:
    """At a fault rate of 1: the log-intensity of all that was logged, and the events to be expected."""
    intensity = np.zeros(1)
    expected = np.zeros(1)
    for hours, count in record.breakdowns.items():
        intensity = intensity + count * np.log1p(-model.prevented(hours))
    for hours, count in record.rounds.items():
        at_either_end = (model.prevented(0) + model.prevented(hours)) / 2
        intensity = intensity + record.untimed_breakdowns[hours] * np.log1p(-at_either_end)
        caught = model.caught(hours)
        expected = expected + count * hours * (1 - caught)
        if record.recording_rounds[hours]:
            intensity = intensity + record.defects[hours] * np.log(caught * recorded)
            expected = expected + record.recording_rounds[hours] * hours * caught * recorded
    return intensity, expected


def posterior_delay(record: InspectionRecord, median_hours: float, sigma: float, label: str) -> DelayModel:
    """Posterior draws of the model. The prior of its median is lognormal, and the fault rate drops out."""
    sigmas, shares, shapes, recorded = np.meshgrid(
        _SIGMAS, _SIGN_SHARES, _SHAPES, _RECORDED_SHARES, sparse=True
    )
    grid = DelayModel(shares, median_hours * np.exp(sigma * sigmas), shapes)
    log_weights = np.log(_RECORDED_CHANCES) - sigmas**2 / 2
    events = record.all_breakdowns + record.defects.total()
    if events:
        intensity, expected = _likelihood_terms(record, grid, recorded)
        log_weights = log_weights + intensity - events * np.log(expected)
    log_weights, *parts = np.broadcast_arrays(log_weights, grid.share, grid.median_hours, grid.shape)
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    picked = np.searchsorted(cumulative, stratified_uniform(seeded_rng(label, "sign")) * cumulative[-1])
    share, medians, shape = (part.flat[picked] for part in parts)
    return DelayModel(share, medians, shape)


@dataclass(frozen=True)
class DelayFit:
    """The best `defect_rate` a running hour, and the `shape` and `scale` of the delay, with their bounds."""

    bounds: Mapping[str, Estimate]
    record: InspectionRecord
    usual_interval_hours: float
    draws: tuple[Values, ...] = field(repr=False)


def fit_delay(spans: Sequence[Span], detection: float = 1.0, retries: bool = True) -> DelayFit:
    """The likeliest model for a stated chance of `detection`. With `retries`, a miss can be found later."""
    record = InspectionRecord.of(spans)
    counts = (record.rounds.total(), record.defects.total(), record.all_breakdowns)
    if min(counts) < FEWEST_EVENTS:
        had = "{} inspections, {} defects found and {} breakdowns between inspections".format(*counts)
        raise InputError(f"{_CANNOT}: it has {had}, and needs {FEWEST_EVENTS} of each. {_CURE}")
    interval = median(record.rounds.elements())
    events = record.all_breakdowns + record.defects.total()
    chances = detection * (1 - detection) ** np.arange(_MOST_LOOKS if retries else 1)
    looks = [(chance, misses * interval) for misses, chance in enumerate(chances) if chance > 1e-5]

    def log_likelihood(values: Values) -> float:
        shape = np.array([values["shape"]])
        model = DelayModel(np.ones(1), values["scale"] * math.log(2) ** (1 / shape), shape, looks)
        intensity, expected = _likelihood_terms(record, model, np.ones(1))
        return float(
            intensity[0] + events * np.log(values["defect_rate"]) - values["defect_rate"] * expected[0]
        )

    start = {"defect_rate": events / sum(record.rounds.elements()), "shape": 1.3, "scale": interval}
    try:
        best = maximise(log_likelihood, Space([Parameter(name) for name in start], start))
    except NoMaximum:
        raise InputError(f"{_CANNOT}: very different delays explain it equally well. {_CURE}") from None
    if np.sqrt(np.diag(best.covariance)).max() > _WIDEST_LOG_ERROR:
        raise InputError(f"{_CANNOT}: their bounds span more than a hundredfold. {_CURE}")
    return DelayFit(best.bounds(), record, interval, best.draws())

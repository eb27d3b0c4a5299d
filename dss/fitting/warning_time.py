"""How many of a type's faults give a sign, and how long before they break down.

An inspection finds only the faults that show by then. So the log speaks twice: by what inspections found,
and by whether breakdowns are rarer just after an inspection than just before the next.
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import gamma, gammainc

from dss.descriptions import Array
from dss.fitting.delay_time import runs_of
from dss.fitting.history import Span
from dss.model.samples import seeded_rng, stratified_uniform

_SIGMAS = np.linspace(-4, 4, 41)
_SHAPES = np.array([1.0, 2.0])
"""Equally likely Weibull shapes of the warning time: widely scattered, or mostly near its usual length."""
_SIGN_SHARES = (np.arange(40) + 0.5) / 40
"""Before the log is read, any share of the faults is as likely as another to give a sign."""
_RECORDED_SHARES = np.array([1.0, 0.6, 0.3])
_RECORDED_CHANCES = np.array([0.8, 0.1, 0.1])
"""A ship that writes down any of her findings is assumed to write down these shares, with these chances."""


def _rounded(hours: float) -> float:
    """So that like times are counted together."""
    return float(f"{hours:.2g}")


@dataclass
class Findings:
    """What happened between one inspection and the next. Each counter is by running hours."""

    rounds: Counter[float] = field(default_factory=Counter)
    """By their length, as are the next three."""
    recording_rounds: Counter[float] = field(default_factory=Counter)
    """Those on ships that log what they find."""
    defects: Counter[float] = field(default_factory=Counter)
    untimed_breakdowns: Counter[float] = field(default_factory=Counter)
    """Logged at an inspection's own hour, and so either just before it or just after."""
    breakdowns: Counter[float] = field(default_factory=Counter)
    """By the time since the last inspection."""

    @classmethod
    def of(cls, spans: Sequence[Span], recording: Collection[str]) -> "Findings":
        """`recording` are the vessels that log what their inspections find."""
        findings = cls()
        for span in spans:
            for each in (each for run in runs_of(span) for each in run if each.found is not None):
                length = _rounded(each.end - each.start)
                findings.rounds[length] += 1
                if span.vessel in recording:
                    findings.recording_rounds[length] += 1
                    findings.defects.update([length] * (each.found or 0))
                for time in each.breakdowns:
                    if each.start < time < each.end:
                        findings.breakdowns[_rounded(time - each.start)] += 1
                    else:
                        findings.untimed_breakdowns[length] += 1
        return findings


@dataclass(frozen=True)
class Signs:
    """How a type's faults announce themselves. Each array has an entry for each possibility."""

    share: Array
    """Of all faults, those that give a sign. The others are sudden."""
    usual_hours: Array
    """Half of the signs are followed by a breakdown within this time, which is Weibull."""
    shape: Array

    def _hazard(self, hours: float) -> Array:
        return np.asarray(math.log(2) * (hours / self.usual_hours) ** self.shape)

    def holding(self, hours: float) -> Array:
        """The share of all faults that have not broken down so long after they arose."""
        return np.asarray(self.share * np.exp(-self._hazard(hours)))

    def caught(self, hours: float | None) -> Array:
        """The share of all faults that inspections so far apart find in time. None is no inspection."""
        if hours is None:
            return np.zeros(len(self.share))
        hazard = self._hazard(hours)
        power = 1 / self.shape
        return np.asarray(self.share * (gamma(1 + power) * gammainc(power, hazard) / hazard**power))


def _log_likelihood(findings: Findings, signs: Signs, recorded: Array) -> Array:
    """Given how many events were logged in all, so that the rate of faults drops out."""
    likelihood = np.zeros(1)
    for hours, count in findings.breakdowns.items():
        likelihood = likelihood + count * np.log1p(-signs.holding(hours))
    logged_hours = np.zeros(1)
    for hours, count in findings.rounds.items():
        spared_at_either_end = (signs.holding(0) + signs.holding(hours)) / 2
        likelihood = likelihood + findings.untimed_breakdowns[hours] * np.log1p(-spared_at_either_end)
        caught = signs.caught(hours)
        logged_hours = logged_hours + count * hours * (1 - caught)
        if findings.recording_rounds[hours]:
            likelihood = likelihood + findings.defects[hours] * np.log(caught * recorded)
            logged_hours = logged_hours + findings.recording_rounds[hours] * hours * caught * recorded
    events = findings.breakdowns.total() + findings.untimed_breakdowns.total() + findings.defects.total()
    return np.asarray(likelihood - events * np.log(logged_hours)) if events else likelihood


def weigh_signs(findings: Findings, usual_hours: float, doubt: float, label: str) -> Signs:
    """One possibility for each draw, given the log. `doubt` is the spread of log(`usual_hours`)."""
    sigmas, shares, shapes, recorded = np.meshgrid(
        _SIGMAS, _SIGN_SHARES, _SHAPES, _RECORDED_SHARES, sparse=True
    )
    grid = Signs(shares, usual_hours * np.exp(doubt * sigmas), shapes)
    log_prior = np.log(_RECORDED_CHANCES) - sigmas**2 / 2
    log_weights = log_prior + _log_likelihood(findings, grid, recorded)
    log_weights, *parts = np.broadcast_arrays(log_weights, grid.share, grid.usual_hours, grid.shape)
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    picked = np.searchsorted(cumulative, stratified_uniform(seeded_rng(label, "sign")) * cumulative[-1])
    return Signs(*(part.flat[picked] for part in parts))

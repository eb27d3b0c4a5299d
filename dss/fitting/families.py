"""Fits every family to censored and left-truncated lives by maximum likelihood, and ranks them by AICc.

L = prod f(failed) prod R(suspended) prod (F(to) - F(from)) / prod R(entry); with k parameters
and n lives, AICc = -2 ln L + 2 k n / (n - k - 1).
Hurvich and Tsai (1989), Regression and time series model selection in small samples.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dss.descriptions import FailureModel
from dss.estimate import Estimate
from dss.fitting.likelihood import Maximum, NoMaximum, Space, Values, maximise
from dss.fitting.lives import FAILED, FAILED_BETWEEN, FAILED_WITHIN, SUSPENDED, Lives
from dss.model.life import Life

THIN_BELOW = 5
_STARTS = 5
"""The most starts of a search. With early failures and many survivors, the scale is far from any guess."""


@dataclass(frozen=True)
class Fit:
    """One family at its best values. `bounds` has each parameter's range."""

    model: str
    parameters: Mapping[str, float]
    bounds: Mapping[str, Estimate]
    log_likelihood: float
    aicc: float | None
    b10_hours: Estimate
    """The age by which one in ten has failed."""
    hazard: str
    failures: int
    thin: bool
    draws: tuple[Values, ...] = field(repr=False)


@dataclass(frozen=True)
class LeftOut:
    """A family that could not be fitted, and why."""

    model: str
    reason: str
    degenerate: bool = False


def _log_likelihood(family: FailureModel, lives: Lives) -> Callable[[Values], float]:
    failed = lives.kind == FAILED
    suspended = lives.kind == SUSPENDED
    within = np.isin(lives.kind, [FAILED_WITHIN, FAILED_BETWEEN])
    late = lives.watched_from > 0

    def total(values: Values) -> float:
        assert family.distribution
        law = family.distribution(**values)
        result = lives.count[failed] @ law.logpdf(lives.hours[failed])
        if suspended.any():
            result += lives.count[suspended] @ law.logsf(lives.hours[suspended])
        if within.any():
            before = np.where(lives.entry[within] > 0, law.cdf(lives.entry[within]), 0)
            result += lives.count[within] @ np.log(law.cdf(lives.hours[within]) - before)
        if late.any():
            result -= lives.count[late] @ law.logsf(lives.entry[late])
        return float(result)

    return total


def _maximum(family: FailureModel, lives: Lives) -> Maximum:
    assert family.start
    first_failure = float(lives.hours[lives.kind != SUSPENDED].min())
    start = {name: float(value) for name, value in family.start(lives.hours).items()}
    parameters = []
    for each in family.parameters:
        if each.threshold:  # an age before which nothing fails must lie before the first failure
            each = replace(each, high=min(each.high, first_failure))
            start[each.name] = (each.low + each.high) / 2
        parameters.append(each)
    return maximise(_log_likelihood(family, lives), Space(parameters, start), _STARTS)


def _inverse_hazard_rate(life: Life, hazard: float) -> float:
    """The inverse of the failure rate, at the age where the cumulative hazard is this."""
    step = max(hazard / 100, 1e-300)
    here, later = life.age_at(np.array([hazard, hazard + step]))
    return max(float(later - here) / step, 1e-300)


def _hazard_in_words(family: FailureModel, best: Maximum, oldest: float) -> str:
    """The hazard's trend. Wear or early failures are claimed only if the bounds exclude a constant rate."""

    def rise(values: Values) -> float:
        """The logarithm of the failure rate late in life over that early in life."""
        life = Life(family, values)
        late = min(float(life.hazard(oldest)), 1.0)
        return math.log(_inverse_hazard_rate(life, late / 10) / _inverse_hazard_rate(life, late))

    if family.role == "constant-rate":
        return "random"
    changes = [rise(values) for values in best.edge()]
    if min(changes) > 1e-6:
        return "wearing out"
    return "early failures" if max(changes) < -1e-6 else "unclear"


def _fit(family: FailureModel, lives: Lives, chosen: bool) -> Fit | LeftOut:
    known = lives.of_known_age()
    size = len(family.parameters)
    # Running time at an unknown age says something only about a rate that does not depend on age.
    used = lives if family.role == "constant-rate" else known
    if not lives.failures:
        return LeftOut(family.name, "there is no failure")
    if not used.failures:
        return LeftOut(family.name, "there is no failure at a known age")
    try:
        best = _maximum(family, used)
    except NoMaximum:
        reason = f"no finite {family.name} fit exists: it is degenerate, with its best values at an edge"
        return LeftOut(family.name, reason, degenerate=True)
    spare = known.size - size - 1
    if size > 1 and (used.failures <= size or spare <= 0) and not chosen:
        return LeftOut(family.name, f"{size} parameters are too many for {used.failures} failures")
    aicc = None
    if spare > 0 and known.failures:
        # Families can be ranked only on the same data, so every AICc is of the lives of known age.
        ranked = best if used.size == known.size else _maximum(family, known)
        aicc = -2 * ranked.log_likelihood + 2 * size + 2 * size * (size + 1) / spare
    return Fit(
        model=family.name,
        parameters=best.values,
        bounds=best.bounds(),
        log_likelihood=best.log_likelihood,
        aicc=aicc,
        b10_hours=best.estimate(lambda values: float(Life(family, values).quantile(0.1))),
        hazard=_hazard_in_words(family, best, float(used.hours.max())),
        failures=used.failures,
        thin=used.failures < THIN_BELOW,
        draws=best.draws(),
    )


def fit_families(families: Sequence[FailureModel], lives: Lives) -> tuple[list[Fit], list[LeftOut]]:
    """The fits, best first, and the families left out. A single one is fitted however few the failures."""
    fits = []
    left_out = []
    for family in families:
        try:
            result = _fit(family, lives, chosen=len(families) == 1)
        except Exception as error:  # a plugin's family may raise anything, and must not stop the others
            result = LeftOut(family.name, f"the fit failed ({type(error).__name__}: {error})")
        if isinstance(result, Fit):
            fits.append(result)
        else:
            left_out.append(result)
    fits.sort(key=lambda fit: math.inf if fit.aicc is None else fit.aicc)
    return fits, left_out

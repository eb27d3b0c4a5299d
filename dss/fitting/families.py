"""Fits every family to a set of lives, and ranks them by AICc."""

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
"""With early failures and many survivors, the scale lies many powers of ten from any first guess."""


@dataclass(frozen=True)
class Fit:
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
        parameters.append(replace(each, high=min(each.high, first_failure)) if each.threshold else each)
        if each.threshold:
            start[each.name] = (each.low + parameters[-1].high) / 2
    return maximise(_log_likelihood(family, lives), Space(parameters, start), _STARTS)


def _hazard_in_words(family: FailureModel, best: Maximum, oldest: float) -> str:
    """Wear or early failures are claimed only when the bounds leave no room for a constant rate."""

    def rise(values: Values) -> float:
        life = Life(family, values)
        late = min(float(life.hazard(oldest)), 1.0)
        ages = life.age_at(np.array([0.1, 0.101, 1.0, 1.01]) * late)
        return math.log(max((ages[1] - ages[0]) / 0.001, 1e-300) / max((ages[3] - ages[2]) / 0.01, 1e-300))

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
    if not used.failures:
        return LeftOut(family.name, "there is no failure" + (" at a known age" if lives.failures else ""))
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
    b10 = best.estimate(lambda values: float(Life(family, values).quantile(0.1)), positive=True)
    hazard = _hazard_in_words(family, best, float(used.hours.max()))
    thin = used.failures < THIN_BELOW
    return Fit(
        family.name,
        best.values,
        best.bounds(),
        best.log_likelihood,
        aicc,
        b10,
        hazard,
        used.failures,
        thin,
        best.draws(),
    )


def fit_families(families: Sequence[FailureModel], lives: Lives) -> tuple[list[Fit], list[LeftOut]]:
    """The fits, best first, and the families left out. A single family is fitted however few the failures."""
    results: list[Fit | LeftOut] = []
    for family in families:
        try:
            results.append(_fit(family, lives, chosen=len(families) == 1))
        except Exception as error:  # a plugin's family may raise anything, and must not stop the others
            results.append(LeftOut(family.name, f"the fit failed ({type(error).__name__}: {error})"))
    fits = sorted(
        (r for r in results if isinstance(r, Fit)), key=lambda f: math.inf if f.aicc is None else f.aicc
    )
    return fits, [result for result in results if isinstance(result, LeftOut)]

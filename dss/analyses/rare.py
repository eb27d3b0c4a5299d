"""Diagnostics of importance sampling, from the weights w of the failing histories.

The effective sample size is sum(w)^2 / sum(w^2), and that of the variance sum(w^2)^2 / sum(w^4).
Owen (2013), Monte Carlo Theory, Methods and Examples.
"""

from dss.engine import layout as at
from dss.engine.chunks import Tally
from dss.engine.estimates import effective_count
from dss.estimate import Estimate

FEW_FAILURES = 20
WIDENING_SIGMA = 0.7
"""The spread, in logarithms, that is added to a range that cannot be trusted: about four times either way."""
_FEW_BEHIND_THE_RANGE = 4
_HEAVY = 0.06
"""The share of the whole weight above which one history suggests that others like it were missed."""


def effective_failures(tally: Tally, criterion: int = 0) -> float:
    """The failing histories of a criterion, counted by their weights."""
    return effective_count(*tally.criteria[criterion, at.FAILED : at.FAILED + 2])


def reason_to_doubt(tally: Tally, weighted: Estimate, plain: Estimate) -> str | None:
    """Why a weighted chance cannot be trusted, or None. `plain` is the same without importance sampling."""
    total, squares = tally.criteria[0, at.FAILED : at.FAILED + 2]
    fourth_powers = tally.criteria[0, at.FAILED_FOURTH_POWER]
    if weighted.high < plain.low / 1.5 or weighted.low > 1.5 * plain.high:
        return "it disagrees with the plain simulation"
    heaviest = fourth_powers**0.25
    if squares**2 < _FEW_BEHIND_THE_RANGE * fourth_powers and heaviest > _HEAVY * total:
        return "a few voyages carry most of its weight"
    return None

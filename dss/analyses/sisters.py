"""The Mantel-Haenszel rate ratio of a ship to her sisters, stratified by type, with overdispersion.

With her a failures in s unit-years and their b in t, RR = sum(a t / (s + t)) / sum(b s / (s + t)).
Greenland and Robins (1985), Estimation of a common effect parameter from sparse follow-up data.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from scipy.special import betaincinv, gammaincinv

from dss.analyses.levels import Level, RateChange, level_of
from dss.estimate import Estimate
from dss.files import slug
from dss.ship.fleet import Fleet

_YEAR = 365.25
_ALIKE = 0.5
"""The least share of their types that sisters have in common."""
_FEWEST_DAYS = 30
_TAIL = 0.025
_LITTLE = 2 / 3


@dataclass(frozen=True)
class Exposure:
    """What one vessel has logged of one type."""

    failures: int
    unit_years: float


@dataclass(frozen=True)
class Sister:
    """How often one vessel has failures, beside her sister ships."""

    vessel: str
    sisters: list[str]
    failures: int
    years: float
    failures_a_year: Estimate
    ratio: Estimate | None
    """Her failure rate over her sisters', on the types that they share. None with nothing to compare."""
    differs: bool
    """Whether that ratio is more than chance, with Bonferroni's allowance for how many ships are compared.

    To be worse, she must also be worse than the half of her sisters that log the most.
    """
    logs_little: bool
    """Whether she has so few failures beside theirs that her logging is in doubt."""
    change: RateChange | None


def exposures(fleet: Fleet, vessel: str) -> dict[str, Exposure]:
    """The slug of each of a vessel's types -> what she has logged of it."""
    period = fleet.failure_periods[slug(vessel)]
    failures: Counter[str] = Counter()
    days: Counter[str] = Counter()
    for unit in fleet.aboard(vessel):
        if unit.events:
            failures[slug(unit.type)] += sum(period.holds(each.day) for each in unit.breakdowns)
            days[slug(unit.type)] += unit.period_within(period).days
    return {kind: Exposure(failures[kind], days[kind] / _YEAR) for kind in days}


def _are_sisters(one: Mapping[str, Exposure], other: Mapping[str, Exposure]) -> bool:
    shared = len(one.keys() & other.keys())
    return shared > 0 and shared >= _ALIKE * min(len(one), len(other))


def _rate(failures: int, years: float) -> Estimate:
    """Failures a year, with the exact Poisson interval."""
    low = float(gammaincinv(failures, 0.025)) if failures else 0.0
    return Estimate(failures, low, float(gammaincinv(failures + 1, 0.975))).times(1 / years)


def rate_ratio(own: Sequence[Exposure], others: Sequence[Exposure], tail: float = 0.025) -> Estimate | None:
    """Her rate over theirs, from lists that go type by type. At 1, failures are shared as the years are."""
    totals = [mine.failures + theirs.failures for mine, theirs in zip(own, others, strict=True)]
    if not sum(totals):
        return None
    odds = [mine.unit_years / theirs.unit_years for mine, theirs in zip(own, others, strict=True)]
    hers = sum(mine.failures for mine in own)
    # Mantel and Haenszel's ratio, which is hers over theirs once each type is weighed by its exposure.
    above = sum(mine.failures / (1 + odd) for mine, odd in zip(own, odds, strict=True))
    below = sum(theirs.failures * odd / (1 + odd) for theirs, odd in zip(others, odds, strict=True))
    if above and below:
        even_odds = hers / (sum(totals) - hers) / (above / below)
        dispersion = _overdispersion(own, totals, [odd * above / below for odd in odds])
    else:
        even_odds = sum(total * odd for total, odd in zip(totals, odds, strict=True)) / sum(totals)
        dispersion = 1.0
    mine_counted = hers / dispersion
    theirs_counted = (sum(totals) - hers) / dispersion
    low = float(betaincinv(mine_counted, theirs_counted + 1, tail)) if hers else 0.0
    high = float(betaincinv(mine_counted + 1, theirs_counted, 1 - tail)) if theirs_counted else 1.0
    return Estimate(*map(_odds, (hers / sum(totals), low, high))).times(1 / even_odds)


def _odds(share: float) -> float:
    return share / (1 - share) if share < 1 else math.inf


def _overdispersion(own: Sequence[Exposure], totals: Sequence[int], odds: Sequence[float]) -> float:
    """How much more the types disagree than chance would have them. One bad pump is not a bad ship."""
    squares = []
    for mine, total, odd in zip(own, totals, odds, strict=True):
        share = odd / (1 + odd)
        if total:
            squares.append((mine.failures - total * share) ** 2 / (total * share * (1 - share)))
    return max(sum(squares) / (len(squares) - 1), 1.0) if len(squares) > 1 else 1.0


def _against(
    own: Mapping[str, Exposure], others: Sequence[Mapping[str, Exposure]], tail: float
) -> Estimate | None:
    """A ship's rate over that of some others together, on the types that they share."""
    pooled: dict[str, list[Exposure]] = defaultdict(list)
    for other in others:
        for kind in sorted(own.keys() & other.keys()):
            pooled[kind].append(other[kind])
    theirs = [
        Exposure(sum(each.failures for each in alike), sum(each.unit_years for each in alike))
        for alike in pooled.values()
    ]
    return rate_ratio([own[kind] for kind in pooled], theirs, tail)


def _crude_rate(logged: Mapping[str, Exposure]) -> float:
    return sum(each.failures for each in logged.values()) / sum(each.unit_years for each in logged.values())


def _differs(own: Mapping[str, Exposure], others: Sequence[Mapping[str, Exposure]]) -> bool:
    """Beside sisters who log little, a ship that logs everything would seem a bad one."""
    tail = _TAIL / (len(others) + 1 if len(others) > 1 else 1)
    against_all = _against(own, others, tail)
    if against_all is None or against_all.low <= 1:
        return against_all is not None and against_all.high < 1
    logging_most = sorted(others, key=_crude_rate, reverse=True)[: max(len(others) // 2, 1)]
    against_those = _against(own, logging_most, _TAIL)
    return against_those is not None and against_those.low > 1


def compare_sisters(fleet: Fleet, level: Callable[[str], Level | None] | None = None) -> list[Sister]:
    """Each vessel with a dated history, the one that fails most often first. `level` may remember levels."""
    level = level or partial(level_of, fleet)
    periods = fleet.failure_periods
    vessels = [
        name for name in fleet.vessels if slug(name) in periods and periods[slug(name)].days >= _FEWEST_DAYS
    ]
    logged = {vessel: exposures(fleet, vessel) for vessel in vessels}
    found = []
    for vessel, own in logged.items():
        sisters = [other for other in vessels if other != vessel and _are_sisters(own, logged[other])]
        others = [logged[sister] for sister in sisters]
        ratio = _against(own, others, _TAIL)
        failures = sum(each.failures for each in own.values())
        years = periods[slug(vessel)].days / _YEAR
        hers = level(slug(vessel))
        change = hers.change if hers else None
        has_caught_up = change is not None and change.ratio.value > 1
        sister = Sister(
            vessel=vessel,
            sisters=sisters,
            failures=failures,
            years=years,
            failures_a_year=_rate(failures, years),
            ratio=ratio,
            differs=_differs(own, others),
            logs_little=ratio is not None and ratio.high < 1 and ratio.value < _LITTLE and not has_caught_up,
            change=change,
        )
        found.append(sister)
    return sorted(found, key=lambda sister: -sister.failures_a_year.value)

"""The Mantel-Haenszel rate ratio of a ship to her sisters, stratified by type, with overdispersion.

With her a failures in s unit-years and their b in t, RR = sum(a t / (s + t)) / sum(b s / (s + t)).
Greenland and Robins (1985), Estimation of a common effect parameter from sparse follow-up data.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scipy.special import betaincinv, gammaincinv

from dss.estimate import Estimate
from dss.files import slug
from dss.ship.fleet import Fleet

_YEAR = 365.25
_ALIKE = 0.5
"""The least share of their types that sisters have in common."""
_FEWEST_DAYS = 30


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
    """Whether that ratio is more than chance, with Bonferroni's allowance for how many ships are compared."""


def exposures(fleet: Fleet, vessel: str) -> dict[str, Exposure]:
    """The slug of each of a vessel's types -> what she has logged of it."""
    period = fleet.failure_periods[slug(vessel)]
    failures: Counter[str] = Counter()
    units: Counter[str] = Counter()
    for unit in fleet.aboard(vessel):
        if unit.events:
            failures[slug(unit.type)] += sum(period.holds(each.day) for each in unit.breakdowns)
            units[slug(unit.type)] += 1
    return {kind: Exposure(failures[kind], units[kind] * period.days / _YEAR) for kind in units}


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


def compare_sisters(fleet: Fleet) -> list[Sister]:
    """Each vessel with a dated history, the one that fails most often first."""
    periods = fleet.failure_periods
    vessels = [
        name for name in fleet.vessels if slug(name) in periods and periods[slug(name)].days >= _FEWEST_DAYS
    ]
    logged = {vessel: exposures(fleet, vessel) for vessel in vessels}
    found = []
    for vessel, own in logged.items():
        sisters = [other for other in vessels if other != vessel and _are_sisters(own, logged[other])]
        pooled: dict[str, list[Exposure]] = defaultdict(list)
        for sister in sisters:
            for kind in sorted(own.keys() & logged[sister].keys()):
                pooled[kind].append(logged[sister][kind])
        mine = [own[kind] for kind in pooled]
        theirs = [
            Exposure(sum(each.failures for each in alike), sum(each.unit_years for each in alike))
            for alike in pooled.values()
        ]
        comparisons = len(sisters) + 1 if len(sisters) > 1 else 1
        strict = rate_ratio(mine, theirs, 0.025 / comparisons)
        failures = sum(each.failures for each in own.values())
        years = periods[slug(vessel)].days / _YEAR
        differs = strict is not None and not strict.low <= 1 <= strict.high
        found.append(
            Sister(
                vessel, sisters, failures, years, _rate(failures, years), rate_ratio(mine, theirs), differs
            )
        )
    return sorted(found, key=lambda sister: -sister.failures_a_year.value)

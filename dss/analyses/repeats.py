"""Repeat failures: a unit's clusters, tested against a homogeneous Poisson process at its type's rate.

A run of n failures over d days has the chance P(Poisson(rate * (d + 1)) >= n - 1).
Ascher and Feingold (1984), Repairable Systems Reliability.
"""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scipy.special import gammainc

from dss.files import slug, words
from dss.ship.fleet import Fleet
from dss.ship.periods import Period
from dss.ship.unit_record import UnitRecord

RUN_DAYS = 90
PAIR_DAYS = 30
_UNUSUAL = 0.01


@dataclass(frozen=True)
class Repeat:
    """A unit's most striking run: three failures or more within 90 days, or one fault twice within 30."""

    vessel: str
    unit: str
    failures: int
    days: int
    first: dt.date
    last: dt.date
    title: str
    """The commonest title among them."""
    alike: int
    """How many of the failures have that title."""
    chance: float
    """The chance that an ordinary unit of its type would follow a failure with so many more so soon."""

    @property
    def is_unusual(self) -> bool:
        """Whether so many failures so close together would seldom come by chance."""
        return self.chance < _UNUSUAL


def _usual_rates(fleet: Fleet) -> dict[str, float]:
    """A type's slug -> failures a day for each of its units, over the whole fleet."""
    failures: Counter[str] = Counter()
    days: Counter[str] = Counter()
    for key, unit in fleet.units.items():
        if key.vessel in fleet.failure_periods:
            failures[slug(unit.type)] += len(unit.breakdowns)
            days[slug(unit.type)] += fleet.failure_periods[key.vessel].days
    return {kind: failures[kind] / days[kind] for kind in days}


def _runs(unit: UnitRecord, period: Period | None, rate: float) -> Iterator[Repeat]:
    dated = [(each.day, each.title) for each in unit.breakdowns if each.day]
    for end, (last, _) in enumerate(dated):
        if period and not period.holds(last):
            continue
        for start in range(end - 1, -1, -1):
            days = (last - dated[start][0]).days
            if days > RUN_DAYS:
                break
            titles = [title for _, title in dated[start : end + 1]]
            title, alike = _commonest(titles)
            if len(titles) > 2 or (alike == 2 and days <= PAIR_DAYS):
                chance = float(gammainc(len(titles) - 1, rate * (days + 1)))
                yield Repeat(
                    unit.vessel, unit.name, len(titles), days, dated[start][0], last, title, alike, chance
                )


def _commonest(titles: Sequence[str]) -> tuple[str, int]:
    """The commonest title and its count, with those that add to it: 'Seal leaking', 'Seal leaking at sea'."""
    plain = [f"{words(title)} " for title in titles]
    counts = {
        title: sum(other.startswith(own) for other in plain) for title, own in zip(titles, plain, strict=True)
    }
    return Counter(counts).most_common(1)[0]


def repeat_failures(fleet: Fleet, units: Sequence[UnitRecord], period: Period | None) -> list[Repeat]:
    """The runs that ended in a period, or at any time. The least likely to be chance comes first."""
    rates = _usual_rates(fleet)
    found = []
    for unit in units:
        runs = list(_runs(unit, period, rates.get(slug(unit.type), 0.0)))
        if runs:
            found.append(min(runs, key=lambda run: (run.failures < 3, run.chance)))
    return sorted(found, key=lambda run: (run.failures < 3, run.chance))

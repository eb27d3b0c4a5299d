"""Repeat failures: a unit's clusters, tested against a homogeneous Poisson process at its type's rate.

A run of n failures over d days has the chance P(Poisson(rate * (d + 1)) >= n - 1).
Ascher and Feingold (1984), Repairable Systems Reliability.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.special import gammainc

from dss.files import slug, words
from dss.ship.fleet import Fleet
from dss.ship.part_names import PartNames
from dss.ship.parts import PartAt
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
    part: str = ""
    """The numbered part that failed each time, if the log names one."""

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
            days[slug(unit.type)] += unit.period_within(fleet.failure_periods[key.vessel]).days
    return {kind: failures[kind] / days[kind] for kind in days}


def _by_part(unit: UnitRecord, names: PartNames) -> dict[str, list[tuple[dt.date, str]]]:
    """The days and titles of each numbered part's failures, and of the rest. Two valves are no repeat."""
    spellings: dict[tuple[str, int], str] = {}
    found = defaultdict(list)
    for each in unit.breakdowns:
        named = names.named(each.part, each.title)
        part = ""
        if named and named.position:
            part = spellings.setdefault(
                (named.key, named.position), PartAt(named.spelling, named.position).name
            )
        if each.day:
            found[part].append((each.day, each.title))
    return found


def _most_striking(dated: Sequence[tuple[dt.date, str]], period: Period | None, rate: float) -> slice | None:
    """Where the least likely run lies among some failures. One of three or more comes before any pair."""
    days = np.array([day.toordinal() for day, _ in dated])
    best = None
    for end in (place for place, (day, _) in enumerate(dated) if not period or period.holds(day)):
        starts = np.arange(end - 1, np.searchsorted(days, days[end] - RUN_DAYS) - 1, -1)
        if not starts.size:
            continue
        chances = gammainc(end - starts, rate * (days[end] - days[starts] + 1))
        runs = [(False, chances[1:].min(), starts[1 + chances[1:].argmin()])] if starts.size > 1 else []
        pair = [title for _, title in dated[end - 1 : end + 1]]
        if not runs and days[end] - days[end - 1] <= PAIR_DAYS and _commonest(pair)[1] == 2:
            runs.append((True, chances[0], end - 1))
        if runs and (best is None or runs[0][:2] < best[:2]):
            best = (*runs[0], end)
    return slice(int(best[2]), best[3] + 1) if best else None


def _runs(unit: UnitRecord, period: Period | None, rate: float, names: PartNames) -> Iterator[Repeat]:
    """The most striking run of each of a unit's numbered parts, and of the rest of it."""
    for part, dated in _by_part(unit, names).items():
        where = _most_striking(dated, period, rate)
        if where:
            run = dated[where]
            first, last = run[0][0], run[-1][0]
            days = (last - first).days
            title, alike = _commonest([title for _, title in run])
            chance = float(gammainc(len(run) - 1, rate * (days + 1)))
            yield Repeat(unit.vessel, unit.name, len(run), days, first, last, title, alike, chance, part)


def _commonest(titles: Sequence[str]) -> tuple[str, int]:
    """The commonest title and its count, with those that add to it: 'Seal leaking', 'Seal leaking at sea'."""
    plain = {title: f"{words(title)} " for title in titles}
    times = Counter(plain[title] for title in titles)
    counts = {
        title: sum(times[other] for other in times if other.startswith(own)) for title, own in plain.items()
    }
    return Counter(counts).most_common(1)[0]


def repeat_failures(fleet: Fleet, units: Sequence[UnitRecord], period: Period | None) -> list[Repeat]:
    """The runs that ended in a period, or at any time. The least likely to be chance comes first."""
    rates = _usual_rates(fleet)
    found = []
    names_of = cache(partial(PartNames.of, naming=fleet.register.naming))
    for unit in (each for each in units if len(each.breakdowns) > 1):
        runs = list(_runs(unit, period, rates.get(slug(unit.type), 0.0), names_of(unit.type)))
        if runs:
            found.append(min(runs, key=lambda run: (run.failures < 3, run.chance)))
    return sorted(found, key=lambda run: (run.failures < 3, run.chance))

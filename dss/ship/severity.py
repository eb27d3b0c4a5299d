"""Tells a breakdown, which stopped its unit, from a minor job, by weights of evidence.

Each clue adds its weight to the log odds of a breakdown. The weights are assumed.
Good (1985), Weight of evidence: a brief survey. ISO 14224 draws the same line between failures.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dss.descriptions import BREAKDOWN, MINOR
from dss.model.events import Event
from dss.ship.names import Naming
from dss.ship.part_names import PartNames

_WITH_NO_CLUE = 1.1
"""Three to one, since missing a breakdown is the worse mistake."""
_SURELY_BREAKDOWN = 2.2
_SURELY_MINOR = -1.5
_SAID_OUTRIGHT = 5.0
_STRONG = 4.0
_CLEAR = 3.0
_FAIR = 1.5
_LONG_STOP_HOURS = 2
_MAN_HOURS = ((1, -2.0), (2, -1.0), (5.9, 0.0), (math.inf, _FAIR))
"""Up to so many man-hours -> their weight."""
_COST_SHARES = ((1 / 30, -_CLEAR), (1 / 10, -_FAIR), (1 / 3, 0.0), (math.inf, _FAIR))
"""Up to such a share of what its type's dear repairs cost -> its weight."""
_FEWEST_AMOUNTS = 5
_WIDE_SPREAD = 10


def is_corrective(event: Event) -> bool:
    """Whether a record is of a breakdown or of a minor job."""
    return event.event == "failure" or event.severity == MINOR


def _weight_of(value: float, steps: Sequence[tuple[float, float]]) -> float:
    return next(weight for most, weight in steps if value <= most)


def _of_large_repairs(amounts: Sequence[float]) -> float | None:
    """The cost or the man-hours of the large ones among some repairs, if they stand out from the small."""
    if len(amounts) < _FEWEST_AMOUNTS:
        return None
    small, large = np.quantile(amounts, [0.25, 0.95], method="higher")
    return float(large) if large >= _WIDE_SPREAD * small else None


class SeverityJudge:
    """Judges a fleet's corrective jobs. A cost or a downtime is weighed against those of the same type."""

    def __init__(self, events: Iterable[Event], naming: Naming) -> None:
        self._naming = naming
        self._lists = naming.lists
        self._by_words: dict[tuple[str, str, str], float] = {}
        self._part_names: dict[str, PartNames] = {}
        self._with_downtime: set[str] = set()
        """The types for which the log gives a downtime at all."""
        costs = defaultdict(list)
        man_hours = defaultdict(list)
        for event in filter(is_corrective, events):
            if event.downtime_hours:
                self._with_downtime.add(event.type)
            if event.cost and event.cost > 0:
                costs[event.type, event.currency].append(event.cost)
            if event.man_hours:
                man_hours[event.type].append(event.man_hours)
        self._dear = {key: _of_large_repairs(each) for key, each in costs.items()}
        self._laborious = {key: _of_large_repairs(each) for key, each in man_hours.items()}

    def judged(self, event: Event, unit: str) -> Event:
        """A failure's record as the estimates must see it. A minor job is a service, as it ends no life."""
        if event.severity == BREAKDOWN or not (event.severity or event.job_group):
            return event
        odds = -math.inf if event.severity == MINOR else self._log_odds(event, unit)
        if odds <= _SURELY_MINOR:
            return event._replace(event="service", severity=MINOR, chance_minor=0.0)
        doubt = 0.0 if odds >= _SURELY_BREAKDOWN else 1 / (1 + math.exp(odds + self._of_part(event)))
        return event if doubt == event.chance_minor else event._replace(chance_minor=doubt)

    def _of_part(self, event: Event) -> float:
        """What its part's usual share of stops adds. Being assumed, that sizes a doubt and settles none."""
        if event.type not in self._part_names:
            self._part_names[event.type] = PartNames.of(event.type, self._naming)
        names = self._part_names[event.type]
        named = names.named(event.part, event.title)
        share = names.share_that_stops(named.key) if named else None
        return math.log(share / (1.001 - share)) - _WITH_NO_CLUE if share else 0.0

    def _log_odds(self, event: Event, unit: str) -> float:
        wording = (event.job_group, event.part, unit)
        if wording not in self._by_words:
            self._by_words[wording] = self._of_words(*wording)
        odds = _WITH_NO_CLUE + self._by_words[wording] + self._of_downtime(event)
        if event.man_hours:
            odds += self._of_man_hours(event.man_hours, self._laborious.get(event.type))
        dear = self._dear.get((event.type, event.currency))
        if dear and event.cost and event.cost > 0:
            odds += _weight_of(event.cost / dear, _COST_SHARES)
        return odds

    def _of_man_hours(self, man_hours: float, of_large_repairs: float | None) -> float:
        """Few hours count for a minor job the more, where its type's large repairs take ten times as many."""
        weight = _weight_of(man_hours, _MAN_HOURS)
        is_small = weight < 0 and of_large_repairs and man_hours * _WIDE_SPREAD <= of_large_repairs
        return -_CLEAR if is_small else weight

    def _of_downtime(self, event: Event) -> float:
        """A nought says less where its type has no other, as the column may be the ship's own off-hire."""
        if event.downtime_hours:
            return 2 * _CLEAR if event.downtime_hours >= _LONG_STOP_HOURS else _CLEAR
        is_kept = event.type in self._with_downtime
        if event.downtime_hours is None:
            return -_FAIR if is_kept else 0.0
        return -_STRONG if is_kept else -_FAIR

    def _has(self, name: str, text: str) -> bool:
        return self._lists[name].first_in(text) is not None

    def _of_words(self, job_group: str, part: str, unit: str) -> float:
        job_class, _, title = job_group.partition("|")
        of_class = self._of_class(self._lists.plain(job_class), bool(title))
        return of_class + self._of_title(self._lists.plain(f"{part} {title}"), unit)

    def _of_class(self, job_class: str, has_title: bool) -> float:
        if self._has("slight", job_class):
            return -_STRONG
        if self._has("any-repair", job_class):
            return 0.0
        says_failure = self._has("stopped", job_class) or self._has("disabled", job_class)
        return _STRONG if says_failure or not has_title else 0.0

    def _of_title(self, title: str, unit: str) -> float:
        if self._has("kept-running", title):
            return -_SAID_OUTRIGHT
        if self._says_the_unit_stopped(title):
            return _SAID_OUTRIGHT
        subject = self._naming.parts.without_mere_places(title)
        names_a_part = self._has("part", self._lists["small-thing"].removed_from(subject))
        # To a navigation light, a lamp is no small thing.
        if self._has("small-thing", title) and not self._lists.has(unit, "small-thing"):
            return 0.0 if names_a_part else -_STRONG
        # A 'small end bearing' is no small matter.
        if self._has("slight", self._lists["part"].removed_from(title)) or self._has("seepage", title):
            return -_CLEAR
        return _FAIR if self._has("disabled", title) else 0.0

    def _says_the_unit_stopped(self, title: str) -> bool:
        """'Gauge pipe burst, engine stopped' does, and 'Gauge stopped working' does not."""
        for start, _ in self._lists["stopped"].spans_in(title):
            before = title[:start].strip()
            if not self._has("small-thing", before) or self._has("machine-unit", before.rpartition(" ")[2]):
                return True
        return False


@dataclass(frozen=True)
class DoubtfulTitle:
    """Corrective jobs with one title, of which the log cannot tell whether they stopped their unit."""

    key: str
    title: str
    jobs: int


def doubtful_titles(events: Iterable[Event]) -> list[DoubtfulTitle]:
    """The titles that are worth asking about, the one that leaves most in doubt first."""
    by_group = defaultdict(list)
    for event in events:
        if event.chance_minor:
            by_group[event.job_group].append(event)
    ordered = sorted(by_group.items(), key=lambda group: -sum(each.chance_minor for each in group[1]))
    return [
        DoubtfulTitle(key, min((each.title for each in jobs), key=len) or key.partition("|")[0], len(jobs))
        for key, jobs in ordered
    ]

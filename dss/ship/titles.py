"""What the words of a job's title or of a defect say about it."""

import re
from functools import lru_cache

from dss.descriptions import Work
from dss.files import words
from dss.ship.lexicon import Lexicon

_REFERENCE = re.compile(r"[(\[][^)\]]*\d[^)\]]*[)\]]\s*$")
_MOST_TITLES = 50_000
_VERBS: dict[str, Work] = {
    "overhaul": "overhaul",
    "dismantling": "overhaul",
    "renewal": "renewal",
    "sample": "sample",
    "test": "test",
    "routine": "service",
    "inspection": "look",
}
"""A word list -> the work that its words ask for. Where two start at one word, the first counts."""


class Titles:
    """The plugins' word lists, applied to jobs and defects."""

    def __init__(self, lists: Lexicon) -> None:
        self._lists = lists
        self._has = lists.has
        self._clause_end = re.compile(rf"[.,;\u3002]| {lists.any_of('and')} ")
        self._step_end = re.compile(rf"[.,;:&(\u3001\u3002]| {lists.any_of('and')} ")
        self._where = re.compile(rf" {lists.any_of('where')} ")
        self._stray_number = re.compile(rf"\b\d+\b(?! (?:\d{{3}}\b|{lists.any_of('after-figure')}|h\b|rh\b))")
        self._whereabouts = re.compile(rf" {lists.any_of('whereabouts')}$")
        self.stem = lru_cache(_MOST_TITLES)(self._stem)

    def _stem(self, title: str) -> str:
        """A title's own words, less what only tells one such job from the next, like a report number.

        The store keeps a user's answers by these, so the built-in words for them must not change.
        """
        shorter = _REFERENCE.sub("", title)
        text = words(shorter if len(shorter) > 3 else title)
        return self._whereabouts.sub("", " ".join(self._stray_number.sub("", text).split())) or text

    def _clauses(self, title: str) -> list[str]:
        """A title's clauses, without a bare 'check' such as that of 'check and record'."""
        clauses = map(words, self._clause_end.split(self._lists.english(title)))
        return [each for each in clauses if each and not self._lists["inspection"].holds(each)]

    def _work_in(self, step: str) -> Work | None:
        """What one step of a title asks for, by its first verb."""
        places = {name: self._lists[name].first_in(step) for name in _VERBS}
        found = {name: place for name, place in places.items() if place is not None}
        return _VERBS[min(found, key=found.__getitem__)] if found else None

    def works_in(self, title: str) -> frozenset[Work]:
        """All the work that a title asks for. A renewal 'if necessary' is only a look."""
        steps = self._step_end.split(self._lists.english(title))
        works = set(filter(None, (self._work_in(words(step)) for step in steps)))
        if "renewal" in works and self._has(title, "condition"):
            works = works - {"renewal"} | {"look"}
        if self._has(title, "sample"):
            works.add("sample")
        if self.is_survey(title):
            works.add("survey")
        return frozenset(works)

    def is_test(self, title: str, part: str) -> bool:
        """Whether a job shows that a unit starts and runs, as a test of its alarms or its oil does not."""
        return self._has(title, "test") and not self._has(f"{part} {title}", "other-test")

    def looks_for_faults(self, title: str) -> bool:
        """Whether an inspection is a look for signs of a fault, and not only a test or paperwork."""
        if not self._has(title, "test", "other-test"):
            return not self.is_cosmetic_job(title)
        looks = [each for each in self._clauses(title) if self._has(each, "inspection")]
        return any(not self._has(each, "test", "other-test", "cosmetic") for each in looks)

    def opens_up(self, title: str) -> bool:
        """Whether a job cannot be done while its unit runs."""
        return self._has(title, "opening")

    def is_survey(self, title: str) -> bool:
        """Whether a job or a defect is a surveyor's business."""
        return self._has(title, "survey")

    def is_ruled(self, title: str) -> bool:
        """Whether it concerns a survey or a protective device, so that no risk figure can let it wait."""
        return self._has(title, "survey", "protective")

    def is_cosmetic_defect(self, defect: str, unit: str = "") -> bool:
        """Whether a defect's words show that it cannot stop its unit. A leak near a handrail can."""
        if self._has(unit, "cosmetic"):  # to a ladder, a ladder is no detail
            return False
        clauses = self._clause_end.split(self._lists.english(defect))
        subjects = [self._where.split(clause)[0] for clause in clauses]
        faults = [each for each in subjects if self._has(each, "fault")]
        is_cosmetic = all(self._has(each, "cosmetic") for each in [subjects[0], *faults])
        return is_cosmetic and not self.is_ruled(defect)

    def is_cosmetic_job(self, title: str) -> bool:
        """Whether every part of a job is painting, paperwork or the like."""
        if self._has(title, "overhaul", "test", "statutory") or self.is_ruled(title):
            return False
        clauses = self._clauses(title)
        chores = [each for each in clauses if self._has(each, "cosmetic") or self._lists["chore"].holds(each)]
        return bool(clauses) and chores == clauses

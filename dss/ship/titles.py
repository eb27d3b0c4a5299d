"""What the words of a job's title or of a defect say about it."""

import re
from collections.abc import Mapping

from dss.descriptions import Work
from dss.files import words
from dss.ship.phrases import Phrases

_CLAUSE = re.compile(r"[.,;]| and ")
_STEP = re.compile(r"[.,;:&(]| and ")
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
_WHERE = re.compile(r" (?:near|on|onto|into|from|at|by|under|above|due) ")


class Titles:
    """The plugins' word lists, applied to jobs and defects."""

    def __init__(self, lists: Mapping[str, Phrases]) -> None:
        self._lists = lists

    def _has(self, text: str, *lists: str) -> bool:
        return any(self._lists[name].first_in(words(text)) is not None for name in lists)

    def _clauses(self, title: str) -> list[str]:
        """A title's clauses, without a bare 'check' such as that of 'check and record'."""
        clauses = map(words, _CLAUSE.split(title))
        return [each for each in clauses if each and not self._lists["inspection"].holds(each)]

    def _work_in(self, step: str) -> Work | None:
        """What one step of a title asks for, by its first verb."""
        places = {name: self._lists[name].first_in(step) for name in _VERBS}
        found = {name: place for name, place in places.items() if place is not None}
        return _VERBS[min(found, key=found.__getitem__)] if found else None

    def works_in(self, title: str) -> frozenset[Work]:
        """All the work that a title asks for. A renewal 'if necessary' is only a look."""
        works = set(filter(None, (self._work_in(words(step)) for step in _STEP.split(title))))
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
        subjects = [_WHERE.split(clause)[0] for clause in _CLAUSE.split(defect)]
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

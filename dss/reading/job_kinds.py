"""Tells what a job was, from its class and its title together."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from dss.files import words
from dss.reading.vocabulary import Vocabulary
from dss.ship.jobs import Job
from dss.ship.names import Naming

_PLANNED = ("service", "inspection", "overhaul")
_SPACED_INITIALS = re.compile(r"\b(\w) (?=\w\b)")
_SHORT_TITLE = 4
_MOST_JOBS = 100_000
_MOST_JUDGES = 8
_ONLY_A_STATUS = ("not-done", "not-renewed", "not-due", "not-applicable", "no-need", "inactive")
"""The word lists in which 'not' tells of no fault."""


@dataclass(frozen=True)
class Verdict:
    """The event that a job is taken to be, and whether the user should check that."""

    event: str | None
    """The event, or None if nothing tells."""
    doubtful: bool = False
    of_what: str = ""
    """The words of an overhaul's title that say what was overhauled."""


def as_corrected(jobs: list[Job], stated: Mapping[str, str], naming: Naming) -> list[Job]:
    """The planned jobs, each with what the user says of the same title in her history."""
    title_stem = naming.titles.stem
    planned = {title_stem(title): event for title, event in stated.items() if title and event in _PLANNED}
    if not planned:
        return jobs
    corrected = []
    for job in jobs:
        event = planned.get(title_stem(job.title), job.event)
        is_of_a_part = event == "overhaul" and not naming.is_whole(job.part)
        corrected.append(job if is_of_a_part else job._replace(event=event))
    return corrected


def names_unit(text: str, unit: str, naming: Naming) -> bool:
    """Whether some words stand for the whole of a unit, as 'engine' and 'generator' do for D/G No.2."""
    named = naming.read(text).words
    if named and named <= naming.read(unit).words:
        return True
    kind = naming.component_type(text)
    return kind is not None and kind is naming.component_type(unit)


class JobKinds:
    """Judges what jobs were. `stated` has what the user says that a class or a title means."""

    def __init__(self, vocabulary: Vocabulary, naming: Naming, stated: Mapping[str, str]) -> None:
        self._vocabulary = vocabulary
        self._lists = vocabulary.lists
        self._naming = naming
        self.stem = naming.titles.stem
        self._judge_planned = lru_cache(_MOST_JOBS)(self.judge)
        self._stated = {words(text): event for text, event in stated.items()}
        self._stated_titles = {self.stem(text): event for text, event in stated.items()}
        self.of_planned_job = lru_cache(_MOST_JOBS)(self._of_planned_job)

    def _of_planned_job(self, job_class: str, title: str, part: str, unit: str) -> str:
        """What doing a listed job is to the whole unit: overhauling one part only services it."""
        verdict = self._judge_planned("" if job_class == title else job_class, self.stem(title), True)
        if verdict.event == "overhaul":
            is_whole = self._naming.is_whole(part) or names_unit(part, unit, self._naming)
            return (self.for_unit(verdict, unit, "").event or "service") if is_whole else "service"
        return "inspection" if verdict.event == "inspection" else "service"

    def of_class(self, job_class: str) -> str | None:
        """What a class means by itself."""
        return self._stated.get(words(job_class)) or self._vocabulary.event_of(job_class)

    def judge(self, job_class: str, stem: str, had_due_date: bool = False) -> Verdict:
        """Judges a job by its class and title's stem. An overhaul of something named must pass `for_unit`."""
        if stem in self._stated_titles:
            return Verdict(self._stated_titles[stem])
        stem = self._lists.plain(stem)
        class_stem = self._lists.plain(self.stem(job_class))
        event = self.of_class(job_class)
        is_stated = words(job_class) in self._stated
        if is_stated and event != "service":
            return Verdict(event)
        is_loose = bool(event) and not is_stated and not self._vocabulary.is_event_word(job_class)
        if event == "failure":
            return self._unplanned(job_class, stem, is_loose)
        if event == "overhaul" and is_loose:  # 'Oil renewal' is a title, though it stands as a class
            return self._planned("service", stem or class_stem)
        if event in _PLANNED:
            return self._planned(event, stem or (class_stem if is_loose else ""))
        if event:
            return Verdict(event, is_loose)
        return self._unclassed(job_class, stem, had_due_date)

    def for_unit(self, verdict: Verdict, unit: str, part: str) -> Verdict:
        """The verdict for one unit, as overhauling its injectors does not renew it."""
        if not verdict.of_what or part or names_unit(verdict.of_what, unit, self._naming):
            return verdict
        return Verdict("service", doubtful=True)

    def _has(self, name: str, text: str) -> bool:
        return self._lists[name].first_in(text) is not None

    def _unplanned(self, job_class: str, stem: str, is_loose: bool) -> Verdict:
        """Judges unplanned work. Missing a failure is worse, so only a plainly routine title overrules it."""
        rest = self._lists["all-clear"].removed_from(stem)
        if not stem or any(self._has(name, rest) for name in ("fault", "renewal", "overhaul")):
            return Verdict("failure", is_loose and not stem)
        routine = self._routine(stem)
        only_unplanned = self._lists["unplanned"].holds(self._lists.plain(job_class))
        if routine and only_unplanned and (len(stem.split()) <= _SHORT_TITLE or rest != stem):
            return Verdict(routine, doubtful=True)
        return Verdict("failure", doubtful=bool(routine))

    def _planned(self, by_class: str, stem: str) -> Verdict:
        by_title = self._by_title(stem)
        if by_title.event is None:
            unexplained = bool(stem) and by_class == "service"
            return Verdict(by_class, unexplained or self._has("fault", stem))
        disagree = by_class != "service" and by_class != by_title.event
        if disagree and by_title.event == "service" and by_class == "inspection":
            return Verdict("inspection")
        return replace(by_title, doubtful=by_title.doubtful or disagree)

    def _unclassed(self, job_class: str, stem: str, had_due_date: bool) -> Verdict:
        """Judges a job whose class is no known word. Having been due shows that it was planned."""
        is_unclear = self._lists["unclear-class"].holds(words(job_class))
        class_stem = self._lists.plain(self.stem(job_class))
        class_as_title = (
            Verdict(None) if self._vocabulary.is_negated(job_class) else self._by_title(class_stem)
        )
        has_only_its_class = not (stem or had_due_date or is_unclear)
        if has_only_its_class:
            return Verdict(None) if self._lists.has(job_class, "unplanned") else class_as_title
        if not had_due_date and self._reports_a_fault(stem):
            return Verdict("failure", doubtful=True)
        verdict = self._planned(class_as_title.event or "service", stem)
        if had_due_date:
            return verdict
        is_a_guess = is_unclear or not stem or verdict.event == "overhaul"
        return replace(verdict, doubtful=verdict.doubtful or is_a_guess)

    def _reports_a_fault(self, stem: str) -> bool:
        """Whether a title reports a fault. 'Check for leaks' only looks for one."""
        rest = self._lists["all-clear"].removed_from(stem)
        if self._has("fault-finding", rest):
            return True
        fault = self._fault_in(rest)
        looking = self._lists["inspection"].first_in(rest)
        if fault is None:
            return False
        if looking is None or fault == looking:
            return True
        return fault < looking and not self._is_a_devices_name(rest[fault:looking], rest[looking:])

    def _is_a_devices_name(self, from_fault: str, after: str) -> bool:
        """Whether a fault's word only names what is tested, as in 'power failure alarm test'."""
        return self._lists["test"].holds(after) and self._lists["other-test"].holds(from_fault.split()[-1])

    def _fault_in(self, text: str) -> int | None:
        """Where a text first tells of a fault: by a word for one, or by the kind of its wording."""
        lists = self._lists
        starts = [start for start, _ in lists["fault"].spans_in(text)]
        for start, end in lists["inability"].spans_in(text):
            is_a_status = any(lists[name].first_in(text[start:]) == 0 for name in _ONLY_A_STATUS)
            if text[end:] and not is_a_status:
                starts.append(start)
        for start, end in lists["need"].spans_in(text):
            if text[end:] and not self._has("inspection", text[end:]):
                starts.append(start)
        for start, end in lists["level"].spans_in(text):
            if self._is_a_level_of_something(text[:start], text[end:]):
                starts.append(start)
        return min(starts, default=None)

    def _is_a_level_of_something(self, before: str, after: str) -> bool:
        """'Low oil pressure' and 'pressure low' are faults, and a 'low pressure pump' is a thing."""
        following = self._until(self._until(after, "aside"), "renewal").split()
        named = following[-1:] if following else before.split()[-1:]
        return len(following) <= _SHORT_TITLE and self._lists["quantity"].holds("".join(named))

    def _routine(self, text: str) -> str | None:
        """Inspection or service, by whichever word comes first."""
        looking = self._lists["inspection"].first_in(text)
        tending = self._lists["routine"].first_in(text)
        is_only_said_to_be_routine = self._lists["opening-routine"].first_in(text) == 0
        if looking is not None and (tending is None or looking < tending or is_only_said_to_be_routine):
            return "inspection"
        return None if tending is None else "service"

    def _by_title(self, stem: str) -> Verdict:
        for name in ("overhaul", "renewal"):
            for word in self._lists[name].found_in(stem):
                before, _, after = f" {stem} ".partition(f" {word} ")
                if self._was_done(before.strip(), after.strip()):
                    of_what = self._object(before.strip(), after.strip())
                    return Verdict("overhaul", self._has("inspection", before), of_what)
        mentioned = self._has("overhaul", stem) or self._has("renewal", stem)
        routine = self._routine(stem)
        return Verdict(routine or ("service" if mentioned else None), mentioned and not routine)

    def _was_done(self, before: str, after: str) -> bool:
        """Whether it was done: not in 'check before overhaul', 'renew if necessary', 'overhaul postponed'."""
        if self._lists["mention"].holds(before.rpartition(" ")[2]) or self._has("condition", before):
            return False
        clause = self._until(after, "renewal", "overhaul", "inspection", "routine")
        if self._has("condition", clause):
            return False
        return not (after and (self._lists["not-done"].holds(after) or self._lists["cancelled"].holds(after)))

    def _until(self, text: str, *names: str) -> str:
        """The text up to the first word of these lists."""
        starts = [self._lists[name].first_in(text) for name in names]
        return text[: min((start for start in starts if start is not None), default=len(text))]

    def _object(self, before: str, after: str) -> str:
        things = self._lists["also-a-thing"]
        if things.first_in(after) == 0:  # in 'renew lube oil', 'lube' starts no second job
            return self._until(after, "aside", "renewal")
        if things.holds(before):
            return before
        named = f"{before} {self._until(after, 'aside', 'renewal', 'inspection', 'routine')}"
        for name in ("whole", "aside", "inspection", "routine"):
            named = self._lists[name].removed_from(named)
        named = _SPACED_INITIALS.sub(r"\1", named)
        return " ".join(word for word in named.split() if not word[0].isdigit())


@lru_cache(_MOST_JUDGES)
def _shared_kinds(vocabulary: Vocabulary, naming: Naming, stated: tuple[tuple[str, str], ...]) -> JobKinds:
    return JobKinds(vocabulary, naming, dict(stated))


def job_kinds(vocabulary: Vocabulary, naming: Naming, stated: Mapping[str, str]) -> JobKinds:
    """A judge that the sheets share, since each week's lists have the same titles again."""
    return _shared_kinds(vocabulary, naming, tuple(stated.items()))

"""Reads the crew's remarks beside jobs: which tell of an open defect, and which of a wait for spares."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from dss.files import words
from dss.ship.defects import DefectState, RemarkDefect
from dss.ship.expiry import expiry_in
from dss.ship.jobs import Job, JobState
from dss.ship.lexicon import Lexicon


@dataclass(frozen=True)
class Remark:
    """One text beside some of a unit's jobs, and what it is taken to say."""

    text: str
    jobs: tuple[Job, ...]
    reads_as_defect: bool
    reads_as_waiting: bool
    stated: DefectState | None
    """The user's word on it, which overrules the reading."""
    expires: dt.date | None
    """The end of the month in which it says that something expires."""

    @property
    def has_expired(self) -> bool:
        """Whether that was past when her list was made. Since then it may have been renewed."""
        listed_on = self.jobs[0].as_of
        return bool(self.expires and listed_on and self.expires < listed_on)

    @property
    def is_dismissed(self) -> bool:
        """Whether the user has said that nothing is open."""
        return self.stated == DefectState.CLOSED

    @property
    def is_waiting(self) -> bool:
        """Whether its jobs wait for spares."""
        return self.reads_as_waiting and not self.is_dismissed

    @property
    def is_defect(self) -> bool:
        """Whether it is an open defect. To confirm a wait for spares does not make it one."""
        if self.is_dismissed:
            return False
        return self.reads_as_defect or self.has_expired or bool(self.stated and not self.reads_as_waiting)

    @property
    def defect(self) -> RemarkDefect:
        """The remark as a line of a defect list."""
        defect = replace(_as_defect(self.text, self.jobs), has_expired=self.has_expired)
        return defect.as_stated(self.stated)


def _as_defect(text: str, jobs: tuple[Job, ...]) -> RemarkDefect:
    first = jobs[0]
    codes = tuple(job.code for job in jobs if job.code)
    return RemarkDefect(
        vessel=first.vessel,
        unit=first.unit,
        number=first.code,
        description=text,
        codes=codes,
        part=first.part,
    )


class Remarks:
    """The plugins' word lists, applied to remarks."""

    def __init__(self, lists: Lexicon) -> None:
        self._lists = lists
        # A stop after a short word is an abbreviation's, as in 'temp. repaired'.
        ends = rf"[;,(\u3002]|(?<!\bw)/|(?<=\w{{5}})\.\s|\b{lists.any_of('but')}\b"
        self._clause_end = re.compile(ends, re.IGNORECASE)
        self._number_mark = re.compile(rf"\b{lists.any_of('number-mark')} ?(?=\d)")
        # A fleet's 100,000 remarks are a few hundred texts.
        self.tells_of_defect = cache(self._tells_of_defect)
        self.tells_of_waiting = cache(self._tells_of_waiting)
        self.expiry_in = cache(self._expiry_in)

    def _has(self, clause: str, name: str) -> bool:
        return self._lists[name].first_in(clause) is not None

    def _clauses(self, remark: str) -> list[str]:
        clauses = self._clause_end.split(self._lists.english(remark))
        return [self._number_mark.sub("", words(clause)) for clause in clauses]

    def _fault_at(self, clause: str) -> int | None:
        """Where a clause names a fault that it neither denies nor makes light of."""
        place = self._lists["defect"].first_in(clause)
        if place is None and not self._has(clause, "slight"):
            place = self._lists["blemish"].first_in(clause)
        if place is None:
            return None
        # 'Not working' is a fault, so only what is left of the clause can deny it.
        denials = [self._lists["negation"].first_in(text) for text in (clause, clause[:place])]
        after = self._lists["defect"].removed_from(clause[place:])
        is_test = denials[0] == place and not self._has(clause[place:].partition(" ")[0], "negation")
        is_denied = denials[1] is not None or is_test or self._lists["negation"].holds(after)
        return None if is_denied else place

    def _is_mended(self, clause: str) -> bool:
        return self._has(clause, "mended") and not self._has(clause, "unmended")

    def _tells_of_defect(self, remark: str) -> bool:
        """Whether a fault is named, and no repair with it or after it."""
        is_open = False
        follows_repair = False
        for clause in self._clauses(remark):
            if self._is_mended(clause):
                is_open = False
                follows_repair = True
            elif self._fault_at(clause) is not None:
                is_why_it_was_mended = follows_repair and self._has(clause, "cause")
                is_open = is_open or not is_why_it_was_mended
        return is_open

    def _tells_of_waiting(self, remark: str) -> bool:
        """Whether parts are said to be lacking or on order, and not to have come since."""
        is_waiting = False
        for clause in self._clauses(remark):
            is_lacking = self._has(clause, "spares") and self._has(clause, "lacking")
            is_over = self._has(self._lists["lacking"].removed_from(clause), "no-need")
            if is_lacking or self._has(clause, "on-order"):
                is_waiting = not is_over
            elif self._is_mended(clause) or (is_over and self._has(clause, "spares")):
                is_waiting = False
        return is_waiting

    def _expiry_in(self, remark: str) -> dt.date | None:
        """When something expires, unless that is given as the reason why it was renewed."""
        last = self._clauses(remark)[-1]
        is_past_reason = self._lists.has(remark, "mended") and self._lists.has(remark, "cause")
        if is_past_reason or self._is_mended(last):
            return None
        return expiry_in(self._lists.english(remark), self._lists["expiry"])

    def may_explain_delay(self, remark: str) -> bool:
        """Whether it could be why a job is late, as the name of a port or 'in service' could not."""
        reasons = ("put-off", "not-renewed", "unmended", "docking", "lacking", "no-such-job")
        is_put_off = self._lists.has(remark, *reasons)
        return is_put_off or self.tells_of_waiting(remark) or self.tells_of_defect(remark)

    def doubts_the_job(self, remark: str) -> bool:
        """Whether it says that there is no such thing aboard."""
        return self._lists.has(remark, "no-such-job")

    def beside(self, jobs: Iterable[Job], stated: Mapping[str, DefectState]) -> list[Remark]:
        """The remarks of one unit's jobs. `stated` has the user's word on its defects, by their keys."""
        by_text = defaultdict(list)
        for job in jobs:
            if job.remark and job.state != JobState.INACTIVE:
                by_text[job.remark].append(job)
        alike: dict[str, tuple[Job, ...]] = defaultdict(tuple)
        for text, same in by_text.items():
            alike[words(text)] += tuple(same)
        found = []
        for beside in alike.values():
            text = beside[0].remark
            state = stated.get(_as_defect(text, beside).key) if stated else None
            reading = self.tells_of_defect(text), self.tells_of_waiting(text)
            found.append(Remark(text, beside, *reading, state, self.expiry_in(text)))
        return found

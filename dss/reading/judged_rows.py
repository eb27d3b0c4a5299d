"""Gives every row of a job history its event, and gathers like titles for the review."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from dss.descriptions import EVENTS
from dss.files import words
from dss.reading.columns import Columns
from dss.reading.job_kinds import JobKinds, Verdict
from dss.reading.options import IGNORE
from dss.reading.vocabulary import Vocabulary
from dss.ship.sheets import TitleGroup


class JudgedRows:
    """A history's rows judged. `events` and `groups` (keys of class and title) have an entry for each row."""

    def __init__(self, columns: Columns, kinds: JobKinds, values: Mapping[str, Sequence[Any]]) -> None:
        self._columns = columns
        self._kinds = kinds
        self._classes = columns.words("event", vital=True)
        self._titles: Sequence[str] = values["title"]
        self._units = values["unit"]

        # A case is all that a verdict depends on, so that a million rows need only a few.
        stems = {title: kinds.stem(title) for title in set(self._titles)}
        had_due_dates = (due is not None for due in values["due"])
        each_row = zip(self._classes, map(stems.__getitem__, self._titles), had_due_dates, strict=True)
        cases: dict[tuple[str, str, bool], int] = {}  # plain tuples, as they are made for every row
        case_of_row = [cases.setdefault(case, len(cases)) for case in each_row]

        verdicts = [self._verdict(*case) for case in cases]
        groups = [f"{words(job_class)}|{stem}" for job_class, stem, _ in cases]
        self.groups = [groups[number] for number in case_of_row]
        self._verdicts = [verdicts[number] for number in case_of_row]
        for position, verdict in enumerate(self._verdicts):
            if verdict.of_what:  # whether that is the whole unit depends on the row
                self._verdicts[position] = kinds.for_unit(
                    verdict, self._units[position], values["part"][position]
                )
            elif verdict.event in (None, IGNORE):
                columns.reasons.setdefault(position, self._why_not(position))
        self.events = [verdict.event for verdict in self._verdicts]

    def _verdict(self, job_class: str, stem: str, had_due_date: bool) -> Verdict:
        has_our_header = words(self._columns.headers.get("event", "event")) == "event"
        is_our_word = job_class in EVENTS and self._kinds.of_class(job_class) == job_class
        if has_our_header and is_our_word:
            return Verdict(job_class)
        return self._kinds.judge(job_class, stem, had_due_date)

    def _why_not(self, position: int) -> str:
        word = self._classes[position] or self._titles[position]
        if self._verdicts[position].event == IGNORE:
            return f"the event '{word:.40}' is set to be ignored"
        if not word:
            return "it names no event"
        cure = f"say which of {', '.join(EVENTS)} it is (--event WORD=EVENT)"
        return f"the event '{word:.40}' is not known: {cure}"

    def title_groups(self, positions: Sequence[int]) -> list[TitleGroup]:
        """The groups of the rows at these positions, each shown by its shortest title."""
        counts: Counter[tuple[str, str | None]] = Counter()
        first: dict[tuple[str, str | None], int] = {}
        for position in positions:
            group = (self.groups[position], self.events[position])
            counts[group] += 1
            if group not in first or len(self._titles[position]) < len(self._titles[first[group]]):
                first[group] = position
        return [
            TitleGroup(
                key=key,
                job_class=self._classes[position],
                title=self._titles[position],
                unit=self._units[position],
                event=event or "",
                jobs=counts[key, event],
                doubtful=self._verdicts[position].doubtful,
            )
            for (key, event), position in first.items()
        ]

    def classes(self, vocabulary: Vocabulary) -> dict[str, str | None]:
        """Each job class, in its commonest spelling -> the event that it means by itself."""
        table = self._columns.table
        counts = Counter(self._classes)
        for position in (*table.misfits, *self._columns.headings):
            counts[self._classes[position]] -= 1
        spellings: dict[str, str] = {}
        for cell, rows in counts.most_common():
            if rows > 0 and not vocabulary.lists["unclear-class"].holds(words(cell)):
                spellings.setdefault(words(cell), cell)
        kinds = self._kinds
        return {
            cell: kinds.of_class(cell) or kinds.judge(cell, "").event for cell in spellings.values() if cell
        }

"""Finds the words and phrases of the plugins' word lists in a text."""

import re
from collections.abc import Iterable
from functools import cached_property

from dss.files import words


class Phrases:
    """One word list. Every text given to it has been through `words`."""

    def __init__(self, listed: Iterable[str]) -> None:
        self.listed = list(listed)
        self.plain = {words(phrase) for phrase in self.listed}
        self._openings = tuple(f"{words(phrase)} " for phrase in self.listed if phrase.endswith("*"))

    @cached_property
    def as_typed(self) -> frozenset[str]:
        """The phrases in lower case, with their punctuation."""
        return frozenset(phrase.casefold() for phrase in self.listed)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        longest_first = sorted(filter(None, self.plain), key=lambda phrase: (-len(phrase), phrase))
        choices = "|".join(map(_with_endings, longest_first)) or "(?!)"
        return re.compile(rf"\b(?:{choices})\b")

    def holds(self, text: str) -> bool:
        """Whether the whole text is in the list. A phrase ending in ' *' may have more words after it."""
        return text in self.plain or text.startswith(self._openings)

    def first_in(self, text: str) -> int | None:
        """Where in the text the first of the phrases starts."""
        found = self._pattern.search(text)
        return found.start() if found else None

    def spans_in(self, text: str) -> list[tuple[int, int]]:
        """Where in the text each of the phrases starts and ends."""
        return [found.span() for found in self._pattern.finditer(text)]

    def last_span_in(self, text: str) -> tuple[int, int] | None:
        """Where in the text the last of the phrases starts and ends."""
        spans = self.spans_in(text)
        return spans[-1] if spans else None

    def found_in(self, text: str) -> list[str]:
        """The phrases that are in the text."""
        return self._pattern.findall(text)

    def removed_from(self, text: str) -> str:
        """The text without the phrases."""
        return " ".join(self._pattern.sub(" ", text).split())


def _with_endings(phrase: str) -> str:
    if len(phrase) < 4:
        return f"{re.escape(phrase)}s?" if len(phrase) == 3 else re.escape(phrase)
    if phrase.endswith("e"):
        return f"{re.escape(phrase[:-1])}(?:e|es|ed|ing)"
    return f"{re.escape(phrase)}(?:s|es|ed|ing)?"

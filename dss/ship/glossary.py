"""Puts the words of other languages into English, by the language packs' glossaries.

The rules for names, titles and remarks are then the same in every language. What is stored stays as typed.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
"""Thai, Japanese, Chinese and Korean, in which words run together."""
_RUN = re.compile(rf"(?P<unspaced>[{_UNSPACED}]+)|[^\W\d_{_UNSPACED}]+")
_ASCII_RUN = re.compile("[A-Za-z]+")
_MOST_WORDS = 50_000
_WITHIN_A_PHRASE = re.compile(r"[\s.'\u2019/-]+")
_WITHOUT_ACCENTS = str.maketrans({"ä": "ae", "æ": "ae", "ö": "oe", "ø": "oe", "ü": "ue", "å": "aa"})
"""As they are typed on an English keyboard."""
_LONGEST_WORD = 60
_LONGEST_ENDING = 2
"""The letters that a plural adds, or that link the parts of a compound."""
_SHORTEST_STEM = 6
_SHORTEST_PART = 3
_SHORTEST_HEAD = 5
"""The last part of a compound must be so long, to count after a first part that is not known."""


class Piece(NamedTuple):
    """A stretch of a text, and what it is in English."""

    start: int
    end: int
    english: str


def is_unspaced(text: str) -> bool:
    """Whether a text starts in a script whose words run together."""
    run = _RUN.match(text)
    return bool(run and run["unspaced"])


def _folded(word: str) -> str:
    return word.casefold().translate(_WITHOUT_ACCENTS)


class Glossary:
    """`entries` has each English phrase with its translations. A word of `kept` is never translated."""

    def __init__(self, entries: Sequence[Mapping[str, Sequence[str]]], kept: Collection[str]) -> None:
        self._kept = set(map(_folded, kept))
        self._english = {
            " ".join(_folded(run[0]) for run in _RUN.finditer(phrase)): english
            for table in entries
            for english, phrases in table.items()
            for phrase in phrases
        }
        self._first_words = {phrase.partition(" ")[0] for phrase in self._english if " " in phrase}
        self._most_words = max((phrase.count(" ") + 1 for phrase in self._english), default=1)
        self._longest = max(map(len, self._english), default=0)
        self._of_word = lru_cache(_MOST_WORDS)(self._parts_of_word)
        self._may_be_known = lru_cache(_MOST_WORDS)(self._starts_anything)

    def pieces(self, text: str) -> Iterator[Piece]:
        """The stretches of a text that the glossaries know, from left to right."""
        if text.isascii() and not any(map(self._may_be_known, _ASCII_RUN.findall(text))):
            return  # as nearly all English does
        runs = list(_RUN.finditer(text))
        reached = 0
        for place, run in enumerate(runs):
            if run.start() < reached:
                continue
            phrase = self._phrase_at(runs[place : place + self._most_words], text)
            if phrase:
                reached = phrase.end
                yield phrase
                continue
            parts = self._parts_of_run(run[0]) if run["unspaced"] else self._of_word(run[0])
            for start, end, english in parts:
                yield Piece(run.start() + start, run.start() + end, english)

    def _starts_anything(self, word: str) -> bool:
        return _folded(word) in self._first_words or bool(self._of_word(word))

    def _phrase_at(self, runs: Sequence[re.Match[str]], text: str) -> Piece | None:
        """The longest known phrase of several words that starts with the first of some runs."""
        if _folded(runs[0][0]) not in self._first_words:
            return None
        for last in reversed(runs[1:]):
            typed = text[runs[0].start() : last.end()]
            english = self._english.get(_folded(_WITHIN_A_PHRASE.sub(" ", typed)))
            if english is not None:
                return Piece(runs[0].start(), last.end(), english)
        return None

    def _parts_of_run(self, run: str) -> list[Piece]:
        """Forward maximum matching, the usual way to divide Chinese by a dictionary."""
        parts = []
        start = 0
        while start < len(run):
            ends = range(min(start + self._longest, len(run)), start, -1)
            end = next((end for end in ends if run[start:end] in self._english), None)
            if end:
                parts.append(Piece(start, end, self._english[run[start:end]]))
            start = end or start + 1
        return parts

    def _with_any_ending(self, word: str, shortest_stem: int) -> str | None:
        stems = (word[: len(word) - letters] for letters in range(1, _LONGEST_ENDING + 1))
        forms = [word, *(stem for stem in stems if len(stem) >= shortest_stem)]
        return next((self._english[form] for form in map(_folded, forms) if form in self._english), None)

    def _parts_of_word(self, word: str) -> list[Piece]:
        """A whole word, or the parts of a compound such as 'Lagerschaden'."""
        if len(word) > _LONGEST_WORD or _folded(word) in self._kept:
            return []
        return self._parts_of_compound(word, _SHORTEST_STEM)

    def _parts_of_compound(self, word: str, shortest_stem: int) -> list[Piece]:
        whole = self._with_any_ending(word, shortest_stem)
        if whole is not None:
            return [Piece(0, len(word), whole)]
        for start in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
            english = self._with_any_ending(word[start:], shortest_stem)
            if english is None:
                continue
            before = self._parts_of_compound(word[:start], _SHORTEST_HEAD - 1)
            if before or len(word) - start >= _SHORTEST_HEAD:
                return [*before, Piece(start, len(word), english)]
        return []

"""All that the language packs say of words: their word lists, and their glossaries."""

import re
from collections.abc import Iterable
from functools import lru_cache
from unicodedata import normalize

from dss.descriptions import WORD_LISTS, LogFormat
from dss.files import words
from dss.ship.glossary import Glossary
from dss.ship.phrases import Phrases

_MOST_TEXTS = 100_000


class Lexicon:
    """`lexicon["fault"]` is one of WORD_LISTS, with the words of every pack."""

    def __init__(self, formats: Iterable[LogFormat]) -> None:
        formats = list(formats)
        self._lists = {
            name: Phrases(word for each in formats for word in each.words.get(name, ()))
            for name in WORD_LISTS
        }
        listed = {word for each in self._lists.values() for phrase in each.plain for word in phrase.split()}
        english = (words(phrase) for each in formats for phrase in each.glossary)
        self._known = listed.union(*map(str.split, english))
        self.any_of = lru_cache(None)(self._any_of)
        self.glossary = Glossary([each.glossary for each in formats], listed)
        self._mark_after_number = re.compile(rf"(\d+) ?({self.any_of('number-mark')}\b|#)(?!\W*\d)")
        # A fleet's lists repeat a few thousand texts, week after week.
        self.english = lru_cache(_MOST_TEXTS)(self._english)
        self.plain = lru_cache(_MOST_TEXTS)(self._plain)

    def __getitem__(self, name: str) -> Phrases:
        return self._lists[name]

    def _any_of(self, *names: str) -> str:
        """A regular expression for any one phrase of these lists, just as it is listed."""
        phrases = {phrase for name in names for phrase in self._lists[name].as_typed if phrase}
        longest_first = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
        return f"(?:{'|'.join(map(re.escape, longest_first)) or '(?!)'})"

    def has(self, text: str, *names: str) -> bool:
        """Whether a text, as typed, has a phrase of any of these lists."""
        plain = self.plain(text)
        return any(self._lists[name].first_in(plain) is not None for name in names)

    def knows(self, word: str) -> bool:
        """Whether a word is in any list, or is the English of any glossary's word."""
        return word in self._known or any(each.first_in(word) == 0 for each in self._lists.values())

    def _english(self, text: str) -> str:
        """The text with the glossaries' words in English. Its other words and its punctuation stay."""
        normal = normalize("NFKC", text)
        parts = []
        reached = 0
        for piece in self.glossary.pieces(normal):
            parts += [normal[reached : piece.start], piece.english]
            reached = piece.end
        if not parts:
            return text
        spaced = " ".join(" ".join([*parts, normal[reached:]]).split())
        return self._mark_after_number.sub(r"\2 \1", spaced.replace(" .", "."))

    def _plain(self, text: str) -> str:
        """The text's words in English, as the word lists take them."""
        return words(self.english(text))

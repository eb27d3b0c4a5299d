"""Reads equipment names, so that 'No.2 Aux Engine', 'Aux engine #2' and '#2 D/G' are one unit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher, get_close_matches
from functools import cache
from typing import TypeVar
from unicodedata import normalize

from dss.descriptions import ComponentType, LogFormat
from dss.files import slug, words
from dss.ship.lexicon import Lexicon
from dss.ship.parts import PartAt, Parts
from dss.ship.remarks import Remarks
from dss.ship.titles import Titles

T = TypeVar("T")

_LETTER = r"[^\W\d_]"
_INITIALS = rf"(?<!{_LETTER}){_LETTER}(?:[./]{_LETTER}(?!{_LETTER}))+"
_TOKEN = re.compile(rf"{_INITIALS}|{_LETTER}+|\d+(?:\.\d+)*|#")
_APOSTROPHE = re.compile(rf"(?<={_LETTER})['\u2019](?={_LETTER}{{2}})")
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_MOST_REWRITES = 3
_LONG_WORD = 6
_SLIP = 0.84
"""Two words this much alike are probably one word, mistyped."""


@dataclass(frozen=True)
class Name:
    """What an equipment name says, however it is spelt."""

    key: str
    """Equal for two names of one unit."""
    type_key: str
    """Equal for units that differ only in number or side."""
    type_name: str
    """The name as typed, less its number and side."""
    words: frozenset[str]
    numbers: tuple[str, ...]
    sides: tuple[str, ...]
    code: str = ""
    """Such as the 651.001 in front of a name."""

    def is_elsewhere_than(self, other: "Name") -> bool:
        """Whether the two have different numbers or sides, and so can never be one unit."""
        pairs = ((self.numbers, other.numbers), (self.sides, other.sides), (self.code, other.code))
        return any(mine and theirs and mine != theirs for mine, theirs in pairs)


@dataclass(frozen=True)
class _Token:
    text: str
    start: int
    end: int
    role: str = "word"
    """Else number (a running number), mark (the 'No.' before one), side, code or filler."""

    @property
    def is_numeric(self) -> bool:
        return self.text[0].isdigit()


def _singular(word: str) -> str:
    if len(word) > 3 and word.endswith("s") and not word.endswith("ss"):
        return word[:-1]
    return word


def _tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    for found in _TOKEN.finditer(text):
        typed = found[0].casefold()
        if (
            found[0] in _ROMAN
            and tokens
            and text[found.start() - 1] in " .#"
            and not text[found.end() :].strip()
        ):
            plain = _ROMAN[found[0]]
        elif typed.isdecimal():
            plain = typed.lstrip("0") or "0"
        elif typed[0].isdigit():
            plain = typed  # a dotted code, in which every zero counts
        else:
            plain = _singular(re.sub(r"[./]", "", typed))
        tokens.append(_Token(plain, found.start(), found.end()))
    return tokens


def _without_stops(name: str) -> str:
    """Its words, with initials such as M/E and H.F.O. kept whole."""
    joined = re.sub(_INITIALS, lambda found: re.sub(r"[./]", "", found[0]), _APOSTROPHE.sub("", name))
    return words(joined)


def _texts(tokens: Iterable[_Token]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens)


def _nearest(word: str, vocabulary: frozenset[str]) -> str:
    """The word that this one is a slip for, or else this one."""
    return next(iter(get_close_matches(word, sorted(vocabulary), 1, _SLIP)), word)


class Naming:
    """The plugins' abbreviations and types, applied to the names in a ship's files."""

    def __init__(self, formats: Iterable[LogFormat], types: Iterable[ComponentType] = ()) -> None:
        formats = list(formats)
        self.lists = Lexicon(formats)
        self._number_marks = self.lists["number-mark"].plain | {"#"}
        directed = rf"\b{self.lists.any_of('to')}\b|{_LETTER}{{2}}/{_LETTER}{{2}}"
        self._directed = re.compile(directed, re.IGNORECASE)
        self.titles = Titles(self.lists)
        self.parts = Parts(self.lists)
        self.remarks = Remarks(self.lists)
        self._spelt_out = {
            _texts(_tokens(spelling)): _texts(_tokens(full))
            for each in formats
            for full, spellings in each.synonyms.items()
            for spelling in spellings
        }
        self._fillers = {_texts(_tokens(phrase)) for phrase in self.lists["filler"].plain}
        self._longest = max(map(len, [*self._spelt_out, *self._fillers]), default=1)
        # A fleet's files repeat a few thousand names and titles.
        self._part_in = cache(self.parts.in_text)
        self._part_of_job = cache(self._find_part_of_job)
        self.spelt_out = cache(self._in_full_words)
        self.is_engine = cache(self._is_engine)
        self.vessel_key = cache(self._vessel_key)
        self.may_be_one = cache(self._may_be_one)
        self._nearest = cache(_nearest)
        self._read: dict[str, Name] = {}
        types = list(types)
        self._types = {slug(kind.name): kind for kind in types}
        self._called = [(name, kind) for kind in types for name in kind.called]
        self._recognised: dict[str, ComponentType | None] = {}

    def is_statutory(self, unit: str) -> bool:
        """Whether rules require a unit of this name."""
        plain = self.lists.plain(unit)
        spelt_out = " ".join(sorted(self.read(unit).words))
        return any(self.lists["statutory"].first_in(text) is not None for text in (plain, spelt_out))

    def _in_full_words(self, name: str) -> str:
        """Its words in their order, with abbreviations in full and without its number or side."""
        tokens = self._with_roles(self.lists.english(name))
        kept = _texts(each for each in tokens if each.role == "word")
        return " ".join(self._in_full(kept))

    def without_counter_words(self, name: str) -> str:
        """'Blower' for 'Blower run hours'."""
        tokens = self._with_roles(name)
        start = len(tokens)
        while start and tokens[start - 1].role == "filler":
            start -= 1
        is_counter = start < len(tokens)
        shorter = name[: tokens[start].start].rstrip(" -:,(") if is_counter else name
        return shorter if shorter and self.read(shorter).key == self.read(name).key else name

    def _is_engine(self, unit: str) -> bool:
        """Whether the name is that of a diesel engine, and not of something that serves one."""
        kind = self.component_type(unit)
        return kind is not None and self.lists["engine"].holds(words(kind.called[0]))

    def part_in(self, text: str, unit: str) -> PartAt | None:
        """The part of a unit that a title or a part's cell names, with its position."""
        return self._part_in(text, self.is_engine(unit))

    def part_of_job(self, part: str, title: str, unit: str) -> PartAt | None:
        """The one that its part's cell names, or else its title."""
        return self._part_of_job(part, title, self.is_engine(unit))

    def _find_part_of_job(self, part: str, title: str, of_engine: bool) -> PartAt | None:
        numbered = self.parts.numbered(part) if part and of_engine else None
        return self._part_in(part, of_engine) or numbered or self._part_in(title, of_engine)

    def is_whole(self, part: str) -> bool:
        """Whether a job's part is the unit itself: empty, or only 'Complete unit' or the like."""
        return not self.lists["whole"].removed_from(self.lists.plain(part))

    def _vessel_key(self, vessel: str) -> str:
        """Equal for 'M/V Tern' and 'TERN'."""
        name = words(vessel)
        for prefix in self.lists["vessel-prefix"].plain:
            if name.startswith(f"{prefix} "):
                return slug(name.removeprefix(prefix))
        return slug(name) or vessel

    def read(self, name: str) -> Name:
        """Takes a unit's name apart."""
        if name not in self._read:
            typed = normalize("NFKC", name)
            english = self.lists.english(typed)
            read = self._name(_APOSTROPHE.sub("", english))
            self._read[name] = (
                read if english == typed else replace(read, type_name=self._type_as_typed(typed))
            )
        return self._read[name]

    def _type_as_typed(self, name: str) -> str:
        """A name in another language less its number and side, and still in that language."""
        letters = list(name)
        for piece in self.lists.glossary.pieces(name):
            if piece.english in self._number_marks or self.lists["side"].holds(piece.english):
                letters[piece.start : piece.end] = " " * (piece.end - piece.start)
        rest = re.sub(r"(?<=\d)#", " ", "".join(letters)).strip(" .")
        return self._name(rest or name).type_name

    def component_type(self, name: str) -> ComponentType | None:
        """The plugins' type that ships call by this name."""
        if name not in self._recognised:
            self._recognised[name] = self.best_match(name, self._called)
        return self._recognised[name]

    def type_named(self, name: str) -> ComponentType | None:
        """The plugins' type that has this very name."""
        return self._types.get(slug(name))

    def best_match(self, name: str, called: Sequence[tuple[str, T]]) -> T | None:
        """What goes by this name, among pairs of a usual name and a thing. The fullest name counts."""
        passed_over = self.lists["neutral"].plain | self.lists["duty"].plain
        known = [(self.read(usual).words, thing) for usual, thing in called]
        vocabulary = frozenset(passed_over).union(*(usual for usual, _ in known))
        for spelling in self._without_maker(name):
            given = self._corrected(self.read(spelling).words, vocabulary)
            best = None
            most_words = 1
            for usual, thing in known:
                fits = usual <= given and given - usual <= passed_over
                # Of equals the last counts, so that a user's plugin comes before ours.
                if fits and len(usual) >= most_words:
                    best = thing
                    most_words = len(usual)
            if best is not None:
                return best
        return None

    def says_it_is_another(self, name: str) -> bool:
        """Whether a name has a word such as 'deck' or 'emergency', which sets it apart from its type."""
        apart = self.lists["distinguishing"].plain - self.lists["duty"].plain
        return bool(self.read(name).words & apart)

    def position_of(self, name: str) -> str:
        """Its number and side, such as '2 port'. The figures in a maker's model do not count."""
        read = self.read(name)
        marked = [
            token.text for token in self._with_roles(self.lists.english(name)) if token.role == "number"
        ]
        return " ".join([*marked[:1], *read.sides])

    def _without_maker(self, name: str) -> list[str]:
        """The name, then the name without its maker, and then without the model that follows the maker."""
        makers = self.lists["maker"]
        plain = _without_stops(self.lists.english(name))
        place = makers.first_in(plain)
        if place is None:
            return [name]
        if self._tell_apart(self.read(plain[place:]).words):
            return [name, makers.removed_from(plain)]
        return [name, makers.removed_from(plain), plain[:place]]

    def _corrected(self, given: frozenset[str], vocabulary: frozenset[str]) -> frozenset[str]:
        """With typing slips put right. Short words are left, since one letter makes them another word."""
        corrected = set()
        for word in given:
            is_doubtful = len(word) >= _LONG_WORD and word not in vocabulary
            corrected.add(self._nearest(word, vocabulary) if is_doubtful else word)
        return frozenset(corrected)

    def _may_be_one(self, first: str, second: str) -> bool:
        """Whether two names that do not match are near enough to ask about."""
        one = self.read(first)
        other = self.read(second)
        if one.is_elsewhere_than(other) or not one.words or not other.words:
            return False
        only_one = one.words - other.words
        only_other = other.words - one.words
        if not only_one and not only_other:
            return not self._directed.search(first)
        if one.numbers != other.numbers or one.sides != other.sides:
            return False
        kind = self.component_type(first)
        if kind and kind is self.component_type(second):
            return True
        if len(only_one) == len(only_other) == 1:
            return SequenceMatcher(None, min(only_one), min(only_other)).ratio() >= _SLIP
        if only_one and only_other:
            return False
        extra = only_one | only_other
        return len(extra) <= 2 and not self._tell_apart(extra)

    def is_short_for(self, short: str, full: str) -> bool:
        """Whether one name only leaves out some words of the other, as a counter sheet's does."""
        one = self.read(short)
        other = self.read(full)
        own = one.words - self.lists["neutral"].plain
        is_within = bool(own) and own <= other.words
        return (
            is_within and not one.is_elsewhere_than(other) and not self._tell_apart(other.words - one.words)
        )

    def words_in_common(self, short: str, full: str) -> int:
        """How many telling words of one name, whole or cut short, begin a word of the other."""
        one = self.read(short)
        other = self.read(full)
        if one.is_elsewhere_than(other):
            return 0
        telling = one.words - self.lists["neutral"].plain - self.lists["machine"].plain
        return sum(any(theirs.startswith(word) for theirs in other.words) for word in telling or one.words)

    def _tell_apart(self, extra: frozenset[str]) -> bool:
        return bool(extra & (self.lists["distinguishing"].plain | self.lists["machine"].plain))

    def _name(self, text: str) -> Name:
        tokens = self._with_roles(text)
        kept = [token for token in tokens if token.role == "word"]
        if all(token.is_numeric for token in kept):  # a code, or nothing but a number or a side
            whole = text.casefold()
            numbers = _texts(token for token in tokens if token.is_numeric)
            return Name(whole, whole, text, frozenset(), numbers, ())
        placed = [token for token in tokens if token.role in ("word", "number")]
        numbers = _texts(token for token in placed if token.is_numeric)
        sides = _texts(token for token in tokens if token.role == "side")
        code = "".join(token.text for token in tokens if token.role == "code")
        type_words = self._in_full(_texts(kept))
        # With two numbers or a direction, only the order of the words says what belongs to what.
        if len(numbers) > 1 or self._directed.search(text):
            type_key = list(type_words)
            key = [*self._in_full(_texts(placed)), *sides]
        else:
            machines = [word for word in type_words if word in self.lists["machine"].plain]
            type_key = [*sorted(type_words), *machines[1:]]
            running = _texts(token for token in placed if token.role == "number")
            key = [*sorted([*type_words, *running]), *machines[1:], *sides]
        return Name(
            key=" ".join([*key, code]).strip(),
            type_key=" ".join(type_key),
            type_name=_without_position(text, tokens),
            words=frozenset(type_words),
            numbers=numbers,
            sides=sides,
            code=code,
        )

    def _in_full(self, texts: tuple[str, ...]) -> tuple[str, ...]:
        """One rewrite may make way for another: 'Emcy D/G' is first an emergency auxiliary engine."""
        for _ in range(_MOST_REWRITES):
            rewritten: list[str] = []
            place = 0
            while place < len(texts):
                phrase = self._phrase_at(texts, place, self._spelt_out) or texts[place : place + 1]
                rewritten += self._spelt_out.get(phrase, phrase)
                place += len(phrase)
            texts = tuple(rewritten)
        return texts

    def _phrase_at(
        self, texts: tuple[str, ...], place: int, known: Iterable[tuple[str, ...]]
    ) -> tuple[str, ...]:
        """The longest known phrase that starts here."""
        for length in range(self._longest, 0, -1):
            if texts[place : place + length] in known:
                return texts[place : place + length]
        return ()

    def _with_roles(self, text: str) -> list[_Token]:
        tokens = _tokens(text)
        texts = _texts(tokens)
        for place in range(len(tokens)):
            filler = self._phrase_at(texts, place, self._fillers)
            side = self._phrase_at(texts, place, self._spelt_out) or texts[place : place + 1]
            side_name = " ".join(self._spelt_out.get(side, side))
            if filler:
                _set_role(tokens, place, len(filler), "filler")
            elif side_name in self.lists["side"].plain and tokens[place].role == "word":
                _set_role(tokens, place, len(side), "filler")
                tokens[place] = replace(tokens[place], text=side_name, role="side")
        self._mark_side_letter(tokens)
        if len(tokens) > 1 and re.fullmatch(r"\d{3,}(\.\d+)+", tokens[0].text):
            _set_role(tokens, 0, 1, "code")
        for place, token in enumerate(tokens):
            if not token.text.isdecimal():
                continue
            if place and tokens[place - 1].text in self._number_marks:
                _set_role(tokens, place - 1, 1, "mark")
                _set_role(tokens, place, 1, "number")
            elif self._is_running_number(text, tokens, place):
                _set_role(tokens, place, 1, "number")
        return tokens

    def _mark_side_letter(self, tokens: list[_Token]) -> None:
        """The P of 'Steering gear pump P', or the B of 'Pump B'."""
        places = [place for place, token in enumerate(tokens) if token.role == "word"]
        sides = {entry.split()[0]: entry.split()[-1] for entry in self.lists["side-letter"].plain if entry}
        if len(places) > 1 and tokens[places[-1]].text in sides:
            last = tokens[places[-1]]
            tokens[places[-1]] = replace(last, text=sides[last.text], role="side")

    def _is_running_number(self, text: str, tokens: Sequence[_Token], place: int) -> bool:
        """The 2 of 'Pump 2' and 'DG2', but not of 'CO2 system', 'P2' or 'Crane 2 t'."""
        token = tokens[place]
        after = [each for each in tokens[place + 1 :] if each.role == "word"]
        if place and tokens[place - 1].end == token.start:
            before = tokens[place - 1].text
            return len(before) > 3 or (before,) in self._spelt_out
        if not after:
            return place > 0
        stands_alone = text[token.end : token.end + 1].isspace()
        return stands_alone and len(token.text) <= 2 and after[0].text not in self.lists["measure"].plain


def _set_role(tokens: list[_Token], place: int, length: int, role: str) -> None:
    tokens[place : place + length] = [replace(token, role=role) for token in tokens[place : place + length]]


def _without_position(text: str, tokens: Sequence[_Token]) -> str:
    letters = list(text)
    last_word = max(token.end for token in tokens if token.role == "word")
    for place, token in enumerate(tokens):
        follows_side = place > 0 and tokens[place - 1].role == "side"
        is_inner_filler = token.role == "filler" and token.end < last_word and not follows_side
        if token.role == "word" or is_inner_filler:
            continue
        end = tokens[place + 1].start if token.role == "mark" else token.end
        letters[token.start : end] = " " * (end - token.start)
    cleaned = re.sub(r"[(\[][\s.,/-]*[)\]]", " ", "".join(letters))
    return " ".join(cleaned.split()).strip(" -_,.:/")

"""Recognises headers and job classes, from the dss_log_formats plugins."""

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache

from dss.descriptions import BREAKDOWN, COLUMNS, EVENTS, MINOR, LogFormat
from dss.errors import InputError
from dss.files import words
from dss.reading.cells import Tidier
from dss.reading.intervals import IntervalReader
from dss.ship.lexicon import Lexicon

_BRACKETED = re.compile(r"[(\[\uff08][^)\]\uff09]*[)\]\uff09]")
# A job that is both is the first: a part replaced after a breakdown has still failed.
_OUTRANKS = {
    "failure": {"overhaul", "service"},
    "defect": {"inspection", "service"},
    "overhaul": {"service"},
    "inspection": {"service"},
}
_HOURS_IN = {"minute": 1 / 60, "day": 24.0}
_ROUTE_FIELDS = ("to", "miles", "vessel", "knots", "port_hours", "workshop", "arrival", "departure")
_MOST_HEADERS = 50_000
_LONGEST_SIGNATURE = 40
_LONGEST_HEADER = 80
_LONGEST_AMOUNT = 30
_LOOSE = 1000


@dataclass(frozen=True)
class Match:
    """The field that a header names."""

    field: str
    rank: int
    """How far down the field's list the header stands. Loose matches come after all the list."""

    @property
    def is_exact(self) -> bool:
        """Whether the header is a known one, and does not merely resemble one."""
        return self.rank < _LOOSE


@lru_cache(_MOST_HEADERS)
def header_words(header: str) -> str:
    """A header less its bracketed hints, with camelCase split."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETED.sub(" ", header)))


def _compact(text: str) -> str:
    return text.replace(" ", "")


def _headers_by_field(formats: Sequence[LogFormat]) -> dict[str, list[str]]:
    """A language pack's header gives way to a later format that has it too, such as the user's own."""
    columns = {field: [field] for field in COLUMNS}
    for place, each in enumerate(formats):
        later = formats[place + 1 :] if each.glossary else []
        taken = {words(header) for other in later for named in other.columns.values() for header in named}
        for field, headers in each.columns.items():
            columns[field] += [header for header in headers if words(header) not in taken]
    return columns


class Vocabulary:
    """The headers and words by which a table's columns and jobs are known."""

    def __init__(self, formats: Iterable[LogFormat], lists: Lexicon | None = None) -> None:
        """`lists` is the lexicon of those formats, if there is one already."""
        formats = list(formats)
        self.lists = lists or Lexicon(formats)
        self.tidy = Tidier(self.lists)
        self.intervals = IntervalReader(self.lists)
        any_of = self.lists.any_of
        self._hours = re.compile(rf"\b(?:{any_of('running')} ?)?{any_of('hour')}\b")
        self._unit_at_end = re.compile(rf" (?:{any_of('of')} )?{any_of('column-unit')}$")
        total = rf"{any_of('total')}\b\W*(\d+\W*)?{any_of('totalled')}?\W*$"
        self.total_row = re.compile(total, re.IGNORECASE)
        self.page_number = re.compile(rf"{any_of('page')} \d+( ?({any_of('of')}|/) ?\d+)?", re.IGNORECASE)
        money = rf"{any_of('money')}\.?"
        self._beside_number = re.compile(rf"^{money}|(?:{money}|{any_of('hour')}\.?)$", re.IGNORECASE)
        self._events = {event: event for event in EVENTS}
        for each in formats:
            self._events |= {words(word): event for event, listed in each.events.items() for word in listed}
        self.event_of = lru_cache(_MOST_HEADERS)(self._event_of)
        self.is_signature = lru_cache(_MOST_HEADERS)(self._is_signature)
        self._know(_headers_by_field(formats))

    def _know(self, columns: Mapping[str, Sequence[str]]) -> None:
        self.columns = columns
        self._exact: dict[str, Match] = {}
        for field, headers in columns.items():
            for place, header in enumerate(headers):
                self._exact.setdefault(_compact(words(header)), Match(field, place))
        self._by_outline: dict[tuple[str, int], list[str]] = {}
        """A first letter and a length -> the known headers that have them."""
        for known in self._exact:
            self._by_outline.setdefault((known[:1], len(known)), []).append(known)
        self._inside = [
            (f" {words(header)} ", field)
            for field, headers in columns.items()
            for header in headers
            if header.endswith("*")
        ]
        self.field_of = lru_cache(_MOST_HEADERS)(self._field_of)
        self._field_in = lru_cache(_MOST_HEADERS)(self._field_in_any_cell)
        self._by_field = lru_cache(_MOST_HEADERS)(self._sorted_by_field)

    def with_columns(self, columns: Mapping[str, Sequence[str]]) -> "Vocabulary":
        """The same words, for a table with other fields."""
        other = copy(self)
        other._know(columns)
        return other

    @cached_property
    def of_routes(self) -> "Vocabulary":
        """The vocabulary of schedules."""
        listed = {field: self.lists[f"route-{field.replace('_', '-')}"].listed for field in _ROUTE_FIELDS}
        return self.with_columns(listed)

    @cached_property
    def of_any_sheet(self) -> "Vocabulary":
        """The vocabulary by which a sheet's header row is found, before its kind is known."""
        return self.with_columns({**self.of_routes.columns, **self.columns})

    def header_is(self, header: str, word_list: str) -> bool:
        """Whether a header is no more than a phrase of a word list."""
        return self.lists[word_list].holds(self.lists.plain(header_words(header)))

    def header_has(self, header: str, word_list: str) -> bool:
        """Whether one of a header's words is in a word list."""
        return not self.lists[word_list].plain.isdisjoint(self.lists.plain(header_words(header)).split())

    def says_closed(self, header: str) -> bool:
        """Whether a date's header is of when the work was done."""
        return any(start in self.lists.plain(header) for start in self.lists["closing"].plain)

    def hours_in_unit(self, header: str) -> float:
        """How many hours one of this column's units is, if its header states another unit."""
        plain = self.lists.plain
        unit = plain(" ".join(_BRACKETED.findall(header))) or plain(header_words(header)).rpartition(" ")[2]
        other = [word for word in plain(header).split() if self.lists["other-measure"].holds(word)]
        if other:
            raise InputError(
                f"the column '{header}' does not look like plain running hours ('{other[0]}'). "
                "Convert it and rename it, or read the file without it (--map hours=)."
            )
        if re.fullmatch(rf"x? ?1000 ?{self.lists.any_of('hour')}?|kh", unit):
            return 1000.0
        return next((hours for name, hours in _HOURS_IN.items() if self.lists[name].holds(unit)), 1.0)

    def bare_number(self, cell: str) -> str:
        """A cell without the word for hours or for money that stands beside its figure."""
        has_words = cell[:1].isalpha() or not cell[-1:].isdigit()
        is_short = len(cell) < _LONGEST_AMOUNT
        return self._beside_number.sub("", self.lists.english(cell)) if has_words and is_short else cell

    def _is_signature(self, cell: str) -> bool:
        """Whether a cell is such as 'Checked by'."""
        is_short_text = len(cell) < _LONGEST_SIGNATURE and not cell[:1].isdigit()
        return is_short_text and self.lists["signature"].first_in(self.lists.plain(cell)) == 0

    def is_negated(self, text: str) -> bool:
        """Whether a job class has a word such as 'no' or 'not'."""
        return not self.lists["negated-class"].plain.isdisjoint(self.lists.plain(text).split())

    def _field_of(self, header: str) -> Match | None:
        """The field that a header names, as it is typed or else in English."""
        as_typed = self._match(header)
        english = self.lists.english(header)
        if english == header or (as_typed and as_typed.is_exact):
            return as_typed
        return self._match(english) or as_typed

    def _match(self, header: str) -> Match | None:
        name = header_words(header)
        hint = self.lists.plain(" ".join(_BRACKETED.findall(header)))
        with_hours = self._hours.sub("hours", name)
        # 'Last done (run hours)' is not 'Last done'.
        hinted = (
            f"{name} hours" if self._hours.search(hint) and not self.header_has(hint, "date-header") else ""
        )
        for form in (hinted, name, with_hours, self._unit_at_end.sub("", name)):
            if _compact(form) in self._exact:
                return self._exact[_compact(form)]
        full = self._hours.sub("hours", hinted or name)
        return self._misspelt(_compact(full)) or self._inside_of(full) or self._inside_of(name)

    def _inside_of(self, name: str) -> Match | None:
        """The first and then longest known phrase in a longer header. A bare 'date' says least."""
        found = [
            (field == "date", f" {name} ".index(phrase), -len(phrase), field)
            for phrase, field in self._inside
            if phrase in f" {name} "
        ]
        return Match(min(found)[-1], _LOOSE) if found else None

    def _misspelt(self, misspelt: str) -> Match | None:
        if not 7 <= len(misspelt) <= 30:
            return None
        lengths = range(len(misspelt) - 1, len(misspelt) + 2)
        alike = [known for length in lengths for known in self._by_outline.get((misspelt[0], length), ())]
        near = get_close_matches(misspelt, alike, n=1, cutoff=0.87)
        return Match(self._exact[near[0]].field, _LOOSE) if near else None

    def candidates(self, headers: Sequence[str]) -> Mapping[str, list[str]]:
        """Field -> the headers that may hold it, the best-known first."""
        return self._by_field(tuple(headers))

    def _sorted_by_field(self, headers: tuple[str, ...]) -> dict[str, list[str]]:
        matched = [(match, header) for header in headers if (match := self.field_of(header))]
        found: dict[str, list[str]] = {}
        for match, header in sorted(matched, key=lambda pair: pair[0].rank):
            found.setdefault(match.field, []).append(header)
        return found

    def score(self, row: Sequence[str]) -> int:
        """How many fields a row names."""
        return len(set(map(self._field_in, row[:500])) - {None})

    def _field_in_any_cell(self, cell: str) -> str | None:
        is_text = cell[:1].isalpha() or not cell[-1:].isdigit()
        match = self.field_of(cell) if is_text and 0 < len(cell) < _LONGEST_HEADER else None
        return match.field if match else None

    def is_event_word(self, cell: str) -> bool:
        """Whether the cell is exactly one of the words for an event."""
        return words(cell) in self._events or self.lists.plain(cell) in self._events

    def _event_of(self, cell: str) -> str | None:
        """What a job class means, by itself."""
        text = words(cell) if words(cell) in self._events else self.lists.plain(cell)
        if text in self._events:
            return self._events[text]
        within = {word: event for word, event in self._events.items() if f" {word} " in f" {text} "}
        if self.is_negated(text):  # 'not planned' is a class, and 'no breakdown' is none
            within = {word: event for word, event in within.items() if self.is_negated(word)}
        found = set(within.values())
        found -= {lesser for event in found for lesser in _OUTRANKS.get(event, ())}
        return found.pop() if len(found) == 1 else None

    def severity_of(self, cell: str) -> str:
        """What a cell of a severity column means, or an empty text if it does not tell."""
        text = self.lists.plain(cell)
        if self.lists["not-severe"].first_in(text) is not None:  # first, for 'non-critical'
            return MINOR
        return BREAKDOWN if self.lists["severe"].first_in(text) is not None else ""

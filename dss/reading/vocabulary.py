"""Recognises headers and job classes, from the dss_log_formats plugins."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from dss.descriptions import BREAKDOWN, COLUMNS, EVENTS, MINOR, LogFormat
from dss.errors import InputError
from dss.files import words
from dss.ship.phrases import word_lists

_BRACKETED = re.compile(r"[(\[][^)\]]*[)\]]")
_HOURS = re.compile(r"\b(?:(?:running|run|r) ?)?(?:hours?|hrs?|h)\b")
_UNIT_AT_END = re.compile(r" (in )?(h|hrs|hours|min|minutes|days|usd|eur|nm|kn)$")
_NEGATIONS = {"no", "not", "non", "without", "nil", "cancelled", "postponed", "due", "overdue"}
# A job that is both is the first: a part replaced after a breakdown has still failed.
_OUTRANKS = {
    "failure": {"overhaul", "service"},
    "defect": {"inspection", "service"},
    "overhaul": {"service"},
    "inspection": {"service"},
}
_HOURS_IN = {"min": 1 / 60, "mins": 1 / 60, "minutes": 1 / 60, "d": 24.0, "day": 24.0, "days": 24.0}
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


def header_words(header: str) -> str:
    """A header less its bracketed hints, with camelCase split."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETED.sub(" ", header)))


def hours_in_unit(header: str) -> float:
    """How many hours one of this column's units is, if its header states another unit."""
    unit = words(" ".join(_BRACKETED.findall(header))) or header_words(header).rpartition(" ")[2]
    other = re.search(r"\b(since|weeks?|months?|years?|yrs|cycles|starts|km|miles)\b", words(header))
    if other:
        raise InputError(
            f"the column '{header}' does not look like plain running hours ('{other[0]}'). "
            "Convert it and rename it, or read the file without it (--map hours=)."
        )
    return 1000.0 if re.fullmatch(r"x? ?1000 ?(h|hrs|hours)?|kh", unit) else _HOURS_IN.get(unit, 1.0)


def is_negated(text: str) -> bool:
    """Whether it has a word such as 'no' or 'not'."""
    return bool(_NEGATIONS & set(words(text).split()))


def _compact(text: str) -> str:
    return text.replace(" ", "")


class Vocabulary:
    """The headers and words by which a table's columns and jobs are known."""

    def __init__(self, columns: Mapping[str, Sequence[str]], formats: Iterable[LogFormat] = ()) -> None:
        formats = list(formats)
        self.columns = columns
        self.lists = word_lists(formats)
        self._exact: dict[str, Match] = {}
        for field, headers in columns.items():
            for place, header in enumerate(headers):
                self._exact.setdefault(_compact(words(header)), Match(field, place))
        self._inside = [
            (f" {words(header)} ", field)
            for field, headers in columns.items()
            for header in headers
            if header.endswith("*")
        ]
        self._matches: dict[str, Match | None] = {}
        self._events = {event: event for event in EVENTS}
        for each in formats:
            self._events |= {words(word): event for event, listed in each.events.items() for word in listed}

    @classmethod
    def of(cls, formats: Iterable[LogFormat]) -> "Vocabulary":
        """The vocabulary of all the plugins' log formats."""
        formats = list(formats)
        columns = {field: [field] for field in COLUMNS}
        for each in formats:
            for field, headers in each.columns.items():
                columns[field] += headers
        return cls(columns, formats)

    def field_of(self, header: str) -> Match | None:
        """The field that a header names, if any."""
        if header not in self._matches:
            self._matches[header] = self._match(header)
        return self._matches[header]

    def _match(self, header: str) -> Match | None:
        name = header_words(header)
        hint = words(" ".join(_BRACKETED.findall(header)))
        with_hours = _HOURS.sub("hours", name)
        # 'Last done (run hours)' is not 'Last done'.
        hinted = f"{name} hours" if _HOURS.search(hint) and "date" not in hint else ""
        for form in (hinted, name, with_hours, _UNIT_AT_END.sub("", name)):
            if _compact(form) in self._exact:
                return self._exact[_compact(form)]
        full = _HOURS.sub("hours", hinted or name)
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
        alike = [
            known for known in self._exact if known[0] == misspelt[0] and abs(len(known) - len(misspelt)) < 2
        ]
        near = get_close_matches(misspelt, alike, n=1, cutoff=0.87)
        return Match(self._exact[near[0]].field, _LOOSE) if near else None

    def candidates(self, headers: Sequence[str]) -> dict[str, list[str]]:
        """Field -> the headers that may hold it, the best-known first."""
        matched = [(match, header) for header in headers if (match := self.field_of(header))]
        found: dict[str, list[str]] = {}
        for match, header in sorted(matched, key=lambda pair: pair[0].rank):
            found.setdefault(match.field, []).append(header)
        return found

    def score(self, row: Sequence[str]) -> int:
        """How many fields a row names."""
        texts = [cell for cell in row[:500] if cell[:1].isalpha() or not cell[-1:].isdigit()]
        return len(self.candidates([cell for cell in texts if 0 < len(cell) < 80]))

    def is_event_word(self, cell: str) -> bool:
        """Whether the cell is exactly one of the words for an event."""
        return words(cell) in self._events

    def event_of(self, cell: str) -> str | None:
        """What a job class means, by itself."""
        text = words(cell)
        if text in self._events:
            return self._events[text]
        if is_negated(text):
            return None
        found = {event for word, event in self._events.items() if f" {word} " in f" {text} "}
        found -= {lesser for event in found for lesser in _OUTRANKS.get(event, ())}
        return found.pop() if len(found) == 1 else None

    def severity_of(self, cell: str) -> str:
        """What a cell of a severity column means, or an empty text if it does not tell."""
        text = words(cell)
        if self.lists["not-severe"].first_in(text) is not None:  # first, for 'non-critical'
            return MINOR
        return BREAKDOWN if self.lists["severe"].first_in(text) is not None else ""

"""Recognises headers and event words, from the dss_log_formats plugins."""

import re
from collections.abc import Iterable, Mapping, Sequence
from unicodedata import normalize

from dss.descriptions import EVENTS, FIELDS, LogFormat
from dss.errors import InputError

_BRACKETED = re.compile(r"[(\[][^)\]]*[)\]]")
_NEGATIONS = {"no", "not", "non", "without", "nil", "cancelled", "postponed", "due", "overdue"}
# A job that is both is the first: a part replaced after a breakdown has still failed.
_OUTRANKS = {"failure": {"overhaul"}, "defect": {"inspection"}}
_HOURS_IN = {"min": 1 / 60, "mins": 1 / 60, "minutes": 1 / 60, "d": 24.0, "day": 24.0, "days": 24.0}


def words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", normalize("NFKC", text).casefold()))


def header_words(header: str) -> str:
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETED.sub(" ", header)))


def hours_in_unit(header: str) -> float:
    """How many hours one of this column's units is, if its header states another unit."""
    unit = words(" ".join(_BRACKETED.findall(header))) or header_words(header).rpartition(" ")[2]
    if other := re.search(r"\b(since|weeks?|months?|years?|yrs|cycles|starts|km|miles)\b", words(header)):
        raise InputError(
            f"the column '{header}' does not look like plain running hours ('{other[0]}'). Convert it and "
            "rename it, or read the file without it (--map hours=)."
        )
    return 1000.0 if re.fullmatch(r"x? ?1000 ?(h|hrs|hours)?|kh", unit) else _HOURS_IN.get(unit, 1.0)


class Vocabulary:
    def __init__(self, columns: Mapping[str, Sequence[str]], events: Mapping[str, Sequence[str]]) -> None:
        self.columns = columns
        self._exact: dict[str, tuple[str, int]] = {}
        for field, headers in columns.items():
            for place, header in enumerate(headers):
                self._exact.setdefault(words(header).replace(" ", ""), (field, place))
        self._inside = [
            (f" {words(h)} ", field) for field, hs in columns.items() for h in hs if h.endswith("*")
        ]
        self._events = {words(word): event for event, listed in events.items() for word in listed}

    @classmethod
    def of(cls, formats: Iterable[LogFormat]) -> "Vocabulary":
        columns, events = {field: [field] for field in FIELDS}, {event: [event] for event in EVENTS}
        for each in formats:
            for known, added in ((columns, each.columns), (events, each.events)):
                for key, listed in added.items():
                    known[key] += listed
        return cls(columns, events)

    def field_of(self, header: str) -> tuple[str, int] | None:
        """The field that a header names, and how far down that field's list it stands."""
        name = header_words(header)
        unitless = re.sub(r" (in )?(h|hrs|hours|min|minutes|days|usd|eur|nm|kn)$", "", name)
        for form in (name, unitless):
            if found := self._exact.get(form.replace(" ", "")):
                return found
        return next(((field, 1000) for phrase, field in self._inside if phrase in f" {name} "), None)

    def score(self, row: Sequence[str]) -> int:
        return len({found[0] for cell in row[:500] if len(cell) < 80 and (found := self.field_of(cell))})

    def is_event_word(self, cell: str) -> bool:
        return words(cell) in self._events

    def event_of(self, cell: str) -> str | None:
        text = words(cell)
        if text in self._events:
            return self._events[text]
        if _NEGATIONS & set(text.split()):
            return None
        found = {event for word, event in self._events.items() if f" {word} " in f" {text} "}
        found -= {lesser for event in found for lesser in _OUTRANKS.get(event, ())}
        return found.pop() if len(found) == 1 else None

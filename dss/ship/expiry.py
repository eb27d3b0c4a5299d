"""Finds the expiry date in a remark, such as 'Hydrostatic release exp. Mar 2027'."""

import calendar
import datetime as dt
import re

from dss.files import words
from dss.ship.phrases import Phrases
from dss.time_names import english_month

_A_FEW_WORDS = r"(?:[^\W\d]+ ){0,4}?"
_YEAR = r"(?P<year>20\d\d)\b"
_DATES = [
    re.compile(_A_FEW_WORDS + pattern)
    for pattern in (
        rf"(?:\d\d? ?)?(?P<name>[a-z]+) ?(?:\d\d? )?{_YEAR}",
        rf"{_YEAR} (?P<month>\d\d?)\b",
        rf"(?:(?P<day_or_month>\d\d?) )?(?P<month>\d\d?) {_YEAR}",
    )
]


def _month_end(found: dict[str, str | None]) -> dt.date | None:
    """The last day of a date's month. Of 03/04/2027 the later reading counts, so none is raised early."""
    name = found.get("name")
    numbers = [int(text) for text in (found.get("month"), found.get("day_or_month")) if text]
    numbers += [english_month(name) or 0] if name else []
    months = [number for number in numbers if 1 <= number <= 12]
    if not months:
        return None
    year = int(found["year"] or 0)
    return dt.date(year, max(months), calendar.monthrange(year, max(months))[1])


def expiry_in(remark: str, expiry_words: Phrases) -> dt.date | None:
    """The end of the first month in which something expires, if the remark names one."""
    text = words(remark)
    ends = []
    for _, after in expiry_words.spans_in(text):
        for pattern in _DATES:
            found = pattern.match(text[after:].lstrip())
            ends.append(_month_end(found.groupdict()) if found else None)
    return min(filter(None, ends), default=None)

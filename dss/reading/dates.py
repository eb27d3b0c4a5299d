"""Dates as people write them. The order of day and month is settled once for a whole column."""

import datetime as dt
import re
from collections.abc import Collection
from functools import lru_cache

from dss.errors import InputError
from dss.reading.options import DAY_FIRST, MONTH_FIRST, ORDERS, YEAR_FIRST, Question
from dss.time_names import month_named

_TIME = re.compile(
    r"(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)? ?(?:Z|UTC|GMT|LT|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)")
_SHORT_ISO = re.compile(r"\d\d-\d\d-\d\d(?!\d)")
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[^\W\d]{3,})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile(rf"(?:[^\W\d]+,? )?{_DAY}[-/. ]*{_MONTH}[-/., ]*{_YEAR}"),
    re.compile(rf"(?:[^\W\d]+,? )?{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}"),
    re.compile(rf"(?P<year>\d{{4}})[-/. ]{_MONTH}[-/. ]{_DAY}"),
]
_SIGN = r" ?[^\W\da-zA-Z] ?"
_EAST_ASIAN = re.compile(rf"(\d{{4}}){_SIGN}(\d{{1,2}}){_SIGN}(\d{{1,2}}){_SIGN}")
"""Each figure is followed by its own sign, for the year, the month and the day."""
_MOST_DATES = 50_000
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")


def hinted_order(header: str) -> str | None:
    """The order that a header such as 'Last done (dd-mm-yy)' states."""
    hint = re.search(r"\b(dd?\W+mm|mm?\W+dd|yy\W+mm)", header.lower())
    return {"d": DAY_FIRST, "m": MONTH_FIRST, "y": YEAR_FIRST}[hint[0][0]] if hint else None


def date_order(header: str, cells: Collection[str]) -> str | None:
    """The order of day and month that a column shows, or None where it makes no difference."""
    numeric = [cell for cell in cells if _YEAR_LAST.match(cell)]
    if numeric and all(_SHORT_ISO.match(cell) and read_date(cell, YEAR_FIRST) for cell in numeric):
        cure = "Say what comes first (--day-first, --month-first or --year-first)."
        raise Question(
            "date_order",
            f"in the column '{header}', {min(numeric)} could start with its year. {cure}",
            ORDERS,
        )
    demands: dict[str, str] = {}
    doubtful = None
    for cell in cells:
        parts = _YEAR_LAST.match(cell)
        if parts:
            first = int(parts[1])
            second = int(parts[2])
            if 12 < first <= 31 and second <= 12:
                demands.setdefault(DAY_FIRST, cell)
            elif 12 < second <= 31 and first <= 12:
                demands.setdefault(MONTH_FIRST, cell)
            elif first != second and 0 < min(first, second) <= max(first, second) <= 12:
                doubtful = min(doubtful or cell, cell)
    if len(demands) == 1:
        return next(iter(demands))
    if not demands and not doubtful:
        return None
    cause = f"day and month cannot be told apart ({doubtful})"
    if demands:
        cause = f"{demands[DAY_FIRST]} has the day first but {demands[MONTH_FIRST]} has the month first"
    raise Question(
        "date_order",
        f"in the column '{header}', {cause}. Say which comes first (--day-first or --month-first).",
        [DAY_FIRST, MONTH_FIRST],
    )


def check_half_converted(header: str, cells: Collection[str]) -> None:
    """Refuses a foreign column that Excel has opened: it swaps the dates that it can, and leaves the rest."""
    converted = [parts for parts in map(_YEAR_FIRST.match, cells) if parts and parts[3]]
    texts = [parts for parts in map(_YEAR_LAST.match, cells) if parts]
    could_be_swapped = all(int(parts[3]) <= 12 for parts in converted)
    could_not_be = all(max(int(parts[1]), int(parts[2])) > 12 for parts in texts)
    if len(converted) > 2 and texts and could_be_swapped and could_not_be:
        raise InputError(
            f"in the column '{header}', "
            f"dates such as {texts[0][0]} are text and the rest all fall before the 13th, "
            "so Excel has probably swapped their day and month. Import the original export."
        )


def is_serial(text: str) -> bool:
    """Whether it could be Excel's number for a day."""
    return bool(_SERIAL.fullmatch(text))


def _full_year(text: str) -> int:
    year = int(text)
    return year if len(text) == 4 else year + (2000 if year < 70 else 1900)


def _year_month_day(text: str, order: str | None) -> tuple[int, int, int] | None:
    parts = _YEAR_FIRST.fullmatch(text) or _EAST_ASIAN.fullmatch(text)
    if parts:
        return int(parts[1]), int(parts[2] or parts[4]), int(parts[3] or parts[5])
    parts = _YEAR_LAST.fullmatch(text)
    if parts:
        if order == YEAR_FIRST:
            return _full_year(parts[1]), int(parts[2]), int(parts[3])
        day, month = (parts[2], parts[1]) if order == MONTH_FIRST else (parts[1], parts[2])
        return _full_year(parts[3]), int(month), int(day)
    for form in _NAMED:
        parts = form.fullmatch(text.replace("\N{LATIN CAPITAL LETTER I WITH DOT ABOVE}", "i").lower())
        if parts:
            month = month_named(parts["month"])
            return (_full_year(parts["year"]), month, int(parts["day"])) if month else None
    return None


@lru_cache(_MOST_DATES)
def read_date(text: str, order: str | None, epoch_1904: bool = False) -> dt.datetime | None:
    """The date in a text, or None. `order` says whether the day or the month comes first."""
    if is_serial(text):
        epoch = dt.datetime(1904, 1, 1) if epoch_1904 else dt.datetime(1899, 12, 30)
        return epoch + dt.timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    hour = minute = second = 0
    time = _TIME.search(text)
    if time:
        text = text[: time.start()]
        hour = int(time[1])
        minute = int(time[2])
        second = int(time[3] or 0)
        if time[4]:
            hour = hour % 12 + (12 if time[4][0] in "pP" else 0)
    try:
        day = _year_month_day(text, order)
        return dt.datetime(*day, hour, minute, second) if day and 1920 < day[0] < 2200 else None
    except ValueError:
        return None

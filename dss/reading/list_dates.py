"""Dates an edition of a job list: by what it states, then by its file's name, and never by a stray cell."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from dss.reading.dates import read_date
from dss.reading.options import DAY_FIRST, MONTH_FIRST
from dss.ship.sheets import Dating

_IN_NAME = re.compile(
    r"(?<!\d)(?:20\d\d[-. ]?\d\d[-. ]?\d\d|\d\d?[-. ]\d\d?[-. ](?:20)?\d\d"
    r"|\d\d?[-. ]?[a-z]{3,9}[-. ,]*(?:20)?\d\d|(?<![a-z])[a-z]{3,9}[-. ]*\d\d?[-. ,]+20\d\d)(?!\d)"
)
_LEAST_SHARE_OF_SHEETS = 0.2
_FEWEST_JOBS = 3
_LEAST_SHARE_OF_JOBS = 0.05
_STALE = dt.timedelta(3)
"""The time by which much of a list's work must be later than its heading, for that to be stale."""
_ONE_DAY = dt.timedelta(1)


def _days_in_text(text: str) -> set[dt.date]:
    """Each way to read the first date in a text, such as a file's name."""
    stem = re.sub(r"[_/]", "-", text.casefold())
    for start in range(len(stem)):
        found = _IN_NAME.match(stem, start)
        typed = found[0] if found else ""
        spellings = (typed, typed.replace(" ", "-"))
        moments = [read_date(each, order) for each in spellings for order in (DAY_FIRST, MONTH_FIRST)]
        if any(moments):
            return {moment.date() for moment in moments if moment}
    return set()


def day_in_text(text: str) -> dt.date | None:
    """The first date in a text, if it can be read in only one way."""
    days = _days_in_text(text)
    return days.pop() if len(days) == 1 else None


def _latest_work(done: Iterable[dt.date]) -> dt.date | None:
    """The last day by which a good number of jobs were signed off. A few mistyped dates cannot move it."""
    tomorrow = dt.date.today() + _ONE_DAY
    latest_first = sorted((day for day in done if day <= tomorrow), reverse=True)
    fewest = max(_FEWEST_JOBS, int(_LEAST_SHARE_OF_JOBS * len(latest_first)))
    return latest_first[fewest - 1] if len(latest_first) >= fewest else None


def _stated_day(stated: Sequence[dt.date], named: set[dt.date]) -> dt.date | None:
    """The latest date that several of the sheets state. The others have not been kept up."""
    counts = Counter(stated)
    fewest = max(2, _LEAST_SHARE_OF_SHEETS * len(stated))
    backed = [day for day, count in counts.items() if count >= fewest or day in named]
    possible = [day for day in counts if day <= dt.date.today() + _ONE_DAY]
    return max([day for day in backed if day in possible] or possible or counts, default=None)


def dating_of(file: str, stated: Sequence[dt.date], done: Sequence[dt.date]) -> Dating:
    """Dates a list. `stated` has the date in each sheet's heading, and `done` each job's last-done date."""
    in_name = _days_in_text(PurePath(file).stem)
    stated_day = _stated_day(stated, in_name)
    work = _latest_work(done)
    near = work or stated_day
    # 05-06-22 may be May or June. Where nothing in the file tells, it is not used.
    named = min(in_name, key=lambda day: abs(day - near), default=None) if near else None
    if len(in_name) == 1:
        named = min(in_name)

    def can_be(day: dt.date | None) -> bool:
        return day is not None and (work or day) - _STALE <= day <= dt.date.today() + _ONE_DAY

    day = next(filter(can_be, (stated_day, named)), work if stated_day else None)
    past = [each for each in set(done) if each <= dt.date.today()]
    return Dating(day=day, stated=stated_day, named=named, latest_work=work or max(past, default=None))

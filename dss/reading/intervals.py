"""A job's interval, as people write it: 8000, 5-Yearly, '250 h or 6 months', '8000 h ± 500 h'.

The whole text is read. Its clauses are taken off one by one (tolerance, first time, day of the month),
and what is left is the interval itself. Anything that no step accounts for is reported, never dropped.
"""

import datetime as dt
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from unicodedata import normalize

from dss.reading.interval_words import FIGURE, HOUR, MONTH, IntervalWords
from dss.ship.lexicon import Lexicon

_TOKEN = re.compile(rf"{FIGURE}|[^\W\d_]+|[%±]")
_MOST_TEXTS = 4096
_AS_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]00:00(?::00)?)?")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_EXCEL_FALSE_LEAP_DAY = 60
_LONGEST = 1e6
_MOST_TOLERANCE = 0.45
_ROUND_HOURS = 250
"""A T is hours in Norway and days in Germany, but nobody counts days in such steps."""


@dataclass(frozen=True)
class Interval:
    """How often a job is done. With neither hours nor days it goes by an occasion, such as a docking."""

    hours: float | None = None
    days: float | None = None
    months: int | None = field(default=None, compare=False)
    """The same as `days`, where that is a whole number of calendar months."""
    tolerance_hours: float = 0.0
    tolerance_days: float = 0.0
    takes_later: bool = False
    """Whether the text says that the later of hours and days counts. Otherwise the earlier does."""
    is_understood: bool = field(default=True, compare=False)
    """Whether all of the text was accounted for."""

    @property
    def is_timed(self) -> bool:
        """Whether it gives a due date."""
        return bool(self.hours or self.days)

    def joined_with(self, other: "Interval") -> "Interval":
        """This and another as one interval, for a list with a column for hours and one for the calendar."""
        by_hours = self if self.hours else other
        by_calendar = self if self.days else other
        return Interval(
            hours=by_hours.hours,
            days=by_calendar.days,
            months=by_calendar.months,
            tolerance_hours=by_hours.tolerance_hours,
            tolerance_days=by_calendar.tolerance_days,
            takes_later=self.takes_later or other.takes_later,
            is_understood=self.is_understood and other.is_understood,
        )


def _number_behind(year: int, month: int, day: int) -> int | None:
    """The figure in a cell that Excel shows as a date. None if it seems to be a real date."""
    try:
        serial = (dt.date(year, month, day) - _EXCEL_EPOCH).days
    except ValueError:
        return None
    if serial <= _EXCEL_FALSE_LEAP_DAY:
        serial -= 1
    is_round = serial < 1000 or serial % 250 == 0 or (serial < 30_000 and serial % 10 == 0)
    return serial if serial > 0 and is_round else None


def _figure(token: str) -> float | None:
    if not token[0].isdecimal():
        return None
    if "/" in token:
        above, below = token.split("/")
        return float(above) / float(below) if float(below) else None
    if re.fullmatch(r"[1-9]\d{0,2}(?:[ ,.']\d{3})+", token):
        return float(re.sub(r"\D", "", token))
    plain = token.replace(",", ".")
    return float(plain) if re.fullmatch(r"\d+(\.\d+)?", plain) else None


@dataclass
class _Lengths:
    """The lengths of time in a text, and what else it holds."""

    hours: list[float] = field(default_factory=list)
    days: list[float] = field(default_factory=list)
    bare: float | None = None
    """A last figure that no unit follows."""
    other_words: list[str] = field(default_factory=list)


class IntervalReader:
    """Reads intervals with the language packs' words."""

    def __init__(self, lists: Lexicon) -> None:
        self._lists = lists
        self._words = IntervalWords(lists)
        self.days_in = self._words.days_in
        self.read = lru_cache(_MOST_TEXTS)(self._read)

    def _read(self, text: str, usual_unit: str = "") -> Interval:
        """The interval in a cell. A bare number is in `usual_unit` if that names one, else in hours."""
        words = self._words
        spaced = re.sub(r"(?<=\d)(?=[\u00bc-\u00be\u2150-\u215e])", " ", text)  # or 2½ would become 21/2
        english = self._lists.english(spaced)
        rest = normalize("NFKC", english).casefold()
        rest = rest.replace("\u2044", "/").replace("\u2212", "-").strip()
        as_date = _AS_DATE.fullmatch(rest)
        if as_date:
            serial = _number_behind(*map(int, as_date.groups()))
            return self._read(str(serial), usual_unit) if serial else Interval(is_understood=False)

        rest = words.day_of_period.sub(" ", rest)
        rest = words.in_figures(rest)
        whichever = words.whichever.search(rest)
        rest = words.whichever.sub(" ", rest)
        tolerances = []
        for pattern in words.tolerances:
            tolerances += [(found["amount"], found["unit"] or "") for found in pattern.finditer(rest)]
            rest = pattern.sub(" ", rest)
        for pattern in words.first_times:
            rest = pattern.sub(" ", rest)

        interval = self._period(rest, usual_unit)
        for amount, unit in tolerances:
            interval = self._with_tolerance(interval, _figure(amount) or 0.0, unit)
        is_foreign = english != spaced or any(each.isalpha() and not each.isascii() for each in text)
        if is_foreign and not interval.is_understood:  # the unknown word may be a numeral: '1.2万小时'
            return Interval(is_understood=False)
        is_negative = bool(re.match(r"-\d", rest))
        return replace(
            interval,
            takes_later=bool(whichever and whichever["later"]),
            is_understood=interval.is_understood and not is_negative,
        )

    def _lengths_in(self, text: str) -> _Lengths:
        lists = self._lists
        found = _Lengths()
        times = 1.0
        tokens = _TOKEN.findall(text)
        for place, token in enumerate(tokens, 1):
            amount = found.bare
            number = 0.5 if lists["half"].holds(token) else _figure(token)
            follows_a_figure = bool(amount) or times > 1
            unit = self._words.days_in(token, may_be_foreign=follows_a_figure) if number is None else None
            if unit is None and amount and amount % _ROUND_HOURS == 0 and lists["hour-letter"].holds(token):
                unit = HOUR
            if number is not None and amount and amount >= 100 > number:  # '8000 / 12 months'
                found.hours.append(amount)
                found.bare = number
            elif number is not None and amount and number < 1:  # '2 1/2 years'
                found.bare = amount + number
            elif number is not None:
                found.bare = amount or number  # of a range, the shorter end
                if amount and number < amount:
                    found.other_words.append(token)
            elif amount and lists["times"].holds(token):
                times = amount
                found.bare = None
                if found.days and place == len(tokens):  # 'yearly, 2 times'
                    found.days[-1] /= times
            elif unit == HOUR and amount:
                found.hours.append(amount)
                found.bare = None
            elif unit and not amount and token.endswith("s") and found.other_words:  # 'umpteen months'
                found.other_words.append(token)
            elif unit:
                found.days.append((amount or 1) * unit / times)
                found.bare = None
            elif unit is None and not lists["interval-filler"].holds(token):
                found.other_words.append(token)
        return found

    def _period(self, text: str, usual_unit: str) -> Interval:
        """The interval in a text that has no other clause left."""
        found = self._lengths_in(text)
        has_occasion = self._lists.has(text, "occasion")
        is_bare = bool(found.bare) and not (found.hours or found.days or found.other_words or has_occasion)
        if is_bare and usual_unit:
            stated = self._lengths_in(f"{found.bare:g} {self._lists.plain(usual_unit)}")
            found = stated if stated.hours or stated.days else found
        is_hours_or_days = bool(found.days) and not found.other_words and (found.bare or 0) >= 100
        if found.bare and (is_bare or is_hours_or_days):
            found.hours.append(found.bare)
            found.bare = None

        hours = next((each for each in found.hours if 0 < each < _LONGEST), None)
        days = next((each for each in found.days if 0 < each < _LONGEST), None)
        has_rivals = len(set(found.hours)) > 1 or len(set(found.days)) > 1
        has_leftover = bool(found.other_words or found.bare) and not has_occasion
        is_absurd = bool(found.hours or found.days) and not (hours or days)
        months = (days or 0) / MONTH
        return Interval(
            hours=hours,
            days=days and float(max(round(days), 1)),
            months=round(months) if months >= 1 and abs(months - round(months)) < 1e-6 else None,
            is_understood=not (has_rivals or has_leftover or is_absurd),
        )

    def _with_tolerance(self, interval: Interval, amount: float, unit: str) -> Interval:
        """The interval with a tolerance. One of half the interval or more is more likely a misreading."""
        hours = interval.hours or 0.0
        days = interval.days or 0.0
        days_each = self._words.days_in(unit, may_be_foreign=True) if unit else None
        more_hours = 0.0
        more_days = 0.0
        if unit == "%":
            more_hours = hours * amount / 100
            more_days = days * amount / 100
        elif days_each:
            more_days = amount * days_each
        elif days_each == HOUR or (hours and not unit):
            more_hours = amount
        is_sound = more_hours <= hours * _MOST_TOLERANCE and (
            more_days <= days * _MOST_TOLERANCE + 1 or not days
        )
        if not (is_sound and more_hours + more_days < _LONGEST and (more_hours or more_days)):
            return replace(interval, is_understood=False)
        return replace(
            interval,
            tolerance_hours=more_hours or interval.tolerance_hours,
            tolerance_days=round(more_days) or interval.tolerance_days,
        )

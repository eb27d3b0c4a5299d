"""A job's interval, as people write it: 8000, 5-Yearly, '250 h or 6 months', '8000 h ± 500 h'.

The whole text is read. Its clauses are taken off one by one (tolerance, first time, day of the month),
and what is left is the interval itself. Anything that no step accounts for is reported, never dropped.
"""

import datetime as dt
import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from unicodedata import normalize

_YEAR = 365.25
_MONTH = _YEAR / 12
_HOUR = 0.0
"""Stands in the table of days for the one unit that is not calendar time."""
_DAYS_IN = {
    word: days
    for days, spellings in (
        (_HOUR, "h hr hrs hour hours hourly rh rhs rhrs"),
        (1.0, "d day days daily"),
        (7.0, "w wk wks week weeks weekly"),
        (14.0, "fortnight fortnightly biweekly"),
        (_MONTH, "m mo mos mon mth mths month months monthly"),
        (2 * _MONTH, "bimonthly"),
        (_YEAR / 4, "quarter quarterly"),
        (_YEAR / 2, "biannual biannually semiannual semiannually semester halfyearly"),
        (_YEAR, "y yr yrs year years yearly annual annually"),
        (2 * _YEAR, "biennial biennially"),
    )
    for word in spellings.split()
}
_UNITS = "one two three four five six seven eight nine"
_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_WHOLE_NUMBERS = {word: number for number, word in enumerate(f"{_UNITS} {_TEENS}".split(), 1)}
_WHOLE_NUMBERS |= {word: 10 * number for number, word in enumerate(_TENS.split(), 2)}
_TIMES = {"hundred": 100, "thousand": 1000}
_ANY_NUMBER_WORD = "|".join([*_WHOLE_NUMBERS, *_TIMES])
_IN_WORDS = re.compile(rf"\b(?:{_ANY_NUMBER_WORD})(?:[- ](?:{_ANY_NUMBER_WORD}))*\b")
_NUMBER_WORDS = {"half": 0.5, "semi": 0.5}
_JOINING_WORDS = re.compile(
    "every|each|or|to|a|an|per|in|once|and|of|the|at|after|r|run|running|operating|operation|calendar|max"
    "|maximum|least|approx|about|interval|test|check|inspection|service|overhaul|routine|survey"
)
_OCCASION = re.compile(
    r"\b(dock\w*|drydock\w*|dd|required|needed|necessary|condition|demand|arrival|departure|sailing|voyage"
    r"|port|use|loading|discharg\w+|bunkering|drill|breakdown|failure|survey)\b"
)
"""Words for an occasion. A job that goes by one has no due date, and that is no fault of the list."""

_FIGURE = r"\d+/\d(?!\d)|\d{1,3}(?:[ ,.']\d{3})+(?!\d)|\d+(?:[.,]\d+)?"
_TOKEN = re.compile(rf"{_FIGURE}|[^\W\d_]+|[%±]")
_AMOUNT = rf"(?P<amount>{_FIGURE}) ?(?P<unit>%|[a-z]+)?"
_GRACE = r"(?:grace|tolerance|window|margin)(?: period)?"
_TOLERANCES = (
    re.compile(
        rf"(?:-\s?\d+ ?[%a-z]* ?/ ?)?(?:±|\+ ?/? ?-|\+) ?{_AMOUNT}(?: ?/ ?- ?\d+ ?[%a-z]*)?(?: {_GRACE})?"
    ),
    re.compile(rf"(?:with )?{_GRACE}(?: of|:)? ?{_AMOUNT}"),
    re.compile(rf"(?:with )?{_AMOUNT}'? (?:of )?{_GRACE}"),
)
_FIRST = r"\b(?:first|1st|initial(?:ly)?)\b"
_FIRST_TIME = (
    re.compile(r"^.*\d.*?\b(?:then|thereafter|subsequently)\b(?=.*\w)"),
    re.compile(rf"{_FIRST}[a-z ]*(?:{_FIGURE}) ?[a-z]*|\bthereafter\b"),
)
_WEEKDAY = r"(?:mon|tues|wednes|thurs|fri|satur|sun)days?"
_ORDINAL = r"\d{1,2}(?:st|nd|rd|th)|first|second|third|fourth|last"
_DAY_OF_PERIOD = re.compile(
    rf"\b(?:on )?(?:(?:{_ORDINAL})(?: (?:working )?(?:day|week|{_WEEKDAY}))?|end|start|beginning) (?:of|in)\b"
    rf"|\bon (?:the )?(?:(?:{_ORDINAL})\b ?)?(?:{_WEEKDAY})?$"
)
_WHICHEVER = re.compile(
    r"\b(?:which ?ever|what ?ever)\b[a-z ]*?\b(first|earlier|sooner|(later|last|longer))\b"
)
_AS_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]00:00(?::00)?)?")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_EXCEL_FALSE_LEAP_DAY = 60
_LONGEST = 1e6
_MOST_TOLERANCE = 0.45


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


def days_in(word: str) -> float | None:
    """The days in a unit of time, allowing for a slip of the keys. Hours give 0, and other words None."""
    if word in _DAYS_IN:
        return _DAYS_IN[word]
    known = [each for each in _DAYS_IN if each[0] == word[:1]]
    near = get_close_matches(word, known, n=1, cutoff=0.8) if len(word) > 3 else []
    return _DAYS_IN[near[0]] if near else None


def read_interval(text: str, usual_unit: str = "") -> Interval:
    """The interval in a cell. A bare number is in `usual_unit` if that names one, else in running hours."""
    spaced = re.sub(r"(?<=\d)(?=[\u00bc-\u00be\u2150-\u215e])", " ", text)  # or 2½ would become 21/2
    rest = normalize("NFKC", spaced).casefold().replace("\u2044", "/").replace("\u2212", "-").strip()
    as_date = _AS_DATE.fullmatch(rest)
    if as_date:
        serial = _number_behind(*map(int, as_date.groups()))
        return read_interval(str(serial), usual_unit) if serial else Interval(is_understood=False)

    rest = _DAY_OF_PERIOD.sub(" ", rest)
    rest = _in_figures(rest)
    whichever = _WHICHEVER.search(rest)
    rest = _WHICHEVER.sub(" ", rest)
    tolerances = []
    for pattern in _TOLERANCES:
        tolerances += [(found["amount"], found["unit"] or "") for found in pattern.finditer(rest)]
        rest = pattern.sub(" ", rest)
    for pattern in _FIRST_TIME:
        rest = pattern.sub(" ", rest)

    interval = _period(rest, usual_unit)
    for amount, unit in tolerances:
        interval = _with_tolerance(interval, _number(amount) or 0.0, unit)
    is_negative = bool(re.match(r"-\d", rest))
    return replace(
        interval,
        takes_later=bool(whichever and whichever[2]),
        is_understood=interval.is_understood and not is_negative,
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


def _number(token: str) -> float | None:
    if token in _NUMBER_WORDS:
        return _NUMBER_WORDS[token]
    if not token[0].isdecimal():
        return None
    if "/" in token:
        above, below = token.split("/")
        return float(above) / float(below) if float(below) else None
    if re.fullmatch(r"[1-9]\d{0,2}(?:[ ,.']\d{3})+", token):
        return float(re.sub(r"\D", "", token))
    plain = token.replace(",", ".")
    return float(plain) if re.fullmatch(r"\d+(\.\d+)?", plain) else None


def _as_figure(number_words: re.Match[str]) -> str:
    """A number in words as a figure: 'two thousand five hundred' as 2500."""
    thousands = 0
    rest = 0
    for word in re.split("[- ]", number_words[0]):
        rest = max(rest, 1) * _TIMES[word] if word in _TIMES else rest + _WHOLE_NUMBERS[word]
        if rest >= _TIMES["thousand"]:
            thousands += rest
            rest = 0
    return str(thousands + rest)


def _in_figures(text: str) -> str:
    """The text with '5oo' as 500, '8k' as 8000, 'every other' as 2, and a weekday as a week."""
    plain = _IN_WORDS.sub(_as_figure, text)
    plain = re.sub(r"(?<=\d)o+(?![a-gi-z])", lambda found: "0" * len(found[0]), plain)
    plain = re.sub(r"\b(\d{1,3}(?:\.\d)?) ?k(?= ?h|\b)", lambda found: f"{float(found[1]) * 1000:.0f}", plain)
    plain = re.sub(r"\b(\d{1,2}) ?y[a-z]* (?:and )?(\d{1,2}) ?m[a-z]*\b(?! grace)", _in_months, plain)
    plain = re.sub(r"\bbi[- ]+", "bi", plain)
    plain = re.sub(r"(?<=\d)(?:nd|rd|th)\b", "", plain)
    plain = re.sub(rf"\b{_WEEKDAY}\b", "" if "week" in plain else "week", plain)
    plain = plain.replace("twice", "2 times")
    return re.sub(r"\b(other|second|alternate)\b", "2", plain)


def _in_months(years_and_months: re.Match[str]) -> str:
    return f"{12 * int(years_and_months[1]) + int(years_and_months[2])} months"


@dataclass
class _Lengths:
    """The lengths of time in a text, and what else it holds."""

    hours: list[float] = field(default_factory=list)
    days: list[float] = field(default_factory=list)
    bare: float | None = None
    """A last figure that no unit follows."""
    other_words: list[str] = field(default_factory=list)


def _lengths_in(text: str) -> _Lengths:
    found = _Lengths()
    times = 1.0
    for token in _TOKEN.findall(text):
        amount = found.bare
        number = _number(token)
        unit = days_in(token) if number is None else None
        if number is not None and amount and amount >= 100 > number:  # '8000 / 12 months'
            found.hours.append(amount)
            found.bare = number
        elif number is not None and amount and number < 1:  # '2 1/2 years'
            found.bare = amount + number
        elif number is not None:
            found.bare = amount or number  # of a range, the shorter end
            if amount and number < amount:
                found.other_words.append(token)
        elif amount and token in ("times", "x"):
            times = amount
            found.bare = None
        elif unit == _HOUR and amount:
            found.hours.append(amount)
            found.bare = None
        elif unit and not amount and token.endswith("s") and found.other_words:  # 'umpteen months'
            found.other_words.append(token)
        elif unit:
            found.days.append((amount or 1) * unit / times)
            found.bare = None
        elif unit is None and not _JOINING_WORDS.fullmatch(token):
            found.other_words.append(token)
    return found


def _period(text: str, usual_unit: str) -> Interval:
    """The interval in a text that has no other clause left."""
    found = _lengths_in(text)
    has_occasion = bool(_OCCASION.search(text))
    is_bare = bool(found.bare) and not (found.hours or found.days or found.other_words or has_occasion)
    if is_bare and usual_unit:
        stated = _lengths_in(f"{found.bare:g} {usual_unit.casefold()}")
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
    months = (days or 0) / _MONTH
    return Interval(
        hours=hours,
        days=days and float(max(round(days), 1)),
        months=round(months) if months >= 1 and abs(months - round(months)) < 1e-6 else None,
        is_understood=not (has_rivals or has_leftover or is_absurd),
    )


def _with_tolerance(interval: Interval, amount: float, unit: str) -> Interval:
    """The interval with a tolerance. One of half the interval or more is more likely a misreading."""
    hours = interval.hours or 0.0
    days = interval.days or 0.0
    days_each = days_in(unit) if unit else None
    more_hours = 0.0
    more_days = 0.0
    if unit == "%":
        more_hours = hours * amount / 100
        more_days = days * amount / 100
    elif days_each:
        more_days = amount * days_each
    elif days_each == _HOUR or (hours and not unit):
        more_hours = amount
    is_sound = more_hours <= hours * _MOST_TOLERANCE and (more_days <= days * _MOST_TOLERANCE + 1 or not days)
    if not (is_sound and more_hours + more_days < _LONGEST and (more_hours or more_days)):
        return replace(interval, is_understood=False)
    return replace(
        interval,
        tolerance_hours=more_hours or interval.tolerance_hours,
        tolerance_days=round(more_days) or interval.tolerance_days,
    )

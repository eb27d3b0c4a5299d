"""A job's interval, as people write it: 8000, 500hrs, 5-Yearly, Semi-annual, '250 h or 6 months'."""

import re
from dataclasses import dataclass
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
_NUMBER_WORDS = {
    word: float(number)
    for number, word in enumerate(
        ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"], 1
    )
} | {"half": 0.5, "semi": 0.5}
_TOKEN = re.compile(r"\d+/\d(?!\d)|\d{1,3}(?:[ ,.']\d{3})+(?!\d)|\d+(?:[.,]\d+)?|[^\W\d_]+")
_LONGEST = 1e6


@dataclass(frozen=True)
class Interval:
    """With both, whichever comes first. With neither, the job goes by something else, such as a docking."""

    hours: float | None = None
    days: float | None = None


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


def days_in(word: str) -> float | None:
    """The days in a unit of time, allowing for a slip of the keys. Hours give 0, and other words None."""
    if word in _DAYS_IN:
        return _DAYS_IN[word]
    known = [each for each in _DAYS_IN if each[0] == word[:1]]
    near = get_close_matches(word, known, n=1, cutoff=0.8) if len(word) > 3 else []
    return _DAYS_IN[near[0]] if near else None


def _in_figures(text: str) -> str:
    """Lower case, with '5OO' as 500, '8k' as 8000, and 'every other' as 2."""
    plain = normalize("NFKC", text).casefold().replace("\u2044", "/")
    plain = re.sub(r"(?<=\d)o+(?![a-gi-z])", lambda found: "0" * len(found[0]), plain)
    plain = re.sub(r"\b(\d{1,3}(?:\.\d)?) ?k(?= ?h|\b)", lambda found: f"{float(found[1]) * 1000:.0f}", plain)
    plain = re.sub(r"\b(\d{1,2}) ?y[a-z]* (?:and )?(\d{1,2}) ?m[a-z]*", _in_months, plain)
    plain = re.sub(r"\bbi[- ]+", "bi", plain)
    return re.sub(r"\b(other|second|alternate)\b", "2", plain.replace("twice", "2 times"))


def _in_months(years_and_months: re.Match[str]) -> str:
    return f"{12 * int(years_and_months[1]) + int(years_and_months[2])} months"


def read_interval(text: str, usual_unit: str = "") -> Interval:
    """A bare number is in `usual_unit` if that names one, and otherwise in running hours."""
    tokens = _TOKEN.findall(_in_figures(text))
    hours: list[float] = []
    days: list[float] = []
    amount = None
    often = 1.0
    for token in tokens:
        number = _number(token)
        unit = days_in(token) if number is None else None
        if number is not None and amount and amount >= 100 > number:  # '8000 / 12 months'
            hours.append(amount)
            amount = number
        elif number is not None and amount and number < 1:  # '2 1/2 years'
            amount += number
        elif number is not None:
            amount = amount or number  # of a range, the shorter end
        elif amount and token in ("times", "x"):
            often = amount
            amount = None
        elif unit == _HOUR and amount:
            hours.append(amount)
            amount = None
        elif unit:
            days.append(max(round(min((amount or 1) * unit / often, _LONGEST)), 1))
            amount = None
    only_numbers = all(_number(token) is not None or token in ("every", "to", "or") for token in tokens)
    if amount and only_numbers and not hours and usual_unit:
        stated = read_interval(f"{amount:g} {usual_unit}")
        if stated != Interval():
            return stated
    if amount and (only_numbers or (days and amount >= 100)):
        hours.append(amount)
    return Interval(_shortest(hours), _shortest(days))


def _shortest(lengths: list[float]) -> float | None:
    usable = [float(length) for length in lengths if 0 < length < _LONGEST]
    return min(usable, default=None)

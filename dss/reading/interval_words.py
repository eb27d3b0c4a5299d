"""The words of an interval, from the language packs: its units of time, numerals and clauses."""

import re
from difflib import get_close_matches

from dss.ship.lexicon import Lexicon
from dss.time_names import time_unit_named

YEAR = 365.25
MONTH = YEAR / 12
HOUR = 0.0
"""Stands in the table of days for the one unit that is not calendar time."""
FIGURE = r"\d+/\d(?!\d)|\d{1,3}(?:[ ,.']\d{3})+(?!\d)|\d+(?:[.,]\d+)?"
_DAYS_IN = {"hour": HOUR, "day": 1.0, "week": 7.0, "month": MONTH, "year": YEAR}
_AMOUNT = rf"(?P<amount>{FIGURE}) ?(?P<unit>%|[^\W\d_]+)?"
_ORDINAL_ENDING = "(?:st|nd|rd|th)"
_HUNDRED = 100
_THOUSAND = 1000
_SLIP = 0.8


class IntervalWords:
    """An entry of the list `period` reads 'quarterly 3 month', and one of `numeral` 'twelve 12'."""

    def __init__(self, lists: Lexicon) -> None:
        self._any_of = any_of = lists.any_of
        self._days_in = {word: days for unit, days in _DAYS_IN.items() for word in lists[unit].plain}
        periods = (re.fullmatch(r"(\w+) (\d+) (\w+)", entry) for entry in lists["period"].plain)
        for word, amount, unit in (each.groups() for each in periods if each and each[3] in _DAYS_IN):
            self._days_in[word] = int(amount) * _DAYS_IN[unit]
        numerals = (re.fullmatch(r"(\w+) (\d+)", entry) for entry in lists["numeral"].plain)
        self._numerals = {each[1]: int(each[2]) for each in numerals if each}
        numeral = f"(?:{'|'.join(self._numerals) or '(?!)'})"
        self._in_words = re.compile(rf"\b{numeral}(?:[- ]{numeral})*\b")

        grace = any_of("grace")
        leading = rf"(?:{any_of('with')} )?"
        below = r"-\s?\d+ ?[%a-z]*"
        self.tolerances = (
            re.compile(rf"(?:{below} ?/ ?)?(?:±|\+ ?/? ?-|\+) ?{_AMOUNT}(?: ?/ ?{below})?(?: {grace})?"),
            re.compile(rf"{leading}{grace}(?: {any_of('of')}|:)? ?{_AMOUNT}"),
            re.compile(rf"{leading}{_AMOUNT}'? (?:{any_of('of')} )?{grace}"),
        )
        thereafter = rf"\b{any_of('thereafter')}\b"
        self.first_times = (
            re.compile(rf"^.*\d.*?{thereafter}(?=.*\w)"),
            re.compile(rf"\b{any_of('first-time')}\b[a-z ]*(?:{FIGURE}) ?[a-z]*|{thereafter}"),
        )
        ordinal = rf"(?:\d{{1,2}}{_ORDINAL_ENDING}|{any_of('ordinal')})"
        which_day = (
            rf"{ordinal}(?: {any_of('day', 'week', 'working-day', 'weekday')})?|{any_of('period-end')}"
        )
        self.day_of_period = re.compile(
            rf"\b(?:{any_of('on')} )?(?:{which_day}) {any_of('of')}\b"
            rf"|\b{any_of('on')} (?:{ordinal}\b ?)?{any_of('weekday')}?$"
        )
        either = rf"(?:{any_of('earlier')}|(?P<later>{any_of('later')}))"
        self.whichever = re.compile(rf"\b{any_of('whichever')}\b[a-z ]*?\b{either}\b")

    def days_in(self, word: str, may_be_foreign: bool = False) -> float | None:
        """The days in a unit of time, allowing for a slip of the keys. Hours give 0, and other words None."""
        if word in self._days_in:
            return self._days_in[word]
        known = [each for each in self._days_in if each[0] == word[:1]]
        near = get_close_matches(word, known, n=1, cutoff=_SLIP) if len(word) > 3 else []
        if near:
            return self._days_in[near[0]]
        is_unknown = not re.fullmatch(self._any_of("interval-filler", "times", "occasion"), word)
        unit = time_unit_named(word) if may_be_foreign and is_unknown else None
        return _DAYS_IN[unit] if unit else None

    def _as_figure(self, numerals: re.Match[str]) -> str:
        """A number in words as a figure: 'two thousand five hundred' as 2500."""
        thousands = 0
        rest = 0
        for value in map(self._numerals.__getitem__, re.split("[- ]", numerals[0])):
            rest = max(rest, 1) * value if value in (_HUNDRED, _THOUSAND) else rest + value
            if rest >= _THOUSAND:
                thousands += rest
                rest = 0
        return str(thousands + rest)

    def in_figures(self, text: str) -> str:
        """The text with '5oo' as 500, '8k' as 8000, 'every other' as 2, and a weekday as a week."""
        any_of = self._any_of
        plain = self._in_words.sub(self._as_figure, text)
        plain = re.sub(r"(?<=\d)o+(?![a-gi-z])", lambda found: "0" * len(found[0]), plain)
        plain = re.sub(
            r"\b(\d{1,3}(?:\.\d)?) ?k(?= ?h|\b)", lambda found: f"{float(found[1]) * 1000:.0f}", plain
        )
        years = rf"\b(\d{{1,2}}) ?{any_of('year')} (?:{any_of('and')} )?"
        plain = re.sub(rf"{years}(\d{{1,2}}) ?{any_of('month')}\b(?! {any_of('grace')})", _in_months, plain)
        plain = re.sub(rf"\b({any_of('joined-prefix')})[- ]+", r"\1", plain)
        plain = re.sub(rf"(?<=\d)(?!st){_ORDINAL_ENDING}\b", "", plain)
        names_weeks = any(
            self._days_in.get(word) == _DAYS_IN["week"] for word in re.findall(r"[^\W\d_]+", plain)
        )
        plain = re.sub(rf"\b{any_of('weekday')}\b", "" if names_weeks else "week", plain)
        plain = re.sub(rf"\b{any_of('twice')}\b", "2 x", plain)
        return re.sub(rf"\b{any_of('alternate')}\b", "2", plain)


def _in_months(years_and_months: re.Match[str]) -> str:
    return f"{12 * int(years_and_months[1]) + int(years_and_months[2])} month"

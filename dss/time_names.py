"""The names of months and of units of time, from the Unicode CLDR. None is guessed from its first letters."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import Literal, TypeVar

T = TypeVar("T")
_LANGUAGES = """bg ca cs da de el es et fi fil fr hr hu id is it ja ko lt lv ms nb nl pl pt ro ru sl sv th
    tr uk vi zh zh_Hant"""
_SHORTEST_NAME = 3
_AMOUNTS = (1, 2, 3, 5, 21)
"""Between them, these bring out each of a language's plural forms."""
TIME_UNITS = ("hour", "day", "week", "month", "year")


def _plain(name: str) -> str:
    """Its letters, without case or accents. The Turkish i has two forms, which capitals confuse."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("\N{LATIN SMALL LETTER DOTLESS I}", "i"))
    return "".join(filter(str.isalpha, letters))


def _agreed(names: Iterable[tuple[str, T]]) -> dict[str, T]:
    """The names on which the languages agree. 'Listopad' is October in Croatia and November in Poland."""
    meanings = defaultdict(set)
    for name, meaning in names:
        meanings[_plain(name)].add(meaning)
    return {name: found.pop() for name, found in meanings.items() if len(found) == 1}


@cache
def _english_months() -> dict[str, int]:
    """Each name and each of its abbreviations, such as 'Sep' and 'Sept'."""
    from babel.dates import get_month_names

    names = get_month_names("wide", locale="en").items()
    lengths = ((number, name, range(_SHORTEST_NAME, len(name) + 1)) for number, name in names)
    return {name[:length].casefold(): number for number, name, each in lengths for length in each}


@cache
def _other_months() -> dict[str, int]:
    from babel.dates import get_month_names

    widths: tuple[Literal["wide", "abbreviated"], ...] = ("wide", "abbreviated")
    contexts: tuple[Literal["format", "stand-alone"], ...] = ("format", "stand-alone")
    tables = (get_month_names(*each) for each in product(widths, contexts, _LANGUAGES.split()))
    return _agreed((name, number) for table in tables for number, name in table.items())


@cache
def _units() -> dict[str, str]:
    from babel.units import format_unit

    lengths: tuple[Literal["long", "short"], ...] = ("long", "short")
    cases = product(TIME_UNITS, _AMOUNTS, lengths, _LANGUAGES.split())
    return _agreed(
        (format_unit(amount, f"duration-{unit}", length, locale=language), unit)
        for unit, amount, length, language in cases
    )


def english_month(name: str) -> int | None:
    """The number of a month that is named in English."""
    return _english_months().get(name.casefold())


def month_named(name: str) -> int | None:
    """The number of a month, or None if its name is unknown or means two months."""
    return english_month(name) or _other_months().get(_plain(name))


def time_unit_named(name: str) -> str | None:
    """One of TIME_UNITS, or None if the name is unknown, means two units, or is a single Latin letter."""
    return None if name.isascii() and len(name) == 1 else _units().get(_plain(name))

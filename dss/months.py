"""The names of the months, from the Unicode CLDR. None is guessed from its first letters."""

import unicodedata
from collections import defaultdict
from functools import cache

from babel.dates import get_month_names

_LANGUAGES = """bg ca cs da de el es et fi fil fr hr hu id is it lt lv ms nb nl pl pt ro ru sl sv tr uk"""
_NOT_IN_CLDR = {"mrz": 3, "aou": 8, "nop": 11, "nopember": 11}
"""As exports write them in German, French and Indonesian."""
_SHORTEST_NAME = 3


def _plain(name: str) -> str:
    """Without case, accents or a full stop. The Turkish i has two forms, which capitals confuse."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("\N{LATIN SMALL LETTER DOTLESS I}", "i"))
    return "".join(filter(str.isalpha, letters))


@cache
def _in_english() -> dict[str, int]:
    """Each name and each of its abbreviations, such as 'Sep' and 'Sept'."""
    names = get_month_names("wide", locale="en").items()
    lengths = ((number, name, range(_SHORTEST_NAME, len(name) + 1)) for number, name in names)
    return {name[:length].casefold(): number for number, name, each in lengths for length in each}


@cache
def _in_other_languages() -> dict[str, int]:
    """The names on which the languages agree. 'Listopad' is October in Croatia and November in Poland."""
    meanings = defaultdict(set)
    for language in _LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, language).items():
                    meanings[_plain(name)].add(number)
    return {name: numbers.pop() for name, numbers in meanings.items() if len(numbers) == 1} | _NOT_IN_CLDR


def english_month(name: str) -> int | None:
    """The number of a month that is named in English."""
    return _in_english().get(name.casefold())


def month_named(name: str) -> int | None:
    """The number of a month, or None if its name is unknown or means two months."""
    return english_month(name) or _in_other_languages().get(_plain(name))

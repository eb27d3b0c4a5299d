"""The one error that users see."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Something the user can put right. The message names the place and the cure."""


def nearest(name: str, known: Iterable[str]) -> str | None:
    by_folded = {each.casefold(): each for each in known}
    near = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6)
    return by_folded[near[0]] if near else None


def suggest(name: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the one probably meant, or else the choices."""
    choices = sorted(known)
    near = nearest(name, choices)
    if near:
        return f"Did you mean '{near}'?"
    if not choices:
        return "There are none yet."
    return f"Choose from: {', '.join(choices[:20])}{', ...' if len(choices) > 20 else ''}."


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


@contextmanager
def blaming(plugin_item: str) -> Iterator[None]:
    """Turn a crash in a plugin's own code into a message that names it."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{plugin_item} failed ({type(error).__name__}: {error}). Mend or remove its plugin."
        ) from error


def first_few(names: Sequence[str], most: int) -> str:
    """Lists names in a message, without letting it grow long."""
    shown = ", ".join(names[:most])
    return f"{shown} and others" if len(names) > most else shown

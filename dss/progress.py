"""Lets work deep inside the program say what a long wait is for, to whichever front end is watching."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

WAITING_FOR_THE_LOCK = "Waiting for another program, such as an import, to finish with the database"
Watcher = Callable[[float, str], None]
_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda share, doing: None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Tells the watcher how far any work inside has come. If it raises, the work ends."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_progress(share: float, doing: str) -> None:
    """Says what is being done or waited for, and what share of it is over."""
    _watcher.get()(share, doing)

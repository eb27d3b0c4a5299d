"""Loads a Python plugin in another process first, in case it never finishes or ends the program."""

import hashlib
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dss.apart import Budget, Stopped, run_apart
from dss.errors import InputError

WITHOUT = "DSS_WITHOUT_PLUGINS"
"""The environment variable that lists plugins not to load."""
BUDGET = Budget(seconds=20, megabytes=4000)
_SECONDS_IN_SILENCE = 4


def unwanted() -> set[str]:
    return {name.strip() for name in os.environ.get(WITHOUT, "").split(",")}


def _how_to_leave_out(name: str) -> str:
    return f"To start without it, remove it or set the environment variable {WITHOUT}={name}."


@contextmanager
def named_if_slow(name: str) -> Iterator[None]:
    """A plugin that passed its trial may still wait for something, such as a network drive."""
    message = f"The plugin {name} is still loading. {_how_to_leave_out(name)}"
    timer = threading.Timer(_SECONDS_IN_SILENCE, logging.getLogger(__name__).warning, ["%s", message])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


class Trials:
    """Those that passed are listed in a file, so that each version of a plugin is tried once."""

    def __init__(self, passed: Path) -> None:
        self._passed = passed
        self._problems: dict[str, str] = {}

    def _has_passed(self, mark: bytes) -> bool:
        with suppress(OSError):
            return mark in self._passed.read_bytes()
        return False

    def require(self, name: str, version: str, load: Callable[[], None]) -> None:
        """Raises unless `load` comes to an end."""
        mark = hashlib.sha256(f"{name} {version}".encode()).hexdigest().encode()
        if name not in self._problems and not self._has_passed(mark):
            try:
                run_apart(load, BUDGET, f"Loading the plugin {name}")
            except Stopped as stopped:
                self._problems[name] = f"loading it {stopped}. {_how_to_leave_out(name)}"
                logging.getLogger(__name__).warning(
                    "The plugin %s is set aside: %s", name, self._problems[name]
                )
            else:
                with suppress(OSError), self._passed.open("ab") as file:
                    file.write(mark + b"\n")
        if name in self._problems:
            raise InputError(self._problems[name])

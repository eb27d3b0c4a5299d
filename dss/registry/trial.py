"""Loads a Python plugin in another process first, in case it never finishes or ends the program."""

import hashlib
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from dss.errors import InputError
from dss.subprocess_runner import Budget, Stopped, run_in_subprocess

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


@contextmanager
def _exit_as_error(name: str) -> Iterator[None]:
    """`os._exit` would end the program without a word, and perhaps as if all had gone well."""
    real_exit = os._exit
    loader = (os.getpid(), threading.get_ident())

    def refuse(status: int) -> NoReturn:
        if (os.getpid(), threading.get_ident()) != loader:
            real_exit(status)
        raise InputError(f"loading it would have ended the program. {_how_to_leave_out(name)}")

    os._exit = refuse
    try:
        yield
    finally:
        os._exit = real_exit


class Trials:
    """Those that passed are listed in a file, so that each version of a plugin is tried once."""

    def __init__(self, passed: Path) -> None:
        self._passed = passed
        self._problems: dict[str, str] = {}

    def _unfinished(self, mark: str) -> Path:
        """A file that is there while the plugin loads, and so stays if that never ends."""
        return self._passed.with_name(f".loading-{mark[:16]}")

    def _has_passed(self, mark: str) -> bool:
        with suppress(OSError):
            return mark.encode() in self._passed.read_bytes() and not self._unfinished(mark).exists()
        return False

    @contextmanager
    def loading(self, name: str, version: str, rehearse: Callable[[], None]) -> Iterator[None]:
        """Refuses a plugin whose rehearsal does not end. One that stops this run is rehearsed anew."""
        mark = hashlib.sha256(f"{name} {version}".encode()).hexdigest()
        self._require(name, mark, rehearse)
        with suppress(OSError):
            self._unfinished(mark).touch()
        was_interrupted = False
        try:
            with _exit_as_error(name):
                yield
        except KeyboardInterrupt:
            was_interrupted = True
            raise
        finally:
            if not was_interrupted:
                with suppress(OSError):
                    self._unfinished(mark).unlink()

    def _require(self, name: str, mark: str, load: Callable[[], None]) -> None:
        if name not in self._problems and not self._has_passed(mark):
            try:
                run_in_subprocess(load, BUDGET, f"Loading the plugin {name}")
            except Stopped as stopped:
                self._problems[name] = f"loading it {stopped}. {_how_to_leave_out(name)}"
                logging.getLogger(__name__).warning(
                    "The plugin %s is set aside: %s", name, self._problems[name]
                )
            else:
                with suppress(OSError), self._passed.open("ab") as file:
                    file.write(f"{mark}\n".encode())
        if name in self._problems:
            raise InputError(self._problems[name])

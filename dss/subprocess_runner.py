"""Runs work in a process of its own, so that it can be stopped and cannot take its caller down.

That is for libraries in Rust, which cannot be interrupted, and for code that nobody has tried.
"""

import faulthandler
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, TypeVar, cast

from dss.errors import InputError
from dss.progress import report_progress

T = TypeVar("T")

_LOOK_EVERY_SECONDS = 0.01
_SECONDS_TO_OUTLIVE = 5
_STACK_BYTES = 200 * 2**20
"""The working thread's stack. Windows gives a thread 1 MB unless asked, and allows under 256."""
_START = "import sys; sys.path[:] = sys.argv[2:]; from dss.subprocess_runner import child_main; child_main()"


@dataclass(frozen=True)
class Budget:
    seconds: float
    megabytes: float


class Why(Enum):
    TIME = auto()
    MEMORY = auto()
    CRASH = auto()


class Stopped(Exception):
    """The work gave no answer. Its text follows a subject: 'it took over 30 s'."""

    def __init__(self, why: Why, text: str) -> None:
        super().__init__(text)
        self.why = why

    def __reduce__(self) -> tuple[Any, ...]:
        return Stopped, (self.why, str(self))


def _out_of_memory(budget: Budget) -> Stopped:
    return Stopped(Why.MEMORY, f"needed over {budget.megabytes:,.0f} MB of memory")


def _wait(child: subprocess.Popen[bytes], budget: Budget, doing: str) -> None:
    import psutil

    began = time.monotonic()
    family: list[psutil.Process] = []
    try:
        while child.poll() is None:
            with suppress(psutil.Error):
                family = [psutil.Process(child.pid)]
                if sys.platform == "win32":  # there a virtual environment's Python only starts the real one
                    family += family[0].children()
                if sum(each.memory_info().rss for each in family) > budget.megabytes * 1e6:
                    raise _out_of_memory(budget)
            used = (time.monotonic() - began) / budget.seconds
            if used > 1:
                raise Stopped(Why.TIME, f"took over {budget.seconds:,.0f} s")
            report_progress(used, f"{doing}, for {budget.seconds:,.0f} s at most")
            time.sleep(_LOOK_EVERY_SECONDS)
    finally:
        for each in family[1:]:
            with suppress(psutil.Error):
                each.kill()
        child.kill()
        child.wait()


def run_in_subprocess(work: Callable[[], T], budget: Budget, doing: str) -> T:
    """Runs picklable `work` for its picklable result. It may raise InputError; any other end is Stopped."""
    with tempfile.TemporaryDirectory(prefix="dss-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        try:
            (folder / "work").write_bytes(pickle.dumps((work, budget)))
        except OSError as error:
            raise InputError(
                f"{folder.parent} cannot be written ({error.strerror}). Make room there."
            ) from None
        with (folder / "printed").open("wb") as printed:
            words = [sys.executable, "-P", "-c", _START, name, *sys.path]
            child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=printed, stderr=printed)
            _wait(child, budget, doing)
        if not (folder / "outcome").exists():
            if b"memory allocation" in (folder / "printed").read_bytes():  # how Rust ends when it gets none
                raise _out_of_memory(budget)
            raise Stopped(Why.CRASH, f"ended the program (exit code {child.returncode})")
        with (folder / "outcome").open("rb") as file:
            outcome = pickle.load(file)
    if isinstance(outcome, InputError | Stopped):
        raise outcome
    return cast(T, outcome)


def _outcome_of(work: Callable[[], Any], budget: Budget) -> Any:
    """The work's result, or else the error for the parent to raise."""
    try:
        return work()
    except InputError as error:
        return InputError(str(error))
    except MemoryError:
        return _out_of_memory(budget)
    except BaseException as error:  # a panic in Rust is no Exception
        return Stopped(Why.CRASH, f"failed ({traceback.format_exception_only(error)[-1].strip()})")


def _answer(work: Callable[[], Any], budget: Budget, folder: Path) -> None:
    outcome = _outcome_of(work, budget)
    try:
        with (folder / "draft").open("wb") as file:
            pickle.dump(outcome, file)
    except OSError as error:
        (folder / "draft").unlink()
        refusal = InputError(f"{folder.parent} cannot be written ({error.strerror}). Make room there.")
        (folder / "draft").write_bytes(pickle.dumps(refusal))
    (folder / "draft").rename(folder / "outcome")


def child_main() -> None:
    """The entry point of the child process."""
    folder = Path(sys.argv[1])
    work, budget = pickle.loads((folder / "work").read_bytes())
    # If its caller is killed, nobody else would stop it. This timer runs even while Python cannot.
    faulthandler.dump_traceback_later(budget.seconds + _SECONDS_TO_OUTLIVE, exit=True)
    threading.stack_size(_STACK_BYTES)
    thread = threading.Thread(target=_answer, args=(work, budget, folder))
    thread.start()
    thread.join()
    os._exit(0)  # without freeing what the work built, or waiting for threads that it started

"""Compiles the engine in another process, so that pages which need no simulation answer meanwhile."""

import threading
from collections.abc import Callable
from contextlib import suppress

from dss.errors import InputError
from dss.subprocess_runner import Budget, Stopped, run_in_subprocess

_BUDGET = Budget(seconds=600, megabytes=4000)
_LOOK_EVERY_SECONDS = 0.3
_is_free = threading.Event()
_is_free.set()


def _load_engine() -> None:
    """Loads the engine from the disk cache, or else compiles it and fills the cache."""
    import numpy as np

    from dss.engine.kernel.loop import run_histories
    from dss.engine.program import Draft

    run_histories(Draft().finish().load(seed=0), 0, 0, np.empty((0, 0, 0)))


def _warm_up() -> None:
    from dss.engine.compile_cache import is_on_disk
    from dss.engine.kernel.loop import run_histories

    try:
        if not is_on_disk(run_histories):
            with suppress(Stopped, InputError):  # then the first simulation compiles it
                run_in_subprocess(_load_engine, _BUDGET, "Compiling")
    finally:
        _is_free.set()
    if is_on_disk(run_histories):
        _load_engine()


def start_warming() -> None:
    """Starts compiling in the background, and returns at once."""
    _is_free.clear()
    threading.Thread(target=_warm_up, name="warm up", daemon=True).start()


def is_warming() -> bool:
    """Whether a simulation would now have to wait for the compiler."""
    return not _is_free.is_set()


def wait_for_warming(while_waiting: Callable[[], None]) -> None:
    """Waits for any compiling in the background, so that the engine is not compiled twice at once."""
    while not _is_free.wait(_LOOK_EVERY_SECONDS):
        while_waiting()

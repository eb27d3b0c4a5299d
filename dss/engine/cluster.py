"""Runs the same chunks on Dask. Workers need ship-dss, but none of the user's plugins."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from dss.errors import InputError

_SECONDS_FOR_A_WORKER = 10
_LOOK_EVERY_SECONDS = 3


def _threads_of(client: Any, address: str) -> int:
    """The cluster's number of threads. A worker that is just starting gets a little time."""
    try:
        client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
    except TimeoutError:
        raise InputError(
            f"the Dask scheduler at {address} has no workers. "
            f"Start one (dask worker {address}), or leave out --scheduler."
        ) from None
    return sum(client.nthreads().values())


def _watch(client: Any, address: str, is_over: threading.Event) -> None:
    """Warns when the last worker leaves, since Dask would wait in silence."""
    had_workers = True
    with suppress(OSError):  # a scheduler that is gone fails the work itself
        while not is_over.wait(_LOOK_EVERY_SECONDS):
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                logging.getLogger(__name__).warning(
                    "The Dask scheduler at %s has no workers left. Start one, or stop with Ctrl+C.", address
                )
            had_workers = has_workers


@contextmanager
def cluster(address: str) -> Iterator[tuple[Any, int]]:
    """An executor on a Dask cluster, and how many threads the cluster has."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra. Install it: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        threads = _threads_of(client, address)
        is_over = threading.Event()
        watcher = threading.Thread(target=_watch, args=(client, address, is_over), daemon=True)
        watcher.start()
        try:
            yield client.get_executor(pure=False), min(max(threads, 2), 1024)
        finally:
            is_over.set()
            watcher.join(_LOOK_EVERY_SECONDS)

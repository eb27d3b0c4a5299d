"""Runs the same chunks on Dask. Workers need ship-dss, but none of the user's plugins."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dss.errors import InputError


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
        yield client.get_executor(pure=False), min(max(sum(client.nthreads().values()), 2), 1024)

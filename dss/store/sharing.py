"""Shares a DuckDB file among threads and programs.

A program that writes shuts out every other, so the file is open only while it is in use. Within one program
it can be open in only one mode, so a thread that reads while another writes borrows the writer's connection.
It sees what was committed.
"""

import random
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from dss.errors import InputError
from dss.progress import WAITING_FOR_THE_LOCK, report_progress

_WAIT_SECONDS = 120
_UNNOTICED_SECONDS = 1
_SETTINGS: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    # Beyond this it works on disk. Each thread needs room of its own, so they are few.
    "memory_limit": "350MB",
    "threads": 2,
}
_SIGNS_OF_A_LOCK = ("lock on file", "used by another process", "already open")


class Busy(InputError):
    """The error for a file that someone else holds."""


class Damaged(InputError):
    """The file is no database that this release can open."""


def _connect(path: Path, read_only: bool, waits: bool) -> duckdb.DuckDBPyConnection:
    began = time.monotonic()
    waited = 0.0
    while True:
        try:
            db = duckdb.connect(path, read_only=read_only, config=_SETTINGS)
            break
        except (duckdb.Error, UnicodeError) as error:
            problem = f"{path}: it cannot be opened ({error})."
            if not any(sign in str(error) for sign in _SIGNS_OF_A_LOCK):
                cure = "Restore a backup (dss restore FILE), or delete the file if it is empty."
                raise Damaged(f"{problem} {cure} If a newer release wrote it, upgrade.") from error
            waited = time.monotonic() - began
            if waited >= _WAIT_SECONDS or not waits:
                raise Busy(f"{problem} Close the program that holds it.") from error
        if waited > _UNNOTICED_SECONDS:
            report_progress(waited / _WAIT_SECONDS, WAITING_FOR_THE_LOCK)
        time.sleep(random.uniform(0.02, 0.1))
    if waited > _UNNOTICED_SECONDS:
        report_progress(1.0, WAITING_FOR_THE_LOCK)
    return db


class SharedFile:
    """This program's hold on one database."""

    def __init__(self, path: Path) -> None:
        self.writes = 0
        self._path = path
        self._db: duckdb.DuckDBPyConnection | None = None
        self._is_writable = False
        self._users = 0
        self._changed = threading.Condition()
        self._writer = threading.RLock()

    @contextmanager
    def _cursor(self, to_write: bool, waits: bool) -> Iterator[duckdb.DuckDBPyConnection]:
        with self._changed:
            self._changed.wait_for(lambda: not self._users or self._is_writable or not to_write)
            if not self._db:
                self._db = _connect(self._path, not to_write, waits)
                self._is_writable = to_write
            db = self._db
            self._users += 1
        try:
            with db.cursor() as cursor:
                cursor.execute("SET enable_progress_bar = false")  # it would be printed among the JSON
                yield cursor
        finally:
            with self._changed:
                self._users -= 1
                if not self._users:
                    self._db = None
                    self._changed.notify_all()
                    db.close()

    def to_read(self, waits: bool = True) -> AbstractContextManager[duckdb.DuckDBPyConnection]:
        """A cursor for reading. Unless it `waits`, a file that another program holds raises Busy."""
        return self._cursor(to_write=False, waits=waits)

    @contextmanager
    def to_write(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """A cursor for writing, for one thread at a time. A thread must not be reading when it asks."""
        with self._writer:
            try:
                with self._cursor(to_write=True, waits=True) as db:
                    yield db
            finally:
                self.writes += 1

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Keeps every other thread from using the file meanwhile."""
        with self._writer, self._changed:
            self._changed.wait_for(lambda: not self._users)
            yield


_files: dict[Path, SharedFile] = {}


def shared_file(path: Path) -> SharedFile:
    """The one object through which this process uses a database."""
    return _files.setdefault(path, SharedFile(path))

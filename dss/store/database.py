"""Opens the DuckDB file. Only one process may write, so connections are brief and wait their turn."""

import json
import random
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from dss.errors import InputError
from dss.files import write_atomically
from dss.store import migrations

Connection = duckdb.DuckDBPyConnection

_WAIT_SECONDS = 120
_SETTINGS: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "memory_limit": "800MB",
}
# Threads of one process share DuckDB's handle on a file, and it cannot be open in two modes at once.
_turn = threading.RLock()


def rows_of(db: Connection, sql: str, parameters: Sequence[Any] | None = None) -> list[dict[str, Any]]:
    result = db.execute(sql, parameters) if parameters else db.execute(sql)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def one_value(db: Connection, sql: str, parameters: Sequence[Any] | None = None) -> Any:
    result = db.execute(sql, parameters) if parameters else db.execute(sql)
    return result.fetchall()[0][0]


def insert_values(db: Connection, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Rows by column name. They go through Arrow, as DuckDB takes Python values one slow row at a time."""
    import pyarrow as pa

    if rows:
        db.register("incoming", pa.Table.from_pylist(rows))
        db.execute(f"INSERT INTO {table} BY NAME FROM incoming")
        db.unregister("incoming")


class Store:
    def __init__(self, path: Path) -> None:
        self.path, self._journal = path, path.with_name(f"{path.name}.wal")

    def _connect(self, read_only: bool) -> Connection:
        deadline = time.monotonic() + _WAIT_SECONDS
        while True:
            try:
                db = duckdb.connect(self.path, read_only=read_only, config=_SETTINGS)
                db.execute("SET enable_progress_bar = false")  # it would be printed among the JSON
                return db
            except duckdb.Error as error:
                busy = any(
                    sign in str(error) for sign in ("lock on file", "used by another process", "already open")
                )
                if busy and time.monotonic() < deadline:
                    time.sleep(random.uniform(0.02, 0.1))
                    continue
                cure = (
                    "Close the program that holds it."
                    if busy
                    else "Upgrade ship-dss; or restore a backup, or delete the file if it is empty."
                )
                raise InputError(f"{self.path}: it cannot be opened ({error}). {cure}") from error

    def _version(self, db: Connection) -> int:
        try:
            version = int(one_value(db, "SELECT version FROM meta"))
        except duckdb.CatalogException:
            return 0
        if version > len(migrations.MIGRATIONS):
            raise InputError(
                f"{self.path}: a newer release wrote it (schema {version}; this one reads up to "
                f"{len(migrations.MIGRATIONS)}). It was left untouched. Upgrade ship-dss."
            )
        return version

    def _migrate(self) -> None:
        with self._connect(read_only=False) as db:
            version = self._version(db)  # another process may have got here first
            db.begin()
            for step in migrations.MIGRATIONS[version:]:
                db.execute(step)
            db.execute(f"UPDATE meta SET version = {len(migrations.MIGRATIONS)}")
            db.commit()

    def _files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in (self._journal, self.path) if path.exists()}

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        with _turn:
            try:
                yield
            except duckdb.Error as error:
                raise InputError(
                    f"{self.path}: the database reported an error, and nothing was changed ({error}). "
                    "Check that the disk has room; if the file is damaged, restore a backup."
                ) from error

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._in_turn():
            if self.path.exists():
                with self._connect(read_only=True) as db:
                    if (version := self._version(db)) == len(migrations.MIGRATIONS):
                        yield db
                        return
                    for name, content in self._files().items() if version else ():
                        write_atomically(self.path.with_name(f"before-{version + 1}.{name}"), content)
            self._migrate()
            with self._connect(read_only=True) as db:
                yield db

    @contextmanager
    def writing(self, keep: bool = True) -> Iterator[Connection]:
        """One transaction: all of it is stored, or none. With `keep` false it is only a rehearsal."""
        with self._in_turn():
            with self.reading():  # read-only first, so that a newer file is refused untouched
                pass
            with self._connect(read_only=False) as db:
                db.begin()
                yield db
                if keep:
                    db.commit()

    def stamp(self) -> object | None:
        """Changes with every write. None just after one, when a coarse file clock could hide the next."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        if time.time() - status.st_mtime < 3 or self._journal.exists():
            return None
        return (status.st_mtime_ns, status.st_size, status.st_ino)

    def documents(self, kind: str) -> dict[str, Any]:
        """Small things kept as JSON under a key, such as routes and fleet results."""
        with self.reading() as db:
            return documents_of(db, kind)

    def keep(self, kind: str, documents: Mapping[str, Any], drop_others: bool = False) -> None:
        with self.writing() as db:
            if drop_others:
                db.execute("DELETE FROM documents WHERE kind = ?", [kind])
            put_documents(db, kind, documents)

    def snapshot(self) -> dict[str, bytes]:
        """The database's files, read while no writer can change them."""
        with self.reading():
            return self._files()


def documents_of(db: Connection, kind: str) -> dict[str, Any]:
    found = db.execute("SELECT key, body FROM documents WHERE kind = ?", [kind]).fetchall()
    return {key: json.loads(body) for key, body in found}


def put_documents(db: Connection, kind: str, documents: Mapping[str, Any]) -> None:
    keys, bodies = list(documents), [json.dumps(body) for body in documents.values()]
    db.execute("DELETE FROM documents WHERE kind = ? AND key IN (SELECT unnest(?::VARCHAR[]))", [kind, keys])
    db.execute(
        "INSERT INTO documents SELECT ?, unnest(?::VARCHAR[]), unnest(?::VARCHAR[])", [kind, keys, bodies]
    )

"""The DuckDB file as a store: its transactions, its migrations and its copies."""

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import duckdb

from dss.errors import InputError
from dss.files import write_atomically
from dss.store import migrations
from dss.store.sharing import Damaged, shared_file

Connection = duckdb.DuckDBPyConnection


def rows_of(db: Connection, sql: str, parameters: Sequence[Any] | None = None) -> list[dict[str, Any]]:
    """A query's rows, each by its columns' names."""
    result = db.execute(sql, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def columns_of(description: type) -> str:
    """A dataclass's fields, as the columns of a query."""
    return ", ".join(f'"{each.name}"' for each in fields(description))


def values_of(db: Connection, sql: str, parameters: Sequence[Any] | None = None) -> list[Any]:
    """The first cell of each of a query's rows."""
    return [row[0] for row in db.execute(sql, parameters).fetchall()]


def one_value(db: Connection, sql: str, parameters: Sequence[Any] | None = None) -> Any:
    """The first cell of a query's first row."""
    return values_of(db, sql, parameters)[0]


def insert_values(db: Connection, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Rows by column name. They go through Arrow, as DuckDB takes Python values one slow row at a time."""
    import pyarrow as pa

    if rows:
        db.register("incoming", pa.Table.from_pylist(rows))
        db.execute(f"INSERT INTO {table} BY NAME FROM incoming")
        db.unregister("incoming")


class Store:
    """A workspace's database, always at the newest schema."""

    def __init__(self, path: Path, upgrade: Callable[[Connection, int], None] | None = None) -> None:
        """`upgrade` finishes a migration from the version that it is given, where SQL alone cannot."""
        self.path = path
        self._upgrade = upgrade
        self._journal = path.with_name(f"{path.name}.wal")
        self._file = shared_file(path)

    @property
    def writes(self) -> int:
        """How many times this process has written to it."""
        return self._file.writes

    def _version(self, db: Connection) -> int:
        try:
            version = int(one_value(db, "SELECT version FROM meta"))
        except duckdb.CatalogException:
            return 0
        if version > len(migrations.MIGRATIONS):
            raise InputError(
                f"{self.path}: a newer release wrote it (schema {version}; "
                f"this one reads up to {len(migrations.MIGRATIONS)}). "
                "It was left untouched. Upgrade ship-dss."
            )
        return version

    def _migrate(self) -> None:
        with self._file.to_write() as db:
            version = self._version(db)  # another process may have got here first
            db.begin()
            for step in migrations.MIGRATIONS[version:]:
                db.execute(step)
            if self._upgrade and 0 < version < len(migrations.MIGRATIONS):
                self._upgrade(db, version)
            db.execute(f"UPDATE meta SET version = {len(migrations.MIGRATIONS)}")
            db.commit()

    def _files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in (self._journal, self.path) if path.exists()}

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except duckdb.Error as error:
            raise InputError(
                f"{self.path}: the database reported an error, and nothing was changed ({error}). "
                "Check that the disk has room. If the file is damaged, restore a backup (dss restore FILE)."
            ) from error

    @contextmanager
    def reading(self, waits: bool = True) -> Iterator[Connection]:
        """It sees one moment throughout. Unless it `waits`, it raises Busy while another program writes."""
        with self._explained():
            if self.path.exists():
                with self._file.to_read(waits) as db:
                    version = self._version(db)
                    if version == len(migrations.MIGRATIONS):
                        db.begin()
                        yield db
                        return
                    old_files = self._files() if version else {}
                    for name, content in old_files.items():
                        write_atomically(self.path.with_name(f"before-{version + 1}.{name}"), content)
            self._migrate()
            with self._file.to_read() as db:
                db.begin()
                yield db

    @contextmanager
    def writing(self, keep: bool = True) -> Iterator[Connection]:
        """One transaction: all of it is stored, or none. With `keep` false it is only a rehearsal."""
        with self.reading():  # read-only first, so that a newer file is refused untouched
            pass
        with self._explained(), self._file.to_write() as db:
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
        return (status.st_mtime_ns, status.st_size, status.st_ino, self.writes)

    def keep(self, kind: str, documents: Mapping[str, Any]) -> None:
        """Stores small things as JSON documents of one kind, by key."""
        with self.writing() as db:
            put_documents(db, kind, documents)

    def snapshot(self) -> dict[str, bytes]:
        """The database's files, read while no writer can change them."""
        with self._file.alone(), self.reading():
            return self._files()

    def count_records_reading_all(self) -> int:
        """DuckDB checks a block only when it reads it, so this reads every cell of every table."""
        with self.reading() as db:
            for table in values_of(db, "SELECT table_name FROM duckdb_tables()"):
                quoted = table.replace('"', '""')
                db.execute(f'SELECT max(hash(COLUMNS(*))) FROM "{quoted}"').fetchall()
            return int(one_value(db, "SELECT count(*) FROM records"))

    def give_way_to(self, other: "Store", kept_in: Path) -> None:
        """Moves its files to a folder, and takes those of another store on the same disk."""
        with other.writing() as db:
            # Results are remembered by this number, also by other programs, so it must be one never used.
            db.execute("UPDATE meta SET log_revision = ?", [time.time_ns() // 1000])
        with self._file.alone():
            with suppress(Damaged), self._file.to_write():  # waits for other programs to let go of it
                pass
            for path in (self._journal, self.path):
                if path.exists():
                    path.replace(kept_in / path.name)
            other.path.replace(self.path)


def documents_of(db: Connection, kind: str) -> dict[str, Any]:
    """The stored JSON documents of one kind, by key."""
    found = db.execute("SELECT key, body FROM documents WHERE kind = ?", [kind]).fetchall()
    return {key: json.loads(body) for key, body in found}


def put_documents(db: Connection, kind: str, documents: Mapping[str, Any]) -> None:
    """Stores JSON documents of one kind, in place of any that have their keys."""
    keys = list(documents)
    bodies = [json.dumps(body) for body in documents.values()]
    db.execute("DELETE FROM documents WHERE kind = ? AND key IN (SELECT unnest(?::VARCHAR[]))", [kind, keys])
    db.execute(
        "INSERT INTO documents SELECT ?, unnest(?::VARCHAR[]), unnest(?::VARCHAR[])", [kind, keys, bodies]
    )

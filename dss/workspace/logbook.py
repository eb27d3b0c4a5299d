"""Importing, listing, correcting and undoing logs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dss.descriptions import LogFormat
from dss.errors import at
from dss.files import DATA, read_bytes
from dss.reading.decoding import MAX_BYTES
from dss.reading.options import ReadOptions
from dss.reading.parsing import event_words, guess_type, parse_log, propose_columns
from dss.reading.table import Table, read_table
from dss.reading.vocabulary import Vocabulary, words
from dss.store import records
from dss.store.database import put_documents, rows_of
from dss.store.past_imports import source_rows, undo_import
from dss.workspace.folder import Folder, fingerprint

if TYPE_CHECKING:
    from dss.store.importing import ImportResult

EXAMPLE_LOG = "example:fleet-log"


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @classmethod
    def of(cls, path: str | Path) -> "Upload":
        found = DATA / "synthetic-fleet-log.csv" if str(path) == EXAMPLE_LOG else Path(path)
        with at(str(path)):
            return cls(found.name, read_bytes(found, MAX_BYTES))


def _layout_key(table: Table) -> str:
    return fingerprint(sorted(map(words, table.headers)))


class Logbook:
    def __init__(self, folder: Folder) -> None:
        self._folder, self._store = folder, folder.store

    @property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary.of(self._folder.catalog.every(LogFormat))

    def open(self, upload: Upload, options: ReadOptions) -> Table:
        with at(upload.name):
            return read_table(upload.content, self._vocabulary.score, options.sheet, options.encoding)

    def remembered(self, table: Table) -> dict[str, Any]:
        """What was stated last time for a file with these headers."""
        return dict(self._store.documents("mapping").get(_layout_key(table), {}))

    def with_remembered(self, table: Table, options: ReadOptions) -> ReadOptions:
        """Columns, event words and types carry over. A vessel or date order could be another ship's."""
        last = self.remembered(table)
        taken = set(options.columns.values())
        kept = {key: dict(last.get(key, {})) for key in ("columns", "events", "types")}
        kept["columns"] = {field: header for field, header in kept["columns"].items() if header not in taken}
        kept["types"] = {} if "type" in options.values else kept["types"]
        merged: dict[str, Any] = {key: {**earlier, **getattr(options, key)} for key, earlier in kept.items()}
        return replace(options, **merged)

    def columns(self, table: Table, options: ReadOptions) -> dict[str, str]:
        return propose_columns(table, self._vocabulary, options)

    def event_words(self, table: Table, header: str, options: ReadOptions) -> dict[str, str | None]:
        return event_words(table, header, self._vocabulary, options)

    def unit_types(self, table: Table, options: ReadOptions) -> dict[str, str]:
        """Each unit of the file, and the type that it would get."""
        headers, blank = self.columns(table, options), [""] * len(table.row_numbers)
        units, types = (table.tidied(headers[f]) if f in headers else blank for f in ("unit", "type"))
        with self._store.reading() as db:
            stored = dict(
                db.execute("SELECT lower(unit), arg_max(type, id) FROM records GROUP BY 1").fetchall()
            )
        rows = (row for n, row in enumerate(zip(units, types, strict=True)) if n not in table.misfits)
        pairs = {unit or options.values.get("unit", ""): kind for unit, kind in rows}
        pairs = dict({unit.lower(): (unit, kind) for unit, kind in sorted(pairs.items())}.values())
        return {
            unit: options.types.get(unit)
            or kind
            or options.values.get("type")
            or stored.get(unit.lower())
            or guess_type(unit)
            for unit, kind in sorted(pairs.items())
            if unit
        }

    def store(self, name: str, table: Table, options: ReadOptions, dry_run: bool = False) -> "ImportResult":
        from dss.store.importing import store_log  # Arrow is slow to import

        used = self.with_remembered(table, options)
        with at(name):
            parsed = parse_log(table, self._vocabulary, used)
        if used != options:
            parsed.notes.append("The mapping remembered for these headers was used.")
        for field in options.values.keys() & parsed.headers.keys():
            parsed.notes.append(
                f"The stated {field} fills only the empty cells of the column '{parsed.headers[field]}'."
            )
        with self._store.writing(keep=not dry_run) as db, at(name):
            result = store_log(db, name, parsed, options)
            put_documents(db, "mapping", {_layout_key(table): vars(used) | {"import": result.id}})
        return replace(result, id=None) if dry_run else result

    def imports(self) -> list[dict[str, Any]]:
        with self._store.reading() as db:
            return rows_of(db, "SELECT * EXCLUDE (headers, digest) FROM imports ORDER BY id DESC")

    def undo(self, import_id: int) -> int:
        with self._store.writing() as db:
            return undo_import(db, import_id)

    def source_rows(self, import_id: int, rejected_only: bool) -> list[dict[str, Any]]:
        with self._store.reading() as db:
            headers, rows = source_rows(db, import_id, rejected_only)
        return [dict(zip(headers, row, strict=True)) for row in rows]

    def records(
        self, left_out: bool = False, limit: int | None = None, **wanted: str | None
    ) -> list[dict[str, Any]]:
        with self._store.reading() as db:
            return records.list_records(db, left_out, limit, **wanted)

    def correct(self, record_id: int, changes: Mapping[str, str], left_out: bool | None, reason: str) -> None:
        with self._store.writing() as db:
            records.correct(db, record_id, changes, left_out, reason)

    def trail(self) -> list[dict[str, Any]]:
        with self._store.reading() as db:
            return rows_of(db, "SELECT * FROM trail ORDER BY changed_at DESC")

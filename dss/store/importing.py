"""Stores what the sheets of one drop say. Each row ends as added, duplicate or rejected."""

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from dss.errors import InputError
from dss.files import words
from dss.ship.names import Naming
from dss.ship.register import Choice, Decision, Doubt
from dss.ship.sheets import DATE_FIELDS, NUMBER_FIELDS, Dating, Sheet, TitleGroup
from dss.ship.vessels import VesselDoubt
from dss.store import lists
from dss.store.database import Connection, insert_values, one_value, values_of
from dss.store.import_checks import doubts_about_import, refuse_second_reading
from dss.store.register import decide, keep_meanings, refresh, vessel_doubts

_KINDS = {
    **dict.fromkeys(NUMBER_FIELDS, pa.float64()),
    **dict.fromkeys(DATE_FIELDS, pa.timestamp("us")),
    **dict.fromkeys(("id", "row", "copy"), pa.int64()),
}
_BATCH_ROWS = 122_880
"""One of DuckDB's row groups, which it writes to disk as soon as it is full."""


@dataclass(frozen=True)
class Statements:
    """What the user says along with an import."""

    hours_per_day: float | None = None
    regrouped: Mapping[str, str] = field(default_factory=dict)
    """Unit -> the type that all its records move to."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """A group of titles -> its event, from now on."""
    decisions: Sequence[Decision] = ()


@dataclass(frozen=True)
class Stored:
    """What became of a drop."""

    id: int
    added: int
    duplicates: int
    types: list[str]
    vessels: list[str]
    new_units: int
    titles: list[TitleGroup]
    doubts: list[Doubt]
    vessel_doubts: list[VesselDoubt]
    notes: list[str]


def store_sheets(db: Connection, sheets: Sequence[Sheet], stated: Statements, naming: Naming) -> Stored:
    """All the sheets are one import."""
    import_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM imports")
    files = ", ".join(dict.fromkeys(sheet.file for sheet in sheets))
    rejected = sum(len(sheet.rejected) for sheet in sheets)
    db.execute(
        "INSERT INTO imports VALUES (?, ?, ?, 0, 0, ?, NULL)", [import_id, files, dt.datetime.now(), rejected]
    )
    _insert_sheets(db, import_id, sheets, stated.hours_per_day)
    named = _names_in(sheets)
    decide(db, _regroupings(named, stated.regrouped), import_id)
    decide(db, stated.decisions)
    vessels = {vessel for vessel, _ in named}
    changed = set(map(naming.vessel_key, vessels)) | keep_meanings(db, stated.meanings)
    units_before = _count_units(db)
    db.execute("CREATE OR REPLACE TEMP TABLE before AS SELECT id, hours FROM records")
    register = refresh(db, naming, changed)
    refuse_second_reading(db, import_id)
    added = one_value(db, f"SELECT count(*) FROM records WHERE import_id = {import_id}")
    duplicates = sum(len(sheet.entries.rows) for sheet in sheets) - added
    db.execute("UPDATE imports SET added = ?, duplicates = ? WHERE id = ?", [added, duplicates, import_id])
    vessels |= {vessel for sheet in sheets for vessel in sheet.routes}
    return Stored(
        id=import_id,
        added=added,
        duplicates=duplicates,
        types=_types_of(db, import_id),
        vessels=sorted({register.vessel_named(vessel) or vessel for vessel in vessels} - {""}),
        new_units=max(_count_units(db) - units_before, 0),
        titles=lists.title_groups(db, import_id),
        doubts=register.doubts(),
        vessel_doubts=vessel_doubts(db, register),
        notes=doubts_about_import(db, import_id),
    )


def _count_units(db: Connection) -> int:
    return int(one_value(db, "SELECT count(DISTINCT (ship, lower(unit))) FROM spellings"))


def _types_of(db: Connection, import_id: int) -> list[str]:
    """The types of the records that an import holds."""
    return values_of(
        db,
        """SELECT type FROM records WHERE id IN (
            SELECT record FROM found JOIN numbered USING (job) JOIN sheets ON sheets.id = sheet
            WHERE import_id = ?
        ) GROUP BY type ORDER BY type""",
        [import_id],
    )


def _names_in(sheets: Sequence[Sheet]) -> set[tuple[str, str]]:
    """Each vessel and unit, as typed."""
    named: set[tuple[str, str]] = set()
    for sheet in sheets:
        columns = sheet.entries.columns
        named.update(zip(columns.get("vessel", ()), columns.get("unit", ()), strict=True))
        named.update((job.vessel, job.unit) for job in sheet.jobs)
        named.update((defect.vessel, defect.unit) for defect in sheet.defects)
    return named


def _regroupings(named: set[tuple[str, str]], regrouped: Mapping[str, str]) -> list[Decision]:
    vessels = sorted({vessel for vessel, _ in named})
    for unit, kind in regrouped.items():
        if not words(kind):
            raise InputError(f"the type given for '{unit}' is empty. Name one.")
    return [
        Decision(Choice.TYPE, vessel, unit, kind) for vessel in vessels for unit, kind in regrouped.items()
    ]


def _insert_sheets(db: Connection, import_id: int, sheets: Sequence[Sheet], use: float | None) -> None:
    first_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM sheets")
    numbered = dict(enumerate(sheets, first_id))
    about = [
        {
            "id": number,
            "import_id": import_id,
            "file": sheet.file,
            "name": sheet.name,
            "kind": str(sheet.kind),
            "headers": list(sheet.source.columns),
            "digest": sheet.source.digest,
            "file_digest": sheet.file_digest,
            "as_of": sheet.as_of,
            "layout": sheet.layout,
            "stated": json.dumps(sheet.stated),
            "from_format_1": False,
            **dates_of(sheet.dating or Dating(None, None, None, None)),
        }
        for number, sheet in numbered.items()
    ]
    insert_values(db, "sheets", about)
    for table in ("jobs", "defects", "titles"):
        rows = [
            {**vars(item), "sheet": number, "line": line}
            for number, sheet in numbered.items()
            for line, item in enumerate(getattr(sheet, table))
        ]
        insert_values(db, table, rows)
    cancelled = [
        {"sheet": number, "vessel": vessel, "work_order": work_order}
        for number, sheet in numbered.items()
        for vessel, work_order in sheet.cancelled
    ]
    insert_values(db, "cancellations", cancelled)
    for number, sheet in numbered.items():
        insert_entries(db, number, sheet, use)
        _insert_source(db, number, sheet)
        for vessel, route in sheet.routes.items():
            db.execute("INSERT INTO schedules VALUES (?, ?, ?)", [number, vessel, json.dumps(route)])


def dates_of(dating: Dating) -> dict[str, dt.date | None]:
    """The columns that keep how a list was dated."""
    return {"stated_on": dating.stated, "named_on": dating.named, "dated_on": dating.day}


def _as_arrow(name: str, values: Sequence[Any]) -> Any:
    """Arrow takes dates very slowly, so each distinct one is handed over once."""
    kind = _KINDS.get(name, pa.string())
    if values[0] in (None, "") and values.count(values[0]) == len(values):
        return pa.repeat(pa.scalar(values[0], kind), len(values))
    if name not in DATE_FIELDS:
        return pa.array(values, kind)
    places = {value: place for place, value in enumerate(set(values))}
    return pa.array(list(places), kind).take(pa.array(list(map(places.get, values)), pa.int32()))


@dataclass
class _Lent:
    """An Arrow table that can be taken back. DuckDB holds what is registered until its transaction ends."""

    table: Any

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table.__arrow_c_stream__(requested_schema)


def _in_batches(
    db: Connection, columns: Mapping[str, Sequence[Any]], sql: str, parameters: list[Any]
) -> None:
    """Runs a statement on each batch of rows, as the table `incoming`, to keep the memory down."""
    for first in range(0, len(columns["row"]), _BATCH_ROWS):
        batch = {
            name: _as_arrow(name, values[first : first + _BATCH_ROWS]) for name, values in columns.items()
        }
        lent = _Lent(pa.table(batch))
        db.register("incoming", lent)
        db.execute(sql, parameters)
        db.unregister("incoming")
        lent.table = None


def insert_entries(db: Connection, number: int, sheet: Sheet, use: float | None) -> None:
    """Stores the things that happened in a sheet, under its number."""
    entries = sheet.entries
    if not entries.rows:
        return
    first_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM entries")
    columns = {**entries.columns, "id": range(first_id, first_id + len(entries.rows)), "row": entries.rows}
    sql = "INSERT INTO entries BY NAME SELECT *, ? AS sheet, ?::DOUBLE AS hours_per_day FROM incoming"
    _in_batches(db, columns, sql, [number, use])


def _insert_source(db: Connection, number: int, sheet: Sheet) -> None:
    source = sheet.source
    cells = {f"cell_{place}": column for place, column in enumerate(source.columns.values())}
    columns = {
        **cells,
        "row": source.row_numbers,
        "reason": list(map(sheet.rejected.get, source.row_numbers)),
    }
    sql = f"INSERT INTO source_rows SELECT ?, row, [{', '.join(cells)}], reason FROM incoming"
    _in_batches(db, columns, sql, [number])

"""Writes sheets into the tables. Like sheets go together, through Arrow, as each statement is slow."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import pyarrow as pa

from dss.ship.jobs import Job
from dss.ship.sheets import DATE_FIELDS, NUMBER_FIELDS, Dating, Sheet
from dss.store.database import Connection, insert_values, one_value
from dss.store.migrations import FILE_INCOMING_JOBS

Columns = Mapping[str, Sequence[Any]]
_KINDS = {
    **dict.fromkeys(NUMBER_FIELDS, pa.float64()),
    **dict.fromkeys(DATE_FIELDS, pa.timestamp("us")),
    **dict.fromkeys(("id", "sheet", "line", "row", "copy", "interval_months"), pa.int64()),
    **dict.fromkeys(("last_done", "commissioned", "listed_due", "postponed_to", "as_of"), pa.date32()),
    **dict.fromkeys(("interval_hours", "interval_days", "tolerance_hours", "tolerance_days"), pa.float64()),
    **dict.fromkeys(("last_done_hours", "listed_remaining", "counter"), pa.float64()),
    **dict.fromkeys(("takes_later", "interval_is_understood", "listed_overdue"), pa.bool_()),
    **dict.fromkeys(("whole_list", "is_on_survey_list"), pa.bool_()),
}
"""Any other column holds text."""
_BATCH_ROWS = 122_880
"""One of DuckDB's row groups, which it writes to disk as soon as it is full."""
_SHEETS_OF_JOBS_AT_ONCE = 3000

# A job list's base is the first sheet of its vessel with the same name and headers.
_CHOOSE_BASES = """
UPDATE sheets SET base = first FROM (
    SELECT id, min(id) OVER (PARTITION BY vessel, name, headers) AS first
    FROM sheets JOIN (SELECT sheet AS id, min(vessel) AS vessel FROM listings GROUP BY sheet) USING (id)
    WHERE kind = 'job list' AND base IS NULL
) AS firsts WHERE sheets.id = firsts.id AND first < sheets.id AND import_id = ?
"""


def insert_sheets(db: Connection, import_id: int, sheets: Sequence[Sheet], use: float | None) -> None:
    """Stores all that the sheets of one import say. `use` is the running hours a day, if they are stated."""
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
    for table in ("defects", "titles"):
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
    insert_jobs(db, numbered)
    insert_entries(db, numbered, use)
    _insert_sources(db, import_id, numbered)
    for number, sheet in numbered.items():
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
    if not pa.types.is_temporal(kind):
        return pa.array(values, kind)
    places = {value: place for place, value in enumerate(set(values))}
    return pa.array(list(places), kind).take(pa.array(list(map(places.get, values)), pa.int32()))


@dataclass
class _Lent:
    """An Arrow table that can be taken back. DuckDB holds what is registered until its transaction ends."""

    table: Any

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table.__arrow_c_stream__(requested_schema)


def _in_batches(db: Connection, columns: Columns, sql: str, parameters: Sequence[Any] = ()) -> None:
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


def _stacked(tables: Iterable[Columns]) -> list[Columns]:
    """Some tables, with those that have the same columns as one."""
    alike = defaultdict(list)
    for table in tables:
        alike[tuple(table)].append(table)
    return [
        {name: list(chain.from_iterable(each[name] for each in group)) for name in names}
        if group[1:]
        else group[0]
        for names, group in alike.items()
    ]


def insert_jobs(db: Connection, sheets: Mapping[int, Sheet]) -> None:
    """Stores the jobs of some sheets, each under its number."""
    numbers = [number for number, sheet in sheets.items() if sheet.jobs]
    for first in range(0, len(numbers), _SHEETS_OF_JOBS_AT_ONCE):
        lists = {number: sheets[number].jobs for number in numbers[first : first + _SHEETS_OF_JOBS_AT_ONCE]}
        cells = zip(*chain.from_iterable(lists.values()), strict=True)
        columns: dict[str, Sequence[Any]] = dict(zip(Job._fields, cells, strict=True))
        columns["sheet"] = [number for number, jobs in lists.items() for _ in jobs]
        columns["line"] = [line for jobs in lists.values() for line in range(len(jobs))]
        db.execute("CREATE TEMP TABLE incoming_jobs AS FROM jobs LIMIT 0")
        _in_batches(db, columns, "INSERT INTO incoming_jobs BY NAME FROM incoming")
        db.execute(FILE_INCOMING_JOBS)


def insert_entries(db: Connection, sheets: Mapping[int, Sheet], use: float | None) -> None:
    """Stores the things that happened in some sheets, each under its number."""
    next_id = one_value(db, "SELECT coalesce(max(id), 0) + 1 FROM entries")
    tables = []
    for number, sheet in sheets.items():
        rows = sheet.entries.rows
        ids = range(next_id, next_id + len(rows))
        tables.append({**sheet.entries.columns, "id": ids, "sheet": [number] * len(rows), "row": rows})
        next_id += len(rows)
    for columns in _stacked(tables):
        sql = "INSERT INTO entries BY NAME SELECT *, ?::DOUBLE AS hours_per_day FROM incoming"
        _in_batches(db, columns, sql, [use])


def _source_of(number: int, sheet: Sheet) -> Columns:
    rows = sheet.source.row_numbers
    cells = {f"cell_{place}": column for place, column in enumerate(sheet.source.columns.values(), 1)}
    return {
        **cells,
        "sheet": [number] * len(rows),
        "row": rows,
        "reason": list(map(sheet.rejected.get, rows)),
    }


def _insert_sources(db: Connection, import_id: int, sheets: Mapping[int, Sheet]) -> None:
    """Stores the rows as they were typed. Those of a sheet with a base hold only the cells that differ."""
    db.execute(_CHOOSE_BASES, [import_id])
    found = db.execute("SELECT id FROM sheets WHERE import_id = ? AND base IS NOT NULL", [import_id])
    with_base = {number for (number,) in found.fetchall()}
    for columns in _stacked(_source_of(*each) for each in sheets.items() if each[0] not in with_base):
        cells = ", ".join(name for name in columns if name.startswith("cell_"))
        _in_batches(
            db, columns, f"INSERT INTO source_rows SELECT sheet, row, [{cells}], reason FROM incoming"
        )
    for columns in _stacked(_source_of(*each) for each in sheets.items() if each[0] in with_base):
        places = range(1, sum(name.startswith("cell_") for name in columns) + 1)
        changed = ", ".join(f"nullif(cell_{place}, before.cells[{place}])" for place in places)
        sql = f"""INSERT INTO source_rows SELECT incoming.sheet, incoming.row, [{changed}], incoming.reason
            FROM incoming JOIN sheets ON id = incoming.sheet
            LEFT JOIN source_rows AS before ON before.sheet = base AND before.row = incoming.row
            ORDER BY incoming.sheet, incoming.row"""
        _in_batches(db, columns, sql)

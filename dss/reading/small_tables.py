"""What life tables and routes share: one bad row refuses the file, since each row counts."""

from collections.abc import Sequence
from typing import Any

from dss.errors import InputError
from dss.reading.columns import Columns
from dss.reading.opening import grids_of
from dss.reading.options import Question, ReadOptions
from dss.reading.table import HEADER_ROW, TOTAL_ROW, Table, find_table
from dss.reading.vocabulary import Vocabulary


def only_table(content: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    """The one sheet of a file that has known headers."""
    tables = []
    problem = InputError("it is empty. Export the table again.")
    for grid in grids_of(content, options, vocabulary.score):
        try:
            tables.append(find_table(grid, vocabulary))
        except InputError as error:
            problem = error
    likely = [table for table in tables if vocabulary.score(table.headers) >= 2] or tables
    if not likely:
        raise problem
    if len(likely) > 1:
        names = [table.grid.sheet for table in likely]
        raise Question(
            "sheet", f"which sheet holds the table? Choose one (--sheet): {', '.join(names)}.", names
        )
    return likely[0]


def columns_of(table: Table, vocabulary: Vocabulary, options: ReadOptions, needed: Sequence[str]) -> Columns:
    headers = {field: found[0] for field, found in vocabulary.candidates(table.headers).items()}
    missing = [field for field in needed if field not in headers]
    if missing:
        raise InputError(
            f"no column is headed '{missing[0]}'. It needs {' and '.join(needed)}, and has: "
            f"{', '.join(table.headers)}."
        )
    columns = Columns(table, headers, options)
    for field in needed:
        columns.reject([not cell for cell in columns.text(field)], f"'{headers[field]}' is empty")
    return columns


def rows_of(columns: Columns, values: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """The columns' values, row by row."""
    for position, reason in sorted(columns.reasons.items()):
        if reason not in (TOTAL_ROW, HEADER_ROW):
            raise InputError(f"row {columns.table.row_numbers[position]}: {reason}. Mend or remove that row.")
    rows = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    rows = [row for position, row in enumerate(rows) if position not in columns.reasons]
    if not rows:
        raise InputError("it has no rows under its headers. Add some.")
    return rows

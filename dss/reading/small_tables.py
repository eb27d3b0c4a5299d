"""What life tables and routes share: one bad row refuses the file, since each row counts."""

from collections.abc import Sequence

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
    """Finds each field's column. The `needed` ones must be there, and filled in on every row."""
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


def data_rows(columns: Columns) -> list[int]:
    """The positions of the rows that are no totals or repeated headers. Any other rejected row is refused."""
    for position, reason in sorted(columns.reasons.items()):
        if reason not in (TOTAL_ROW, HEADER_ROW):
            raise InputError(f"row {columns.table.row_numbers[position]}: {reason}. Mend or remove that row.")
    positions = [n for n in range(len(columns.table.row_numbers)) if n not in columns.reasons]
    if not positions:
        raise InputError("it has no rows under its headers. Add some.")
    return positions

"""Life tables and routes, read the same way as logs. One bad row refuses the file, since each row counts."""

from collections.abc import Sequence
from typing import Any

from dss.descriptions import LogFormat
from dss.errors import InputError
from dss.reading.columns import Columns, match_columns
from dss.reading.options import ReadOptions
from dss.reading.table import HEADER_ROW, TOTAL_ROW, read_table
from dss.reading.vocabulary import Vocabulary, words

_ROUTE = Vocabulary(
    {
        "to": ["to", "port", "to port", "destination", "next port", "arrival port"],
        "miles": ["miles", "distance", "nm", "nautical miles"],
        "knots": ["knots", "speed", "kn"],
        "port_hours": ["port hours", "hours in port", "time in port", "port stay", "stay", "port time"],
        "workshop": ["workshop", "has workshop"],
        "arrival": ["arrival", "eta", "arrives", "arrival date"],
        "departure": ["departure", "etd", "departs", "departure date"],
    },
    {},
)
_YES_NO = dict.fromkeys(["yes", "y", "true", "1", "x", "on"], True)
_YES_NO |= dict.fromkeys(["no", "n", "false", "0", "off"], False)


def _open(content: bytes, vocabulary: Vocabulary, options: ReadOptions, needed: Sequence[str]) -> Columns:
    table = read_table(content, vocabulary.score, options.sheet, options.encoding)
    headers = {field: found[0] for field, found in match_columns(table, vocabulary).items()}
    if missing := [field for field in needed if field not in headers]:
        raise InputError(
            f"no column is headed '{missing[0]}'. It needs {' and '.join(needed)}, and has: "
            f"{', '.join(table.headers)}."
        )
    columns = Columns(table, headers, options)
    for field in needed:
        columns.reject([not cell for cell in columns.text(field)], f"'{headers[field]}' is empty")
    return columns


def _rows(columns: Columns, values: dict[str, list[Any]]) -> list[dict[str, Any]]:
    for position, reason in sorted(columns.reasons.items()):
        if reason not in (TOTAL_ROW, HEADER_ROW):
            raise InputError(f"row {columns.table.row_numbers[position]}: {reason}. Mend or remove that row.")
    rows = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    if not (rows := [row for position, row in enumerate(rows) if position not in columns.reasons]):
        raise InputError("it has no rows under its headers. Add some.")
    return rows


def read_life_table(
    content: bytes, formats: list[LogFormat], options: ReadOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """Rows of hours, failed and count; and notes on how they were read."""
    logs = Vocabulary.of(formats)
    headers = {"hours": [*logs.columns["hours"], "time"], "event": logs.columns["event"]}
    headers["count"] = ["count", "quantity", "qty"]
    columns = _open(content, Vocabulary(headers, {}), options, ["hours", "event"])
    meanings = {"failure": True, "suspension": False, "overhaul": False}

    def failed(cell: str) -> bool | None:
        return {"f": True, "s": False}.get(cell.lower(), meanings.get(logs.event_of(cell) or ""))

    values: dict[str, list[Any]] = {
        "failed": columns.convert(
            "event", failed, lambda cell: f"'{cell:.40}' is neither failure nor suspension"
        ),
        "hours": columns.numbers("hours"),
        "count": [1 if count is None else count for count in columns.numbers("count")],
    }
    if unused := [header for header in columns.table.headers if header not in columns.headers.values()]:
        columns.notes.append(
            f"These columns were not used: {', '.join(unused)}. A number of units goes under 'count'."
        )
    columns.reject([count % 1 for count in values["count"]], "the count is not a whole number")
    return _rows(columns, values), columns.notes


def read_route_table(content: bytes, options: ReadOptions) -> dict[str, Any]:
    """The keys of a route. A first row with no distance is the port that the ship starts from."""
    columns = _open(content, _ROUTE, options, ["to"])
    numeric = ("miles", "knots", "port_hours")
    values: dict[str, list[Any]] = {field: columns.numbers(field, numeric) for field in numeric}
    values["to"] = columns.text("to")
    values |= {field: columns.dates(field) for field in ("arrival", "departure")}
    values["workshop"] = columns.convert(
        "workshop", lambda cell: _YES_NO.get(words(cell)), lambda cell: f"'{cell:.40}' is neither yes nor no"
    )
    columns.reject([False, *(not miles for miles in values["miles"][1:])], "it has no distance under 'miles'")
    rows = _rows(columns, values)
    route = {} if rows[0]["miles"] else {"departure": rows.pop(0)["departure"]}
    legs = [{key: value for key, value in row.items() if value is not None} for row in rows]
    return route | {"legs": legs, "repeat": not any("arrival" in leg for leg in legs)}

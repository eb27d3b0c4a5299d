"""Reads a route or a dated schedule, one row a leg."""

from typing import Any

from dss.files import words
from dss.reading.columns import Columns
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, only_table, rows_of
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary

ROUTE = Vocabulary(
    {
        "to": [
            "to",
            "port",
            "to port",
            "destination",
            "next port",
            "arrival port",
            "port name",
            "port of call",
        ],
        "miles": ["miles", "distance", "nm", "nautical miles", "dist", "distance *"],
        "vessel": ["vessel", "ship", "vessel name", "ship name"],
        "knots": ["knots", "speed", "kn"],
        "port_hours": ["port hours", "hours in port", "time in port", "port stay", "stay", "port time"],
        "workshop": ["workshop", "has workshop"],
        "arrival": ["arrival", "eta", "arrives", "arrival date"],
        "departure": ["departure", "etd", "departs", "departure date"],
    },
)
_YES_NO = dict.fromkeys(["yes", "y", "true", "1", "x", "on"], True)
_YES_NO |= dict.fromkeys(["no", "n", "false", "0", "off"], False)


def is_route(table: Table) -> bool:
    fields = ROUTE.candidates(table.headers).keys()
    return "to" in fields and bool(fields & {"miles", "arrival"})


def route_columns(table: Table, options: ReadOptions) -> Columns:
    return columns_of(table, ROUTE, options, ["to"])


def read_route_table(content: bytes, options: ReadOptions) -> dict[str, Any]:
    """The keys of a route, from a file that holds one."""
    return read_route(route_columns(only_table(content, ROUTE, options), options))


def read_route(columns: Columns) -> dict[str, Any]:
    """The keys of a route. A first row with no distance is the port that the ship starts from."""
    numeric = ("miles", "knots", "port_hours")
    values: dict[str, list[Any]] = {field: columns.numbers(field, numeric) for field in numeric}
    values["to"] = columns.text("to")
    values |= {field: columns.dates(field) for field in ("arrival", "departure")}
    values["workshop"] = columns.convert(
        "workshop", lambda cell: _YES_NO.get(words(cell)), lambda cell: f"'{cell:.40}' is neither yes nor no"
    )
    columns.reject([False, *(not miles for miles in values["miles"][1:])], "it has no distance under 'miles'")
    rows = rows_of(columns, values)
    route = {} if rows[0]["miles"] else {"departure": rows.pop(0)["departure"]}
    legs = [{key: value for key, value in row.items() if value is not None} for row in rows]
    return route | {"legs": legs, "repeat": not any("arrival" in leg for leg in legs)}

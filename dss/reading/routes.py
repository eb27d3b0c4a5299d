"""Reads a route or a dated schedule, one row a leg."""

from typing import Any

from dss.files import words
from dss.reading.columns import Columns
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, data_rows, only_table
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
    """Whether it has ports, with distances or arrivals."""
    fields = ROUTE.candidates(table.headers).keys()
    return "to" in fields and bool(fields & {"miles", "arrival"})


def route_columns(table: Table, options: ReadOptions) -> Columns:
    """The table's columns under the names of a leg's keys."""
    return columns_of(table, ROUTE, options, ["to"])


def read_route_table(content: bytes, options: ReadOptions) -> dict[str, Any]:
    """The keys of a route, from a file that holds one."""
    return read_route(route_columns(only_table(content, ROUTE, options), options))


def read_route(columns: Columns) -> dict[str, Any]:
    """The keys of a route. A first row with no distance is the port that the ship starts from."""
    numeric = ("miles", "knots", "port_hours")
    values: dict[str, list[Any]] = {field: columns.numbers(field, numeric) for field in numeric}
    values["to"] = columns.text("to")
    values["arrival"] = columns.dates("arrival")
    values["departure"] = columns.dates("departure")
    values["workshop"] = columns.convert(
        "workshop", lambda cell: _YES_NO.get(words(cell)), lambda cell: f"'{cell:.40}' is neither yes nor no"
    )
    columns.reject([False, *(not miles for miles in values["miles"][1:])], "it has no distance under 'miles'")

    legs = []
    for row in data_rows(columns):
        legs.append({key: column[row] for key, column in values.items() if column[row] is not None})
    route: dict[str, Any] = {}
    if not legs[0].get("miles"):
        route["departure"] = legs.pop(0).get("departure")
    route["legs"] = legs
    route["repeat"] = not any("arrival" in leg for leg in legs)
    return route

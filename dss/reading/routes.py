"""Reads a route or a dated schedule, one row a leg."""

from collections import defaultdict
from typing import Any

from dss.errors import InputError
from dss.model.timeline import checked_route
from dss.reading.columns import Columns
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, data_rows, only_table
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary
from dss.ship.names import Naming


def is_route(table: Table, vocabulary: Vocabulary) -> bool:
    """Whether it has ports, with distances or arrivals."""
    fields = vocabulary.of_routes.candidates(table.headers).keys()
    return "to" in fields and bool(fields & {"miles", "arrival"})


def read_route_table(content: bytes, vocabulary: Vocabulary, options: ReadOptions) -> dict[str, Any]:
    """The keys of a route, from a file that holds one."""
    table = only_table(content, vocabulary.of_routes, options)
    columns = columns_of(table, vocabulary.of_routes, options, ["to"])
    calls = _calls(columns)
    return _route(columns, calls, data_rows(columns))


def read_schedules(columns: Columns, vessel: str, naming: Naming) -> dict[str, dict[str, Any]]:
    """A route for each vessel that the rows name. `vessel` is the one that the sheet is about, if any."""
    calls = _calls(columns)
    names: dict[str, str] = {}
    rows = defaultdict(list)
    cells = columns.text("vessel")
    name = next(filter(None, cells), vessel)
    if not name:
        raise InputError("it is a schedule, but names no vessel. Say which it is for (--vessel).")
    for position in data_rows(columns):
        name = cells[position] or name  # her name may stand only in her first row
        rows[names.setdefault(naming.vessel_key(name), name)].append(position)
    routes = {name: checked_route(_route(columns, calls, hers)) for name, hers in rows.items()}
    return {name: route.model_dump(mode="json") for name, route in routes.items()}


def _calls(columns: Columns) -> dict[str, list[Any]]:
    """Each of a leg's keys -> its value in each row."""
    numeric = ("miles", "knots", "port_hours")
    values: dict[str, list[Any]] = {field: columns.numbers(field, numeric) for field in numeric}
    values["miles"] = [miles or None for miles in values["miles"]]
    values["to"] = columns.text("to")
    values["arrival"] = columns.dates("arrival")
    values["departure"] = columns.dates("departure")
    lists = columns.table.vocabulary.lists
    answers = dict.fromkeys(lists["yes"].plain, True) | dict.fromkeys(lists["no"].plain, False)
    values["workshop"] = columns.convert(
        "workshop",
        lambda cell: answers.get(lists.plain(cell)),
        lambda cell: f"'{cell:.40}' is neither yes nor no",
    )
    return values


def _route(columns: Columns, calls: dict[str, list[Any]], positions: list[int]) -> dict[str, Any]:
    """The keys of a route. A first row with no distance is the port that the ship starts from."""
    legs = [
        {key: column[row] for key, column in calls.items() if column[row] is not None} for row in positions
    ]
    for position, leg in zip(positions[1:], legs[1:], strict=True):
        if not leg.keys() & {"miles", "arrival"}:
            row = columns.table.row_numbers[position]
            raise InputError(f"row {row}: it has no distance under 'miles'. Give one, or an arrival date.")
    route: dict[str, Any] = {}
    if "miles" not in legs[0]:
        start = legs.pop(0)
        route["departure"] = start.get("departure") or start.get("arrival")
    route["legs"] = legs
    route["repeat"] = not any("arrival" in leg for leg in legs)
    return route

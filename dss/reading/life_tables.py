"""Reads a life table: hours, and whether each ended in a failure."""

from typing import Any

from dss.descriptions import LogFormat
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, only_table, rows_of
from dss.reading.vocabulary import Vocabulary


def read_life_table(
    content: bytes, formats: list[LogFormat], options: ReadOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """Rows of hours, failed and count; and notes on how they were read."""
    logs = Vocabulary.of(formats)
    headers = {"hours": [*logs.columns["hours"], "time"], "event": logs.columns["event"]}
    headers["count"] = ["count", "quantity", "qty"]
    vocabulary = Vocabulary(headers)
    columns = columns_of(only_table(content, vocabulary, options), vocabulary, options, ["hours", "event"])
    meanings = {"failure": True, "suspension": False, "overhaul": False, "service": False}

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
    return rows_of(columns, values), columns.notes

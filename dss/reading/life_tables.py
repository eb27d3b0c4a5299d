"""Reads a life table: hours, and whether each ended in a failure."""

from typing import Any

from dss.descriptions import LogFormat
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, only_table, rows_of
from dss.reading.vocabulary import Vocabulary

_LETTERS = {"f": True, "s": False, "c": False, "censored": False, "right censored": False}


def read_life_table(
    content: bytes, formats: list[LogFormat], options: ReadOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """Rows of hours, start, failed and count; and notes on how they were read."""
    logs = Vocabulary.of(formats)
    headers = {
        "hours": [
            *logs.columns["hours"],
            "time",
            "end",
            "end time",
            "end hours",
            "to",
            "to hours",
            "found at",
        ],
        "start": ["start", "start time", "start hours", "from", "from hours", "last inspected"],
        "event": [*logs.columns["event"], "category", "state", "status", "outcome"],
        "count": ["count", "quantity", "qty", "number", "number in state", "units"],
    }
    vocabulary = Vocabulary(headers)
    columns = columns_of(only_table(content, vocabulary, options), vocabulary, options, ["hours", "event"])
    meanings = {"failure": True, "suspension": False, "overhaul": False, "service": False}

    def failed(cell: str) -> bool | None:
        return _LETTERS.get(cell.lower(), meanings.get(logs.event_of(cell) or ""))

    values: dict[str, list[Any]] = {
        "failed": columns.convert(
            "event", failed, lambda cell: f"'{cell:.40}' is neither failure nor suspension"
        ),
        "hours": columns.numbers("hours"),
        "start": columns.numbers("start"),
        "count": [1 if count is None else count for count in columns.numbers("count")],
    }
    unused = [header for header in columns.table.headers if header not in columns.headers.values()]
    if unused:
        columns.notes.append(
            f"These columns were not used: {', '.join(unused)}. A number of units goes under 'count'."
        )
    columns.reject([count % 1 for count in values["count"]], "the count is not a whole number")
    spans = list(zip(values["start"], values["hours"], strict=True))
    columns.reject([(start or 0) > (hours or 0) for start, hours in spans], "it starts after it ends")
    if "start" in columns.headers:
        columns.notes.append(
            f"Each failure is taken to have come between '{columns.headers['start']}' and "
            f"'{columns.headers['hours']}', in a unit that ran from new."
        )
    return rows_of(columns, values), columns.notes

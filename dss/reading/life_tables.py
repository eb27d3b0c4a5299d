"""Reads a life table: hours, and whether each ended in a failure."""

from dataclasses import dataclass

from dss.descriptions import LogFormat
from dss.model.life_table import TableLife
from dss.reading.options import ReadOptions
from dss.reading.small_tables import columns_of, data_rows, only_table
from dss.reading.vocabulary import Vocabulary

_IS_FAILURE = {"failure": True, "suspension": False, "overhaul": False, "service": False}


@dataclass(frozen=True)
class LifeTable:
    """The lives in a file, and notes on how they were read."""

    lives: list[TableLife]
    notes: list[str]


def read_life_table(content: bytes, formats: list[LogFormat], options: ReadOptions) -> LifeTable:
    """Reads a file's lives. One bad row refuses the file."""
    logs = Vocabulary(formats)
    headers = {field: logs.lists[f"life-{field}"].listed for field in ("hours", "start", "event", "count")}
    for shared in ("hours", "event"):  # a log's headers for these serve too
        headers[shared] = [*logs.columns[shared], *headers[shared]]
    # Statisticians' marks, which in a log would mean something else.
    marks = dict.fromkeys(logs.lists["failure-mark"].listed, "failure")
    marks |= dict.fromkeys(logs.lists["censored-mark"].listed, "suspension")
    vocabulary = logs.with_columns(headers)
    columns = columns_of(only_table(content, vocabulary, options), vocabulary, options, ["hours", "event"])

    def is_failure(cell: str) -> bool | None:
        event = marks.get(cell.lower()) or logs.event_of(cell)
        return _IS_FAILURE.get(event or "")

    failed = columns.convert(
        "event", is_failure, lambda cell: f"'{cell:.40}' is neither failure nor suspension"
    )
    hours = columns.numbers("hours")
    starts = columns.numbers("start")
    counts = [1 if count is None else count for count in columns.numbers("count")]
    columns.reject([count % 1 for count in counts], "the count is not a whole number")
    is_backwards = [(start or 0) > (end or 0) for start, end in zip(starts, hours, strict=True)]
    columns.reject(is_backwards, "it starts after it ends")

    unused = [header for header in columns.table.headers if header not in columns.headers.values()]
    if unused:
        columns.notes.append(
            f"These columns were not used: {', '.join(unused)}. A number of units goes under 'count'."
        )
    if "start" in columns.headers:
        columns.notes.append(
            f"Each failure is taken to have come between '{columns.headers['start']}' "
            f"and '{columns.headers['hours']}', in a unit that ran from new."
        )
    lives = [
        TableLife(hours[n] or 0.0, bool(failed[n]), int(counts[n]), starts[n]) for n in data_rows(columns)
    ]
    return LifeTable(lives, columns.notes)

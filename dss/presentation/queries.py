"""Queries on a ship's records, grouped by kind, and as a sheet for her chief engineer."""

from collections import Counter
from collections.abc import Sequence

from dss.answer import Answer, Rows
from dss.presentation.wording import counted, listed, sentence
from dss.ship.queries import Query, QueryKind

_MENDED = "In earlier lists, and mended since"
METHOD = [
    "A cell that cannot be right is set aside, and changes only its own job. "
    "A counter's sound readings are the longest run that neither falls nor gains more than the clock.",
    "A status is held against the job's own figures on the day of its list.",
]


def still_open(queries: Sequence[Query]) -> list[Query]:
    """The queries that no later list or reading has mended, and that no other query stands for."""
    return [query for query in queries if not query.is_mended and query.kind != QueryKind.SAVED_LATE]


def finds_in_words(queries: Sequence[Query]) -> str:
    """The jobs that are late though their own list does not say so. Empty if there are none."""
    finds = [query for query in still_open(queries) if query.kind == QueryKind.LATE_BUT_NOT_DUE]
    if not finds:
        return ""
    units = listed(list(dict.fromkeys(query.unit for query in finds)), 3)
    count = counted(len(finds), "job is", "jobs are")
    return f"{count} late that the ship's own list calls not due: on {units}."


def kinds_in_words(queries: Sequence[Query]) -> str:
    """How many queries there are of the commonest kinds."""
    kinds = Counter(query.kind for query in queries)
    shown = [f"{kind} ({count:,})" for kind, count in kinds.most_common(3)]
    return "; ".join(shown) + ("; and others" if len(kinds) > len(shown) else "")


def query_rows(queries: Sequence[Query]) -> Rows:
    """A row for each query, with its place."""
    return [
        {
            "Vessel": query.vessel,
            "Unit": query.unit,
            "Code": query.code,
            "Query": sentence(query.text),
            "File": query.file,
            "Sheet": query.sheet,
            "Row": query.row,
        }
        for query in queries
    ]


def by_kind(queries: Sequence[Query]) -> dict[str, Rows]:
    """A table for each kind, under a title with its count."""
    groups = {
        sentence(kind): [q for q in queries if q.kind == kind and not q.is_mended] for kind in QueryKind
    }
    groups[_MENDED] = [query for query in queries if query.is_mended]
    return {f"{title} ({len(group):,})": query_rows(group) for title, group in groups.items() if group}


def sheet_rows(queries: Sequence[Query]) -> Rows:
    """The rows to send to the ship: the queries that still stand, with room for the answer."""
    standing = still_open(queries)
    rows = zip(standing, query_rows(standing), strict=True)
    return [{"Kind": sentence(query.kind), **row, "Ship's answer": ""} for query, row in rows]


def queries_answer(queries: Sequence[Query]) -> Answer:
    """The count, any finds, and a table for each kind."""
    standing = still_open(queries)
    finding = "No cell of the newest lists and counters was found that cannot be right."
    details = []
    if standing:
        finding = f"{counted(len(standing), 'query', 'queries')} for the chief engineer."
        details = [finds_in_words(queries), "What cannot be right is set aside until the ship mends it."]
    return Answer(finding, list(filter(None, details)), tables=by_kind(queries), method=METHOD)

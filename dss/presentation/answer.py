"""The shape of every answer: the finding first, then what supports it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dss.presentation.wording import cell

Chart = dict[str, Any]
"""A Plotly figure as plain data."""
Rows = Sequence[Mapping[str, Any]]


def headers_of(rows: Rows) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))


def filled_headers_of(rows: Rows) -> list[str]:
    """A column that is blank in every row only takes up room on a screen."""
    return [header for header in headers_of(rows) if any(cell(row.get(header)) for row in rows)]


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Answer:
    """All text here is plain. Whoever shows it escapes it."""

    finding: str
    details: Sequence[str] = ()
    warnings: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Mapping[str, Rows] = field(default_factory=dict)
    more_tables: Mapping[str, Rows] = field(default_factory=dict)
    """Of interest to fewer readers, and so one click away."""
    method: Sequence[str] = ()
    more_charts: Sequence[Chart] = ()

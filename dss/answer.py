"""The shape of every answer: the finding first, then what supports it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Chart = dict[str, Any]
"""A Plotly figure as plain data."""
Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Figure:
    """One value that stands in a card of its own."""

    label: str
    value: str
    detail: str = ""


class Download(NamedTuple):
    """A file that is made when its button is pressed."""

    label: str
    name: str
    make: Callable[[], bytes]


@dataclass(frozen=True)
class Answer:
    """A finding with what supports it. All text here is plain, and whoever shows it escapes it."""

    finding: str
    details: Sequence[str] = ()
    warnings: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Mapping[str, Rows] = field(default_factory=dict)
    more_tables: Mapping[str, Rows] = field(default_factory=dict)
    """Tables of interest to fewer readers, and so one click away."""
    method: Sequence[str] = ()
    more_charts: Sequence[Chart] = ()
    # Only an advisor's answer has the rest.
    cases: Mapping[str, Callable[[], "Answer"]] = field(default_factory=dict)
    """A subject, such as a type -> a closer look at it, which the page shows when it is chosen."""
    asks: Sequence[str] = ()
    """The particulars that the page offers to change, by their keys in `dss vessel --set`."""
    data: Any = None
    """The figures behind it, for `dss ship --json`."""
    downloads: Sequence[Download] = ()
    sheets: Mapping[str, Rows] | None = None
    """The tables for the workbook, if they are not `tables`."""
    printed: Rows | None = None
    """The rows for the printed report, if they are not the first of `tables`."""

"""A row of a life table, as the reader gives it and the fits take it."""

from typing import NamedTuple


class TableLife(NamedTuple):
    """So many units that ran from new to the same age."""

    hours: float
    failed: bool
    """If not, they were still running at that age."""
    units: int = 1
    start: float | None = None
    """The age at which they were last seen sound, if they failed between two inspections."""

"""A row of a life table, as the reader gives it and the fits take it."""

from typing import NamedTuple


class TableLife(NamedTuple):
    """A row of a life table: so many units that ran from new to the same age."""

    hours: float
    failed: bool
    """Whether they failed at that age. If not, they were still running."""
    units: int = 1
    start: float | None = None
    """The age at which they were last seen sound, if they failed between two inspections."""

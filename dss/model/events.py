"""A stored record, as the fits and the overviews see it."""

import datetime as dt
from typing import NamedTuple


class Event(NamedTuple):
    """A tuple and not a dataclass, because a store may hold a million."""

    type: str
    vessel: str
    unit: str
    part: str
    event: str
    date: dt.datetime | None
    hours: float | None
    repair_hours: float | None = None
    hours_per_day: float | None = None
    row: int = 0
    id: int = 0
    work_order: str = ""
    title: str = ""
    due: dt.datetime | None = None
    man_hours: float | None = None
    downtime_hours: float | None = None
    cost: float | None = None
    code: str = ""
    import_id: int = 0
    sheet: int = 0
    note: str = ""
    """Empty where it only repeats the title."""
    currency: str = ""
    """The code or sign that its cost was written with."""
    severity: str = ""
    """As its log or the user states it. Once the records are checked, every minor job has it."""
    job_group: str = ""
    """A failure's class and title, as a key."""
    chance_minor: float = 0.0
    """Of a failure that counts as a breakdown, where the log cannot tell."""

    @property
    def job_hours(self) -> float | None:
        """How long the job took, by the nearest measure that was logged."""
        return self.repair_hours or self.downtime_hours or self.man_hours

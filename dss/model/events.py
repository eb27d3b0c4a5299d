"""A stored record, as the fits see it."""

import datetime as dt
from typing import NamedTuple


class Event(NamedTuple):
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

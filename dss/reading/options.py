"""How a file is to be read: everything that the user can state or correct."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dss.descriptions import EVENTS, FIELDS
from dss.errors import InputError, suggest
from dss.reading.dates import ORDERS

IGNORE = "ignore"


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """Field -> header. An empty header means that no column holds the field."""
    values: Mapping[str, str] = field(default_factory=dict)
    """Field -> its value wherever the file gives none."""
    events: Mapping[str, str] = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    """Unit -> its type."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    epoch_1904: bool = False
    hours_per_day: float | None = None

    def __post_init__(self) -> None:
        for name in (*self.columns, *self.values):
            if name not in FIELDS:
                raise InputError(f"there is no log field '{name}'. {suggest(name, FIELDS)}")
        for event in self.events.values():
            if event not in (*EVENTS, IGNORE):
                raise InputError(f"there is no event '{event}'. {suggest(event, (*EVENTS, IGNORE))}")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark must be 'point' or 'comma', not '{self.decimal}'.")
        if self.date_order not in (None, *ORDERS):
            raise InputError(f"there is no date order '{self.date_order}'. {suggest('', ORDERS)}")
        if self.hours_per_day is not None and not 0 < self.hours_per_day <= 24:
            raise InputError("running hours a day must be above 0 and at most 24.")

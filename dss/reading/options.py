"""How a file is to be read: everything that the user can state or correct."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dss.descriptions import COLUMNS, EVENTS, check_daily_use
from dss.errors import InputError, suggest

IGNORE = "ignore"
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
YEAR_FIRST = "year-first"
ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)


class Question(InputError):
    """The file can be read in more than one way, and only the user knows which is right."""

    def __init__(self, option: str, message: str, choices: Sequence[str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = list(choices)
        self.file = ""


@dataclass(frozen=True)
class ReadOptions:
    """What the user states about a file. Whatever is left open is worked out from its cells."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Field -> header. An empty header means that no column holds the field."""
    values: Mapping[str, str] = field(default_factory=dict)
    """Field -> its value wherever the file gives none."""
    events: Mapping[str, str] = field(default_factory=dict)
    """A job class or title -> what it means."""
    types: Mapping[str, str] = field(default_factory=dict)
    """Unit -> its type."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    epoch_1904: bool = False
    hours_per_day: float | None = None
    named_vessels: bool | None = None
    """Whether the names of sheets, or of bands across a table, are vessels. None leaves it to be judged."""
    layouts: Mapping[str, "ReadOptions"] = field(default_factory=dict)
    """A sheet's layout -> columns, values and events for such sheets alone."""

    def __post_init__(self) -> None:
        for name in (*self.columns, *self.values):
            if name not in COLUMNS:
                raise InputError(f"there is no log field '{name}'. {suggest(name, COLUMNS)}")
        for event in self.events.values():
            if event not in (*EVENTS, IGNORE):
                raise InputError(f"there is no event '{event}'. {suggest(event, (*EVENTS, IGNORE))}")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark must be 'point' or 'comma', not '{self.decimal}'.")
        if self.date_order not in (None, *ORDERS):
            raise InputError(f"there is no date order '{self.date_order}'. {suggest('', ORDERS)}")
        if self.hours_per_day is not None:
            check_daily_use(self.hours_per_day)

    def for_layout(self, layout: str) -> "ReadOptions":
        """The options with what was stated for sheets of this layout alone."""
        own = self.layouts.get(layout, ReadOptions())
        return replace(
            self,
            columns={**self.columns, **own.columns},
            values={**self.values, **own.values},
            events={**self.events, **own.events},
        )

    def to_remember(self) -> dict[str, Any]:
        """What carries over: columns, event words, types. A vessel or date order could be another ship's."""
        return {"columns": dict(self.columns), "events": dict(self.events), "types": dict(self.types)}

    def with_remembered(self, last: Mapping[str, Any]) -> "ReadOptions":
        """The options, filled in from what was stated the last time that such a sheet was imported."""
        taken = set(self.columns.values())
        columns = {name: header for name, header in last.get("columns", {}).items() if header not in taken}
        types = {} if "type" in self.values else last.get("types", {})
        return replace(
            self,
            columns={**columns, **self.columns},
            events={**last.get("events", {}), **self.events},
            types={**types, **self.types},
        )

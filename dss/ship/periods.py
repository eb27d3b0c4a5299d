"""Spans of days, and the part of one in which something was logged."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

_FEWEST_TO_TELL = 5
_SHORTEST_GAP = dt.timedelta(60)
_CHANCE_GAP = 0.001
_LAST_YEAR = dt.timedelta(365)


@dataclass(frozen=True)
class Period:
    """Days from `start` to `end`, both included."""

    start: dt.date
    end: dt.date

    @classmethod
    def year_to(cls, end: dt.date) -> "Period":
        """The twelve months up to a day."""
        return cls(end - _LAST_YEAR + dt.timedelta(1), end)

    @property
    def days(self) -> int:
        """The number of its days, counting both ends."""
        return (self.end - self.start).days + 1

    def holds(self, day: dt.date | None) -> bool:
        """Whether the day lies in it."""
        return day is not None and self.start <= day <= self.end


def filled_part(days: Sequence[dt.date], whole: Period) -> Period:
    """A period less an empty stretch at either end that chance would hardly leave among so many days."""
    inside = sorted(day for day in days if whole.holds(day))
    if len(inside) < _FEWEST_TO_TELL:
        return whole
    usual_gap = (inside[-1] - inside[0]) / (len(inside) - 1)

    def is_unusual(gap: dt.timedelta) -> bool:
        return (
            gap > max(usual_gap, _SHORTEST_GAP) and (1 - gap.days / whole.days) ** len(inside) < _CHANCE_GAP
        )

    start = inside[0] - usual_gap if is_unusual(inside[0] - whole.start) else whole.start
    end = inside[-1] + usual_gap if is_unusual(whole.end - inside[-1]) else whole.end
    return Period(start, end)

"""Spans of days, and the part of one in which something was logged."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

_FEWEST_TO_TELL = 5
_SHORTEST_GAP = dt.timedelta(60)
_CHANCE_GAP = 0.001
_STRAY_SILENCE = dt.timedelta(180)
_STRAY_GAPS = 20
_MANY_FOR_A_STRAY = 100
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


def _without_strays(days: list[dt.date]) -> list[dt.date]:
    """Sorted days, less the odd one that a long silence parts from either end of a dense log."""
    usual_gap = (days[-1] - days[0]) / len(days)
    silence = max(_STRAY_SILENCE, _STRAY_GAPS * usual_gap)
    few = range(1, len(days) // _MANY_FOR_A_STRAY + 1)
    first = max((n for n in few if days[n] - days[n - 1] > silence), default=0)
    last = max((n for n in few if days[-n] - days[-n - 1] > silence), default=0)
    return days[first : len(days) - last]


def filled_part(days: Sequence[dt.date], whole: Period) -> Period:
    """A period less an empty stretch at either end that chance would hardly leave among so many days."""
    inside = sorted(day for day in days if whole.holds(day))
    if len(inside) < _FEWEST_TO_TELL:
        return whole
    inside = _without_strays(inside)
    usual_gap = (inside[-1] - inside[0]) / (len(inside) - 1)

    def is_unusual(gap: dt.timedelta) -> bool:
        return (
            gap > max(usual_gap, _SHORTEST_GAP) and (1 - gap.days / whole.days) ** len(inside) < _CHANCE_GAP
        )

    start = inside[0] - usual_gap if is_unusual(inside[0] - whole.start) else whole.start
    end = inside[-1] + usual_gap if is_unusual(whole.end - inside[-1]) else whole.end
    return Period(start, end)

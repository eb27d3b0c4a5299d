"""What a running-hour counter can and cannot do. Imports, fits and daily use all go by these rules."""

from typing import NamedTuple

from dss.descriptions import HOURS_A_DAY

_CLOCK_SLACK_HOURS = 2 * HOURS_A_DAY
"""What a counter may seem to gain on the clock, as readings are dated to the day or late."""


class CounterStep(NamedTuple):
    """The step from one reading of a counter to the next."""

    hours: float
    days: float | None
    """The days between them, or None if either reading has no date."""

    @property
    def is_within_a_day(self) -> bool:
        """Whether the two could be readings of one day, taken at different times of it."""
        return abs(self.hours) <= HOURS_A_DAY

    @property
    def falls(self) -> bool:
        """Whether the counter went back: it is a new counter, or a slip."""
        return self.hours < 0 and not (self.days == 0 and self.is_within_a_day)

    @property
    def outruns_the_clock(self) -> bool:
        """Whether it gained more hours than have passed."""
        return self.days is not None and self.hours > self.most_hours_in(self.days)

    @property
    def is_possible(self) -> bool:
        """Whether one counter can have made it. A job's hours may be logged a little ahead of a reading."""
        return self.is_within_a_day or not (self.falls or self.outruns_the_clock)

    @staticmethod
    def most_hours_in(days: float) -> float:
        """The most that a counter can gain in so many days."""
        return HOURS_A_DAY * days + _CLOCK_SLACK_HOURS


def fall_in_words(place: str, unit: str, earlier: float, later: float) -> str:
    """The note for a counter that falls."""
    return (
        f"{place}: the hour counter of {unit} falls from {earlier:,.0f} to {later:,.0f}. "
        "The running time before that row is taken as unknown; correct the record if it is a slip."
    )

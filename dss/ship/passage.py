"""The time that a ship's risk is worked out for: her coming voyage, or so many days."""

import datetime as dt
from dataclasses import dataclass

from dss.errors import InputError
from dss.model.schema import Route
from dss.model.timeline import Timeline, lay_out

USUAL_DAYS = 30.0
MOST_DAYS = 366
_NEXT_PORTS = 3


@dataclass(frozen=True)
class Passage:
    """The time for which a ship's risk is given: her coming voyage, or so many days."""

    start: dt.date
    days: float
    port: str | None = None
    """The port where it ends, if it is a voyage."""
    share_at_sea: float = 0.0
    """The share of its hours spent at sea, if her schedule tells."""
    has_workshop: bool = False
    arrival: dt.date | None = None

    @property
    def hours(self) -> float:
        """Its length in hours."""
        return 24 * self.days

    @property
    def end(self) -> dt.date:
        """The day on which it ends."""
        return self.arrival or self.start + dt.timedelta(round(self.days))


def so_many_days(today: dt.date, days: float = USUAL_DAYS) -> Passage:
    """A passage that starts today, and leads to no port."""
    if not 0 < days <= MOST_DAYS:
        raise InputError(f"the days must be above 0 and at most {MOST_DAYS}.")
    return Passage(today, days)


def timeline_from(route: Route | None, today: dt.date) -> Timeline | None:
    """A route's timeline from today, or None with no route or one that has run out."""
    try:
        return lay_out(route, today) if route else None
    except InputError:
        return None


def _to_each_port(timeline: Timeline | None, today: dt.date) -> list[Passage]:
    if not timeline or (timeline.start.date() - today).days > USUAL_DAYS:
        return []
    return [
        Passage(
            start=timeline.start.date(),
            days=call.arrives / 24,
            port=call.port,
            share_at_sea=float(timeline.running("at-sea", call.arrives)) / call.arrives,
            has_workshop=call.workshop,
            arrival=timeline.date(call.arrives),
        )
        for call in timeline.calls
        if 0 < call.arrives <= 24 * MOST_DAYS
    ]


def coming_voyage(route: Route | None, today: dt.date) -> Passage | None:
    """The passage to her next workshop, as a grave failure stays until then; with none, to her next port."""
    ahead = _to_each_port(timeline_from(route, today), today)
    return next((passage for passage in ahead if passage.has_workshop), ahead[0] if ahead else None)


def passages_ahead(timeline: Timeline | None, today: dt.date) -> list[Passage]:
    """The passages to her next ports and her next workshop, or with no schedule of some usual lengths."""
    ahead = _to_each_port(timeline, today)
    to_workshop = [passage for passage in ahead if passage.has_workshop][:1]
    chosen = list(dict.fromkeys([*ahead[:_NEXT_PORTS], *to_workshop]))
    return chosen or [Passage(today, days) for days in (7, 14, USUAL_DAYS)]

"""The time that a ship's risk is worked out for: her coming voyage, or so many days."""

import datetime as dt
from dataclasses import dataclass

from dss.errors import InputError
from dss.model.schema import Route
from dss.model.timeline import lay_out

USUAL_DAYS = 30.0
MOST_DAYS = 366


@dataclass(frozen=True)
class Passage:
    start: dt.date
    days: float
    port: str | None = None
    """Where it ends, if it is a voyage."""
    share_at_sea: float = 0.0
    """Of its hours, if her schedule tells."""

    @property
    def hours(self) -> float:
        return 24 * self.days

    @property
    def end(self) -> dt.date:
        return self.start + dt.timedelta(round(self.days))


def so_many_days(today: dt.date, days: float = USUAL_DAYS) -> Passage:
    if not 0 < days <= MOST_DAYS:
        raise InputError(f"the days must be above 0 and at most {MOST_DAYS}.")
    return Passage(today, days)


def coming_voyage(route: Route | None, today: dt.date) -> Passage | None:
    """To her next workshop, since a grave failure stays until then; or with none, to her next port."""
    try:
        timeline = lay_out(route, today) if route else None
    except InputError:  # her schedule has run out
        return None
    if not timeline or (timeline.start.date() - today).days > USUAL_DAYS:
        return None
    ahead = [call for call in timeline.calls if 0 < call.arrives <= 24 * MOST_DAYS]
    if not ahead:
        return None
    call = next((call for call in ahead if call.workshop), ahead[0])
    at_sea = float(timeline.running("at-sea", call.arrives))
    return Passage(timeline.start.date(), call.arrives / 24, call.port, at_sea / call.arrives)

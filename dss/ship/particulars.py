"""What a superintendent states of a ship or of a type, and what is assumed until then."""

from typing import Annotated

from pydantic import Field

from dss.model.schema import MAX_PEOPLE, Table

Price = Annotated[float, Field(gt=0, le=1e12)]
ON_WATCH = 1
"""So many engineers are never free to repair."""


class Particulars(Table):
    """Of one ship. Every default is assumed."""

    day_rate: Price = 20_000
    """What a day without her costs."""
    engineers: Annotated[int, Field(ge=ON_WATCH + 1, le=MAX_PEOPLE)] = 4
    safe_manning: Annotated[int, Field(ge=1, le=MAX_PEOPLE)] | None = None
    """The engineers that her safe-manning document requires."""
    currency: Annotated[str, Field(min_length=1, max_length=8)] = "USD"
    monthly_pay: Price = 9_000
    """The whole cost of one engineer."""
    man_hour_price: Price = 50
    keeps_watches: bool = False
    """Whether the engine room is manned round the clock."""
    shore_hands: Annotated[int, Field(ge=0, le=100)] = 2
    """The fitters who can be hired in a port with a workshop."""
    lead_days: Annotated[float, Field(gt=0, le=1000)] = 60
    """From ordering a spare to having it on board."""
    service_level: Annotated[float, Field(ge=0.5, le=0.999)] = 0.95
    """The share of breakdowns that should find their spare on board."""
    carried: dict[str, Annotated[int, Field(ge=0, le=1000)]] = Field(default_factory=dict)
    """A type's slug -> the sets of spares that she keeps, on board or on order."""

    def is_stated(self, name: str) -> bool:
        """Whether the user gave this figure. If not, it is assumed."""
        return name in self.model_fields_set

    @property
    def hour_rate(self) -> float:
        """What an hour of the ship's time is worth."""
        return self.day_rate / 24


class TypeFacts(Table):
    """Of one type, for the whole fleet."""

    warning_hours: Annotated[float, Field(gt=0, le=100_000)] | None = None
    """The usual running time from the first sign of a fault to the breakdown."""
    overhaul_cost: Price | None = None
    """Parts and shore services, without the crew's time."""

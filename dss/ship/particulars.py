"""What a superintendent states of a ship or of a type. The plugins' figures are assumed until then."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from dss.model.reading import checked
from dss.model.schema import MAX_PEOPLE, Names, Table
from dss.ship.money import USUAL_CURRENCY, currency_code
from dss.ship.practice import Norms

Price = Annotated[float, Field(gt=0, le=1e12)]
Currency = Annotated[str, Field(min_length=1, max_length=8)]
PRICES = ("day_rate", "monthly_pay", "man_hour_price")
"""The particulars that are prices of the cost models, which hold the defaults."""
_USUAL = ("engineers", "ratings", "shore_hands", "lead_days", "service_level")


class Particulars(Table):
    """One ship's crew, prices and spares."""

    day_rate: Price | None = None
    """What a day without her costs."""
    engineers: Annotated[int, Field(ge=2, le=MAX_PEOPLE)]
    ratings: Annotated[int, Field(ge=0, le=MAX_PEOPLE)]
    """The engine department's other hands: oilers, wipers and fitters."""
    safe_manning: Annotated[int, Field(ge=1, le=MAX_PEOPLE)] | None = None
    """The engineers that her safe-manning document requires."""
    currency: Currency = USUAL_CURRENCY
    monthly_pay: Price | None = None
    """The whole cost of one engineer."""
    man_hour_price: Price | None = None
    stated_in: dict[str, Currency] = Field(default_factory=dict)
    """A price that was stated before her currency changed -> the currency that it is still in."""
    cost_models: Names = Field(default_factory=list)
    """The optional cost models that apply to her."""
    overhaul_policy: str | None = None
    keeps_watches: bool = False
    """Whether the engine room is manned round the clock."""
    shore_hands: Annotated[int, Field(ge=0, le=100)]
    """The fitters who can be hired in a port with a workshop."""
    lead_days: Annotated[float, Field(gt=0, le=1000)]
    """The time from ordering a spare to having it on board."""
    service_level: Annotated[float, Field(ge=0.5, le=0.999)]
    """The share of breakdowns that should find their spare on board."""
    carried: dict[str, Annotated[int, Field(ge=0, le=1000)]] = Field(default_factory=dict)
    """A type's slug -> the sets of spares that she keeps, on board or on order."""

    @classmethod
    def of(cls, stated: Mapping[str, Any], norms: Norms) -> "Particulars":
        """Checks what is stated, and fills in the usual figures for the rest."""
        values = vars(checked(cls, {name: norms[name] for name in _USUAL} | dict(stated)))
        return cls.model_construct(set(stated), **values | {"currency": currency_code(values["currency"])})

    def is_stated(self, name: str) -> bool:
        """Whether the user gave this figure. If not, it is assumed."""
        return name in self.model_fields_set

    def for_sister(self, sister: "Particulars") -> dict[str, Any]:
        """What is stated of this ship and not of a sister. Prices go along only in their own currency."""
        left_out = {"carried", "stated_in", *self.stated_in, *sister.model_fields_set}
        if sister.is_stated("currency") and sister.currency != self.currency:
            left_out |= set(PRICES)
        return self.model_dump(exclude_unset=True, exclude=left_out)


class TypeFacts(Table):
    """What is stated of one type, for the whole fleet."""

    warning_hours: Annotated[float, Field(gt=0, le=100_000)] | None = None
    """The usual running time from the first sign of a fault to the breakdown."""
    overhaul_cost: Price | None = None
    """An overhaul's parts and shore services, without the crew's time."""
    currency: str = ""
    """The currency of the ship on which that cost was stated."""
    breakdown_cost: Price | None = None
    """A breakdown's parts and shore services, without the crew's time or the ship's."""
    breakdown_currency: str = ""

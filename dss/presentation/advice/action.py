"""One entry of the list of what to do."""

import datetime as dt
from dataclasses import dataclass, field
from enum import IntEnum

from dss.presentation.advice import phrases
from dss.workspace.ship_advice import ShipAdvice

NEXT_MONTH = dt.timedelta(30)


class Rank(IntEnum):
    """How pressing an action is. The lowest comes first."""

    AMISS = 0
    BEHIND = 1
    SAVES = 2
    DUE = 3
    TIDY = 4


@dataclass(frozen=True, kw_only=True)
class Action:
    """What to do, by when and where, what it is worth, how sure that is, and why."""

    kind: str
    vessel: str
    unit: str
    """A unit or a type. It is empty for the whole ship."""
    text: str
    date: dt.date | None
    port: str | None = None
    worth: str
    """What it saves, or the risk that it removes."""
    sure: str
    why: str
    rank: Rank = field(repr=False)
    weight: float = field(default=0.0, repr=False)
    """Orders the actions of one rank."""

    @property
    def when(self) -> str:
        return phrases.by_when(self.date, self.port)


def basis(advice: ShipAdvice) -> str:
    """Says what a ship's figures rest on."""
    rates = (
        "From her own log and her sisters'" if advice.ship.has_history else "The failure rates are assumed"
    )
    return rates + (", with her systems not yet reviewed." if advice.ship.proposed else ".")

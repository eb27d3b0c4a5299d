"""Chances in words, with no more digits than they can bear."""

from dss.estimate import Estimate
from dss.presentation.wording import about

FLOOR = 1e-4
"""Below this, causes that no model holds are likelier than those that it does."""
BELOW_THE_FLOOR = (
    "At that level, causes outside the model matter more: fire, flooding, bad fuel, a mistake in an overhaul."
)
_CEILING = 0.995


def share(chance: float) -> str:
    if chance < FLOOR:
        return f"under {about(100 * FLOOR)}%".replace("0.010", "0.01")
    return "over 99%" if chance > _CEILING else f"{about(100 * chance)}%"


def reach(chance: Estimate) -> str:
    """Its range."""
    low = share(chance.low)
    high = share(chance.high)
    if low == high:
        return low
    return f"up to {high}" if chance.low < FLOOR else f"{low} to {high}"


def with_reach(chance: Estimate) -> str:
    value = share(chance.value)
    return value if value == reach(chance) else f"{value} ({reach(chance)})"


def odds(chance: float) -> str:
    """Empty where a percentage says it better."""
    return f"about 1 voyage in {about(round(1 / chance))}" if FLOOR <= chance < 0.3 else ""

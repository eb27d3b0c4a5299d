"""Chances in words, with no more digits than they can bear."""

from dss.digits import CHANCE_FLOOR, about, chance, chance_range
from dss.estimate import Estimate

FLOOR = CHANCE_FLOOR
BELOW_THE_FLOOR = (
    "At that level, causes outside the model matter more: fire, flooding, bad fuel, a mistake in an overhaul."
)
share = chance


def reach(figure: Estimate) -> str:
    """The range of a chance."""
    return chance_range(figure.low, figure.high)


def with_reach(figure: Estimate) -> str:
    """A chance with its range."""
    return f"{figure:%}"


def odds(chance: float) -> str:
    """A chance as odds, or an empty text where a percentage says it better."""
    return f"about 1 voyage in {about(round(1 / chance))}" if FLOOR <= chance < 0.3 else ""

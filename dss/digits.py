"""Numbers, counts and chances as text, with no more digits than they can bear."""

import math
from collections.abc import Sequence

CHANCE_FLOOR = 1e-4
"""Below this, causes that no model holds are likelier than those that it does."""
_CHANCE_CEILING = 0.995


def number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "no limit"
    if value == int(value) or abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}" if abs(value) < 1e12 else f"{value:.2e}"
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{digits - 1 - math.floor(math.log10(abs(value)))}f}"


def rounded(value: float, digits: int = 2) -> float:
    """A value to so many significant digits."""
    return float(f"{value:.{digits}g}")


def about(value: float) -> str:
    """A value with the two digits that an estimate can bear."""
    return number(rounded(value), 2)


def chance(value: float) -> str:
    """A chance in percent, which never reads as impossible or certain."""
    if value < CHANCE_FLOOR:
        return f"under {100 * CHANCE_FLOOR:g}%"
    return "over 99%" if value > _CHANCE_CEILING else f"{about(100 * value)}%"


def chance_range(low: float, high: float) -> str:
    """The range of a chance, or one figure where its ends read alike."""
    if chance(low) == chance(high):
        return chance(low)
    return f"up to {chance(high)}" if low < CHANCE_FLOOR else f"{chance(low)} to {chance(high)}"


def counted(count: int, one: str, many: str = "") -> str:
    """A count with its noun."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """The first few names, and how many more there are."""
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))

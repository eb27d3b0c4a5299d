"""Grid search with refinement, for a curve that is cheap to evaluate for many values at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dss.descriptions import Array


class Lowest(NamedTuple):
    """Where a curve is lowest, and its value there."""

    place: float
    value: float


def lowest(curve: Callable[[Array], Array], grid: Array, below: float, zooms: int) -> Lowest | None:
    """The lowest point, or None if it is not `below` a limit, or is at an end of the grid and no optimum."""
    values = curve(grid)
    best = int(np.argmin(values))
    if best in (0, len(grid) - 1):
        return None
    for _ in range(zooms):
        around = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 20)
        grid = np.unique(np.append(around, grid[best]))
        values = curve(grid)
        best = int(np.argmin(values))
    return Lowest(float(grid[best]), float(values[best])) if values[best] < below else None

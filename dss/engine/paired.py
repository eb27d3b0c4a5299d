"""Runs several programs on common random numbers, so that their differences are sharp."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dss.engine import estimates
from dss.engine.chunks import run_paired_chunk
from dss.engine.program import Program
from dss.engine.running import Run, gather
from dss.estimate import Z95, Estimate

Weights = Mapping[int, float]
"""Criterion number -> its weight in a sum."""


class Paired:
    def __init__(self, programs: Sequence[Program], run: Run, effort: float = 2.0) -> None:
        self._tally = gather(run_paired_chunk, list(programs), programs, run, effort=effort)
        self._first = np.cumsum([0, *(program.values["n_watches"] for program in programs)])
        self._hours = max(program.values["horizon"] for program in programs)
        self.histories: int = self._tally.histories

    def _vector(self, program: int, weights: Weights, failed: bool) -> np.ndarray:
        vector = np.zeros(len(self._tally.sums))
        for criterion, weight in weights.items():
            vector[failed * self._first[-1] + self._first[program] + criterion] = weight
        return vector

    def _sums(self, vector: np.ndarray) -> tuple[float, float]:
        return float(vector @ self._tally.sums), float(vector @ self._tally.products @ vector)

    def unreliability(self, program: int, criterion: int = 0) -> Estimate:
        return estimates.proportion(
            self._sums(self._vector(program, {criterion: 1}, True))[0], self.histories
        )

    def downtime(self, program: int, weights: Weights) -> Estimate:
        total, squares = self._sums(self._vector(program, weights, False))
        return estimates.mean(total, squares, self.histories, self._hours * sum(weights.values()))

    def change(self, program: int, base: int, weights: Weights, failed: bool = False) -> Estimate:
        """In downtime, or with `failed` in unreliability, from `base` to `program`."""
        if program == base:
            return Estimate(0.0, 0.0, 0.0)
        n, ours, theirs = (
            self.histories,
            self._vector(program, weights, failed),
            self._vector(base, weights, failed),
        )
        total, squares = self._sums(ours - theirs)
        if squares <= 1e-12 * self._sums(ours + theirs)[1]:  # no history differed, but one might have
            margin = estimates.unseen_chance(n) * sum(weights.values()) * (1 if failed else self._hours)
            return Estimate(0.0, -margin, margin)
        margin = Z95 * math.sqrt(max(squares - total**2 / n, 0)) / n
        margin *= 1 + 1 / max(
            total**2 / squares, 1
        )  # a normal interval is too narrow when few histories differ
        return Estimate(total / n, total / n - margin, total / n + margin)

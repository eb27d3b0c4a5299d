"""Common random numbers: programs run on the same random streams, so that their differences are sharp.

With d_i the difference in history i, a change is mean(d) +- 1.96 sd(d) / sqrt(n), widened if few differ.
Asmussen and Glynn (2007), Stochastic Simulation: Algorithms and Analysis.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from dss.engine import estimates
from dss.engine.build import EVERY_TOP, build
from dss.engine.chunks import run_paired_chunk
from dss.engine.crew import Crew
from dss.engine.running import Run, gather
from dss.estimate import Z95, Estimate
from dss.model.system import System

Weights = Mapping[int, float]
"""Criterion number -> its weight in a sum."""
_TOO_FEW = 100
_TOO_FEW_TO_TRUST = 20
_FEWEST_HISTORIES = 2000
"""The fewest histories in which a low count shows a rare failure, and not a short run."""


@dataclass(frozen=True)
class Case:
    """Systems, and the crew that they share."""

    systems: Sequence[System]
    crew: Crew | None

    @property
    def tops(self) -> dict[int, float]:
        """Each system's first criterion, with a weight of 1."""
        counts = [max(len(system.structure.criteria), 1) for system in self.systems]
        return {sum(counts[:number]): 1.0 for number in range(len(counts))}


class Paired:
    """A paired run of several cases. Where failures are too rare to count, it uses importance sampling."""

    def __init__(
        self, cases: Sequence[Case], run: Run, effort: float = 2.0, screen: Mapping[str, float] | None = None
    ) -> None:
        """Runs the cases. With a `screen`, as `build` takes it, only the changes are right."""
        programs = [build(case.systems, case.crew, screen=screen) for case in cases]
        self._first = np.cumsum([0, *(program.values["n_watches"] for program in programs)])
        self._hours = max(program.values["horizon"] for program in programs)
        self._tops = [case.tops for case in cases]
        self._is_weighted = [False] * len(cases)
        self._tally = gather(
            partial(run_paired_chunk, programs), programs, run, effort=effort, mostly_skipped=bool(screen)
        )
        seen = [self._failures(number) for number in range(len(cases))]
        if min(seen) < _TOO_FEW and self._tally.histories >= _FEWEST_HISTORIES and not screen:
            # All that are near the limit go together, because only like is paired closely with like.
            self._is_weighted = [failures < 10 * _TOO_FEW for failures in seen]
            for number, case in enumerate(cases):
                if self._is_weighted[number]:
                    programs[number] = build(case.systems, case.crew, rare_criterion=EVERY_TOP)
            self._tally = gather(partial(run_paired_chunk, programs), programs, run, effort=effort)
        self.histories: int = self._tally.histories

    @property
    def has_many_failures(self) -> bool:
        """Whether the first case fails so often that no variant near it can need importance sampling."""
        return not any(self._is_weighted) and self._failures(0) >= 3 * _TOO_FEW

    @property
    def method(self) -> str:
        """The method's name, for the method fold."""
        return "simulation on common random numbers" + (
            ", with importance sampling" if any(self._is_weighted) else ""
        )

    @property
    def notes(self) -> list[str]:
        """Warnings about figures that rest on too few failures."""
        weighted = [number for number, is_weighted in enumerate(self._is_weighted) if is_weighted]
        if any(0 < self._failures(number) < _TOO_FEW_TO_TRUST for number in weighted):
            return [
                "Some failures are too rare even for importance sampling, so their figures may be too low."
            ]
        return []

    def _failures(self, program: int) -> float:
        return estimates.effective_count(*self._sums(self._vector(program, self._tops[program], True)))

    def _weight(self, program: int) -> float:
        """What one more failing history would count for."""
        total, squares = self._sums(self._vector(program, self._tops[program], True))
        return min(squares / total, 1.0) if self._is_weighted[program] and total else 1.0

    def _vector(self, program: int, weights: Weights, failed: bool) -> np.ndarray:
        vector = np.zeros(len(self._tally.sums))
        for criterion, weight in weights.items():
            vector[failed * self._first[-1] + self._first[program] + criterion] = weight
        return vector

    def _sums(self, vector: np.ndarray) -> tuple[float, float]:
        return float(vector @ self._tally.sums), float(vector @ self._tally.products @ vector)

    def unreliability(self, program: int) -> Estimate:
        """One program's chance of failing."""
        total, squares = self._sums(self._vector(program, {0: 1}, True))
        if self._is_weighted[program]:
            return estimates.mean(total, squares, self.histories, self._weight(program), 1.0)
        return estimates.proportion(total, self.histories)

    def downtime(self, program: int, weights: Weights) -> Estimate:
        """One program's downtime, as a weighted sum over its criteria."""
        total, squares = self._sums(self._vector(program, weights, False))
        return estimates.mean(
            total, squares, self.histories, self._hours * sum(weights.values()) * self._weight(program)
        )

    def change(self, program: int, base: int, weights: Weights, failed: bool = False) -> Estimate:
        """The change in downtime, or with `failed` in unreliability, from `base` to `program`."""
        if program == base:
            return Estimate(0.0, 0.0, 0.0)
        n = self.histories
        ours = self._vector(program, weights, failed)
        theirs = self._vector(base, weights, failed)
        total, squares = self._sums(ours - theirs)
        if squares <= 1e-12 * self._sums(ours + theirs)[1]:  # no history differed, but one might have
            margin = estimates.unseen_chance(n) * sum(weights.values()) * (1 if failed else self._hours)
            margin *= max(self._weight(program), self._weight(base))
            return Estimate(0.0, -margin, margin)
        margin = Z95 * math.sqrt(max(squares - total**2 / n, 0)) / n
        # A normal interval is too narrow when few histories differ.
        margin *= 1 + 1 / max(estimates.effective_count(total, squares), 1)
        return Estimate(total / n, total / n - margin, total / n + margin)

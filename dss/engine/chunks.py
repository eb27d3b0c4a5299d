"""One chunk of histories: what a worker runs, and what it sends back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.engine import layout
from dss.engine.kernel.loop import run_histories
from dss.engine.program import Program
from dss.errors import InputError

SequenceKey = tuple[int, tuple[tuple[int, int], ...]]
_MOST_SEQUENCES = 20_000


class TooManyEvents(InputError):
    """A history reached the limit on events before it ended."""


@dataclass
class Sums:
    """Sums over histories. Those of separate chunks can be added in any process."""

    histories: int

    def absorb(self, other: Self) -> None:
        """Adds another chunk's sums to these."""
        for name, value in vars(other).items():
            if not isinstance(value, dict):
                setattr(self, name, getattr(self, name) + value)


@dataclass
class Tally(Sums):
    """One program's sums."""

    events: int
    criteria: Array
    components: Array
    curves: Array
    modes: Array
    downtimes: Array
    outages: Array
    draws: Array
    """For each criterion and posterior draw: the sum of failing histories' weights, and of their squares."""
    sequences: dict[SequenceKey, Array]

    def absorb(self, other: Self) -> None:
        super().absorb(other)
        for key, sums in other.sequences.items():
            if key in self.sequences or len(self.sequences) < _MOST_SEQUENCES:
                self.sequences[key] = self.sequences.get(key, 0) + sums


@dataclass
class PairedTally(Sums):
    """Sums and cross products of several programs' outcomes on the same random numbers.

    There is a column for each criterion of each program: first downtimes, then whether it failed,
    both times the history's weight.
    """

    sums: Array
    products: Array


def execute(program: Program, seed: int, first: int, count: int, outcomes: Array | None = None) -> Any:
    """Runs so many histories, and returns the kernel's record as they left it."""
    memory = program.load(seed)
    run_histories(memory, first, count, np.empty((0, 0, 0)) if outcomes is None else outcomes)
    sim = memory[0]
    if sim["error"] == layout.TOO_MANY_EVENTS:
        raise TooManyEvents(
            f"one history passed {sim['event_limit']:,} events by hour {sim['now']:,.6g}. "
            "Look for a life or repair time near zero, or shorten the mission."
        )
    if sim["error"] == layout.NEVER_SETTLES:
        changing = sim["nodes"]["changed"][: sim["n_components"]]
        names = ", ".join(program.labels.components[index] for index in np.flatnonzero(changing))
        raise InputError(
            f"at hour {sim['now']:,.6g} the signals never settle: {names} keep changing. Break that loop."
        )
    return sim


def _sequences(rows: NDArray[np.void]) -> dict[SequenceKey, Array]:
    return {
        (int(row["mode"]), tuple(map(tuple, row["steps"][: row["length"]].tolist()))): np.array(
            [row["weight"], row["squares"]]
        )
        for row in rows[rows["key"] != 0]
    }


def run_chunk(program: Program, seed: int, first: int, count: int) -> Tally:
    """Runs so many histories from the `first`, and returns their sums."""
    sim = execute(program, seed, first, count)
    watches = program.values["n_watches"]
    points = program.values["n_points"]
    return Tally(
        histories=count,
        events=int(sim["events"]),
        criteria=sim["watches"]["sums"][:watches].copy(),
        components=sim["nodes"]["sums"][: sim["n_components"]].copy(),
        curves=sim["curves"][:watches, :, : points + 1].copy(),
        modes=sim["modes"][: len(program.labels.modes), :, : points + 1].copy(),
        downtimes=sim["downtimes"][:watches].copy(),
        outages=sim["outages"][:watches].copy(),
        draws=sim["draw_sums"][:watches, : sim["n_draws"]].copy(),
        sequences=_sequences(sim["sequences"]) if sim["dynamic"] else {},
    )


def run_paired_chunk(programs: Sequence[Program], seed: int, first: int, count: int) -> PairedTally:
    """Runs the same histories of several programs, and returns their joint sums."""
    outcomes = [np.zeros((2, program.values["n_watches"], count)) for program in programs]
    for program, room in zip(programs, outcomes, strict=True):
        execute(program, seed, first, count, room)
    columns = np.concatenate(outcomes, axis=1).reshape(-1, count)
    columns = columns[:, columns.any(axis=0)]
    # Not `@`: its sums would depend on the number of BLAS threads.
    return PairedTally(count, columns.sum(axis=1), np.einsum("ih,jh->ij", columns, columns))

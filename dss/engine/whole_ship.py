"""Runs many systems with one crew, and counts the voyages on which any of a set of them is lost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dss.descriptions import Array
from dss.engine import layout
from dss.engine.build import build
from dss.engine.chunks import Sums, execute
from dss.engine.crew import Crew
from dss.engine.program import Program
from dss.engine.running import Run, gather
from dss.model.system import System

LASTING_HOURS = 48.0
"""The hours after which a loss that is not over counts as one that cannot be mended at sea."""
LOST_HOURS = 720.0
"""How long a unit that cannot be mended on board is assumed to stay out."""
_EFFORT = 0.75
_FEWEST_HISTORIES = 100_000


@dataclass
class ShipTally(Sums):
    """A ship's sums, with a column a posterior draw. `failed` has a row a system, the rest a row a set."""

    failed: Array
    lost: Array
    lasting: Array
    short_hours: Array
    """The hours of the losses that did not last."""
    stops: Array
    """How many times each system was lost, over all draws."""
    breakdowns: Array
    """How many times each component failed, over all draws."""


def _run_chunk(
    program: Program, holds_hours: Array, sets: NDArray[np.bool_], seed: int, first: int, count: int
) -> ShipTally:
    """`sets` says which systems are in which set: a row for each set, and a column for each system."""
    outcomes = np.zeros((3, len(holds_hours), count))
    sim = execute(program, seed, first, count, outcomes)
    eventful = np.flatnonzero(outcomes[layout.OUTCOME_FAILED].any(axis=0))
    outcomes = outcomes[:, :, eventful]
    n_draws = program.values.get("n_draws", 1)
    draws = (first + eventful) % n_draws

    def by_draw(rows: Array | NDArray[np.bool_]) -> Array:
        return np.array([np.bincount(draws, row, n_draws) for row in rows], dtype=float)

    holds = holds_hours[:, None]
    failed = outcomes[layout.OUTCOME_FAILED] > 0
    beyond = outcomes[layout.OUTCOME_LONGEST] - holds
    lost = failed & ((beyond > 0) | (holds == 0))
    lasting = lost & (beyond > LASTING_HOURS)
    short_hours = np.maximum(outcomes[layout.OUTCOME_DOWNTIME] - holds, 0) * (lost & ~lasting)
    failures = sim["watches"]["sums"][: len(holds), layout.FAILURES]
    return ShipTally(
        histories=count,
        failed=by_draw(failed),
        lost=by_draw(np.array([lost[members].any(axis=0) for members in sets])),
        lasting=by_draw(np.array([lasting[members].any(axis=0) for members in sets])),
        short_hours=by_draw(np.array([short_hours[members].sum(axis=0) for members in sets])),
        stops=np.where(holds_hours > 0, lost.sum(axis=1), failures),
        breakdowns=sim["nodes"]["sums"][: sim["n_components"], layout.OWN_FAILURES].copy(),
    )


def _top_only(system: System) -> System:
    top = dict(list(system.structure.criteria.items())[:1])
    return replace(system, structure=replace(system.structure, criteria=top))


def _run(systems: Sequence[System], crew: Crew | None, sets: NDArray[np.bool_] | None, run: Run) -> ShipTally:
    program = build([each.with_fit_uncertainty() for each in systems], crew).changed(lost_hours=LOST_HOURS)
    holds = [each.model.holds_hours for each in systems for _ in range(len(each.structure.criteria) or 1)]
    if sets is None:
        sets = np.eye(len(holds), dtype=bool)
    task = partial(_run_chunk, program, np.array(holds, dtype=float), sets)
    tally: ShipTally = gather(task, [program], run, effort=_EFFORT, fewest=_FEWEST_HISTORIES)
    return tally


def run_ship(systems: Sequence[System], crew: Crew, sets: Sequence[Sequence[int]], run: Run) -> ShipTally:
    """Simulates the systems with one crew. Each of `sets` lists some of them by their places."""
    is_member = np.array([[place in members for place in range(len(systems))] for members in sets])
    return _run(list(map(_top_only, systems)), crew, is_member, run)


def run_criteria(systems: Sequence[System], run: Run) -> ShipTally:
    """Simulates the systems with no wait for a repairer, giving a row for each criterion of each."""
    return _run(systems, None, None, run)

"""Mission reliability and availability by Monte Carlo simulation. engine/kernel/loop.py has the method."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import partial

import numpy as np

from dss.analyses.figures import ComponentResult, Criterion, FailureSequence, Figures, with_weighted
from dss.analyses.rare import FEW_FAILURES, WIDENING_SIGMA, effective_failures, reason_to_doubt
from dss.engine import layout as at
from dss.engine.build import build
from dss.engine.chunks import Tally, run_chunk
from dss.engine.crew import crew_of
from dss.engine.ranges import across_draws
from dss.engine.running import Run, gather
from dss.errors import InputError, first_few
from dss.estimate import Estimate
from dss.model.samples import DRAWS
from dss.model.system import System

_HISTORIES_FOR_A_RANGE = 25 * DRAWS
_FAILURES_FOR_A_RANGE = 2 * DRAWS
_RARE_IN_A_NETWORK = 0.002
_RARE_IN_SOME_DRAWS = 0.05
"""The mean chance below which plain simulation sees too few failures in the best draws for a range."""


class Basis(StrEnum):
    """What the range of a risk allows for."""

    GIVEN = "simulation error only"
    FITS = "pinned fits"
    ESTIMATE = "the estimate"


@dataclass(frozen=True)
class Simulation(Criterion):
    """The figures of the model's top, and beside them those of every criterion."""

    mission_hours: float
    seed: int
    criteria: list[Criterion]
    components: list[ComponentResult]
    sequences: list[FailureSequence]
    notes: list[str]
    accuracy: list[str]
    risk: Estimate
    """The chance of failing, with a range for what is unknown about the failure models and ages."""
    risk_basis: Basis
    parameter_uncertainty: Estimate | None = field(default=None)
    """The same as `risk`, when it is asked for and some life comes from a log."""


def _curve_times(system: System, times: Sequence[float] | None) -> list[float]:
    for hours in times or ():
        if not 0 <= hours <= system.hours:
            raise InputError(
                f"the time {hours:g} is outside the mission. Give hours from 0 to {system.hours:g}."
            )
    return sorted(set(map(float, times))) if times else np.linspace(0, system.hours, 21).tolist()


def _run(system: System, run: Run, points: list[float], rare: str | None = None) -> Figures:
    program = build([system], crew_of(system.model), points, rare)
    figures_of = partial(Figures, system, program.labels, points=points, is_weighted=rare is not None)

    def precise(tally: Tally) -> bool:
        chance = figures_of(tally).chance(tally.criteria[0, at.FAILED :])
        return chance.relative_width <= (run.within or 0) and effective_failures(tally) >= 100

    return figures_of(gather(partial(run_chunk, program), [program], run, precise if run.within else None))


def _weighted(
    like: Figures, run: Run, plain: Criterion, notes: list[str]
) -> tuple[Criterion, Figures] | None:
    """A criterion of a plain run again by importance sampling, and that run. None if it sees too little."""
    figures = _run(like.system, run, like.points, plain.name)
    if effective_failures(figures.tally) < FEW_FAILURES:
        notes.append(f"Even importance sampling saw too few failures of '{plain.name}' to use.")
        return None
    found = with_weighted(plain, figures.criterion(0), like.system.hours)
    doubt = reason_to_doubt(figures.tally, found.unreliability, plain.unreliability)
    if doubt and plain.unreliability.value * plain.histories >= FEW_FAILURES:
        return None
    if doubt:
        notes.append(
            f"The figure for '{plain.name}' is rough. Failure is too rare to count directly, "
            f"and the method for rare failures cannot be trusted here: {doubt}. "
            "Its range is widened, and may still be too low."
        )
        wider = found.unreliability.widened(WIDENING_SIGMA, most=1)
        wider = replace(wider, high=max(wider.high, plain.unreliability.value))
        means = {
            name: getattr(found, name).widened(WIDENING_SIGMA)
            for name in ("failures", "downtime_hours", "unavailability")
        }
        found = replace(found, unreliability=wider, reliability=wider.complement(), **means)
    return found, figures


def _basis(system: System) -> Basis:
    if any(item.follows_log for item in system.items):
        return Basis.ESTIMATE
    return Basis.FITS if any(item.samples or item.fit_samples for item in system.items) else Basis.GIVEN


def _top_in_every_draw(system: System, run: Run) -> tuple[Criterion, Figures]:
    """The top with all that pinned fits leave open, and enough histories for each draw to show its chance."""
    system = system.with_fit_uncertainty()
    run = replace(run, histories=None, within=None)
    figures = _run(system, run, [])
    if figures.tally.histories < _HISTORIES_FOR_A_RANGE:
        run = replace(run, histories=_HISTORIES_FOR_A_RANGE)
        figures = _run(system, run, [])
    top = figures.criterion(0)
    if top.unreliability.value >= _RARE_IN_SOME_DRAWS:
        return top, figures
    return _weighted(figures, run, top, []) or (top, figures)


def _risk(system: System, run: Run, top: Criterion, figures: Figures) -> Estimate:
    """The mean chance over the posterior draws, with the range that they span."""
    if _basis(system) == Basis.GIVEN:
        return top.unreliability
    is_coarse = (
        top.histories < _HISTORIES_FOR_A_RANGE or effective_failures(figures.tally) < _FAILURES_FOR_A_RANGE
    )
    if is_coarse or any(item.fit_samples for item in system.items):
        top, figures = _top_in_every_draw(system, run)
    chance = top.unreliability
    low, high = across_draws(figures.tally.draws[0], top.histories)
    return Estimate(chance.value, float(min(low, chance.low)), float(max(high, chance.high)))


def _never_repaired(system: System) -> list[str]:
    crew = crew_of(system.model)
    reasons = {
        "having no repair time": [item.name for item in system.items if item.failure and not item.repair],
        "because the crew is too small or lacks the rank": [
            item.name for item in system.items if item.repair and crew and not crew.can_do(item.written)
        ],
    }
    return [
        f"Never repaired, {reason}: {first_few(names, 10)}." for reason, names in reasons.items() if names
    ]


def simulate(
    system: System,
    run: Run,
    times: Sequence[float] | None = None,
    rare: bool | None = None,
    uncertainty: bool = False,
) -> Simulation:
    """Simulates a mission. With `rare` open, importance sampling takes over if a default run sees little."""
    points = _curve_times(system, times)
    notes = list(system.notes)
    plain = _run(system, replace(run, within=None, histories=None) if run.within else run, points)
    if rare is None and run.histories and not run.within:
        rare = False
    basis = _basis(system)

    def is_wanted(number: int) -> bool:
        if rare is not None:
            return rare
        failures = effective_failures(plain.tally, number)
        varies = number == 0 and any(item.samples for item in system.items)
        # A network's plain histories cost far less than its weighted ones, so they win unless it is rare.
        is_cheap = system.model.is_dynamic and failures > _RARE_IN_A_NETWORK * plain.tally.histories
        few = FEW_FAILURES * (25 if run.within and not is_cheap else 1)
        return failures < few or (varies and failures < _RARE_IN_SOME_DRAWS * plain.tally.histories)

    numbers = range(len(plain.labels.criteria))
    wanted = list(filter(is_wanted, numbers))
    if run.within and 0 not in wanted:
        plain = _run(system, run, points)
    criteria = [plain.criterion(number) for number in numbers]
    runs = [plain] * len(criteria)
    for number in wanted:
        weighted = _weighted(plain, run, criteria[number], notes)
        if weighted:
            criteria[number], runs[number] = weighted
    top = criteria[0]
    risk = _risk(system, run, top, runs[0])
    if run.within and not top.unreliability.relative_width <= run.within:
        notes.append(f"The run stopped at its limit, before the interval was within {run.within:.1%}.")
    if top.unreliability.value == 0:
        notes.append("No system failure was seen. That does not mean none can happen: read the upper limit.")
    if uncertainty and basis == Basis.GIVEN:
        notes.append("No component uses an accepted fit, so there is no parameter uncertainty to carry.")
    notes += _never_repaired(system)
    return Simulation(
        **vars(top),
        mission_hours=system.hours,
        seed=run.seed,
        criteria=criteria,
        components=plain.components(),
        sequences=runs[0].sequences(),
        notes=notes,
        accuracy=plain.labels.notes,
        risk=risk,
        risk_basis=basis,
        parameter_uncertainty=risk if uncertainty and basis != Basis.GIVEN else None,
    )

"""How likely is the system to fail on this mission, for how long, and because of what?"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from dss.analyses.rare import DOUBT, FEW_FAILURES, effective_failures, reason_to_doubt
from dss.engine import estimates
from dss.engine import layout as at
from dss.engine.build import build
from dss.engine.chunks import Tally, run_chunk
from dss.engine.crew import crew_of
from dss.engine.program import Labels
from dss.engine.ranges import across_worlds
from dss.engine.running import Run, gather
from dss.errors import InputError
from dss.estimate import Estimate
from dss.model.spread import WORLDS
from dss.model.system import System

_HISTORIES_FOR_A_RANGE = 25 * WORLDS
_FAILURES_FOR_A_RANGE = 2 * WORLDS
_RARE_IN_SOME_WORLDS = 0.05
"""Below this mean chance, plain simulation sees too few failures in the best worlds to give the range."""


class Basis(StrEnum):
    """What the range of a risk allows for."""

    GIVEN = "simulation error only"
    FITS = "pinned fits"
    ESTIMATE = "the estimate"


@dataclass(frozen=True)
class Point:
    hours: float
    unreliability: Estimate
    unavailability: Estimate
    modes: dict[str, Estimate]


@dataclass(frozen=True)
class Criterion:
    name: str
    method: str
    histories: int
    unreliability: Estimate
    reliability: Estimate
    failures: Estimate
    downtime_hours: Estimate
    unavailability: Estimate
    availability: Estimate
    unavailability_variance: float
    mtbf_hours: Estimate | None
    mttr_hours: Estimate | None
    curve: list[Point]
    modes: dict[str, Estimate]
    downtime_distribution: estimates.Distribution | None
    unavailability_percentiles: dict[str, Estimate]
    time_to_repair_distribution: estimates.Distribution | None


@dataclass(frozen=True)
class ComponentResult:
    name: str
    type: str | None
    failure_model: str
    source: str
    failures: Estimate
    downtime_hours: Estimate
    system_downtime_hours: Estimate
    """The system's downtime in outages that this component's failure began."""


@dataclass(frozen=True)
class FailureSequence:
    mode: str
    steps: list[str]
    probability: Estimate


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


@dataclass(frozen=True)
class _Sampled:
    criterion: Criterion
    sequences: list[FailureSequence]
    tally: Tally


def _weight(tally: Tally, weighted: bool) -> float:
    """What one more failing history would count for."""
    total, squares = tally.criteria[0, at.FAILED : at.FAILED + 2]
    return float(squares / total) if weighted and total else 1.0


def _chance(sums: np.ndarray, tally: Tally, weighted: bool) -> Estimate:
    if not weighted:
        return estimates.proportion(sums[0], tally.histories)
    return estimates.mean(sums[0], sums[1], tally.histories, _weight(tally, weighted), 1.0)


def _criterion(
    system: System, labels: Labels, tally: Tally, number: int, points: list[float], weighted: bool
) -> Criterion:
    sums, n, hours = tally.criteria[number], tally.histories, system.hours
    failures, downtime = sums[at.FAILURES : at.FAILURES + 2], sums[at.DOWNTIME : at.DOWNTIME + 2]
    unreliability = _chance(sums[at.FAILED :], tally, weighted)
    down = estimates.mean(downtime[0], downtime[1], n, hours * _weight(tally, weighted), hours)
    curves, by_mode = tally.curves[number].cumsum(axis=1), tally.modes.cumsum(axis=2)
    has_outputs = bool(system.model.network and system.model.network.outputs)
    named_modes = list(enumerate(labels.modes))[not has_outputs :] if system.variables else []

    def modes(point: int) -> dict[str, Estimate]:
        return {name: _chance(by_mode[row, :, point], tally, weighted) for row, name in named_modes}

    def chance(column: int, point: int) -> Estimate:
        return _chance(curves[column:, point], tally, weighted)

    up = np.array([n * hours - downtime[0], n * hours**2 - 2 * hours * downtime[0] + downtime[1]])
    product, zeros = sums[at.DOWNTIME_BY_FAILURES], n - int(tally.downtimes[number, :, 0].sum())
    shares = estimates.distribution(tally.downtimes[number], zeros, 1 / hours, 1.0)
    return Criterion(
        name=labels.criteria[number],
        method="simulation with importance sampling" if weighted else "simulation",
        histories=n,
        unreliability=unreliability,
        reliability=unreliability.complement(),
        failures=estimates.mean(failures[0], failures[1], n, _weight(tally, weighted)),
        downtime_hours=down,
        unavailability=down.times(1 / hours),
        availability=down.times(1 / hours).complement(),
        unavailability_variance=max(float(downtime[1] / n - (downtime[0] / n) ** 2), 0) / hours**2,
        mtbf_hours=estimates.ratio(up, failures, hours * failures[0] - product),
        mttr_hours=estimates.ratio(downtime, failures, product),
        curve=[
            Point(t, chance(at.FAILED_BY, p), chance(at.DOWN_AT, p), modes(p)) for p, t in enumerate(points)
        ],
        modes=modes(len(points)),
        downtime_distribution=estimates.distribution(tally.downtimes[number], zeros, most=hours),
        unavailability_percentiles=shares.percentiles if shares else {},
        time_to_repair_distribution=estimates.distribution(tally.outages[number], most=hours),
    )


def _components(system: System, tally: Tally) -> list[ComponentResult]:
    def mean(sums: np.ndarray, column: int, unseen: float) -> Estimate:
        return estimates.mean(sums[column], sums[column + 1], tally.histories, unseen)

    return [
        ComponentResult(
            name=item.name,
            type=item.written.type,
            failure_model=str(item.failure or "none"),
            source=item.failure.source if item.failure else "it does not fail with time",
            failures=mean(sums, at.OWN_FAILURES, 1),
            downtime_hours=mean(sums, at.OWN_DOWNTIME, system.hours),
            system_downtime_hours=mean(sums, at.DOWNTIME_CAUSED, system.hours),
        )
        for item, sums in zip(system.items, tally.components, strict=True)
    ]


def _sequences(labels: Labels, tally: Tally, weighted: bool) -> list[FailureSequence]:
    ranked = sorted(tally.sequences.items(), key=lambda entry: (-entry[1][0], entry[0]))[:20]
    return [
        FailureSequence(
            labels.modes[mode],
            [f"{labels.components[index]} {labels.states[state]}" for index, state in steps],
            _chance(sums, tally, weighted),
        )
        for (mode, steps), sums in ranked
    ]


def _curve_times(system: System, times: Sequence[float] | None) -> list[float]:
    for hours in times or ():
        if not 0 <= hours <= system.hours:
            raise InputError(
                f"the time {hours:g} is outside the mission. Give hours from 0 to {system.hours:g}."
            )
    return sorted(set(map(float, times))) if times else np.linspace(0, system.hours, 21).tolist()


def _run(system: System, run: Run, points: list[float], rare: str | None = None) -> tuple[Labels, Tally]:
    program = build([system], crew_of(system.model), points, rare)

    def precise(tally: Tally) -> bool:
        chance = _chance(tally.criteria[0, at.FAILED :], tally, rare is not None)
        return chance.relative_width <= (run.within or 0) and effective_failures(tally) >= 100

    return program.labels, gather(run_chunk, program, [program], run, precise if run.within else None)


def _with_weighted(plain: Criterion, weighted: Criterion, hours: float) -> Criterion:
    """Histograms and variance have no weights, so they stay those of the plain run."""
    kept = ("downtime_distribution", "unavailability_percentiles", "time_to_repair_distribution")
    rate = weighted.failures
    mtbf = Estimate(
        *(hours * weighted.availability.value / each for each in (rate.value, rate.high, rate.low))
    )
    figures = {name: getattr(plain, name) for name in (*kept, "unavailability_variance")}
    return replace(weighted, **figures, mtbf_hours=mtbf, mttr_hours=plain.mttr_hours)


def _weighted(
    system: System, run: Run, points: list[float], plain: Criterion, notes: list[str]
) -> _Sampled | None:
    """A criterion by importance sampling. None if even that sees too little."""
    labels, tally = _run(system, run, points, plain.name)
    if effective_failures(tally) < FEW_FAILURES:
        notes.append(f"Even importance sampling saw too few failures of '{plain.name}' to use.")
        return None
    found = _with_weighted(plain, _criterion(system, labels, tally, 0, points, True), system.hours)
    doubt = reason_to_doubt(tally, found.unreliability, plain.unreliability)
    if doubt and plain.unreliability.value * plain.histories >= FEW_FAILURES:
        return None
    if doubt:
        notes.append(
            f"The figure for '{plain.name}' is rough. Failure is too rare to count directly, "
            f"and the method for rare failures cannot be trusted here: {doubt}. "
            "Its range is widened, and may still be too low."
        )
        wider = found.unreliability.widened(DOUBT, most=1)
        wider = replace(wider, high=max(wider.high, plain.unreliability.value))
        found = replace(found, unreliability=wider, reliability=wider.complement())
    return _Sampled(found, _sequences(labels, tally, True), tally)


def _basis(system: System) -> Basis:
    if any(item.follows_log for item in system.items):
        return Basis.ESTIMATE
    return Basis.FITS if any(item.spread or item.fit_spread for item in system.items) else Basis.GIVEN


def _top_in_every_world(system: System, run: Run) -> _Sampled:
    """With all that pinned fits leave open, and enough histories for each world to show its own chance."""
    system = system.with_items(lambda item: replace(item, spread=item.fit_spread or item.spread))
    run = replace(run, histories=None, within=None)
    labels, tally = _run(system, run, [])
    if tally.histories < _HISTORIES_FOR_A_RANGE:
        run = replace(run, histories=_HISTORIES_FOR_A_RANGE)
        labels, tally = _run(system, run, [])
    plain = _Sampled(_criterion(system, labels, tally, 0, [], False), [], tally)
    if plain.criterion.unreliability.value >= _RARE_IN_SOME_WORLDS:
        return plain
    return _weighted(system, run, [], plain.criterion, []) or plain


def _risk(system: System, run: Run, top: _Sampled) -> Estimate:
    """The mean chance over the possible worlds, with the range that they span."""
    if _basis(system) == Basis.GIVEN:
        return top.criterion.unreliability
    is_coarse = (
        top.tally.histories < _HISTORIES_FOR_A_RANGE or effective_failures(top.tally) < _FAILURES_FOR_A_RANGE
    )
    if is_coarse or any(item.fit_spread for item in system.items):
        top = _top_in_every_world(system, run)
    chance = top.criterion.unreliability
    low, high = across_worlds(top.tally.worlds[0], top.tally.histories)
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
        f"Never repaired, {reason}: {', '.join(names[:10])}{' and others' * (len(names) > 10)}."
        for reason, names in reasons.items()
        if names
    ]


def simulate(
    system: System,
    run: Run,
    times: Sequence[float] | None = None,
    rare: bool | None = None,
    uncertainty: bool = False,
) -> Simulation:
    """With `rare` left open, importance sampling takes over when a default run sees too little."""
    points, notes = _curve_times(system, times), list(system.notes)
    labels, tally = _run(system, replace(run, within=None, histories=None) if run.within else run, points)
    if rare is None and run.histories and not run.within:
        rare = False
    basis = _basis(system)
    few = FEW_FAILURES * (25 if run.within else 1)

    def is_wanted(number: int) -> bool:
        if rare is not None:
            return rare
        failures = effective_failures(tally, number)
        varies = number == 0 and any(item.spread for item in system.items)
        return failures < few or (varies and failures < _RARE_IN_SOME_WORLDS * tally.histories)

    wanted = list(filter(is_wanted, range(len(labels.criteria))))
    if run.within and 0 not in wanted:
        tally = _run(system, run, points)[1]
    criteria = [_criterion(system, labels, tally, n, points, False) for n in range(len(labels.criteria))]
    sampled = _Sampled(criteria[0], _sequences(labels, tally, False), tally)
    for number in wanted:
        weighted = _weighted(system, run, points, criteria[number], notes)
        if weighted:
            criteria[number] = weighted.criterion
        if weighted and number == 0:
            sampled = weighted
    top = criteria[0]
    risk = _risk(system, run, sampled)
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
        components=_components(system, tally),
        sequences=sampled.sequences,
        notes=notes,
        accuracy=labels.notes,
        risk=risk,
        risk_basis=basis,
        parameter_uncertainty=risk if uncertainty and basis != Basis.GIVEN else None,
    )

"""The figures of a run, read from its tallies."""

from dataclasses import dataclass, replace

import numpy as np

from dss.engine import estimates
from dss.engine import layout as at
from dss.engine.chunks import Tally
from dss.engine.program import Labels
from dss.estimate import Estimate
from dss.model.system import System


@dataclass(frozen=True)
class Point:
    """The chance of having failed by an hour of the mission, and of being down at it."""

    hours: float
    unreliability: Estimate
    unavailability: Estimate
    modes: dict[str, Estimate]


@dataclass(frozen=True)
class Criterion:
    """Everything that a run shows about one way for the system to fail."""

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
    """One component's failures and downtime in a mission."""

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
    """An order of faults that led to a failure of the system."""

    mode: str
    steps: list[str]
    probability: Estimate


def _weight(tally: Tally, weighted: bool) -> float:
    """What one more failing history would count for."""
    total, squares = tally.criteria[0, at.FAILED : at.FAILED + 2]
    return float(squares / total) if weighted and total else 1.0


def chance_of(sums: np.ndarray, tally: Tally, weighted: bool) -> Estimate:
    """An event's chance, from the sums of the weights, and squared weights, of the histories that had it."""
    if not weighted:
        return estimates.proportion(sums[0], tally.histories)
    return estimates.mean(sums[0], sums[1], tally.histories, _weight(tally, weighted), 1.0)


def criterion_of(
    system: System, labels: Labels, tally: Tally, number: int, points: list[float], weighted: bool
) -> Criterion:
    """The figures of the criterion with this number. `points` are the hours of its curve."""
    sums = tally.criteria[number]
    n = tally.histories
    hours = system.hours
    failures = sums[at.FAILURES : at.FAILURES + 2]
    downtime = sums[at.DOWNTIME : at.DOWNTIME + 2]
    unreliability = chance_of(sums[at.FAILED :], tally, weighted)
    down = estimates.mean(downtime[0], downtime[1], n, hours * _weight(tally, weighted), hours)
    curves = tally.curves[number].cumsum(axis=1)
    by_mode = tally.modes.cumsum(axis=2)
    has_outputs = bool(system.model.network and system.model.network.outputs)
    named_modes = dict(enumerate(labels.modes)) if system.variables else {}
    if not has_outputs:
        named_modes.pop(0, None)  # the first mode is a lost output

    def modes(point: int) -> dict[str, Estimate]:
        return {name: chance_of(by_mode[row, :, point], tally, weighted) for row, name in named_modes.items()}

    def chance(column: int, point: int) -> Estimate:
        return chance_of(curves[column:, point], tally, weighted)

    down_sum, down_squares = downtime
    up = np.array([n * hours - down_sum, n * hours**2 - 2 * hours * down_sum + down_squares])
    product = sums[at.DOWNTIME_BY_FAILURES]
    zeros = n - int(tally.downtimes[number, :, 0].sum())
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
        unavailability_variance=max(float(down_squares / n - (down_sum / n) ** 2), 0) / hours**2,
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


def components_of(system: System, tally: Tally) -> list[ComponentResult]:
    """Each component's figures, in the model's order."""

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


def sequences_of(labels: Labels, tally: Tally, weighted: bool) -> list[FailureSequence]:
    """The twenty likeliest failure sequences."""
    ranked = sorted(tally.sequences.items(), key=lambda entry: (-entry[1][0], entry[0]))[:20]
    return [
        FailureSequence(
            labels.modes[mode],
            [f"{labels.components[index]} {labels.states[state]}" for index, state in steps],
            chance_of(sums, tally, weighted),
        )
        for (mode, steps), sums in ranked
    ]


def with_weighted(plain: Criterion, weighted: Criterion, hours: float) -> Criterion:
    """The weighted run's figures, with the plain run's histograms and variance, which have no weights."""
    rate = weighted.failures
    hours_up = hours * weighted.availability.value
    return replace(
        weighted,
        downtime_distribution=plain.downtime_distribution,
        unavailability_percentiles=plain.unavailability_percentiles,
        unavailability_variance=plain.unavailability_variance,
        time_to_repair_distribution=plain.time_to_repair_distribution,
        mtbf_hours=Estimate(hours_up / rate.value, hours_up / rate.high, hours_up / rate.low),
        mttr_hours=plain.mttr_hours,
    )

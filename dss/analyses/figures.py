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


@dataclass(frozen=True)
class Figures:
    """Reads the figures of one run."""

    system: System
    labels: Labels
    tally: Tally
    points: list[float]
    """The hours of its curves."""
    is_weighted: bool

    @property
    def _weight(self) -> float:
        """What one more failing history would count for."""
        total, squares = self.tally.criteria[0, at.FAILED : at.FAILED + 2]
        return float(squares / total) if self.is_weighted and total else 1.0

    def chance(self, sums: np.ndarray) -> Estimate:
        """An event's chance, from the summed weights, and squared weights, of the histories that had it."""
        if not self.is_weighted:
            return estimates.proportion(sums[0], self.tally.histories)
        return estimates.mean(sums[0], sums[1], self.tally.histories, self._weight, 1.0)

    def criterion(self, number: int) -> Criterion:
        """The figures of the criterion with this number."""
        sums = self.tally.criteria[number]
        n = self.tally.histories
        hours = self.system.hours
        failures = sums[at.FAILURES : at.FAILURES + 2]
        downtime = sums[at.DOWNTIME : at.DOWNTIME + 2]
        unreliability = self.chance(sums[at.FAILED :])
        down = estimates.mean(downtime[0], downtime[1], n, hours * self._weight, hours)
        curves = self.tally.curves[number].cumsum(axis=1)
        by_mode = self.tally.modes.cumsum(axis=2)
        has_outputs = bool(self.system.model.network and self.system.model.network.outputs)
        named_modes = dict(enumerate(self.labels.modes)) if self.system.variables else {}
        if not has_outputs:
            named_modes.pop(0, None)  # the first mode is a lost output

        def modes(place: int) -> dict[str, Estimate]:
            return {name: self.chance(by_mode[row, :, place]) for row, name in named_modes.items()}

        def point(place: int, time: float) -> Point:
            failed_by = self.chance(curves[at.FAILED_BY :, place])
            return Point(time, failed_by, self.chance(curves[at.DOWN_AT :, place]), modes(place))

        down_sum, down_squares = downtime
        up = np.array([n * hours - down_sum, n * hours**2 - 2 * hours * down_sum + down_squares])
        product = sums[at.DOWNTIME_BY_FAILURES]
        zeros = n - int(self.tally.downtimes[number, :, 0].sum())
        shares = estimates.distribution(self.tally.downtimes[number], zeros, 1 / hours, 1.0)
        return Criterion(
            name=self.labels.criteria[number],
            method="simulation with importance sampling" if self.is_weighted else "simulation",
            histories=n,
            unreliability=unreliability,
            reliability=unreliability.complement(),
            failures=estimates.mean(failures[0], failures[1], n, self._weight),
            downtime_hours=down,
            unavailability=down.times(1 / hours),
            availability=down.times(1 / hours).complement(),
            unavailability_variance=max(float(down_squares / n - (down_sum / n) ** 2), 0) / hours**2,
            mtbf_hours=estimates.ratio(up, failures, hours * failures[0] - product),
            mttr_hours=estimates.ratio(downtime, failures, product),
            curve=[point(place, time) for place, time in enumerate(self.points)],
            modes=modes(len(self.points)),
            downtime_distribution=estimates.distribution(self.tally.downtimes[number], zeros, most=hours),
            unavailability_percentiles=shares.percentiles if shares else {},
            time_to_repair_distribution=estimates.distribution(self.tally.outages[number], most=hours),
        )

    def components(self) -> list[ComponentResult]:
        """Each component's figures, in the model's order."""

        def mean(sums: np.ndarray, column: int, unseen: float) -> Estimate:
            return estimates.mean(sums[column], sums[column + 1], self.tally.histories, unseen)

        return [
            ComponentResult(
                name=item.name,
                type=item.written.type,
                failure_model=str(item.failure or "none"),
                source=item.failure.source if item.failure else "it does not fail with time",
                failures=mean(sums, at.OWN_FAILURES, 1),
                downtime_hours=mean(sums, at.OWN_DOWNTIME, self.system.hours),
                system_downtime_hours=mean(sums, at.DOWNTIME_CAUSED, self.system.hours),
            )
            for item, sums in zip(self.system.items, self.tally.components, strict=True)
        ]

    def sequences(self) -> list[FailureSequence]:
        """The twenty likeliest failure sequences."""
        ranked = sorted(self.tally.sequences.items(), key=lambda entry: (-entry[1][0], entry[0]))[:20]
        return [
            FailureSequence(
                self.labels.modes[mode],
                [f"{self.labels.components[index]} {self.labels.states[state]}" for index, state in steps],
                self.chance(sums),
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

"""Delay-time optimisation: the inspection interval T with the least downtime, or the least cost.

Downtime is (k T b(T) d_b + d) / (T + d): defects arise at rate k, a share b(T) of them break down, each
for d_b hours, and an inspection takes d.
Christer and Waller (1984), Delay time models of industrial inspection maintenance problems.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypedDict

import numpy as np

from dss.analyses.costs import Pricing
from dss.calculators.delay_time import NEVER, Correction, Defects
from dss.calculators.search import lowest
from dss.descriptions import HOURS_A_DAY, Array
from dss.engine.running import Run
from dss.estimate import Estimate
from dss.model.life import Life

YEAR = 8760.0
ROUTINES = {"each watch": 4.0, "daily": 24.0, "weekly": 168.0, "monthly": 730.0}
_WORTH_IT = 0.9999
"""The share of the aim with no inspection below which inspecting must bring it."""
_NEARLY_BEST = 1.05
_FARTHEST = 1e4
"""The factor from the best interval beyond which the band is not sought."""
_MOST_DRAWS = 120
_HISTORIES = 200_000


class Band(NamedTuple):
    """The intervals that come within 5% of the best. It may have no upper end."""

    shortest: float
    longest: float | None


@dataclass(frozen=True)
class Option:
    """One interval and what it gives. An interval of None is never to inspect."""

    name: str
    interval_hours: float | None
    downtime_ratio: float
    cost_per_year: float
    """The cost of a year of 8,760 running hours."""


@dataclass(frozen=True)
class Shift:
    """The best interval, were one input to have another value."""

    input: str
    value: float
    interval_hours: float | None
    downtime_ratio: float


class Inputs(TypedDict):
    """What the advice rests on."""

    defect_rate: float
    delay: str
    mean_delay_hours: float
    inspection_hours: float
    breakdown_hours: float
    detection: float


@dataclass(frozen=True)
class Advice:
    """The best interval for one inspection, beside the present one and those that a ship can keep."""

    name: str
    minimise: str
    interval_hours: float | None
    downtime_ratio: float
    cost_per_year: float
    currency: str
    downtime_ratio_interval: Estimate | None
    """The downtime ratio with its sampling error, where it is simulated."""
    interval_bounds: Estimate | None
    """The range of the best interval that the log allows, where the inputs come from it."""
    band_hours: Band | None
    never: Option
    present: Option | None
    practical: Option | None
    routines: list[Option]
    hours_saved_a_year: float
    cost_saved_a_year: float
    """The saving against the present interval, or else against not inspecting."""
    curve: list[Option]
    sensitivity: list[Shift]
    inputs: Inputs
    input_bounds: Mapping[str, Estimate]
    source: str
    method: str
    notes: list[str]


@dataclass(frozen=True)
class Question:
    """One inspection to be advised on. It seeks the least downtime, or `by_cost` the least cost."""

    name: str
    plan: Defects
    prices: Pricing
    by_cost: bool = False
    present_hours: float | None = None
    port_call_hours: float | None = None
    hours_per_day: float = HOURS_A_DAY
    """The unit's daily use, since intervals are in running hours and routines go by the calendar."""
    correction: Correction = field(default_factory=Correction)

    def figures(self, intervals: Array) -> tuple[Array, Array]:
        """The downtime ratio and the cost of a year, at each interval."""
        plan = self.plan
        defects, breakdowns = self.correction.rates(plan, intervals)
        rounds = YEAR / (intervals + plan.inspection_hours)
        broken = breakdowns * intervals * rounds
        arisen = defects * intervals * rounds
        downtime = plan.breakdown_hours * broken + plan.inspection_hours * rounds
        mended = np.maximum(arisen - broken, 0)
        cost = self.prices.total(
            hours=YEAR, inspections=rounds, defects_mended=mended, breakdowns=broken, downtime_hours=downtime
        )
        return downtime / YEAR, cost

    def aim(self, intervals: Array) -> Array:
        """The objective function: the cost or the downtime at each interval."""
        downtime, cost = self.figures(intervals)
        return cost if self.by_cost else downtime

    def aim_at(self, interval: float) -> float:
        return float(self.aim(np.array([interval]))[0])

    def aim_of(self, option: Option) -> float:
        return option.cost_per_year if self.by_cost else option.downtime_ratio

    def options(self, intervals: Mapping[str, float]) -> list[Option]:
        downtimes, costs = self.figures(np.array(list(intervals.values()), dtype=float))
        return [
            Option(name, None if hours == NEVER else hours, float(downtime), float(cost))
            for (name, hours), downtime, cost in zip(intervals.items(), downtimes, costs, strict=True)
        ]

    def option(self, name: str, interval: float | None) -> Option:
        return self.options({name: interval or NEVER})[0]

    def grid(self, points: int) -> Array:
        """Intervals from far below any that makes sense to far above."""
        longest = max(float(self.plan.delay.age_at(10)), self.plan.inspection_hours)
        return np.geomspace(min(self.plan.inspection_hours, longest) / 100, 100 * longest, points)

    def best(self, zooms: int = 4) -> float | None:
        """The best interval, or None if inspecting does not pay."""
        found = lowest(self.aim, self.grid(90), _WORTH_IT * self.aim_at(NEVER), zooms)
        return found.place if found else None

    def band(self, best: float) -> Band:
        shortest = self._last_nearly_best(best, best / _FARTHEST)
        longest = self._last_nearly_best(best, best * _FARTHEST)
        return Band(shortest, longest if longest < best * _FARTHEST else None)

    def _last_nearly_best(self, best: float, far: float) -> float:
        """The last interval within 5% of the best on the way to `far`, sought in ever finer steps."""
        limit = _NEARLY_BEST * self.aim_at(best)
        near = best
        for _ in range(3):
            steps = np.geomspace(near, far, 40)
            beyond = np.flatnonzero(self.aim(steps) > limit)
            if not beyond.size:
                return float(far)
            near = steps[max(beyond[0] - 1, 0)]
            far = steps[beyond[0]]
        return float(near)


def _corrected(question: Question, run: Run) -> Question:
    """Corrects the formula by simulation: roughly everywhere, then closely around the best interval."""
    wide = Correction.simulated(question.plan, np.append(question.grid(20), NEVER), _HISTORIES // 10, run)
    question = replace(question, correction=wide)
    best = question.best()
    if best:
        near = Correction.simulated(question.plan, np.geomspace(best / 2, best * 2, 7), _HISTORIES, run)
        question = replace(question, correction=wide.sharpened(near))
    return question


def _sensitivity(question: Question) -> list[Shift]:
    plan = question.plan

    def shift(label: str, value: float, changed: Defects) -> Shift:
        other = replace(question, plan=changed)
        best = other.best(zooms=2)
        return Shift(label, value, best, other.option("", best).downtime_ratio)

    shifts = []
    for rate in (plan.rate / 2, plan.rate * 2):
        shifts.append(shift("defect rate per hour", rate, replace(plan, rate=rate)))
    for chance in (max(plan.detection * 0.8, 0.01), min(plan.detection * 1.1, 1)):
        shifts.append(shift("chance of detection", chance, replace(plan, detection=chance)))
    for hours in (plan.inspection_hours / 2, plan.inspection_hours * 2):
        shifts.append(shift("hours an inspection takes", hours, replace(plan, inspection_hours=hours)))
    for hours in (plan.breakdown_hours / 2, plan.breakdown_hours * 2):
        shifts.append(shift("hours a breakdown takes", hours, replace(plan, breakdown_hours=hours)))
    return shifts


def _bounds(question: Question, best: float) -> Estimate | None:
    """The range of the best interval over draws of the fit. Infinity stands for never."""
    plan = question.plan
    found = []
    for draw in plan.draws[:_MOST_DRAWS]:
        parameters = {key: draw.get(key, value) for key, value in plan.delay.parameters.items()}
        drawn = replace(
            plan, rate=draw.get("defect_rate", plan.rate), delay=Life(plan.delay.family, parameters)
        )
        found.append(replace(question, plan=drawn).best(zooms=2) or np.inf)
    if not found:
        return None
    low, high = np.quantile(found, [0.025, 0.975], method="nearest")
    return Estimate(best, float(min(low, best)), float(max(high, best)))


def _routines(question: Question) -> list[Option]:
    by_calendar = dict(ROUTINES)
    if question.port_call_hours:
        by_calendar["each port call"] = question.port_call_hours
    return question.options(
        {name: hours * question.hours_per_day / HOURS_A_DAY for name, hours in by_calendar.items()}
    )


def _sampling_error(plan: Defects, best: Option, run: Run) -> Estimate:
    """The downtime's interval from a fresh run, as the search has favoured the first's sampling error."""
    _, breakdowns = plan.simulate(best.interval_hours or NEVER, _HISTORIES, replace(run, seed=run.seed + 1))
    margin = plan.breakdown_hours * (breakdowns.high - breakdowns.value)
    return Estimate(best.downtime_ratio, best.downtime_ratio - margin, best.downtime_ratio + margin)


def _curve(question: Question, interval: float | None, present: float | None) -> list[Option]:
    """The chart's points: around the best interval, and as far as the present one."""
    centre = interval or max(question.plan.delay.mean, question.plan.inspection_hours)
    reach = [centre / 5, centre * (5 if interval else 50), present or centre]
    shown = np.geomspace(min(reach) * 0.9, max(reach) * 1.1, 80).tolist()
    return [replace(option, name="") for option in question.options({str(hours): hours for hours in shown})]


def _cautions(question: Question, best: Option, present: Option | None, bounds: Estimate | None) -> list[str]:
    notes = []
    if not best.interval_hours and np.argmin(question.aim(question.grid(90))) == 0:
        notes.append(
            "No interval is best: the figures favour never running the unit at all. Check the inputs."
        )
    if (present or best).downtime_ratio > 0.2:
        notes.append(
            "With this much downtime the figures run high, "
            "because the method lets defects arise while the unit is down."
        )
    if bounds and not np.isfinite(bounds.high):
        notes.append("The log also allows values for which inspecting would not pay.")
    if question.by_cost:
        notes += question.prices.note()
    return notes


def advise(question: Question, run: Run) -> Advice:
    """Advises by the delay-time model: exactly where it has a formula, and otherwise by simulation."""
    plan = question.plan
    method = "delay-time model, integrated exactly"
    if plan.needs_simulation:
        question = _corrected(question, run)
        method = f"delay-time model, simulated with seed {run.seed}"

    interval = question.best()
    best = question.option("best", interval)
    never = question.option("never", None)
    present = question.option("present", question.present_hours) if question.present_hours else None
    as_now = present or never
    routines = _routines(question)
    practical = min(routines, key=question.aim_of)
    practical_pays = interval and question.aim_of(practical) < question.aim_of(never)
    bounds = _bounds(question, interval) if interval else None
    return Advice(
        name=question.name,
        minimise="cost" if question.by_cost else "downtime",
        interval_hours=interval,
        downtime_ratio=best.downtime_ratio,
        cost_per_year=best.cost_per_year,
        currency=question.prices.currency,
        downtime_ratio_interval=_sampling_error(plan, best, run) if plan.needs_simulation else None,
        interval_bounds=bounds,
        band_hours=question.band(interval) if interval else None,
        never=never,
        present=present,
        practical=practical if practical_pays else None,
        routines=routines,
        hours_saved_a_year=YEAR * (as_now.downtime_ratio - best.downtime_ratio),
        cost_saved_a_year=as_now.cost_per_year - best.cost_per_year,
        curve=_curve(question, interval, question.present_hours),
        sensitivity=_sensitivity(question),
        inputs=Inputs(
            defect_rate=plan.rate,
            delay=str(plan.delay),
            mean_delay_hours=plan.delay.mean,
            inspection_hours=plan.inspection_hours,
            breakdown_hours=plan.breakdown_hours,
            detection=plan.detection,
        ),
        input_bounds=plan.bounds,
        source=plan.source,
        method=method,
        notes=[*plan.notes, *_cautions(question, best, present, bounds)],
    )

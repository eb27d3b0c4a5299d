"""How often should we inspect?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dss.analyses.costs import Pricing
from dss.analyses.delay_time import NEVER, Correction, Defects
from dss.analyses.search import lowest
from dss.descriptions import Array
from dss.engine.running import Run
from dss.estimate import Estimate
from dss.model.life import Life

YEAR = 8760.0
ROUTINES = {"each watch": 4.0, "daily": 24.0, "weekly": 168.0, "monthly": 730.0}


@dataclass(frozen=True)
class Option:
    name: str
    interval_hours: float | None
    downtime_ratio: float
    cost_per_year: float
    """A year is 8,760 running hours."""


@dataclass(frozen=True)
class Shift:
    input: str
    value: float
    interval_hours: float | None
    downtime_ratio: float


@dataclass(frozen=True)
class Advice:
    name: str
    minimise: str
    interval_hours: float | None
    downtime_ratio: float
    cost_per_year: float
    currency: str
    downtime_ratio_interval: Estimate | None
    """Sampling error, where the figure is simulated."""
    interval_bounds: Estimate | None
    """What the log allows, where the inputs come from it."""
    band_hours: tuple[float, float | None] | None
    never: Option
    present: Option | None
    practical: Option | None
    routines: list[Option]
    hours_saved_a_year: float
    cost_saved_a_year: float
    """Against the present interval, or else against not inspecting."""
    curve: list[Option]
    sensitivity: list[Shift]
    inputs: Mapping[str, Any]
    input_bounds: Mapping[str, Estimate]
    source: str
    method: str
    notes: list[str]


@dataclass(frozen=True)
class _Problem:
    plan: Defects
    prices: Pricing
    by_cost: bool
    correction: Correction

    def figures(self, intervals: Array) -> tuple[Array, Array]:
        """The downtime ratio, and the cost a year."""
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
        return self.figures(intervals)[self.by_cost]

    def options(self, intervals: Mapping[str, float]) -> list[Option]:
        ratios, costs = self.figures(np.array(list(intervals.values()), dtype=float))
        rows = zip(intervals.items(), ratios.tolist(), costs.tolist(), strict=True)
        return [
            Option(name, None if hours == NEVER else hours, ratio, cost)
            for (name, hours), ratio, cost in rows
        ]

    def grid(self, points: int) -> Array:
        longest = max(float(self.plan.delay.age_at(10)), self.plan.inspection_hours)
        return np.geomspace(min(self.plan.inspection_hours, longest) / 100, 100 * longest, points)

    def best(self, zooms: int = 4) -> float | None:
        found = lowest(self.aim, self.grid(90), zooms)
        return found[0] if found and found[1] < 0.9999 * self.aim(np.array([NEVER]))[0] else None

    def band(self, best: float) -> tuple[float, float | None]:
        """The intervals around the best that come within 5% of it. None is no upper end."""
        limit = 1.05 * self.aim(np.array([best]))[0]
        ends = []
        for far in (1e-4 * best, 1e4 * best):
            near = best
            for _ in range(3):
                steps = np.geomspace(near, far, 40)
                if not (beyond := np.flatnonzero(self.aim(steps) > limit)).size:
                    near = far
                    break
                near = steps[max(beyond[0] - 1, 0)]
                far = steps[beyond[0]]
            ends.append(float(near))
        return ends[0], ends[1] if ends[1] < 1e4 * best else None


def _corrected(problem: _Problem, run: Run) -> _Problem:
    wide = Correction.simulated(problem.plan, np.append(problem.grid(20), NEVER), 20_000, run)
    problem = replace(problem, correction=wide)
    best = problem.best()
    if best:
        near = Correction.simulated(problem.plan, np.geomspace(best / 2, best * 2, 7), 200_000, run)
        problem = replace(problem, correction=wide.sharpened(near))
    return problem


def _sensitivity(problem: _Problem) -> list[Shift]:
    plan = problem.plan
    trials = {
        ("defect rate per hour", "rate"): [plan.rate / 2, plan.rate * 2],
        ("chance of detection", "detection"): [max(plan.detection * 0.8, 0.01), min(plan.detection * 1.1, 1)],
        ("hours an inspection takes", "inspection_hours"): [
            plan.inspection_hours / 2,
            plan.inspection_hours * 2,
        ],
        ("hours a breakdown takes", "breakdown_hours"): [plan.breakdown_hours / 2, plan.breakdown_hours * 2],
    }
    shifts = []
    for (label, key), values in trials.items():
        for value in values:
            other = replace(problem, plan=replace(plan, **{key: value}))  # type: ignore[arg-type]
            best = other.best(zooms=2)
            shifts.append(Shift(label, value, best, other.options({"": best or NEVER})[0].downtime_ratio))
    return shifts


def _bounds(problem: _Problem, best: float, notes: list[str]) -> Estimate | None:
    plan = problem.plan
    found = []
    for draw in plan.draws[:120]:
        delay = Life(
            plan.delay.family, {key: draw.get(key, value) for key, value in plan.delay.parameters.items()}
        )
        drawn = replace(plan, rate=draw.get("defect_rate", plan.rate), delay=delay)
        found.append(replace(problem, plan=drawn).best(zooms=2) or np.inf)
    if not found:
        return None
    low, high = np.quantile(found, [0.025, 0.975], method="nearest")
    if not np.isfinite(high):
        notes.append("The log also allows values for which inspecting would not pay.")
    return Estimate(best, float(min(low, best)), float(max(high, best)))


@dataclass(frozen=True)
class Question:
    name: str
    plan: Defects
    prices: Pricing
    by_cost: bool = False
    present_hours: float | None = None
    port_call_hours: float | None = None
    hours_per_day: float = 24.0
    """Intervals are in running hours, and routines go by the calendar."""
    input_bounds: Mapping[str, Estimate] | None = None
    notes: tuple[str, ...] = ()


def advise(question: Question, run: Run) -> Advice:
    plan = question.plan
    notes = list(question.notes)
    problem = _Problem(plan, question.prices, question.by_cost, Correction())
    problem = _corrected(problem, run) if plan.needs_simulation else problem
    interval = problem.best()
    best, never = problem.options({"best": interval or NEVER, "never": NEVER})
    present = problem.options({"present": question.present_hours})[0] if question.present_hours else None
    by_calendar = ROUTINES | (
        {"each port call": question.port_call_hours} if question.port_call_hours else {}
    )
    routines = problem.options(
        {name: hours * question.hours_per_day / 24 for name, hours in by_calendar.items()}
    )

    def aim(option: Option) -> float:
        return option.cost_per_year if question.by_cost else option.downtime_ratio

    practical = min(routines, key=aim)
    sampled = None
    if plan.needs_simulation:
        rate = plan.simulate(interval or NEVER, 200_000, replace(run, seed=run.seed + 1))[1]
        margin = plan.breakdown_hours * (rate.high - rate.value)
        sampled = Estimate(best.downtime_ratio, best.downtime_ratio - margin, best.downtime_ratio + margin)
    if not interval and np.argmin(problem.aim(problem.grid(90))) == 0:
        notes.append(
            "No interval is best: the figures favour never running the unit at all. Check the inputs."
        )
    if (present or best).downtime_ratio > 0.2:
        notes.append(
            "With this much downtime the figures run high, because the method lets defects arise while the "
            "unit is down."
        )
    centre = interval or max(plan.delay.mean, plan.inspection_hours)
    reach = [centre / 5, centre * (5 if interval else 50), question.present_hours or centre]
    shown = np.geomspace(min(reach) * 0.9, max(reach) * 1.1, 80)
    inputs: dict[str, Any] = {
        "defect_rate": plan.rate,
        "delay": str(plan.delay),
        "mean_delay_hours": plan.delay.mean,
    }
    inputs |= {key: getattr(plan, key) for key in ("inspection_hours", "breakdown_hours", "detection")}
    return Advice(
        name=question.name,
        minimise="cost" if question.by_cost else "downtime",
        interval_hours=interval,
        downtime_ratio=best.downtime_ratio,
        cost_per_year=best.cost_per_year,
        currency=question.prices.currency,
        downtime_ratio_interval=sampled,
        interval_bounds=_bounds(problem, interval, notes) if interval else None,
        band_hours=problem.band(interval) if interval else None,
        never=never,
        present=present,
        practical=practical if interval and aim(practical) < aim(never) else None,
        routines=routines,
        hours_saved_a_year=YEAR * ((present or never).downtime_ratio - best.downtime_ratio),
        cost_saved_a_year=(present or never).cost_per_year - best.cost_per_year,
        curve=[
            replace(option, name="")
            for option in problem.options({str(hours): hours for hours in shown.tolist()})
        ],
        sensitivity=_sensitivity(problem),
        inputs=inputs,
        input_bounds=question.input_bounds or {},
        source=plan.source,
        method="delay-time model, "
        + (f"simulated with seed {run.seed}" if sampled else "integrated exactly"),
        notes=notes + (question.prices.note() if question.by_cost else []),
    )

"""At what minimum reliability, and in which ports, do overhauls cost least?"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dss.analyses.costs import Pricing, pricing
from dss.analyses.overhauls import Index, Pair, Walk, walk_to_minimum, walk_to_schedule
from dss.descriptions import Array, OverhaulPolicy
from dss.engine.running import Run
from dss.errors import InputError, at
from dss.model.evidence import Evidence, Subject
from dss.model.present_age import present_age
from dss.model.same_units import overhauled_as_meant
from dss.model.schema import Model, Route
from dss.model.timeline import Timeline, lay_out

HIGHEST_MINIMUM = 0.999
SPEEDS = (10, 11, 12, 13, 14, 15, 16)
LEG_FACTORS = (0.5, 0.75, 1, 1.5, 2)


@dataclass(frozen=True)
class Overhaul:
    port: str
    date: dt.date
    hours: float
    running_hours: float


@dataclass(frozen=True)
class Plan:
    unit: str
    name: str
    minimum_reliability: float | None
    total_cost: float
    costs: dict[str, float]
    overhauls: int
    waiting_hours: float
    expected_failures: float
    keeps_minimum: bool
    work: list[Overhaul]
    reliability_curve: list[tuple[float, float]]
    saving: float | None = None
    """Against the present schedule."""
    cost_curve: dict[str, list[float | None]] | None = None
    wear_is_unproven: bool = False
    """Whether it has no overhaul only because the log gives no ground for one."""


@dataclass(frozen=True)
class SweepPoint:
    unit: str
    policy: str
    varied: str
    value: float
    total_cost: float | None
    minimum_reliability: float | None


@dataclass(frozen=True)
class VoyagePlan:
    start: dt.date
    hours: float
    currency: str
    policies: list[Plan]
    present: list[Plan]
    ports: list[tuple[str, float, bool]]
    sources: dict[str, str]
    sweeps: list[SweepPoint]
    notes: list[str]
    method: str = "exact, from the failure models as they stand"


def total_costs(pair: Pair, policy: OverhaulPolicy, prices: Pricing, minimums: Array) -> tuple[Array, Index]:
    """The cost at each minimum, infinite where the policy cannot keep it; and each plan's signature."""
    walk = walk_to_minimum(pair, policy, minimums)
    return np.where(walk.passes_minimum, np.inf, prices.total(**walk.quantities())), walk.signature


def best_minimum(pair: Pair, policy: OverhaulPolicy, prices: Pricing) -> float | None:
    """The cost jumps wherever an overhaul moves to another call, so both sides of each jump are cornered."""
    tried = np.linspace(pair.written.lowest_minimum, HIGHEST_MINIMUM, 2001)
    costs, signatures = total_costs(pair, policy, prices, tried)
    for step in range(7):
        # Of equal costs, the highest minimum is the one to state.
        best = len(costs) - 1 - int(np.argmin(costs[::-1]))
        more = np.linspace(tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)], 33)[1:-1]
        if step < 6:
            jumps = np.flatnonzero(
                (np.diff(signatures) != 0) & np.isfinite(np.minimum(costs[1:], costs[:-1]))
            )
            jumps = jumps[np.argsort(np.minimum(costs[jumps], costs[jumps + 1]))[:2000]]
            more = np.append(more, tried[jumps, None] + np.diff(tried)[jumps, None] * [0.25, 0.5, 0.75])
        more_costs, more_signatures = total_costs(pair, policy, prices, more)
        tried, order = np.unique(np.append(tried, more), return_index=True)
        costs, signatures = np.append(costs, more_costs)[order], np.append(signatures, more_signatures)[order]
    return float(tried[len(costs) - 1 - np.argmin(costs[::-1])]) if np.isfinite(costs.min()) else None


def _reliability_curve(walk: Walk) -> list[tuple[float, float]]:
    pair, points = walk.pair, list[tuple[float, float]]()
    ends = [running for running, _ in walk.changes[1:]] + [float(pair.marks[-1])]
    for number, ((began, overhauls), ended) in enumerate(zip(walk.changes, ends, strict=True)):
        running = np.linspace(began, ended, 9)
        hazard = pair.life.hazard(running - began + (0 if number else pair.age)) - (
            0 if number else pair.spent
        )
        reliability = pair.ceiling(np.array(overhauls)) * np.exp(-hazard)
        hours = [
            pair.timeline.when(pair.written.runs, each) or 0.0 for each in running.clip(None, pair.marks[-1])
        ]
        points += zip(hours, reliability.tolist(), strict=True)
    return points


def _plan(walk: Walk, name: str, minimum: float | None, prices: Pricing) -> Plan:
    pair, calls = walk.pair, walk.pair.workshops
    costs = {line: float(cost[0]) for line, cost in prices.lines(**walk.quantities()).items()}
    work = [
        Overhaul(
            calls[stop].port,
            pair.timeline.date(calls[stop].arrives),
            calls[stop].arrives,
            float(pair.marks[stop + 1]),
        )
        for stop in walk.stops
    ]
    waiting, keeps = float(walk.waiting[0]), not walk.passes_minimum[0]
    return Plan(
        pair.name,
        name,
        minimum,
        sum(costs.values()),
        costs,
        len(work),
        waiting,
        float(walk.failures[0]),
        keeps,
        work,
        _reliability_curve(walk),
    )


def _left_alone(pair: Pair, plan: Plan, prices: Pricing) -> Plan | None:
    """With no overhaul, if the unit does not wear and that costs no more. No minimum binds such a unit."""
    if pair.life.wears and not pair.life.wear_is_unproven:
        return None
    alone = _plan(walk_to_schedule(pair, math.inf), plan.name, None, prices)
    if pair.life.wear_is_unproven:
        return replace(alone, wear_is_unproven=True)
    return alone if alone.total_cost <= plan.total_cost or not plan.keeps_minimum else None


def _cost_curve(
    pair: Pair, policy: OverhaulPolicy, prices: Pricing, chosen: float
) -> dict[str, list[float | None]]:
    minimums = np.unique([*np.linspace(pair.written.lowest_minimum, HIGHEST_MINIMUM, 200), chosen])
    walk = walk_to_minimum(pair, policy, minimums)
    lines = prices.lines(**walk.quantities())
    lines["total"] = np.asarray(sum(lines.values()))
    kept = {
        name: np.where(walk.passes_minimum, np.array(None), cost).tolist() for name, cost in lines.items()
    }
    return {"minimum_reliability": minimums.tolist(), **kept}


def _varied_routes(route: Route) -> Iterator[tuple[str, float, Route]]:
    def varied(**changes: float | None) -> Route:
        legs = [
            leg.model_copy(
                update={
                    "knots": changes.get("knots") or leg.knots,
                    "miles": leg.miles * (changes.get("factor") or 1),
                }
            )
            for leg in route.legs
        ]
        return route.model_copy(update={"legs": legs})

    yield from (("speed", knots, varied(knots=knots)) for knots in SPEEDS)
    yield from (("leg length", factor, varied(factor=factor)) for factor in LEG_FACTORS)


def _sweeps(
    priced: Sequence[tuple[Pair, Pricing]],
    policies: Sequence[OverhaulPolicy],
    route: Route,
    today: dt.date,
    run: Run,
) -> list[SweepPoint]:
    if any(leg.arrival or leg.departure for leg in route.legs):
        raise InputError("speed and leg length cannot be varied on a dated schedule. Enter it as a rotation.")
    points = []
    for number, (varied, value, other) in enumerate(_varied_routes(route)):
        run.progress(number / (len(SPEEDS) + len(LEG_FACTORS)), "Trying other speeds and legs")
        timeline = lay_out(other, today)
        for pair, prices in ((replace(pair, timeline=timeline), prices) for pair, prices in priced):
            for policy in policies:
                minimum = best_minimum(pair, policy, prices)
                cost = (
                    float(total_costs(pair, policy, prices, np.array([minimum]))[0][0]) if minimum else None
                )
                points.append(SweepPoint(pair.name, policy.name, varied, value, cost, minimum))
    return points


def _pairs(
    model: Model, evidence: Evidence, timeline: Timeline, notes: list[str]
) -> Iterator[tuple[Pair, Pricing]]:
    for name in model.overhauls:
        with at(f"overhauls.{name}"):
            written = overhauled_as_meant(model, name, evidence)
            if written.type:
                evidence.check_type(written.type, written.failure is not None)
            subject = Subject(written.type or "", vessel=model.vessel or "")
            life = evidence.required_life(written.failure, subject)
            keeps_age = written.failure is None and evidence.keeps_age(subject)
            logged = evidence.age_of(model.vessel or "", written.unit, "") if written.unit else None
            if keeps_age:
                logged = evidence.on_its_clock(logged, subject)
            age, source = present_age(logged, written.age_hours, written.runs, timeline)
            if written.unit:
                notes.append(f"The duty {name} starts at {age or 0:,.0f} h: {source}.")
            prices = pricing("voyage", model.costs, evidence.catalog, written.prices)
        yield Pair(name, written, life, age or 0.0, timeline, keeps_age), prices


def plan_overhauls(
    model: Model,
    evidence: Evidence,
    route: Route | None,
    today: dt.date,
    minimum: float | None = None,
    sweeps: Run | None = None,
) -> VoyagePlan:
    """With `minimum`, cost that one and search for no better. `sweeps` reports the sweeps' progress."""
    if not model.overhauls:
        raise InputError("this model has no [overhauls] to plan. Add one for each duty and spare pair.")
    if not route:
        raise InputError("there is no route. Enter the vessel's route, or add [route] to the model.")
    if minimum is not None and not 0 < minimum < 1:
        raise InputError("the minimum reliability must be between 0 and 1.")
    timeline, policies = lay_out(route, today), evidence.catalog.every(OverhaulPolicy)
    notes, plans, present = list(timeline.notes), [], []
    priced = list(_pairs(model, evidence.for_model(model.follows_log), timeline, notes))
    for pair, prices in priced:
        interval, lowest = pair.written.present_interval_hours, pair.written.lowest_minimum
        fixed = (
            _plan(walk_to_schedule(pair, interval), "present schedule", None, prices) if interval else None
        )
        present += [fixed] if fixed else []
        notes += prices.note()
        if np.ptp(prices.total(expected_failures=[0, 1])) == 0:
            notes.append(
                "Failures between overhauls are not priced here, which favours long intervals. "
                "Add a cost model for them."
            )
        for policy in policies:
            chosen = minimum or best_minimum(pair, policy, prices) or lowest
            plan = _plan(walk_to_minimum(pair, policy, np.array([chosen])), policy.name, chosen, prices)
            alone = None if minimum else _left_alone(pair, plan, prices)
            if alone:
                plans.append(replace(alone, saving=fixed.total_cost - alone.total_cost if fixed else None))
                continue
            saving = fixed.total_cost - plan.total_cost if fixed else None
            plans.append(replace(plan, saving=saving, cost_curve=_cost_curve(pair, policy, prices, chosen)))
            if pair.age and np.exp(pair.spent - pair.life.hazard(pair.age + pair.marks[1])) < chosen:
                notes.append(
                    f"The duty {pair.name} is too worn to reach the first workshop: change to the spare."
                )
            if not plan.keeps_minimum:
                notes.append(
                    f"{pair.name}, {policy.name}: a minimum of {chosen:.3g} cannot be kept between these "
                    "workshops."
                )
            elif (
                not minimum
                and plan.overhauls
                and total_costs(pair, policy, prices, np.array([lowest]))[0][0] <= plan.total_cost + 1e-6
            ):
                notes.append(
                    f"{pair.name}, {policy.name}: this is as low as the model allows ({lowest:g}), and not "
                    "a true "
                    "optimum. Price the expected failures to get one."
                )
    return VoyagePlan(
        start=timeline.start.date(),
        hours=timeline.end,
        currency=priced[0][1].currency,
        policies=plans,
        present=present,
        ports=[
            (call.port, max(call.arrives, 0), call.workshop)
            for call in timeline.calls
            if call.arrives < timeline.end
        ],
        sources={pair.name: f"{pair.life}, {pair.life.source}" for pair, _ in priced},
        sweeps=_sweeps(priced, policies, route, today, sweeps) if sweeps else [],
        notes=list(dict.fromkeys(notes)),
    )

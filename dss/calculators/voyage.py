"""Overhaul planning: the minimum reliability, and so the ports, at which a route's overhauls cost least.

It minimises the priced sum of `Walk.quantities` over the minimum. overhauls.py has the model and its source.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dss.analyses.costs import Pricing, pricing
from dss.calculators.best_minimum import HIGHEST_MINIMUM, QUICK, Tried, best_minimum
from dss.calculators.overhauls import Pair, Walk, walk_to_minimum, walk_to_schedule
from dss.descriptions import OverhaulPolicy
from dss.engine.running import Run
from dss.errors import InputError, at
from dss.model.evidence import Evidence, Subject
from dss.model.same_units import overhauled_as_meant, present_age
from dss.model.schema import Model, Route
from dss.model.timeline import Timeline, lay_out

SPEEDS = (10, 11, 12, 13, 14, 15, 16)
LEG_FACTORS = (0.5, 0.75, 1, 1.5, 2)
_Priced = tuple[Pair, Pricing]


@dataclass(frozen=True)
class Overhaul:
    """One overhaul on the route."""

    port: str
    date: dt.date
    hours: float
    running_hours: float


@dataclass(frozen=True)
class Plan:
    """One unit's overhauls under one policy, and what they cost."""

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
    """The saving against the present schedule."""
    cost_curve: dict[str, list[float | None]] | None = None
    wear_is_unproven: bool = False
    """Whether it has no overhaul only because the log gives no ground for one."""


@dataclass(frozen=True)
class SweepPoint:
    """The best plan's cost, were one input to have another value."""

    unit: str
    policy: str
    varied: str
    value: float
    total_cost: float | None
    minimum_reliability: float | None


@dataclass(frozen=True)
class VoyagePlan:
    """The plans for a route, beside the present schedule."""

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


def _reliability_curve(walk: Walk) -> list[tuple[float, float]]:
    pair = walk.pair
    points = list[tuple[float, float]]()
    ends = [running for running, _ in walk.changes[1:]] + [float(pair.marks[-1])]
    for number, ((began, overhauls), ended) in enumerate(zip(walk.changes, ends, strict=True)):
        running = np.linspace(began, ended, 9)
        age, spent = (0.0, 0.0) if number else (pair.age, pair.spent)
        hazard = pair.life.hazard(running - began + age) - spent
        reliability = pair.ceiling(np.array(overhauls)) * np.exp(-hazard)
        hours = [
            pair.timeline.when(pair.written.runs, each) or 0.0 for each in running.clip(None, pair.marks[-1])
        ]
        points += zip(hours, reliability.tolist(), strict=True)
    return points


def _plan(walk: Walk, name: str, minimum: float | None, prices: Pricing) -> Plan:
    pair = walk.pair
    costs = {line: float(cost[0]) for line, cost in prices.lines(**walk.quantities()).items()}
    work = []
    for stop in walk.stops:
        call = pair.workshops[stop]
        running_hours = float(pair.marks[stop + 1])
        work.append(Overhaul(call.port, pair.timeline.date(call.arrives), call.arrives, running_hours))
    waiting = float(walk.waiting[0])
    keeps = not walk.passes_minimum[0]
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


def _run_to_failure_plan(pair: Pair, plan: Plan, prices: Pricing) -> Plan | None:
    """A plan with no overhaul or minimum, if the unit does not wear and that costs no more."""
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


def _varied_route(route: Route, varied: str, value: float) -> Route:
    if varied == "speed":
        legs = [leg.model_copy(update={"knots": value}) for leg in route.legs]
    else:
        legs = [leg.model_copy(update={"miles": (leg.miles or 0) * value}) for leg in route.legs]
    return route.model_copy(update={"legs": legs})


def _sweeps(
    priced: Sequence[_Priced], policies: Sequence[OverhaulPolicy], route: Route, today: dt.date, run: Run
) -> list[SweepPoint]:
    if any(leg.arrival or leg.departure for leg in route.legs):
        raise InputError("speed and leg length cannot be varied on a dated schedule. Enter it as a rotation.")
    variants = [*(("speed", knots) for knots in SPEEDS), *(("leg length", factor) for factor in LEG_FACTORS)]
    points = []
    for number, (varied, value) in enumerate(variants):
        run.progress(number / len(variants), "Trying other speeds and legs")
        timeline = lay_out(_varied_route(route, varied, value), today)
        for as_planned, prices in priced:
            pair = replace(as_planned, timeline=timeline)
            for policy in policies:
                best = best_minimum(pair, policy, prices, QUICK)
                minimum, cost = best or (None, None)
                points.append(SweepPoint(pair.name, policy.name, varied, value, cost, minimum))
    return points


def _pairs(model: Model, evidence: Evidence, timeline: Timeline, notes: list[str]) -> Iterator[_Priced]:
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


def _cautions(
    pair: Pair, prices: Pricing, policy: OverhaulPolicy, plan: Plan, chosen: float, was_searched: bool
) -> Iterator[str]:
    lowest = pair.written.lowest_minimum
    at_first_workshop = np.exp(pair.spent - pair.life.hazard(pair.age + pair.marks[1]))
    if pair.age and at_first_workshop < chosen:
        yield f"The duty {pair.name} is too worn to reach the first workshop: change to the spare."
    whose = f"{pair.name}, {policy.name}"
    if not plan.keeps_minimum:
        yield f"{whose}: a minimum of {chosen:.3g} cannot be kept between these workshops."
    elif was_searched and plan.overhauls:
        cost_at_lowest = Tried.of(pair, policy, prices, np.array([lowest])).costs[0]
        if cost_at_lowest <= plan.total_cost + 1e-6:
            yield (
                f"{whose}: this is as low as the model allows ({lowest:g}), and not a true optimum. "
                "Price the expected failures to get one."
            )


def _plan_under(
    pair: Pair, prices: Pricing, policy: OverhaulPolicy, minimum: float | None, notes: list[str]
) -> Plan:
    """One policy's plan at the given minimum, or else at the best one."""
    chosen = minimum
    if not chosen:
        best = best_minimum(pair, policy, prices)
        chosen = best.place if best else pair.written.lowest_minimum
    plan = _plan(walk_to_minimum(pair, policy, np.array([chosen])), policy.name, chosen, prices)
    alone = None if minimum else _run_to_failure_plan(pair, plan, prices)
    if alone:
        return alone
    notes += _cautions(pair, prices, policy, plan, chosen, was_searched=not minimum)
    return replace(plan, cost_curve=_cost_curve(pair, policy, prices, chosen))


def plan_overhauls(
    model: Model,
    evidence: Evidence,
    route: Route | None,
    today: dt.date,
    minimum: float | None = None,
    sweeps: Run | None = None,
) -> VoyagePlan:
    """Plans each pair at its best minimum, or at any given one. `sweeps` reports the sweeps' progress."""
    if not model.overhauls:
        raise InputError("this model has no [overhauls] to plan. Add one for each duty and spare pair.")
    if not route:
        raise InputError("there is no route. Enter the vessel's route, or add [route] to the model.")
    if minimum is not None and not 0 < minimum < 1:
        raise InputError("the minimum reliability must be between 0 and 1.")
    timeline = lay_out(route, today)
    policies = evidence.catalog.every(OverhaulPolicy)
    notes = list(timeline.notes)
    plans = []
    present = []
    priced = list(_pairs(model, evidence.for_model(model.follows_log), timeline, notes))
    for pair, prices in priced:
        fixed = None
        if pair.written.present_interval_hours:
            walk = walk_to_schedule(pair, pair.written.present_interval_hours)
            fixed = _plan(walk, "present schedule", None, prices)
            present.append(fixed)
        notes += prices.note()
        if np.ptp(prices.total(expected_failures=[0, 1])) == 0:
            notes.append(
                "Failures between overhauls are not priced here, which favours long intervals. "
                "Add a cost model for them."
            )
        for policy in policies:
            plan = _plan_under(pair, prices, policy, minimum, notes)
            plans.append(replace(plan, saving=fixed.total_cost - plan.total_cost) if fixed else plan)
    _, first_prices = priced[0]
    return VoyagePlan(
        start=timeline.start.date(),
        hours=timeline.end,
        currency=first_prices.currency,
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

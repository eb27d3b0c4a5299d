"""Overhaul plans and the risk-based work list."""

import datetime as dt
from collections.abc import Iterator

from dss.answer import Answer, Chart, Figure, Rows
from dss.calculators.risk import NO_GAIN, OUT_OF_REACH, OVERDUE, PLANNED, UNPROVEN, Job, RiskPlan
from dss.calculators.voyage import Plan, VoyagePlan
from dss.presentation import charts as draw
from dss.presentation.wording import counted, in_percent, listed, money, percent, sentence

_CLASSES = {"high": draw.RED, "medium": draw.ORANGE, "low": draw.GREEN}


def cheapest(result: VoyagePlan) -> list[Plan]:
    """For each unit, the cheapest plan that keeps its minimum."""
    plans = sorted(result.policies, key=lambda plan: (not plan.keeps_minimum, plan.total_cost))
    return [next(plan for plan in plans if plan.unit == unit) for unit in result.sources]


def _advice(plan: Plan, currency: str) -> str:
    if plan.wear_is_unproven:
        return f"The log does not show that the {plan.unit} wears. Keep to the maker's overhaul interval."
    if plan.minimum_reliability is None:
        return f"Do not overhaul the {plan.unit} for age. It does not wear, so that would prevent nothing."
    if not plan.work and plan.keeps_minimum:
        lowest = percent(min(reliability for _, reliability in plan.reliability_curve))
        return (
            f"Overhauling the {plan.unit} before the route ends does not pay. "
            f"Its reliability falls to {lowest}."
        )
    first = f", first at {plan.work[0].port} on {plan.work[0].date}" if plan.work else ""
    advice = (
        f"Plan the {plan.unit} by {plan.name} with a minimum reliability "
        f"of {percent(plan.minimum_reliability or 0)}: {counted(plan.overhauls, 'overhaul')}{first}."
    )
    if plan.saving is None:
        return advice
    return (
        f"{advice} That {'saves' if plan.saving >= 0 else 'costs'} "
        f"{money(abs(plan.saving), currency)} against the present schedule."
    )


def _reliability_chart(result: VoyagePlan, unit: str, plans: list[Plan]) -> Chart:
    traces = []
    for plan in [*plans, *(plan for plan in result.present if plan.unit == unit)]:
        days = [hours / 24 for hours, _ in plan.reliability_curve]
        values = [100 * r for _, r in plan.reliability_curve]
        hue = draw.colour(plans.index(plan)) if plan in plans else draw.GREY
        traces.append(draw.line(plan.name, days, values, hue, width=1.5))
    for name, has_workshop, hue in (("Workshop port", True, draw.GREEN), ("Other port", False, draw.GREY)):
        calls = [(port, hours / 24) for port, hours, workshop in result.ports if workshop == has_workshop]
        if calls:
            ports, when = zip(*calls, strict=True)
            traces.append(
                draw.points(name, when, [101] * len(when), hue, ports, symbol="line-ns-open", size=8)
            )
    title = f"{sentence(unit)}: reliability of the duty unit"
    return draw.chart(title, f"Days from {result.start}", "Reliability, %", traces)


def _cost_chart(plan: Plan, currency: str) -> Chart:
    curves = dict(plan.cost_curve or {})
    minimums = [100 * (each or 0) for each in curves.pop("minimum_reliability")]
    # Against its own least value, or fuel would flatten every other line.
    floors = {name: min((c for c in costs if c is not None), default=0) for name, costs in curves.items()}
    traces = []
    for n, (name, costs) in enumerate(curves.items()):
        above = [c and c - floors[name] for c in costs]
        traces.append(draw.line(name, minimums, above, draw.colour(n), width=3 if name == "total" else 1.5))
    chosen = 100 * (plan.minimum_reliability or 0)
    traces.append(draw.points("Chosen", [chosen], [plan.total_cost - floors["total"]], draw.RED))
    title = f"{sentence(plan.unit)}: costs under {plan.name}"
    return draw.chart(title, "Minimum reliability, %", f"{currency} above each line's lowest", traces)


def _unit_charts(result: VoyagePlan, unit: str) -> Iterator[Chart]:
    plans = [plan for plan in result.policies if plan.unit == unit]
    yield _reliability_chart(result, unit, plans)
    yield from (_cost_chart(plan, result.currency) for plan in plans if plan.cost_curve)
    for varied, x in (("speed", "Speed, kn"), ("leg length", "Leg length, times the present")):
        traces = []
        for n, plan in enumerate(plans):
            tried = [p for p in result.sweeps if (p.unit, p.policy, p.varied) == (unit, plan.name, varied)]
            if tried:
                costs = [p.total_cost for p in tried]
                traces.append(draw.line(plan.name, [p.value for p in tried], costs, draw.colour(n)))
        if traces:
            yield draw.chart(f"{sentence(unit)}: least cost by {varied}", x, result.currency, traces)


def overhaul_work(result: VoyagePlan) -> Rows:
    jobs = [
        {"Date": job.date, "Port": job.port, "Unit": plan.unit, "Work": f"Overhaul ({plan.name})"}
        for plan in cheapest(result)
        for job in plan.work
    ]
    return sorted(jobs, key=lambda job: str(job["Date"]))


def overhauls(result: VoyagePlan) -> Answer:
    advice = [_advice(plan, result.currency) for plan in cheapest(result)]
    rows = [
        {
            "Unit": plan.unit,
            "Policy": plan.name,
            "Minimum, %": in_percent(plan.minimum_reliability),
            "Overhauls": plan.overhauls,
            "Waiting, h": plan.waiting_hours,
            "Failures expected": plan.expected_failures,
        }
        | {f"{sentence(line)}, {result.currency}": cost for line, cost in plan.costs.items()}
        | {f"Total, {result.currency}": plan.total_cost, f"Saving, {result.currency}": plan.saving}
        for plan in sorted(
            [*result.policies, *result.present], key=lambda plan: list(result.sources).index(plan.unit)
        )
    ]
    sweeps = [
        {
            "Unit": p.unit,
            "Policy": p.policy,
            "Varied": p.varied,
            "To": p.value,
            f"Least cost, {result.currency}": p.total_cost or "no plan",
        }
        for p in result.sweeps
    ]
    return Answer(
        finding=advice[0],
        details=advice[1:],
        warnings=result.notes,
        charts=[chart for name in result.sources for chart in _unit_charts(result, name)],
        tables={
            "Policies compared": rows,
            "Work list": overhaul_work(result),
            "Other speeds and legs": sweeps,
        },
        method=[
            f"{sentence(result.method)}, over {result.hours:,.0f} h from {result.start}.",
            *(f"{sentence(name)}: {source}." for name, source in result.sources.items()),
        ],
    )


def _job_note(job: Job) -> str:
    notes = [] if job.status == PLANNED else [job.status]
    notes += [f"{part} brought forward" for part in job.brought_forward]
    return "; ".join(notes)


def risk_work(result: RiskPlan) -> Rows:
    return [
        {
            "Date": job.date,
            "Port": job.port,
            "Unit": job.unit,
            "Work": f"Renew {listed(job.parts, 20)}",
            "Note": _job_note(job),
        }
        for job in result.work
    ]


def _risk_charts(result: RiskPlan) -> Iterator[Chart]:
    traces = []
    for grade, hue in _CLASSES.items():
        parts = [part for part in result.parts if part.risk_class == grade]
        if parts:
            chances = [max(100 * (part.probability or 0), 1e-4) for part in parts]
            harms = [part.consequence for part in parts]
            names = [part.name for part in parts]
            traces.append(draw.points(f"{sentence(grade)} risk", harms, chances, hue, names, opacity=0.8))
    scores = [n / 4 for n in range(2, 41)]
    limits = [
        min(100 * (result.risk_limit / score if result.risk_limit else result.probability_limit), 100)
        for score in scores
    ]
    traces += [
        draw.line("Limit", scores, limits, draw.RED, dash="dash"),
        draw.line("A tenth of it", scores, [each / 10 for each in limits], draw.ORANGE, dash="dot"),
    ]
    ticks = {"tickvals": [1e-4, 0.01, 1, 100], "ticktext": ["0.0001 or less", "0.01", "1", "100"]}
    axes = {"xaxis": {"range": [0, 10]}, "yaxis": {"type": "log", "range": [-4.3, 2], **ticks}}
    yield draw.chart("Risk matrix", "Consequence, 0 to 10", "Chance of failure by now, %", traces, **axes)
    dated = [part for part in result.parts if part.due_date]
    due = sorted(dated, key=lambda part: part.due_date or dt.date.max)[:40]
    if due:
        dates = [str(part.due_date) for part in due]
        falls_due = draw.points("Falls due", dates, [part.name for part in due], draw.RED, symbol="x", size=8)
        placed = [part for part in due if part.port]
        calls = [str(part.port_date) for part in placed]
        ports = [part.port or "" for part in placed]
        workshops = draw.points("Workshop", calls, [part.name for part in placed], draw.BLUE, ports)
        yield draw.ranking("When each part falls due", "", [falls_due, workshops])


def risk(result: RiskPlan) -> Answer:
    late = [part for part in result.parts if part.status in (OVERDUE, OUT_OF_REACH)]
    finding = (
        f"No part reaches its limit before {result.end}." if result.end else "No part is past its limit."
    )
    if all(part.status == NO_GAIN for part in result.parts):
        finding = "Renew none of these parts for age: none of them wears."
    elif all(part.status in (NO_GAIN, UNPROVEN) for part in result.parts):
        finding = "The log gives no ground to renew any of these parts for age."
    elif any(part.age_hours is None for part in result.parts):
        finding = finding.replace("No part", "No part of known age")
    if result.work:
        job = result.work[0]
        finding = f"The next job is {job.unit} ({listed(job.parts)}) at {job.port} on {job.date}."
    if late:
        finding = (
            f"{counted(len(late), 'part')} cannot wait for a workshop: "
            f"{listed([part.name for part in late], 3)}. {finding if result.work else ''}"
        ).strip()
    rows = [
        {
            "Part": part.name,
            "Class": part.risk_class,
            "Status": part.status,
            "Remaining, h": part.remaining_hours,
            "Due": part.due_date,
            "Port": part.port,
            "Interval, h": None
            if part.status in (NO_GAIN, UNPROVEN)
            else part.interval_bounds or part.interval_hours,
            "Maker's, h": part.maker_interval_hours,
            "Age, h": part.age_hours,
            "Fails before next workshop, %": in_percent(part.chance_before_next_workshop),
            "Miles to go": part.due_miles,
        }
        for part in sorted(
            result.parts, key=lambda part: (part.due_date or dt.date.max, part.remaining_hours or 0)
        )
    ]
    scores = [
        {
            "Part": p.name,
            "Worst symptom": p.worst_symptom,
            "Consequence": p.consequence,
            "Chance of failure, %": in_percent(p.probability),
            "Risk": p.risk,
            "Source": p.source,
        }
        for p in result.parts
    ]
    limit = (
        f"a risk of {result.risk_limit:g}"
        if result.risk_limit
        else f"a {percent(result.probability_limit)} chance of failure"
    )
    return Answer(
        finding=finding,
        warnings=result.notes,
        figures=[
            Figure(
                f"{sentence(grade)} risk", counted(sum(p.risk_class == grade for p in result.parts), "part")
            )
            for grade in _CLASSES
        ],
        charts=list(_risk_charts(result)),
        tables={"Work list by port": risk_work(result), "Every part": rows},
        more_tables={"Scores and sources": scores},
        method=[
            f"{sentence(result.method)}, from {result.start}. The limit is {limit}: "
            "at it a part is high risk, and from a tenth of it medium.",
            "Consequence is the root mean square of the worst symptom's four scores. "
            "The list holds each part's next renewal.",
        ],
    )

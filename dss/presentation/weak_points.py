"""Cut sets and importance, sensitivity, what-ifs and replacement ages."""

import math
from collections.abc import Sequence

from dss.analyses.fault_tree import TreeResult
from dss.analyses.what_if import TORNADO, Comparison, Sensitivity, Variant
from dss.answer import Answer, Chart
from dss.calculators.replacement import Replacement
from dss.estimate import Estimate
from dss.presentation import charts as draw
from dss.presentation.chances import FLOOR
from dss.presentation.wording import (
    about,
    counted,
    hours,
    in_percent,
    listed,
    number,
    percent,
    run_note,
    sentence,
    span,
)

_TERMS = (
    "The combinations are the minimal cut sets, and a share of the risk is the Fussell-Vesely importance."
)


def tree(result: TreeResult) -> Answer:
    within = f" within {hours(result.hours)}" if result.hours is not None else ""
    finding = (
        f"The chance of '{result.top}' failing{within} is {percent(result.probability)}, "
        "with nothing repaired."
    )
    top = [row for row in result.importance if row.fussell_vesely][:12]
    singles = [each.events[0] for each in result.cut_sets if len(each.events) == 1]
    details = [f"It can be brought down by {counted(result.cut_set_count, 'combination')} of failures."]
    if top:
        share = top[0].fussell_vesely or 0
        first = [row.name for row in result.importance if math.isclose(row.fussell_vesely or 0, share)]
        lead = f"{listed(first, 4)} matter most: if one of them"
        if len(first) == 1:
            lead = f"{first[0]} matters most: if it"
        details.insert(0, finding)
        finding = f"{lead} never failed, {percent(share)} of the risk would go."
        if math.isclose(share, 1):
            finding = f"It cannot fail without {listed(first, 4)} failing."
    if singles:
        details.append(f"Single points of failure: {listed(singles)}.")
    bars = draw.bars("Share", [row.name for row in top], [100 * (row.fussell_vesely or 0) for row in top])
    importance = [
        {
            "Component": row.name,
            "Chance it fails, %": in_percent(row.probability),
            "Share of the risk, % (Fussell-Vesely)": in_percent(row.fussell_vesely),
            "Birnbaum": row.birnbaum,
            "Risk rises by this factor if it is failed": row.risk_achievement,
            "Risk falls by this factor if it never fails": row.risk_reduction,
        }
        for row in result.importance
    ]
    states = [
        {
            "System": "failed" if row.system_failed else "working",
            "Chance, %": in_percent(row.probability),
            "Failed": ", ".join(row.failed),
            "Working": listed(row.working, 30),
        }
        for row in result.states
    ]
    return Answer(
        finding=finding,
        details=details,
        warnings=result.notes,
        charts=[draw.ranking("Share of the risk that each one carries", "Share of the risk, %", [bars])]
        if top
        else [],
        tables={
            "Likeliest combinations": [
                {"Fail together": " + ".join(c.events), "Chance, %": in_percent(c.probability)}
                for c in result.cut_sets
            ]
        },
        more_tables={
            "Importance": importance,
            f"Likeliest of {counted(result.state_count, 'state')}": states,
        },
        method=[f"{sentence(result.method)}, with events taken as independent.", _TERMS],
    )


def _verdict(variant: Variant) -> str:
    change = variant.unreliability_change
    down = variant.downtime_change
    way = "raises" if change.value > 0 else "lowers"
    if change.excludes_zero and abs(change.value) < FLOOR:
        return f"'{variant.name}' {way} the chance of failing, but by less than 1 in {1 / FLOOR:,.0f}."
    if change.excludes_zero:
        size = change.times(100 if change.value > 0 else -100)
        return (
            f"'{variant.name}' {way} the chance of failing "
            f"by {number(size.value)} percentage points ({span(size)})."
        )
    if down.excludes_zero:
        size = down.times(1 if down.value > 0 else -1)
        return (
            f"'{variant.name}' {'adds' if down.value > 0 else 'saves'} {hours(size.value)} "
            f"of downtime a voyage ({span(size, 'h')})."
        )
    return f"'{variant.name}' cannot be told apart from the system as it is."


def comparison(result: Comparison) -> Answer:
    every = [result.base, *result.variants]
    names = [variant.name for variant in every]
    verdicts = [_verdict(variant) for variant in result.variants]
    rows = [
        {
            "Case": v.name,
            "Chance of failing, %": in_percent(v.unreliability),
            "Change, points": None if v is result.base else in_percent(v.unreliability_change),
            "Downtime, h": v.downtime_hours,
            "Change, h": None if v is result.base else v.downtime_change,
        }
        for v in every
    ]
    charts = [
        draw.ranking(
            "Chance of failing", "%", [draw.bars("", names, [v.unreliability.times(100) for v in every])]
        ),
        draw.ranking("Downtime a voyage", "Hours", [draw.bars("", names, [v.downtime_hours for v in every])]),
    ]
    method = [run_note(result.method, result.histories, result.seed)]
    return Answer(
        verdicts[0], verdicts[1:], result.notes, charts=charts, tables={"Side by side": rows}, method=method
    )


def _sensitivity_chart(result: Sensitivity, figure: str, title: str, unit: str, scale: float) -> Chart:
    curves: dict[str, dict[float, Estimate]] = {}
    for effect in result.effects:
        change = getattr(effect, figure).times(scale)
        curves.setdefault(f"{effect.type}: {effect.quantity}", {})[effect.factor] = change
    if {effect.factor for effect in result.effects} != set(TORNADO):
        traces = []
        for n, (name, curve) in enumerate(curves.items()):
            traces += draw.band(name, list(curve), list(curve.values()), draw.colour(n))
        return draw.chart(title, "Times the present value", unit, traces)
    names = sorted(curves, key=lambda name: -max(abs(each.value) for each in curves[name].values()))[:12]
    shades = {0.9: "#f0bd80", 1.1: "#9cc6e6", 0.95: draw.ORANGE, 1.05: draw.BLUE}
    traces = [
        draw.bars(f"{f - 1:+.0%}", names, [curves[name][f] for name in names], hue)
        for f, hue in shades.items()
    ]
    return draw.ranking(title, unit, traces, barmode="overlay")


def sensitivity(result: Sensitivity) -> Answer:
    clear = [effect for effect in result.effects if effect.downtime_change.high < 0]
    finding = "No change tried makes a difference that stands out from the sampling error."
    best = min(clear, key=lambda effect: effect.downtime_change.value, default=None)
    if best:
        saved = best.downtime_change.times(-1)
        finding = (
            f"A {abs(best.factor - 1):.0%} {'longer' if best.factor > 1 else 'shorter'} {best.quantity} "
            f"for {best.type} helps most: "
            f"it saves {hours(saved.value)} of downtime a voyage ({span(saved, 'h')})."
        )
    rows = [
        {
            "Type": e.type,
            "Changed": e.quantity,
            "By": f"{e.factor - 1:+.0%}",
            "Chance of failing, points": in_percent(e.unreliability_change),
            "Downtime, h": e.downtime_change,
        }
        for e in result.effects
    ]
    charts = [
        _sensitivity_chart(result, "downtime_change", "Change in downtime", "Hours a voyage", 1),
        _sensitivity_chart(
            result, "unreliability_change", "Change in the chance of failing", "Percentage points", 100
        ),
    ]
    method = [run_note(result.method, result.histories, result.seed)]
    return Answer(finding, charts=charts * bool(rows), tables={"Every change tried": rows}, method=method)


KEEP_TO_MAKER = "Keep to the maker's interval."


def _replacement_advice(each: Replacement) -> str:
    if not each.is_settled:
        guess = (
            f"On the likeliest figures it does, at about {about(each.age_hours)} h." if each.age_hours else ""
        )
        return (
            f"There is too little data to tell whether replacing {each.name} early pays. "
            f"{guess or KEEP_TO_MAKER}"
        )
    if each.age_hours is None:
        return f"Replacing {each.name} early does not pay: run it until it fails."
    allowed = f" (the data allow {span(each.age_bounds, 'h')})" if each.age_bounds else ""
    advice = f"Replace {each.name} at {hours(each.age_hours)}{allowed}."
    if math.isinf(each.run_to_failure_cost_per_hour):
        return f"{advice} A repair does not renew it, so it would otherwise fail more and more often."
    saving = percent(1 - each.cost_per_hour / each.run_to_failure_cost_per_hour)
    return f"{advice} That costs {saving} less than running it to failure."


def replacement(results: Sequence[Replacement]) -> Answer:
    if not results:
        return Answer("Nothing in this model fails with age, so there is nothing to replace early.")
    charts = []
    for each in results[:2]:
        ages, costs = zip(*each.curve, strict=True)
        traces = [draw.line("Replace at this age", ages, costs)]
        never = each.run_to_failure_cost_per_hour
        if math.isfinite(never):
            traces.append(
                draw.line("Run to failure", [ages[0], ages[-1]], [never, never], draw.GREY, dash="dot")
            )
        charts.append(draw.chart(f"Cost of {each.name}", "Replacement age, h", "Cost a running hour", traces))
    return Answer(
        finding=_replacement_advice(results[0]),
        details=[_replacement_advice(each) for each in results[1:]],
        warnings=list(dict.fromkeys(note for each in results for note in each.notes)),
        charts=charts,
        method=[
            f"{sentence(results[0].method)}.",
            *(f"{each.name}: {each.failure_model}, {each.source}." for each in results),
        ],
    )

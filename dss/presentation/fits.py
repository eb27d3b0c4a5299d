"""Refits and trends."""

import math
from collections.abc import Sequence

import numpy as np

from dss.answer import Answer, Chart, Figure, Rows
from dss.descriptions import FailureModel
from dss.fitting.curves import Step
from dss.fitting.refit import GENERIC_UPDATE, Refit
from dss.fitting.trend import Trend
from dss.model.estimated import ESTIMATE
from dss.model.evidence import AcceptedFit, Subject
from dss.model.life import Life
from dss.presentation import charts as draw
from dss.presentation import forecast
from dss.presentation.wording import about, counted, hours, in_percent, number, percent, sentence, span
from dss.registry import Catalog
from dss.workspace.refits import Effect

_FAR_BEYOND = 10
"""The multiple of the oldest age seen beyond which an age is not worth stating."""
_HAZARDS = {
    "wearing out": "is wearing out: the older it gets, the likelier it is to fail",
    "early failures": "has early failures: it is likeliest to fail soon after work on it",
    "random": "may or may not wear: the data show no clear effect of age",
    "unclear": "may or may not wear: there is too little data to tell",
}


def _finding(result: Refit) -> str:
    subject = sentence(str(result.subject)) if result.subject.type else "This equipment"
    if result.recommended == ESTIMATE and result.estimate:
        return f"{subject} {forecast.wear_in_words(result.estimate)}."
    if result.recommended == GENERIC_UPDATE and result.generic_update:
        update = result.generic_update
        old = update.generic_rate.times(1e6)
        new = update.updated_rate.times(1e6)
        return (
            f"{subject}: {counted(result.failures, 'failure')} in {hours(result.running_hours)} move the "
            f"generic rate from {number(old.value)} to {number(new.value)} per million hours ({span(new)}); "
            f"your own data carry {percent(update.own_weight)} of the weight."
        )
    best = next((fit for fit in result.fits if fit.model == result.recommended), None)
    if not best:
        if result.failures:
            reasons = "".join(f" {sentence(each.reason)}." for each in result.left_out[:1])
            return (
                f"{subject} has {counted(result.failures, 'failure')}, but no model could be fitted.{reasons}"
            )
        least = hours(result.running_hours / -math.log(0.05))
        return (
            f"{subject} has no failure in {hours(result.running_hours)}, so nothing can be fitted. "
            f"At a constant rate, its mean life is over {least} (95% sure)."
        )
    if result.subject.quantity == "repair":
        return f"{subject} are fitted from {counted(best.failures, 'repair')}."
    if best.thin:
        return (
            f"{subject} has only {counted(best.failures, 'failure')}: too few to say how it ages. "
            "The fit is a rough guide."
        )
    ageing = _HAZARDS[best.hazard]
    if result.trend and result.trend.significant:
        ageing = "has a trend, so no life fit describes it well"
    if best.b10_hours.value > _FAR_BEYOND * result.lives.hours.max():
        return f"{subject} {ageing}. Far fewer than one in ten has failed."
    return (
        f"{subject} {ageing}. "
        f"One in ten fails by {hours(best.b10_hours.value)} ({span(best.b10_hours, 'h')})."
    )


def _probability_plot(result: Refit, observed: Sequence[Step], catalog: Catalog) -> Chart:
    """The fits against the Kaplan-Meier estimate, on Weibull paper."""

    def paper(share: float | None) -> float | None:
        return math.log(-math.log1p(-share)) if share and 1e-9 < share < 1 else None

    ages = [step.hours for step in observed]
    shown = np.geomspace(ages[0] / 1.5, ages[-1] * 1.5, 60)
    seen = [paper(step.value) for step in observed]
    lows = [paper(step.low) for step in observed]
    highs = [paper(step.high) for step in observed]
    traces = [draw.points("Seen (Kaplan-Meier)", ages, seen, draw.GREY, size=7)]
    traces += draw.bounds("95% bounds", ages, lows, highs, shape="hv")
    for n, fit in enumerate(result.fits[:3]):
        shares = Life(catalog.get(FailureModel, fit.model), fit.parameters).cdf(shown)
        traces.append(draw.line(fit.model, shown.tolist(), list(map(paper, shares.tolist())), draw.colour(n)))
    ticks = [0.001, 0.01, 0.05, 0.1, 0.3, 0.5, 0.9, 0.99]
    yaxis = {
        "tickvals": list(map(paper, ticks)),
        "ticktext": [f"{100 * t:g}" for t in ticks],
        "zeroline": False,
        "range": [(seen[0] or -2) - 1.5, 2],
    }
    title = "The fits against what was seen"
    return draw.chart(title, "Hours", "Share ended, %", traces, xaxis=draw.LOG_AXIS, yaxis=yaxis)


def refit(result: Refit, catalog: Catalog, observed: Sequence[Step] = ()) -> Answer:
    least = min((fit.aicc for fit in result.fits if fit.aicc is not None), default=0)
    rows = [
        {
            "Model": fit.model + " (thin)" * fit.thin,
            "Behind the best (AICc)": None if fit.aicc is None else round(fit.aicc - least, 1),
            "Hazard": "constant, by its form" if fit.hazard == "random" else fit.hazard,
            "B10, h": fit.b10_hours,
            "Parameters (95% bounds)": "; ".join(
                f"{k} {number(v.value, 5)} ({span(v)})" for k, v in fit.bounds.items()
            ),
        }
        for fit in result.fits
    ]
    ranked = Answer(
        finding=_finding(result),
        details=result.notes,
        warnings=[*result.gaps, *result.warnings],
        figures=[
            Figure("Repairs" if result.subject.quantity == "repair" else "Failures", f"{result.failures:,}"),
            Figure(
                "Lives that did not end in failure", f"{result.suspensions:,}", "overhauled or still running"
            ),
            Figure("Hours observed", hours(result.running_hours)),
        ],
        charts=[_probability_plot(result, observed, catalog)] if observed else [],
        tables={
            "Fits, best first": rows,
            "Left out": [
                {"Model": each.model, "Because": each.reason} for each in result.left_out if result.failures
            ],
        },
        method=[
            "Maximum likelihood, ranked by AICc. "
            "Models within about 2 of the best fit the data about as well.",
            "Bounds are 95% and come from the likelihood's curvature, so they are rough with few failures.",
            *([f"Generic rate from {result.generic_update.source}."] if result.generic_update else []),
        ],
    )
    if result.recommended != ESTIMATE or not result.estimate:
        return ranked
    trend_note = []
    if result.trend and result.trend.direction == "worsening":
        trend_note.append(
            "Failures have been coming faster. The estimate weighs whether that is age, or a few bad units."
        )
    return Answer(
        finding=ranked.finding,
        details=[
            *trend_note,
            forecast.rests_on(result.estimate),
            "It is the one to use: it follows the log, and carries what is not known into every answer.",
        ],
        warnings=result.gaps,
        figures=[*forecast.estimate_figures(result.estimate), ranked.figures[-1]],
        charts=ranked.charts,
        tables={"Single fits, if you would rather pin one": rows},
        more_tables={"Left out": ranked.tables["Left out"]},
        method=[*forecast.estimate_method(result.estimate), *ranked.method, *result.warnings, *result.notes],
    )


def old_against_new(old: Life | None, new: Life) -> Rows:
    return [
        {
            "": label,
            "Mean life from new, h": about(life.mean),
            "One in ten fails by, h": about(float(life.quantile(0.1))),
            "Source": life.source,
        }
        for label, life in (("In use", old), ("New", new))
        if life
    ]


def effects(found: Sequence[Effect]) -> Rows:
    return [
        {
            "System": each.name,
            "Chance of failing now, %": in_percent(each.before.unreliability) if each.before else "no model",
            "With the new fit, %": in_percent(each.after.unreliability),
            "Downtime now, h": each.before and each.before.downtime_hours,
            "With the new fit, h": each.after.downtime_hours,
        }
        for each in found
    ]


def history(fits: Sequence[AcceptedFit]) -> Rows:
    in_use = {fit.subject.key: fit.version for fit in fits if not fit.rolled_back}.values()

    def status(fit: AcceptedFit) -> str:
        if fit.rolled_back:
            return "rolled back"
        return "in use" if fit.version in in_use else "superseded"

    return [
        {
            "Version": fit.version,
            "Of": str(fit.subject),
            "Accepted": fit.accepted_on,
            "Status": status(fit),
            "Model": f"{fit.model} ({', '.join(f'{k} {number(v, 5)}' for k, v in fit.parameters.items())})",
            "Failures": fit.failures,
            "Method": fit.method,
        }
        for fit in reversed(fits)
    ]


def trend(subject: Subject, result: Trend, observed: Sequence[Step]) -> Answer:
    verdict = {
        "worsening": "is getting worse: failures come faster as the units run on",
        "improving": "is getting better: failures come more slowly as the units run on",
        "steady": "shows no clear trend over the years",
    }[result.direction]
    test = f"Laplace {result.laplace:.2f}, p = {result.p_value:.2g}"
    times = [step.hours for step in observed]
    traces = [draw.line("Seen", times, [step.value for step in observed], draw.BLUE, shape="hv")]
    if any(step.low is not None for step in observed):
        traces += draw.bounds(
            "Range", times, [step.low for step in observed], [step.high for step in observed]
        )
    fitted = [(time / result.scale) ** result.shape for time in times]
    traces.append(draw.line("Trend", times, fitted, draw.ORANGE))
    warnings = []
    if result.failures < 5:
        warnings.append(f"With {counted(result.failures, 'failure')} the test can miss even a strong trend.")
    return Answer(
        finding=f"{sentence(str(subject))} {verdict}.",
        warnings=warnings,
        details=[f"That rests on {counted(result.failures, 'failure')} of {counted(result.units, 'unit')}."],
        charts=[draw.chart("Failures so far", "Running hours", "Failures a unit", traces)],
        method=[
            f"The test is at 5%: {test}. The chart shows mean cumulative failures.",
            f"The power law, by maximum likelihood, has shape {number(result.shape, 4)} "
            f"({span(result.bounds['shape'])}) and scale {hours(result.scale)} "
            f"({span(result.bounds['scale'], 'h')}). A shape above 1 means worsening.",
        ],
    )

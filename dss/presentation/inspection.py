"""Inspection advice."""

from dss.answer import Answer, Chart, Figure
from dss.calculators.inspection import YEAR, Advice, Option
from dss.presentation import charts as draw
from dss.presentation.wording import hours, in_percent, money, number, percent, sentence, span

_INPUTS = {
    "defect_rate": "Faults arising, a running hour",
    "shape": "Delay: shape",
    "scale": "Delay: scale, h",
}


def _aim(advice: Advice, option: Option | Advice) -> float:
    return option.cost_per_year if advice.minimise == "cost" else 100 * option.downtime_ratio


def _finding(advice: Advice) -> str:
    if advice.interval_hours is None:
        return (
            f"Inspecting the {advice.name} does not pay: "
            f"no interval gives less {advice.minimise} than leaving it alone."
        )
    allowed = f" (the log allows {span(advice.interval_bounds, 'h')})" if advice.interval_bounds else ""
    routine = f"; the best routine is {advice.practical.name}" if advice.practical else ""
    return f"Inspect the {advice.name} every {hours(advice.interval_hours)}{allowed}{routine}."


def _details(advice: Advice) -> list[str]:
    details = []
    if advice.band_hours:
        low, high = advice.band_hours
        reach = f"from {number(low)} to {hours(high)}" if high else f"above {hours(low)}"
        details.append(f"Any interval {reach} comes within 5% of the least {advice.minimise}.")
        if advice.practical:
            more = _aim(advice, advice.practical) / _aim(advice, advice) - 1
            details.append(
                f"Inspecting {advice.practical.name} gives {more:.0%} more {advice.minimise} "
                "than the best interval."
            )
        else:
            details.append("None of the usual routines does better than not inspecting.")
    return details


def _chart(advice: Advice) -> Chart:
    intervals = [option.interval_hours or 0 for option in advice.curve]
    values = [_aim(advice, option) for option in advice.curve]
    traces = [draw.line(sentence(advice.minimise), intervals, values)]
    marks = [
        ("Best", advice, draw.GREEN),
        ("Present", advice.present, draw.RED),
        ("Best routine", advice.practical, draw.ORANGE),
    ]
    shown = [(name, option, hue) for name, option, hue in marks if option and option.interval_hours]
    traces += [
        draw.points(name, [option.interval_hours], [_aim(advice, option)], hue, size=12)
        for name, option, hue in shown
    ]
    top = max([3 * min(values), *(1.2 * _aim(advice, option) for _, option, _ in shown)])
    never = _aim(advice, advice.never)
    if never < top:
        traces.append(
            draw.line("No inspection", [intervals[0], intervals[-1]], [never] * 2, draw.GREY, dash="dot")
        )
    shapes = []
    if advice.band_hours:
        ends = {"x0": advice.band_hours[0], "x1": advice.band_hours[1] or intervals[-1], "y0": 0, "y1": 1}
        look = {"fillcolor": draw.GREEN, "opacity": 0.15, "line": {"width": 0}}
        shapes.append({"type": "rect", "yref": "paper", **look, **ends})
    y = f"{advice.currency} a year" if advice.minimise == "cost" else "Time down, %"
    title = f"{sentence(advice.minimise)} against the interval"
    axes = {"xaxis": draw.LOG_AXIS | {"dtick": "D2"}, "yaxis": {"range": [0, top]}}
    return draw.chart(title, "Running hours between inspections", y, traces, shapes=shapes, **axes)


def inspection(advice: Advice) -> Answer:
    by_cost = advice.minimise == "cost"
    before = advice.present
    against = f"against every {hours(before.interval_hours or 0)} now" if before else "against not inspecting"
    saving = money(advice.cost_saved_a_year, advice.currency) if by_cost else hours(advice.hours_saved_a_year)
    saved = "Cost saved a year" if by_cost else "Unit's downtime saved a year"
    sampled = advice.downtime_ratio_interval
    figures = [
        Figure(
            "Best interval",
            hours(advice.interval_hours) if advice.interval_hours else "none",
            span(advice.interval_bounds, "h") if advice.interval_bounds else "",
        ),
        Figure(
            "Time down at that interval" if advice.interval_hours else "Time down",
            percent(advice.downtime_ratio),
            span(sampled, "%") if sampled else "",
        ),
    ]
    # A ratio above one is the formula out of its range, and no saving can be read from it.
    if (before or advice.never).downtime_ratio < 1:
        figures.append(
            Figure(
                saved, saving, f"{against}. It is the unit's own, and a ship with a reserve loses far less."
            )
        )
    best = Option("best", advice.interval_hours, advice.downtime_ratio, advice.cost_per_year)
    options = [
        {
            "Inspect": each.name,
            "Every, h": each.interval_hours,
            "Time down, %": in_percent(each.downtime_ratio) if each.downtime_ratio < 1 else "nearly all",
        }
        | ({f"Cost a year, {advice.currency}": each.cost_per_year} if by_cost else {})
        for each in (best, before, *advice.routines, advice.never)
        if each and (each is not best or advice.interval_hours)
    ]
    shifts = [
        {
            "If the": s.input,
            "Were": s.value,
            "Best interval, h": s.interval_hours or "does not pay",
            "Time down, %": in_percent(s.downtime_ratio),
        }
        for s in advice.sensitivity
    ]
    given = advice.inputs
    return Answer(
        finding=_finding(advice),
        details=_details(advice),
        warnings=advice.notes,
        figures=figures,
        charts=[_chart(advice)],
        tables={"Intervals compared": options, "If the inputs are off": shifts},
        more_tables={
            "Estimated from the log": [
                {"Input": _INPUTS[key], "Value (95% bounds)": value}
                for key, value in advice.input_bounds.items()
            ]
        },
        method=[
            f"{sentence(advice.method)}. A year is {YEAR:,.0f} running hours.",
            f"Defects arise at {number(given['defect_rate'])} an hour "
            f"and break down after {hours(given['mean_delay_hours'])} on average: {given['delay']}. "
            f"An inspection takes {hours(given['inspection_hours'])} and finds {percent(given['detection'])} "
            f"of them. A breakdown takes {hours(given['breakdown_hours'])}.",
            f"Source: {advice.source}.",
            "Defects are taken to arise while the unit is down too, so large shares of time down, "
            "and savings against them, run high.",
        ],
    )

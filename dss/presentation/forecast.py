"""The forecast, its check against the past, and a type's estimate."""

from collections.abc import Sequence

from dss.analyses.backtest import Check, Checked
from dss.analyses.forecast import Forecast, UnitForecast, VesselForecast
from dss.answer import Answer, Chart, Figure, Rows
from dss.estimate import Estimate
from dss.fitting.estimate.of_type import Summary, Wear
from dss.presentation import chances
from dss.presentation import charts as draw
from dss.presentation.attention import name_of
from dss.presentation.wording import about, counted, hours, listed, number, owned, rough, sentence

_MOST_UNITS = 15
_MOST_CHARTED = 48
_WEAR = {
    Wear.WEARS: "wears: the longer it has run, the likelier it is to fail",
    Wear.PROBABLY_WEARS: "probably wears: the longer it has run, the likelier it seems to fail",
    Wear.EARLY: "probably fails most soon after work on it",
    Wear.LITTLE: "shows little or no wear",
    Wear.UNKNOWN: "may or may not wear: there is too little data to tell",
}
METHOD = (
    "Each type has one Bayesian estimate, pooled over the ships: a Weibull hazard in running age, "
    "with a factor for each ship and unit. "
    "It weighs whether a repair renews a unit, and allows for unknown ages."
)


def _count(value: float) -> str:
    return about(value) if value < 3 else f"{value:,.0f}"


def _count_range(count: Estimate) -> str:
    return f"{count.low:,.0f} to {max(count.high, 1):,.0f}"


def _counted(count: Estimate) -> str:
    return f"{_count(count.value)} ({_count_range(count)})"


def _remarks(unit: UnitForecast) -> str:
    remarks = []
    if unit.keeps_failing:
        remarks.append("failing again soon after repair")
    if unit.is_assumed:
        remarks.append("assumed, as its type has no history")
    elif not unit.has_history:
        remarks.append("from her sisters alone, who may use it differently")
    elif unit.wear != Wear.UNKNOWN:
        remarks.append(f"its type {unit.wear}")
    if unit.use_is_assumed:
        remarks.append("daily use assumed")
    if not unit.is_age_known:
        remarks.append("age not known")
    return sentence("; ".join(remarks))


def likeliest(result: Forecast) -> list[UnitForecast]:
    """By the calendar, since one unit runs 500 h in three weeks and another in ten years."""
    return sorted(
        result.units, key=lambda unit: (unit.is_assumed, not unit.has_history, -unit.chance_in_a_month.value)
    )


def unit_rows(units: Sequence[UnitForecast], running_hours: float) -> Rows:
    return [
        {
            "Vessel": unit.vessel,
            "Unit": unit.unit,
            "Fails in 30 days' use": chances.with_reach(unit.chance_in_a_month),
            f"In {hours(running_hours)} of running": chances.with_reach(unit.chance),
            "Worth knowing": _remarks(unit),
        }
        for unit in units
    ]


def _basis(vessel: VesselForecast) -> str:
    if not vessel.has_history:
        return "Her sisters and assumptions: she has no history"
    assumed = f"; assumptions for {counted(vessel.assumed_units, 'unit')}" if vessel.assumed_units else ""
    return f"Her own log, and any sisters'{assumed}"


def vessel_rows(result: Forecast) -> Rows:
    return [
        {
            "Vessel": name_of(each.vessel),
            "Failures in 12 months": _counted(each.failures),
            "Repair cost": each.cost and f"{about(each.cost.value)} {each.currency} ({rough(each.cost)})",
            "Rests on": _basis(each),
        }
        for each in result.vessels
    ]


def _finding(result: Forecast) -> str:
    if not result.vessels:
        return "There is nothing to forecast yet. Import a ship's files."
    first = result.vessels[0]
    name = sentence(name_of(first.vessel))
    count = first.failures
    expected = f"about {_count(count.value)} failures in the next 12 months ({_count_range(count)})"
    if not first.has_history:
        return f"{name} has no job history. On sisters and assumptions alone, expect {expected}."
    if sum(each.has_history for each in result.vessels) > 1:
        return f"{name} can expect the most: {expected}."
    return f"{name} can expect {expected}."


def held_in_words(check: Check) -> str:
    if check.covered is None:
        return "The log is too short to check the forecast against the past. That needs about nine months."
    held = sum(period.held for period in check.periods)
    tried = counted(len(check.periods), "half-year forecast")
    return f"Tried on the log's own past, the range held in {held} of {tried}."


def forecast(result: Forecast, check: Check, most: int = _MOST_UNITS) -> Answer:
    units = likeliest(result)
    details = []
    if units and not units[0].is_assumed:
        details.append(
            f"Likeliest to fail is {owned(units[0].vessel, units[0].unit)}: "
            f"{chances.with_reach(units[0].chance_in_a_month)} in 30 days' use."
        )
    if result.vessels:
        details.append(held_in_words(check))
    assumed = sum(unit.use_is_assumed for unit in units)
    if assumed:
        details.append(
            f"Daily use is assumed for {counted(assumed, 'unit')}. Dated counter readings would settle it."
        )
    return Answer(
        finding=_finding(result),
        details=details,
        warnings=result.warnings,
        tables={
            "The next 12 months": vessel_rows(result),
            "Likeliest to fail": unit_rows(units[:most], result.hours),
        },
        method=[
            METHOD,
            "Ranges are 95%. A unit's is of its true chance. A ship's is of what will happen, luck included, "
            "if use and overhauls go on as they have. Each unit starts from its last record.",
        ],
    )


def check_chart(periods: Sequence[Checked]) -> Chart | None:
    shown = periods[:_MOST_CHARTED]
    if not shown:
        return None
    several = len({period.vessel for period in shown}) > 1
    labels = [f"{period.vessel if several else ''} {period.start:%b %Y}".strip() for period in shown]
    predicted = [period.predicted for period in shown]
    ranges = draw.points("Forecast, with its range", labels, [each.value for each in predicted], draw.BLUE)
    constant = [period.constant_rate.value for period in shown]
    traces = [
        ranges | {"error_y": draw.whiskers(predicted)},
        draw.points("Her past rate, carried on", labels, constant, draw.GREY, symbol="line-ew-open", size=14),
        draw.points("What happened", labels, [period.actual for period in shown], draw.ORANGE, symbol="x"),
    ]
    layout = {"xaxis": {"type": "category"}, "yaxis": {"rangemode": "tozero"}, "height": 440}
    return draw.chart("Past forecasts against what happened", "Half-year from", "Failures", traces, **layout)


def check(result: Check) -> Answer:
    if result.mean_error is None or result.constant_rate_mean_error is None:
        return Answer(held_in_words(result))
    held = round((result.constant_rate_covered or 0) * len(result.periods))
    warnings = []
    if result.widening:
        warnings.append("Too few held across the fleet, so every range from the estimate is widened.")
    rows = [
        {
            "Vessel": period.vessel,
            "From": period.start,
            "To": period.end,
            "Forecast": _counted(period.predicted),
            "Happened": period.actual,
            "Held": "yes" if period.held else "no",
            "At her past rate": _counted(period.constant_rate),
        }
        for period in result.periods
    ]
    return Answer(
        finding=held_in_words(result),
        details=[
            f"The forecast was out by {about(result.mean_error)} failures on average. "
            f"Carrying each ship's past rate on was out by {about(result.constant_rate_mean_error)}, "
            f"and held in {held}."
        ],
        warnings=warnings,
        charts=list(filter(None, [check_chart(result.periods)])),
        tables={"Each forecast": rows},
        method=["Each half-year is forecast only from what had been recorded before it, with no widening."],
    )


def wear_in_words(summary: Summary) -> str:
    thin = ", on thin data" if summary.wear == Wear.PROBABLY_WEARS and summary.failures < 15 else ""
    return _WEAR[summary.wear].replace(":", f"{thin}:")


def rests_on(summary: Summary) -> str:
    shares = summary.shares
    named = {"her own log": shares.own, "her sisters' logs": shares.sisters}
    if not summary.vessel:
        named = {"the fleet's log": shares.own + shares.sisters}
    parts = [f"{100 * share:.0f}% on {source}" for source, share in named.items() if share >= 0.005]
    parts.append(f"{100 * shares.assumed:.0f}% on assumptions")
    whose = f"For {summary.vessel}, the" if summary.vessel else "The"
    return f"{whose} estimate rests {listed(parts)}."


def estimate_figures(summary: Summary) -> list[Figure]:
    between = summary.hours_between_failures
    whose = f"on {summary.vessel}" if summary.vessel else "on any ship"
    logged = (
        f"from {counted(summary.repairs_logged, 'logged repair')}" if summary.repairs_logged else "assumed"
    )
    return [
        Figure(
            "The type's usual running between failures",
            f"{about(between.value)} h",
            f"{rough(between, 'h')} {whose}, from the fleet's {counted(summary.failures, 'failure')}",
        ),
        Figure(
            "Mean time to repair",
            f"{about(summary.repair_hours.value)} h",
            f"{rough(summary.repair_hours, 'h')}, {logged}",
        ),
    ]


def estimate_method(summary: Summary) -> list[str]:
    return [
        METHOD,
        f"Shape {number(summary.shape.value, 2)} ({rough(summary.shape)}). "
        f"The chance that it wears is {chances.share(summary.chance_of_wear)}, "
        f"and that a repair renews it {chances.share(summary.chance_repair_renews)}.",
        f"Before the log is read, it starts from {summary.prior}.",
    ]


def of_unit(unit: UnitForecast, summary: Summary, result: Forecast) -> Answer:
    details = [f"Its type {wear_in_words(summary)}.", rests_on(summary)]
    if unit.keeps_failing:
        details.insert(
            0,
            "It has failed again soon after repair, so for now it counts as worse than its type.",
        )
    if not unit.is_age_known:
        details.append(
            "Its age is not known, which widens the range. An overhaul in the log would settle it."
        )
    if unit.use_is_assumed:
        details.append("Its daily use is assumed, which widens the range.")
    running = Figure(
        f"Fails in {hours(result.hours)} of running",
        chances.share(unit.chance.value),
        chances.reach(unit.chance),
    )
    return Answer(
        finding=f"Its chance of failing in 30 days' use is {chances.with_reach(unit.chance_in_a_month)}.",
        details=details,
        warnings=result.warnings,
        figures=[running, *estimate_figures(summary)],
        method=estimate_method(summary),
    )

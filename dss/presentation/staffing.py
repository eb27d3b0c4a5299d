"""Crew advice."""

from collections.abc import Iterator

from dss.answer import Answer, Chart, Figure
from dss.calculators.staffing import Level, StaffingResult
from dss.estimate import Estimate
from dss.presentation import charts as draw
from dss.presentation.wording import counted, hours, listed, money, run_note, span


def _verdict(level: Level, best: Level) -> str:
    if level == best:
        return "recommended"
    if not level.safely_manned:
        return "below safe manning"
    return "efficient" if level.efficient else ""


def _saving(level: Level) -> Estimate | str | None:
    if level.hours_saved and level.hours_saved.high < 0.01 * level.downtime_hours.value:
        return "next to nothing"
    return level.hours_saved


def _label(level: Level, result: StaffingResult) -> str:
    return counted(level.staff, "engineer") + (f" ({level.lineup})" if result.other_levels else "")


def _curve(name: str, x: list[float], y: list[float], ranges: list[Estimate], hue: str) -> draw.Trace:
    joined = {"mode": "lines+markers", "line": {"color": hue}, "error_y": draw.whiskers(ranges)}
    return draw.points(name, x, y, hue) | joined


def _rings(name: str, x: list[float], y: list[float]) -> draw.Trace:
    return draw.points(name, x, y, draw.GREEN, size=20, symbol="circle-open", line={"width": 2})


def _charts(result: StaffingResult, levels: list[Level]) -> Iterator[Chart]:
    downtime = []
    totals = []
    for number, lineup in enumerate(dict.fromkeys(level.lineup for level in levels)):
        own = [level for level in levels if level.lineup == lineup]
        hue = draw.colour(number)
        down = [e.downtime_hours for e in own]
        trace = _curve(lineup, [e.staff_cost for e in own], [each.value for each in down], down, hue)
        sizes = [str(e.staff) for e in own]
        downtime.append(trace | {"mode": "lines+markers+text", "text": sizes, "textposition": "top right"})
        costs = [e.total_cost_interval for e in own]
        totals.append(_curve(lineup, [e.staff for e in own], [e.total_cost for e in own], costs, hue))
    efficient = [level for level in levels if level.efficient]
    pay = [e.staff_cost for e in efficient]
    downtime.append(_rings("Efficient", pay, [e.downtime_hours.value for e in efficient]))
    totals.append(_rings("Recommended", [result.best.staff], [result.best.total_cost]))
    scale = draw.LOG_AXIS if all(level.downtime_hours.low > 0 for level in levels) else {}
    x = f"Staff cost a voyage, {result.currency}"
    yield draw.chart("Downtime against staff cost", x, "Downtime a voyage, h", downtime, yaxis=scale)
    y = f"Pay and downtime, {result.currency}"
    yield draw.chart("Total cost by crew size", "Engineers", y, totals, xaxis={"dtick": 1}, yaxis=scale)


def staffing(result: StaffingResult) -> Answer:
    best = result.best
    currency = result.currency
    levels = [*result.levels, *result.other_levels]
    details = []
    bigger = next((e for e in levels if e.lineup == best.lineup and e.staff == best.staff + 1), None)
    if bigger and bigger.hours_saved:
        details.append(
            f"One more would save {hours(bigger.hours_saved.value)} a voyage, "
            f"and pay only if an hour of downtime cost over {money(bigger.break_even_price.value, currency)} "
            f"({span(bigger.break_even_price)})."
            if bigger.break_even_price
            else "One more would save next to no downtime."
        )
    tied = [_label(level, result) for level in levels if level.tied_with_best]
    if tied:
        details.append(f"On total cost this cannot be told apart from {listed(tied)}.")
    if any(not level.safely_manned and level.total_cost < best.total_cost for level in levels):
        details.append("A smaller crew would cost less, but is below safe manning.")
    if any(not level.repairers and level.total_cost < best.total_cost for level in levels):
        details.append("A crew with nobody free to repair is never chosen.")
    details.append("That is no manning advice: it counts no watches, planned work or rest hours.")
    if len(result.systems) > 1:
        details.append(f"The same people serve {listed(result.systems)}; downtime is their sum.")
    rows = [
        {
            "Crew": _label(e, result),
            f"Pay, {currency}": e.staff_cost,
            "Downtime, h": e.downtime_hours,
            f"Total, {currency}": e.total_cost_interval,
            "Last person saves, h": _saving(e),
            f"Breaks even at, {currency}/h": e.break_even_price,
            "Verdict": _verdict(e, best),
        }
        for e in levels
    ]
    ranks = f" ({listed(best.ranks)})" if set(best.ranks) != {"engineer"} else ""
    return Answer(
        finding=(
            f"For these repairs alone, the cost is least with {counted(best.staff, 'engineer')}{ranks}, "
            f"with downtime priced at {money(result.downtime_price, currency)} an hour."
        ),
        details=details,
        warnings=result.notes,
        figures=[
            Figure(
                "Cheapest crew for these repairs",
                counted(best.staff, "engineer"),
                f"{best.repairers} free to repair",
            ),
            Figure("Downtime a voyage", hours(best.downtime_hours.value), span(best.downtime_hours, "h")),
            Figure(
                "Pay and downtime a voyage", money(best.total_cost, currency), span(best.total_cost_interval)
            ),
        ],
        charts=list(_charts(result, levels)),
        tables={"Every crew tried": rows},
        method=[
            run_note(result.method, result.histories, result.seed),
            f"A voyage is {hours(result.mission_hours)}. "
            "A crew is efficient if no cheaper one has as little downtime. "
            "Only repair work is counted: watchkeeping, rest hours and the law may call for more people.",
        ],
    )

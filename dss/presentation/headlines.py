"""The few figures that stand at the top of a ship's page."""

import datetime as dt
import math

from dss.analyses.overview import Overview
from dss.analyses.reliability import Simulation
from dss.answer import Figure
from dss.calculators.inspection import Advice
from dss.calculators.staffing import StaffingResult
from dss.errors import InputError
from dss.model.schema import Route
from dss.model.timeline import lay_out
from dss.presentation import chances
from dss.presentation.attention import against_sisters, overdue_in_words
from dss.presentation.reliability import what_the_range_holds
from dss.presentation.wording import about, counted, day, hours, listed, rounded, sentence

_CALLS_SHOWN = 3
_CAUTIONS = ("keeps failing", "outgrown", "widened")
"""A note with one of these changes how the risk should be read, so it stands beside it."""


def ship_figures(overview: Overview) -> list[Figure]:
    """Of an overview of one vessel."""
    state = overview.vessels[0]
    failures = Figure("Failures in 12 months", "No history", "Import a job history to see them.")
    if state.has_history:
        compared = [
            f"Whole history: {against_sisters(each).lower()}" for each in overview.sisters if each.ratio
        ]
        failures = Figure(failures.label, f"{state.failures:,}", "".join(compared))
    overdue = Figure("Overdue jobs", "No job list", "Import one to see what is due.")
    if state.backlog.jobs:
        behind = state.backlog
        apart = f"{behind.overdue_routines:,} daily or weekly, and {behind.overdue_others:,} others. "
        detail = f"{apart if behind.overdue_routines else ''}{overdue_in_words(state)}"
        overdue = Figure(overdue.label, f"{behind.overdue:,}", detail)
    first_list = state.backlog.first_list_to_come
    if first_list:
        overdue = Figure(overdue.label, "Not known", f"Her first list is of {day(first_list)}.")
    out = sum(defect.out_of_service for defect in overview.defects)
    defects = Figure("Open defects", "No defect list", "Import one to see what is open.")
    if state.has_defect_list:
        defects = Figure(defects.label, f"{state.open_defects:,}", f"{out:,} out of service." if out else "")
    return [failures, overdue, defects]


def next_calls(route: Route | None, today: dt.date) -> str:
    """Empty with no route."""
    if not route:
        return ""
    try:
        timeline = lay_out(route, today)
    except InputError:
        return "Her schedule has run out. Import the next one."
    calls = [f"{call.port} on {day(timeline.date(call.arrives))}" for call in timeline.calls[:_CALLS_SHOWN]]
    return f"Next: {listed(calls)}."


def risk(result: Simulation) -> Figure:
    chance = result.risk
    label = f"Chance of failing in {hours(result.mission_hours)}"
    if not chance.value:
        below = chances.share(chance.high).removeprefix("under ")
        return Figure(label, f"Under {below}", "It did not fail in any simulated voyage.")
    detail = f"{sentence(chances.reach(chance))}. {what_the_range_holds(result)}"
    if chance.value < chances.FLOOR:
        detail = f"{detail} {chances.BELOW_THE_FLOOR}"
    detail = " ".join([detail, *(note for note in result.notes if any(word in note for word in _CAUTIONS))])
    return Figure(label, sentence(chances.share(chance.value)), detail)


def inspection(advice: Advice) -> Figure:
    label = f"Inspect the {advice.name}"
    if not advice.interval_hours or not advice.band_hours:
        why = "On these figures no interval saves downtime, which is no reason to drop a routine."
        return Figure(label, "As the maker says", why)
    low, high = advice.band_hours
    reach = f"{about(low)} to {about(high)}" if high else f"Over {about(low)}"
    assumed = " The time from first sign to breakdown is assumed." if "assumed" in advice.source else ""
    value = f"Every {about(advice.interval_hours)} h"
    if advice.practical and low <= (advice.practical.interval_hours or 0) <= (high or math.inf):
        value = sentence(advice.practical.name)
    return Figure(label, value, f"{reach} running hours does about as well as the best interval.{assumed}")


def staff_cost(result: StaffingResult) -> Figure:
    best = result.best
    pay = " The pay is assumed." if any("illustrative" in note for note in result.notes) else ""
    return Figure(
        f"Staff cost for {hours(result.mission_hours)}",
        f"{rounded(best.staff_cost, 3):,.0f} {result.currency}",
        f"{counted(best.staff, 'engineer')}, counting this system's repairs only.{pay}",
    )

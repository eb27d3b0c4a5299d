"""Parts with their ages, intervals and chances of failing."""

import math
from collections.abc import Sequence

from dss.analyses.forecast import DEFAULT_HOURS
from dss.analyses.part_states import PartState
from dss.answer import Answer, Rows
from dss.presentation import chances
from dss.presentation.wording import counted, hours, owned
from dss.ship.parts import PartAt

METHOD = [
    "A part's age is its unit's running since the part was renewed, overhauled or last failed, "
    "by the history and the job list. An overhaul of the whole unit counts, unless the list shows otherwise.",
    "A part has a chance once one of its kind has broken down in the fleet, and the log gives its position "
    "or its planned renewals. Like parts are pooled. Other failures count against the rest of the unit.",
]


def name_of_part(state: PartState) -> str:
    """A part with its position."""
    return PartAt(state.part, state.position).name


def part_rows(states: Sequence[PartState]) -> Rows:
    """A row for each part. The chance has a column only if any part has one."""
    has_chances = any(state.chance for state in states)
    rows = []
    for state in states:
        row: dict[str, object] = {
            "Vessel": state.vessel,
            "Unit": state.unit,
            "Part": name_of_part(state),
            "Hours since renewed": state.hours,
            "Interval, h": state.interval_hours,
            "Failures": state.failures or None,
        }
        if has_chances:
            chance = chances.with_reach(state.chance) if state.chance else ""
            row[f"Fails in {hours(DEFAULT_HOURS)}"] = chance + (
                "; keeps failing" if state.keeps_failing else ""
            )
        rows.append(row)
    return rows


def likeliest_in_words(states: Sequence[PartState]) -> str:
    """Names the part that is likeliest to fail, if any has a chance."""
    estimated = [(state.chance, state) for state in states if state.chance]
    if not estimated:
        return ""
    chance, first = max(estimated, key=lambda pair: pair[0].value)
    age = "" if first.hours is None else f", {hours(first.hours)} since it was renewed"
    return (
        f"Likeliest to fail is {name_of_part(first)} of {owned(first.vessel, first.unit)}{age}: "
        f"{chances.with_reach(chance)} in {hours(DEFAULT_HOURS)} of running."
    )


def parts_answer(states: Sequence[PartState]) -> Answer:
    """The parts of one ship or of many."""
    if not states:
        return Answer("The files name no part that is renewed or has failed. Import a job list or a history.")
    past = sum((state.hours or 0) > state.interval_hours for state in states if state.interval_hours)
    count = f"The files name {counted(len(states), 'part')}, {past:,} of them past their intervals."
    likeliest = likeliest_in_words(states)
    details = [count] if likeliest else ["A part's chance of failing needs its failures in a job history."]
    oldest_first = sorted(states, key=lambda state: -(state.hours or 0) / (state.interval_hours or math.inf))
    return Answer(likeliest or count, details, tables={"Parts": part_rows(oldest_first)}, method=METHOD)

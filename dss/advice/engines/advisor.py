"""Each engine as cylinders by parts: the share of each interval that is used, and the chance of failing."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from dss.advice.context import ShipContext
from dss.advice.package_titles import interval_in_words
from dss.advice.work.words import state_of
from dss.advising import Action
from dss.analyses.forecast import DEFAULT_HOURS
from dss.analyses.part_states import PartState, parts_of_unit
from dss.analyses.planned_jobs import PlannedJob
from dss.answer import Answer, Chart
from dss.estimate import Estimate
from dss.presentation import chances, parts
from dss.presentation import charts as draw
from dss.presentation.wording import hours, listed
from dss.workspace import forecasts

_FEWEST_CYLINDERS = 3
_REDDEST = 1.1
_COLOURS = [
    (0.0, "#dcefe6"),
    (0.7 / _REDDEST, "#9fd0b8"),
    (0.9 / _REDDEST, "#f6d98a"),
    (1 / _REDDEST, "#f0a64a"),
    (1.0001 / _REDDEST, "#ee8272"),
    (1.0, "#e2604c"),
]
METHOD = [
    "A row is a numbered part with one interval. Each cell gives the share of that interval which has passed "
    "since the job was last done, by her counters. Where a part has several such jobs, it is the one "
    "furthest on. Daily to monthly routines and survey items are left out.",
    *parts.METHOD,
]


class Cell(NamedTuple):
    """One part of one cylinder."""

    used: float
    job: PlannedJob


Grid = dict[str, dict[int, Cell]]
"""A part and its interval -> a cylinder's number -> its cell."""


def _share_used(job: PlannedJob, ship: ShipContext) -> float | None:
    due = job.due
    if due.interval_hours and due.hours_left is not None:
        return max(1 - due.hours_left / due.interval_hours, 0.0)
    if due.interval_days and due.due:
        return max(1 - (due.due - ship.on).days / due.interval_days, 0.0)
    return None


def grid_of(unit: str, ship: ShipContext) -> Grid:
    """An engine's parts that are numbered by cylinder, those with the longest interval first."""
    grid: Grid = defaultdict(dict)
    for job in sorted(ship.jobs_of(unit), key=lambda each: -(each.due.interval_hours or 0)):
        used = _share_used(job, ship)
        cylinder = job.due.position
        if used is None or not cylinder or job.due.is_routine or job.listed.is_on_survey_list:
            continue
        part = ship.naming.parts.without_position(job.listed.part or job.listed.title)
        row = grid[f"{part}, {interval_in_words(job.listed)}".casefold()]
        if cylinder not in row or used > row[cylinder].used:
            row[cylinder] = Cell(used, job)
    return {_label(row, ship): row for row in grid.values() if len(row) >= _FEWEST_CYLINDERS}


def _label(row: dict[int, Cell], ship: ShipContext) -> str:
    job = row[min(row)].job.listed
    return f"{ship.naming.parts.without_position(job.part or job.title)}, {interval_in_words(job)}"


def _states(ship: ShipContext, unit: str) -> list[PartState]:
    """Those of an engine's parts that have a chance of failing."""
    logs = ship.known.logs
    if not logs.estimates.parts_of(ship.units[unit]).records.with_own_life:
        return []
    states = parts_of_unit(ship.units[unit], logs.estimates, forecasts.check(logs, ship.run).widening)
    return [state for state in states if state.chance]


def _chance_of(cell: Cell, ship: ShipContext) -> Estimate | None:
    """The chance of failing of the part that a cell's job renews."""
    job = cell.job.listed
    names = ship.known.logs.estimates.parts_of(ship.units[job.unit]).records.names
    renewed = {(named.key, named.position) for named in names.renewed(job.part, job.title)}
    for state in ship.once(_states, job.unit):
        if (names.key_of(state.part), state.position) in renewed:
            return state.chance
    return None


def _picture(unit: str, grid: Grid, ship: ShipContext) -> Chart:
    cylinders = sorted({number for row in grid.values() for number in row})
    cells = [[row.get(number) for number in cylinders] for row in grid.values()]

    def hover(cell: Cell) -> str:
        job = cell.job
        chance = _chance_of(cell, ship)
        fails = f". Fails in {hours(DEFAULT_HOURS)}: {chances.with_reach(chance)}" if chance else ""
        return str(draw.text(f"{job.due.code} {job.listed.title[:60]}: {state_of(job, ship.on)}{fails}"))

    def label(cell: Cell) -> str:
        chance = _chance_of(cell, ship)
        return _in_percent(cell) + (f" (fails {chances.share(chance.value)})" if chance else "")

    heatmap = {
        "type": "heatmap",
        "x": [f"No.{number}" for number in cylinders],
        "y": list(map(draw.text, grid)),
        "z": [[cell and round(cell.used, 3) for cell in row] for row in cells],
        "text": [[label(cell) if cell else "" for cell in row] for row in cells],
        "hovertext": [[hover(cell) if cell else "" for cell in row] for row in cells],
        "texttemplate": "%{text}",
        "textfont": {"color": "#1b1f24"},
        "hoverinfo": "text",
        "colorscale": _COLOURS,
        "zmin": 0,
        "zmax": _REDDEST,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    axes = {
        "xaxis": {"type": "category", "side": "top", "showgrid": False},
        "yaxis": {"type": "category", "autorange": "reversed", "dtick": 1, "showgrid": False},
    }
    margin = {"t": 70, "b": 10, "l": 10, "r": 10}
    return draw.chart(
        f"{unit}: the share of each interval that is used",
        "",
        "",
        [heatmap],
        height=100 + 24 * len(grid),
        margin=margin,
        **axes,
    )


def _in_percent(cell: Cell) -> str:
    """Rounded so that only what is past its interval reads as over 99%."""
    return f"{max(cell.used, 1.01) if cell.used > 1 else min(cell.used, 0.99):.0%}"


def _finding(grids: dict[str, Grid]) -> str:
    past = {unit: [cell for cell in _cells(grid) if cell.used > 1] for unit, grid in grids.items()}
    late = [unit for unit, cells in past.items() if any(cell.job.due.overdue_when_listed for cell in cells)]
    if late:
        return f"Parts of {listed(late)} are past their intervals."
    since = [unit for unit, cells in past.items() if cells]
    if since:
        return f"Parts of {listed(since)} have fallen due since her last list."
    return "No numbered part of her engines is past its interval."


def _cells(grid: Grid) -> Sequence[Cell]:
    return [cell for row in grid.values() for cell in row.values()]


def answer(ship: ShipContext) -> Answer | None:
    """A picture of each engine whose job list goes by cylinder, and the parts that the log speaks of."""
    naming = ship.known.logs.naming
    engines = [unit for unit in ship.units if naming.is_engine(unit)]
    engines.sort(key=lambda unit: len(ship.partners_of(unit)))  # the main engine has none
    grids = {unit: grid for unit in engines if (grid := grid_of(unit, ship))}
    states = [state for unit in engines for state in ship.once(_states, unit)]
    said = [_finding(grids) if grids else "", parts.likeliest_in_words(states)]
    if not any(said):
        return None
    finding, *details = filter(None, said)
    by_chance = sorted(states, key=lambda state: -state.chance.value if state.chance else 0)
    rows = [{key: row[key] for key in row if key != "Vessel"} for row in parts.part_rows(by_chance)]
    return Answer(
        finding,
        details,
        tables={"Parts that have failed in the fleet": rows} if rows else {},
        charts=[_picture(unit, grid, ship) for unit, grid in grids.items()],
        method=METHOD,
        printed=[],
    )


def actions(ship: ShipContext) -> list[Action]:
    """No action of its own: the work list raises what is late."""
    return []

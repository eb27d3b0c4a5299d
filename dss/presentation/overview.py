"""A fleet or a ship, as her files show her."""

from collections.abc import Callable, Sequence

from dss.analyses.jobs_due import Backlog
from dss.analyses.overview import Changes, Overview, UnitToll
from dss.analyses.repeats import PAIR_DAYS, RUN_DAYS
from dss.answer import Answer, Chart, Rows
from dss.presentation import charts as draw
from dss.presentation.attention import against_sisters, changes_in_words, concerns, name_of
from dss.presentation.editions import list_changes_in_words
from dss.presentation.queries import still_open
from dss.presentation.wording import about, counted, day, listed, rounded
from dss.ship.defects import Defect

_MOST_BARS = 8
_MOST_SHIPS_DRAWN = 15
_MOST_CONCERNS = 8
MEASURES: dict[str, Callable[[UnitToll], float]] = {
    "Failures": lambda toll: toll.failures,
    "Downtime": lambda toll: toll.downtime_hours,
    "Cost": lambda toll: sum(toll.costs.values()),
}
_AXES = {
    "Failures": "Failures",
    "Downtime": "Hours down after failures",
    "Cost": "Cost of repairs, {currency}",
}
METHOD = [
    "Everything here is counted from the imported files. Failure rows under one work order count once.",
    f"A repeat is three failures or more within {RUN_DAYS} days, or the same fault twice within {PAIR_DAYS}. "
    "It needs attention if an ordinary unit of its type would do that less than once in a hundred failures.",
    "Sister ships are compared over their whole histories, type by type and unit for unit, by calendar time. "
    "Ranges are 95% intervals. 'More than chance' allows for the number of ships compared, "
    "and for types that disagree. A ship that only logs more carefully looks worse.",
    "The share overdue is of the jobs that were due: those overdue, and those done in the last 30 days.",
]


def period_in_words(overview: Overview) -> str:
    return "in the last 12 months" if overview.period else "in the whole log"


def nothing_pressing(overview: Overview) -> str:
    if not overview.vessels:
        return "No ship's files have been imported yet."
    if all(state.backlog.first_list_to_come for state in overview.vessels):
        return f"What was overdue on {day(overview.on)} is not known: no list had been made by then."
    failures = sum(state.failures for state in overview.vessels)
    if failures:
        return f"The files log {counted(failures, 'breakdown')} in 12 months. None stands out from the rest."
    return "Nothing in the files needs attention."


def _sums(costs: dict[str, float]) -> str:
    return " + ".join(f"{amount:,.0f} {currency}" for currency, amount in costs.items())


def measures(overview: Overview) -> list[str]:
    """What the worst units can be ranked by. Costs in different currencies cannot be ranked."""
    currencies = {currency for toll in overview.worst for currency in toll.costs}
    logged = [name for name, amount in MEASURES.items() if any(map(amount, overview.worst))]
    return [name for name in logged if name != "Cost" or len(currencies) == 1]


def worst_chart(overview: Overview, measure: str) -> Chart | None:
    amount = MEASURES[measure]
    worst = sorted(filter(amount, overview.worst), key=amount, reverse=True)[:_MOST_BARS]
    if not worst:
        return None
    several = len(overview.vessels) > 1
    labels = [f"{toll.vessel}: {toll.unit}" if several else toll.unit for toll in worst]
    bars = draw.bars(measure, labels, [amount(toll) for toll in worst])
    title = f"Worst units by {measure.lower()}, {period_in_words(overview).removeprefix('in the ')}"
    whole_numbers = {"dtick": 1} if measure == "Failures" and amount(worst[0]) < 12 else {}
    return draw.ranking(
        title, _AXES[measure].format(currency=listed(list(worst[0].costs))), [bars], xaxis=whole_numbers
    )


def sisters_chart(overview: Overview) -> Chart | None:
    """Of a large fleet, only the ships with most failures. The table has them all."""
    ships = overview.sisters[:_MOST_SHIPS_DRAWN]
    if len(ships) < 2:
        return None
    title = "Ships side by side"
    if len(overview.sisters) > _MOST_SHIPS_DRAWN:
        title = f"The {_MOST_SHIPS_DRAWN} ships with most failures"
    bars = draw.bars(
        "Failures a year", [name_of(s.vessel) for s in ships], [s.failures_a_year for s in ships]
    )
    worse = [sister.differs and sister.ratio is not None and sister.ratio.value > 1 for sister in ships]
    bars["marker"] = {"color": [draw.ORANGE if is_worse else draw.BLUE for is_worse in worse]}
    return draw.ranking(f"{title}, whole history", "Failures a year, with the range of chance", [bars])


def sister_rows(overview: Overview) -> Rows:
    rows = []
    for sister in overview.sisters:
        rate = sister.failures_a_year
        rows.append(
            {
                "Vessel": name_of(sister.vessel),
                "Years logged": round(sister.years, 1),
                "Failures a year": f"{about(rate.value)} ({about(rate.low)} to {about(rate.high)})",
                "Against her sisters": against_sisters(sister),
            }
        )
    return rows if len(rows) > 1 else []


def _overdue_cell(behind: Backlog) -> str:
    if behind.first_list_to_come:
        return "not known"
    return f"{behind.overdue:,}" if behind.jobs else "no job list"


def vessel_rows(overview: Overview) -> Rows:
    rows = []
    for state in overview.vessels:
        behind = state.backlog
        queries = [query for query in still_open(overview.queries) if query.vessel == state.vessel]
        rows.append(
            {
                "Vessel": name_of(state.vessel),
                "Newest list": state.as_of,
                "Units": state.units,
                "Failures in 12 months": f"{state.failures:,}" if state.has_history else "no history",
                "Downtime, h": round(state.downtime_hours) if state.downtime_hours else None,
                "Repair cost": _sums(state.costs),
                "Overdue jobs": _overdue_cell(behind),
                "Of them daily or weekly": None
                if behind.first_list_to_come
                else behind.overdue_routines or None,
                "Due in 30 days": behind.due_soon if behind.jobs else None,
                "Queries": len(queries) or None,
                "Open defects": state.open_defects if state.has_defect_list else None,
            }
        )
    return rows


def worst_rows(overview: Overview) -> Rows:
    return [
        {
            "Vessel": toll.vessel,
            "Unit": toll.unit,
            "Failures": toll.failures,
            "Downtime, h": rounded(toll.downtime_hours, 3) or None,
            "Cost": _sums(toll.costs),
        }
        for toll in overview.worst[:_MOST_BARS]
    ]


def repeat_rows(overview: Overview) -> Rows:
    return [
        {
            "Vessel": run.vessel,
            "Unit": run.unit,
            "Failed": f"{run.failures} times in {counted(max(run.days, 1), 'day')}",
            "Last on": run.last,
            "Same fault": f"{run.title} ({run.alike})" if run.alike > 1 and run.title else "",
            "Unusual for its type": run.is_unusual,
        }
        for run in overview.repeats
    ]


def defect_rows(defects: Sequence[Defect]) -> Rows:
    return [
        {
            "Vessel": defect.vessel,
            "Unit": defect.unit,
            "Defect": defect.description,
            "Out of service": defect.out_of_service,
            "Urgent": defect.is_urgent,
            "Raised": defect.raised,
            "Target": defect.target,
            "No.": defect.number,
        }
        for defect in defects
    ]


def new_failure_rows(changes: Changes) -> Rows:
    return [
        {"Date": failure.day, "Vessel": failure.vessel, "Unit": failure.unit, "Failure": failure.title}
        for failure in changes.failures
    ]


def what_more_would_add(overview: Overview) -> list[str]:
    lacking = {
        "A job history would show which units fail": [
            s.vessel for s in overview.vessels if not s.has_history
        ],
        "A job list would show what is overdue": [s.vessel for s in overview.vessels if not s.backlog.jobs],
    }
    return [
        f"{gain} on {listed(list(map(name_of, vessels)))}." for gain, vessels in lacking.items() if vessels
    ]


def overview_answer(overview: Overview) -> Answer:
    pressing = concerns(overview)
    details = [f"{concern.headline} {concern.detail}" for concern in pressing[1:_MOST_CONCERNS]]
    if pressing:
        details.insert(0, pressing[0].detail)
    if overview.changes:
        details.append(changes_in_words(overview.changes))
    details += map(list_changes_in_words, overview.list_changes)
    details += [doubt.question for doubt in overview.vessel_doubts]
    queries = len(still_open(overview.queries))
    if queries:
        details.append(f"The files raise {counted(queries, 'query', 'queries')} (dss queries).")
    return Answer(
        finding=pressing[0].headline if pressing else nothing_pressing(overview),
        details=[*filter(None, details), *what_more_would_add(overview)],
        tables={
            f"Vessels on {day(overview.on)}": vessel_rows(overview),
            f"Worst units {period_in_words(overview)}": worst_rows(overview),
            "Repeat failures": repeat_rows(overview),
            "Ships side by side": sister_rows(overview),
            "Open defects": defect_rows(overview.defects),
        },
        method=METHOD,
    )

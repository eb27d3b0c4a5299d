"""The fleet's week in words, tables and a chart."""

from collections.abc import Sequence

from dss.answer import Answer, Chart, Rows
from dss.presentation import charts as draw
from dss.presentation.attention import name_of
from dss.presentation.printing import cut
from dss.presentation.wording import about, counted, day, listed, sentence
from dss.reports.week import ShipWeek, Week, Work

_MOST_SHIPS_DRAWN = 8
_NAMED = 2
_WEEK_DAYS = 7
METHOD = [
    "Each ship's newest lists are held against her previous ones. A list has not come if her newest is older "
    "than her usual time between lists, and three days more.",
    "Important work is statutory, life-limited or critical, without daily to monthly routines. The chart "
    "goes by each list's own status cells, and counts a unit's jobs with one interval and one last day as "
    "one. So it may differ a little from the work list, which checks those cells.",
    "Intervals are compared for important jobs with the same words on the same type of unit.",
]


def ships_with_news(week: Week) -> list[ShipWeek]:
    """The ships whose lists came in the fleet's newest week, and that had one before."""
    newest = max((ship.listed_on for ship in week.ships), default=week.on)
    recent = [ship for ship in week.ships if (newest - ship.listed_on).days < _WEEK_DAYS]
    return [ship for ship in recent if ship.previous and ship.vessel not in week.missing]


def _named(work: Sequence[Work], quoted: bool = False) -> str:
    names = [
        f"{each.unit}, '{cut(each.title, 70)}'" if quoted else f"{each.unit}, {cut(each.title, 60)}"
        for each in work
    ]
    more = f"; and {len(names) - _NAMED:,} more" if names[_NAMED:] else ""
    return "; ".join(names[:_NAMED]) + more


def news_of(ship: ShipWeek) -> str:
    """One ship's week in a few sentences."""
    assert ship.previous
    larger = [each for each in ship.done if each.is_larger]
    among = f", among them {_named(larger)}" if larger else ""
    jobs = counted(ship.jobs_done, "job was", "jobs were")
    since = f"list of {day(ship.previous)}"
    if ship.oldest_previous and (ship.previous - ship.oldest_previous).days >= _WEEK_DAYS:
        since = f"previous lists, of {day(ship.oldest_previous)} and {day(ship.previous)}"
    said = [f"Since her {since}, {jobs} done{among}."]
    said.append(f"Newly late: {_named(ship.newly_late)}." if ship.newly_late else "Nothing is newly late.")
    if ship.new_defects:
        said.append(f"New defects: {_named(ship.new_defects, quoted=True)}.")
    return " ".join(said)


def lists_missing(week: Week) -> list[str]:
    """The warning for the ships whose lists have not come, if there are any."""
    ships = [
        f"{name_of(each.vessel)} (last of {day(each.listed_on)})"
        for each in week.ships
        if each.vessel in week.missing
    ]
    return [f"No new list has come from {listed(ships, 12)}."] if ships else []


def finding(week: Week) -> str:
    """The fleet's week in one sentence."""
    ships = ships_with_news(week)
    if not ships:
        return (
            "No ship has sent a new list." if week.missing else "What changes will show with the next lists."
        )
    late = counted(sum(len(ship.newly_late) for ship in ships), "piece of work is", "pieces of work are")
    defects = counted(sum(len(ship.new_defects) for ship in ships), "defect is", "defects are")
    done = counted(sum(ship.jobs_done for ship in ships), "job was", "jobs were")
    return f"{done} done, {late} newly late, and {defects} new."


def work_rows(work: Sequence[Work], state: str) -> Rows:
    """A row for each piece of work. `state` is the header of its last column."""
    return [
        {"Vessel": each.vessel, "Unit": each.unit, "Work": sentence(each.title)}
        | {"Importance": sentence(each.importance), state: sentence(each.state)}
        for each in work
    ]


def news_tables(week: Week) -> dict[str, Rows]:
    """All that is new, row by row."""
    ships = ships_with_news(week)
    defects = [each for ship in ships for each in ship.new_defects]
    return {
        "Newly late": work_rows([each for ship in ships for each in ship.newly_late], "Now"),
        "New defects": [{"Vessel": each.vessel, "Unit": each.unit, "Defect": each.title} for each in defects],
        "Work done, without routines": work_rows([each for ship in ships for each in ship.done], "Done"),
    }


def backlog_chart(week: Week) -> Chart | None:
    """Each ship's late important work over her lists. In a large fleet, of those with the most now."""
    ships = [ship for ship in week.ships if len(ship.backlog) > 1]
    ships.sort(key=lambda ship: -ship.backlog[max(ship.backlog)])
    traces = [
        draw.line(
            name_of(ship.vessel),
            list(map(str, ship.backlog)),
            list(ship.backlog.values()),
            draw.colour(place),
        )
        | {"mode": "lines+markers"}
        for place, ship in enumerate(ships[:_MOST_SHIPS_DRAWN])
    ]
    title = "Important work that each list showed as late"
    axes = {"xaxis": {"type": "date"}, "yaxis": {"rangemode": "tozero"}}
    return (
        draw.chart(title, "", "Pieces of work", traces, height=320, showlegend=True, **axes)
        if traces
        else None
    )


def backlog_rows(week: Week) -> Rows:
    """The ships' late work side by side."""
    return [
        {
            "Vessel": name_of(ship.vessel),
            "List of": ship.listed_on,
            "Late pieces of work": len(ship.late),
            "Statutory or life-limited": sum(
                each.importance in ("statutory", "life-limited") for each in ship.late
            ),
            "Critical": sum(each.importance == "critical" for each in ship.late),
            "Waiting for spares": ship.waiting_for_spares,
            "Man-hours, mostly assumed": about(sum(each.man_hours for each in ship.late)),
        }
        for ship in week.ships
    ]


def interval_rows(week: Week) -> Rows:
    """The jobs whose intervals differ between sisters."""
    rows = []
    for each in week.differing_intervals:
        vessels: dict[str, list[str]] = {}
        for vessel, interval in each.by_vessel.items():
            vessels.setdefault(interval, []).append(name_of(vessel))
        intervals = "; ".join(f"{interval} on {listed(names, 4)}" for interval, names in vessels.items())
        rows.append(
            {
                "Type": each.type,
                "Jobs": listed([cut(job, 70) for job in each.jobs], 2),
                "Intervals": intervals,
            }
        )
    return rows


def week_answer(week: Week) -> Answer:
    """The whole week, for the command line."""
    if not week.ships:
        return Answer("No ship has sent a dated job list. Import one.")
    return Answer(
        finding(week),
        [f"{name_of(ship.vessel)}: {news_of(ship)}" for ship in ships_with_news(week)],
        lists_missing(week),
        tables={
            **news_tables(week),
            "Late work, side by side": backlog_rows(week),
            "Intervals that differ between sisters": interval_rows(week),
        },
        method=METHOD,
    )

"""How many engineers the whole ship needs."""

import datetime as dt
from collections.abc import Iterator
from statistics import fmean

from dss.advice import phrases
from dss.advice.context import ShipContext
from dss.advice.crew.planned import MONTHS, Planned, coming_months, planned_work
from dss.advice.crew.workload import WEEK_HOURS, CrewAdvice, Level, most_hours_a_week, of_ship
from dss.advising import Action
from dss.answer import Answer, Chart, Figure, Rows
from dss.presentation import charts as draw
from dss.presentation.wording import about, counted, listed, number
from dss.ship.particulars import Particulars
from dss.ship.practice import Norms

_ASKED = ("engineers", "ratings", "safe_manning", "monthly_pay", "keeps_watches")
_PEAK = 1.2
"""A month with so many times the mean work is a peak."""


def _method(norms: Norms) -> list[str]:
    return [
        "The figures are for a year, whatever her next voyage. "
        "Planned work is the engine department's, from each unit's job list, or from her history where that "
        "shows more. Where no man-hours are logged, each kind of job has assumed ones, from a minute for a "
        "glance to 55 for a main-engine piston. Repairs are the forecast's breakdowns. "
        "Ratings share the maintenance, and keep no engineer's watch.",
        f"A manned engine room takes {WEEK_HOURS} h of watch a week. "
        f"An unmanned one takes an assumed {norms['duty_hours_a_week']:g} h of rounds and alarms. "
        f"Bunkering, drills and paperwork take an assumed {norms['other_hours_a_week']:g} h. Maintenance "
        f"beyond an assumed {norms['work_hours_a_week']:g} h a week for each person is bought from ashore.",
        f"The rest-hour rules allow {most_hours_a_week(norms):g} h of work in any seven days. "
        "Only the yearly mean is checked here, and a busy week can break the rule all the same.",
        "Downtime is the ship's time lost to breakdowns, with the wait for a repairer by Erlang's formula. "
        "A crew with nobody off watch is never considered.",
    ]


def _verdict(level: Level, advice: CrewAdvice) -> str:
    said = []
    if level.engineers == advice.engineers:
        said.append("Assumed aboard" if advice.is_assumed else "Aboard now")
    if level.is_below_safe_manning:
        said.append("Below safe manning")
    elif not advice.safe_manning and level.engineers < advice.engineers:
        said.append("May be below safe manning")
    if not level.keeps_rest_hours:
        said.append("Breaks rest hours")
    if level.engineers == advice.recommended:
        said.append("Costs least of those allowed")
    return ". ".join(said)


def _rows(advice: CrewAdvice, currency: str) -> Rows:
    return [
        {
            "Engineers": level.engineers,
            "Hours a week each": level.hours_a_week,
            f"Pay, {currency}": level.pay and float(round(level.pay)),
            "Work bought ashore": level.bought_ashore
            if level.bought_ashore and level.bought_ashore.value >= 1
            else None,
            "Ship's hours lost": level.downtime_hours,
            "All together": level.total_cost,
            "Verdict": _verdict(level, advice),
        }
        for level in advice.levels
    ]


def _workload_rows(advice: CrewAdvice, ship: Particulars) -> Rows:
    load = advice.workload
    assumed = ""
    if load.planned and load.planned_assumed == load.planned:
        assumed = ", assumed"
    elif load.planned_assumed >= 1:
        assumed = f", of which {about(load.planned_assumed)} assumed"
    work = {
        "Planned jobs in her files": f"{about(load.planned)}{assumed}",
        "Repairs to expect": format(load.repairs),
        "Watches" if ship.keeps_watches else "Rounds, alarms and stand-by": (
            f"{about(load.watches)}{'' if ship.keeps_watches else ', assumed'}"
        ),
        "Bunkering, drills and paperwork": f"{about(load.other)}, assumed",
    }
    return [{"Work": name, "Man-hours a year": hours} for name, hours in work.items()]


def _chart(advice: CrewAdvice, ship: Particulars) -> Chart:
    labels = [counted(level.engineers, "engineer") for level in advice.levels]
    parts: dict[str, list[float]] = {"Pay": [], "Work bought ashore": [], "Ship's time lost": []}
    for level in advice.levels:
        assert level.pay is not None and level.bought_ashore and level.total_cost
        parts["Pay"].append(level.pay)
        parts["Work bought ashore"].append(level.bought_ashore.value)
        parts["Ship's time lost"].append(level.total_cost.value - level.pay - level.bought_ashore.value)
    bars = [draw.bars(name, labels, values, draw.colour(n)) for n, (name, values) in enumerate(parts.items())]
    return draw.ranking("A year's cost by crew size", ship.currency, bars, barmode="stack")


def _months_chart(planned: Planned, on: dt.date) -> Chart:
    months = coming_months(on)
    labels = [f"{month:%b %Y}" for month in months]
    routine = draw.columns(labels, [round(planned.routine / MONTHS)] * MONTHS)
    falling_due = draw.columns(labels, [round(planned.by_month[month]) for month in months])
    traces = [routine | {"name": "Routines"}, falling_due | {"name": "Other work, with all that is late"}]
    traces[1]["marker"] = {"color": draw.ORANGE}
    title = "The engine department's planned work, month by month"
    return draw.chart(title, "", "Man-hours", traces, barmode="stack", xaxis={"type": "category"})


def _planned_in_words(planned: Planned, on: dt.date) -> list[str]:
    """Her planned man-hours, and the months in which they peak."""
    total = planned.known + planned.assumed
    if not total:
        return []
    mostly = ""
    if not planned.known:
        mostly = ", on assumed times for each job"
    elif planned.assumed > planned.known:
        mostly = ", mostly assumed"
    said = [f"The engine department's planned work is about {about(total)} man-hours a year{mostly}."]
    months = sorted(coming_months(on), key=lambda month: -planned.by_month[month])
    mean = fmean(planned.routine / MONTHS + planned.by_month[month] for month in months)
    peaks = [
        month for month in months[:2] if planned.routine / MONTHS + planned.by_month[month] > _PEAK * mean
    ]
    return said + ([f"It peaks in {listed([f'{month:%B %Y}' for month in sorted(peaks)])}."] if peaks else [])


def _fewest_lawful(advice: CrewAdvice) -> Level:
    lawful = (each for each in advice.levels if not (each.is_overworked or each.is_below_safe_manning))
    return next(lawful, advice.levels[-1])


def _shortage(advice: CrewAdvice, norms: Norms) -> str:
    """Why she needs more engineers than she has, or an empty text if she does not or that is not known."""
    now = advice.level(advice.engineers)
    if now.is_below_safe_manning and not advice.is_assumed:
        return f"She has {advice.engineers}, and her safe manning is {advice.safe_manning}."
    if advice.is_assumed or not now.is_overworked:  # assumed hours alone never ask for more people
        return ""
    week = f"With {advice.engineers}, each would work {about(now.hours_a_week.value)} h a week"
    return f"{week}, and rest hours allow {most_hours_a_week(norms):g}."


def _finding(advice: CrewAdvice, shortage: str) -> list[str]:
    """The finding, and then its details."""
    now = advice.level(advice.engineers)
    crew = f"{counted(advice.engineers, 'engineer')} and {counted(advice.ratings, 'rating')}"
    week = f"With {crew}, her jobs, repairs and duties take {now.hours_a_week} h a week of each engineer."
    week += " Cleaning, operations and work that is in no list come on top."
    if advice.missing_rate:
        return ["No crew is recommended until her prices are known in her currency.", shortage or week]
    if not advice.recommended:
        return ["State her safe manning to have a crew recommended.", week]
    best = counted(advice.recommended, "engineer")
    if shortage:
        return [f"She needs {counted(_fewest_lawful(advice).engineers, 'engineer')}.", shortage]
    if advice.recommended == advice.engineers:
        return [
            f"Keep her {best}.",
            week,
            "No larger crew pays, and no smaller one is allowed or costs less.",
        ]
    if advice.recommended == advice.safe_manning and advice.is_assumed:
        return [f"Her safe manning of {best} is enough for the work in her files.", week]
    if advice.recommended > advice.engineers:
        return [
            f"On partly assumed hours, {best} would cost least.",
            week,
            "Check her rest-hour records and her man-hours before you add anyone.",
        ]
    fewer = advice.level(advice.recommended)
    return [
        f"On the work in her files, {best} would cost least.",
        f"Each would work {fewer.hours_a_week} h a week, "
        f"against {about(now.hours_a_week.value)} h with {advice.engineers}.",
        "Files seldom show all the work, so check the rest-hour records before you take anyone off.",
    ]


def _headline(advice: CrewAdvice, ship: Particulars, finding: str) -> Figure:
    pay = advice.level(advice.engineers).pay
    aboard = counted(advice.engineers, "engineer") + (", assumed" if advice.is_assumed else "")
    if pay is None or not ship.is_stated("monthly_pay"):
        return Figure("Engine crew", aboard, f"{finding} State their pay to see the staff cost a year.")
    return Figure("Staff cost a year", f"{about(pay)} {ship.currency}", f"For {aboard}. {finding}")


def answer(ship: ShipContext) -> Answer:
    """A year with each size of crew."""
    advice = ship.once(of_ship)
    particulars = ship.particulars
    lacking = advice.missing_rate
    finding, *details = _finding(advice, _shortage(advice, ship.norms))
    pay = ship.prices.price("monthly_pay")
    if pay:
        assumed = "" if particulars.is_stated("monthly_pay") else "an assumed "
        details.append(f"An engineer costs {assumed}{number(pay)} {particulars.currency} a month.")
    levels = _rows(advice, particulars.currency)
    workload = _workload_rows(advice, particulars)
    planned = ship.once(planned_work)
    charts = [] if lacking else [_chart(advice, particulars)]
    charts += [_months_chart(planned, ship.on)] if planned.by_month else []
    return Answer(
        finding,
        [*_planned_in_words(planned, ship.on), *details, phrases.prices_note(ship.prices)],
        [f"No costs are given, as {lacking}"] if lacking else [],
        figures=[_headline(advice, particulars, finding)],
        charts=charts,
        tables={"A year with each crew": levels, "Her work": workload},
        sheets={"Crew": levels},
        # On paper, with no safe manning to bound it, the smallest crew would read as advice.
        printed=levels if advice.safe_manning else workload,
        method=_method(ship.norms),
        asks=[*_ASKED, lacking.key] if lacking else _ASKED,
        data=advice,
    )


def actions(ship: ShipContext) -> Iterator[Action]:
    """More engineers, if she is short of them."""
    if not ship.particulars.safe_manning:
        return
    advice = ship.once(of_ship)
    why = _shortage(advice, ship.norms)
    if not why:
        return
    is_unlawful = advice.level(advice.engineers).is_below_safe_manning
    then = _fewest_lawful(advice)
    timeline = ship.timeline
    call = timeline.calls[0] if timeline and timeline.calls else None
    yield Action(
        text=f"Bring her to {counted(then.engineers, 'engineer')}.",
        date=timeline.date(max(call.arrives, 0)) if timeline and call else ship.on,
        port=call.port if call else None,
        worth=f"Each would then work {then.hours_a_week} h a week.",
        sure="By what you stated." if is_unlawful else "By her logged man-hours.",
        why=why,
        priority="urgent" if is_unlawful else "overdue",
    )

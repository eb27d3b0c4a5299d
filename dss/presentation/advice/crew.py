"""How many engineers the whole ship needs."""

from dss.analyses.advice.crew import (
    DUTY_HOURS_A_WEEK,
    MOST_HOURS_A_WEEK,
    OTHER_HOURS_A_WEEK,
    USUAL_HOURS_A_WEEK,
    CrewAdvice,
    Level,
)
from dss.presentation import charts as draw
from dss.presentation.advice import phrases
from dss.presentation.answer import Answer, Chart, Figure, Rows
from dss.presentation.wording import about, counted, number
from dss.ship.particulars import Particulars

METHOD = [
    "The figures are for a year in the long run, whatever her next voyage. "
    "Planned work comes from each unit's job list, or from her history where that shows more. "
    "Repairs are the expected breakdowns at the logged man-hours. Ratings are not counted as hands.",
    "A manned engine room takes 168 h of watch a week. "
    f"An unmanned one takes an assumed {DUTY_HOURS_A_WEEK} h of rounds and alarms. "
    f"Bunkering, drills and paperwork take an assumed {OTHER_HOURS_A_WEEK} h. "
    f"Maintenance beyond an assumed {USUAL_HOURS_A_WEEK} h a week for each engineer is bought from ashore.",
    f"STCW and the Maritime Labour Convention allow {MOST_HOURS_A_WEEK} h of work in any seven days. "
    "Only the yearly mean is checked here, and a busy week can break the rule all the same.",
    "Downtime is the ship's time lost to breakdowns, with the wait for a free repairer by Erlang's formula. "
    "One engineer is always on watch, so a crew of one is never considered.",
]


def _verdict(level: Level, advice: CrewAdvice) -> str:
    said = []
    if level.engineers == advice.engineers:
        said.append("Assumed aboard" if advice.is_assumed else "Aboard now")
    if level.is_below_safe_manning:
        said.append("Below safe manning")
    if not level.keeps_rest_hours:
        said.append("Breaks rest hours")
    if level.engineers == advice.recommended:
        said.append("Costs least")
    return ". ".join(said)


def rows(advice: CrewAdvice, ship: Particulars) -> Rows:
    return [
        {
            "Engineers": level.engineers,
            "Hours a week each": phrases.with_range(level.hours_a_week),
            f"Pay, {ship.currency}": f"{level.pay:,.0f}",
            "Work bought ashore": phrases.with_range(level.bought_ashore)
            if level.bought_ashore.value >= 1
            else "None",
            "Ship's hours lost": phrases.with_range(level.downtime_hours),
            "All together": phrases.with_range(level.total_cost),
            "Verdict": _verdict(level, advice),
        }
        for level in advice.levels
    ]


def _workload_rows(advice: CrewAdvice, ship: Particulars) -> Rows:
    load = advice.workload
    assumed = f", of which {about(load.planned_assumed)} assumed" if load.planned_assumed >= 1 else ""
    work = {
        "Planned jobs in her files": f"{about(load.planned)}{assumed}",
        "Repairs to expect": phrases.with_range(load.repairs),
        "Watches" if ship.keeps_watches else "Rounds, alarms and stand-by": (
            f"{about(load.watches)}{'' if ship.keeps_watches else ', assumed'}"
        ),
        "Bunkering, drills and paperwork": f"{about(load.other)}, assumed",
    }
    return [{"Work": name, "Man-hours a year": hours} for name, hours in work.items()]


def _chart(advice: CrewAdvice, ship: Particulars) -> Chart:
    labels = [counted(level.engineers, "engineer") for level in advice.levels]
    parts = {
        "Pay": [level.pay for level in advice.levels],
        "Work bought ashore": [level.bought_ashore.value for level in advice.levels],
        "Ship's time lost": [level.downtime_hours.value * ship.hour_rate for level in advice.levels],
    }
    bars = [draw.bars(name, labels, values, draw.colour(n)) for n, (name, values) in enumerate(parts.items())]
    return draw.ranking("A year's cost by crew size", ship.currency, bars, barmode="stack")


def shortage(advice: CrewAdvice) -> str:
    """Why she needs more engineers than she has. Empty if she does not, or if that is not known."""
    if advice.is_assumed or not advice.recommended or advice.recommended <= advice.engineers:
        return ""
    now = advice.level(advice.engineers)
    if now.is_below_safe_manning:
        return f"She has {advice.engineers}, and her safe manning is {advice.safe_manning}."
    week = f"With {advice.engineers}, each would work {about(now.hours_a_week.value)} h a week"
    if now.keeps_rest_hours:
        return f"{week}, and buying that work ashore costs more than the pay."
    return f"{week}, and rest hours allow {MOST_HOURS_A_WEEK}."


def _finding(advice: CrewAdvice) -> list[str]:
    """And then its details."""
    now = advice.level(advice.engineers)
    week = (
        f"With {counted(advice.engineers, 'engineer')}, "
        f"each works {phrases.with_range(now.hours_a_week)} h a week."
    )
    week += " That counts the jobs in her files, and an assumed share for the rest."
    if not advice.recommended:
        return ["State her safe manning to have a crew recommended.", week]
    best = counted(advice.recommended, "engineer")
    if shortage(advice):
        return [f"She needs {best}.", shortage(advice)]
    if advice.recommended == advice.engineers:
        return [
            f"Keep her {best}.",
            week,
            "No larger crew pays, and no smaller one is allowed or costs less.",
        ]
    fewer = advice.level(advice.recommended)
    return [
        f"On the work in her files, {best} would cost least.",
        f"Each would work {phrases.with_range(fewer.hours_a_week)} h a week, "
        f"against {about(now.hours_a_week.value)} h with {advice.engineers}.",
        "Files seldom show all the work, so check the rest-hour records before you take anyone off.",
    ]


def crew(advice: CrewAdvice, ship: Particulars) -> Answer:
    finding, *details = _finding(advice)
    assumed = "" if ship.is_stated("monthly_pay") else "an assumed "
    pay = f"An engineer costs {assumed}{number(ship.monthly_pay)} {ship.currency} a month."
    return Answer(
        finding,
        [*details, pay, phrases.prices_note(ship)],
        charts=[_chart(advice, ship)],
        tables={"A year with each crew": rows(advice, ship), "Her work": _workload_rows(advice, ship)},
        method=METHOD,
    )


def headline(advice: CrewAdvice, ship: Particulars) -> Figure:
    now = advice.level(advice.engineers)
    aboard = counted(advice.engineers, "engineer") + (", assumed" if advice.is_assumed else "")
    pay = "" if ship.is_stated("monthly_pay") else " The pay is assumed."
    return Figure(
        "Staff cost a year", f"{about(now.pay)} {ship.currency}", f"For {aboard}.{pay} {_finding(advice)[0]}"
    )

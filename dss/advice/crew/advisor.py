"""How many engineers the whole ship needs."""

from collections.abc import Iterator

from dss.advice import phrases
from dss.advice.context import ShipContext
from dss.advice.crew.workload import WEEK_HOURS, CrewAdvice, Level, most_hours_a_week, of_ship
from dss.advising import Action
from dss.answer import Answer, Chart, Figure, Rows
from dss.presentation import charts as draw
from dss.presentation.wording import about, counted, number
from dss.ship.particulars import Particulars
from dss.ship.practice import Norms

_ASKED = ("engineers", "safe_manning", "monthly_pay", "keeps_watches")


def _method(norms: Norms) -> list[str]:
    return [
        "The figures are for a year, whatever her next voyage. "
        "Planned work comes from each unit's job list, or from her history where that shows more. "
        "Repairs are the forecast's breakdowns at the logged man-hours. Ratings are not counted as hands.",
        f"A manned engine room takes {WEEK_HOURS} h of watch a week. "
        f"An unmanned one takes an assumed {norms['duty_hours_a_week']:g} h of rounds and alarms. "
        f"Bunkering, drills and paperwork take an assumed {norms['other_hours_a_week']:g} h. Maintenance "
        f"beyond an assumed {norms['work_hours_a_week']:g} h a week for each engineer is bought from ashore.",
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
    if not level.keeps_rest_hours:
        said.append("Breaks rest hours")
    if level.engineers == advice.recommended:
        said.append("Costs least")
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
    assumed = f", of which {about(load.planned_assumed)} assumed" if load.planned_assumed >= 1 else ""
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


def _shortage(advice: CrewAdvice, norms: Norms) -> str:
    """Why she needs more engineers than she has, or an empty text if she does not or that is not known."""
    now = advice.level(advice.engineers)
    if now.is_below_safe_manning and not advice.is_assumed:
        return f"She has {advice.engineers}, and her safe manning is {advice.safe_manning}."
    if advice.is_assumed or not advice.recommended or advice.recommended <= advice.engineers:
        return ""
    week = f"With {advice.engineers}, each would work {about(now.hours_a_week.value)} h a week"
    if now.keeps_rest_hours:
        return f"{week}, and buying that work ashore costs more than the pay."
    return f"{week}, and rest hours allow {most_hours_a_week(norms):g}."


def _finding(advice: CrewAdvice, shortage: str) -> list[str]:
    """The finding, and then its details."""
    now = advice.level(advice.engineers)
    week = f"With {counted(advice.engineers, 'engineer')}, each works {now.hours_a_week} h a week."
    week += " That counts the jobs in her files, and an assumed share for the rest."
    if advice.missing_rate:
        return ["No crew is recommended until her prices are known in her currency.", shortage or week]
    if not advice.recommended:
        return ["State her safe manning to have a crew recommended.", week]
    best = counted(advice.recommended, "engineer")
    if shortage:
        return [f"She needs {best}.", shortage]
    if advice.recommended == advice.engineers:
        return [
            f"Keep her {best}.",
            week,
            "No larger crew pays, and no smaller one is allowed or costs less.",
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
    assumed = "" if ship.is_stated("monthly_pay") or pay is None else " The pay is assumed."
    value = "Not known" if pay is None else f"{about(pay)} {ship.currency}"
    return Figure("Staff cost a year", value, f"For {aboard}.{assumed} {finding}")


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
    return Answer(
        finding,
        [*details, phrases.prices_note(ship.prices)],
        [f"No costs are given, as {lacking}"] if lacking else [],
        figures=[_headline(advice, particulars, finding)],
        charts=[] if lacking else [_chart(advice, particulars)],
        tables={"A year with each crew": levels, "Her work": _workload_rows(advice, particulars)},
        sheets={"Crew": levels},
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
    then = advice.level(advice.recommended or ship.particulars.safe_manning)
    timeline = ship.timeline
    call = timeline.calls[0] if timeline and timeline.calls else None
    yield Action(
        text=f"Bring her to {counted(then.engineers, 'engineer')}.",
        date=timeline.date(max(call.arrives, 0)) if timeline and call else ship.on,
        port=call.port if call else None,
        worth=f"Each would then work {then.hours_a_week} h a week.",
        sure="By what you stated." if is_unlawful else "Part of the work is assumed.",
        why=why,
        priority="urgent" if is_unlawful else "overdue",
    )

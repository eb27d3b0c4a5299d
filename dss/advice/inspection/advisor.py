"""Each type's present inspection routine beside the best one."""

from collections.abc import Iterator, Sequence
from functools import partial

from dss.advice import phrases
from dss.advice.context import ShipContext
from dss.advice.equipment import SURE_ENOUGH, SURE_FOR_LESS_CARE, EquipmentType
from dss.advice.inspection import routines
from dss.advice.inspection.routines import (
    MENDING_SHARE,
    OUT_BY,
    ROUTINES,
    WORTH_LESS_MAN_HOURS,
    InspectionAdvice,
    WarningSource,
)
from dss.advising import Action
from dss.answer import Answer, Chart, Figure, Rows
from dss.presentation import charts as draw
from dss.presentation.wording import about, counted, listed, sentence
from dss.workspace.prices import ShipPrices

_NEAR = 1.15
ASSUMED = "Its failure rate is assumed, so the curve shows the trade-off and is no advice."
METHOD = [
    "A fault shows a first sign, and breaks down some time later unless an inspection comes between. "
    "Faults are taken to arise at the rate that gives the present breakdowns under the present routine. "
    "A breakdown costs its repair and the ship's time that it loses. "
    f"A fault found in time costs an assumed {MENDING_SHARE:.0%} of a repair, and stops nothing.",
    "Some faults give no sign, and at first any share of them is taken as likely as another. "
    "That share and the time to breakdown are then weighed against the log: what inspections found, "
    "and whether breakdowns are rarer just after one. The watchkeepers' rounds go on as now.",
    "An inspection takes the man-hours and cost that are logged, or an assumed half hour. "
    "One that stops its unit or opens it up stays as it is, and looks of half an hour may go between.",
    f"Another routine is called best only if it pays with a chance of {SURE_ENOUGH:.0%} or more "
    f"({SURE_FOR_LESS_CARE:.0%} for a rarer one, "
    f"which must also save {WORTH_LESS_MAN_HOURS} man-hours' pay). "
    "It becomes an action only when the time to breakdown and the failure rate are more than assumed. "
    "Safety equipment is never inspected less.",
]


def how_often(days: float | None) -> str:
    """A routine as a ship would say it."""
    if days is None:
        return "no routine"
    usual = (name for each, name in ROUTINES.items() if each / _NEAR < days < each * _NEAR)
    return next(usual, "more than once a day" if days < 1 else f"every {about(days)} days")


def _days(days: float) -> str:
    return "1 day" if about(days) == "1" else f"{about(days)} days"


def how_much_it_matters(advice: InspectionAdvice) -> str:
    if advice.best_if_sooner == advice.best.days == advice.best_if_later:
        return (
            f"The same from {about(advice.warning_days / OUT_BY)} to {_days(advice.warning_days * OUT_BY)}."
        )
    return (
        f"At {_days(advice.warning_days / OUT_BY)}: {how_often(advice.best_if_sooner)}. "
        f"At {_days(advice.warning_days * OUT_BY)}: {how_often(advice.best_if_later)}."
    )


def _if_wrong(advice: InspectionAdvice) -> str:
    sooner = _days(advice.warning_days / OUT_BY)
    later = _days(advice.warning_days * OUT_BY)
    if advice.best_if_sooner == advice.best.days == advice.best_if_later:
        return f"The advice holds whether a fault takes {sooner} or {later} to break down."
    return (
        f"If a fault took only {sooner} to break down, "
        f"{how_often(advice.best_if_sooner)} would be best. "
        f"If it took {later}, {how_often(advice.best_if_later)}."
    )


def verdict(advice: InspectionAdvice) -> str:
    if not advice.is_change:
        return "Keep" if advice.routine else "Rounds will do"
    best = how_often(advice.best.days)
    if advice.routine and advice.routine.is_heavy:
        best = f"add a look {best}"
    return sentence(best) if advice.is_firm else f"Perhaps {best}"


def _look_first(advice: InspectionAdvice) -> str:
    return f"Look first at the {advice.part.lower()}, which fails most." if advice.part else ""


def proposal(advice: InspectionAdvice) -> str:
    return f"{_routine_proposed(advice)} {_look_first(advice)}".strip()


def _routine_proposed(advice: InspectionAdvice) -> str:
    best = how_often(advice.best.days)
    if advice.routine and advice.routine.is_heavy:
        kept = advice.routine.title or "the present inspection"
        return f"Look over {advice.type} {best} while it runs, and keep '{kept}' as it is."
    if advice.routine:
        return f"Inspect {advice.type} {best}, in place of {how_often(advice.routine.days)}."
    return f"Start inspecting {advice.type} {best}."


def why(advice: InspectionAdvice) -> str:
    return (
        f"A fault takes about {_days(advice.warning_days)} to break down ({advice.warning_from}), "
        f"and {phrases.effect_of_a_breakdown(advice.stops)}. Breakdowns would go "
        f"from {about(advice.present.breakdowns.value)} to {about(advice.best.breakdowns.value)} a year, "
        f"and inspection from {about(advice.present.man_hours)} to {about(advice.best.man_hours)} man-hours."
    )


def rows(every: Sequence[InspectionAdvice], prices: ShipPrices) -> Rows:
    return [
        {
            "Type": advice.type,
            "Now": sentence(how_often(advice.routine.days)) if advice.routine else "None on file",
            "Best": verdict(advice),
            **({"Fails most": advice.part or ""} if any(each.part for each in every) else {}),
            f"Saves a year, {prices.currency}": advice.best.saving if advice.is_change else None,
            "First sign to breakdown": f"{_days(advice.warning_days)}, {advice.warning_from}",
            "If that is wrong": how_much_it_matters(advice),
        }
        for advice in every
    ]


def option_rows(advice: InspectionAdvice, prices: ShipPrices) -> Rows:
    return [
        {
            "Inspect": sentence(how_often(option.days)) + (" (now)" if option is advice.present else ""),
            "Breakdowns a year": option.breakdowns,
            "Man-hours a year": about(option.man_hours),
            f"Against now, {prices.currency} a year": phrases.saving_or_loss(option.saving),
            "That it pays": ""
            if option is advice.present
            else sentence(phrases.in_ten(option.chance_it_pays)),
        }
        for option in advice.options
    ]


def _curve(advice: InspectionAdvice, prices: ShipPrices) -> Chart:
    """A year's cost against the time between inspections."""
    options = [option for option in advice.options if option.days]
    days = [option.days or 0.0 for option in options]
    traces = draw.band("A year's cost", days, [option.cost for option in options])
    if advice.present.days and advice.is_logged:
        traces.append(draw.points("Now", [advice.present.days], [advice.present.cost.value], draw.ORANGE))
    title = f"Inspections and breakdowns of {advice.type}" + (
        "" if advice.is_logged else ", on assumed figures"
    )
    axis = {"type": "log", "tickvals": days, "ticktext": [how_often(each) for each in days]}
    return draw.chart(title, "Inspected", f"{prices.currency} a year", traces, xaxis=axis, height=320)


def case(advice: InspectionAdvice, prices: ShipPrices) -> Answer:
    """One type's routines compared."""
    asks = [f"warning_hours.{advice.type}"]
    if not advice.is_logged:
        finding = f"Keep to her job list for {advice.type}: none of its failures is logged."
        return Answer(finding, [ASSUMED], charts=[_curve(advice, prices)], asks=asks)
    now = f"Keep inspecting {advice.type} {how_often(advice.present.days)}."
    finding = now if advice.routine else f"No routine inspection of {advice.type} would clearly pay."
    details = [f"{sentence(phrases.effect_of_a_breakdown(advice.stops))}."]
    if advice.is_change:
        finding = (
            proposal(advice)
            if advice.is_firm
            else f"A look at {advice.type} {how_often(advice.best.days)} may pay."
        )
        details = [f"It would save {phrases.money(advice.best.saving, prices, 'a year')}.", why(advice)]
    elif any(option.saving.value > 0 for option in advice.options):
        details.append("What another routine might save is too little, or too unsure, to change for.")
    if advice.routine:
        title = f" '{advice.routine.title}'" if advice.routine.title else ""
        details.append(f"The present routine{title} is from {advice.routine.source}.")
    if advice.defects_found is not None:
        found = counted(advice.defects_found, "defect")
        details.append(f"The fleet's {counted(advice.inspections_logged, 'inspection')} found {found}.")
    if advice.part and not (advice.is_change and advice.is_firm):
        details.append(_look_first(advice))
    details.append(_if_wrong(advice))
    return Answer(
        finding,
        details,
        charts=[_curve(advice, prices)],
        tables={"The routines compared": option_rows(advice, prices)},
        asks=asks,
    )


def _case_of(equipment: EquipmentType, ship: ShipContext) -> Answer:
    return case(ship.once(routines.of_type, equipment), ship.prices)


def headline(every: Sequence[InspectionAdvice], prices: ShipPrices) -> Figure:
    """The routine of the type with the largest firm saving, or else of the dearest in breakdowns."""
    if not every:
        return Figure("Inspection", "As now", "Nothing that is logged and priced speaks for another routine.")
    firm = [advice for advice in every if advice.is_change and advice.is_firm]
    advice = max(firm, key=lambda each: each.best.saving.value, default=every[0])
    label = f"Inspect {advice.type}"
    now = how_often(advice.present.days)
    if firm:
        detail = f"Now {now}. The change saves {phrases.money(advice.best.saving, prices, 'a year')}."
        return Figure(label, sentence(how_often(advice.best.days)), detail)
    detail = "As now. No other routine clearly pays."
    if advice.is_change:
        detail = (
            f"As now. {sentence(how_often(advice.best.days))} may pay, but that rests on assumed figures."
        )
    return Figure(label, sentence(now) if advice.routine else "On rounds", detail)


def answer(ship: ShipContext) -> Answer:
    """Each type's routine, with the dearest in breakdowns first."""
    found = ship.each_type(routines.if_logged)
    every = sorted(found.advice, key=lambda each: -each.present.breakdowns.value * each.breakdown_price.value)
    changes = [advice for advice in every if advice.is_change]
    firm = [advice.type for advice in changes if advice.is_firm]
    asked = [each.type for each in changes if each.warning_from == WarningSource.ASSUMED and each.is_logged]
    finding = "Keep her inspection routines for now."
    if firm:
        finding = f"Change how often {listed(firm, 4)} is inspected."
    elif not (every or found.withheld):
        finding = "Keep her inspection routines. Only her failure history could speak for others."
    elif found.withheld:
        finding = "Her inspection routines cannot all be judged without an exchange rate."
    details = (
        [f"Another routine may pay for {listed(asked, 4)}. That turns on one question, below."]
        if asked
        else []
    )
    changes_first = rows(sorted(every, key=lambda each: not each.is_change), ship.prices)
    return Answer(
        finding,
        [*details, phrases.prices_note(ship.prices)] if every else [],
        phrases.withheld(found.withheld),
        figures=[headline(every, ship.prices)],
        tables={"Inspections": rows(every, ship.prices)},
        printed=[{**row, "If that is wrong": ""} for row in changes_first],
        method=METHOD,
        cases={
            each.name: partial(_case_of, each, ship) for each in ship.types if each.name not in found.withheld
        },
        asks=found.rates_to_ask,
        data=every,
    )


def actions(ship: ShipContext) -> Iterator[Action]:
    """The changes of routine that rest on more than assumptions."""
    for each in ship.each_type(routines.if_firm).advice:
        if each.is_change:
            sure = f"That it pays: {phrases.in_ten(each.best.chance_it_pays)}."
            words = {"text": proposal(each), "sure": sure, "why": why(each)}
            yield phrases.saving(
                each.best.saving, ship.prices, ship.on, kind="inspection", unit=each.type, **words
            )

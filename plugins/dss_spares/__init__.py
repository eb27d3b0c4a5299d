"""The advisor on spares: how many to carry. It uses the public names alone, as any plugin would."""

from collections.abc import Iterator
from functools import partial

from dss import Action, Advisor, Answer, Estimate, ShipView, hookimpl
from dss_spares.stock import SpareAdvice, Stock, advise_spares

METHOD = [
    "An engine's spares go by the parts that the fleet's breakdowns name. For other machinery, a set is what "
    "one breakdown takes, such as a pump's seal and bearings. "
    "Every breakdown is taken to need one, and another is ordered at once. "
    "Parts for planned overhauls are not counted, and nor is the least stock that class requires.",
    "The demand is the forecast's for the next 12 months. Sets may still be on order when she sails. "
    "The number to keep is those on board and those on order together.",
    "A shortage stops the ship if the unit has no reserve, or if its reserves break down while it waits. "
    "That counts no help from ashore sooner than the lead time. Her headline risk does not use these stocks: "
    "it has an assumed share of failures that cannot be mended at sea.",
]
_MOSTLY_NAMED = 0.7


def _sets(count: int) -> str:
    return {0: "none", 1: "1 set"}.get(count, f"{count:,} sets")


def _spares(count: int, advice: SpareAdvice) -> str:
    """So many of a part, or so many sets, and for what."""
    if not advice.part:
        return f"{_sets(count)} of spares for {advice.type}"
    plural = "" if count == 1 else "es" if advice.part.endswith(("x", "s", "sh", "ch")) else "s"
    return f"{count:,} {advice.part.lower()}{plural} for {advice.type}"


def _alone(chance: float) -> str:
    """A chance without a range."""
    return f"{Estimate(chance, chance, chance):%}"


def _terms(ship: ShipView) -> str:
    assumed = "" if "lead_days" in ship.stated else " (assumed)"
    return (
        f"With {ship.particulars['lead_days']:g} days from order to delivery{assumed}, "
        f"and a spare on board for {100 * ship.particulars['service_level']:g}% of breakdowns."
    )


def _critical_spares(ship: ShipView) -> list[SpareAdvice]:
    """The advice for the types that she cannot do without, those likeliest to stop her first."""
    logged = [each for each in ship.types if each.is_logged]  # an assumed rate makes no stock
    critical = [each for each in logged if each.reserves is not None or each.is_for_safety]
    terms = (ship.particulars["lead_days"], ship.particulars["service_level"])
    found = [advise_spares(each, *terms, part) for each in critical for part in each.parts]
    found += [advise_spares(each, *terms) for each in critical if not each.is_engine]
    return sorted(found, key=lambda each: -each.stocks[0].stops_ship.value)


def _unnamed(ship: ShipView) -> list[str]:
    """A sentence for each engine many of whose breakdowns name no part. Nobody can order a set for one."""
    said = []
    for engine in (each for each in ship.types if each.is_logged and each.is_engine):
        named = sum(part.breakdowns.mean() for part in engine.parts) / engine.breakdowns.mean()
        if named < _MOSTLY_NAMED:
            share = "many of its breakdowns" if engine.parts else "any breakdown of it"
            said.append(f"{engine.name}: the log names no part for {share}, so keep to the maker's list too.")
    return said


def _row(advice: SpareAdvice) -> dict[str, object]:
    return {
        "Type": advice.type,
        "Spare": advice.part or "A set",
        "Used a year": advice.used_a_year,
        "Keep": advice.advised.sets,
        "Kept now": advice.carried.sets if advice.carried else None,
        "Chance of running short in a year": f"{advice.advised.runs_short:%}",
        "With one fewer": f"{advice.stocks[-3].runs_short:%}",
        "With one more": f"{advice.stocks[-1].runs_short:%}",
    }


def _stock_row(stock: Stock, fewer: Stock | None) -> dict[str, object]:
    return {
        "Kept": stock.sets,
        "Breakdowns that find one": f"{stock.met_at_once:%}" if stock.sets else "None",
        "Chance of running short in a year": f"{stock.runs_short:%}",
        "And of that stopping the ship": f"{stock.stops_ship:%}",
        "The last one lowers that by": _alone(fewer.stops_ship.value - stock.stops_ship.value)
        if fewer
        else "",
    }


def _case(advice: SpareAdvice) -> Answer:
    details = [f"On {advice.sails_with_orders_open:.0%} of departures at least one would still be on order."]
    carried = advice.carried
    if carried:
        details.insert(
            0, f"She keeps {carried.sets or 'none'}, and may run short in a year: {carried.runs_short:%}."
        )
    return Answer(
        f"Keep {_spares(advice.advised.sets, advice)}, on board or on order.",
        details,
        tables={"What each one more does": list(map(_stock_row, advice.stocks, [None, *advice.stocks]))},
        asks=[f"carried.{advice.subject}"],
    )


def answer(ship: ShipView) -> Answer:
    """The spares to keep for each critical type."""
    every = _critical_spares(ship)
    unnamed = _unnamed(ship)
    if not every and unnamed:
        return Answer(
            "No stock of spares is advised, as her log names no part that has failed.", unnamed, data=[]
        )
    if not every:
        return Answer(
            "No stock of spares is advised, as no machine that is known to be critical has a logged failure.",
            ["That needs their job history. The work list shows which jobs wait for spares."],
            data=[],
        )
    most_used = max(every, key=lambda advice: advice.used_a_year.value)
    others = ", and the others as listed" if every[1:] else ""
    sets = ["A set is the parts that one breakdown takes."] if any(not each.part for each in every) else []
    failing = dict.fromkeys(unit for advice in every for unit in advice.keeps_failing)
    return Answer(
        f"Keep {_spares(most_used.advised.sets, most_used)}{others}.",
        [_terms(ship), *sets, *unnamed],
        [
            f"{unit} keeps failing. These figures allow for that, and will fall once it is cured."
            for unit in failing
        ],
        tables={"Spares": list(map(_row, every))},
        method=METHOD,
        cases={advice.subject: partial(_case, advice) for advice in every},
        asks=["lead_days", "service_level"],
        data=every,
    )


def actions(ship: ShipView) -> Iterator[Action]:
    """An order for each type of which she carries too few."""
    for each in _critical_spares(ship) if "carried" in ship.stated else ():
        carried = each.carried
        if carried and carried.sets < each.advised.sets:
            change = f"from {carried.runs_short:%} to {_alone(each.advised.runs_short.value)}"
            yield Action(
                unit=each.subject,
                text=f"Order {_spares(each.advised.sets - carried.sets, each)}.",
                date=ship.on,
                worth=f"The chance of running short in a year falls {change}.",
                sure="From her own log and her sisters'.",
                basis="estimate",
                why=f"She keeps {carried.sets or 'none'}. {_terms(ship)}",
                priority="overdue",
                weight=carried.stops_ship.value,
            )


@hookimpl
def dss_advisors() -> list[Advisor]:
    description = "How many spares to carry."
    return [Advisor(name="spares", actions=actions, answer=answer, order=50, description=description)]

"""How many sets of spares to carry."""

from collections.abc import Sequence

from dss.analyses.advice.spares import SpareAdvice, Stock
from dss.presentation import chances
from dss.presentation.advice import phrases
from dss.presentation.answer import Answer, Rows
from dss.presentation.wording import counted, number
from dss.ship.particulars import Particulars

METHOD = [
    "A set is what one breakdown of the type takes, such as a pump's seal and bearings. "
    "Every breakdown is taken to need one, and another is ordered at once. "
    "Parts for planned overhauls are not counted, and nor is the least stock that class requires.",
    "The figures are for the long run, so they allow for sets that are still on order when she sails. "
    "The number to keep is those on board and those on order together.",
    "A shortage stops the ship if the unit has no reserve, or if its reserves break down while it waits. "
    "That counts no help from ashore sooner than the lead time. Her headline risk does not use these stocks: "
    "it has an assumed share of failures that cannot be mended at sea.",
]


def sets(count: int) -> str:
    return counted(count, "set") if count else "none"


def terms(ship: Particulars) -> str:
    assumed = "" if ship.is_stated("lead_days") else " (assumed)"
    return (
        f"With {number(ship.lead_days)} days from order to delivery{assumed}, "
        f"and a spare on board for {number(100 * ship.service_level)}% of breakdowns."
    )


def rows(every: Sequence[SpareAdvice]) -> Rows:
    return [
        {
            "Type": advice.type,
            "Sets used a year": phrases.with_range(advice.used_a_year)
            + ("" if advice.is_logged else ", assumed"),
            "Keep": advice.advised.sets,
            "Kept now": advice.carried.sets if advice.carried else None,
            "Chance of running short in a year": chances.with_reach(advice.advised.runs_short),
            "With one fewer": chances.with_reach(advice.stocks[-3].runs_short),
            "With one more": chances.with_reach(advice.stocks[-1].runs_short),
        }
        for advice in every
    ]


def _stock_row(stock: Stock, fewer: Stock | None) -> dict[str, object]:
    removed = fewer.stops_ship.value - stock.stops_ship.value if fewer else 0.0
    return {
        "Sets kept": stock.sets,
        "Breakdowns that find one": chances.with_reach(stock.met_at_once) if stock.sets else "None",
        "Chance of running short in a year": chances.with_reach(stock.runs_short),
        "And of that stopping the ship": chances.with_reach(stock.stops_ship),
        "The last set lowers that by": chances.share(removed) if fewer else "",
    }


def of_type(advice: SpareAdvice) -> Answer:
    table = [
        _stock_row(stock, fewer) for stock, fewer in zip(advice.stocks, [None, *advice.stocks], strict=False)
    ]
    details = [f"On {advice.sails_with_orders_open:.0%} of departures at least one would still be on order."]
    if advice.carried:
        short = chances.with_reach(advice.carried.runs_short)
        details.insert(0, f"She keeps {sets(advice.carried.sets)}, and may run short in a year: {short}.")
    return Answer(
        f"Keep {sets(advice.advised.sets)} of spares for {advice.type}, on board or on order.",
        details,
        tables={"What each one more does": table},
    )


def spares(every: Sequence[SpareAdvice], ship: Particulars) -> Answer:
    if not every:
        return Answer("None of her units is known to be critical, so no spares are advised.")
    total = sum(advice.advised.sets for advice in every)
    return Answer(
        f"Keep {sets(total)} of spares for her {counted(len(every), 'critical type')}.",
        [terms(ship), "A set is the parts that one breakdown takes."],
        [
            f"{unit} keeps failing. Until the cause is found, it needs more spares than these."
            for advice in every
            for unit in advice.keeps_failing
        ],
        tables={"Spares": rows(every)},
        method=METHOD,
    )

"""A ship's next twelve months: a timeline of her larger work, what to order by when, and the budget."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from functools import partial

from dss.advice.context import ShipContext
from dss.advice.packages import Package
from dss.advice.work import listing, words
from dss.advice.work.orders import order_day
from dss.advice.work.ranking import seems_stale
from dss.advice.year.budget import Budget, budget_of, is_larger, price_of
from dss.advising import Action
from dss.answer import Answer, Chart, Download, Rows
from dss.files import file_stem
from dss.presentation import charts as draw
from dss.presentation import exports
from dss.presentation.printing import cut
from dss.presentation.wording import about, counted, day, listed, number, rough, rounded, sentence
from dss.ship.due_dates import months_after
from dss.ship.lexicon import Lexicon

_MONTHS = 12
_MOST_DRAWN = 60
_PARTS_NAMED = 8
_ORDER_SOON = dt.timedelta(30)
_LEAST_DAYS_BETWEEN_ORDERS = 330
"""What is renewed more often, such as oil and filters, is taken to come from the ship's stock."""
_HUES = {"life-limited": draw.RED, "statutory": draw.ORANGE, "critical": draw.BLUE, "routine": draw.GREY}
METHOD = [
    "Work that goes by running hours has a range of dates, from how much its unit's use has varied. "
    "It should hold 9 times in 10, and is wide where she has sent few lists. Each piece of work stands once "
    "on the timeline, when it is next due. The budget counts every time that it comes round.",
    "The order date is the due date less her delivery time. If she runs harder than usual, it is the earlier "
    "one. The parts are those that the jobs name: the stores list is hers.",
    "Man-hours are the engine department's, logged or assumed, with the repairs that her log leads one to "
    "expect. Money is for parts and services, and only what is logged or stated. A month's range holds all "
    "that may fall due in it. The first month has all that is late.",
]


def larger_work(ship: ShipContext) -> list[Package]:
    """Her overhauls and life limits that are late, or due in twelve months."""
    return list(filter(is_larger, listing.packages_within(_MONTHS, ship)))


def _piece_renewed(title: str, part: str, lists: Lexicon) -> str:
    """What a title names besides its part and its work: the seals, in 'Stem seal replacement'."""
    rest = lists.plain(title)
    for name in ("renewal", "overhaul", "inspection", "dismantling", "condition", "whole", "aside", "every"):
        rest = lists[name].removed_from(rest)
    of_the_part = {word.rstrip("s") for word in lists.plain(part).split()}
    return " ".join(word for word in rest.split() if word.rstrip("s") not in of_the_part and word.isalpha())


def _parts_named(package: Package, ship: ShipContext) -> str:
    """What its jobs renew, and then what they only open, for which joints and rings may be needed."""
    renewed: dict[str, None] = {}
    opened: dict[str, None] = {}
    for job in sorted(package.jobs, key=lambda job: job.traits.importance != "life-limited"):
        name = ship.naming.parts.without_position(job.listed.part)
        limit = job.traits.concern if job.traits.importance == "life-limited" else None
        if limit:  # the part's cell may name the rod, where the job is for its bolts
            renewed[f"{limit.name} ({name})" if name else limit.name] = None
        elif name and "renewal" in job.traits.works:
            piece = _piece_renewed(job.listed.title, name, ship.naming.lists)
            renewed[f"{piece} ({name})" if piece else name] = None
        elif name and (job.traits.needs_parts or job.is_heavy):
            opened[name] = None
    lists = {"To renew": list(renewed), "Opened": [name for name in opened if name not in renewed]}
    said = [f"{label}: {listed(names, _PARTS_NAMED)}." for label, names in lists.items() if names]
    return cut(" ".join(said), 240)


def to_order(ship: ShipContext) -> list[Package]:
    """The larger work, and the renewals that matter, whose parts must be ordered within twelve months."""
    until = months_after(ship.on, _MONTHS)
    needing = [each for each in ship.packages if each.order_by and each.order_by <= until]
    needing.sort(key=lambda each: order_day(each, ship) or until)
    return [each for each in needing if is_larger(each) or _is_a_renewal_that_matters(each, ship)]


def _is_a_renewal_that_matters(package: Package, ship: ShipContext) -> bool:
    use = ship.equipment.uses[ship.units[package.unit].key].hours
    comes_from_stock = (package.main.listed.days_between(use) or 0) < _LEAST_DAYS_BETWEEN_ORDERS
    if package.importance == "routine" or comes_from_stock:
        return False
    return any("renewal" in job.traits.works or job.is_heavy for job in package.jobs)


def order_by_in_words(package: Package, ship: ShipContext) -> str:
    """When to order its parts, and when if she should run hard."""
    order_by = order_day(package, ship)
    assert order_by and package.order_by
    if seems_stale(package, ship):
        return "First ask the ship whether it applies"
    if order_by <= ship.on:
        return "Chase: the crew is waiting" if package.waiting_for_spares else "Now"
    earliest = package.order_by - (package.due - package.due_from)
    if order_by - earliest < _ORDER_SOON / 2:
        return day(order_by)
    return f"{day(order_by)}, or {'now' if earliest <= ship.on else day(earliest)} to be safe"


def order_rows(packages: Sequence[Package], ship: ShipContext) -> Rows:
    """What to order, the soonest first."""
    return [
        {
            "Order by": order_by_in_words(package, ship),
            "Unit": package.unit,
            "Work": sentence(package.title),
            "Due": words.due_in_words(package, ship.on),
            "Parts that the jobs name": _parts_named(package, ship),
            "Code": package.main.due.code,
        }
        for package in packages
    ]


def expiry_rows(ship: ShipContext) -> Rows:
    """What her remarks show as expiring in twelve months."""
    until = months_after(ship.on, _MONTHS)
    remarks = [each for unit in ship.units.values() for each in unit.remarks if not each.is_dismissed]
    dated = [(each.expires, each) for each in remarks if each.expires and ship.on <= each.expires <= until]
    return [
        {
            "Expires": f"{date:%b %Y}",
            "Unit": each.jobs[0].unit,
            "Part": each.jobs[0].part,
            "Remark": each.text,
        }
        for date, each in sorted(dated, key=lambda pair: pair[0])
    ]


def timeline(packages: Sequence[Package], on: dt.date) -> Chart:
    """A row for each piece of work: its due date, and the range around it. Late work stands on the day."""
    shown = sorted(
        sorted(packages, key=lambda each: -each.man_hours)[:_MOST_DRAWN], key=lambda each: each.due
    )
    seen: Counter[str] = Counter()
    labels = {}
    for package in shown:
        label = cut(f"{package.unit}: {package.title}", 70)
        labels[package] = label + " " * seen[label]  # two rows may not share a name
        seen[label] += 1
    traces = []
    for importance, hue in _HUES.items():
        own = [each for each in shown if each.importance == importance]
        ends = [end for each in own for end in (max(each.due_from, on), max(each.due_to, on), None)]
        rows = [labels[each] for each in own for _ in range(3)]
        ranges = draw.line("", [end and str(end) for end in ends], rows, hue, width=7)
        due = [str(max(each.due, on)) for each in own]
        hover = [words.due_in_words(each, on) for each in own]
        points = draw.points(sentence(importance), due, [labels[each] for each in own], hue, hover)
        traces += [ranges | {"opacity": 0.3, "showlegend": False, "hoverinfo": "skip"}, points] if own else []
    axes = {
        "xaxis": {
            "type": "date",
            "side": "top",
            "range": [str(on - dt.timedelta(7)), str(months_after(on, 13))],
        },
        "yaxis": {
            "type": "category",
            "categoryarray": list(map(draw.text, labels.values()))[::-1],
            "dtick": 1,
        },
    }
    margin = {"t": 80, "b": 40, "l": 10, "r": 10}
    return draw.chart(
        "When the larger work falls due", "", "", traces, height=150 + 21 * len(shown), margin=margin, **axes
    )


def budget_rows(budget: Budget) -> Rows:
    """A row for each month."""
    return [
        {
            "Month": f"{dt.date.fromisoformat(month.month + '-01'):%b %Y}",
            "Man-hours": about(month.man_hours),
            f"Planned work, {budget.currency}": number(rounded(month.planned_cost, 3))
            if month.planned_cost
            else "",
            f"Expected repairs, {budget.currency}": about(month.repair_cost) if month.repair_cost else "",
            f"In all, {budget.currency}": format(month.cost) if month.cost else "",
        }
        for month in budget.months
    ]


def budget_in_words(budget: Budget) -> str:
    """What the year comes to, and how much of it is priced."""
    man_hours = sum(month.man_hours for month in budget.months)
    source = "mostly assumed" if budget.hours_are_assumed else "mostly by her own records"
    said = f"The engine department has about {about(man_hours)} man-hours in twelve months, {source}."
    unpriced = counted(budget.unpriced, "larger piece of work has", "larger pieces of work have")
    if not budget.total:
        return f"{said} No cost is logged or stated, so there is no budget in money yet."
    total = budget.total
    reach = f" ({rough(total)})" if total.low < total.high else ""
    priced = f"{said} What is priced comes to {about(total.value)} {budget.currency}{reach}."
    if not total.value:
        at_most = (
            f" It would be {about(total.high)} {budget.currency} if she runs hard." if total.high else ""
        )
        priced = f"{said} Nothing that is priced is expected to fall due.{at_most}"
    return f"{priced} {unpriced} no price yet." if budget.unpriced else priced


def _case(package: Package, ship: ShipContext) -> Answer:
    """One package, with its price to state."""
    price = listed([f"{each.amount:,.0f} {each.currency}".strip() for each in price_of(package, ship)])
    return Answer(
        f"{package.unit}, {package.title}: {words.due_in_words(package, ship.on)}.",
        [f"Its parts and services are priced at {price}." if price else "It has no price yet."],
        asks=[f"price.{words.label_of(package)}"],
    )


def answer(ship: ShipContext) -> Answer | None:
    """Her year ahead, if she has any planned work."""
    if not ship.packages:
        return None
    larger = larger_work(ship)
    coming = [package for package in larger if not package.overdue]
    orders = to_order(ship)
    soon = sum((order_day(each, ship) or dt.date.max) <= ship.on + _ORDER_SOON for each in orders)
    budget = ship.once(budget_of)
    source = "" if ship.particulars.is_stated("lead_days") else " (assumed)"
    lead = f"{ship.particulars.lead_days:g} days' delivery{source}"
    tables = {
        "What to order": order_rows(orders, ship),
        "Expiry dates in her remarks": expiry_rows(ship),
        "Budget by month": budget_rows(budget),
    }
    sheets = {title: {title: rows} for title, rows in tables.items() if rows}
    falling_due = counted(len(coming), "overhaul or life limit falls", "overhauls and life limits fall")
    pieces = counted(soon, "piece", "pieces")
    return Answer(
        f"{falling_due} due in twelve months.",
        [
            f"With {lead}, parts for {pieces} of work must be ordered within a month.",
            budget_in_words(budget),
        ],
        budget.warnings,
        charts=[timeline(larger, ship.on)] if larger else [],
        tables=tables,
        method=METHOD,
        cases={words.label_of(package): partial(_case, package, ship) for package in larger},
        asks=["lead_days", "due_check"],
        downloads=[
            Download(
                "The year for Excel",
                f"{file_stem(f'{ship.vessel} year')}.xlsx",
                partial(exports.workbook, sheets),
            )
        ],
        printed=[],
    )


def actions(ship: ShipContext) -> list[Action]:
    """No action of its own: the work list raises what must be ordered."""
    return []

"""Overhaul intervals: keep, shorten or extend."""

from collections.abc import Iterator, Sequence
from functools import partial

from dss.advice import phrases
from dss.advice.context import ShipContext
from dss.advice.equipment import SURE_ENOUGH, SURE_FOR_LESS_CARE
from dss.advice.overhaul.intervals import (
    FEWEST_INTERVALS_RUN,
    MOST_UNSEEN,
    WORTH_A_LETTER_MAN_HOURS,
    Option,
    OverhaulAdvice,
    Reason,
    Verdict,
    if_logged,
    of_ship,
)
from dss.advising import Action
from dss.answer import Answer, Download, Rows
from dss.files import file_stem, slug
from dss.fitting.estimate.of_type import Wear
from dss.presentation.printing import signed_sheet
from dss.presentation.wording import about, counted, listed, number, sentence
from dss.ship.routines import Interval

METHOD = [
    "Each interval is priced for a year in the long run: its overhauls, and the breakdowns between them. "
    "A breakdown costs its repair and the ship's time that it loses, "
    "which comes from simulating her systems. "
    "Costs and man-hours are the means in the fleet's log, or else assumed. An overhaul of a unit "
    "with no reserve is taken to hold the ship for as long as it outlasts a usual stay in port.",
    "Half, three quarters and five quarters of a unit's interval are tried, and more steps of a part's. "
    "A change is advised only if it "
    f"pays with a chance of {SURE_ENOUGH:.0%} or more ("
    f"{SURE_FOR_LESS_CARE:.0%} for an extension), over all that the log leaves open. Only what the log "
    "shows to wear is overhauled sooner. Nothing is extended for safety equipment, or before the fleet has "
    f"run {FEWEST_INTERVALS_RUN} intervals. "
    "An extension also needs a logged or stated price for a breakdown, "
    f"and must save the price of {WORTH_A_LETTER_MAN_HOURS} man-hours a year. "
    "The maker's and class's terms still bind you.",
    "No log shows what happens beyond the interval in use. So it is assumed, as likely as not, "
    f"that wear sets in there, and adds up to {MOST_UNSEEN:g} breakdowns between two overhauls.",
]
_KEPT = {
    Reason.NO_HISTORY: "She has no failure history to judge it by, so these figures are assumed.",
    Reason.LITTLE_RUN: "Too little running is logged to extend it.",
    Reason.SAFETY: "Safety equipment and life limits are not extended to save money.",
    Reason.RENEWED_SOONER: "A repair policy renews it sooner, so that interval is the one to judge.",
    Reason.NO_WEAR: "The log shows no wear, so an earlier overhaul would buy nothing.",
    Reason.CAUSE_UNKNOWN: "One of them keeps failing. Find the cause before you extend.",
    Reason.NO_PRICE: "No breakdown of it is priced, so it is not extended. State what one would cost.",
    Reason.UNSURE: "A change would save little, or might not pay.",
    Reason.BEST: "No other interval costs less.",
}


def _in_words(hours: float, in_use: Interval) -> str:
    """An interval, by the calendar if the one in use goes by it."""
    if in_use.days:
        return f"{number(round(in_use.days * hours / in_use.hours / 30.44))} months"
    return f"{hours:,.0f} h"


def clustering(advice: OverhaulAdvice) -> str:
    """Says that failures cluster just after overhauls, if they do."""
    if not advice.fails_after_overhaul:
        return ""
    first = advice.by_age[0]
    share = first.hours_run / sum(band.hours_run for band in advice.by_age)
    return (
        f"{first.failures} of {sum(band.failures for band in advice.by_age)} failures came within "
        f"{first.to_hours:,.0f} h of an overhaul, in {share:.0%} of the running time. "
        "Look at the workmanship, the parts and the running-in."
    )


def _stops_paying(advice: OverhaulAdvice, currency: str) -> str:
    """The price of a breakdown at which the longer interval gains nothing."""
    if advice.break_even_price is None:
        return ""
    longer = _in_words(advice.options[-1].hours, advice.in_use)
    price = f"{about(advice.break_even_price)} {currency}"
    return f"Going to {longer} stops paying if a breakdown costs more than about {price} in all."


def why(advice: OverhaulAdvice, currency: str) -> str:
    is_about_extending = advice.verdict == Verdict.EXTEND or advice.reason == Reason.NO_PRICE
    return f"{_cause(advice)} {_stops_paying(advice, currency) if is_about_extending else ''}".strip()


def _unpriced_wear(advice: OverhaulAdvice) -> str:
    """What a shorter interval would do for a part that wears, and at what prices it would pay."""
    assert advice.sooner and advice.sooner_pays_from
    change = (
        f"from {about(advice.present.breakdowns.value)} to {about(advice.sooner.breakdowns.value)} a year"
    )
    sooner = _in_words(advice.sooner.hours, advice.in_use)
    return (
        f"It wears. At {sooner} its breakdowns would go {change}, which pays if one costs over "
        f"{about(advice.sooner_pays_from)} times a planned renewal. No renewal is priced."
    )


def _cause(advice: OverhaulAdvice) -> str:
    if advice.sooner:
        return _unpriced_wear(advice)
    if advice.reason:
        return clustering(advice) or _KEPT[advice.reason]
    log = f"{counted(advice.failures_logged, 'failure')} in {about(advice.hours_logged)} running hours"
    log += " of such parts together" if advice.part else ""
    before = about(advice.present.breakdowns.value)
    after = about(advice.advised.breakdowns.value)
    change = f"stay near {before}" if before == after else f"go from {before} to {after}"
    if advice.verdict == Verdict.SHORTEN:
        cause = f"It wears, and {phrases.effect_of_a_breakdown(advice.stops)}"
    elif advice.wear in (Wear.WEARS, Wear.PROBABLY_WEARS):
        cause = "It wears, but an overhaul costs more than the breakdowns that it prevents"
    else:
        cause = "The log shows no clear wear"
    evidence = f" ({log})" if advice.hours_logged else ""
    return f"{cause}{evidence}. Breakdowns would {change} a year. {clustering(advice)}".strip()


def verdict(advice: OverhaulAdvice) -> str:
    if advice.sooner:
        return "State its prices"
    if advice.verdict == Verdict.KEEP:
        return "Keep"
    return f"{sentence(advice.verdict)} to {_in_words(advice.advised.hours, advice.in_use)}"


def proposal(advice: OverhaulAdvice) -> str:
    now = _in_words(advice.in_use.hours, advice.in_use)
    then = _in_words(advice.advised.hours, advice.in_use)
    if advice.part:
        which = f"each {advice.part.lower()} of {advice.type}"
        if advice.sooner:
            return f"Price a renewal and a breakdown of {which}: they wear out before their {now}."
        if advice.verdict == Verdict.KEEP:
            return f"Go on renewing {which} at {now}."
        if advice.verdict == Verdict.SHORTEN:
            return f"Renew {which} at {then}, not {now}."
        return f"Ask the maker and class to let {which} run for {then}, not {now}."
    if advice.verdict == Verdict.KEEP:
        return f"Keep the overhaul interval of {advice.type} at {now}."
    if advice.verdict == Verdict.SHORTEN:
        return f"Shorten the overhaul interval of {advice.type} from {now} to {then}."
    return f"Ask the maker and class to extend the overhaul interval of {advice.type} from {now} to {then}."


def _that_it_pays(option: Option, advice: OverhaulAdvice) -> str:
    """The chance that an interval pays, in words. Nothing is certain of ages that no unit has reached."""
    most = SURE_FOR_LESS_CARE if option.hours > advice.in_use.hours else 1.0
    return phrases.in_ten(min(option.chance_it_pays, most))


def how_sure(advice: OverhaulAdvice) -> str:
    assumed = " Its costs are assumed." if advice.cost_is_assumed else ""
    return f"That it pays: {_that_it_pays(advice.advised, advice)}.{assumed}"


def rows(every: Sequence[OverhaulAdvice], currency: str) -> Rows:
    found = []
    for advice in every:
        is_change = advice.verdict != Verdict.KEEP
        found.append(
            {
                "Type": advice.subject,
                "In use": (f"{_in_words(advice.in_use.hours, advice.in_use)}, by {advice.in_use.source}"),
                "Advice": verdict(advice),
                f"Saves a year, {currency}": advice.advised.saving if is_change else None,
                "That it pays": sentence(_that_it_pays(advice.advised, advice)) if is_change else "",
                "Why": why(advice, currency),
            }
        )
    return found


def option_rows(advice: OverhaulAdvice, currency: str) -> Rows:
    return [
        {
            "Interval": _in_words(option.hours, advice.in_use)
            + (" (in use)" if option is advice.present else ""),
            "Breakdowns a year, in the long run": format(option.breakdowns),
            f"Cost a year, {currency}": format(option.cost),
            "Against now": phrases.saving_or_loss(option.saving),
            "That it pays": "" if option is advice.present else sentence(_that_it_pays(option, advice)),
        }
        for option in advice.options
    ]


def evidence_rows(advice: OverhaulAdvice) -> Rows:
    return [
        {
            "Running hours since overhaul": f"{band.from_hours:,.0f} to {band.to_hours:,.0f}"
            if band is not advice.by_age[-1]
            else f"Over {band.from_hours:,.0f}",
            "Hours run in the fleet": f"{band.hours_run:,.0f}",
            "Failures": band.failures,
            "In 10,000 h": about(1e4 * band.failures / band.hours_run)
            if band.hours_run > 1000
            else "Too little run",
        }
        for band in advice.by_age
        if band.hours_run
    ]


def case(advice: OverhaulAdvice, ship: ShipContext) -> Answer:
    """The case for one type's interval, with its evidence."""
    prices = ship.prices
    details = [why(advice, prices.currency)]
    if advice.reason in (Reason.UNSURE, Reason.BEST) and advice.break_even_price:
        details.append(_stops_paying(advice, prices.currency))
    if advice.verdict != Verdict.KEEP:
        details.append(
            f"It saves {phrases.money(advice.advised.saving, prices, 'a year')}. {how_sure(advice)}"
        )
    job = "Renewing one" if advice.part else "An overhaul"
    details.append(
        f"{job} costs {phrases.money(advice.overhaul_price, prices)} and a breakdown "
        f"{phrases.money(advice.breakdown_price, prices)}, as {phrases.effect_of_a_breakdown(advice.stops)}. "
        f"{phrases.prices_note(prices)}"
    )
    warnings = []
    if advice.verdict == Verdict.EXTEND:
        trial = "one unit" if len(advice.units) > 1 else "it for one interval"
        warnings.append(
            "Little or no running is logged at the longer interval, so its figures partly rest "
            f"on assumption. Extend {trial} first, and record its condition when it is opened."
        )
    tables = {
        "What the fleet's log shows, where the last overhaul is known": evidence_rows(advice),
        f"The intervals compared, for {listed(advice.units)}": option_rows(advice, prices.currency),
    }
    name = f"{file_stem(f'{ship.vessel} {advice.subject} interval')}.html"
    download = Download("The case, on one page", name, partial(one_page, advice, ship))
    asks = [f"overhaul_cost.{advice.subject}", f"breakdown_cost.{advice.subject}"]
    return Answer(
        proposal(advice), details, warnings, tables=tables, method=METHOD, asks=asks, downloads=[download]
    )


def one_page(advice: OverhaulAdvice, ship: ShipContext) -> bytes:
    """The case for one type's interval, to print and sign."""
    units = listed([f"{unit} {ship.code_of(unit)}".strip() for unit in advice.units])
    subject = f"{units}. The interval in use is from {advice.in_use.source}."
    title = f"overhaul interval of {advice.subject}"
    return signed_sheet(
        ship.vessel, title, ship.on, subject, case(advice, ship), ["Chief engineer", "Superintendent"]
    )


def answer(ship: ShipContext) -> Answer:
    """Each type's interval in use, beside the advised one."""
    found = of_ship(ship)
    every = found.advice
    changes = [advice for advice in every if advice.verdict != Verdict.KEEP]
    unpriced = [advice for advice in every if advice.sooner]
    finding = "Keep her overhaul intervals as they are."
    if len(changes) == 1 and changes[0].part:
        finding = proposal(changes[0])
    elif changes:
        named = [f"{each.type} ({each.part.lower()})" if each.part else each.type for each in changes]
        finding = f"Change the overhaul interval of {listed(named, 4)}."
    elif unpriced:
        finding = proposal(unpriced[0])
    elif found.withheld:
        finding = "Her overhaul intervals cannot all be judged without an exchange rate."
    elif not every and not any(each.is_logged for each in ship.types):
        finding = "Keep to the makers' overhaul intervals. Only her failure history could speak for others."
    elif not every:
        finding = "Her files show no overhaul interval. Import her job list, or a history with overhauls."
    table = rows(every, ship.prices.currency)
    clusters = [f"{advice.subject}: {clustering(advice)}" for advice in every if advice.fails_after_overhaul]
    late = sum(package.is_overhaul and package.is_late for package in ship.packages)
    return Answer(
        finding,
        [f"{counted(late, 'overhaul is', 'overhauls are')} late already: see the work list."] if late else [],
        warnings=phrases.withheld(found.withheld) + clusters,
        tables={"Overhaul intervals": table},
        printed=[{**row, "Why": ""} for row in table],
        method=METHOD,
        cases={advice.subject: partial(case, advice, ship) for advice in every},
        asks=found.rates_to_ask,
        data=every,
    )


def actions(ship: ShipContext) -> Iterator[Action]:
    """The intervals to change, and the overhauls after which failures cluster."""
    for each in ship.each_type(if_logged, with_parts=True).advice:
        if each.verdict != Verdict.KEEP:
            words = {"text": proposal(each), "sure": how_sure(each), "why": why(each, ship.prices.currency)}
            yield phrases.saving(
                each.advised.saving, ship.prices, ship.on, kind="interval", unit=each.subject, **words
            )
        elif each.sooner:
            yield Action(
                kind="interval",
                unit=each.subject,
                text=proposal(each),
                date=ship.on + phrases.NEXT_MONTH,
                worth=_unpriced_wear(each),
                sure=f"By {counted(each.failures_logged, 'logged failure')}.",
                basis="estimate",
                priority="saving",
            )
        elif each.fails_after_overhaul:
            what = f"the {each.part.lower()} of {each.type}" if each.part else each.type
            yield Action(
                kind="interval",
                unit=each.subject,
                text=f"Review how {what} is overhauled.",
                date=ship.on + phrases.NEXT_MONTH,
                worth=f"Each breakdown costs {phrases.money(each.breakdown_price, ship.prices)}.",
                sure="More than chance would give.",
                why=clustering(each),
                basis="estimate",
                id=slug(f"workmanship {each.subject}"),
                priority="saving",
            )

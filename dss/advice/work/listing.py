"""The packages of the coming months as a plain list, and the correction of a package's importance."""

import datetime as dt
from collections.abc import Sequence

from dss.advice.context import ShipContext
from dss.advice.packages import Package
from dss.advice.work import words
from dss.analyses.due_check import LEAST_INTERVAL_HOURS, MOST_LISTS, DueCheck
from dss.answer import Answer, Rows
from dss.descriptions import IMPORTANCES
from dss.errors import InputError, suggest
from dss.presentation.wording import counted, sentence
from dss.ship.due_dates import months_after
from dss.workspace.settings import Settings

_MOST_MONTHS = 600


def packages_within(months: int, ship: ShipContext) -> list[Package]:
    """Her packages that are overdue, or due within so many months."""
    if not 0 <= months <= _MOST_MONTHS:
        raise InputError(f"months is {months}. Give from 0 to {_MOST_MONTHS}.")
    until = months_after(ship.on, months)
    return [package for package in ship.packages if package.overdue or package.due <= until]


def package_named(name: str, ship: ShipContext) -> Package:
    """A package by its label, or by the code of any of its jobs."""
    for package in ship.packages:
        if name == words.label_of(package) or name.casefold() in map(str.casefold, package.codes):
            return package
    for unit, packer in ship.packers.items():  # a routine is in no package until it is late
        for job in ship.jobs_of(unit):
            if job.due.due and job.due.code.casefold() == name.casefold():
                return packer.package([job])
    codes = [code for package in ship.packages for code in package.codes]
    raise InputError(
        f"{ship.vessel or 'the vessel'} has no job '{name}' with a due date. {suggest(name, codes)}"
    )


def correct_importance(settings: Settings, ship: ShipContext, name: str, importance: str) -> None:
    """Gives a package an importance, through the named or main job and any job that stood higher."""
    if importance not in IMPORTANCES:
        raise InputError(f"there is no importance '{importance}'. {suggest(importance, IMPORTANCES)}")
    package = package_named(name, ship)
    packer = ship.packers[package.unit]
    named = [job for job in package.jobs if job.due.code.casefold() == name.casefold()] or [package.main]
    rank = IMPORTANCES.index(importance)
    higher = [job for job in package.jobs if IMPORTANCES.index(packer.importance_of(job)) < rank]
    settings.importance(set(map(packer.likeness, (*named, *higher))), importance)


def state_price(settings: Settings, ship: ShipContext, name: str, price: float | None) -> None:
    """Prices a package's parts and services, in her currency and for all sisters. None takes it back."""
    if price is not None and not 0 < price < 1e12:
        raise InputError(f"the price of '{name}' must be above 0.")
    package = package_named(name, ship)
    likenesses = list(map(ship.packers[package.unit].likeness, package.jobs))
    # It is shared among the main job's like rows, so that it still adds up when the package is split.
    each_row = price and price / likenesses.count(likenesses[0])
    prices = dict.fromkeys(likenesses) | {likenesses[0]: each_row}
    settings.prices(prices, ship.prices.currency)


def package_rows(packages: Sequence[Package], on: dt.date) -> Rows:
    """A row for each package."""
    return [
        {
            "Vessel": package.vessel,
            "Unit": package.unit,
            "Work": package.title,
            "Importance": sentence(package.importance),
            "Due": package.due,
            "Or from": package.due_from if package.due_from < package.due_to else None,
            "To": package.due_to if package.due_from < package.due_to else None,
            "Now": sentence(words.state_of(package.main, on)),
            "Jobs": len(package.jobs),
            "Code": package.main.due.code,
            "Waiting for spares": package.waiting_for_spares,
        }
        for package in packages
    ]


def late_packages(packages: Sequence[Package]) -> list[Package]:
    """Those that are late, the most important and largest first."""
    late = [package for package in packages if package.overdue]
    return sorted(late, key=lambda package: (IMPORTANCES.index(package.importance), -package.man_hours))


def late_finding(late: Sequence[Package]) -> str:
    """How much work is late, in a sentence."""
    jobs = counted(sum(len(package.jobs) for package in late), "job")
    return f"{counted(len(late), 'piece of work is', 'pieces of work are')} late, with {jobs}."


def answer(packages: Sequence[Package], months: int, on: dt.date) -> Answer:
    """The late packages and the overhauls to come. The rest are only counted."""
    late = late_packages(packages)
    coming = [package for package in packages if not package.overdue]
    larger = [package for package in coming if package.is_overhaul or package.importance == "life-limited"]
    return Answer(
        late_finding(late),
        [f"{len(coming):,} more fall due in {counted(months, 'month')}, without routines."],
        tables={
            "Late": package_rows(late, on),
            "Overhauls and life limits to come": package_rows(larger, on),
        },
    )


def check_rows(check: DueCheck) -> Rows:
    """Each due date that could be checked, those that missed first."""
    return [
        {"List of": each.listed_on, "Unit": each.unit, "Due at, h": each.due_hours, "Foreseen": each.due}
        | {
            "From": each.due_from,
            "To": each.due_to,
            "Reached": each.reached,
            "Held": "yes" if each.held else "no",
        }
        for each in sorted(check.checked, key=lambda each: each.held)
    ]


def check_answer(check: DueCheck) -> Answer:
    """How the ranges of her due dates did."""
    if check.median_width_days is None:
        return Answer(
            "Her due dates cannot be checked yet. That needs lists some weeks apart, with counters."
        )
    held = sum(each.held for each in check.checked)
    dates = counted(len(check.checked), "due date")
    width = f"{check.median_width_days:.0f} days wide"
    return Answer(
        f"On her own earlier lists, the range held for {held:,} of {dates}.",
        [f"The usual range was {width}, for work {check.median_days_ahead:.0f} days ahead."],
        tables={"Each due date": check_rows(check)},
        method=[
            f"Up to {MOST_LISTS} of her lists are tried, each from only what was known on its day, "
            f"for jobs of {LEAST_INTERVAL_HOURS:,} h and over. A date counts once her counter has got there, "
            "or its range has ended."
        ],
    )

"""Commands for the superintendent's week: what changed, decisions, the budget and a port stay."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.answer import Answer
from dss.cli.app import Reply, command, running
from dss.cli.logs import write_table
from dss.cli.options import On, Out, VesselName, date_option, option
from dss.cli.ships import Vessel, day_of, vessel_of, with_old_lists_named
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.workspace.services import Services


def _as_the_pages_show_it(services: "Services", on: dt.datetime | None) -> "Services":
    """The workspace on a day, or else with each ship whose lists are old as of her newest."""
    return services.as_of(on.date()) if on else services.as_of(services.today, services.last_days())


@command("week")
def week(services: "Services", on: On = None) -> Reply:
    """What changed since each ship's previous list, and the sisters side by side."""
    from dss.reports.week import week_of
    from dss.reports.week_answer import week_answer

    found = week_of(_as_the_pages_show_it(services, on))
    return found, week_answer(found)


@command("decide")
def decide(
    services: "Services",
    vessel: VesselName,
    action: Annotated[str, typer.Argument(metavar="ID", help="The action's id, from `dss ship`.")],
    decision: Annotated[str, typer.Argument(help="done, defer or reject.")],
    until: Annotated[dt.datetime | None, date_option("Defer it to this day.")] = None,
    until_hours: Annotated[float | None, option("Defer it to this reading of its unit's counter.")] = None,
    note: Annotated[str, option("Why.")] = "",
    by: Annotated[str, option("Who decides.")] = "",
    consent: Annotated[str, option("The reference of the maker's, class's or flag's consent.")] = "",
    on: On = None,
) -> Reply:
    """Mark an action done, defer it or reject it. The log is only added to."""
    from dss.reports import deciding
    from dss.reports.decision_log import cautions, decision_in_words

    wish = deciding.Wish(decision.casefold(), until.date() if until else None, until_hours, note, by, consent)
    entry = deciding.decide(services, vessel, action, wish, running(), on.date() if on else None)
    result = {"number": entry.number, "vessel": entry.vessel, "id": entry.action, "decision": entry.decision}
    return result, Answer(f"{decision_in_words(entry)}: {entry.evidence.text}", warnings=cautions(entry))


@command("decisions")
def decisions(services: "Services", vessel: Vessel = None, on: On = None, out: Out = None) -> Reply:
    """The log of decisions, and what has come of each. A workbook from --out has their evidence too."""
    from dss.files import write_atomically
    from dss.reports.decision_log import audit_file, decision_log, log_answer

    log = decision_log(_as_the_pages_show_it(services, on), running(), vessel_of(services, vessel))
    if out:
        write_atomically(out, audit_file(log, out.suffix))
    return {"decisions": log}, log_answer(log)


@command("budget")
def budget(services: "Services", vessel: Vessel = None, on: On = None, out: Out = None) -> Reply:
    """Man-hours by month for a year, and the cost of what is logged or priced."""
    from dss.advice.context import context_for
    from dss.advice.year import advisor
    from dss.advice.year.budget import budget_of
    from dss.presentation.attention import name_of

    day = day_of(services, on)
    name = vessel_of(services, vessel)
    recorded = services.snapshot().on(day).logs.equipment.fleet.vessels
    found = [budget_of(context_for(services, each, day)) for each in recorded if name in (None, each)]
    tables = {name_of(each.vessel): advisor.budget_rows(each) for each in found}
    write_table(out, "Budget", [{"Vessel": ship, **row} for ship, rows in tables.items() for row in rows])
    said = [f"{name_of(each.vessel)}: {advisor.budget_in_words(each)}" for each in found]
    finding, *details = said or ["There is nothing to budget for yet. Import a ship's files."]
    warnings = [warning for each in found for warning in each.warnings]
    answer = Answer(finding, details, warnings, tables=tables, method=advisor.METHOD[-1:])
    months = [month for each in found for month in each.months]
    years = [{"vessel": each.vessel, "cost": each.total, "unpriced": each.unpriced} for each in found]
    return {"months": months, "years": years}, with_old_lists_named(answer, services, name, on)


@command("stay")
def stay(
    services: "Services",
    vessel: VesselName,
    date: Annotated[dt.datetime, typer.Argument(formats=["%Y-%m-%d"], help="Its first day, as 2027-03-31.")],
    days: Annotated[float | None, option("Its length in days.")] = None,
    hours: Annotated[float | None, option("Its length in hours.")] = None,
    workshop: Annotated[bool, option("Whether the port has one.", "--workshop/--no-workshop")] = True,
    docking: Annotated[bool, option("It is a docking.", "--docking")] = False,
    on: On = None,
    out: Annotated[Path | None, option("Also write the plan to this .xlsx file.")] = None,
) -> Reply:
    """The work for a port stay or a docking, from its date and its length alone."""
    from dss.advice.context import context_for
    from dss.advice.work.stay import plan_stay, stay_answer, stay_workbook
    from dss.files import write_atomically

    if (days is None) == (hours is None):
        raise InputError("give the stay's length, with either --days or --hours.")
    if out and out.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: the plan is a workbook. End its name in .xlsx.")
    shown = _as_the_pages_show_it(services, on)
    ship = context_for(services, vessel, shown.day_of(vessel_of(services, vessel)))
    found = plan_stay(ship, date.date(), hours or 24 * (days or 0), workshop, docking)
    if out:
        write_atomically(out, stay_workbook(found, ship.on))
    return found, stay_answer(found, ship.on)

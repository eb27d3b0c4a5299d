"""Commands that answer from a fleet's files alone."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from dss.answer import Answer
from dss.cli.app import Reply, command, pairs, running
from dss.cli.logs import write_table
from dss.cli.options import On, Out, VesselName, date_option, option
from dss.errors import InputError, suggest

if TYPE_CHECKING:
    from dss.workspace.services import Services

Vessel = Annotated[str | None, option("Only this vessel.")]


def day_of(services: "Services", on: dt.datetime | None) -> dt.date:
    return on.date() if on else services.today


def vessel_of(services: "Services", vessel: str | None) -> str | None:
    return None if vessel is None else services.snapshot().logs.equipment.fleet.vessel_named(vessel)


def _one_vessel(services: "Services", vessel: str | None) -> str:
    vessels = services.snapshot().logs.equipment.fleet.vessels
    if vessel is None and len(vessels) != 1:
        raise InputError(f"say which vessel you mean (--vessel). {suggest('', vessels)}")
    return vessel_of(services, vessel) or vessels[0]


@command("units")
def units(
    services: "Services",
    vessel: Vessel = None,
    on: On = None,
    merge: Annotated[list[str] | None, option("Make two units one.", metavar="UNIT=INTO")] = None,
    different: Annotated[
        list[str] | None, option("Say that two units are not one.", metavar="UNIT=OTHER")
    ] = None,
    separate: Annotated[list[str] | None, option("Undo a merge of this spelling.", metavar="UNIT")] = None,
    classes: Annotated[
        list[str] | None,
        option("A unit is a machine, safety, structure or outfit.", "--class", metavar="UNIT=CLASS"),
    ] = None,
    out: Out = None,
) -> Reply:
    """The equipment register: each unit's class, type, counter, age and daily use."""
    from dss.presentation import equipment

    for unit, into in pairs(merge, "--merge").items():
        services.register.merge(_one_vessel(services, vessel), unit, into)
    for unit, other in pairs(different, "--different").items():
        services.register.keep_apart(_one_vessel(services, vessel), unit, other)
    for unit in separate or []:
        services.register.separate(_one_vessel(services, vessel), unit)
    for unit, kind in pairs(classes, "--class").items():
        services.register.set_class(_one_vessel(services, vessel), unit, kind.casefold())
    name = vessel_of(services, vessel)
    aboard = services.equipment(day_of(services, on))
    found = aboard.register(name)
    doubts = [doubt for doubt in aboard.fleet.register.doubts() if name in (None, doubt.vessel)]
    write_table(out, "Units", equipment.unit_rows(found))
    return {"units": found, "doubts": doubts}, equipment.register(found, doubts)


def with_old_lists_named(
    answer: Answer, services: "Services", vessel: str | None, on: dt.datetime | None
) -> Answer:
    """A command answers for today, which says little of a ship whose lists ended long ago."""
    from dss.presentation.wording import day

    ended = {} if on else services.last_days()
    warnings = [
        f"{name or 'The vessel'}'s files end on {day(last)}. To see her as she stood then, add --on {last}."
        for name, last in ended.items()
        if vessel in (None, name)
    ]
    return replace(answer, warnings=[*warnings, *answer.warnings])


@command("jobs")
def jobs(
    services: "Services",
    vessel: Vessel = None,
    on: On = None,
    done: Annotated[bool, option("List the jobs that were done instead.", "--done")] = False,
    since: Annotated[dt.datetime | None, date_option("With --done: only after this date.")] = None,
    out: Out = None,
) -> Reply:
    """The planned jobs: which are overdue, and when the others fall due."""
    from dss.analyses.jobs_due import jobs_due
    from dss.presentation import editions, equipment

    day = day_of(services, on)
    name = vessel_of(services, vessel)
    if since and not done:
        raise InputError("--since picks among the jobs that were done. Add --done.")
    if done:
        after = since.date() if since else None
        signed_off = services.jobs_done(after or dt.date.min, day, name)
        write_table(out, "Jobs done", editions.done_rows(signed_off))
        return {"done": signed_off}, editions.done_answer(signed_off, after, day)
    found = jobs_due(services.equipment(day), day, name)
    write_table(out, "Jobs", equipment.job_rows(found, day))
    return {"jobs": found}, with_old_lists_named(equipment.job_list(found, day), services, name, on)


def _amount(code: str, typed: str) -> float | None:
    try:
        return float(typed) if typed else None
    except ValueError:
        raise InputError(
            f"--price {code}: '{typed}' is no amount. Write a plain number, such as 18500."
        ) from None


@command("work")
def work(
    services: "Services",
    vessel: Vessel = None,
    on: On = None,
    months: Annotated[int, option("Look so many months ahead.")] = 12,
    importance: Annotated[
        list[str] | None,
        option("Correct the importance of a job's package, for all sisters.", metavar="CODE=IMPORTANCE"),
    ] = None,
    price: Annotated[
        list[str] | None,
        option("Price the parts and services of a job's package, for all sisters.", metavar="CODE=AMOUNT"),
    ] = None,
    check: Annotated[bool, option("Try the due dates' ranges on her own earlier lists.", "--check")] = False,
    out: Out = None,
) -> Reply:
    """Work packages: the jobs that are done together, late or falling due."""
    from dss.advice.context import context_for
    from dss.advice.work import listing

    day = day_of(services, on)
    name = vessel_of(services, vessel)
    for code, level in pairs(importance, "--importance").items():
        ship = context_for(services, _one_vessel(services, vessel), day)
        listing.correct_importance(services.settings, ship, code, level.casefold())
    for code, amount in pairs(price, "--price").items():
        ship = context_for(services, _one_vessel(services, vessel), day)
        listing.state_price(services.settings, ship, code, _amount(code, amount))
    if check:
        checked = services.as_of(day).due_check(running(), _one_vessel(services, vessel))
        write_table(out, "Check", listing.check_rows(checked))
        return checked, listing.check_answer(checked)
    recorded = services.snapshot().on(day).logs.equipment.fleet.vessels
    ships = [context_for(services, each, day) for each in recorded if name in (None, each)]
    found = [package for ship in ships for package in listing.packages_within(months, ship)]
    write_table(out, "Work", listing.package_rows(found, day))
    return {"packages": found}, with_old_lists_named(listing.answer(found, months, day), services, name, on)


@command("remarks")
def remarks(
    services: "Services",
    vessel: Vessel = None,
    on: On = None,
    confirm: Annotated[
        list[str] | None, option("The remark beside this job is an open defect.", metavar="CODE")
    ] = None,
    dismiss: Annotated[
        list[str] | None, option("The remark beside this job needs nothing done.", metavar="CODE")
    ] = None,
    out: Out = None,
) -> Reply:
    """The crew's remarks beside jobs: open defects, and waits for spares."""
    from dss.presentation import remarks as shown
    from dss.ship.defects import DefectState

    day = day_of(services, on)
    for codes, state in ((confirm, DefectState.IN_USE), (dismiss, DefectState.CLOSED)):
        for code in codes or []:
            units = services.equipment(day).units(_one_vessel(services, vessel))
            services.register.set_defect_state(shown.remark_beside(code, units).defect, state)
    found = shown.remarks_of(services.equipment(day).units(vessel_of(services, vessel)))
    write_table(out, "Remarks", shown.remark_rows(found))
    return {"remarks": list(map(shown.as_json, found))}, shown.answer(found)


@command("queries")
def queries(services: "Services", vessel: Vessel = None, on: On = None, out: Out = None) -> Reply:
    """What cannot be right in a ship's lists and counters, for her chief engineer to mend."""
    from dss.presentation import queries as shown

    name = vessel_of(services, vessel)
    of_fleet = services.snapshot().logs.queries_on(day_of(services, on))
    found = [query for query in of_fleet if name in (None, query.vessel)]
    write_table(out, "Queries", shown.sheet_rows(found))
    return {"queries": found}, shown.queries_answer(found)


@command("overview")
def overview(services: "Services", vessel: Vessel = None, on: On = None) -> Reply:
    """What needs attention: worst units, repeat failures, overdue jobs and open defects."""
    from dss.presentation.overview import overview_answer

    name = vessel_of(services, vessel)
    found = services.overview(name, day_of(services, on))
    return found, with_old_lists_named(overview_answer(found), services, name, on)


@command("forecast")
def forecast(
    services: "Services",
    vessel: Vessel = None,
    on: On = None,
    hours: Annotated[float, option("The running hours that each unit's chance is for.")] = 500.0,
    check: Annotated[bool, option("Try the forecast on the log's own past.", "--check")] = False,
    out: Out = None,
) -> Reply:
    """Each unit's chance of failing, and each ship's failures and repair cost in the next 12 months."""
    from dss.presentation import forecast as shown

    name = vessel_of(services, vessel)
    services = services.as_of(day_of(services, on))
    checked = services.forecast_check(running(), name)
    if check:
        answer = shown.check(checked)
        write_table(out, "Check", answer.tables.get("Each forecast", []))
        return checked, answer
    found = services.forecast(running(), name, hours)
    write_table(out, "Forecast", shown.unit_rows(shown.likeliest(found), hours))
    return found, shown.forecast(found, checked)


@command("parts")
def parts(services: "Services", vessel: Vessel = None, on: On = None, out: Out = None) -> Reply:
    """Each part's hours since it was renewed, its interval, its failures and its chance of failing."""
    from dss.presentation import parts as shown

    name = vessel_of(services, vessel)
    found = services.as_of(day_of(services, on)).parts(running(), name)
    write_table(out, "Parts", shown.part_rows(found))
    return {"parts": found}, shown.parts_answer(found)


@command("titles")
def titles(
    services: "Services",
    events: Annotated[
        list[str] | None,
        option(
            "What jobs with this title were: an event, breakdown or minor.", "--event", metavar="TITLE=EVENT"
        ),
    ] = None,
) -> Reply:
    """The stored jobs by title, and what each is taken to be."""
    from dss.presentation.imports import title_rows
    from dss.presentation.wording import counted
    from dss.workspace.logging_doubts import did_they_stop

    if events:
        services.logbook.say_what_titles_mean(services.logbook.groups_titled(pairs(events, "--event")))
    groups = services.logbook.titles()
    doubtful = sum(group.doubtful for group in groups)
    finding = f"{counted(len(groups), 'group')} of titles, {doubtful:,} of them doubtful."
    unsure = services.logbook.doubtful_titles()
    asked = [f"{did_they_stop(unsure)} Answer with --event TITLE=breakdown or TITLE=minor."] if unsure else []
    return {"titles": groups, "severity_doubts": unsure}, Answer(
        finding, asked, tables={"Titles": title_rows(groups)}
    )


@command("ship")
def ship(
    services: "Services",
    vessel: VesselName,
    on: On = None,
    days: Annotated[float | None, option("For so many days. Default: her coming voyage, or 30.")] = None,
    out: Annotated[list[str] | None, option("Take a unit as out of service.", metavar="UNIT")] = None,
    accept: Annotated[bool, option("Save the proposed systems.", "--accept")] = False,
    calendar: Annotated[Path | None, option("Also write her work list to this .ics calendar file.")] = None,
) -> Reply:
    """What to do on a ship, and her chance of losing propulsion, power and steering."""
    from dss.advice.ship_advice import advise
    from dss.advice.work import advisor as work
    from dss.files import write_atomically
    from dss.reports import ship as whole

    day = day_of(services, on)
    tried = services.ships(day).evaluate(vessel, running(), days, out or ())
    accepted = services.ship_review().accept(tried.vessel) if accept else []
    if accepted:
        tried = services.ships(day).evaluate(vessel, running(), days, out or ())
    advice = advise(services, vessel, running(), day)
    if calendar:
        write_atomically(calendar, work.calendar(advice.context))
    answer = whole.whole_ship(advice, tried, len(accepted))
    return whole.as_json(advice, tried), with_old_lists_named(answer, services, tried.vessel, on)

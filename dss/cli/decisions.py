"""Commands that give advice."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.cli.analyses import Scheduler, placed
from dss.cli.app import (
    Changes,
    Histories,
    Model,
    Reply,
    Seed,
    Workers,
    command,
    opened,
    option,
    running,
    with_changes,
)
from dss.cli.logs import Out, write_table
from dss.errors import InputError
from dss.presentation.answer import Rows

if TYPE_CHECKING:
    from dss.model import schema
    from dss.workspace.services import Services

Today = Annotated[dt.datetime | None, option("Plan as of this date. Default: today.", formats=["%Y-%m-%d"])]
Calendar = Annotated[Path | None, option("Also write the work list to this .ics calendar file.")]


def _write_work(model: "schema.Model", work: Rows, out: Path | None, calendar: Path | None) -> None:
    from dss.files import write_atomically
    from dss.presentation import exports

    write_table(out, "Work list", work)
    if calendar:
        write_atomically(
            calendar, exports.calendar(model.vessel or model.name, exports.entries_of(model.name, work))
        )


@command("inspect")
def inspect(
    services: "Services",
    model: Annotated[
        str | None, typer.Argument(help="A path, a name in the workspace, or example:NAME.")
    ] = None,
    kind: Annotated[
        str | None, option("In place of a model: a type, with inputs from the logs.", "--type")
    ] = None,
    vessel: Annotated[str | None, option("With --type: use this vessel's log and route.")] = None,
    seed: Seed = 1,
    changes: Changes = None,
) -> Reply:
    """The best inspection interval, by delay-time analysis."""
    from dss.presentation.inspection import inspection
    from dss.workspace.studies import inspection_of

    if bool(model) == bool(kind):
        raise InputError("give a model, or --type, and not both.")
    file = (
        opened(services, model, changes)
        if model
        else with_changes(inspection_of(kind or "", vessel), changes)
    )
    found = services.studies.inspect(file, running(seed=seed))
    answers = [inspection(advice) for advice in found]
    first, *others = answers
    answer = replace(
        first,
        details=[*first.details, *(text for each in others for text in (each.finding, *each.details))],
        warnings=[text for each in answers for text in each.warnings],
        figures=[] if others else first.figures,
        tables={
            f"{a.name}: {title}": rows
            for a, each in zip(found, answers, strict=True)
            for title, rows in {**each.tables, **each.more_tables}.items()
        },
        method=[text for each in answers for text in each.method],
    )
    return {"inspections": found, "seed": seed}, answer


@command("staff")
def staff(
    services: "Services",
    models: Annotated[
        list[str], typer.Argument(help="One model, or several that share the first one's crew.")
    ],
    histories: Histories = None,
    seed: Seed = 1,
    changes: Changes = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> Reply:
    """Downtime against staff cost for each crew size, and the recommended one."""
    from dss.presentation.staffing import staffing

    with placed(running(histories, seed, workers), scheduler) as run:
        result = services.studies.staff([opened(services, models[0], changes), *models[1:]], run)
    return result, staffing(result)


@command("replace")
def replacement(
    services: "Services",
    model: Model,
    planned_cost: Annotated[float, option("The cost of a planned replacement.")],
    breakdown_cost: Annotated[float, option("The whole cost of a replacement after a breakdown.")],
    component: Annotated[str | None, option("Only this component or type.")] = None,
    changes: Changes = None,
) -> Reply:
    """The replacement age that costs least, if replacing early pays."""
    from dss.presentation import weak_points

    found = services.studies.replacement(
        opened(services, model, changes), planned_cost, breakdown_cost, component
    )
    return {"replacements": found}, weak_points.replacement(found)


@command("plan")
def plan(
    services: "Services",
    model: Model,
    minimum: Annotated[
        float | None, option("Cost this minimum reliability, such as 0.9, and search for no better.")
    ] = None,
    workshops: Annotated[
        list[str] | None, option("Try with workshops in these ports only.", "--workshop", metavar="PORT")
    ] = None,
    sweeps: Annotated[bool, option("Also vary the speed and the leg length.", "--sweeps")] = False,
    today: Today = None,
    out: Out = None,
    calendar: Calendar = None,
    changes: Changes = None,
) -> Reply:
    """The overhaul plan that costs least on the route."""
    from dss.presentation import planning

    file = opened(services, model, changes)
    result = services.studies.plan(
        file, today and today.date(), minimum, running() if sweeps else None, workshops
    )
    _write_work(file.model, planning.overhaul_work(result), out, calendar)
    return result, planning.overhauls(result)


@command("risk")
def risk(
    services: "Services",
    model: Model,
    today: Today = None,
    out: Out = None,
    calendar: Calendar = None,
    changes: Changes = None,
) -> Reply:
    """Each part's risk, the hours it has left, and the port for its renewal."""
    from dss.presentation import planning

    file = opened(services, model, changes)
    result = services.studies.risk(file, today and today.date())
    _write_work(file.model, planning.risk_work(result), out, calendar)
    return result, planning.risk(result)


@command("fleet")
def fleet(
    services: "Services",
    accept: Annotated[bool, option("Accept each refit that carries no warning.", "--accept")] = False,
    histories: Histories = None,
    seed: Seed = 1,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> Reply:
    """Refit, and advise on every ship and every system built by hand, skipping what has not changed."""
    from dss.presentation import fleet as shown
    from dss.presentation.advice.standings import standings
    from dss.presentation.wording import plain
    from dss.workspace.fleet import review_fleet

    references = services.built_by_hand() if services.models.own() else services.models.fleet()
    with placed(running(histories, seed, workers), scheduler) as run:
        systems = review_fleet(services, run, references, accept)
        ships = standings(services, run)
        services.forecasts().forecast(
            services.today, run
        )  # so that the Fleet page has nothing left to wait for
    services.overview()
    result = plain(systems) | {"ships": ships.ships, "actions": ships.actions}
    return result, shown.whole_fleet(ships, systems)

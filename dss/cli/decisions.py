"""Commands that give advice."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.answer import Rows
from dss.cli.analyses import placed
from dss.cli.app import Reply, command, opened, running, with_changes
from dss.cli.logs import write_table
from dss.cli.options import Changes, Histories, Model, Out, Scheduler, Seed, Workers, date_option, option

if TYPE_CHECKING:
    from dss.model import schema
    from dss.workspace.services import Services

Today = Annotated[dt.datetime | None, date_option("Plan as of this date. Default: today.")]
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
    vessel: Annotated[str | None, option("With --type: only this vessel.")] = None,
    seed: Seed = 1,
    changes: Changes = None,
) -> Reply:
    """The best inspection interval. For a ship's type or system, it is the one on her page."""
    from dss.api import questions
    from dss.workspace.studies import inspection_of

    file = opened(services, model, changes) if model else None
    if kind and changes and not model:  # other values make it a case of its own
        file = with_changes(inspection_of(kind, vessel), changes)
        kind = None
    found, answer = questions.inspect(services, file, kind, vessel, running(seed=seed))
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
    """Downtime against staff cost for each crew size. For a ship's system, it is her whole crew."""
    from dss.api import questions

    files = [opened(services, models[0], changes), *map(services.models.open, models[1:])]
    with placed(running(histories, seed, workers), scheduler) as run:
        return questions.staff(services, files, run)


@command("replace")
def replacement(
    services: "Services",
    model: Model,
    planned_cost: Annotated[float | None, option("The cost of a planned replacement.")] = None,
    breakdown_cost: Annotated[float | None, option("The whole cost of one after a breakdown.")] = None,
    component: Annotated[str | None, option("Only this component or type.")] = None,
    changes: Changes = None,
) -> Reply:
    """The replacement age that costs least. A ship's system gets her overhaul advice, and needs no costs."""
    from dss.api import questions

    file = opened(services, model, changes)
    found, answer = questions.replacement(services, file, planned_cost, breakdown_cost, component)
    return {"replacements": found}, answer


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
    from dss.reports.fleet import whole_fleet
    from dss.reports.fleet_summary import fleet_summary
    from dss.reports.week import week_of

    with placed(running(histories, seed, workers), scheduler) as run:
        summary = fleet_summary(services, run, accept, with_examples=True)
        services.forecast(run)  # so that the Fleet page has nothing left to wait for
    services.overview()
    week_of(services)
    return summary, whole_fleet(summary)

"""Commands that say how reliable a system is, and why."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.answer import Answer
from dss.cli.app import Reply, command, opened, running, with_changes
from dss.cli.options import Changes, Histories, Model, Scheduler, Seed, Workers, option
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.engine.running import Run
    from dss.workspace.services import Services


@contextmanager
def placed(run: "Run", scheduler: str | None) -> Iterator["Run"]:
    if not scheduler:
        yield run
        return
    from dss.engine.cluster import cluster

    with cluster(scheduler) as (executor, threads):
        yield replace(run, executor=executor, workers=threads)


def _times(written: str | None) -> list[float] | None:
    try:
        return [float(each) for each in written.split(",")] if written else None
    except ValueError:
        raise InputError(f"--at {written}: give hours with commas between them, such as 50,100.") from None


@command("models")
def models(
    services: "Services",
    show: Annotated[str | None, option("Print this model's file.", metavar="MODEL")] = None,
) -> Reply:
    """List the workspace's models and the examples."""
    if show:
        text = services.models.open(show).text
        return {"text": text}, Answer(text)
    files, problems = services.models.open_all([*services.models.own(), *services.models.examples()])
    rows: list[dict[str, Any]] = [
        {"model": f.reference, "name": f.model.name, "vessel": f.model.vessel} for f in files
    ]
    rows += [{"model": reference, "error": problem} for reference, problem in problems.items()]
    return {"models": rows}, Answer(
        f"Your own models go in {services.folder.models}.", tables={"Models": rows}
    )


@command("simulate")
def simulate(
    services: "Services",
    model: Model,
    histories: Histories = None,
    seed: Seed = 1,
    at: Annotated[str | None, option("Hours at which to read the curve, such as 50,100.")] = None,
    within: Annotated[
        float | None, option("Run until the interval is within this many percent.", metavar="PERCENT")
    ] = None,
    rare: Annotated[
        bool | None,
        option("Importance sampling. Default: when failures are too rare to count.", "--rare/--no-rare"),
    ] = None,
    uncertainty: Annotated[
        bool, option("Repeat the risk under the JSON key parameter_uncertainty.", "--uncertainty")
    ] = False,
    changes: Changes = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> Reply:
    """The chance of failing on the voyage, with downtime and failures by component."""
    from dss.presentation.reliability import simulation

    file = opened(services, model, changes)
    share = None if within is None else within / 100
    with placed(running(histories, seed, workers, within=share), scheduler) as run:
        result = services.studies.simulate(file, run, _times(at), rare, uncertainty)
    answer = simulation(file.model.name, result)
    curve = {"Over the voyage": answer.more_tables["Over the voyage"]} if at else {}
    return result, replace(answer, tables={**curve, **answer.tables})


@command("ram")
def ram(
    services: "Services",
    model: Model,
    histories: Histories = None,
    seed: Seed = 1,
    changes: Changes = None,
    workers: Workers = None,
) -> Reply:
    """Time to first failure, MTBF, MTTR, percentiles and exact long-run figures."""
    from dss.presentation import reliability
    from dss.presentation.wording import plain

    file = opened(services, model, changes)
    run = running(histories, seed, workers)
    mission = services.studies.simulate(file, run)
    result = services.studies.long_run(file, run)
    answer = reliability.long_run(file.model.name, result)
    on_voyage = reliability.simulation(file.model.name, mission)
    tables = {title: rows for title, rows in on_voyage.more_tables.items() if title != "Over the voyage"}
    return plain(result) | {"mission": mission.criteria}, replace(answer, tables={**answer.tables, **tables})


@command("tree")
def tree(
    services: "Services",
    model: Annotated[str, typer.Argument(help="A block model, or an Open-PSA .xml file.")],
    hours: Annotated[float | None, option("The time at which to evaluate it.")] = None,
    top: Annotated[str | None, option("The top gate, or the success criterion.")] = None,
    most: Annotated[
        int, option("How many cut sets and states to list. Default: 100.", min=0, max=1_000_000)
    ] = 100,
    out: Annotated[Path | None, option("Also write the tree to this Open-PSA .xml file.")] = None,
    changes: Changes = None,
) -> Reply:
    """The fault tree: exact probability, minimal cut sets and importance."""
    from dss.files import write_atomically
    from dss.model.open_psa import write_open_psa
    from dss.presentation import weak_points

    source = model if model.lower().endswith(".xml") else opened(services, model, changes)
    result = services.studies.tree(source, hours, top, most)
    if out:
        write_atomically(out, write_open_psa(result.tree))
    answer = weak_points.tree(result)
    return result, replace(answer, tables={**answer.tables, **answer.more_tables})


@command("trace")
def trace(
    services: "Services",
    model: Model,
    history: Annotated[int | None, option("Which history to replay. Default: the first that fails.")] = None,
    mean: Annotated[bool, option("Let everything fail and be repaired at its mean time.", "--mean")] = False,
    seed: Seed = 1,
    changes: Changes = None,
) -> Reply:
    """Replay one history, event by event."""
    from dss.presentation.reliability import replay

    file = opened(services, model, changes)
    result = services.studies.replay(file, running(seed=seed), history, mean)
    return result, replay(file.model.name, result)


@command("compare")
def compare(
    services: "Services",
    model: Model,
    others: Annotated[
        list[str] | None, typer.Argument(help="Models to set beside it. Default: its own what-ifs.")
    ] = None,
    changes: Changes = None,
    histories: Histories = None,
    seed: Seed = 1,
    workers: Workers = None,
) -> Reply:
    """What-ifs side by side, with an interval on each difference."""
    from dss.presentation.weak_points import comparison

    file = services.models.open(model)
    variants = {other: services.models.open(other) for other in others or []}
    variants |= {", ".join(changes): with_changes(file, changes)} if changes else {}
    result = services.studies.compare(file, variants, running(histories, seed, workers))
    return result, comparison(result)


@command("sensitivity")
def sensitivity(
    services: "Services",
    model: Model,
    sweep: Annotated[str | None, option("Sweep this one type from half to double.", metavar="TYPE")] = None,
    histories: Histories = None,
    seed: Seed = 1,
    changes: Changes = None,
    workers: Workers = None,
) -> Reply:
    """How much each type's life and repair time matter."""
    from dss.presentation import weak_points

    file = opened(services, model, changes)
    result = services.studies.sensitivity(file, running(histories, seed, workers), sweep)
    return result, weak_points.sensitivity(result)

"""Commands that say how reliable a system is, and why."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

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
from dss.errors import InputError
from dss.presentation.answer import Answer

if TYPE_CHECKING:
    from dss.engine.running import Run
    from dss.workspace.desk import Desk

Scheduler = Annotated[str | None, option("Run on this Dask scheduler.", metavar="ADDRESS")]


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
    desk: "Desk", show: Annotated[str | None, option("Print this model's file.", metavar="MODEL")] = None
) -> Reply:
    """List the workspace's models and the examples."""
    if show:
        text = desk.models.open(show).text
        return {"text": text}, Answer(text)
    files, problems = desk.models.open_all([*desk.models.own(), *desk.models.examples()])
    rows: list[dict[str, Any]] = [
        {"model": f.reference, "name": f.model.name, "vessel": f.model.vessel} for f in files
    ]
    rows += [{"model": reference, "error": problem} for reference, problem in problems.items()]
    return {"models": rows}, Answer(f"Your own models go in {desk.folder.models}.", tables={"Models": rows})


@command("simulate")
def simulate(
    desk: "Desk",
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

    file = opened(desk, model, changes)
    with placed(
        running(histories, seed, workers, within=None if within is None else within / 100), scheduler
    ) as run:
        result = desk.studies.simulate(file, run, _times(at), rare, uncertainty)
    answer = simulation(file.model.name, result)
    curve = {"Over the voyage": answer.more_tables["Over the voyage"]} if at else {}
    return result, replace(answer, tables={**curve, **answer.tables})


@command("ram")
def ram(
    desk: "Desk",
    model: Model,
    histories: Histories = None,
    seed: Seed = 1,
    changes: Changes = None,
    workers: Workers = None,
) -> Reply:
    """Time to first failure, MTBF, MTTR, percentiles and exact long-run figures."""
    from dss.presentation import reliability
    from dss.presentation.wording import plain

    file = opened(desk, model, changes)
    run = running(histories, seed, workers)
    mission = desk.studies.simulate(file, run)
    result = desk.studies.long_run(file, run)
    answer = reliability.long_run(file.model.name, result)
    on_voyage = reliability.simulation(file.model.name, mission)
    tables = {title: rows for title, rows in on_voyage.more_tables.items() if title != "Over the voyage"}
    return plain(result) | {"mission": mission.criteria}, replace(answer, tables={**answer.tables, **tables})


@command("tree")
def tree(
    desk: "Desk",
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

    result = desk.studies.tree(
        model if model.lower().endswith(".xml") else opened(desk, model, changes), hours, top, most
    )
    if out:
        write_atomically(out, write_open_psa(result.tree))
    answer = weak_points.tree(result)
    return result, replace(answer, tables={**answer.tables, **answer.more_tables})


@command("trace")
def trace(
    desk: "Desk",
    model: Model,
    history: Annotated[int | None, option("Which history to replay. Default: the first that fails.")] = None,
    mean: Annotated[bool, option("Let everything fail and be repaired at its mean time.", "--mean")] = False,
    seed: Seed = 1,
    changes: Changes = None,
) -> Reply:
    """Replay one history, event by event."""
    from dss.presentation.reliability import replay

    file = opened(desk, model, changes)
    result = desk.studies.replay(file, running(seed=seed), history, mean)
    return result, replay(file.model.name, result)


@command("compare")
def compare(
    desk: "Desk",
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

    file = desk.models.open(model)
    variants = {other: desk.models.open(other) for other in others or []}
    variants |= {", ".join(changes): with_changes(file, changes)} if changes else {}
    result = desk.studies.compare(file, variants, running(histories, seed, workers))
    return result, comparison(result)


@command("sensitivity")
def sensitivity(
    desk: "Desk",
    model: Model,
    sweep: Annotated[str | None, option("Sweep this one type from half to double.", metavar="TYPE")] = None,
    histories: Histories = None,
    seed: Seed = 1,
    changes: Changes = None,
    workers: Workers = None,
) -> Reply:
    """How much each type's life and repair time matter."""
    from dss.presentation import weak_points

    result = desk.studies.sensitivity(opened(desk, model, changes), running(histories, seed, workers), sweep)
    return result, weak_points.sensitivity(result)

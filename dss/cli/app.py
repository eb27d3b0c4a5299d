"""What all commands share: the workspace, --json, progress, and errors without tracebacks."""

import inspect
import io
import json
import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from dss import __version__
from dss.cli.options import AsJson, WorkspacePath, option
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.answer import Answer
    from dss.engine.running import Run
    from dss.workspace.models import ModelFile
    from dss.workspace.services import Services

Reply = tuple[Any, "Answer"]
"""The result for --json, and the same in words."""

app = typer.Typer(
    rich_markup_mode=None, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"ship-dss {__version__}")
        raise typer.Exit


Version = Annotated[bool, option("Print the version.", "--version", is_eager=True, callback=_print_version)]


@app.callback()
def _before(context: typer.Context, workspace: WorkspacePath = None, version: Version = False) -> None:
    """Maintenance decision support for ship superintendents."""
    context.obj = workspace
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its old code page, which cannot hold every name.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def fail(error: Exception) -> NoReturn:
    from dss.cli.terminal import printable

    print(f"Error: {printable(str(error))}", file=sys.stderr)
    raise typer.Exit(2)


def command(name: str, group: typer.Typer = app) -> Callable[[Callable[..., Reply]], Callable[..., None]]:
    """The function takes a Services first. The command gets --workspace and --json in its place."""

    def register(function: Callable[..., Reply]) -> Callable[..., None]:
        def run(
            *, context: typer.Context, workspace: WorkspacePath = None, as_json: AsJson = False, **given: Any
        ) -> None:
            from dss.cli import terminal
            from dss.presentation.wording import plain
            from dss.progress import watched_by
            from dss.workspace.services import Services

            try:
                # Nothing that a plugin prints may spoil the JSON.
                with redirect_stdout(sys.stderr), watched_by(terminal.progress):
                    services = Services(workspace or context.obj)
                    result, answer = function(services, **given)
                    versions = services.folder.versions
            except (InputError, OSError) as error:
                fail(error)
            finally:
                terminal.end_progress()
            if as_json:
                whole = plain(result) | {"finding": answer.finding, "versions": versions}
                print(json.dumps(whole, allow_nan=False))
            else:
                terminal.show(answer)

        # Typer reads the options from the signature: the function's own, and then the two that all share.
        _services, *own = inspect.signature(function).parameters.values()
        context, *shared, _given = inspect.signature(run).parameters.values()
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (context, *own, *shared)]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return group.command(name, help=function.__doc__)(run)

    return register


def pairs(written: list[str] | None, flag: str) -> dict[str, str]:
    for each in written or []:
        if "=" not in each:
            raise InputError(f"{flag} {each}: write it as NAME=VALUE.")
    return {name.strip(): value.strip() for name, _, value in (each.partition("=") for each in written or [])}


def _change(key: str, value: str) -> Mapping[str, Any]:
    from dss.files import parse_toml

    for as_toml in (value, json.dumps(value)):  # the shell has usually taken the quotes off a word
        try:
            return parse_toml(f"{key} = {as_toml}")
        except InputError:
            continue
    raise InputError(
        f"--set {key}: that is not a key. Join its parts with dots, and quote any that has a space."
    )


def with_changes(file: "ModelFile", changes: list[str] | None) -> "ModelFile":
    for key, value in pairs(changes, "--set").items():
        file = file.changed(_change(key, value))
    return file


def opened(services: "Services", model: str, changes: list[str] | None) -> "ModelFile":
    return with_changes(services.models.open(model), changes)


def running(histories: int | None = None, seed: int = 1, workers: int | None = None, **more: Any) -> "Run":
    from dss.cli.terminal import progress
    from dss.engine.running import Run

    return Run(histories, seed, workers=workers, progress=progress, **more)

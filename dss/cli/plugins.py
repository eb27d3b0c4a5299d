"""Commands for plugin authors."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.answer import Answer
from dss.cli.app import Reply, app, command
from dss.cli.options import option
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.workspace.services import Services

group = typer.Typer(help="List, make and check plugins.", no_args_is_help=True)
app.add_typer(group, name="plugins")


@command("list", group)
def list_plugins(services: "Services") -> Reply:
    """What each plugin provides, and why any was set aside."""
    from dss.presentation.plugins import plugins

    found = services.folder.catalog.plugins
    return {"plugins": found}, plugins(found)


@command("new", group)
def new(
    services: "Services",
    kind: Annotated[
        str,
        typer.Argument(
            help="advisor, failure-model, component-type, system-template, repair-policy, cost-model, "
            "process-model, log-format or practice."
        ),
    ],
    name: Annotated[str, typer.Argument(help="What models will call it.")],
    package: Annotated[bool, option("Make a package that pip can install.", "--package")] = False,
    out: Annotated[
        Path | None,
        option("The folder to write to. Default: the workspace's plugins, or here for a package."),
    ] = None,
) -> Reply:
    """Write a working plugin with a test."""
    from dss.workspace.plugin_kit import new_plugin

    files = new_plugin(kind, name, out or (Path() if package else services.folder.plugins), package)
    step = (
        f"Install it with: pip install {files[0].parent.resolve()}"
        if package
        else "In a workspace's plugins folder it is usable at once."
    )
    return {"files": list(map(str, files))}, Answer(f"Wrote {', '.join(map(str, files))}.", [step])


@command("check", group)
def check(
    services: "Services",
    target: Annotated[
        str | None, typer.Argument(help="A file, a package's folder or a plugin's name. Default: all.")
    ] = None,
) -> Reply:
    """Try plugins against their hooks' contracts."""
    from dss.presentation.plugins import plugins
    from dss.workspace.plugin_kit import check_plugins

    found = check_plugins(services.folder, target)
    problems = [f"{plugin.name}: {plugin.problem}" for plugin in found if plugin.problem]
    if problems:
        raise InputError("\n".join(problems))
    return {"plugins": found}, plugins(found)

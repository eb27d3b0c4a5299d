"""The command that starts the dashboard."""

from typing import Annotated

import typer

from dss.cli.app import app, fail
from dss.cli.options import WorkspacePath, option
from dss.errors import InputError


@app.command("serve")
def serve(
    context: typer.Context,
    host: Annotated[str, option("The address to listen on. Beyond loopback it needs sign-in.")] = "127.0.0.1",
    port: Annotated[int, option("Default: 8501.", min=1, max=65535)] = 8501,
    workspace: WorkspacePath = None,
) -> None:
    """Serve the dashboard."""
    from dss.dashboard.server import serve as start

    try:
        start(workspace or context.obj, host, port)
    except InputError as error:
        fail(error)

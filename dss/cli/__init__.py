"""The `dss` command. Each command imports what it needs itself, so that --help stays quick."""

from dss.cli import analyses, decisions, fitting, logs, plugins, serving
from dss.cli.app import app

__all__ = ["analyses", "decisions", "fitting", "logs", "main", "plugins", "serving"]


def main() -> None:
    app(prog_name="dss")

"""The `dss` command. Each command imports what it needs itself, so that --help stays quick."""

import atexit
import gc

from dss.cli import analyses, decisions, fitting, logs, plugins, reports, serving, ships, week
from dss.cli.app import app

__all__ = [
    "analyses",
    "decisions",
    "fitting",
    "logs",
    "main",
    "plugins",
    "reports",
    "serving",
    "ships",
    "week",
]


def collect_garbage_seldom() -> None:
    """At Python's usual settings, that takes a fifth of a short command, and of a long import."""
    gc.set_threshold(100_000, 20, 20)
    atexit.register(gc.freeze)


def main() -> None:
    collect_garbage_seldom()
    app(prog_name="dss")

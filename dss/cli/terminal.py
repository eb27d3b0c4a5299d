"""Shows answers and progress in a terminal."""

import re
import sys
import time

from dss.answer import Answer, Rows
from dss.engine.running import COMPILING
from dss.presentation.wording import cell, filled_headers_of

MOST_ROWS = 40
_last_shown = time.monotonic()


def printable(text: str) -> str:
    """Names from a log must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def progress(share: float, doing: str) -> None:
    global _last_shown
    live = sys.stderr.isatty()
    if doing == COMPILING:
        print(doing, file=sys.stderr, flush=True)
    elif share < 0.005:
        return
    elif time.monotonic() - _last_shown > (0.3 if live else 5):
        _last_shown = time.monotonic()
        print(f"{doing}: {share:.0%}".ljust(60), end="\r" if live else "\n", file=sys.stderr, flush=True)


def end_progress() -> None:
    if sys.stderr.isatty():
        print(" " * 60, end="\r", file=sys.stderr)


def show(answer: Answer) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 200)

    def say(text: str, style: str = "") -> None:
        console.print(printable(text), style=style, soft_wrap=True)

    def tabulate(title: str, rows: Rows) -> None:
        headers = filled_headers_of(rows)
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for header in headers:
            table.add_column(printable(header), overflow="fold")
        for row in rows[:MOST_ROWS]:
            table.add_row(*(printable(cell(row.get(header))) for header in headers))
        say(f"\n{title}", "bold")
        console.print(table)
        if len(rows) > MOST_ROWS:
            say(f"... and {len(rows) - MOST_ROWS:,} more rows. --json gives them all.")

    say(answer.finding, "bold")
    for text in answer.details:
        say(text)
    for text in answer.warnings:
        say(f"Note: {text}", "yellow")
    for figure in answer.figures:
        say(
            f"  {figure.label}: {figure.value}"
            + (f" ({' '.join(figure.detail.split())})" if figure.detail else "")
        )
    for title, rows in answer.tables.items():
        if rows:
            tabulate(title, rows)
    if answer.method:
        say("")
    for text in answer.method:
        say(text, "dim")

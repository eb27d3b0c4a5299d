"""Fills the templates, and keeps each table within the lines that its page can give it."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from dss.presentation.answer import Rows, filled_headers_of
from dss.presentation.wording import cell

_LETTERS_A_LINE = 118
_LONGEST_CELL = 200
_LONGEST_TEXT = 400


def cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


@dataclass(frozen=True)
class Section:
    """A heading with its words and its table, ready to print."""

    title: str
    texts: list[str]
    headers: list[str]
    rows: list[list[str]]
    left_out: int
    rest_in: str


def _lines_of(rows: list[list[str]]) -> int:
    """A browser shares the width among the columns much as their longest cells do."""
    longest = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    squeeze = min(_LETTERS_A_LINE / sum(longest), 1.0)
    if squeeze == 1:
        return len(rows)
    widths = [max(0.85 * squeeze * letters, 6) for letters in longest]
    return sum(
        max(math.ceil(len(text) / width) for text, width in zip(row, widths, strict=True)) for row in rows
    )


def section(title: str, rows: Rows, lines: int, *texts: str, rest_in: str = "the workbook") -> Section:
    """With as many of the first rows as fit in so many lines, the header's included."""
    headers = filled_headers_of(rows)
    cells = [[cut(cell(row.get(header)), _LONGEST_CELL) for header in headers] for row in rows[:lines]]
    while len(cells) > 1 and _lines_of([headers, *cells]) > lines:
        cells.pop()
    words = [cut(" ".join(texts), _LONGEST_TEXT)] if any(texts) else []
    return Section(cut(title, 160), words, headers, cells, len(rows) - len(cells), rest_in)


@cache
def _templates() -> Environment:
    environment = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    environment.filters["cut"] = cut
    return environment


def page(template: str, title: str, subtitle: str, **values: Any) -> bytes:
    """One HTML file that needs nothing else."""
    filled = (
        _templates()
        .get_template(template)
        .render(title=cut(title, 110), subtitle=cut(subtitle, 300), **values)
    )
    return filled.strip().encode()

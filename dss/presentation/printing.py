"""Fills the templates of the printable web pages."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from dss import __version__
from dss.answer import Answer, Rows
from dss.presentation.attention import name_of
from dss.presentation.wording import cell, day, filled_headers_of

_ROWS_A_TABLE = 11
_LONGEST_CELL = 200
_LONGEST_TEXT = 400


def cut(text: str, most: int) -> str:
    """A text of at most so many letters. It is cut between words, unless that would lose much."""
    if len(text) <= most:
        return text
    whole_words = text[:most].rpartition(" ")[0].rstrip()
    return f"{whole_words if len(whole_words) > 0.8 * most else text[: most - 1].rstrip()}…"


@dataclass(frozen=True)
class Section:
    """A heading with its words and its table, ready to print."""

    title: str
    texts: list[str]
    headers: list[str]
    rows: list[list[str]]
    left_out: int
    rest_in: str


def section(title: str, rows: Rows, most: int, *texts: str, rest_in: str = "the workbook") -> Section:
    """A section with at most so many of the first rows."""
    headers = filled_headers_of(rows[:most])
    cells = [[cut(cell(row.get(header)), _LONGEST_CELL) for header in headers] for row in rows[:most]]
    words = [cut(" ".join(texts), _LONGEST_TEXT)] if any(texts) else []
    return Section(cut(title, 160), words, headers, cells, len(rows) - len(cells), rest_in)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("dss.presentation"), autoescape=True, undefined=StrictUndefined
    )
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


def signed_sheet(
    vessel: str, title: str, on: dt.date, subject: str, answer: Answer, signers: list[str]
) -> bytes:
    """An answer for one ship on one page, with room for signatures."""
    tables = [(name, rows) for name, rows in answer.tables.items() if rows]
    sections = [section(name, rows, _ROWS_A_TABLE, rest_in="the dashboard") for name, rows in tables]
    subtitle = f"{day(on)}. ship-dss {__version__}. {subject}"
    heading = f"{name_of(vessel)}: {title}"
    return page("sheet.html", heading, subtitle, answer=answer, sections=sections, signers=signers)

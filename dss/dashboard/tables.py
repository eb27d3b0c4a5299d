"""Tables on the pages: as a grid or with their words whole, searched, and a page at a time."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dss.answer import Rows
from dss.dashboard.safe_text import markdown
from dss.presentation.wording import cell, filled_headers_of

_ROWS_A_PAGE = 50
_LONG_TABLE = 15
_FILTERED = ("Vessel", "Importance", "Unit", "Type", "Class", "Taken as", "Where", "System", "Event")
_MOST_FILTERS = 3
_SCROLLING_PIXELS = 400
_LONG_CELL = 60
_LETTERS_ACROSS = 140
"""What a grid shows on a screen of 1,024 px."""
_CELL_MARGINS = 3


def table(rows: Rows, **settings: Any) -> Any:
    headers = filled_headers_of(rows)
    columns = {}
    numeric = {}
    for header in headers:
        values = [row.get(header) for row in rows]
        columns[header] = list[Any](map(cell, values))
        # Plain numbers stay numbers, so that they sort as such.
        if all(v is None or (type(v) in (int, float) and (v == 0 or 0.1 <= abs(v) < 1e12)) for v in values):
            columns[header] = [float(text.replace(",", "")) if text else None for text in columns[header]]
            numeric[header] = st.column_config.NumberColumn(format="localized")
    return st.dataframe(columns, hide_index=True, column_config=numeric, placeholder="", **settings)


def _fits_a_grid(rows: Rows) -> bool:
    """A grid can be sorted, but cuts off what is too wide for it."""
    widths = [
        max(len(header), *(len(cell(row.get(header))) for row in rows)) for header in filled_headers_of(rows)
    ]
    return (
        max(widths, default=0) <= _LONG_CELL and sum(widths) + _CELL_MARGINS * len(widths) <= _LETTERS_ACROSS
    )


def _filters(rows: Rows) -> dict[str, list[str]]:
    """The columns that repeat a few values, with those values."""
    found = {}
    for header in filled_headers_of(rows):
        values = {row.get(header) for row in rows if isinstance(row.get(header), str)} - {""}
        if header in _FILTERED and len(values) > 1:
            found[header] = sorted(map(str, values))
    return dict(list(found.items())[:_MOST_FILTERS])


def searched(rows: Rows, title: str) -> Rows:
    """The rows of a long table that hold the words typed above it, and the values chosen there."""
    if len(rows) <= _LONG_TABLE:
        return rows
    hidden: dict[str, Any] = {"label_visibility": "collapsed", "width": 240}
    with st.container(horizontal=True):
        typed = st.text_input(
            "Search", placeholder="Search", icon=":material/search:", key=f"search {title}", **hidden
        )
        for header, values in _filters(rows).items():
            wanted = st.multiselect(header, values, placeholder=header, key=f"{header} in {title}", **hidden)
            rows = [row for row in rows if not wanted or row.get(header) in wanted]
    for word in typed.casefold().split():
        rows = [row for row in rows if any(word in cell(value).casefold() for value in row.values())]
    if not rows:
        st.caption("No row matches.")
    return rows


def one_page(rows: Rows, title: str) -> Rows:
    if len(rows) <= _ROWS_A_PAGE:
        return rows
    first = st.selectbox(
        "Rows",
        range(0, len(rows), _ROWS_A_PAGE),
        format_func=lambda n: f"Rows {n + 1:,} to {min(n + _ROWS_A_PAGE, len(rows)):,} of {len(rows):,}",
        key=f"page of {title} {len(rows)}",
        label_visibility="collapsed",
        width=280,
    )
    return rows[first : first + _ROWS_A_PAGE]


def wrapped_table(rows: Rows) -> None:
    headers = filled_headers_of(rows)
    if not headers:
        return
    if len(headers) == 1:
        st.markdown("\n".join(f"- {markdown(cell(row.get(headers[0])))}" for row in rows))
        return
    st.table({markdown(h): [markdown(cell(row.get(h))) for row in rows] for h in headers}, hide_index=True)


def tables(titled: Mapping[str, Rows], wrapped: bool = False) -> None:
    """Each is a grid if it fits one and is not `wrapped`, and is otherwise laid out with its words whole."""
    for title, rows in titled.items():
        if not rows:
            continue
        st.markdown(f"**{markdown(title)}**")
        found = searched(rows, title)
        if found and _fits_a_grid(rows) and not wrapped:
            table(found)
        else:
            wrapped_table(one_page(found, title))


def scrolling_tables(titled: Mapping[str, Rows], wrapped: bool = False) -> None:
    """Tables that are opened beside other things, and so may not push those off the screen."""
    is_long = any(len(rows) > _LONG_TABLE for rows in titled.values())
    with st.container(height=_SCROLLING_PIXELS if is_long else "content", border=False):
        tables(titled, wrapped)

"""The part of the home page that ranks the systems built by hand."""

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.navigation import link, page_for
from dss.dashboard.parts import markdown, services
from dss.presentation import chances
from dss.presentation.wording import hours
from dss.reports import fleet
from dss.workspace.hand_built import HandBuilt, SystemRow

_WIDTHS = (2, 3, 3, 4)
_MOST_ROWS = 40


def _page_for(row: SystemRow) -> str:
    if row.error:
        return "build"
    return page_for(services().models.open(row.model).model)


def _row(row: SystemRow) -> None:
    vessel, name, chance, attention = st.columns(_WIDTHS, vertical_alignment="center")
    vessel.markdown(markdown(row.vessel))
    with name:
        link(_page_for(row), row.name, model=row.model)
    if row.risk:
        interval = markdown(f"({chances.reach(row.risk)})")
        chance.markdown(
            f"**{chances.share(row.risk.value)}** in {hours(row.mission_hours or 0)} :gray[{interval}]"
        )
    concerns = markdown("; ".join(fleet.concerns(row)))
    attention.markdown(
        f":{'red' if row.error or row.parts_due else 'orange'}[{concerns}]" if concerns else ""
    )
    if row.parts_due and _page_for(row) != "overhauls":
        with attention:
            link("overhauls", "See the parts", model=row.model, plan="Parts due")


def show(result: HandBuilt, leads: bool) -> None:
    """Shows the systems, if there are any. It `leads` the page in a workspace with systems but no files."""
    if not result.systems:
        return
    answer = fleet.by_hand(result)
    rows = result.systems
    if leads:
        parts.finding(answer)
    else:
        st.markdown(f"**Systems built by hand.** {markdown(' '.join([answer.finding, *answer.details]))}")
    if len(rows) > _MOST_ROWS:
        vessel = parts.chosen(
            "Vessel", "ship", ["All", *sorted({row.vessel for row in rows if row.vessel})], width=300
        )
        rows = [row for row in rows if vessel in ("All", row.vessel)]
    with st.container(border=True, gap="xsmall"):
        for column, title in zip(
            st.columns(_WIDTHS),
            ("Vessel", "System", "Chance of failing (range)", "Worth knowing"),
            strict=True,
        ):
            column.caption(title)
        for row in rows[:_MOST_ROWS]:
            _row(row)
    if len(rows) > _MOST_ROWS:
        st.caption(
            f"These are the {_MOST_ROWS} most urgent of {len(rows):,}. Choose a vessel to see the rest."
        )
    with st.container(horizontal=True):
        link("logs", "Import files")
        link("refit", "Refit from the logs")
        link("build", "Build a system", model="new")
    parts.method(answer)

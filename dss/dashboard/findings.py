"""What the Fleet and Ship pages share: the list of concerns, and the worst units."""

from collections.abc import Sequence

import streamlit as st

from dss.analyses.overview import Overview
from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown
from dss.presentation import overview as shown
from dss.presentation.answer import Rows
from dss.presentation.attention import Concern, concerns

_IN_PLAIN_SIGHT = 6


def _line(concern: Concern, text: str, on_ship_page: bool) -> None:
    words, where = st.columns([7, 1], vertical_alignment="center")
    words.markdown(text)
    with where:
        if concern.unit:
            link("equipment", "See the unit", vessel=concern.vessel, unit=concern.unit)
        elif not on_ship_page:
            link("ship", "See the ship", vessel=concern.vessel)


def _lines(pressing: Sequence[Concern], on_ship_page: bool) -> None:
    for concern in pressing:
        _line(concern, f"**{markdown(concern.headline)}** {markdown(concern.detail)}", on_ship_page)


def attention(overview: Overview, on_ship_page: bool = False) -> None:
    """The most pressing concern as the page's finding, and the others under it."""
    pressing = concerns(overview)
    st.subheader(
        markdown(pressing[0].headline if pressing else shown.nothing_pressing(overview)), anchor=False
    )
    if not pressing:
        return
    _line(pressing[0], markdown(pressing[0].detail), on_ship_page)
    if len(pressing) > 1:
        with st.container(border=True, gap="xsmall"):
            st.caption("Also needs attention")
            _lines(pressing[1:_IN_PLAIN_SIGHT], on_ship_page)
            if len(pressing) > _IN_PLAIN_SIGHT:
                with st.expander(f"{len(pressing) - _IN_PLAIN_SIGHT} more"):
                    _lines(pressing[_IN_PLAIN_SIGHT:60], on_ship_page)


def doubts(overview: Overview) -> None:
    if overview.doubts:
        first = overview.doubts[0]
        count = len(overview.doubts)
        label = "One unit may be" if count == 1 else f"{count} units may be"
        link("equipment", f"{label} listed under two names: check", vessel=first.vessel, unit="")


def worst_units(overview: Overview) -> None:
    measures = [name for name, amount in shown.MEASURES.items() if any(map(amount, overview.worst))]
    if not measures:
        return
    measure = measures[0]
    if len(measures) > 1:
        measure = parts.chosen("Worst by", "worst", measures, tabs=True)
    parts.chart(shown.worst_chart(overview, measure), "worst")


def without_vessel(rows: Rows) -> Rows:
    return [{header: value for header, value in row.items() if header != "Vessel"} for row in rows]

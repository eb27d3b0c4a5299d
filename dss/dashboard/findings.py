"""What the Fleet and Ship pages share: the list of concerns, and the worst units."""

from collections.abc import Sequence

import streamlit as st

from dss.analyses.overview import Overview
from dss.answer import Rows
from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.safe_text import markdown
from dss.presentation import overview as shown
from dss.presentation.attention import Concern, concerns, out_of_date
from dss.presentation.queries import finds_in_words, still_open
from dss.presentation.wording import counted
from dss.ship.vessels import VesselDoubt

_IN_PLAIN_SIGHT = 6


def _lines(pressing: Sequence[Concern]) -> None:
    for concern in pressing:
        words, where = st.columns([6, 1], vertical_alignment="center")
        words.markdown(f"**{markdown(concern.headline)}** {markdown(concern.detail)}")
        with where:
            if concern.unit:
                link("equipment", "See the unit", vessel=concern.vessel, unit=concern.unit)
            else:
                link("ship", "See the ship", vessel=concern.vessel)


def attention(overview: Overview) -> None:
    """What the files themselves show, the most pressing first."""
    pressing = concerns(overview)
    if not pressing:
        st.markdown(markdown(shown.nothing_pressing(overview)))
        return
    with st.container(border=True, gap="xsmall"):
        st.caption("What the files show")
        _lines(pressing[:_IN_PLAIN_SIGHT])
        if len(pressing) > _IN_PLAIN_SIGHT:
            with st.expander(f"{len(pressing) - _IN_PLAIN_SIGHT} more"):
                _lines(pressing[_IN_PLAIN_SIGHT:60])


def stale(overview: Overview) -> None:
    for concern in out_of_date(overview):
        st.warning(markdown(f"{concern.headline} {concern.detail}"))


def queries(overview: Overview) -> None:
    """Of one vessel: any find, and the way to her queries."""
    count = len(still_open(overview.queries))
    if count:
        label = f"{counted(count, 'query', 'queries')} on her lists. {finds_in_words(overview.queries)}"
        link("ship", label, vessel=overview.vessels[0].vessel, show="Queries")


def _ask_if_one_ship(doubt: VesselDoubt) -> None:
    editor = parts.services().register
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(markdown(doubt.question), width="stretch")
        if st.button(markdown(f"Yes, now {doubt.other}"), key=f"one ship {doubt}"):
            editor.rename_vessel(doubt.vessel, doubt.other)
            st.rerun()
        if st.button("No", key=f"two ships {doubt}"):
            editor.keep_vessels_apart(doubt.vessel, doubt.other)
            st.rerun()


def doubts(overview: Overview) -> None:
    for doubt in overview.vessel_doubts[:_IN_PLAIN_SIGHT]:
        _ask_if_one_ship(doubt)
    if overview.doubts:
        first = overview.doubts[0]
        count = len(overview.doubts)
        label = "One unit may be" if count == 1 else f"{count} units may be"
        link("equipment", f"{label} listed under two names: check", vessel=first.vessel, unit="")


def worst_units(overview: Overview) -> None:
    measures = shown.measures(overview)
    if not measures:
        return
    measure = measures[0]
    if len(measures) > 1:
        measure = parts.chosen("Worst by", "worst", measures, tabs=True)
    parts.chart(shown.worst_chart(overview, measure), "worst")


def without_vessel(rows: Rows) -> Rows:
    return [{header: value for header, value in row.items() if header != "Vessel"} for row in rows]

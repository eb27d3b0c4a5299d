"""The home page: what needs attention, and what has changed."""

import streamlit as st

from dss.analyses.overview import Overview
from dss.answer import Answer
from dss.dashboard import example, findings, outlook, parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.dashboard.views import fleet_rankings, fleet_week, importing, reporting
from dss.presentation import overview as shown
from dss.reports.fleet_summary import FleetSummary, fleet_summary
from dss.reports.week import week_of
from dss.reports.week_answer import METHOD as WEEK_METHOD
from dss.workspace.hand_built import built_by_hand

_MOST_LINKS = 12


def _welcome() -> None:
    st.subheader("Start with your ships' own files.", anchor=False)
    st.markdown(
        "Drop in what the maintenance system exports, as it is: job histories, job lists, running hours, "
        "defect lists and schedules. You see what was read before anything is stored."
    )
    if not importing.show():
        st.caption("No files at hand?")
        example.offer()


def _ships(overview: Overview) -> None:
    tables({"The ships": shown.vessel_rows(overview)})
    with st.container(horizontal=True):
        for state in overview.vessels[:_MOST_LINKS]:
            link("ship", f"Open {state.vessel or 'the ship'}", vessel=state.vessel)
    for text in shown.what_more_would_add(overview):
        st.caption(markdown(text))


def _summary() -> FleetSummary:
    here = services()
    return parts.computed("fleet", lambda run: fleet_summary(here, run))


def _from_the_files(overview: Overview) -> None:
    parts.announcement()
    with parts.guarded():
        fleet_week.what_changed(parts.computed("week", lambda run: week_of(services())), overview)
    lead = st.container()
    findings.doubts(overview)
    reporting.for_any_vessel(built_by_hand(services()))
    with parts.guarded():
        fleet_week.side_by_side(week_of(services()))
    ranking = st.container()
    findings.attention(overview)
    _ships(overview)
    sisters = shown.sisters_chart(overview)
    columns = st.columns(2 if sisters else 1, vertical_alignment="bottom")
    with columns[0]:
        findings.worst_units(overview)
    with columns[-1]:
        parts.chart(sisters, "sisters")
    tables(
        {
            "Ships side by side": shown.sister_rows(overview),
            f"Repeat failures {shown.period_in_words(overview)}": shown.repeat_rows(overview),
            "Open defects": shown.defect_rows(overview.defects),
        }
    )
    parts.method(Answer("", method=[*WEEK_METHOD, *shown.METHOD]))
    ahead = st.container()
    by_hand = st.container()
    with lead, parts.guarded():  # last, because this simulates, and the rest need not wait
        fleet = _summary()
        fleet_rankings.to_do(fleet)
        with ranking:
            fleet_rankings.at_stake(fleet.ships)
        with by_hand:
            fleet_rankings.hand_built(fleet, leads=False)
    with ahead, parts.guarded():
        outlook.ahead()


def show() -> None:
    importing.outcome()
    overview = services().overview()
    if overview.vessels:
        _from_the_files(overview)
    elif services().models.own():
        fleet_rankings.hand_built(_summary(), leads=True)
        reporting.for_any_vessel(built_by_hand(services()))
    else:
        _welcome()

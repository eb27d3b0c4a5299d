"""The home page: what needs attention, and what has changed."""

import streamlit as st

from dss.analyses.overview import Overview
from dss.answer import Answer
from dss.dashboard import example, findings, outlook, parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables, wrapped_table
from dss.dashboard.views import fleet_rankings, importing, reporting
from dss.presentation import overview as shown
from dss.presentation.attention import changes_in_words
from dss.presentation.editions import list_changes_in_words
from dss.reports.fleet_summary import FleetSummary, fleet_summary
from dss.workspace.hand_built import built_by_hand

_MOST_NEW_FAILURES = 200
_MOST_LINKS = 12
_MOST_LISTS = 4


def _welcome() -> None:
    st.subheader("Start with your ships' own files.", anchor=False)
    st.markdown(
        "Drop in what the maintenance system exports, as it is: job histories, job lists, running hours, "
        "defect lists and schedules. You see what was read before anything is stored."
    )
    if not importing.show():
        st.caption("No files at hand?")
        example.offer()


def _changes(overview: Overview) -> None:
    changes = overview.changes
    if not changes or changes.is_first:
        return
    of_lists = [list_changes_in_words(each) for each in overview.list_changes if each.file in changes.files]
    has_news = changes.failures or changes.other_jobs or changes.overhauls or changes.defects_opened
    of_history = [changes_in_words(changes)] if has_news or changes.defects_closed or not of_lists else []
    st.markdown(f"**What changed.** {markdown(' '.join([*of_history, *of_lists[:_MOST_LISTS]]))}")
    if changes.failures:
        with st.expander("The new failures"):
            wrapped_table(shown.new_failure_rows(changes)[:_MOST_NEW_FAILURES])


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
    lead = st.container()
    findings.doubts(overview)
    _changes(overview)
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
    parts.method(Answer("", method=shown.METHOD))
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
    else:
        _welcome()
        return
    reporting.for_any_vessel(built_by_hand(services()))

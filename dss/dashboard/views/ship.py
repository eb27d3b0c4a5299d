"""One ship: what to do aboard, her three answers, her risk, and the jobs that are due."""

import datetime as dt

import streamlit as st

from dss.dashboard import findings, outlook, parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown, services
from dss.dashboard.views import (
    reporting,
    ship_actions,
    ship_advice,
    ship_lists,
    ship_particulars,
    ship_review,
    ship_risk,
)
from dss.files import file_stem
from dss.presentation import critical, exports, headlines
from dss.presentation import overview as shown
from dss.presentation.advice import actions, whole
from dss.presentation.answer import Answer
from dss.presentation.attention import name_of
from dss.presentation.wording import day
from dss.workspace.ship_advice import ShipAdvice

_ACTIONS_IN_SIGHT = 4


def _cards(advice: ShipAdvice) -> None:
    """The three answers, each with a way to its reasons."""
    figures = whole.headlines(advice)
    views = ("Review", "Inspections", "Crew")
    for column, figure, view in zip(st.columns(len(views)), figures, views, strict=True):
        with column.container(border=True, gap=None, height="stretch"):
            st.metric(markdown(figure.label), markdown(figure.value))
            st.caption(markdown(figure.detail))
            link("ship", "See why", vessel=advice.vessel, show=view)


def _advice(vessel: str) -> None:
    advice = ship_advice.advised(vessel)
    ship_actions.show(parts.computed("actions", lambda run: actions.actions(advice)), _ACTIONS_IN_SIGHT)
    _cards(advice)
    ship_particulars.ask(vessel, "overview")


def _route(vessel: str, today: dt.date) -> None:
    calls = headlines.next_calls(services().snapshot().route_of(vessel), today)
    if calls:
        st.caption(markdown(calls))


def _overview(vessel: str) -> None:
    overview = services().overview(vessel)
    lead = st.container()
    findings.doubts(overview)
    findings.queries(overview)
    findings.stale(overview)
    _route(vessel, overview.on)
    risk = st.container()
    parts.figures(headlines.ship_figures(overview))
    ship_lists.jobs(overview, vessel)
    parts.tables({"Open defects": without_vessel(shown.defect_rows(overview.defects))})
    ahead = st.container()
    findings.worst_units(overview)
    repeats = without_vessel(shown.repeat_rows(overview))
    parts.tables({f"Repeat failures {shown.period_in_words(overview)}": repeats})
    parts.method(Answer("", method=shown.METHOD))
    with lead, parts.guarded():  # last, because these simulate, and the rest need not wait
        _advice(vessel)
    with risk:
        ship_risk.show(vessel)
    with ahead, parts.guarded():
        outlook.ahead(vessel)


def _critical(vessel: str) -> None:
    ship = ship_risk.evaluated(vessel, None)
    answer = critical.critical_equipment(ship)
    parts.finding(answer)
    sheets = {title: {title: rows} for title, rows in critical.full_tables(ship).items()}
    parts.download(
        "The list for Excel",
        f"{file_stem(f'{vessel} critical equipment')}.xlsx",
        lambda: exports.workbook(sheets),
    )
    for title, rows in answer.tables.items():
        if rows:
            st.markdown(f"**{title}**")
            parts.wrapped_table(rows)
    parts.method(answer)


VIEWS = {
    "Overview": _overview,
    "Work list": ship_advice.work,
    "Done": ship_lists.done,
    "Queries": ship_lists.open_queries,
    "Can it wait?": ship_advice.can_it_wait,
    "Overhauls": ship_advice.intervals,
    "Inspections": ship_advice.routines,
    "Spares": ship_advice.stock,
    "Crew": ship_advice.manning,
    "Critical equipment": _critical,
    "Review": ship_review.show,
}


def show() -> None:
    vessels = services().equipment().fleet.vessels
    if not vessels:
        st.subheader("No ship's files have been imported yet.", anchor=False)
        link("logs", "Import her files")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        vessel = parts.chosen("Vessel", "vessel", vessels, name_of, label_visibility="collapsed", width=300)
        if not services().snapshot().on(services().today).logs.equipment.fleet.aboard(vessel):
            st.info(markdown(f"Nothing of hers is recorded by {day(services().today)}. Choose a later day."))
            return
        reporting.downloads(name_of(vessel))
        link("equipment", "Her equipment", vessel=vessel, unit="")
    view = parts.chosen("View", "show", list(VIEWS), tabs=True, carried=False)
    VIEWS[view](vessel)

"""One ship: what to do aboard, and her three answers."""

import datetime as dt
from collections.abc import Callable
from functools import partial

import streamlit as st

from dss.advice.context import context_for
from dss.advice.ship_advice import ShipAdvice
from dss.advice.work import listing
from dss.advising import MOST_ACTIONS
from dss.answer import Answer
from dss.dashboard import findings, outlook, parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown, without_flags
from dss.dashboard.tables import tables
from dss.dashboard.views import (
    reporting,
    ship_actions,
    ship_advice,
    ship_decisions,
    ship_lists,
    ship_particulars,
    ship_remarks,
    ship_review,
    ship_risk,
    ship_stay,
)
from dss.engine.warming import is_warming
from dss.presentation import headlines
from dss.presentation import overview as shown
from dss.presentation.attention import name_of
from dss.presentation.wording import counted, day
from dss.reports import ship as whole


def _cards(advice: ShipAdvice) -> None:
    """The headline answers, each with a way to its reasons."""
    figures = whole.headlines(advice)
    tabs = ship_actions.tab_titles()
    for column, (advisor, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column.container(border=True, gap=None, height="stretch"):
            st.metric(markdown(figure.label), markdown(figure.value))
            st.caption(markdown(figure.detail))
            link("ship", "See why", vessel=advice.vessel, show=tabs.get(advisor, "Risk"))


def _late_work(vessel: str) -> None:
    """What her lists alone say, for a computer that cannot simulate yet."""
    ship = context_for(services(), vessel, services().day_of(vessel))
    late = listing.late_packages(ship.packages)
    if late:
        st.subheader(listing.late_finding(late), anchor=False)
        st.caption("This is from her lists alone. Her ranked actions and her risks follow in a moment.")
        first = without_vessel(listing.package_rows(late[:MOST_ACTIONS], ship.on))
        tables({"Late work, the most important first": first})


def _advice(vessel: str) -> None:
    meanwhile = st.empty()
    if is_warming():
        with meanwhile.container():
            _late_work(vessel)
    advice = ship_advice.advised(vessel)
    meanwhile.empty()
    ship_actions.show(advice.actions, advice.no_action)
    if advice.decided_aside:
        aside = counted(advice.decided_aside, "action stands", "actions stand")
        link("ship", f"{aside} aside by your decisions", vessel=vessel, show="Decisions")
    for why in advice.set_aside.values():
        st.warning(without_flags(why))
    _cards(advice)
    ship_particulars.ask(advice.context)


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
    parts.figures(headlines.ship_figures(overview))
    tables({"Open defects": without_vessel(shown.defect_rows(overview.defects))})
    ahead = st.container()
    findings.worst_units(overview)
    repeats = without_vessel(shown.repeat_rows(overview))
    tables({f"Repeat failures {shown.period_in_words(overview)}": repeats})
    parts.method(Answer("", method=shown.METHOD))
    with lead, parts.guarded():  # last, because these simulate, and the rest need not wait
        _advice(vessel)
    with ahead, parts.guarded():
        outlook.ahead(vessel)


def views() -> dict[str, Callable[[str], None]]:
    """Each tab's title -> the function that shows it for a vessel."""
    lists = {
        "Jobs": ship_lists.jobs,
        "Done": ship_lists.done,
        "Remarks": ship_remarks.show,
        "Queries": ship_lists.open_queries,
    }
    advisors = {title: partial(ship_advice.tab, name) for name, title in ship_actions.tab_titles().items()}
    first = {"Overview": _overview, "Decisions": ship_decisions.show, "Risk": ship_risk.show}
    return {**first, **advisors, "Port stay": ship_stay.show, **lists, "Review": ship_review.show}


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
    by_title = views()
    title = parts.chosen("View", "show", list(by_title), tabs=True, carried=False)
    parts.announcement()
    by_title[title](vessel)

"""Deciding on an action, and the log of what was decided."""

import datetime as dt
from dataclasses import replace

import streamlit as st

from dss.advice.ship_advice import ShipAction
from dss.dashboard import parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.engine.running import Run
from dss.files import file_stem
from dss.presentation.printing import cut
from dss.reports import deciding
from dss.reports.decision_log import Status, audit_file, cautions, decision_in_words, decision_log, log_answer
from dss.ship.action_log import Outcome

_USUAL_DEFERRAL = dt.timedelta(30)
_NAME = "name of who decides"
_BUTTONS = {Outcome.DONE: "Mark done", Outcome.DEFER: "Defer", Outcome.REJECT: "Reject"}


def _signed_in_name() -> str:
    return str(st.user.get("email") or "") if st.user.get("is_logged_in") else ""


def decide(vessel: str, action: str, advised_on: dt.date) -> None:
    """The form that marks an action done, defers it or rejects it."""
    signed_in = _signed_in_name()
    with st.form(f"decide {vessel} {action}", border=False, enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            note = st.text_input("Note")
            hint = "Needed to defer what cannot wait"
            consent = st.text_input("Maker's, class's or flag's consent", placeholder=hint)
            by = signed_in or st.text_input("Your name", st.session_state.get(_NAME, ""), width=180)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            first = advised_on + dt.timedelta(1)
            until = st.date_input(
                "Defer until", advised_on + _USUAL_DEFERRAL, first, format="YYYY-MM-DD", width=150
            )
            hours = st.number_input("Or until its counter shows, h", 0, value=None, step=100, width=220)
            pressed = [outcome for outcome, label in _BUTTONS.items() if st.form_submit_button(label)]
    if not pressed:
        return
    st.session_state[_NAME] = by
    wish = deciding.Wish(pressed[0], note=note, by=by, consent=consent)
    if pressed[0] == Outcome.DEFER:
        wish = replace(wish, until_hours=hours) if hours else replace(wish, until=until)
    entry = None
    with parts.guarded(), st.spinner("Logging the decision"):
        entry = deciding.decide(services(), vessel, action, wish, Run(), advised_on)
    if entry:
        said = f"{decision_in_words(entry)}: {cut(entry.evidence.text, 200)}"
        parts.announce(" ".join([said, *cautions(entry)]))


def decide_on(action: ShipAction) -> None:
    """The form for an action of a list."""
    decide(action.vessel, action.id, action.advised_on)


def show(vessel: str) -> None:
    """Her decisions, and a way to decide again on one that stands aside."""
    here = services()
    log = parts.computed("decisions", lambda run: decision_log(here, run, vessel))
    answer = log_answer(log)
    parts.finding(answer)
    if not log:
        return
    parts.download(
        "The log for an audit", f"{file_stem(f'{vessel} decisions')}.xlsx", lambda: audit_file(log)
    )
    tables({title: without_vessel(rows) for title, rows in answer.tables.items()}, wrapped=True)
    for each in (each for each in reversed(log) if each.status == Status.ASIDE):
        with st.expander(markdown(f"Decide again: {each.text}")):
            decide(vessel, each.action_now, here.day_of(vessel))
    parts.method(answer)

"""The crew's remarks, where the user confirms or dismisses what they are taken to say."""

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.presentation import remarks as shown
from dss.ship.defects import DefectState
from dss.ship.remarks import Remark


def _say(remark: Remark, state: DefectState) -> None:
    services().register.set_defect_state(remark.defect, state)
    parts.announce("The remark is dismissed." if state == DefectState.CLOSED else "The remark is confirmed.")


def _line(remark: Remark) -> None:
    words, buttons = st.columns([4, 1.3], vertical_alignment="center")
    unit = remark.jobs[0].unit
    beside = markdown(f"{shown.reading_of(remark)}. Beside {shown.jobs_in_words(remark)}")
    words.markdown(f"**{markdown(unit)}:** {markdown(remark.text)}  \n:gray[:small[{beside}]]")
    key = f"{unit} {remark.defect.key}"
    with buttons.container(horizontal=True):
        if remark.stated in (None, DefectState.CLOSED) and st.button("Confirm", key=f"confirm {key}"):
            _say(remark, DefectState.IN_USE)
        if not remark.is_dismissed and st.button("Dismiss", key=f"dismiss {key}"):
            _say(remark, DefectState.CLOSED)


def _others(others: list[Remark]) -> None:
    """The remarks that call for nothing. Any of them can be marked as a defect."""
    tables({"Her other remarks": without_vessel(shown.remark_rows(others))})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        missed = st.selectbox(
            "Is one of these an open defect?",
            range(len(others)),
            index=None,
            format_func=lambda place: f"{others[place].jobs[0].unit}: {others[place].text}",
        )
        if missed is not None and st.button("It is a defect"):
            _say(others[missed], DefectState.IN_USE)


def show(vessel: str) -> None:
    """The remarks that call for something, and then the rest."""
    every = shown.remarks_of(services().equipment(services().today).units(vessel))
    answer = shown.answer(every)
    parts.finding(answer)
    for remark in filter(shown.is_of_note, every):
        _line(remark)
    tables({shown.EXPIRY_DATES: without_vessel(answer.tables.get(shown.EXPIRY_DATES, []))})
    others = [remark for remark in every if not shown.is_of_note(remark)]
    if others:
        _others(others)
    parts.method(answer)

"""The tab of an advisor: its finding, what it asks for, a closer look at one subject, and its tables."""

import streamlit as st

from dss.advice.ship_advice import ShipAdvice, advise, checked_answer
from dss.answer import Answer
from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown, without_flags
from dss.dashboard.tables import scrolling_tables, tables
from dss.dashboard.views import ship_particulars
from dss.errors import blaming
from dss.workspace.models import ModelFile

_SHORT_SUBJECT = 36
_CHARTS_FIRST = ("year", "engines")
"""The advisors whose picture is the answer."""


def advised(vessel: str) -> ShipAdvice:
    """A vessel's advice, on the day that the page shows."""
    return parts.computed("advice", lambda run: advise(services(), vessel, run))


def _controls(answer: Answer, advice: ShipAdvice) -> None:
    for key in answer.asks:
        ship_particulars.control(key, advice.context)
    for download in answer.downloads:
        parts.download(*download)


def _chosen_case(answer: Answer, name: str) -> Answer:
    """The closer look that the user chooses. A link to the page may name only its unit."""
    wanted = st.query_params.get("about", "")
    subjects = list(answer.cases)
    if wanted and wanted not in subjects:
        st.query_params["about"] = next((each for each in subjects if wanted in each), subjects[0])
    subject = parts.chosen(
        "Look at",
        "about",
        subjects,
        carried=False,
        width=300 if max(map(len, subjects)) < _SHORT_SUBJECT else "stretch",
    )
    with blaming(f"the advisor '{name}'"):
        return parts.computed("case", lambda run: checked_answer(answer.cases[subject]()))


def _charts(answer: Answer, name: str) -> None:
    for place, chart in enumerate(answer.charts):
        parts.chart(chart, f"{name} {place}")


def tab(name: str, vessel: str) -> None:
    """Shows one advisor's answer. With no finding of its own, its chosen case leads."""
    advice = advised(vessel)
    answer = advice.answer(name)
    if answer is None:
        st.subheader(
            without_flags(advice.failed.get(name, "There is nothing to show for her yet.")), anchor=False
        )
        return
    if answer.cases and not answer.finding:
        answer = _chosen_case(answer, name)
    parts.finding(answer)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _controls(answer, advice)
    if name in _CHARTS_FIRST:
        _charts(answer, name)
    if answer.cases:
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                case = _chosen_case(answer, name)
                _controls(case, advice)
            st.markdown(f"**{markdown(case.finding)}** {markdown(' '.join(case.details))}")
            for text in case.warnings:
                st.warning(markdown(text))
            scrolling_tables(case.tables, wrapped=True)
            for place, chart in enumerate(case.charts):
                parts.chart(chart, f"{name} case {place}")
    tables(answer.tables, wrapped=True)
    if name not in _CHARTS_FIRST:
        _charts(answer, name)
    parts.method(answer)


def for_system(file: ModelFile, name: str) -> bool:
    """Shows a ship's advice at the model's first type, if it is one of her systems. Says whether it is."""
    vessel = services().layouts().ship_of(file)
    if vessel is None:
        return False
    types = [component.type for component in file.model.components.values() if component.type]
    if types and st.session_state.get("advice opened for") != file.reference:
        st.query_params["about"] = types[0]
    st.session_state["advice opened for"] = file.reference
    tab(name, vessel)
    return True

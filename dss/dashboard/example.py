"""Trying the example fleet, and leaving it. Each visitor gets a copy of their own."""

import datetime as dt
from tempfile import TemporaryDirectory

import streamlit as st

from dss.dashboard.navigation import page
from dss.dashboard.parts import EXAMPLE_KEY, in_example, services
from dss.presentation.wording import day
from dss.reading.options import ReadOptions
from dss.workspace.imports import EXAMPLE_FLEET, uploads_of
from dss.workspace.services import Services

_IN_ADDRESS = "example"
_KEPT_ACROSS = ("signed_in_with", "drafts token")
_LAST_DAY = dt.date(2026, 11, 30)


class ExampleFleet:
    """The synthetic fleet, in a folder of its own that is removed when nothing refers to it any more."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ship-dss-example-", ignore_cleanup_errors=True)
        self.services = Services(self._folder.name, _LAST_DAY)
        self.services.importer.run(uploads_of([EXAMPLE_FLEET]), ReadOptions())


def _forget_choices() -> None:
    for key in list(st.session_state):
        if key not in _KEPT_ACROSS:
            del st.session_state[key]
    st.query_params.clear()


def _load() -> None:
    with st.spinner("Reading the example fleet's files"):
        st.session_state[EXAMPLE_KEY] = ExampleFleet()


def offer() -> None:
    if st.button("Try the example fleet"):
        _forget_choices()
        _load()
        st.switch_page(page("fleet"))


def banner() -> None:
    """Stands above every page. The address keeps the example, so that a reload does not leave it."""
    if not in_example() and st.query_params.get(_IN_ADDRESS) == "fleet":
        _load()
    if not in_example():
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f":orange[**Example fleet.**] Three made-up sister ships, as of {day(services().today)}. "
            "Nothing that you change here is kept.",
            width="stretch",
        )
        if st.button("Leave the example"):
            _forget_choices()
            st.switch_page(page("fleet"))
    if st.query_params.get(_IN_ADDRESS) != "fleet":
        st.query_params[_IN_ADDRESS] = "fleet"

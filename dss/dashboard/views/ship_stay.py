"""The Port stay tab: the work for a stay or a docking, from its day and its length."""

import datetime as dt

import streamlit as st

from dss.advice.work.stay import plan_stay, stay_answer, stay_workbook
from dss.dashboard import parts
from dss.dashboard.tables import tables
from dss.dashboard.views import ship_advice
from dss.files import file_stem

_USUALLY_AHEAD = dt.timedelta(14)
_WITHOUT_WORKSHOP, _WITH_WORKSHOP, _DOCKING = _KINDS = ("No workshop", "With a workshop", "Docking")


def show(vessel: str) -> None:
    """Asks for the stay, and shows its plan."""
    ship = ship_advice.advised(vessel).context
    lead = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        date = st.date_input("First day", ship.on + _USUALLY_AHEAD, ship.on, format="YYYY-MM-DD", width=150)
        days = st.number_input("Days", 0.25, 365.0, 3.0, 0.5, format="%g", width=150)
        kind = st.selectbox("The stay", _KINDS, _KINDS.index(_WITH_WORKSHOP), width=200)
        stay = plan_stay(ship, date, 24 * days, kind != _WITHOUT_WORKSHOP, kind == _DOCKING)
        name = f"{file_stem(f'{vessel} stay {date}')}.xlsx"
        parts.download("The plan for Excel", name, lambda: stay_workbook(stay, ship.on))
    answer = stay_answer(stay, ship.on)
    with lead:
        parts.finding(answer)
    tables(answer.tables, wrapped=True)
    parts.method(answer)

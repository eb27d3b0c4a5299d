"""The tab of the Ship page that shows her risk: three chances, and a picture of her systems."""

from dataclasses import asdict, replace

import streamlit as st

from dss.dashboard import drawn, parts
from dss.dashboard.navigation import page
from dss.dashboard.parts import services
from dss.presentation import ship as shown
from dss.presentation.wording import day
from dss.ship.passage import USUAL_DAYS
from dss.workspace.ships import Ship

_PERIODS: dict[str, float | None] = {"30 days": USUAL_DAYS, "7 days": 7, "90 days": 90}


def chosen_days(vessel: str) -> float | None:
    """None is her coming voyage."""
    voyage = services().ships().voyage(vessel)
    periods = dict(_PERIODS)
    if voyage:
        periods = {f"To {voyage.port}, {day(voyage.end)}": None, **periods}
    return periods[parts.chosen("Period", "period", list(periods), carried=False, width=280)]


def evaluated(vessel: str, days: float | None, out: list[str] | None = None, name: str = "ship") -> Ship:
    ships = services().ships()
    return parts.computed(name, lambda run: ships.evaluate(vessel, run, days, out or ()))


def _picture(ship: Ship) -> None:
    zones = {name: list(map(asdict, tiles)) for name, tiles in shown.picture(ship).items()}
    clicked = drawn.component("ship_picture")(data=zones, key="ship picture", on_opened_change=lambda: None)
    if clicked.opened:
        st.switch_page(page("system"), query_params={"model": clicked.opened, "view": "Voyage risk"})
    st.caption(
        "Each system's share of the chance of losing that function. "
        "The redder, the more of her whole risk it holds. Click one to open it."
    )


@st.fragment
def show(vessel: str) -> None:
    """Its controls run only this part of the page again."""
    with parts.guarded():
        lead = st.container()
        with st.container(horizontal=True):
            days = chosen_days(vessel)
            files = services().layouts().of(vessel).systems
            units = [each.unit for file in files for each in file.model.components.values() if each.unit]
            aboard = [
                unit for unit in dict.fromkeys(units) if services().equipment().fleet.find(vessel, unit)
            ]
            out = st.multiselect("What if these were out of service", aboard, key=f"out {vessel}")
        ship = evaluated(vessel, days, out)
        answer = shown.risk(ship)
        with lead:
            parts.finding(replace(answer, warnings=()))
        parts.figures(answer.figures)
        if ship.systems:
            _picture(ship)
        parts.warnings(answer.warnings)
        parts.method(answer)

"""The pages and their addresses."""

from importlib import import_module
from typing import Any

import streamlit as st

from dss.dashboard import days
from dss.dashboard.parts import services, vessel_in_view
from dss.dashboard.safe_text import markdown
from dss.errors import InputError
from dss.model.schema import Model

IN_THE_BAR = {
    "fleet": "Fleet",
    "ship": "Ship",
    "system": "System",
    "equipment": "Equipment",
    "logs": "Import",
    "build": "Build",
    "plugins": "Plugins",
}
_BEHIND_OTHERS = {"inspection": "Inspection", "crew": "Crew", "overhauls": "Overhauls", "refit": "Refit"}
PAGES = IN_THE_BAR | _BEHIND_OTHERS
_ABOUT_A_SYSTEM = {
    "system": "Reliability",
    "inspection": "Inspection",
    "crew": "Crew",
    "overhauls": "Overhauls",
}
_ABOUT_EQUIPMENT = {"equipment": "Units", "refit": "Refit"}
_OF_A_DAY = {"fleet", "ship", "equipment", *_ABOUT_A_SYSTEM}


def page(name: str) -> Any:
    def show() -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            _neighbours(name)
            if name in _OF_A_DAY:
                days.control(_vessel_shown(name))
        import_module(f"dss.dashboard.views.{name}").show()

    return st.Page(
        show,
        title=PAGES[name],
        url_path=name,
        default=name == "fleet",
        visibility="visible" if name in IN_THE_BAR else "hidden",
    )


def _vessel_shown(name: str) -> str | None:
    """The vessel whose day a page opens on. None for the whole fleet."""
    if name == "fleet":
        return None
    reference = st.query_params.get("model", st.session_state.get("choices", {}).get("model", ""))
    if name not in _ABOUT_A_SYSTEM or not reference:
        return vessel_in_view()
    try:
        vessel = services().models.open(reference).model.vessel or ""
    except InputError:  # the page itself says what is wrong with it
        return vessel_in_view()
    return services().snapshot().logs.equipment.fleet.register.vessel_named(vessel) or vessel


def _neighbours(name: str) -> None:
    """A row of links among the pages that share one place in the bar."""
    for group in (_ABOUT_A_SYSTEM, _ABOUT_EQUIPMENT):
        if name in group:
            with st.container(horizontal=True, width="content"):
                for other, label in group.items():
                    st.page_link(page(other), label=label)


def every_page() -> list[Any]:
    return [page(name) for name in PAGES]


def no_system_yet(lacking: str = "You have no system yet.") -> None:
    st.subheader(lacking, anchor=False)
    with st.container(horizontal=True):
        link("equipment", "Make one from a ship's units")
        link("build", "Build one by hand", model="new")
    st.caption("Or choose one of the published examples above.")


def link(name: str, label: str, **address: str) -> None:
    st.page_link(page(name), label=f":primary[{markdown(label)}]", query_params=address or None)


def page_for(model: Model) -> str:
    """The page that shows a model's main result."""
    if model.components:
        return "system"
    if model.parts or model.overhauls:
        return "overhauls"
    return "inspection" if model.inspections else "build"

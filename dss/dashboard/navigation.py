"""The pages and their addresses."""

from importlib import import_module
from typing import Any

import streamlit as st

from dss.dashboard.parts import markdown

PAGES = {
    "fleet": "Fleet",
    "system": "System",
    "inspection": "Inspection",
    "crew": "Crew",
    "overhauls": "Overhauls",
    "logs": "Logs",
    "refit": "Refit",
    "build": "Build",
    "plugins": "Plugins",
}


def page(name: str) -> Any:
    def show() -> None:
        import_module(f"dss.dashboard.views.{name}").show()

    return st.Page(show, title=PAGES[name], url_path=name, default=name == "fleet")


def every_page() -> list[Any]:
    return [page(name) for name in PAGES]


def link(name: str, label: str, **address: str) -> None:
    st.page_link(page(name), label=f":primary[{markdown(label)}]", query_params=address or None)

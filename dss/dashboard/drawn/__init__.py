"""Our own components. Each is a script and a style sheet in this folder, with no build step."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def _text_of(file: str) -> str:
    return Path(__file__).with_name(file).read_text(encoding="utf-8")


def component(name: str) -> Callable[..., Any]:
    """The scripts put users' names into the page only as text."""
    return st.components.v2.component(name, css=_text_of(f"{name}.css"), js=_text_of(f"{name}.js"))

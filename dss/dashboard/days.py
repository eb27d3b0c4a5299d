"""The day that the pages show: today, the day of a ship's newest list, or one that the user chooses."""

import datetime as dt
from collections.abc import Mapping

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.safe_text import markdown
from dss.presentation.wording import day

_IN_ADDRESS = "on"
_CHOSEN = "chosen day"
_EARLIEST = dt.date(1990, 1, 1)


def _chosen_day() -> dt.date | None:
    """It is carried from page to page, and kept in the address so that it can be bookmarked."""
    try:
        st.session_state[_CHOSEN] = max(dt.date.fromisoformat(st.query_params[_IN_ADDRESS]), _EARLIEST)
    except (KeyError, ValueError):
        st.session_state.setdefault(_CHOSEN, None)
    chosen: dt.date | None = st.session_state[_CHOSEN]
    if chosen and st.query_params.get(_IN_ADDRESS) != str(chosen):
        st.query_params[_IN_ADDRESS] = str(chosen)
    return chosen


def choose(chosen: dt.date | None) -> None:
    """None goes back to the day that the pages open on."""
    st.session_state[_CHOSEN] = chosen
    st.query_params.pop(_IN_ADDRESS, None)


def _why(last_days: Mapping[str, dt.date], vessel: str | None) -> str:
    if vessel is not None:
        return f"Shown as of {day(last_days[vessel])}, the day of her newest list. Nothing later is known."
    days = sorted(set(last_days.values()))
    when = day(days[0]) if len(days) == 1 else f"{day(days[0])} to {day(days[-1])}"
    return f"Shown as of each ship's newest list, where that is not recent: {when}."


def control(vessel: str | None) -> None:
    """Sets the page's day, says why, and lets the user change it. None is for the whole fleet."""
    services = parts.services()
    vessels = services.vessels()
    if not vessels or parts.in_example():
        return
    last_days = services.last_days()
    chosen = _chosen_day()
    usual = max(last_days.get(each, services.today) for each in (vessels if vessel is None else [vessel]))
    shown = chosen or usual
    is_of_old_lists = not chosen and (bool(last_days) if vessel is None else vessel in last_days)
    if chosen or is_of_old_lists:
        st.session_state[parts.DAY_VIEW_KEY] = services.as_of(shown, None if chosen else last_days)

    key = f"day {shown}"
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        if is_of_old_lists:
            st.markdown(f":orange[{markdown(_why(last_days, vessel))}]", width="content")
        if chosen:
            st.markdown(f":orange[Shown as of {day(chosen)}, as you chose.]", width="content")
            st.button("Back to the latest", on_click=choose, args=(None,))
        st.session_state[key] = shown
        st.date_input(
            "As of",
            min_value=_EARLIEST,
            max_value=max(shown, services.today + dt.timedelta(3650)),
            key=key,
            format="YYYY-MM-DD",
            on_change=lambda: choose(st.session_state[key]),
            label_visibility="collapsed",
            width=130,
        )

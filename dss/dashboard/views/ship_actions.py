"""The ranked list of what to do, for the Ship and Fleet pages."""

from collections.abc import Sequence

import streamlit as st

from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown
from dss.presentation.advice import actions
from dss.presentation.advice.action import Action
from dss.presentation.attention import name_of

_VIEWS = {
    "repair": "Can it wait?",
    "investigate": "Can it wait?",
    "backlog": "Can it wait?",
    "overhaul": "Work list",
    "interval": "Overhauls",
    "inspection": "Inspections",
    "crew": "Crew",
    "spares": "Spares",
    "test": "Critical equipment",
}
_MOST_FOLDED = 40


def _line(place: int, action: Action, with_vessel: bool) -> None:
    words, where = st.columns([6, 1], vertical_alignment="center")
    whose = f"{name_of(action.vessel)}: " if with_vessel else ""
    when = f" {action.when}." if action.when else ""
    words.markdown(
        f"**{place}\\. {markdown(whose + action.text)}** {markdown(f'{when} {action.worth}')}  \n"
        f":gray[:small[{markdown(f'{action.why} {action.sure}')}]]"
    )
    with where:
        link("ship", "See why", vessel=action.vessel, show=_VIEWS[action.kind], about=action.unit)


def show(to_do: Sequence[Action], in_sight: int, with_vessel: bool = False) -> None:
    if not to_do:
        st.subheader(actions.CHANGE_NOTHING, anchor=False)
        return
    st.subheader("What to do", anchor=False, help=actions.ORDER)
    with st.container(border=True, gap="xsmall"):
        for place, action in enumerate(to_do[:in_sight], 1):
            _line(place, action, with_vessel)
        rest = to_do[in_sight : in_sight + _MOST_FOLDED]
        if rest:
            with st.expander(f"{len(rest)} more"):
                for place, action in enumerate(rest, in_sight + 1):
                    _line(place, action, with_vessel)

"""The ranked list of what to do, for the Ship and Fleet pages."""

from collections.abc import Sequence

import streamlit as st

from dss.advice.ship_advice import ORDER, ShipAction, title_of
from dss.advising import Advisor
from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown, services
from dss.presentation.attention import name_of

_OTHER_TABS = ("Overview", "Done", "Queries", "Review")
_MOST_FOLDED = 40


def tab_titles() -> dict[str, str]:
    """Each advisor that has an answer to show -> the title of its tab, in the tabs' order."""
    titles: dict[str, str] = {}
    for advisor in sorted(services().folder.catalog.every(Advisor), key=lambda each: each.order):
        title = title_of(advisor)
        if advisor.answer:
            titles[advisor.name] = (
                f"{title} ({advisor.name})" if title in (*_OTHER_TABS, *titles.values()) else title
            )
    return titles


def _line(place: int, action: ShipAction, with_vessel: bool) -> None:
    words, where = st.columns([6, 1], vertical_alignment="center")
    whose = f"{name_of(action.vessel)}: " if with_vessel else ""
    when = f" {action.when}." if action.when else ""
    reasons = markdown(f"{action.why} {action.sure}")
    line = f"**{place}\\. {markdown(whose + action.text)}** {markdown(f'{when} {action.worth}')}"
    words.markdown(f"{line}  \n:gray[:small[{reasons}]]" if reasons else line)
    tab = tab_titles().get(action.see)
    if tab:
        with where:
            link("ship", "See why", vessel=action.vessel, show=tab, about=action.unit)


def show(to_do: Sequence[ShipAction], if_none: str, in_sight: int, with_vessel: bool = False) -> None:
    """The first few actions, with the rest in a fold."""
    if not to_do:
        st.subheader(if_none, anchor=False)
        return
    st.subheader("What to do", anchor=False, help=ORDER)
    with st.container(border=True, gap="xsmall"):
        for place, action in enumerate(to_do[:in_sight], 1):
            _line(place, action, with_vessel)
        rest = to_do[in_sight : in_sight + _MOST_FOLDED]
        if rest:
            with st.expander(f"{len(rest)} more"):
                for place, action in enumerate(rest, in_sight + 1):
                    _line(place, action, with_vessel)

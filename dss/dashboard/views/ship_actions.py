"""The ranked list of what to do, for the Ship and Fleet pages."""

from collections.abc import Sequence

import streamlit as st

from dss.advice.ship_advice import ORDER, ShipAction, title_of
from dss.advising import MOST_ACTIONS, Advisor
from dss.answer import Answer
from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import scrolling_tables
from dss.dashboard.views import ship_decisions
from dss.presentation.attention import name_of
from dss.presentation.wording import counted

_OTHER_TABS = ("Overview", "Risk", "Jobs", "Done", "Remarks", "Queries", "Review", "Port stay", "Decisions")
_ICONS = {"urgent": ":material/priority_high:"}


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
    """One line, which opens to its reasons and its rows."""
    whose = f"{name_of(action.vessel)}: " if with_vessel else ""
    label = f"**{place}\\.** {markdown(whose + action.text)}"
    if action.back_because:
        label += f" :orange[{markdown(action.back_because)}]"
    icon = _ICONS.get(action.priority)
    fold = st.expander(label, key=f"action {action.vessel} {action.id}", icon=icon, on_change="rerun")
    with fold:
        when = f"{action.when}." if action.when else ""
        st.markdown(markdown(f"{when} {action.worth} {action.why}"))
        st.caption(markdown(action.sure))
        if fold.open:
            ship_decisions.decide_on(action)
            scrolling_tables({f"The rows behind action {place}": action.rows})
        tab = tab_titles().get(action.see)
        if tab:
            link("ship", f"Open {tab}", vessel=action.vessel, show=tab, about=action.unit)


@st.fragment
def show(to_do: Sequence[ShipAction], if_none: str, with_vessel: bool = False) -> None:
    """The first ten actions. Opening one runs only this part of the page again."""
    if not to_do:
        finding, _, checked = if_none.partition(". ")
        parts.finding(Answer(f"{finding.rstrip('.')}.", [checked] if checked else []))
        return
    st.subheader("What to do", anchor=False, help=ORDER)
    with st.container(gap="xsmall"):
        for place, action in enumerate(to_do[:MOST_ACTIONS], 1):
            _line(place, action, with_vessel)
    if to_do[MOST_ACTIONS:]:
        where = "on the ships' own pages" if with_vessel else "on her tabs, and in her workbook"
        st.caption(f"{counted(len(to_do) - MOST_ACTIONS, 'lesser action is', 'lesser actions are')} {where}.")

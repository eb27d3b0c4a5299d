"""The home page's lead: what has changed since the previous lists, and the sisters side by side."""

import streamlit as st

from dss.analyses.overview import Overview
from dss.dashboard import parts
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables, wrapped_table
from dss.presentation import overview as shown
from dss.presentation.attention import changes_in_words, name_of
from dss.reports import week_answer
from dss.reports.week import Week

_MOST_NEW_FAILURES = 200
_MOST_SHIPS = 6


def _of_histories(overview: Overview) -> str:
    """What the last import brought, beyond job lists."""
    changes = overview.changes
    if not changes or changes.is_first:
        return ""
    news = (
        changes.failures,
        changes.other_jobs,
        changes.overhauls,
        changes.defects_opened,
        changes.defects_closed,
    )
    is_of_lists = any(each.file in changes.files for each in overview.list_changes)
    return changes_in_words(changes) if any(news) or not is_of_lists else ""


def what_changed(week: Week, overview: Overview) -> None:
    """What is new, a few sentences for each ship, and all its rows one click away."""
    ships = sorted(week_answer.ships_with_news(week), key=lambda ship: -len(ship.newly_late))
    of_histories = _of_histories(overview)
    if ships or of_histories:
        st.subheader("What changed", anchor=False)
    if ships[1:]:
        st.markdown(week_answer.finding(week))
    for ship in ships[:_MOST_SHIPS]:
        st.markdown(f"**{markdown(name_of(ship.vessel))}.** {markdown(week_answer.news_of(ship))}")
    if of_histories:
        st.markdown(markdown(of_histories))
    parts.warnings(week_answer.lists_missing(week))
    rows = week_answer.news_tables(week)
    if any(rows.values()) and (fold := st.expander("All that is new", key="news", on_change="rerun")).open:
        with fold:
            tables(rows)
    if of_histories and overview.changes and overview.changes.failures:
        with st.expander("The new failures"):
            wrapped_table(shown.new_failure_rows(overview.changes)[:_MOST_NEW_FAILURES])


def side_by_side(week: Week) -> None:
    """The ships' backlogs, and the intervals in which they differ."""
    parts.chart(week_answer.backlog_chart(week), "backlog")
    if week.ships[1:]:
        tables({"Late work, side by side": week_answer.backlog_rows(week)})
    rows = week_answer.interval_rows(week)
    label = f"Intervals that differ between sisters ({len(rows):,})"
    if rows and (fold := st.expander(label, key="intervals", on_change="rerun")).open:
        with fold:
            tables({"The largest difference first": rows}, wrapped=True)

"""What a ship's own lists say: the jobs that are late or due, what was done, and the queries on them."""

import datetime as dt
from dataclasses import replace
from functools import partial

import streamlit as st

from dss.analyses.jobs_due import SOON_DAYS, DueJob, is_due_soon
from dss.dashboard import parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import one_page, searched, tables, wrapped_table
from dss.files import file_stem
from dss.presentation import editions, equipment, queries
from dss.ship.jobs import JobState

_DONE_LATELY = dt.timedelta(7)


def jobs(vessel: str) -> None:
    """Her rows one by one: those overdue, with the routines apart, and those postponed or soon due."""
    overview = services().overview(vessel)
    on = overview.on
    parts.finding(replace(equipment.job_list(overview.jobs, on), details=()))
    overdue = [job for job in overview.jobs if job.overdue and not job.is_late_routine]
    routines = [job for job in overview.jobs if job.is_late_routine]
    postponed = [job for job in overview.jobs if job.state == JobState.POSTPONED and not job.overdue]
    coming = [job for job in overview.jobs if is_due_soon(job, on) and not job.is_routine]

    def table(title: str, chosen: list[DueJob]) -> None:
        tables({title: without_vessel(equipment.job_rows(chosen, on))})

    table("Overdue jobs", overdue)
    if routines:
        with st.expander(f"Late daily and weekly routines ({len(routines):,})"):
            table("Late routines", routines)
    table("Postponed", postponed)
    table(f"Due within {SOON_DAYS} days, without daily to monthly routines", coming)
    parts.chart(equipment.coming_due_chart(overview.jobs, on), "coming due")
    if overview.jobs:
        rows = partial(equipment.job_rows, overview.jobs, on)
        parts.download_table("All jobs for Excel", f"jobs-{on}.xlsx", rows, f"{vessel} jobs")


def done(vessel: str) -> None:
    """What changed since each list's previous edition, and the jobs done since a day."""
    overview = services().overview(vessel)
    lead = st.container()
    previous_days = [each.previous_day for each in overview.list_changes if each.previous_day]
    usual = min(previous_days, default=overview.on - _DONE_LATELY)
    after = st.date_input("Done after", usual, max_value=overview.on, format="YYYY-MM-DD", width=160)
    found = services().jobs_done(after, overview.on, vessel)
    answer = editions.done_answer(found, after, overview.on)
    with lead:
        parts.finding(answer)
        for changes in overview.list_changes:
            st.markdown(markdown(editions.list_changes_in_words(changes)))
    tables({"Changes to her lists": without_vessel(editions.change_rows(overview.list_changes))})
    tables({title: without_vessel(rows) for title, rows in answer.tables.items()})
    parts.download_table("Jobs done for Excel", "jobs-done.xlsx", lambda: editions.done_rows(found), "Done")
    parts.method(answer)


def open_queries(vessel: str) -> None:
    """The queries by kind, and the sheet to send to her chief engineer."""
    overview = services().overview(vessel)
    answer = queries.queries_answer(overview.queries)
    parts.finding(answer)
    if queries.still_open(overview.queries):
        name = f"{file_stem(f'{vessel} queries {overview.on}')}.xlsx"
        sheet = partial(queries.sheet_rows, overview.queries)
        parts.download_table("The sheet for the chief engineer", name, sheet, "Queries")
    for place, (title, rows) in enumerate(answer.tables.items()):
        with st.expander(markdown(title), expanded=place == 0):
            wrapped_table(one_page(searched(without_vessel(rows), title), title))
    parts.method(answer)

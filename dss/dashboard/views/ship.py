"""One ship: what needs attention aboard, her systems' answers, and the jobs that are due."""

import datetime as dt
from collections.abc import Callable

import streamlit as st

from dss.analyses.jobs_due import SOON_DAYS, is_due_soon
from dss.analyses.overview import Overview
from dss.dashboard import findings, outlook, parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.navigation import link
from dss.dashboard.parts import desk, markdown
from dss.errors import InputError
from dss.presentation import equipment, exports, headlines
from dss.presentation import overview as shown
from dss.presentation.answer import Answer, Figure
from dss.presentation.attention import name_of
from dss.workspace.models import ModelFile


def _card(label: str, figure: Callable[[], Figure], page: str, file: ModelFile) -> None:
    with st.container(border=True, gap=None, height="stretch"):
        try:
            found = figure()
        except InputError as error:
            found = Figure(label, "Not known yet", str(error).removeprefix(f"{file.reference}: "))
        st.metric(markdown(found.label), markdown(found.value))
        st.caption(parts.without_flags(found.detail))
        link(page, "See why", model=file.reference)


def _systems(vessel: str) -> None:
    files = {file.reference: file for file in desk().systems_of(vessel)}
    if not files:
        st.caption("For a system's chance of failing, its inspection interval and its staff cost:")
        link("equipment", "Open one of its units, and make a system of it", vessel=vessel, unit="")
        return
    reference = parts.chosen("System", "model", list(files), lambda name: files[name].model.name, width=380)
    file = files[reference]
    here = desk()

    def risk() -> Figure:
        return headlines.risk(parts.computed("risk", lambda run: here.simulate(file, run)))

    def inspection() -> Figure:
        inspected = here.with_inspections(file)
        return headlines.inspection(parts.computed("inspection", lambda run: here.inspect(inspected, run))[0])

    def crew() -> Figure:
        return headlines.staff_cost(parts.computed("crew", lambda run: here.staff([file], run)))

    cards = [
        ("Chance of failing", risk, "system"),
        ("Inspect", inspection, "inspection"),
        ("Staff cost", crew, "crew"),
    ]
    for column, (label, figure, page) in zip(st.columns(len(cards)), cards, strict=True):
        with column:
            _card(label, figure, page, file)
    for name in here.units_out(file):
        st.warning(
            markdown(f"{name} is out of service, which these figures do not allow for. The risk is higher.")
        )


def _jobs(overview: Overview, vessel: str) -> None:
    on = overview.on
    overdue = [job for job in overview.jobs if job.overdue_when_listed]
    coming = [
        job for job in overview.jobs if not job.overdue_when_listed and (job.overdue or is_due_soon(job, on))
    ]
    coming = [job for job in coming if not equipment.is_routine(job)]
    parts.tables(
        {
            "Overdue jobs": without_vessel(equipment.job_rows(overdue, on)),
            f"Due within {SOON_DAYS} days, without daily to monthly routines": without_vessel(
                equipment.job_rows(coming, on)
            ),
        }
    )
    parts.chart(equipment.coming_due_chart(overview.jobs, on), "coming due")
    if overview.jobs:
        parts.download(
            "All jobs for Excel",
            f"jobs-{on}.xlsx",
            lambda: exports.table_file(".xlsx", f"{vessel} jobs", equipment.job_rows(overview.jobs, on)),
        )


def _route(vessel: str, today: dt.date) -> None:
    calls = headlines.next_calls(desk().knowledge().route_of(vessel), today)
    if calls:
        st.caption(markdown(calls))


def show() -> None:
    vessels = desk().equipment().fleet.vessels
    if not vessels:
        st.subheader("No ship's files have been imported yet.", anchor=False)
        link("logs", "Import her files")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        vessel = parts.chosen("Vessel", "vessel", vessels, name_of, label_visibility="collapsed", width=300)
        link("equipment", "Her equipment", vessel=vessel, unit="")
    overview = desk().overview(vessel)
    findings.attention(overview, on_ship_page=True)
    findings.doubts(overview)
    _route(vessel, overview.on)
    parts.figures(headlines.ship_figures(overview))
    systems = st.container()
    _jobs(overview, vessel)
    parts.tables({"Open defects": without_vessel(shown.defect_rows(overview.defects))})
    ahead = st.container()
    findings.worst_units(overview)
    repeats = without_vessel(shown.repeat_rows(overview))
    parts.tables({f"Repeat failures {shown.period_in_words(overview)}": repeats})
    parts.method(Answer("", method=shown.METHOD))
    with systems:  # last, because it simulates, and the rest need not wait
        _systems(vessel)
    with ahead, parts.guarded():
        outlook.ahead(vessel)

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
from dss.dashboard.views import ship_review, ship_risk
from dss.errors import InputError
from dss.files import file_stem
from dss.presentation import critical, equipment, exports, headlines
from dss.presentation import overview as shown
from dss.presentation import ship as shown_ship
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


@st.fragment
def _systems(vessel: str) -> None:
    with parts.guarded():
        _one_system(vessel)


def _one_system(vessel: str) -> None:
    """The three answers for one system, by default the one with most at stake."""
    here = desk()
    stakes = shown_ship.systems_at_stake([ship_risk.evaluated(vessel, None, name="ranking")])
    order = {stake.system.model: place for place, stake in enumerate(stakes)}
    layout = [file for file in here.layouts().of(vessel).systems if file.model.components]
    files = {
        file.reference: file for file in sorted(layout, key=lambda f: order.get(f.reference, len(order)))
    }
    if not files:
        link("build", "Build a system of her units", model="new", vessel=vessel)
        return
    reference = parts.chosen("System", "model", list(files), lambda name: files[name].model.name, width=380)
    file = files[reference]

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


def _overview(vessel: str) -> None:
    overview = desk().overview(vessel)
    findings.attention(overview, on_ship_page=True)
    findings.doubts(overview)
    _route(vessel, overview.on)
    risk = st.container()
    systems = st.container()
    parts.figures(headlines.ship_figures(overview))
    _jobs(overview, vessel)
    parts.tables({"Open defects": without_vessel(shown.defect_rows(overview.defects))})
    ahead = st.container()
    findings.worst_units(overview)
    repeats = without_vessel(shown.repeat_rows(overview))
    parts.tables({f"Repeat failures {shown.period_in_words(overview)}": repeats})
    parts.method(Answer("", method=shown.METHOD))
    with risk:  # last, because these simulate, and the rest need not wait
        ship_risk.show(vessel)
    with systems:
        _systems(vessel)
    with ahead, parts.guarded():
        outlook.ahead(vessel)


def _critical(vessel: str) -> None:
    ship = ship_risk.evaluated(vessel, None)
    answer = critical.critical_equipment(ship)
    parts.finding(answer)
    sheets = {title: {title: rows} for title, rows in critical.full_tables(ship).items()}
    parts.download(
        "The list for Excel",
        f"{file_stem(f'{vessel} critical equipment')}.xlsx",
        lambda: exports.workbook(sheets),
    )
    for title, rows in answer.tables.items():
        if rows:
            st.markdown(f"**{title}**")
            parts.table(rows, height="content")
    parts.method(answer)


VIEWS = {"Overview": _overview, "Review": ship_review.show, "Critical equipment": _critical}


def show() -> None:
    vessels = desk().equipment().fleet.vessels
    if not vessels:
        st.subheader("No ship's files have been imported yet.", anchor=False)
        link("logs", "Import her files")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        vessel = parts.chosen("Vessel", "vessel", vessels, name_of, label_visibility="collapsed", width=300)
        view = parts.chosen("View", "show", list(VIEWS), tabs=True, carried=False)
        link("equipment", "Her equipment", vessel=vessel, unit="")
    VIEWS[view](vessel)

"""The buttons that make a vessel's report."""

from functools import cache

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.engine.running import Run
from dss.files import file_stem
from dss.presentation.attention import name_of
from dss.reports import vessel as reports
from dss.reports.monthly import as_pdf


def downloads(vessel: str) -> None:
    """The report is made when a button is pressed."""
    here = services()

    @cache
    def report() -> reports.Report:
        return reports.gather(here, vessel, reports.vessels(here).get(vessel, []), Run())

    stem = f"{file_stem(vessel)}-report"
    if vessel in map(name_of, here.vessels()):
        parts.download("Download monthly report", f"{stem}.pdf", lambda: as_pdf(report()))
    parts.download("Download report", f"{stem}.html", lambda: reports.as_html(report()))
    parts.download("Download workbook", f"{stem}.xlsx", lambda: reports.as_workbook(report()))


def for_any_vessel(by_hand: list[str]) -> None:
    """A model that is built by hand may name a vessel that has no files."""
    vessels = list(reports.vessels(services()) if by_hand else map(name_of, services().vessels()))
    if vessels:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            downloads(st.selectbox("Report for", vessels, width=300))

"""The Ship page's views of her advice: work list, waiting, intervals, inspections, spares and crew."""

from collections.abc import Callable, Sequence

import streamlit as st

from dss.analyses.advice.waiting import Deficiency, DeficiencyType
from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown, services
from dss.dashboard.views import ship_particulars
from dss.dashboard.views.ship_particulars import saving
from dss.files import file_stem, slug
from dss.presentation import exports
from dss.presentation.advice import crew, inspections, overhauls, spares, waiting, work_list
from dss.presentation.answer import Answer
from dss.presentation.reports import one_page, ship_files
from dss.presentation.wording import rounded
from dss.workspace.models import ModelFile
from dss.workspace.ship_advice import ShipAdvice


def advised(vessel: str) -> ShipAdvice:
    return parts.computed("advice", lambda run: services().advice(vessel, run).prepared())


def _words(answer: Answer) -> None:
    """An answer that stands under the page's own."""
    st.markdown(f"**{markdown(answer.finding)}** {markdown(' '.join(answer.details))}")
    for text in answer.warnings:
        st.warning(markdown(text))
    parts.tables(answer.tables, wrapped=True)


def _rest(answer: Answer) -> None:
    parts.tables(answer.tables, wrapped=True)
    parts.method(answer)


def _chosen_type(names: Sequence[str]) -> int:
    return names.index(parts.chosen("Type", "about", names, carried=False, width=300))


def _workshops(advice: ShipAdvice) -> None:
    ports = {stop.port: stop.has_workshop for stop in advice.work.stops}
    ticked = [port for port in ports if ports[port]]

    def tick(chosen: list[str]) -> None:
        services().settings.workshops(
            {port: port in chosen for port in ports if (port in chosen) != ports[port]}
        )

    def hire(hands: int) -> None:
        services().settings.of_vessel(advice.vessel, shore_hands=hands)

    hands = advice.particulars.shore_hands
    assumed = "" if advice.particulars.is_stated("shore_hands") else " (assumed)"
    with st.container(horizontal=True):
        st.multiselect(
            "Ports with a workshop, for all ships", list(ports), ticked, **saving("workshops", ports, tick)
        )
        st.number_input(
            f"Fitters to hire there{assumed}", 0, 100, hands, width=220, **saving("fitters", hands, hire)
        )


def work(vessel: str) -> None:
    advice = advised(vessel)
    answer = work_list.work_list(advice.work)
    parts.finding(answer)
    if advice.work.stops:
        _workshops(advice)
    else:
        link("logs", "Import her schedule")
    stem = file_stem(f"{vessel} work")
    if advice.work.tasks:
        with st.container(horizontal=True):
            parts.download(
                "Work list for Excel",
                f"{stem}.xlsx",
                lambda: exports.table_file(".xlsx", "Work list", ship_files.work_rows(advice)),
            )
            parts.download("Work list for a calendar", f"{stem}.ics", lambda: ship_files.calendar(advice))
    _rest(answer)


def can_it_wait(vessel: str) -> None:
    advice = advised(vessel)
    out = {matter.unit for matter in advice.matters if matter.amiss == DeficiencyType.OUT}
    placed = dict.fromkeys(unit for system in advice.ship.systems for unit in system.units)
    matters = {waiting.label(matter): matter for matter in advice.matters}
    matters |= {
        f"If {unit} were taken out": Deficiency(DeficiencyType.OUT, unit)
        for unit in placed
        if unit not in out
    }
    if not matters:
        st.subheader("None of her units is in a system yet.", anchor=False)
        return
    about = st.query_params.get("about")
    labels = sorted(matters, key=lambda label: matters[label].unit != about)
    matter = matters[
        parts.chosen("A defect, an overdue job, or a unit to take out", "matter", labels, carried=False)
    ]
    found = parts.computed("wait", lambda run: advice.can_it_wait(matter))
    answer = waiting.assessment(found, advice.ship)
    parts.finding(answer)
    name = f"{file_stem(f'{vessel} {matter.unit} assessment')}.html"
    parts.download("The assessment, on one page", name, lambda: one_page.assessment(found, advice))
    _rest(answer)


def intervals(vessel: str) -> None:
    advice = advised(vessel)
    ship = advice.particulars
    answer = overhauls.overhauls(advice.overhauls, ship)
    parts.finding(answer)
    if not advice.overhauls:
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            found = advice.overhauls[_chosen_type([each.type for each in advice.overhauls])]
            cost = services().snapshot().facts_of(found.type).overhaul_cost
            st.number_input(
                markdown(f"An overhaul's parts and services, {ship.currency}"),
                1.0,
                value=cost,
                format="%.12g",
                placeholder="From the log, or assumed",
                **saving(
                    f"overhaul cost {found.type}",
                    cost,
                    lambda new: services().settings.of_type(found.type, overhaul_cost=new),
                ),
            )
            name = f"{file_stem(f'{vessel} {found.type} interval')}.html"
            parts.download("The case, on one page", name, lambda: one_page.case_for_interval(found, advice))
        _words(overhauls.case(found, ship))
    _rest(answer)


def routines(vessel: str) -> None:
    advice = advised(vessel)
    answer = inspections.inspections(advice.inspections, advice.particulars)
    parts.finding(answer)
    if not advice.inspections:
        return
    with st.container(border=True):
        with st.container(horizontal=True):
            found = advice.inspections[_chosen_type([each.type for each in advice.inspections])]
            hours = services().snapshot().facts_of(found.type).warning_hours

            def answered(days: float | None) -> None:
                services().settings.of_type(found.type, warning_hours=days and days * found.hours_per_day)

            st.number_input(
                inspections.QUESTION,
                0.001,
                value=hours and max(rounded(hours / found.hours_per_day, 3), 0.001),
                step=1.0,
                format="%g",
                placeholder=f"{rounded(found.warning_days):g}, {found.warning_from}",
                help=(
                    "From when an engineer could first notice a leak, a noise or heat, in her usual running. "
                    "The answer serves every ship with this type."
                ),
                **saving(f"warning {vessel} {found.type}", hours, answered),
            )
        _words(inspections.of_type(found, advice.particulars))
    _rest(answer)


def stock(vessel: str) -> None:
    advice = advised(vessel)
    ship = advice.particulars
    answer = spares.spares(advice.spares, ship)
    parts.finding(answer)
    if not advice.spares:
        return
    settings = services().settings
    with st.container(horizontal=True):
        lead = saving(
            f"lead {vessel}", ship.lead_days, lambda days: settings.of_vessel(vessel, lead_days=days)
        )
        st.number_input("Days from order to delivery", 0.1, 1000.0, float(ship.lead_days), 5.0, "%g", **lead)
        level = round(100 * ship.service_level, 6)
        met = saving(
            f"level {vessel}",
            level,
            lambda new: settings.of_vessel(vessel, service_level=round(new / 100, 8)),
        )
        st.number_input(
            "Breakdowns that should find a spare on board, %", 50.0, 99.9, level, 1.0, "%g", **met
        )
    with st.container(border=True):
        with st.container(horizontal=True):
            found = advice.spares[_chosen_type([each.type for each in advice.spares])]
            kept = found.carried.sets if found.carried else None
            key = slug(found.type)
            keep = saving(
                f"kept {vessel} {key}", kept, lambda sets: settings.of_vessel(vessel, carried={key: sets})
            )
            st.number_input(
                "Sets kept now, on board or on order", 0, 1000, kept, placeholder="Not stated", **keep
            )
        _words(spares.of_type(found))
    _rest(answer)


def manning(vessel: str) -> None:
    advice = advised(vessel)
    answer = crew.crew(advice.crew, advice.particulars)
    parts.finding(answer)
    ship_particulars.ask(vessel, "crew")
    parts.tables(answer.tables, wrapped=True)
    parts.chart(answer.charts[0], "crew")
    parts.method(answer)


def for_system(file: ModelFile, vessel: str, view: Callable[[str], None]) -> None:
    """A ship's system has no answer apart from hers. It opens at the system's first type."""
    types = [component.type for component in file.model.components.values() if component.type]
    if types and st.session_state.get("advice opened for") != file.reference:
        st.query_params["about"] = types[0]
    st.session_state["advice opened for"] = file.reference
    view(vessel)

"""The equipment register, and each unit's history."""

import streamlit as st

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import jobs_due
from dss.dashboard import outlook, parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.navigation import link, page
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import searched, table, tables
from dss.presentation import equipment as shown
from dss.presentation.attention import name_of
from dss.presentation.imports import question
from dss.presentation.overview import defect_rows
from dss.presentation.wording import sentence
from dss.ship.classes import UnitClass
from dss.ship.defects import Defect, DefectState
from dss.ship.unit_record import UnitRecord

_ALL = ""
_DEFECT_STATES = {
    DefectState.OUT: "The unit is out of service",
    DefectState.IN_USE: "It can run, but may break down",
    DefectState.MINOR: "This cannot stop it",
    DefectState.CLOSED: "It has been mended",
}


def _questions(equipment: Equipment, vessel: str) -> None:
    for doubt in equipment.fleet.register.doubts():
        if doubt.vessel != vessel:
            continue
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(markdown(question(doubt)), width="stretch")
            if st.button("Yes, one unit", key=f"same {doubt}"):
                services().register.merge(vessel, doubt.unit, doubt.other)
                parts.announce(f"'{doubt.unit}' is merged into '{doubt.other}'. Open that unit to undo it.")
            if st.button("No", key=f"different {doubt}"):
                services().register.keep_apart(vessel, doubt.unit, doubt.other)
                parts.announce("They stay two units, and you will not be asked again.")


def _register(equipment: Equipment, vessel: str) -> None:
    units = equipment.register(vessel)
    parts.finding(shown.register(units, []))
    _questions(equipment, vessel)
    rows = shown.unit_rows(units)
    st.caption("Tick a row to open that unit.")
    found = searched(without_vessel(rows), "register")
    picked = table(
        found,
        height=min(38 + 35 * len(found), 740),
        key=f"register {vessel} {len(found)}",
        on_select="rerun",
        selection_mode="single-row",
    )
    if picked.selection.rows:
        st.query_params["unit"] = found[picked.selection.rows[0]]["Unit"]
        st.rerun()
    parts.download_table("The register for Excel", "units.xlsx", lambda: rows, "Units")
    with st.expander("Rename her, or make her one with another vessel"), parts.guarded():
        _rename(equipment, vessel)


def _rename(equipment: Equipment, vessel: str) -> None:
    others = [each for each in equipment.fleet.vessels if each not in ("", vessel)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Type her new name, or choose the vessel that she is"
        name = st.selectbox(label, others, None, key=f"rename {vessel}", accept_new_options=True, width=420)
        if st.button("Rename", disabled=not name) and name:
            services().register.rename_vessel(vessel, name)
            st.query_params["vessel"] = services().snapshot().ships.renamed(vessel)
            parts.announce(f"{name_of(vessel)} is now {name}. Files under either name come to her.")
    for former in equipment.fleet.register.former_names(vessel):
        if st.button(markdown(f"Undo: {name_of(former)} keeps that name"), key=f"separate ship {former}"):
            services().register.separate_vessel(former)
            parts.announce(f"{name_of(former)} has that name again.")


def _correct(equipment: Equipment, unit: UnitRecord) -> None:
    editor = services().register
    types = sorted({each.type for each in equipment.units()}, key=str.casefold)
    stated = equipment.fleet.register.stated_use(unit.vessel, unit.name)
    with (
        st.form(f"correct {unit.key}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        kind = st.selectbox("Type", types, types.index(unit.type), accept_new_options=True)
        classes = list(UnitClass)
        was = equipment.fleet.class_of(unit)
        unit_class = st.selectbox("Class", classes, classes.index(was), sentence)
        use = st.number_input("Running hours a day", 0.01, 24.0, stated, placeholder="As the files show")
        if st.form_submit_button("Save"):
            if kind != unit.type:
                editor.set_type(unit.vessel, unit.name, kind or "")
            if unit_class != was:
                editor.set_class(unit.vessel, unit.name, unit_class)
            if use != stated:
                editor.set_daily_use(unit.vessel, unit.name, use)
            parts.announce(f"{unit.name} is saved.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        others = [each.name for each in equipment.units(unit.vessel) if each.name != unit.name]
        into = st.selectbox("It is the same unit as", others, None, key=f"merge {unit.key}")
        if st.button("Merge", disabled=not into) and into:
            editor.merge(unit.vessel, unit.name, into)
            st.query_params["unit"] = into
            parts.announce(f"'{unit.name}' is merged into '{into}'.")
    for spelling in equipment.line(unit).also_called:
        if st.button(markdown(f"Undo the merge: '{spelling}' is another unit"), key=f"separate {spelling}"):
            editor.separate(unit.vessel, spelling)
            parts.announce(f"'{spelling}' is a unit of its own again.")


def _correct_defect(defect: Defect, is_minor: bool) -> None:
    now = DefectState.MINOR if is_minor else DefectState.IN_USE
    if defect.out_of_service:
        now = DefectState.OUT
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(markdown(f"{defect.number or defect.description[:40]}:"), width="content")
        for state in (state for state in _DEFECT_STATES if state != now):
            if st.button(_DEFECT_STATES[state], key=f"{state} {defect}"):
                services().register.set_defect_state(defect, state)
                parts.announce("The defect is corrected.")


def _make_system(equipment: Equipment, unit: UnitRecord) -> None:
    alike = [each for each in equipment.units(unit.vessel) if each.type == unit.type]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name of the system", unit.type, key=f"system name {unit.key}")
        need = st.number_input(
            f"How many of the {len(alike)} must run", 1, len(alike), key=f"need {unit.key}"
        )
        if st.button("Make the system", type="primary"):
            saved = services().models.add(
                services().snapshot().logs.proposer.system_of_type(name, alike, int(need))
            )
            st.switch_page(page("ship"), query_params={"vessel": unit.vessel, "model": saved.reference})


def _one_unit(equipment: Equipment, unit: UnitRecord) -> None:
    on = services().today
    answer = shown.one_unit(equipment.line(unit), unit, on)
    parts.finding(answer)
    ahead = st.container(border=True)
    parts.support(answer, "unit")
    jobs = [job for job in jobs_due(equipment, on, unit.vessel) if job.unit == unit.name]
    defects = [defect for defect in unit.defects if defect.was_open_on(on)]
    tables({"Open defects": without_vessel(defect_rows(defects))})
    for defect in defects:
        _correct_defect(defect, equipment.fleet.is_minor(unit, defect))
    outlook.parts_of(unit)
    tables({"Planned jobs": without_vessel(shown.job_rows(jobs, on))})
    if services().snapshot().logs.events(unit.type):
        link("refit", f"Refit {unit.type} from the whole fleet's history", type=unit.type, vessel="", part="")
    is_asked_for = st.query_params.get("make") == "system"
    with st.expander("Make a system of this type's units", expanded=is_asked_for), parts.guarded():
        _make_system(equipment, unit)
    with st.expander("Correct this unit"), parts.guarded():
        _correct(equipment, unit)
    with ahead, parts.guarded():  # last, because the rest need not wait for it
        outlook.of_unit(unit)


def show() -> None:
    equipment = services().equipment()
    if not equipment.fleet.vessels:
        st.subheader("There are no units yet.", anchor=False)
        link("logs", "Import a ship's files")
        return
    with st.container(horizontal=True):
        vessel = parts.chosen("Vessel", "vessel", equipment.fleet.vessels, name_of, width=260)
        names = [unit.name for unit in equipment.units(vessel)]
        name = parts.chosen("Unit", "unit", [_ALL, *names], lambda each: each or "All units", width=380)
    parts.announcement()
    unit = equipment.fleet.find(vessel, name) if name else None
    if unit:
        _one_unit(equipment, unit)
    else:
        _register(equipment, vessel)

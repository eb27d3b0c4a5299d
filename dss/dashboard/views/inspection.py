"""How often to inspect."""

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.navigation import no_system_yet
from dss.dashboard.parts import desk
from dss.model.schema import Inspection
from dss.presentation.inspection import inspection

_OF_TYPE = "type:"


def _subjects() -> dict[str, str]:
    known, labels = (
        desk().knowledge(),
        parts.model_labels(lambda model: model.inspections or model.components),
    )
    inspected = [
        kind
        for kind in known.logs.types
        if any(e.event in ("inspection", "defect") for e in known.logs.events(kind))
    ]
    return labels | {_OF_TYPE + kind: f"{kind} (from the logs)" for kind in inspected}


def show() -> None:
    choices = st.container(horizontal=True)
    with choices:
        picked = parts.chosen_subject("Equipment", _subjects())
    if not picked:
        no_system_yet("You have no system yet, and no log of inspections.")
        return
    with choices:
        is_type = picked.startswith(_OF_TYPE)
        file = (
            desk().inspection_of(picked.removeprefix(_OF_TYPE))
            if is_type
            else desk().with_inspections(desk().models.open(picked))
        )
        names = list(file.model.inspections)
        name = (
            parts.chosen("Inspection", "of", names, label_visibility="collapsed", width=300)
            if len(names) > 1
            else names[0]
        )
    lead, written = st.container(), file.model.inspections[name]
    form = forms.Form(Inspection, written.model_dump(exclude_unset=True), f"{picked} {file.digest} {name}")
    has_data = bool(written.type or written.defect_rate)
    with st.expander("Try other values", expanded=not has_data):
        st.caption("An empty box takes its value from the logs, or else from the type.")
        form.ask(
            "present_interval_hours",
            "inspection_hours",
            "breakdown_hours",
            "defect_rate",
            "detection",
            "missed",
            "minimise",
        )
        form.ask("delay_usually_hours", "delay_rarely_below_hours", "delay")
        form.ask("rate_after_mending", "rate_growth_per_1000_hours", "overhaul_every_hours")
        if form.entered["minimise"] == "cost":
            form.entered["prices"] = forms.prices(
                {**file.model.costs.prices, **written.prices}, form.key, ["inspection"]
            )
    if not has_data and not form.values:
        lead.subheader(
            "Nothing is known yet about defects here. Describe them below, or import a log with inspections.",
            anchor=False,
        )
        return
    values = form.values | ({"delay": None} if form.values.get("delay_usually_hours") else {})
    # None clears what the file has, so that an emptied box really is empty.
    tried = file.changed({"inspections": {name: None}}).changed({"inspections": {name: values}})
    with lead:
        (advice,) = parts.computed("inspection", lambda run: desk().inspect(tried, run, name))
        parts.finding(answer := inspection(advice))
    parts.support(answer, "inspection")

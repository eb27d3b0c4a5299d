"""How often to inspect."""

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.navigation import no_system_yet
from dss.dashboard.parts import services
from dss.dashboard.views import ship_advice
from dss.model.schema import Inspection
from dss.presentation.inspection import inspection


def show() -> None:
    choices = st.container(horizontal=True)
    with choices:
        file = parts.chosen_model(lambda model: model.inspections or model.components)
    if not file:
        no_system_yet()
        return
    if not file.model.inspections and ship_advice.for_system(file, "inspections"):
        return
    st.caption(parts.OWN_CASE)
    file = services().studies.with_inspections(file)
    with choices:
        names = list(file.model.inspections)
        name = names[0]
        if len(names) > 1:
            name = parts.chosen("Inspection", "of", names, label_visibility="collapsed", width=300)
    lead = st.container()
    written = file.model.inspections[name]
    form = forms.Form(
        Inspection, written.model_dump(exclude_unset=True), f"{file.reference} {file.digest} {name}"
    )
    has_data = bool(written.type or written.defect_rate)
    with st.expander("Try other values"):
        st.caption("An empty box takes its value from the logs, or else from the type.")
        form.ask(
            "present_interval_hours",
            "inspection_hours",
            "breakdown_hours",
            "detection",
            "missed",
            "minimise",
        )
        form.ask("delay_usually_hours", "delay_rarely_below_hours")
        form.ask("rate_after_mending", "rate_growth_per_1000_hours", "overhaul_every_hours")
        if form.entered["minimise"] == "cost":
            form.entered["prices"] = forms.prices(
                {**file.model.costs.prices, **written.prices}, form.key, ["inspection"]
            )
    if not has_data:
        lead.subheader(
            "Nothing is known of its faults. Give it a type on Build, or import her history.", anchor=False
        )
        return
    kept = written.model_dump(include={"type", "defect_rate", "delay"}, exclude_none=True)
    values = kept | form.values | ({"delay": None} if form.values.get("delay_usually_hours") else {})
    # None clears what the file has, so that an emptied box really is empty.
    tried = file.changed({"inspections": {name: None}}).changed({"inspections": {name: values}})
    with lead:
        (advice,) = parts.computed("inspection", lambda run: services().studies.inspect(tried, run, name))
    parts.show(inspection(advice), "inspection", lead)

"""How many engineers."""

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.navigation import link, no_system_yet
from dss.dashboard.parts import services
from dss.dashboard.views import ship_advice
from dss.presentation.staffing import staffing


def show() -> None:
    file = parts.chosen_model(lambda model: model.components)
    if not file:
        no_system_yet()
        return
    if not file.model.staffing.lineups and ship_advice.for_system(file, "crew"):
        return
    st.caption(parts.OWN_CASE)
    lead = st.container()
    model = file.model
    shared = parts.model_labels(
        lambda other: other.components and other.vessel and other.vessel == model.vessel
    )
    with st.expander("Try other values"):
        form = forms.asked_of(model.staffing, file.digest, "on_watch", "safe_manning", "call_out")
        prices = forms.prices(model.costs.prices, file.digest, ["staffing"])
        others = [name for name in shared if name != file.reference]
        also = st.multiselect(
            "The same people also look after",
            others,
            format_func=shared.__getitem__,
            placeholder="Other systems of this vessel",
        )
        link(
            "build",
            "Edit ranks, pay, working hours and line-ups",
            model=file.reference,
            step="Crew and prices",
        )
    tried = file.changed({"staffing": form.values, "costs": {"prices": prices}})
    with lead:
        result = parts.computed("crew", lambda run: services().studies.staff([tried, *also], run))
    parts.show(staffing(result), "crew", lead)

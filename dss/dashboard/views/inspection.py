"""How often to inspect."""

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.parts import desk
from dss.descriptions import ComponentType
from dss.files import slug
from dss.model.schema import Inspection
from dss.presentation.inspection import inspection
from dss.workspace.models import ModelFile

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


def _with_inspections(file: ModelFile) -> ModelFile:
    """A system that describes none is offered one for each of its types."""
    if file.model.inspections:
        return file
    known = desk().knowledge()
    with_data = {slug(kind.name) for kind in known.catalog.every(ComponentType) if kind.inspection} | set(
        map(slug, known.logs.types)
    )
    kinds = {name: each.type for name, each in file.model.components.items()}
    offered = {kind: {"type": kind} for kind in kinds.values() if kind and slug(kind) in with_data}
    return file.changed({"inspections": offered or {name: {} for name in kinds}})


def show() -> None:
    labels = _subjects()
    with st.container(horizontal=True):
        picked = parts.chosen(
            "Equipment", "model", list(labels), labels.__getitem__, label_visibility="collapsed", width=380
        )
        is_type = picked.startswith(_OF_TYPE)
        file = (
            desk().inspection_of(picked.removeprefix(_OF_TYPE))
            if is_type
            else _with_inspections(desk().models.open(picked))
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

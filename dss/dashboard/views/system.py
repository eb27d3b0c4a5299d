"""One system: how likely it is to fail, why, and what would help."""

from typing import Any

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.navigation import link, no_system_yet
from dss.dashboard.parts import computed, services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.dashboard.views import ship_advice
from dss.files import file_stem
from dss.model.editing import without
from dss.model.open_psa import write_open_psa
from dss.presentation import diagrams, reliability, weak_points
from dss.reading.opening import Upload
from dss.workspace.models import ModelFile


def _voyage(file: ModelFile) -> None:
    lead = st.container()
    key = file.digest
    with st.container(border=True):
        length, rest = st.columns([1, 3])
        with length:
            voyage = forms.asked_of(file.model, key, "mission_hours", columns=1)
        with rest:
            crew = forms.asked_of(file.model.repair, key, "repairers", "restart", columns=2)
        precise = st.toggle("Simulate until its own error is within 1%")
    tried = file.changed(voyage.values | {"repair": crew.entered})
    within = 0.01 if precise else None
    result = computed("voyage", lambda run: services().studies.simulate(tried, run), within=within)
    parts.show(reliability.simulation(file.model.name, result), "voyage", lead, fold_charts=True)
    with st.container(horizontal=True):
        link("inspection", "How often to inspect", model=file.reference)
        link("crew", "How many engineers", model=file.reference)
        link("build", "Edit this system", model=file.reference)


def _weak_points(file: ModelFile) -> None:
    lead = st.container()
    system = services().studies.system(file)
    if file.model.is_dynamic:
        lead.subheader(
            "This system depends on the order of events, so its weak points are sequences of failures.",
            anchor=False,
        )
        st.graphviz_chart(diagrams.network_diagram(system))
        simulated = computed("voyage", lambda run: services().studies.simulate(file, run))
        answer = reliability.simulation(file.model.name, simulated)
        tables({title: answer.tables[title] for title in ("Likeliest ways to fail", "By failure mode")})
        return
    criteria = list(system.structure.criteria)
    criterion = st.selectbox("Success criterion", criteria, width=300) if len(criteria) > 1 else criteria[0]
    with st.expander("Analyse an Open-PSA fault tree file instead"):
        upload = st.file_uploader("Open-PSA file", ["xml"])
        hours = st.number_input("Mission time for it, h", 0.0, value=8760.0, format="%g", width=300)
    if upload:
        result = computed(
            "tree", lambda run: services().studies.tree(Upload(upload.name, upload.getvalue()), hours)
        )
    else:
        result = computed("tree", lambda run: services().studies.tree(file, top=criterion))
    shares = {row.name: row.fussell_vesely or 0 for row in result.importance}
    st.caption("Redder is more important. Dashed lines lead to standby spares.")
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        if not upload:
            st.graphviz_chart(
                diagrams.block_diagram(system.structure, shares, [system.structure.criteria[criterion]])
            )
        st.graphviz_chart(diagrams.tree_diagram(result.tree, shares))
    parts.show(weak_points.tree(result), "tree", lead)
    parts.download(
        "Download as Open-PSA", f"{file_stem(result.name)}.xml", lambda: write_open_psa(result.tree)
    )


def _own_what_if(file: ModelFile) -> dict[str, ModelFile]:
    model = file.model
    key = file.digest
    redundant = [member for block in model.blocks.values() if not block.series for member in block.members]
    kinds = {
        "Go without": redundant,
        "Buy another kind of": list(model.components),
        "Carry one more": list(model.spares),
    }
    left, middle, right = st.columns(3)
    kind = left.selectbox("What if we", [name for name, options in kinds.items() if options], key=key)
    name = middle.selectbox("Which", list(dict.fromkeys(kinds[kind])), None, key=f"{key} {kind}")
    changes: dict[str, Any] = {}
    if name and kind == "Go without":
        changes = without(model, name)
    elif name and kind == "Carry one more":
        changes = {"spares": {name: {"on_board": model.spares[name].on_board + 1}}}
    elif name:
        with right:
            entered = {
                k: forms.distribution(label, None, f"{key} {k}", "As it is")
                for k, label in (("failure", "Life"), ("repair", "Repair time"))
            }
        given = {k: value for k, value in entered.items() if value and len(value) > 1}
        changes = {"components": {name: given}} if given else {}
    return {f"{kind} {name}": file.changed(changes)} if changes else {}


def _what_if(file: ModelFile) -> None:
    lead = st.container()
    with st.container(border=True):
        variants = _own_what_if(file) | file.what_ifs()
        labels = parts.model_labels(lambda model: model.components)
        others = st.multiselect(
            "Or set other systems beside it",
            [name for name in labels if name != file.reference],
            format_func=labels.__getitem__,
        )
    variants = variants | {labels[name]: services().models.open(name) for name in others}
    if not variants:
        lead.subheader("Choose a change below, to see what it would do.", anchor=False)
        return
    result = computed("what if", lambda run: services().studies.compare(file, variants, run))
    parts.show(weak_points.comparison(result), "what if", lead)


def _types_that_fail(file: ModelFile) -> list[str]:
    return list(dict.fromkeys(item.kind for item in services().studies.system(file).items if item.failure))


def _sensitivity(file: ModelFile) -> None:
    lead = st.container()
    label = "Sweep one type from half to double"
    sweep = st.selectbox(
        label, _types_that_fail(file), None, placeholder="All types, by 5% and 10%", width=380
    )
    result = computed("sensitivity", lambda run: services().studies.sensitivity(file, run, sweep))
    parts.show(weak_points.sensitivity(result), "sensitivity", lead)


def _replacement(file: ModelFile) -> None:
    if ship_advice.for_system(file, "overhauls"):
        return
    lead = st.container()
    first, second, third = st.columns(3)
    kind = first.selectbox("Component", _types_that_fail(file))
    planned = second.number_input("Cost of a planned replacement", 0.0, value=1000.0, format="%g")
    breakdown = third.number_input(
        "Whole cost of a breakdown, in the same currency", 0.0, value=5000.0, format="%g"
    )
    st.caption("The two costs start as assumed figures. Enter your own.")
    result = services().studies.replacement(file, planned, breakdown, kind)
    parts.show(weak_points.replacement(result), "replacement", lead)


def _long_run(file: ModelFile) -> None:
    result = computed("long run", lambda run: services().studies.long_run(file, run))
    parts.show(reliability.long_run(file.model.name, result), "long run")


def _replay(file: ModelFile) -> None:
    lead = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        history = st.number_input(
            "History number", 1, 10**9, None, placeholder="The first that fails", width=220
        )
        at_mean = st.toggle("Everything at its mean time, to check by hand")
    result = computed("replay", lambda run: services().studies.replay(file, run, history, at_mean))
    parts.show(reliability.replay(file.model.name, result), "replay", lead)


VIEWS = {
    "Voyage risk": _voyage,
    "Weak points": _weak_points,
    "What if": _what_if,
    "Sensitivity": _sensitivity,
    "Replacement": _replacement,
    "Long run": _long_run,
    "Replay": _replay,
}


def show() -> None:
    with st.container(horizontal=True):
        file = parts.chosen_model(lambda model: model.components)
        view = parts.chosen("View", "view", list(VIEWS), tabs=True) if file else ""
    if not file:
        no_system_yet()
        return
    st.caption(markdown(file.model.description))
    VIEWS[view](file)

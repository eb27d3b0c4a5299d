"""Building or editing a system."""

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.draft import Draft
from dss.dashboard.navigation import link
from dss.dashboard.parts import desk, markdown
from dss.dashboard.views.build_steps import STEPS
from dss.errors import InputError
from dss.files import file_stem
from dss.model.editing import loose_ends
from dss.model.schema import FORMAT, Model
from dss.model.structure import expand
from dss.presentation import diagrams
from dss.presentation.wording import listed
from dss.workspace.models import ModelFile

_NOTHING = "new"
_BLANK = f'format = {FORMAT}\nname = "New system"\nmission_hours = 720\n'


def _draft_of(reference: str) -> Draft:
    drafts: dict[str, Draft] = st.session_state.setdefault("drafts", {})
    if reference not in drafts:
        file = ModelFile("This system", _BLANK) if reference == _NOTHING else desk().models.open(reference)
        drafts[reference] = Draft(
            ModelFile("This system", file.text), file if reference in desk().models.own() else None
        )
    return drafts[reference]


def _diagram(file: ModelFile) -> None:
    model = file.model
    if not model.components:
        st.caption("The diagram appears here as you add components.")
        return
    if model.is_dynamic:
        st.graphviz_chart(diagrams.network_diagram(desk().system(file)))
        return
    ends = loose_ends(file.document) or [model.top or ""]
    # Whatever is not yet grouped is drawn beside the rest.
    whole = file.changed({"top": " ", "blocks": {" ": {"series": ends}}}).model
    structure = expand(whole)
    st.graphviz_chart(diagrams.block_diagram(structure, tops=structure.groups[" "].members))
    if len(ends) > 1:
        st.info(markdown(f"{listed(ends)} are not joined yet. Put them in a group."))
    else:
        desk().system(file)


def _as_text(draft: Draft) -> None:
    text = st.text_area(
        "The model file, as the command line reads it",
        draft.file.text,
        420,
        key=f"{id(draft)} {draft.file.digest}",
    )
    parts.download(
        "Download", f"{file_stem(draft.saved.reference if draft.saved else 'model')}.toml", text.encode
    )
    if text != draft.file.text and (edited := ModelFile(draft.file.reference, text)).model:
        draft.file, draft.edits = edited, draft.edits + 1
        st.rerun()


def _save(draft: Draft, reference: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        over = st.button("Save", type="primary")
        as_new = bool(draft.saved) and st.button("Save as a new system")
        if st.button("Discard changes"):
            del st.session_state["drafts"][reference]
            st.rerun()
        if draft.saved and draft.saved.text == draft.file.text:
            model = draft.file.model
            link(
                "system"
                if model.components
                else "overhauls"
                if model.parts or model.overhauls
                else "inspection",
                "See its results",
                model=reference,
            )
        else:
            st.caption("Not saved yet.")
    if over or as_new:
        model = draft.file.model
        if not model.is_dynamic and len(ends := loose_ends(draft.file.document)) > 1 and not draft.saved:
            raise InputError(f"{listed(ends)} are not joined, so some would not count. Put them in a group.")
        saved = desk().models.save(draft.file, desk().knowledge().evidence, None if as_new else draft.saved)
        for stale in (reference, saved.reference):
            st.session_state["drafts"].pop(stale, None)
        st.query_params["model"] = saved.reference
        parts.announce(f"Saved as {saved.reference}.")


def show() -> None:
    labels = {_NOTHING: "Nothing: a new system", **parts.model_labels()}
    reference = parts.chosen("Start from", "model", list(labels), labels.__getitem__, width=420)
    parts.announcement()
    draft = _draft_of(reference)
    try:
        draft.file.model  # noqa: B018
    except InputError as error:
        st.error(markdown(f"{error} Mend it below."))
        _as_text(draft)
        return
    with parts.guarded():
        draft.ask(Model, [], "name", "vessel", "mission_hours", columns=3)
    with st.container(border=True), parts.guarded():
        _diagram(draft.file)
    with st.container(), parts.guarded():
        _save(draft, reference)
    steps = {**STEPS, "File": _as_text}
    step = parts.chosen("Step", "step", list(steps), tabs=True)
    with st.container(border=True):
        steps[step](draft)

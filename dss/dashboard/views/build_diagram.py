"""The diagram on the Build page."""

import copy

import streamlit as st

from dss.dashboard import drawn
from dss.dashboard.draft import Draft
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown, without_flags
from dss.errors import InputError
from dss.model.editing import loose_ends
from dss.model.structure import Structure, expand
from dss.presentation import diagrams
from dss.presentation.wording import listed, sentence
from dss.workspace.diagram_actions import DiagramAction, carry_out, drawing_of
from dss.workspace.models import ModelFile

_KEY = "diagram"
_DONE = "diagram actions done"
_REFUSED = "diagram refusal"
_MOST_BOXES = 400


def _act(draft: Draft, action: DiagramAction) -> None:
    if action.do == "edit":
        draft.selected = action.component or action.group or ""
        st.query_params["step"] = "Components" if action.component else "Groups"
        return
    document = copy.deepcopy(draft.file.document)
    carry_out(document, action, services().snapshot().logs)
    draft.become(document)


def _take_actions(draft: Draft) -> None:
    """Carries out the actions sent since the last run. The browser sends each until it is confirmed."""
    sent = (st.session_state.get(_KEY) or {}).get("actions") or []
    new = [dict(action) for action in sent if action["id"] > st.session_state.get(_DONE, 0)]
    for action in new:
        st.session_state[_DONE] = action.pop("id")
        try:
            _act(draft, DiagramAction(**action))
        except InputError as error:
            st.session_state[_REFUSED] = sentence(str(error))
    if new:
        draft.refresh()


def _whole(file: ModelFile) -> Structure:
    """The model's structure, with whatever is not yet grouped beside the rest."""
    ends = loose_ends(file.document) or [file.model.top or ""]
    return expand(file.changed({"top": " ", "blocks": {" ": {"series": ends}}}).model)


def _is_too_large_to_point_at(file: ModelFile, whole: Structure) -> bool:
    boxes: dict[str, int] = {}
    for name, group in whole.groups.items():
        boxes[name] = sum(boxes.get(member, 1) for member in group.members)
    is_shared = sum(len(block.members) for block in file.model.blocks.values()) > len(whole.components)
    return len(file.model.components) > _MOST_BOXES or (is_shared and boxes[" "] > _MOST_BOXES)


def _draw(draft: Draft) -> None:
    file = draft.file
    whole = _whole(file) if file.model.components else None
    if whole and _is_too_large_to_point_at(file, whole):
        st.graphviz_chart(diagrams.block_diagram(whole, tops=whole.groups[" "].members))
        return
    drawing = drawing_of(file.document, file.model, services().snapshot().logs)
    if not drawing["tops"] and not drawing["register"]:
        st.caption("Choose a vessel to drag her units in, or add components below.")
        return
    data = drawing | {"selected": draft.selected, "done": st.session_state.get(_DONE, 0)}
    drawn.component("diagram")(data=data, key=_KEY, on_actions_change=lambda: None)


def show(draft: Draft) -> None:
    if draft.file.model.is_dynamic and draft.file.model.components:
        st.graphviz_chart(diagrams.network_diagram(services().studies.system(draft.file)))
        return
    if draft.file.model.is_dynamic:
        st.caption("The diagram appears here as you add components.")
        return
    _take_actions(draft)
    _draw(draft)
    if _REFUSED in st.session_state:
        st.error(without_flags(st.session_state.pop(_REFUSED)))
    ends = loose_ends(draft.file.document)
    if len(ends) > 1:
        st.info(markdown(f"{listed(ends)} are not joined yet. Put them in a group."))
    elif draft.file.model.components:
        st.caption(markdown(" ".join(services().studies.system(draft.file).notes)))

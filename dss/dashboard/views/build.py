"""Building or editing a system."""

import uuid

import streamlit as st
import tomlkit

from dss.dashboard import parts
from dss.dashboard.draft import Draft
from dss.dashboard.navigation import link, page_for
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.views import build_diagram
from dss.dashboard.views.build_steps import STEPS
from dss.errors import InputError
from dss.files import file_stem
from dss.model.editing import loose_ends
from dss.model.schema import FORMAT, Model
from dss.presentation.wording import listed
from dss.ship.systems import VOYAGE_HOURS
from dss.workspace.models import ModelFile

_NOTHING = "new"
_kept: dict[str, dict[str, Draft]] = {}
_MOST_KEPT = 200
_TOKEN = "drafts token"


def _drafts() -> dict[str, Draft]:
    """The drafts, kept on the server under a token in the address, so that reloading loses nothing.

    Each visit copies them under a token of its own, so two browsers on one address never share a draft.
    """
    where = " example" if parts.in_example() else ""
    if _TOKEN not in st.session_state:
        st.session_state[_TOKEN] = uuid.uuid4().hex[:12]
        earlier = _kept.get(st.query_params.get("drafts", "") + where, {})
        st.session_state["drafts"] = {reference: draft.forked() for reference, draft in list(earlier.items())}
    token = st.session_state[_TOKEN]
    if st.query_params.get("drafts") != token:
        st.query_params["drafts"] = token
    drafts: dict[str, Draft] = _kept.pop(token + where, st.session_state.get("drafts", {}))
    _kept[token + where] = st.session_state["drafts"] = drafts
    if len(_kept) > _MOST_KEPT:
        _kept.pop(next(iter(_kept)), None)
    return drafts


def _blank() -> ModelFile:
    """A new system for the vessel that was last looked at."""
    document = {
        "format": FORMAT,
        "name": "New system",
        "vessel": parts.vessel_in_view(),
        "mission_hours": VOYAGE_HOURS,
    }
    document |= {"follows_log": True, "at_daily_use": True}
    return ModelFile("This system", tomlkit.dumps({key: value for key, value in document.items() if value}))


def _draft_of(reference: str) -> Draft:
    file = _blank() if reference == _NOTHING else services().models.open(reference)
    draft = _drafts().get(reference)
    if not draft or file.text != draft.original == draft.file.text:
        saved = file if reference in services().models.own() else None
        draft = _drafts()[reference] = Draft(ModelFile("This system", file.text), saved, file.text)
    elif file.text != draft.original and draft.saved:
        st.warning(
            "Someone else has saved this system since you began. "
            "Saving keeps their changes and yours, unless you both changed the same thing."
        )
    return draft


def _as_text(draft: Draft) -> None:
    text = st.text_area(
        "The model file, as the command line reads it",
        draft.file.text,
        420,
        key=f"{draft.identity} {draft.file.digest}",
    )
    parts.download(
        "Download", f"{file_stem(draft.saved.reference if draft.saved else 'model')}.toml", text.encode
    )
    if text != draft.file.text and (edited := ModelFile(draft.file.reference, text)).model:
        draft.file = edited
        draft.refresh()


def _save(draft: Draft, reference: str, as_new: bool) -> None:
    if draft.unfinished:
        raise InputError(
            f"nothing was saved: the {draft.unfinished} is not in the system yet. Finish it, or clear it."
        )
    if not draft.file.model.is_dynamic and len(ends := loose_ends(draft.file.document)) > 1:
        raise InputError(f"{listed(ends)} are not joined, so some would not count. Put them in a group.")
    services().studies.check(draft.file)
    saved = services().models.save(draft.file, None if as_new else draft.saved)
    for stale in (reference, saved.reference):
        _drafts().pop(stale, None)
    st.query_params["model"] = saved.reference
    parts.announce(f"Saved as {saved.reference}.")


def _buttons(draft: Draft, reference: str) -> None:
    model = draft.file.model
    old = draft.saved.document if draft.saved and not draft.saved.problem else {}
    # With another name or vessel it may be meant for a sister ship, so replacing must be asked for.
    is_other = bool(old) and (model.name, model.vessel) != (old["name"], old.get("vessel"))
    with st.container(horizontal=True, vertical_alignment="center"):
        save = st.button("Save as a new system" if is_other else "Save", type="primary", key="save")
        replace = is_other and st.button(markdown(f"Replace {old['name']}"), key="replace")
        if st.button("Discard changes"):
            del _drafts()[reference]
            st.rerun()
        if draft.saved and st.button("Remove from the fleet"):
            parts.announce(
                f"{model.name} is off the fleet. Its file is kept as {services().models.remove(reference)}."
            )
        if draft.saved and draft.saved.text == draft.file.text:
            link(page_for(model), "See its results", model=reference)
        else:
            st.caption("Not saved yet.")
    if save or replace:
        _save(draft, reference, as_new=is_other and save)


def show() -> None:
    labels = {_NOTHING: "Nothing: a new system", **parts.model_labels()}
    reference = parts.chosen("Edit, or start from", "model", list(labels), labels.__getitem__, width=420)
    draft = _draft_of(reference)
    problem = draft.file.problem
    if problem:
        st.error(markdown(f"{problem} Mend it below."))
        _as_text(draft)
        return
    heading = st.container()
    buttons = st.container()
    diagram = st.container(border=True)
    steps = {**STEPS, "File": _as_text}
    step = parts.chosen("Step", "step", list(steps), tabs=True)
    # The edits run first, so that the diagram and Save have them.
    refused = 2
    draft.unfinished = ""
    with heading, parts.guarded():
        draft.ask(Model, [], "name", "vessel", "mission_hours", columns=3)
        refused -= 1
    with st.container(border=True), parts.guarded():
        steps[step](draft)
        refused -= 1
    draft.unfinished = "value marked in red" if refused else draft.unfinished
    with diagram, parts.guarded():
        build_diagram.show(draft)
    with buttons:
        with parts.guarded():
            _buttons(draft, reference)
        parts.announcement()

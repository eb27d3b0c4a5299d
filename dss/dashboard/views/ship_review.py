"""The review of a ship's systems: what each assumes, and the units that are in none."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.labels import WORDS
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown, without_flags
from dss.dashboard.views import ship_risk
from dss.descriptions import FUNCTIONS, SystemTemplate
from dss.errors import InputError
from dss.model import arranging
from dss.model.arranging import Document
from dss.presentation import assumptions, chances
from dss.presentation import ship as shown
from dss.presentation.wording import counted, listed, sentence
from dss.ship import review
from dss.ship.classes import UnitClass
from dss.ship.review import Figure, GroupReview
from dss.workspace.models import ModelFile
from dss.workspace.ship_layouts import Layout
from dss.workspace.ship_review import Applied
from dss.workspace.ships import Ship

_WIDTHS = (3, 8, 2.2, 1.8)
_OUTCOME = "review outcome"


def _doing(work: Callable[[], str]) -> None:
    """Guards a control's callback, which runs before the page and its guard. `work` says what it did."""
    try:
        st.session_state[_OUTCOME] = work()
    except InputError as error:
        st.session_state[_OUTCOME] = error


def _outcome() -> None:
    outcome = st.session_state.pop(_OUTCOME, None)
    if isinstance(outcome, InputError):
        st.error(without_flags(f"Nothing was saved: {outcome}"))
    elif outcome:
        st.toast(markdown(outcome))


@dataclass(frozen=True)
class _Row:
    """One system's controls for one of its groups."""

    file: ModelFile
    key: str

    def saving(self, name: str, shown_value: Any, edit: Callable[[Document, Any], None]) -> dict[str, Any]:
        """A control's settings. Its key holds the saved value, so it follows a change made elsewhere."""
        key = f"{self.key} {name} {shown_value}"

        def save() -> str:
            services().ship_review().change(
                self.file.reference, lambda model: edit(model, st.session_state[key])
            )
            return f"Saved {self.file.model.name}."

        return {"key": key, "on_change": _doing, "args": (save,)}


def _figure(row: _Row, group: GroupReview, figure: Figure) -> None:
    def edit(document: Document, percent: float) -> None:
        review.set_figure(document, group.name, figure, round(percent / 100, 9))

    percent = round(100.0 * group.figures[figure], 7)
    source = f"From {group.sources[figure]}." if figure in group.sources else "Assumed."
    most = 99.0 if figure == Figure.STANDBY_AGEING else 100.0
    settings = row.saving(figure, percent, edit)
    label = assumptions.FIGURES[figure]
    st.number_input(label, 0.0, max(most, percent), percent, 1.0, "%g", help=markdown(source), **settings)


def _group_details(row: _Row, group: GroupReview) -> None:
    def set_test(document: Document, days: float | None) -> None:
        review.set_test_interval(document, group.name, days and 24 * days)

    def set_kind(document: Document, kind: str) -> None:
        arranging.set_kind(document, group.name, kind, services().ship_review().usual_standby_ageing)

    for figure in group.figures:
        _figure(row, group, figure)
    days = group.test_every_hours and group.test_every_hours / 24
    settings = row.saving("test", days, set_test)
    least = min(days or 0.5, 0.5)
    st.number_input(
        "Tested every, days", least, None, days, 1.0, "%g", placeholder="As in her files", **settings
    )
    if group.size > 1:
        kinds = ["standby", "parallel"]
        settings = row.saving("kind", group.arrangement, set_kind)
        st.selectbox("Arrangement", kinds, kinds.index(group.arrangement), WORDS.__getitem__, **settings)
    settings = row.saving("remove", group.units, arranging.remove)
    st.selectbox("Take out a unit that does not belong", group.units, None, **settings)


def _system_details(row: _Row) -> None:
    model = services().snapshot().logs.proposer.as_it_serves(row.file.model)
    settings = row.saving("serves", model.serves, lambda document, serves: document.update(serves=serves))
    st.multiselect("Without this system she loses", FUNCTIONS, model.serves, **settings)
    hours = float(model.holds_hours)
    settings = row.saving("holds", hours, lambda document, value: document.update(holds_hours=value))
    st.number_input("But only after, h", 0.0, None, hours, 1.0, "%g", **settings)
    link("build", "Edit it on the diagram", model=row.file.reference)
    if row.file.model.template and not row.file.is_proposed:

        def start_again() -> str:
            return f"{model.name} is set aside, as {services().models.remove(row.file.reference)}."

        st.button("Go back to the proposal", key=f"{row.key} again", on_click=_doing, args=(start_again,))


def _need(row: _Row, group: GroupReview) -> None:
    def edit(document: Document, need: int) -> None:
        arranging.set_need(document, group.name, need)

    st.selectbox(
        markdown(f"Needed of the {group.name}"),
        range(1, group.size + 1),
        group.need - 1,
        "{} needed".format,
        label_visibility="collapsed",
        **row.saving("need", (group.need, group.size), edit),
    )


def _system(ship: Ship, file: ModelFile, key: str) -> None:
    here = services()
    model = here.snapshot().logs.proposer.as_it_serves(file.model)
    result = next((system for system in ship.systems if system.model == file.reference), None)
    template = here.folder.catalog.find(SystemTemplate, model.template or "")
    groups = review.groups_of(file.document, template) if result else []
    for place, group in enumerate(groups or [None]):
        row = _Row(file, f"{key} {group.name if group else ''}")
        name, words, need, more = st.columns(_WIDTHS, vertical_alignment="center")
        if place == 0:
            with name:
                link("system" if result else "build", model.name, model=file.reference)
        lines = [f"**{markdown(assumptions.arrangement(group, model))}.**"] if group else []
        if group and group.size > 1:
            lines[0] += f" {markdown(', '.join(group.units))}."
        notes = [assumptions.figures_of(group)] if group else [model.description]
        if place == 0 and result:
            notes.append(f"{assumptions.what_it_serves(model)} It fails: {chances.with_reach(result.risk)}.")
        words.markdown("  \n".join([*lines, f":gray[:small[{markdown(' '.join(notes))}]]"]))
        if group and group.size > 1:
            with need:
                _need(row, group)
        details = more.popover("Change", key=f"{row.key} details", on_change="rerun")
        if details.open:
            with details:
                if group:
                    _group_details(row, group)
                _system_details(row)


def _unplaced(ship: Ship) -> None:
    if not ship.unplaced:
        return
    fleet = services().equipment().fleet
    classes = {unit.name: fleet.class_of(unit) for unit in fleet.aboard(ship.vessel)}
    machines = [name for name in ship.unplaced if classes.get(name, UnitClass.MACHINE) == UnitClass.MACHINE]
    others = len(ship.unplaced) - len(machines)
    names = [*machines, *([f"{others:,} that are no machines"] if others else [])]
    st.markdown(f"**In no system, so not counted.** {markdown(', '.join(names))}.")
    sound = {system.model for system in ship.systems}
    editor = services().ship_review()
    places: dict[str, Callable[[str], None]] = {}
    for name in ship.missing:
        for group in services().folder.catalog.get(SystemTemplate, name).groups:
            places[f"{name}: {group.name}"] = partial(editor.start_system, ship.vessel, name, group.name)
    for file in (file for file in _layout(ship).systems if file.reference in sound):
        for reviewed in review.groups_of(file.document):
            places[f"{file.model.name}: {reviewed.name}"] = partial(
                editor.place, file.reference, reviewed.name
            )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        unit = st.selectbox("Place this unit", ship.unplaced, None, key=f"unplaced {ship.vessel}")
        place = st.selectbox("As one of", list(places), None, key=f"place {ship.vessel}")

        def put() -> str:
            places[place or ""](unit or "")
            return f"{unit} is placed."

        st.button("Place it", disabled=not (unit and place), on_click=_doing, args=(put,))
        link("build", "Or build a system of it", model="new", vessel=ship.vessel)


def _layout(ship: Ship) -> Layout:
    return services().ships().layouts.of(ship.vessel)


def _offers(ship: Ship) -> None:
    for file in _layout(ship).offered:

        def add(file: ModelFile = file) -> str:
            replaced = services().ship_review().add_offered(file)
            return f"Added {file.model.name}" + (f", in place of {listed(replaced)}." if replaced else ".")

        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(markdown(f"Optional: {file.model.name}. {file.model.description}"), width="stretch")
            st.button(
                markdown(f"Add {file.model.name}"), key=f"add {file.reference}", on_click=_doing, args=(add,)
            )


def _applied(done: Applied) -> str:
    said = f"Applied to {done.vessel}."
    if done.replaced:
        said += f" Her own {listed(done.replaced)} gave way. The old files are kept in the models folder."
    if done.passed_over:
        said += f" She lacks the units for {listed(done.passed_over)}."
    return said


def _accept(ship: Ship) -> None:
    editor = services().ship_review()
    others = [each for each in services().equipment().fleet.vessels if each not in ("", ship.vessel)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if ship.proposed and st.button("Accept these systems", type="primary"):
            parts.announce(f"Saved {counted(len(editor.accept(ship.vessel)), 'system')}.")
        if not others:
            return
        sisters = st.multiselect(
            "Sister ships", others, editor.sisters_of(ship.vessel), key=f"sisters {ship.vessel}"
        )
        if st.button(
            "Accept, and apply to her sisters" if ship.proposed else "Apply to her sisters",
            disabled=not sisters,
        ):
            editor.accept(ship.vessel)
            parts.announce(" ".join(_applied(editor.apply_to(ship.vessel, sister)) for sister in sisters))


def show(vessel: str) -> None:
    ship = ship_risk.evaluated(vessel, None)
    finding = "Her systems are reviewed and saved."
    if ship.proposed:
        finding = f"Check the {counted(len(ship.proposed), 'system')} proposed from her files, and accept."
    st.subheader(finding if _layout(ship).systems else "None of her units fits a known system.", anchor=False)
    st.caption(markdown(f"A change is saved at once. The chances are those {shown.when(ship.passage)}."))
    with st.container():
        _outcome()
    parts.figures(list(map(shown.function_figure, ship.functions)))
    _accept(ship)
    parts.warnings(map(sentence, ship.problems))
    with st.container(border=True, gap="small"):
        for place, file in enumerate(_layout(ship).systems):
            _system(ship, file, f"{vessel} {place} {file.model.name}")
    _unplaced(ship)
    _offers(ship)
    if ship.missing:
        st.caption(markdown(f"Her files name no unit for: {listed(ship.missing, 20)}."))

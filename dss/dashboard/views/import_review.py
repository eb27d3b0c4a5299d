"""The controls with which a user corrects how files are read."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import streamlit as st

from dss.dashboard.labels import FIELD_NAMES
from dss.dashboard.parts import in_rows
from dss.dashboard.safe_text import markdown
from dss.descriptions import EVENTS, FIELDS, MEANINGS
from dss.presentation.imports import question, title_rows
from dss.reading.options import IGNORE, ReadOptions
from dss.ship.register import Choice, Decision, Doubt
from dss.ship.sheets import Sheet, SheetType, TitleGroup

_FIELDS_OF = {
    SheetType.HISTORY: (*FIELDS, "status", "count", "interval"),
    SheetType.JOB_LIST: (
        *("vessel", "unit", "part", "job_code", "title", "interval"),
        *("last_done", "last_done_hours", "counter", "due", "status", "man_hours"),
    ),
    SheetType.COUNTERS: ("vessel", "unit", "code", "date", "hours", "event"),
    SheetType.DEFECTS: ("vessel", "unit", "number", "title", "reported", "due", "date", "status", "priority"),
    SheetType.SCHEDULE: (),
}
_FIRST_ASKED = (
    "vessel",
    "unit",
    "title",
    "event",
    "date",
    "hours",
    "interval",
    "last_done",
    "last_done_hours",
)
_ANY_FIELD = tuple(dict.fromkeys(chain(_FIRST_ASKED, *_FIELDS_OF.values())))
"""A sheet's kind follows from its columns, so it may change while they are being chosen."""
_ANSWERS = {"Yes": Choice.SAME, "No": Choice.DIFFERENT, "Ask me later": None}
_IN_A_ROW = 6
_MOST_CLASSES = 60
_PREVIEW_ROWS = 100


def _stating(layouts: dict[str, ReadOptions], layout: str, table: str, name: str, key: str) -> dict[str, Any]:
    """A control's settings. It keeps its new value as what the user states for sheets of one layout."""

    def state() -> None:
        stated = layouts.get(layout, ReadOptions())
        changed: dict[str, Any] = {table: {**getattr(stated, table), name: st.session_state[key] or ""}}
        if table != "columns" and not st.session_state[key]:
            del changed[table][name]
        layouts[layout] = replace(stated, **changed)

    return {"key": key, "on_change": state}


def _by_layout(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    found: dict[str, Sheet] = {}
    for sheet in sorted(sheets, key=lambda sheet: -len(sheet.source.row_numbers)):
        if sheet.layout:
            found.setdefault(sheet.layout, sheet)
    return found


def columns(sheets: Sequence[Sheet], layouts: dict[str, ReadOptions], key: str, of_any_kind: bool) -> None:
    """Asks which column is which. A change holds for every sheet with the same headers."""
    samples = _by_layout(sheets)
    if not samples:
        return
    layout = next(iter(samples))
    if len(samples) > 1:
        layout = st.selectbox(
            "The columns of", list(samples), format_func=lambda each: samples[each].place, key=f"{key} layout"
        )
    sheet = samples[layout]
    preview = {header: cells[:_PREVIEW_ROWS] for header, cells in sheet.source.columns.items()}
    st.dataframe(preview, hide_index=True, height=180)
    headers = ["", *sheet.source.columns]
    is_open = of_any_kind and sheet.kind != SheetType.SCHEDULE
    fields = _FIELDS_OF[sheet.kind] if sheet.kind and not is_open else _ANY_FIELD
    for place, name in in_rows(fields, _IN_A_ROW):
        label = f"{FIELD_NAMES[name]} column"
        header = sheet.headers.get(name, "")
        stating = _stating(layouts, layout, "columns", name, f"{key} {layout} {name} {header}")
        place.selectbox(label, headers, headers.index(header), lambda each: each or "(none)", **stating)
    if sheet.kind != SheetType.SCHEDULE:
        _values_for_every_row(sheet, layouts, key)


def _values_for_every_row(sheet: Sheet, layouts: dict[str, ReadOptions], key: str) -> None:
    stated = layouts.get(sheet.layout, ReadOptions()).values
    missing = [name for name in ("unit", "event", "type") if name not in sheet.headers]
    for place, name in zip(st.columns(3), missing, strict=False):
        label = f"{FIELD_NAMES[name]} for every row"
        stating = _stating(layouts, sheet.layout, "values", name, f"{key} {sheet.layout} every {name}")
        if name == "event":
            index = EVENTS.index(stated[name]) if name in stated else None
            place.selectbox(label, EVENTS, index, **stating)
        else:
            place.text_input(label, stated.get(name, ""), **stating)


def unknown_classes(sheets: Sequence[Sheet], layouts: dict[str, ReadOptions], key: str) -> None:
    """Asks what each unknown word in a class column means."""
    asked: dict[tuple[str, str], str | None] = {}
    for sheet in sheets:
        answered = layouts.get(sheet.layout, ReadOptions()).events
        asked |= {
            (sheet.layout, w): event for w, event in sheet.classes.items() if not event or w in answered
        }
    if len(asked) > _MOST_CLASSES:
        st.warning(
            f"The job class column has {len(asked):,} unknown words, so it probably holds titles. "
            "Choose it as the title column under 'If something is read wrongly'."
        )
        return
    meanings = [*EVENTS, IGNORE]
    for place, ((layout, word), event) in in_rows(asked.items(), _IN_A_ROW):
        label = markdown(f"'{word:.40}' means")
        index = meanings.index(event) if event else None
        stating = _stating(layouts, layout, "events", word, f"{key} {layout} class {word}")
        place.selectbox(label, meanings, index, placeholder="Not known: choose", **stating)


def without_unwanted(sheets: Sequence[Sheet], key: str) -> list[Sheet]:
    """The sheets, with those that the user leaves out passed over."""
    read = [sheet.place for sheet in sheets if sheet.kind]
    unwanted = st.multiselect("Leave out these sheets", read, key=f"{key} unwanted") if len(read) > 1 else []
    return [
        Sheet(sheet.file, sheet.name, reason="you left it out.") if sheet.place in unwanted else sheet
        for sheet in sheets
    ]


def doubtful_units(doubts: Sequence[Doubt], key: str) -> list[Decision]:
    decisions = []
    for doubt in doubts:
        label = markdown(question(doubt))
        answer = st.radio(label, list(_ANSWERS), len(_ANSWERS) - 1, horizontal=True, key=f"{key} {doubt}")
        choice = _ANSWERS[answer]
        if choice:
            decisions.append(Decision(choice, doubt.vessel, doubt.unit, doubt.other))
    return decisions


def titles(groups: Sequence[TitleGroup], key: str) -> dict[str, str]:
    """Shows every group of titles. Returns the key of each that the user has changed, and its new event."""
    if not groups:
        return {}
    st.markdown("**What each kind of job is taken to be**")
    st.caption(
        "Doubtful ones come first. A breakdown counts against the unit, and a minor job only costs its work. "
        "A failure is taken as one or the other by its downtime, cost and words. "
        "An overhaul makes the unit as new, and a service renews only a part that it names. "
        "Double-click under 'Taken as' to correct one, or untick 'Doubtful' to confirm it. It is remembered."
    )
    edited = st.data_editor(
        list(title_rows(groups)),
        hide_index=True,
        disabled=["Class", "Title", "For example on", "Jobs"],
        column_config={"Taken as": st.column_config.SelectboxColumn(options=MEANINGS, required=True)},
        key=f"{key} titles {hash(tuple(groups))}",
    )
    pairs = zip(groups, edited, strict=True)
    return {
        group.key: row["Taken as"]
        for group, row in pairs
        if row["Taken as"] != group.taken_as or (group.doubtful and not row["Doubtful"])
    }

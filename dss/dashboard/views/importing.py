"""Uploading a log: preview what it means, mend that, and store it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import desk, markdown
from dss.descriptions import EVENTS, FIELDS
from dss.errors import InputError
from dss.presentation import exports
from dss.presentation.logs import imported
from dss.presentation.wording import counted
from dss.reading.decoding import Question
from dss.reading.options import IGNORE, ReadOptions
from dss.reading.table import Table
from dss.workspace.logbook import EXAMPLE_LOG, Upload

NAMES = {
    "unit": "Unit",
    "event": "Event",
    "date": "Date",
    "hours": "Running hours",
    "vessel": "Vessel",
    "type": "Type",
}
NAMES |= {
    "part": "Part",
    "code": "SFI code",
    "work_order": "Work order",
    "repair_hours": "Repair hours",
    "cost": "Cost",
    "note": "Note",
}
_QUESTIONS = {
    "sheet": "Sheet",
    "date_order": "Which comes first in a date?",
    "decimal": "Which is the decimal mark?",
}
_MOST_WORDS = 24


def _upload() -> tuple[Upload, str] | None:
    key = f"upload {st.session_state.get('imports done', 0)}"
    if file := st.file_uploader("A planned-maintenance export: CSV, TSV, xlsx, xls or ods", key=key):
        return Upload(file.name, file.getvalue()), file.file_id
    wanted = st.toggle("No file at hand? Try the synthetic example log", key=f"{key} example")
    return (Upload.of(EXAMPLE_LOG), f"{key} example") if wanted else None


def _kept(name: str, inputs: object, work: Any) -> Any:
    """A large file is read again only when something that it depends on has changed."""
    if st.session_state.get(name, (None,))[0] != inputs:
        with st.spinner("Reading the file"):
            st.session_state[name] = (inputs, work())
    return st.session_state[name][1]


def _columns(table: Table, options: ReadOptions, key: str) -> ReadOptions:
    proposed, last = (
        desk().logbook.columns(table, options),
        desk().logbook.remembered(table).get("values", {}),
    )
    st.markdown("**Which column is which**")
    columns, places = {}, [*st.columns(6), *st.columns(6)]
    for place, field in zip(places, sorted(FIELDS, key=list(NAMES).index), strict=True):
        index = table.headers.index(proposed[field]) + 1 if field in proposed else 0
        columns[field] = place.selectbox(
            f"{NAMES[field]} column",
            ["", *table.headers],
            index,
            lambda h: h or "(none)",
            key=f"{key} {field}",
        )
    values, missing = {}, [field for field in ("unit", "event", "vessel", "type") if not columns[field]]
    for place, field in zip(st.columns(4), missing, strict=False):
        label = f"{NAMES[field]} for every row"
        if field == "event":
            values[field] = (
                place.selectbox(
                    label,
                    EVENTS,
                    EVENTS.index(last[field]) if last.get(field) in EVENTS else None,
                    key=f"{key} all events",
                )
                or ""
            )
        else:
            values[field] = place.text_input(label, last.get(field, ""), key=f"{key} all {field}")
    return replace(
        options, columns=columns, values={field: value for field, value in values.items() if value}
    )


def _event_words(table: Table, options: ReadOptions, key: str) -> ReadOptions:
    if not (header := options.columns["event"]):
        return options
    found = desk().logbook.event_words(table, header, options)
    words, meanings, events = (
        sorted(found, key=lambda word: found[word] is not None)[:_MOST_WORDS],
        [*EVENTS, IGNORE],
        dict(options.events),
    )
    st.markdown("**What the event words mean**")
    for position, word in enumerate(words):
        if position % 6 == 0:
            places = st.columns(6)
        index = meanings.index(found[word] or "") if found[word] else None
        picked = places[position % 6].selectbox(
            markdown(f"'{word:.40}' means"),
            meanings,
            index,
            placeholder="Not known: choose",
            key=f"{key} word {word}",
        )
        events |= {word: picked} if picked and picked != found[word] else {}
    if len(found) > _MOST_WORDS:
        st.caption(
            f"The column has {len(found):,} different words. "
            "If it holds free text, choose another as the event column."
        )
    return replace(options, events=events)


def _types(table: Table, options: ReadOptions, key: str) -> ReadOptions:
    proposed = desk().logbook.unit_types(table, options)
    with st.expander(
        f"Group units into types: now {counted(len(proposed), 'unit')} in "
        f"{counted(len(set(proposed.values())), 'type')}"
    ):
        st.caption(
            "Units of one type are fitted together. Type a new name in the right-hand column to regroup one."
        )
        rows = {"Unit": list(proposed), "Type": list(proposed.values())}
        edited = st.data_editor(
            rows, hide_index=True, disabled=["Unit"], key=f"{key} types {hash(tuple(proposed.items()))}"
        )
    changed = {
        unit: kind.strip()
        for unit, kind in zip(edited["Unit"], edited["Type"], strict=True)
        if kind and kind.strip() not in ("", proposed[unit])
    }
    return replace(options, types=changed)


def _reading_options(key: str) -> ReadOptions:
    """Earlier questions stay on the page, so that an answer can be changed."""
    answers: dict[str, Any] = {}
    for option, choices in st.session_state.setdefault(f"{key} questions", {}).items():
        answers[option] = st.radio(
            _QUESTIONS[option], choices, None, markdown, horizontal=True, key=f"{key} {option}"
        )
    with (
        st.expander("If the log has dates only, or is read wrongly"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        per_day = st.number_input("Running hours a day", 0.1, 24.0, None, key=f"{key} per day")
        encoding = st.selectbox(
            "Text encoding",
            [f"cp{n}" for n in (*range(1250, 1258), 932, 936, 949, 950)],
            None,
            key=f"{key} encoding",
            accept_new_options=True,
        )
        epoch = st.checkbox("Day numbers count from 1904", key=f"{key} 1904")
    return ReadOptions(encoding=encoding, epoch_1904=epoch, hours_per_day=per_day, **answers)


def _ask(key: str, option: str, choices: list[str]) -> None:
    if option not in (questions := st.session_state[f"{key} questions"]):
        questions[option] = choices
        st.rerun()


def _preview(upload: Upload, key: str, lead: Any) -> None:
    logbook, options = desk().logbook, _reading_options(key)
    table = _kept("table", (key, options.sheet, options.encoding), lambda: logbook.open(upload, options))
    if len(table.grid.sheets) > 1:
        _ask(key, "sheet", table.grid.sheets)
    st.dataframe(
        {header: cells[:100] for header, cells in table.columns.items()}, hide_index=True, height=180
    )
    key = f"{key} {options.sheet} {options.encoding}"
    options = _types(
        table, _event_words(table, _columns(table, logbook.with_remembered(table, options), key), key), key
    )
    inputs = (key, options, desk().knowledge().logs.revision)
    answer = imported(
        rehearsal := _kept(
            "rehearsal", inputs, lambda: logbook.store(upload.name, table, options, dry_run=True)
        )
    )
    with lead:
        st.subheader(markdown(answer.finding), anchor=False)
        for text in answer.warnings:
            st.warning(parts.without_flags(text))
        wanted = st.button("Import", type="primary", disabled=not rehearsal.added + rehearsal.duplicates)
    parts.tables({title: rows[:1000] for title, rows in answer.tables.items()})
    if wanted:
        st.session_state["last import"] = logbook.store(upload.name, table, options)
        st.session_state["imports done"] = st.session_state.get("imports done", 0) + 1
        del st.session_state["table"]
        st.rerun()


def rejected_rows(import_id: int) -> None:
    logbook = desk().logbook
    parts.download(
        "Download rejected rows",
        f"rejected-{import_id}.csv",
        lambda: exports.csv_file(logbook.source_rows(import_id, True)),
    )


def show() -> None:
    if not (found := _upload()):
        if done := st.session_state.get("last import"):
            st.success(markdown(imported(done).finding))
            with st.container(horizontal=True, vertical_alignment="center"):
                link("refit", "Next: refit from the logs", type=done.types[0])
                if done.rejected:
                    rejected_rows(done.id)
        return
    upload, key = found
    lead = st.container()
    try:
        _preview(upload, key, lead)
    except InputError as error:
        if isinstance(error, Question):
            _ask(key, error.option, error.choices)
        lead.warning(parts.without_flags(f"Nothing is stored yet. {error}"))

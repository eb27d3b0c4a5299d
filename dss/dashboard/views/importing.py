"""Dropping files: see what they say, mend that, and store them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, TypeVar, cast

import streamlit as st

from dss.dashboard import days, parts
from dss.dashboard.navigation import page
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown, without_flags
from dss.dashboard.tables import tables
from dss.dashboard.views import import_language, import_review
from dss.errors import InputError
from dss.presentation.imports import imported
from dss.presentation.queries import by_kind
from dss.presentation.wording import counted
from dss.reading.files import OpenFile
from dss.reading.opening import Upload
from dss.reading.options import Question, ReadOptions
from dss.ship.queries import Query
from dss.ship.sheets import Sheet
from dss.workspace.imports import ImportResult

T = TypeVar("T")
_QUESTIONS = {"date_order": "which comes first in a date?", "decimal": "which is the decimal mark?"}
_NAMED_VESSELS = {"As they seem": None, "Yes": True, "No": False}
_MOST_REJECTED_SHOWN = 1000
_NOTES_IN_SIGHT = 2
_ROWS_IN_SIGHT = 12
_SHEETS_IN_SIGHT = 20


@dataclass
class _Drop:
    key: str
    """Part of every control's key, so that the next drop starts afresh."""
    questions: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """A file and an option -> the choices that it was asked with."""
    layouts: dict[str, ReadOptions] = field(default_factory=dict)
    is_foreign: bool = False
    """Whether a file was not understood at first. Its controls then stay in sight while it is mapped."""
    results: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def kept(self, name: str, inputs: object, work: Callable[[], T]) -> T:
        """The work's last result, so that a large file is read again only when its inputs have changed."""
        if name not in self.results or self.results[name][0] != inputs:
            with st.spinner("Reading the files"):
                self.results[name] = (inputs, parts.computed(f"{self.key} {name}", lambda run: work()))
        return cast(T, self.results[name][1])


def _general_options(key: str) -> ReadOptions:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        named = st.selectbox(
            "Sheets or bands are named after vessels", list(_NAMED_VESSELS), key=f"{key} named"
        )
        per_day = st.number_input(
            "Running hours a day, for dates only", 0.1, 24.0, None, key=f"{key} per day"
        )
        pages = [f"cp{number}" for number in (*range(1250, 1258), 932, 936, 949, 950)]
        encoding = st.selectbox("Text encoding", pages, None, key=f"{key} encoding", accept_new_options=True)
        epoch = st.checkbox("Day numbers count from 1904", key=f"{key} 1904")
    return ReadOptions(
        encoding=encoding,
        epoch_1904=epoch,
        hours_per_day=per_day,
        named_vessels=_NAMED_VESSELS[named],
    )


def _answers(drop: _Drop) -> dict[str, dict[str, Any]]:
    """File -> option -> answer. Earlier questions stay on the page, so that an answer can be changed."""
    answers: dict[str, dict[str, Any]] = {}
    for (file, option), choices in drop.questions.items():
        key = f"{drop.key} {file} {option}"
        if option == "vessel":
            label = markdown(f"Whose is {file}? Choose a vessel, or type her name.")
            vessel = st.selectbox(label, choices, None, key=key, accept_new_options=True, width=520)
            answers.setdefault(file, {})["values"] = {"vessel": vessel} if vessel else {}
        else:
            label = markdown(f"In {file}, {_QUESTIONS[option]}")
            answers.setdefault(file, {})[option] = st.radio(label, choices, None, horizontal=True, key=key)
    return answers


def _opened(drop: _Drop, files: Sequence[Any], options: ReadOptions) -> list[OpenFile]:
    importer = services().importer
    answers = _answers(drop)

    def open_all() -> list[OpenFile]:
        return list(importer.open((Upload(file.name, file.getvalue()) for file in files), options))

    inputs = ([file.file_id for file in files], options.encoding, services().folder.versions)
    opened = drop.kept("opened", inputs, open_all)
    return [replace(each, options=replace(options, **answers.get(each.name, {}))) for each in opened]


def _ask_whose(drop: _Drop, sheets: Sequence[Sheet]) -> None:
    """Adds a question for each file that does not say which vessel it is about."""
    named = {*services().equipment().fleet.vessels, *(vessel for sheet in sheets for vessel in sheet.vessels)}
    files = {sheet.file for sheet in sheets if sheet.lacks_vessel or sheet.vessel_is_guessed}
    new = [file for file in sorted(files) if (file, "vessel") not in drop.questions]
    for file in new:
        drop.questions[file, "vessel"] = sorted(filter(None, named))
    if new:
        st.rerun()


def _notes(notes: Sequence[str], queries: Sequence[Query]) -> None:
    """Shows the first few notes and folds the rest, so that the review fits one screen."""
    parts.warnings(notes[:_NOTES_IN_SIGHT])
    if notes[_NOTES_IN_SIGHT:]:
        with st.expander(counted(len(notes) - _NOTES_IN_SIGHT, "more note")):
            st.markdown("\n".join(f"- {without_flags(note)}" for note in notes[_NOTES_IN_SIGHT:]))
    if queries:
        with st.expander("The queries, by kind"):
            tables(by_kind(queries), wrapped=True)


def _review(drop: _Drop, files: Sequence[Any]) -> None:
    importer = services().importer
    lead = st.container()
    questions = st.container()
    found = st.container()
    with st.expander("If something is read wrongly", key=f"{drop.key} fold") as fold:
        options = replace(_general_options(drop.key), layouts=dict(drop.layouts))
    with questions:
        opened = _opened(drop, files, options)
    inputs = (
        [file.file_id for file in files],
        [each.options for each in opened],
        services().snapshot().cache_key,
        services().folder.versions,
    )
    try:
        sheets = drop.kept("sheets", inputs, lambda: importer.read(opened, len(opened)))
    except Question as question:
        if (question.file, question.option) not in drop.questions:
            drop.questions[question.file, question.option] = question.choices
            st.rerun()
        lead.warning(without_flags(f"Nothing is stored yet. {question}"))
        return
    _ask_whose(drop, sheets)
    drop.is_foreign = drop.is_foreign or import_language.is_unreadable(sheets)
    with questions if drop.is_foreign else fold:
        import_review.columns(sheets, drop.layouts, drop.key, drop.is_foreign)
    with fold:
        sheets = import_review.without_unwanted(sheets, drop.key)
    with questions:
        import_review.unknown_classes(sheets, drop.layouts, drop.key)
    has_unsaved_words = False
    if drop.is_foreign or fold.toggle("The files are not in English", key=f"{drop.key} foreign"):
        with questions if drop.is_foreign else fold:
            has_unsaved_words = import_language.words_and_pack(sheets, drop.layouts, drop.key)
    try:
        rehearsal = drop.kept(
            "rehearsal",
            (inputs, [sheet.kind for sheet in sheets]),
            lambda: importer.store(sheets, options, dry_run=True),
        )
    except InputError as error:
        lead.warning(without_flags(f"Nothing is stored yet. {error}"))
        return
    answer = imported(rehearsal)
    with questions:
        decisions = import_review.doubtful_units(rehearsal.doubts, drop.key)
    with found:
        shown_rows = {title: rows[:_MOST_REJECTED_SHOWN] for title, rows in answer.tables.items()}
        is_long = (
            sum(map(len, shown_rows.values())) > _ROWS_IN_SIGHT or len(rehearsal.sheets) > _SHEETS_IN_SIGHT
        )
        with st.expander("What was read, sheet by sheet") if is_long else st.container():
            tables(shown_rows)
        meanings = import_review.titles(rehearsal.titles, drop.key)
    with lead:
        parts.finding(replace(answer, warnings=()))
        is_wanted = st.button("Import", type="primary", disabled=rehearsal.is_empty or has_unsaved_words)
        if has_unsaved_words:
            st.caption("Save the language pack first, so that the files are read with your words.")
        _notes(answer.warnings, rehearsal.queries)
    if is_wanted:
        with st.spinner("Storing"):
            st.session_state["last import"] = importer.store(sheets, options, False, meanings, decisions)
        st.session_state["imports done"] = st.session_state.get("imports done", 0) + 1
        del st.session_state["drop"]
        days.choose(None)
        st.switch_page(page("fleet"))


def download_rows(kind: Literal["rejected", "source"], import_id: int) -> None:
    rows = partial(services().logbook.source_rows, import_id, kind == "rejected")
    parts.download_table(f"Download {kind} rows", f"{kind}-{import_id}.csv", rows)


def outcome() -> None:
    """Says once what the import just made has stored."""
    place = st.container()  # always there, so that what follows keeps its position
    done: ImportResult | None = st.session_state.pop("last import", None)
    if done:
        with place:
            st.success(markdown(imported(done).finding))
            if done.rejected and done.id:
                download_rows("rejected", done.id)


def show() -> bool:
    """Shows the uploader and the review, and returns whether there are files under review."""
    if parts.in_example():
        st.subheader("Leave the example to import your own files.", anchor=False)
        return False
    key = f"upload {st.session_state.get('imports done', 0)}"
    files = st.file_uploader(
        "Planned-maintenance exports: xlsx, xls, ods or CSV, as many as you like",
        accept_multiple_files=True,
        key=key,
    )
    if not files:
        st.session_state.pop("drop", None)
        return False
    _review(st.session_state.setdefault("drop", _Drop(key)), files)
    return True

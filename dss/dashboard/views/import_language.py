"""The screen on which a user says what the job words and machines of another language are."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.parts import in_rows, services
from dss.dashboard.safe_text import markdown
from dss.reading.options import ReadOptions
from dss.ship.sheets import Sheet
from dss.workspace import language_packs
from dss.workspace.language_packs import Lesson

_IN_A_ROW = 6
_MOST_ASKED = 24


def is_unreadable(sheets: Sequence[Sheet]) -> bool:
    """Whether a file has a table, and yet none of its sheets was recognised."""
    read = {sheet.file for sheet in sheets if sheet.kind}
    return any(sheet.layout and sheet.file not in read for sheet in sheets)


def _meanings(heading: str, asked: Sequence[str], choices: Sequence[str], key: str) -> dict[str, str]:
    """Asks what each of some texts is in English."""
    if asked:
        st.markdown(f"**{heading}**")
    answers = {}
    for place, text in in_rows(asked[:_MOST_ASKED], _IN_A_ROW):
        answers[text] = place.selectbox(
            markdown(f"'{text:.40}' is"),
            choices,
            None,
            key=f"{key} {heading} {text}",
            placeholder="Choose or type",
            accept_new_options=True,
        )
    return {text: english for text, english in answers.items() if english}


def words_and_pack(sheets: Sequence[Sheet], layouts: Mapping[str, ReadOptions], key: str) -> bool:
    """Asks about the words, and saves them with the stated columns. Returns whether any are unsaved."""
    folder = services().folder
    machines = language_packs.unknown_machines(sheets, folder.naming)
    job_words = language_packs.unknown_job_words(sheets, folder.vocabulary)
    words = _meanings("Her main machines", machines, language_packs.known_machines(folder), key)
    words |= _meanings("Job words, in English", job_words, language_packs.usual_meanings(folder), key)
    lesson = Lesson(
        headers={
            header: name for each in layouts.values() for name, header in each.columns.items() if header
        },
        classes={word: event for each in layouts.values() for word, event in each.events.items()},
        words=words,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        language = st.text_input("Language", key=f"{key} language", placeholder="Type its name", width=260)
        is_wanted = st.button("Save as a language pack", disabled=not any(vars(lesson).values()))
    st.caption(
        "A pack holds for all later files, and can be copied to another office. Leave out what you like."
    )
    if is_wanted:
        with parts.guarded():
            file = language_packs.save_pack(folder, language, lesson)
            parts.announce(
                f"Saved as {file}, and the files are read again with it. It is on the Plugins page."
            )
    return bool(words)

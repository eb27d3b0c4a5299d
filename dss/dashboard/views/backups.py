"""Making a backup, and restoring one. Restoring needs nothing from the database, which may be damaged."""

import datetime as dt

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.errors import at
from dss.presentation import backups as shown
from dss.workspace import backups


def _make() -> None:
    if st.button("Make a backup", type="primary"):
        with st.spinner("Copying, and reading the copy back"):
            made = backups.make(services().folder)
        st.success(f"The backup reads back whole: {shown.contents(made.holds)}.")
        parts.download("Download the backup", f"ship-dss-{dt.date.today()}.zip", lambda: made.content)


def _restore() -> None:
    restores = st.session_state.get("restores done", 0)
    upload = st.file_uploader("A backup to restore", ["zip"], key=f"backup {restores}")
    if not upload:
        return
    st.warning("It takes the place of everything here, for all users. What is here now is kept in a folder.")
    if st.button("Restore this backup"):
        with st.spinner("Checking the backup"), at(upload.name):
            answer = shown.restored(backups.restore(services().folder, upload.getvalue(), with_code=False))
        st.session_state["restores done"] = restores + 1
        parts.announce(" ".join([answer.finding, *answer.details, *answer.warnings]))


def show() -> None:
    st.subheader("A backup holds every record, system and plugin in one file.", anchor=False)
    with parts.guarded():
        _make()
    _restore()

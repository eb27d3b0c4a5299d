"""The Import page: importing, correcting, undoing and backing up."""

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from dss.answer import Rows
from dss.dashboard import example, parts
from dss.dashboard.labels import FIELD_NAMES
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.dashboard.views import import_review, importing
from dss.descriptions import BREAKDOWN, EVENTS, FIELDS, MINOR, SEVERITIES
from dss.errors import at
from dss.presentation.backups import contents, restored
from dss.presentation.wording import cell, counted, plain, sentence
from dss.ship.sheets import DATE_FIELDS, NUMBER_FIELDS
from dss.workspace import backups
from dss.workspace.logging_doubts import TITLES_ASKED

_COLUMNS = ("vessel", "unit", "event", "date", "hours")
_MOST_RECORDS = 2000
_STOPPED = {"Yes, a breakdown": BREAKDOWN, "No, a minor job": MINOR}


def _control(field: str, value: Any) -> str:
    """Shows a field's control, and returns its value as the store reads it."""
    label = FIELD_NAMES[field]
    if field == "event":
        return str(st.selectbox(label, EVENTS, EVENTS.index(value)))
    if field == "severity":
        return st.selectbox(label, SEVERITIES, SEVERITIES.index(value) if value else None) or ""
    if field in DATE_FIELDS:
        day = st.date_input(label, value and value.date(), "1950-01-01", "2100-01-01")
        return str(plain(value if value and day == value.date() else day) or "")
    if field in NUMBER_FIELDS:
        entered = st.number_input(label, value=value, format="%.1f")
        return "" if entered is None else str(entered)
    return str(st.text_input(label, value or ""))


def _correct(record: dict[str, Any]) -> None:
    with st.form(f"correct {record}"):
        old = {field: "" if record[field] is None else str(plain(record[field])) for field in FIELDS}
        new = {}
        for place, field in zip([column for _ in range(3) for column in st.columns(6)], FIELDS, strict=False):
            with place:
                new[field] = _control(field, record[field])
        left_out = st.checkbox("Leave this record out of every fit", bool(record["left_out"]))
        reason = st.text_input("Why")
        if st.form_submit_button("Save correction", type="primary"):
            changes = {field: value for field, value in new.items() if value != old[field]}
            services().logbook.correct(record["id"], changes, left_out, reason)
            parts.announce(f"Record {record['id']} is corrected. Refit to bring it into the models.")


def _details(record: dict[str, Any]) -> str:
    """The fields that have no column. A note that only repeats the title is left out."""
    rest = {FIELD_NAMES[field]: record[field] for field in FIELDS if field not in _COLUMNS}
    if record["note"] == record["title"]:
        del rest["Note"]
    rest["Import"] = record["import_id"]
    rest["Row"] = record["row"] or None
    return "; ".join(f"{name}: {cell(value)}" for name, value in rest.items() if value not in (None, ""))


def _record_row(record: dict[str, Any]) -> dict[str, Any]:
    """A record under the pages' own names, in few enough columns for a small screen."""
    row = {"Id": record["id"]} | {FIELD_NAMES[field]: record[field] for field in _COLUMNS}
    row["Details"] = _details(record)
    row["Left out"] = record["left_out"]
    return row


def _records() -> None:
    logs = services().snapshot().logs
    logbook = services().logbook
    if not logs.types:
        st.info("There are no records yet. Import a log first.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = st.selectbox("Type", logs.types, None, placeholder="All")
        vessel = st.selectbox("Vessel", logs.names("vessel"), None, placeholder="All")
        unit = st.selectbox("Unit", logs.names("unit", kind or "", vessel or ""), None, placeholder="All")
        matching = partial(logbook.records, type=kind, vessel=vessel, unit=unit)
        parts.download_table("Export to Excel", "records.xlsx", matching, "Records")
    records = {each["id"]: each for each in matching(True, _MOST_RECORDS)}
    tables({"Records": [_record_row(record) for record in records.values()]})
    if len(records) == _MOST_RECORDS:
        st.caption(f"These are the first {_MOST_RECORDS:,}. Choose a type or a unit to see others.")
    picked = st.selectbox("Correct the record with this id", list(records), None, width=300)
    if picked:
        with parts.guarded():
            _correct(records[picked])
    tables({"Corrections so far": _with_plain_headers(logbook.trail()[:_MOST_RECORDS])})


def _with_plain_headers(rows: Rows) -> Rows:
    return [{sentence(key.replace("_", " ")): value for key, value in row.items()} for row in rows]


def _imports() -> None:
    logbook = services().logbook
    imports = logbook.imports()
    tables({"Imports": _with_plain_headers(imports)})
    live = [each["id"] for each in imports if not each["undone_at"]]
    if live:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            picked = st.selectbox("Import", live, format_func=lambda number: f"Import {number}", width=160)
            importing.download_rows("rejected", picked)
            importing.download_rows("source", picked)
            with st.popover("Undo this import"):
                st.markdown(
                    "Its records go, with your corrections to them, and units lose the ages that they gave. "
                    "Accepted fits stay in use until you refit or roll them back on the Refit page."
                )
                if st.button("Yes, undo it"):
                    parts.announce(
                        f"Import {picked} is undone: {logbook.undo(picked):,} records were taken out."
                    )


def _ask_what_stopped() -> None:
    """Asks about the few titles on which most hangs."""
    logbook = services().logbook
    unsure = logbook.doubtful_titles()
    if not unsure:
        return
    st.subheader("Did these jobs stop the unit?", anchor=False)
    st.caption("The log does not say. Until you do, the ranges of her risks allow for both.")
    answers = {}
    for each in unsure[:TITLES_ASKED]:
        label = markdown(f"{each.title} ({counted(each.jobs, 'job')})")
        answer = st.radio(label, list(_STOPPED), None, horizontal=True, key=f"stopped {each.key}")
        if answer:
            answers[each.key] = _STOPPED[answer]
    if st.button("Save these answers", type="primary", disabled=not answers):
        logbook.say_what_titles_mean(answers)
        parts.announce("Saved. The answers hold for later jobs with these titles too.")


def _titles() -> None:
    groups = services().logbook.titles()
    if not groups:
        st.info("There are no jobs yet. Import a job history first.")
        return
    _ask_what_stopped()
    changed = import_review.titles(groups, "stored")
    if st.button("Save corrections", type="primary", disabled=not changed):
        services().logbook.say_what_titles_mean(changed)
        parts.announce("The stored jobs are corrected, and so will later ones be. Refit to bring that in.")


def _upload() -> None:
    if not importing.show() and not parts.in_example():
        st.caption("Or look around a synthetic fleet. It is kept apart from your own data.")
        example.offer()


def _make_backup() -> None:
    if st.button("Make a backup", type="primary"):
        with st.spinner("Copying, and reading the copy back"):
            made = backups.make(services().folder)
        st.success(f"The backup reads back whole: {contents(made.holds)}.")
        parts.download("Download the backup", f"ship-dss-{dt.date.today()}.zip", lambda: made.content)


def _restore() -> None:
    restores = st.session_state.get("restores done", 0)
    upload = st.file_uploader("A backup to restore", ["zip"], key=f"backup {restores}")
    if not upload:
        return
    st.warning("It takes the place of everything here, for all users. What is here now is kept in a folder.")
    if st.button("Restore this backup"):
        with st.spinner("Checking the backup"), at(upload.name):
            answer = restored(backups.restore(services().folder, upload.getvalue(), with_code=False))
        st.session_state["restores done"] = restores + 1
        parts.announce(" ".join([answer.finding, *answer.details, *answer.warnings]))


def _backup() -> None:
    """Making a backup, and restoring one. Restoring needs nothing from the database, which may be damaged."""
    st.subheader("A backup holds every record, system and plugin in one file.", anchor=False)
    with parts.guarded():
        _make_backup()
    _restore()


VIEWS = {
    "Upload": _upload,
    "Records": _records,
    "Job titles": _titles,
    "Past imports": _imports,
    "Backup": _backup,
}


def show() -> None:
    view = parts.chosen("View", "logs", list(VIEWS), tabs=True, carried=False)
    parts.announcement()
    VIEWS[view]()

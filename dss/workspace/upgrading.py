"""Finishes the step to database format 3: stored job lists are read again from their rows, and dated anew.

Format 2 kept each list's rows but not its heading, and dated a sheet by its heading or its latest cell,
whichever was later.
"""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import Any

from dss.errors import InputError
from dss.reading.columns import Columns
from dss.reading.grid import Grid
from dss.reading.job_list import date_job_list, is_survey_list, read_job_list, under_their_subjects
from dss.reading.list_dates import dating_of
from dss.reading.mapping import propose_columns
from dss.reading.options import ORDERS, ReadOptions
from dss.reading.table import HEADER_ROW, Table
from dss.reading.vocabulary import Vocabulary
from dss.ship.jobs import Job
from dss.ship.names import Naming
from dss.ship.sheets import Dating, Sheet, SheetType
from dss.store.database import Connection, rows_of, values_of
from dss.store.inserting import dates_of, insert_entries, insert_jobs
from dss.store.job_lists import remove_jobs
from dss.store.register import refresh

_KEPT = ("vessel", "unit", "unit_code", "unit_type", "counter", "whole_list", "man_hours", "event", "as_of")
"""What came from a sheet's heading or from the user's options, and so cannot be read from its rows."""


def upgrade(db: Connection, vocabulary: Vocabulary, naming: Naming) -> None:
    """Inside the migration's transaction, once the new columns are there."""
    stored = rows_of(
        db,
        """SELECT * FROM sheets WHERE kind IN ('job list', 'counter readings')
            AND import_id IN (SELECT id FROM imports WHERE undone_at IS NULL)
        ORDER BY import_id, file_digest, id""",
    )
    for _, of_one_file in groupby(stored, key=itemgetter("import_id", "file_digest")):
        _upgrade_file(db, list(of_one_file), vocabulary, naming)
    refresh(db, naming, values_of(db, "SELECT DISTINCT vessel FROM listings"))


def _upgrade_file(
    db: Connection, stored: list[dict[str, Any]], vocabulary: Vocabulary, naming: Naming
) -> None:
    lists = {}
    for each in stored:
        if each["kind"] == SheetType.JOB_LIST:
            lists[each["id"]] = (each, _jobs_read_again(db, each, vocabulary, naming))
    if not lists:
        return
    dating = _dating(stored[0]["file"], [jobs for _, jobs in lists.values()])
    for number, (each, jobs) in lists.items():
        has_own_dates = "as_of" in vocabulary.candidates(each["headers"])
        sheet = Sheet(each["file"], each["name"], SheetType.JOB_LIST, dating=dating)
        sheet.jobs = [job if has_own_dates else job._replace(as_of=None) for job in jobs]
        sheet.jobs = under_their_subjects(sheet.jobs, naming)
        date_job_list(sheet, dating.day, 0)
        _store_again(db, number, sheet, has_own_dates, naming)
    for each in stored:
        if each["id"] in lists or _follows_its_list(db, each, dating):
            _redate(db, each["id"], dating, moves_readings=each["id"] not in lists)


def _dating(file: str, sheets: Sequence[Sequence[Job]]) -> Dating:
    """A sheet's old date was its heading's, unless a stray cell had moved it on."""
    done = [job.last_done for jobs in sheets for job in jobs if job.last_done]
    work = dating_of(file, [], done).latest_work or dt.date.min
    old_dates = [(jobs[0].as_of, {job.last_done for job in jobs}) for jobs in sheets if jobs]
    stated = [day for day, own_done in old_dates if day and (day not in own_done or day <= work)]
    dating = dating_of(file, stated, done)
    was_dated = any(day for day, _ in old_dates)
    return replace(dating, day=dating.latest_work) if was_dated and not dating.day else dating


def _jobs_read_again(
    db: Connection, stored: dict[str, Any], vocabulary: Vocabulary, naming: Naming
) -> list[Job]:
    """A sheet whose rows no longer give the same jobs keeps them as they were."""
    rows = rows_of(db, "SELECT * EXCLUDE (line) FROM jobs WHERE sheet = ? ORDER BY line", [stored["id"]])
    old = [Job(**row) for row in rows]
    is_by_machine = any(job.whole_list for job in old)
    table = _table_of(db, stored, vocabulary)
    remembered = json.loads(stored["stated"] or "{}").get("columns", {})
    stated = {name: header for name, header in remembered.items() if header in table.headers}
    for order in (None, *ORDERS):
        sheet = Sheet(stored["file"], stored["name"])
        try:
            options = ReadOptions(columns=stated, values={"vessel": "?", "unit": "?"}, date_order=order)
            columns = Columns(table, propose_columns(table, vocabulary, options), options)
            read_job_list(sheet, columns, is_by_machine, vocabulary, naming)
        except InputError:
            continue
        new = sheet.jobs
        if len(new) == len(old) and all(map(_is_the_same_job, old, new)):
            return list(map(_renewed, old, new))
    return old


def _table_of(db: Connection, stored: dict[str, Any], vocabulary: Vocabulary) -> Table:
    """Of the rows that were not rejected."""
    rows = db.execute(
        "SELECT row, cells FROM source_rows WHERE sheet = ? AND reason IS NULL ORDER BY row", [stored["id"]]
    ).fetchall()
    headers = stored["headers"]
    columns = {header: [cells[place] for _, cells in rows] for place, header in enumerate(headers)}
    table = Table(Grid(iter(())), vocabulary, headers, [], 0, {}, [row for row, _ in rows], columns)
    for place, (_, cells) in enumerate(rows):
        if sum(" ".join(cell.split()) in headers for cell in cells) > len(headers) / 2:
            table.misfits[place] = HEADER_ROW
    return table


def _is_the_same_job(old: Job, new: Job) -> bool:
    return old.last_done in (None, new.last_done) and (old.title, old.code) == (new.title, new.code)


def _renewed(old: Job, new: Job) -> Job:
    hours = new.last_done_hours if old.last_done_hours is None else old.last_done_hours
    return new._replace(**{name: getattr(old, name) for name in _KEPT}, last_done_hours=hours)


def _store_again(db: Connection, number: int, sheet: Sheet, has_own_dates: bool, naming: Naming) -> None:
    """Its readings keep their ids where they can, so that corrections stay with them."""
    remove_jobs(db, [number])
    insert_jobs(db, {number: sheet})
    units = values_of(db, "SELECT unit FROM entries WHERE sheet = ?", [number])
    if not units:
        insert_entries(db, {number: sheet}, None)
    for unit in units:
        if is_survey_list(unit, naming):
            db.execute("DELETE FROM entries WHERE sheet = ? AND unit = ?", [number, unit])
    if sheet.dating and sheet.dating.day and not has_own_dates:
        db.execute("UPDATE entries SET date = ? WHERE sheet = ?", [sheet.dating.day, number])


def _follows_its_list(db: Connection, stored: dict[str, Any], dating: Dating) -> bool:
    """Whether a counter sheet is of one day, and that is no earlier than its list's."""
    days = values_of(db, "SELECT DISTINCT date::DATE FROM entries WHERE sheet = ?", [stored["id"]])
    return bool(dating.day) and len(days) == 1 and (days[0] >= dating.day or days[0] == dating.stated)


def _redate(db: Connection, number: int, dating: Dating, moves_readings: bool) -> None:
    db.execute(
        """UPDATE sheets SET stated_on = $stated_on, named_on = $named_on, dated_on = $dated_on,
            as_of = coalesce($as_of::TIMESTAMP, as_of) WHERE id = $id""",
        {**dates_of(dating), "as_of": dating.day or dating.latest_work, "id": number},
    )
    if moves_readings:
        db.execute("UPDATE entries SET date = ? WHERE sheet = ?", [dating.day, number])

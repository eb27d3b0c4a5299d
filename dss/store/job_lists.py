"""Reads the stored editions of the job lists, their jobs, and the history that they make together."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from dss.ship.editions import DoneJob, Edition
from dss.ship.jobs import ROUTINE_DAYS, Job
from dss.ship.queries import SheetPlace
from dss.store.database import Connection, rows_of
from dss.store.editions import EDITIONS

_EDITIONS_AT_ONCE = 30

# A job is known by its code, or else by its part and title.
_PLACED = """
placed AS (
    SELECT jobs.* REPLACE (
            spellings.vessel AS vessel, spellings.unit AS unit,
            CASE WHEN jobs.part <> '' OR is_on_survey_list THEN jobs.part ELSE spellings.part END AS part
        ),
        edition, import_id, kind,
        hash(spellings.unit, work_order, code, CASE WHEN code = '' THEN lower(
            concat_ws(chr(31), spellings.part, jobs.part, title)) END) AS identity
    FROM jobs JOIN chosen USING (sheet)
    JOIN spellings ON typed_vessel = jobs.vessel AND typed_unit = jobs.unit
    WHERE kind <> 'job history' OR (jobs.vessel, work_order) NOT IN (
        SELECT (vessel, work_order) FROM cancellations
    )
)"""

# Of the sheets that are `chosen`. The nth job alike in one file is the nth in another.
_KEYED = f"""
{_PLACED}, keyed AS (
    SELECT *, hash(identity, row_number() OVER alike) AS key FROM placed
    WINDOW alike AS (PARTITION BY vessel, edition, import_id, identity ORDER BY sheet, line)
)"""

_OF_SOME_EDITIONS = f"chosen AS (FROM {EDITIONS} WHERE edition IN (SELECT unnest($1::BIGINT[])))"

# Where each row has a date of its own, the list's is the latest that a fifth of them reach.
# Two lists with one `roster` have the same jobs. Open work orders may have been cancelled, so they have none.
_LISTED = f"""
WITH listed AS (
    SELECT listings.* REPLACE (spellings.vessel AS vessel), edition, import_id, exported, kind
    FROM listings JOIN {EDITIONS} USING (sheet)
    JOIN spellings ON typed_vessel = listings.vessel AND typed_unit = listings.unit
), reached AS (
    SELECT vessel, edition, kind, as_of,
        sum(sum(jobs)) OVER (of_a_file ORDER BY as_of) >= 0.8 * sum(sum(jobs)) OVER of_a_file AS is_reached
    FROM listed WHERE as_of IS NOT NULL GROUP BY vessel, edition, kind, as_of
    WINDOW of_a_file AS (PARTITION BY vessel, edition, kind)
), days AS (
    SELECT vessel, edition, kind, min(as_of) AS day FROM reached WHERE is_reached GROUP BY ALL
), by_file AS (
    SELECT vessel, edition, kind, min(sheet) AS sheet, max(import_id) AS import_id, max(exported) AS exported,
        sum(by_machine) / sum(jobs) > 0.5 AS is_by_machine,
        CASE WHEN kind = 'job list' THEN sum(roster) ELSE -edition END AS roster
    FROM listed GROUP BY vessel, edition, kind
)
SELECT vessel, edition, file, by_file.import_id, day, exported::DATE, by_file.kind = 'job list',
    is_by_machine, min(edition) OVER (PARTITION BY vessel, by_file.kind, roster)
FROM by_file LEFT JOIN days USING (vessel, edition, kind) JOIN sheets ON sheets.id = sheet
ORDER BY vessel, edition
"""

_KEYS = f"""
WITH {_OF_SOME_EDITIONS}, {_KEYED}
SELECT vessel, edition, kind = 'job list', unit, list(key) FROM keyed GROUP BY ALL
"""

_COLUMNS = ", ".join(f'"{name}"' for name in Job._fields)
# A file that was imported twice has the same key twice.
_JOBS = f"""
WITH {_OF_SOME_EDITIONS}, {_KEYED}
SELECT key, edition, kind = 'job list', {_COLUMNS} FROM keyed
QUALIFY import_id = max(import_id) OVER (PARTITION BY vessel, edition, key) ORDER BY sheet, line
"""

# A date counts if the first edition to show it could know it, and no later edition has taken it back.
_SIGNED_OFF = f"""
WITH chosen AS (
    FROM {EDITIONS} SEMI JOIN (
        FROM listings JOIN spellings ON typed_vessel = listings.vessel AND typed_unit = listings.unit
        WHERE $3::VARCHAR IS NULL OR spellings.vessel = $3
    ) USING (sheet)
), {_KEYED}, shown AS (
    SELECT *, min(last_done) OVER (
        PARTITION BY vessel, key ORDER BY edition RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING
    ) AS earliest_later
    FROM keyed WHERE kind = 'job list' AND last_done IS NOT NULL AND state <> 'inactive'
        AND coalesce(as_of, $2) <= $2
), doings AS (
    SELECT vessel, unit, key, last_done, arg_max(part, edition) AS part, arg_max(code, edition) AS code,
        arg_max(title, edition) AS title, arg_max(last_done_hours, edition) AS hours,
        arg_min(coalesce(as_of, current_date), edition) AS first_listed,
        arg_max(coalesce(as_of, current_date), edition) AS last_listed,
        arg_max_null(earliest_later, edition) AS earliest_later, max(commissioned) AS commissioned
    FROM shown GROUP BY vessel, unit, key, last_done
)
SELECT vessel, unit, part, code, title, last_done AS date, hours FROM doings
WHERE last_done <= first_listed + 1 AND last_done > coalesce(commissioned, last_done - 1)
    AND last_done <= coalesce(earliest_later, last_done)
    AND last_done > $1 AND last_done <= $2 AND ($3::VARCHAR IS NULL OR vessel = $3)
ORDER BY lower(vessel), last_done, unit, code, title
"""

_DATES_AHEAD = f"""
WITH chosen AS (FROM {EDITIONS} SEMI JOIN (FROM listings WHERE last_done > as_of + 1) USING (sheet)), {_KEYED}
SELECT {_COLUMNS} FROM keyed WHERE kind = 'job list' AND last_done > as_of + 1 AND state <> 'inactive'
QUALIFY row_number() OVER (PARTITION BY vessel, key, last_done ORDER BY edition DESC, sheet DESC) = 1
ORDER BY edition, sheet, line
"""

# By the list's own status, and by its figures where it gives none. Like jobs go by the first one's key.
_LATE = f"""
WITH chosen AS (FROM {EDITIONS} WHERE kind = 'job list'), {_PLACED}
SELECT vessel, edition, hash(unit, interval_hours, interval_days, last_done), list(hash(identity, 1::BIGINT))
FROM placed WHERE state = 'planned' AND coalesce(interval_days > {ROUTINE_DAYS}, true) AND coalesce(
    listed_overdue,
    coalesce(counter - last_done_hours > interval_hours, false)
        OR coalesce(date_diff('day', last_done, as_of) > interval_days, false)
) GROUP BY ALL
"""


def late_in_editions(db: Connection) -> dict[tuple[str, int], dict[int, list[int]]]:
    """A vessel and an edition's number -> a key for late jobs that fell due together -> those jobs' keys."""
    late: dict[tuple[str, int], dict[int, list[int]]] = defaultdict(dict)
    for vessel, edition, piece, keys in db.execute(_LATE).fetchall():
        late[vessel, edition][piece] = keys
    return dict(late)


def sheet_places(db: Connection) -> dict[int, SheetPlace]:
    """Each live sheet's file and name, by its id."""
    found = db.execute(
        f"""SELECT sheet, file, name, edition, sheets.kind = 'job list'
        FROM {EDITIONS} JOIN sheets ON sheets.id = sheet"""
    )
    return {sheet: SheetPlace(*place) for sheet, *place in found.fetchall()}


def all_editions(db: Connection) -> list[Edition]:
    """Every vessel's editions, under the register's names. Those with the same jobs share their keys."""
    listed = db.execute(_LISTED).fetchall()
    keys: dict[tuple[str, int, bool], dict[str, frozenset[int]]] = defaultdict(dict)
    first_of_each = sorted({first for *_, first in listed})
    for vessel, number, is_job_list, unit, its_keys in db.execute(_KEYS, [first_of_each]).fetchall():
        keys[vessel, number, is_job_list][unit] = frozenset(its_keys)
    editions = []
    for vessel, number, file, import_id, day, exported, is_job_list, is_by_machine, first in listed:
        by_unit = keys[vessel, first, is_job_list]
        placed_on = day or exported
        if by_unit:
            editions.append(
                Edition(vessel, number, file, import_id, day, placed_on, is_job_list, is_by_machine, by_unit)
            )
    return editions


def _with_shared_cells(rows: Sequence[Sequence[Any]], shared: dict[Any, Any]) -> Iterator[Sequence[Any]]:
    """Some rows' columns, in which equal texts and dates are one object. It halves a fleet's memory."""
    for column in zip(*rows, strict=True):
        first = next((cell for cell in column if cell is not None), None)
        yield list(map(shared.setdefault, column, column)) if isinstance(first, str | dt.date) else column


def jobs_in(
    db: Connection, editions: Collection[Edition], only_remarked: bool = False
) -> dict[Edition, dict[int, Job]]:
    """The jobs of each edition by their keys, in the order of its file."""
    query = f"FROM ({_JOBS}) WHERE remark <> ''" if only_remarked else _JOBS
    jobs: dict[Edition, dict[int, Job]] = {edition: {} for edition in editions}
    by_name = {(each.vessel, each.number, each.is_job_list): jobs[each] for each in editions}
    numbers = sorted({each.number for each in editions})
    shared: dict[Any, Any] = {}
    for first in range(0, len(numbers), _EDITIONS_AT_ONCE):
        rows = db.execute(query, [numbers[first : first + _EDITIONS_AT_ONCE]]).fetchall()
        for key, number, is_job_list, *cells in zip(*_with_shared_cells(rows, shared), strict=True):
            job = Job._make(cells)
            of_edition = by_name.get((job.vessel, number, is_job_list))
            if of_edition is not None:
                of_edition[key] = job
    return jobs


def remove_jobs(db: Connection, sheets: Sequence[int]) -> None:
    """Deletes the jobs of some sheets, and the versions that no other sheet has."""
    for table in ("listed_jobs", "listings"):
        db.execute(f"DELETE FROM {table} WHERE sheet IN (SELECT unnest(?::INTEGER[]))", [sheets])
    db.execute("DELETE FROM job_versions WHERE version NOT IN (SELECT version FROM listed_jobs)")


def jobs_signed_off(db: Connection, after: dt.date, by: dt.date, vessel: str | None) -> list[DoneJob]:
    """Each last-done date that any edition has shown, between two days."""
    return [DoneJob(**row) for row in rows_of(db, _SIGNED_OFF, [after, by, vessel])]


def jobs_dated_ahead(db: Connection) -> list[Job]:
    """Each job of any edition done after its list's date, from the last edition that has it so."""
    return list(map(Job._make, db.execute(_DATES_AHEAD).fetchall()))
